import io
import re
import subprocess
import sys
import zipfile
from datetime import date, datetime, time, timedelta
from itertools import accumulate

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

COST, STOCK = "--as=Cost(d,c)", "--as=Stock(d)"
GRID = [[None, "Lyon", "Gent"], ["Oslo", 1, None], ["Riga", None, 2.5]]
FOUND = {"Oslo,Lyon": 1, "Riga,Gent": 2.5}
SHEET = "xl/worksheets/sheet1.xml"


def book(rows=None, formats=None, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, content in (sheets or {"Data": rows}).items():
        page = workbook.create_sheet(title)
        for row in content:
            page.append(row)
    for cell, code in (formats or {}).items():
        workbook.active[cell].number_format = code
    return workbook


def stock(*rows, formats=None):
    return book([["d", "Stock"], *rows], formats)


def rewritten(workbook, old, new, part=SHEET):
    """As another program would have saved it."""
    workbook.save(saved := io.BytesIO())
    source, result = zipfile.ZipFile(saved), io.BytesIO()
    assert old in source.read(part)
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            data = source.read(name)
            archive.writestr(name, data.replace(old, new) if name == part else data)
    return result.getvalue()


def test_a_workbook_gives_what_its_csv_does(run_import):
    rows = [["Costs"], [], [None, "depot", 2030.0, 2031], [None, " Den Haag", 1.234, "7,5"]]
    workbook = book(rows)
    workbook.active.merge_cells("A1:D1")
    as_text = run_import("depot,2030,2031\nDen Haag,1.234,7.5\n", COST).text
    assert run_import(workbook, COST).text == as_text


def test_the_size_that_a_sheet_claims_is_not_believed(imported):
    assert imported(rewritten(book(GRID), b'ref="A1:C3"', b'ref="A1:A1"'), COST) == FOUND


@pytest.mark.parametrize("is_from_mac", [False, True])
@pytest.mark.parametrize(
    ("cells", "code", "expected"),
    [
        ([date(2031, 2, 1)], "mm-dd-yy", ["2031-02-01"]),
        ([date(2031, 2, 1)], "mmm-yy", ["2031-02"]),
        (
            [datetime(2031, 2, 1), datetime(2031, 2, 1, 1)],
            None,
            ["2031-02-01 00:00", "2031-02-01 01:00"],
        ),
        ([time(8, 30)], None, ["08:30"]),
        ([150], "00000", ["00150"]),
        ([1e15, True], None, ["1000000000000000", "TRUE"]),
    ],
)
def test_elements(imported, cells, code, expected, is_from_mac):
    workbook = stock(*([cell, 1] for cell in cells), formats=code and {"A2": code})
    if is_from_mac:
        workbook.epoch = CALENDAR_MAC_1904
    assert list(imported(workbook, STOCK)) == expected


def test_values_are_as_stored_and_not_as_shown(imported):
    workbook = stock(["a", 1234.5678], ["b", 0.07], formats={"B2": '#,##0 "kg%"', "B3": "0%"})
    assert imported(workbook, STOCK, note="B3: 7% is written as 0.07") == {
        "a": 1234.5678,
        "b": 0.07,
    }
    assert imported(workbook, STOCK, "--percent=points")["b"] == 7


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=1+2", "B3: this formula has not been calculated"),
        ("#DIV/0!", "B3: #DIV/0! is a spreadsheet error"),
        (date(2031, 5, 1), "B3: 2031-05-01 00:00:00 is a date, not a number"),
        (timedelta(hours=30), "B3: the duration 1 day, 6:00:00 has no unit"),
        ("1.234", "B3: 1.234 may be 1.234 or 1234"),
    ],
)
def test_cells_without_a_number(refusal, imported, cell, message):
    workbook = stock(["a", 1.5], ["b", cell])
    assert refusal(workbook, STOCK).startswith(message)
    assert imported(workbook, STOCK, "--skip=3") == {"a": 1.5}


