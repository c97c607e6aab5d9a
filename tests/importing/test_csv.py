"""Text files as people save them."""

import pytest

from aimms_lsp.importing import sheet

COST = ("--as", "Cost(d,c)")
GRID = "depot,Lyon,Gent,Porto\nMalmö,1850.5,,2900\nDen Haag,660,0.25,1520\n"
TABLE = """\
Cost(d,c) := DATA TABLE
                Lyon  Gent  Porto
  Malmö       1850.5         2900
  'Den Haag'     660  0.25   1520
;
"""
GERMAN = GRID.replace(",", ";").replace(".", ",")
TABS = GRID.replace(",", "\t")

SAME = {
    "clean": GRID,
    "blank corner": GRID.removeprefix("depot"),
    "byte-order mark": GRID.encode("utf-8-sig"),
    "Unicode Text": TABS.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": GRID.encode("utf-16-be"),
    "Windows-1252": GERMAN.encode("cp1252"),
    "old Mac line ends": GRID.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1850", "1.850").replace("2900", "2.900"),
    "thousands blanks": GERMAN.replace("1850", "1\u202f850"),
    "thousands commas": GRID.replace("1850.5", '"1,850.50"').replace("2900", '"2,900"'),
    "exponents": GRID.replace("2900", "2.90E+03").replace("0.25", "2.5e-1").replace("660", "660.0"),
    "sep line": "sep=|\r\n" + GRID.replace(",", "|"),
    "title": "Freight costs\n\n" + GRID,
    "padded title": ";Freight, by road;;\n;;;\n" + GERMAN,
    "title with a comma": "Freight, 2031\n" + GRID,
    "title with a comma, above semicolons": "Freight, 2031\n" + GERMAN,
    "details": "Report,Freight\nExported,2031-01-05\nBy,Ann\n\n" + GRID,
    "comments": "# By road, rail, or sea\n#\n" + GRID,
    "title with a date": "Freight,,,May\n" + GRID,
    "footer": GRID + "\nSource: our own survey\n",
    "code fence": f"```csv\n{GRID}```\n",
    "empty rows": GRID.replace("\n", "\n,,,\n  \n\n"),
    "margins": "".join(f",{line},,\n" for line in GRID.splitlines()),
    "blanks": GRID.replace(",", " , ").replace("Den Haag", "Den\u00a0Haag"),
    "all quoted": "".join('"' + line.replace(",", '", "') + '"\n' for line in GRID.splitlines()),
    "decomposed": GRID.replace("ö", "o\u0308"),
    "wrapped text": GRID.replace("Den Haag", '"Den\nHaag"'),
    "Ctrl-Z": GRID + "\x1a",
    "transposed": "c,Malmö,Den Haag\nLyon,1850.5,660\nGent,,0.25\nPorto,2900,1520\n",
    "a row for each entry": "depot,customer,cost\nMalmö,Lyon,1850.5\nDen Haag,Lyon,660\n"
    "Den Haag,Gent,0.25\nMalmö,Porto,2900\nDen Haag,Porto,1520\n",
}


@pytest.mark.parametrize("name", SAME)
def test_every_way_to_save_it_gives_the_same_statement(run_import, name):
    assert run_import(SAME[name], *COST)[:2] == (0, TABLE)


def test_a_clean_file_needs_no_note_and_a_decision_has_one(run_import):
    assert run_import(GRID, *COST).messages == ""
    assert "row 3 is taken for the header" in run_import(SAME["title"], *COST).messages
    assert "A5: Source: our own survey stands alone" in run_import(SAME["footer"], *COST).messages
    assert "if Malmö is wrong" in run_import(SAME["Windows-1252"], *COST).messages


def test_encodings(run_import, imported, refusal):
    polish = "d,Stock\nŁódź,4\n"
    assert imported(polish.encode("cp1250"), "--as=Stock(d)", "--encoding=cp1250") == {"Łódź": 4}
    mixed = polish.encode() + "Malmö,5\n".encode("cp1252")
    assert refusal(mixed, "--as=Stock(d)").startswith("line 3: ")
    assert "cp1252" in refusal(polish, "--as=Stock(d)", "--to-encoding=cp1252", status=2)
    assert "Malm\udcf6 " in run_import(GRID, *COST, "--to-encoding=cp1252").text
    assert run_import(GRID, *COST, "--to-encoding=utf-8-sig").text == "\ufeff" + TABLE


def test_signs_of_the_language_stay_text(imported):
    rows = 'd,Note\n"a!b; c","say ""hi""\nthen; ! go \\"\nO\'Hare,/* x\n(1),=1+2\n'
    assert imported(rows, "--as=Note(d)", "--values=strings") == {
        "a!b; c": 'say "hi"\nthen; ! go \\',
        "O'Hare": "/* x",
        "(1)": "=1+2",
    }


def test_a_selection(imported):
    rows = "x,x,x,x,x\nx,d,Lyon,note,Gent\nx,,km,,km\nx,Oslo,1.5,far,2.5\nx,x,x,x,x\n"
    found = imported(rows, *COST, "--range=B2:E4", "--skip=3,D")
    assert found == {"Oslo,Lyon": 1.5, "Oslo,Gent": 2.5}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "there is no data"),
        ("d,c,Cost\n", "there is a header and no data"),
        ('d,c,Cost\nOslo,"Lyon,4\nRiga,Gent,5\n', "row 2: a quote is not closed"),
        ('d,c,Cost\nOslo,"Le" Havre,4\n', "row 2: text follows the closing quote"),
        ("d,c,Cost\nOslo,Lyon,4,5\nOslo,Gent,6\n", "D2: 5 has no header above it"),
        ("d,Lyon\nOslo,a,b\nRiga,c\nBern,d,e\n", "C2: b has no header above it"),
        (",Lyon,Gent\nOslo,1,2,far\nRiga,3,4,near\n", "D2: far has no header above it"),
    ],
)
def test_broken_files(refusal, content, message):
    assert refusal(content, *COST).startswith(message)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls workbook"),
        (b"PK\x03\x04 cut short", "not a sound .xlsx workbook"),
        (b"<html><table>", "web page"),
        (bytes(500), "neither text nor"),
    ],
)
def test_other_files(refusal, content, message):
    assert message in refusal(content, *COST, status=2)


def test_one_long_row_does_not_widen_all_others_without_limit(refusal, monkeypatch):
    assert "limit of 16,384 columns" in refusal("a," * 20_000, *COST, status=2)
    monkeypatch.setattr(sheet, "MAX_CELLS", 10_000)
    assert "more cells than the limit" in refusal("a," * 200 + "\nx,1" * 200, *COST, status=2)


def test_one_long_cell_does_not_widen_all_rows_without_limit(refusal):
    rows = "".join(f"d{n},x,1\n" for n in range(9000))
    content = f"d,Note,Stock\nOslo,{'x' * 65_000},1\n{rows}"
    assert "would pass the limit" in refusal(content, "--composite", "--index=d")


def test_an_output_file_is_replaced_only_by_a_whole_statement(run_import, refusal, tmp_path):
    for content in ("d,c,Cost\nOslo,Lyon,1\n", GRID):
        assert run_import(content, *COST, "--output", "cost.txt").status == 0
    assert "#N/A" in refusal(GRID.replace("660", "#N/A"), *COST, "--output", "cost.txt")
    assert (tmp_path / "cost.txt").read_bytes() == TABLE.encode("utf-8-sig")
    assert "is the file to import" in refusal(GRID, *COST, "--output", "in", status=2)
    assert "cannot be written" in refusal(GRID, *COST, "--output", "no/such.txt", status=2)
