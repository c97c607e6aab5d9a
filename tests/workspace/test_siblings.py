import json

import pytest

from aimms_lsp import check_file
from aimms_lsp.workspace import project_words
from aimms_lsp.workspace.siblings import ProjectResolver
from aimms_lsp.workspace.vocabularies import vocabulary
from support import run, write

RIGHT = "Stock(d) := DATA { Bergen : 1, Tallinn : 2 } ;\nRent(d) := DATA { Tallinn : 3 } ;\n"
WRONG = "Staff(d) := DATA { Bergen : 1, Talinn : 2 } ;\n"


def messages(path):
    return [finding.message for finding in check_file(path)]


def test_another_file_knows_the_spelling(tmp_path):
    write(tmp_path, {"stock.txt": RIGHT, "staff.txt": WRONG})
    expected = ["Talinn is likely misspelt; did you mean Tallinn, as in stock.txt?"]
    assert messages(tmp_path / "staff.txt") == expected
    for named in ("staff.txt", "."):
        found = json.loads(run("check", "--output-format", "json", named, cwd=tmp_path).out)
        assert [each["message"] for each in found] == expected
    run("check", "--fix", "--unsafe-fixes", cwd=tmp_path)
    assert (tmp_path / "staff.txt").read_text("utf-8") == WRONG.replace("Talinn", "Tallinn")


@pytest.mark.parametrize(
    ("files", "count"),
    [
        ({"b/stock.txt": RIGHT}, 0),
        ({"b/stock.txt": RIGHT, "aimms-lsp.toml": ""}, 1),
        ({"b/stock.txt": RIGHT, "p.aimms": ""}, 1),
        ({"b/stock.txt": RIGHT, ".git/HEAD": ""}, 1),
        ({"a/more/stock.dat": RIGHT.encode("utf-16")}, 1),
        ({"a/more/stock.txt": RIGHT, "a/more/other.aimms": ""}, 0),
        ({"a/stock.txt": RIGHT, "aimms-lsp.toml": 'exclude = ["stock.txt"]'}, 0),
        ({"a/stock.txt": RIGHT, "a/.gitignore": "stock.txt"}, 0),
        ({"a/notes.txt": "We ship to Tallinn and to Bergen.\n"}, 0),
        ({"a/stock.txt": RIGHT + "! once Talinn\n", "a/notes.txt": "It says Talinn there.\n"}, 1),
        ({"a/stock.txt": RIGHT, "a/hours.txt": WRONG}, 0),
        ({"a/stock.txt": "Tallinn := 1 ;\n"}, 0),
    ],
)
def test_which_files_count(tmp_path, files, count):
    write(tmp_path, {"a/staff.txt": WRONG} | files)
    assert len(messages(tmp_path / "a/staff.txt")) == count


def test_a_list_in_the_code_of_the_model_counts(tmp_path):
    model = """Model M {
        Set Depots { Index: d; }
        Parameter Staff { IndexDomain: d; }
        Procedure Start { Body: { Depots := data { Bergen, Tallinn }; } }
    }"""
    write(tmp_path, {"m.aimms": "", "MainProject/m.ams": model, "data/staff.txt": WRONG})
    assert messages(tmp_path / "data/staff.txt") == [
        "Talinn is not in Depots; did you mean Tallinn, as in m.ams, or is that the typo?"
    ]


def test_the_end_of_a_large_table_counts(tmp_path):
    rows = "".join(f"  Bergen   {n:<6} 1\n" for n in range(20_000))
    table = f"COMPOSITE TABLE\n  d        t      Load\n{rows}  Tallinn  1      1\n;\n"
    write(tmp_path, {"load.txt": table, "staff.txt": WRONG})
    assert len(messages(tmp_path / "staff.txt")) == 1


def test_case_across_files(tmp_path):
    files = {"stock.txt": RIGHT, "staff.txt": WRONG.replace("Talinn", "tallinn")}
    assert messages(write(tmp_path, files) / "staff.txt") == []
    write(tmp_path, {"aimms-lsp.toml": "case-sensitive-elements = true"})
    assert len(messages(tmp_path / "staff.txt")) == 1