def test_formulas(imported, refusal):
    def calculated(attributes, value):
        new = b'<c r="B3"%s><f>1+2</f><v>%s</v>' % (attributes, value)
        return rewritten(workbook, b'<c r="B3"><f>1+2</f><v />', new)

    workbook = stock(["a", 1], ["b", "=1+2"])
    assert imported(calculated(b"", b"3"), STOCK) == {"a": 1, "b": 3}
    assert imported(calculated(b' t="str"', b""), STOCK, note="A3: b stands alone") == {"a": 1}
    assert "has not been calculated" in refusal(calculated(b"", b"0"), STOCK)
    workbook.calculation.fullCalcOnLoad = False
    assert imported(calculated(b"", b"0"), STOCK) == {"a": 1, "b": 0}


def test_merged_elements_count_for_each_cell(imported):
    rows = [
        ["d", "p", "Lyon"],
        [None, None, 2030, 2031],
        ["Oslo", "nuts", 1, 2],
        [None, "bolts", 3],
    ]
    workbook = book(rows)
    for cells in ("A1:A2", "B1:B2", "C1:D1", "A3:A4"):
        workbook.active.merge_cells(cells)
    assert imported(workbook, "--as=Cost(d,p,c,y)", "--across=c,y") == {
        "Oslo,nuts,Lyon,2030": 1,
        "Oslo,nuts,Lyon,2031": 2,
        "Oslo,bolts,Lyon,2030": 3,
    }


def test_a_merged_value_is_in_doubt(imported, refusal):
    workbook = book(GRID)
    workbook.active.merge_cells("B2:C2")
    assert refusal(workbook, COST).startswith("C2: a value is merged over several cells")
    assert imported(workbook, COST, "--fill") == FOUND | {"Oslo,Gent": 1}


def test_hidden_cells_are_imported_with_a_note(imported):
    workbook = book(GRID)
    workbook.active.row_dimensions[3].hidden = True
    workbook.active.column_dimensions["B"].hidden = True
    assert imported(workbook, COST, note="the hidden row 3 is imported too, and 1 more") == FOUND


def test_sheets(imported, refusal):
    other = [["d", "Lyon"], ["Bern", "#N/A"]]
    assert imported(book(Empty=[], Data=GRID), COST) == FOUND
    assert imported(book(Notes=[["Read"], ["me"]], Data=GRID), COST, note="the sheet Data") == FOUND
    assert imported(book(Old=other, cost=GRID), COST, note="the sheet cost") == FOUND
    workbook = book(Old=other, New=GRID)
    assert refusal(workbook, COST).startswith("several sheets hold data: Old, New")
    assert imported(workbook, COST, "--sheet=new") == imported(workbook, COST, "--sheet=2") == FOUND
    assert refusal(workbook, COST, "--sheet=Old").startswith("Old!B2: #N/A")
    assert refusal(workbook, COST, "--sheet=3", status=2) == "--sheet 3: the sheets are Old, New"


def test_a_named_range(imported):
    workbook = book(Old=GRID[:2], New=[*GRID, ["Bern", 9]])
    workbook.defined_names["Costs"] = DefinedName("Costs", attr_text="'New'!$A$1:$C$3")
    assert imported(workbook, COST, "--range=costs") == FOUND


def test_bombs_are_refused(refusal):
    padded = rewritten(book(GRID), b"<sheetData>", b"<sheetData>" + b" " * 20_000_000)
    assert "unpacks to more than the limit" in refusal(padded, COST, status=2)
    entities = b"".join(b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(9))
    doctype = b'<!DOCTYPE w [<!ENTITY e0 "text">%s]><worksheet a="&e9;" ' % entities
    nested = rewritten(book(GRID), b"<worksheet ", doctype)
    assert "not a sound .xlsx workbook" in refusal(nested, COST, status=2)


def test_a_vast_merge_costs_nothing(imported):
    merge = b'</sheetData><mergeCells><mergeCell ref="C3:XFD1048576"/></mergeCells>'
    assert imported(rewritten(book(GRID), b"</sheetData>", merge), COST) == FOUND


def test_openpyxl_and_pandas_are_not_imported_unless_needed(tmp_path):
    (tmp_path / "in.csv").write_bytes(b"d,Stock\nOslo,4\n")
    script = (
        "import sys, aimms_lsp; from aimms_lsp.cli.main import main\n"
        "aimms_lsp.write_statement('Stock(d)', {'Oslo': 4})\n"
        "assert main(['import', sys.argv[1], '--as=Stock(d)']) == 0\n"
        "assert not {'openpyxl', 'pandas', 'numpy'} & set(sys.modules)"
    )
    subprocess.run(
        [sys.executable, "-c", script, tmp_path / "in.csv"], check=True, capture_output=True
    )


