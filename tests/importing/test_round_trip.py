"""`export --to csv`, and `import` again."""

from collections import defaultdict

import pytest

from aimms_lsp.cli.main import main

VARIED = r"""
Budget := 1.50e4 [EUR] ;
Title := "=1+2; @x, \"y\" " ;
Depots := DATA { Oslo, '-Riga', '\'=a', ' b', 'NA', 007, '2030.0', '01/02/2031', Total } ;
Lanes := DATA { (Oslo, Gent), (Gent, Oslo) } ;
Stock(d) := DATA { Oslo : -INF, Gent : 1.234, Riga : -4 } ;
Stock(d) += DATA { Oslo : 2 } ;
Stock(d) := DATA { Bern : ZERO } ;
Length(d) := DATA { Oslo : 85 [km], Gent : 40 [mile], Riga : 3 } ;
( Flow.upper(d) ) [kg/h] := DATA { Oslo : 7 } ;
Zip(d) := DATA { Oslo : "0150", Gent : "", Riga : "#N/A" } ;
Measure(d) := DATA { Oslo : [kg] } ;
Hub(d) := DATA { Oslo : 'Den Haag', Gent : '7' } ;
lib::Rate('Oslo', p, y) := DATA TABLE
         2030  2031
  nuts      1
  bolts     2     3
+
         2030
  NUTS      4
;
"""


@pytest.fixture
def export(tmp_path, capsysbinary):
    def run(text):
        (tmp_path / "data.txt").write_bytes(text.encode())
        assert main(["export", str(tmp_path / "data.txt"), "--to=csv"]) == 0
        return capsysbinary.readouterr().out

    return run


def meaning(entries):
    """What each key is given, in order. CSV cannot show that a lone `'2030'` is no number."""
    given = defaultdict(list)
    for entry in entries:
        value = entry.value if entry.index else str(entry.value)
        given[entry.identifier, entry.index].append((value, entry.unit, entry.operator))
    return given


@pytest.mark.parametrize("arguments", [(), ("--composite",)])
def test_every_kind_of_entry_is_kept(export, run_import, entries_of, arguments):
    text = run_import(export(VARIED), *arguments).text
    assert meaning(entries_of(text)) == meaning(entries_of(VARIED))
    assert ("COMPOSITE" in text) == bool(arguments)


def test_one_identifier_of_several(export, imported, refusal):
    content = export(VARIED)
    assert imported(content, "--as=hub(d)", "--values=strings") == {"Oslo": "Den Haag", "Gent": "7"}
    assert imported(content, "--as=lib::Rate(d,p,y)", "--duplicates=last")["Oslo,nuts,2030"] == 4
    assert "no entries of Cost, only of Budget, Title" in refusal(content, "--as=Cost(d)", status=2)
    assert "the entries of Hub have 1 ind" in refusal(content, "--as=Hub(d,c)")


def test_an_indexed_set(export, run_import):
    content = export("Serves(d) := DATA { Oslo : { Lyon, Gent } } ;")
    assert "Oslo : { Lyon, Gent }" in run_import(content, "--as=Serves(d)").text


def test_an_export_that_a_spreadsheet_has_saved_again(imported):
    content = "identifier;index1;value;line;unit;operator\r\nStock;Oslo;1,5;1;;\r\n"
    assert imported(content + "Stock;Riga;'-INF;1;;\r\n") == {"Oslo": 1.5, "Riga": "-INF"}


def test_nothing_in_an_export_becomes_code(refusal):
    header = "identifier,index1,value,line,unit,operator\n"
    assert refusal(header + "A := 1; B,x,1,1,,\n").startswith("A2: A := 1; B is not the name")
    assert refusal(header + "A,x,1,1,m]; B := 1 [m,\n").startswith("E2: 1 cannot have the unit")
    assert refusal(header + "A,x,1,1,,:= 1; B :=\n").startswith("F2: := 1; B := is no operator")


@pytest.mark.slow
def test_the_corpus_keeps_every_entry(corpus_texts, export, entries_of, tmp_path, capsysbinary):
    count = 0
    for name, text in corpus_texts.items():
        before = entries_of(text)
        if before:
            (tmp_path / "data.csv").write_bytes(export(text))
            assert main(["import", str(tmp_path / "data.csv")]) == 0, name
            after = entries_of(capsysbinary.readouterr().out.decode())
            assert meaning(after) == meaning(before), name
            count += len(after)
    assert count > 500_000