def test_a_bad_sibling_costs_only_itself(tmp_path):
    huge = b"Big := DATA {\n" + b"1 : 1,\n" * (project_words.MAX_SIZE // 7 + 1)
    cut = RIGHT.encode("utf-16") + b"\x00"
    files = {"huge.txt": huge, "cut.txt": cut, "open.txt": "A := DATA { 'x : /*", "b.dat": b"\0\1"}
    write(tmp_path, files | {"stock.txt": RIGHT, "staff.txt": WRONG})
    done = run("check", "staff.txt", cwd=tmp_path)
    assert (done.returncode, "did you mean Tallinn" in done.out) == (0, True)
    notes = done.err.splitlines()
    assert len(notes) == 2
    assert "cut.txt is not valid" in notes[0]
    assert "huge.txt is too large" in notes[1]


def test_nothing_is_read_for_numbers_or_formatting(tmp_path):
    from aimms_lsp.workspace.analysis import Analysis

    resolver = ProjectResolver()
    setup = resolver.settings(str(write(tmp_path, {"stock.txt": RIGHT}) / "a.txt")).setup()
    assert Analysis("A(y,t) := { (2030, '2030-01-01') : 1 } ;", setup).findings() == []
    Analysis(WRONG, setup).format()
    assert resolver.words is None


def test_standard_input_is_not_compared_with_its_own_file(tmp_path):
    write(tmp_path, {"all.txt": RIGHT + WRONG})
    assert "likely-typo" in run("check", "-", stdin=RIGHT + WRONG, cwd=tmp_path).out


def test_the_words_of_a_file():
    text = "A(i):={'Den Haag':1.5,Plant12:\"text\",'It\\'s':2}; ! note\n/* more\nnotes */"
    assert vocabulary(text, False, True) == {"A", "i", "Den Haag", "Plant", "It's"}


def test_two_files_with_one_spelling_each_are_both_told_and_neither_is_changed(tmp_path):
    write(tmp_path, {"rent.txt": WRONG.replace("Talinn", "Tallinn"), "staff.txt": WRONG})
    done = run("check", "--fix", "--unsafe-fixes", cwd=tmp_path)
    assert done.out.count("likely-typo") == 2
    assert "Fixed" not in done.out


@pytest.mark.parametrize(("code", "count"), [("", 1), ("Stock('Talinn') := 0;", 0)])
def test_a_list_in_a_model_is_not_fixed_apart_from_its_code(tmp_path, code, count):
    model = """Model M {
        Set Depots { Index: d; InitialData: data { 'Bergen', 'Talinn' }; }
        Parameter Stock { IndexDomain: d; } Parameter Rent { IndexDomain: d; }
        Procedure Start { Body: { %s } }
    }"""
    write(tmp_path, {"m.aimms": "", "MainProject/m.ams": model % code, "stock.txt": RIGHT})
    assert len(messages(tmp_path / "MainProject/m.ams")) == count


@pytest.mark.parametrize(
    "members",
    [
        "InitialData: data { Bergen, Talinn };",
        "Definition: data { Bergen, 'Talinn' };",
        "Definition: { { 'Bergen', 'Talinn' } }",
    ],
)
def test_a_typo_in_a_declaration_is_not_copied_to_its_only_use(tmp_path, members):
    model = f"""Model M {{
        Set Depots {{ Index: d; {members} }}
        Parameter Staff {{ IndexDomain: d; }}
    }}"""
    data = "Staff(d) := DATA { Bergen : 1, Tallinn : 2 } ;"
    write(tmp_path, {"m.aimms": "", "MainProject/m.ams": model, "staff.txt": data})
    [message] = messages(tmp_path / "staff.txt")
    assert message.startswith("Tallinn is not in Depots; did you mean Talinn")
    assert message.endswith("or is that the typo?")
    out = run("check", "staff.txt", cwd=tmp_path).out
    assert "in an editor: Write Talinn" in out
    assert "Fixable" not in out