def test_hours_are_rounded_to_what_the_cell_shows(imported):
    days = accumulate([47849.0] + [0.04166666] * 47)
    formats = {f"A{row}": "dd/mm/yyyy hh:mm" for row in range(2, 50)}
    found = imported(stock(*([day, 1] for day in days), formats=formats), STOCK)
    assert list(found) == [f"2031-01-0{1 + hour // 24} {hour % 24:02}:00" for hour in range(48)]


def test_the_hour_24(imported, refusal):
    formats = {"A2": "h:mm", "A3": "h:mm"}
    assert list(imported(stock([23 / 24, 1], [1, 1], formats=formats), STOCK)) == ["23:00", "24:00"]
    assert refusal(stock([1.5, 1], formats=formats), STOCK).startswith("A2: the duration")


def test_strict_open_xml(imported):
    workbook = stock([datetime(2031, 2, 1, 8), 1])
    workbook.iso_dates = True
    workbook.save(saved := io.BytesIO())
    source, result = zipfile.ZipFile(saved), io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name in source.namelist():
            old = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
            archive.writestr(name, re.sub(old, rb"purl.oclc.org/ooxml/\1", source.read(name)))
    assert imported(result.getvalue(), STOCK) == {"2031-02-01 08:00": 1}


@pytest.mark.parametrize(
    ("old", "new"), [(b'<family val="2"', b'<family val="34"'), (b"</fills>", b"<fill/></fills>")]
)
def test_odd_styles_do_not_matter(imported, old, new):
    assert imported(rewritten(book(GRID), old, new, "xl/styles.xml"), COST) == FOUND


def test_an_asian_date_format_and_an_escaped_text(imported):
    dated = stock([45000, 1], formats={"A2": "mm-dd-yy"})
    dated = rewritten(dated, b'numFmtId="14"', b'numFmtId="31"', "xl/styles.xml")
    assert imported(dated, STOCK) == {"2023-03-15": 1}
    assert imported(stock(["a_x005F_x0009_b_x0041_", 1]), STOCK) == {"a_x0009_bA": 1}


def test_a_table_by_its_name(imported):
    workbook = book(Old=GRID[:2], New=[["d", "Lyon", "Gent"], *GRID[1:], ["All", 1, 2.5]])
    workbook["New"].add_table(Table(displayName="Costs", ref="A1:C4", totalsRowCount=1))
    assert imported(workbook, COST, "--range=costs") == FOUND


def test_an_old_workbook(imported):
    workbook = xlwt.Workbook()
    page = workbook.add_sheet("Data")
    page.write(0, 1, date(2031, 2, 1), xlwt.easyxf(num_format_str="dd/mm/yyyy"))
    page.write(0, 2, 2032)
    page.write(1, 0, "Oslo")
    page.write(1, 1, 4)
    page.write(1, 2, 2.5)
    workbook.save(saved := io.BytesIO())
    assert imported(saved.getvalue(), COST) == {"Oslo,2031-02-01": 4, "Oslo,2032": 2.5}


def test_an_opendocument_spreadsheet(imported):
    def cell(kind, attributes="", text=""):
        return f'<t:table-cell o:value-type="{kind}" {attributes}><x:p>{text}</x:p></t:table-cell>'

    rows = [
        ["<t:table-cell/>", cell("date", 'o:date-value="2031-02-01"'), cell("string", text="Gent")],
        [
            cell("string", text="Den<x:s/>Haag"),
            cell("float", 'o:value="1.5" t:number-columns-repeated="2"'),
        ],
    ]
    spaces = {"o": "office", "t": "table", "x": "text"}
    names = (
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{v}:1.0"' for k, v in spaces.items()
    )
    body = "".join(f"<t:table-row>{''.join(row)}</t:table-row>" for row in rows)
    body += '<t:table-row t:number-rows-repeated="1048574"><t:table-cell/></t:table-row>'
    pages = f'<t:table t:name="Empty"/><t:table t:name="Data">{body}</t:table>'
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<o:content {' '.join(names)}>{pages}</o:content>")
    assert imported(saved.getvalue(), COST) == {"Den Haag,2031-02-01": 1.5, "Den Haag,Gent": 1.5}
