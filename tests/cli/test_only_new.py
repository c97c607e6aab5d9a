"""`--only-new`, and what a change breaks in other files."""

import json

import pytest

from support import run, write

OLD = """\
Cost(d,c) := DATA TABLE
         Lyon     Gent
  Oslo    1,5       20
  Riga      3       40
;
Ports := DATA { Oslo, Gent, Oslo };
Stock(d) := DATA { Oslo : 1,
   Riga : 2 }
"""
MODEL = """\
Model M {
    Set Depots { Index: d; }
    Set Years { Index: y; }
    Parameter Stock { IndexDomain: d; }
    Parameter Toll { IndexDomain: d; Range: [0, 9]; }
}
"""
PROJECT = {"p.aimms": '<References><MainProject Path="MainProject" /></References>'}
PROJECT |= {"MainProject/m.ams": MODEL, "toll.txt": "Toll(d) := DATA { Oslo : 10 };\n"}
PROJECT |= {"stock.txt": "Stock(d) := DATA { Oslo : 1 };\n"}
HOOK = ("--force-exclude", "--only-data", "--quiet")


def found(folder, *arguments):
    done = run("check", "--since=HEAD", "--output-format=json", *arguments, cwd=folder)
    assert done.returncode < 2, done.err
    return [(f["path"], f["start"]["line"], f["rule"]) for f in json.loads(done.out)]


@pytest.mark.parametrize(
    ("was", "now", "new"),
    [
        ("Cost", "! A note.\n\nCost", []),
        ("20", "21", []),
        ("Cost", "Price", []),
        ("Riga : 2", "Riga : 2,\n   Bern : 3", []),
        ("  Oslo ", "  Bern    1,5       20\n  Oslo ", [(3, "invalid-number")]),
        (" 20", "1,5", [(3, "invalid-number")]),
        ("1,5       20\n  Riga      3", "1.5       20\n  Riga    1,5", [(4, "invalid-number")]),
        ("Oslo };", "Oslo,\n Oslo };", [(7, "duplicate-key")]),
    ],
)
def test_what_is_new(tmp_path, commit, was, now, new):
    commit({"a.txt": OLD})
    write(tmp_path, {"a.txt": OLD.replace(was, now, 1)})
    assert len(found(tmp_path)) == 3 + len(new) - ("1.5" in now)
    assert [each[1:] for each in found(tmp_path, "--only-new")] == new


def test_formatting_and_renaming_make_nothing_new_and_a_new_file_is_all_new(tmp_path, commit):
    commit({"a.txt": OLD.replace("1,5", "1.5") + ";\nN := 1,5;\n"})
    assert "Reformatted" in run("format", cwd=tmp_path).out
    (tmp_path / "a.txt").rename(tmp_path / "b.dat")
    done = run("check", "--since=HEAD", "--only-new", "--strict", cwd=tmp_path)
    assert (done.returncode, done.out) == (0, "Checked 1 file: no findings.\n")
    write(tmp_path, {"c.txt": "M := 1,5;\n"})
    assert found(tmp_path, "--only-new") == [("c.txt", 1, "invalid-number")]


def test_only_new_findings_are_fixed(tmp_path, commit):
    commit({"a.txt": "A := 1,5 ;\n"})
    write(tmp_path, {"a.txt": "A := 1,5 ;\nB := 2,5 ;\n"})
    run("check", "--since=HEAD", "--only-new", "--fix", "--unsafe-fixes", cwd=tmp_path)
    assert (tmp_path / "a.txt").read_text() == "A := 1,5 ;\nB := 2.5 ;\n"


def test_it_needs_a_revision(tmp_path):
    done = run("check", "--only-new", cwd=tmp_path)
    assert (done.returncode, "needs --since" in done.err) == (2, True)


@pytest.mark.parametrize("call", [(*HOOK, "MainProject/m.ams"), ("MainProject",), ("--only-new",)])
@pytest.mark.parametrize(
    ("was", "now", "rules"),
    [
        ("Stock { IndexDomain: d", "Stock { IndexDomain: (d,y)", ["dimension-mismatch"]),
        ("Stock", "Stocks", ["undeclared-identifier"]),
        ("[0, 9]", "[0, 8]", []),
    ],
)
def test_a_change_of_the_model_is_checked_with_its_data(tmp_path, commit, call, was, now, rules):
    commit(PROJECT)
    write(tmp_path, {"MainProject/m.ams": MODEL.replace(was, now)})
    assert found(tmp_path, *call) == [("stock.txt", 1, rule) for rule in rules]


def test_a_data_file_alone_brings_in_no_other(tmp_path, commit):
    commit(PROJECT)
    write(tmp_path, {"stock.txt": "Stock(d) := DATA { Oslo : 2 };\n"})
    assert "Checked 1 file:" in run("check", "--since=HEAD", "stock.txt", cwd=tmp_path).out


def test_a_dependent_is_not_fixed_nor_blamed_for_its_own_edits(tmp_path, commit):
    commit(PROJECT)
    edited = "Stock(d) := DATA { Oslo : 1, Oslo : 1 }\n"
    write(tmp_path, {"MainProject/m.ams": MODEL.replace("9", "99"), "stock.txt": edited})
    assert found(tmp_path, "--fix", "MainProject/m.ams") == []
    assert (tmp_path / "stock.txt").read_text() == edited


LIST = "Depots := DATA { Oslo, Rotterdam, Riga };\n"
USERS = {
    "stock.txt": "! By depot.\nStock(d) := DATA { Oslo : 1, Rotterdam : 2 };\n",
    "cost.txt": "Cost(y,d) := DATA TABLE\n       Riga  Rotterdam\n  2030    1          2\n;\n",
    "ships.txt": "Speed(s) := DATA { Rotterdam : 1, Titanic : 2 };\n",
}
CODE = """\
Model M {
    Set Depots { Index: d; Comment: "Such as 'Rotterdam'."; }
    Set Open { SubsetOf: Depots; Index: o; }
    Set Ships { Index: s; }
    Set Years { Index: y; InitialData: data { 2029 .. 2031 }; }
    Parameter Stock { IndexDomain: d; }
    Parameter Speed { IndexDomain: s; }
    Parameter Cost { IndexDomain: (y,d); }
    Procedure P { Body: {
        ! not 'Rotterdam'
        Stock('Rotterdam') := 0;
    } }
}
"""


def losses(folder, path):
    done = run("check", "--since=HEAD", "--output-format=json", *HOOK, path, cwd=folder)
    return [each["message"].replace("\\", "/") for each in json.loads(done.out)]


@pytest.mark.parametrize("now", ["", " Roterdam,", " Amsterdam,"])
@pytest.mark.parametrize("has_model", [False, True])
def test_a_member_that_is_still_used(tmp_path, commit, now, has_model):
    model = {"p.aimms": PROJECT["p.aimms"], "MainProject/m.ams": CODE} if has_model else {}
    commit(USERS | model | {"sets.txt": LIST})
    write(tmp_path, {"sets.txt": LIST.replace(" Rotterdam,", now)})
    places = "MainProject/m.ams:11, " * has_model + "cost.txt:3 and stock.txt:2"
    said = f"Depots no longer lists Rotterdam, which is still used in {places}"
    assert losses(tmp_path, "sets.txt") == [said]


@pytest.mark.parametrize("has_model", [False, True])
def test_honest_changes_to_lists(tmp_path, commit, has_model):
    model = {"p.aimms": PROJECT["p.aimms"], "MainProject/m.ams": CODE} if has_model else {}
    subset = "Open := DATA { Oslo, Rotterdam, Riga };\n"
    commit(USERS | model | {"sets.txt": LIST.replace("Riga", "Riga, Bern") + subset})
    write(tmp_path, {"sets.txt": LIST.replace("Oslo", "Faro, OSLO") + "Open := DATA { Oslo };\n"})
    assert losses(tmp_path, "sets.txt") == []


def test_a_range_in_the_model_that_has_lost_a_year(tmp_path, commit):
    commit(USERS | {"p.aimms": PROJECT["p.aimms"], "MainProject/m.ams": CODE})
    write(tmp_path, {"MainProject/m.ams": CODE.replace("2029 .. 2031", "2031 .. 2033")})
    said = "Years no longer lists 2030, which is still used in cost.txt:3"
    assert losses(tmp_path, "MainProject/m.ams") == [said]


ALL_LOST = "Depots no longer lists Oslo, Rotterdam and Riga, which are still used in "
ALL_LOST += "cost.txt:3 and stock.txt:2"


def test_a_deleted_list(tmp_path, commit):
    commit(USERS | {"sets.txt": "N := 1 ;\n" + LIST})
    write(tmp_path, {"sets.txt": "N := 1 ;\n"})
    assert losses(tmp_path, "sets.txt") == [ALL_LOST]
    write(tmp_path, {"other.txt": LIST})
    assert losses(tmp_path, "sets.txt") == []


@pytest.mark.parametrize("call", [("--since=HEAD", "--fix"), ("--git-hook=pre-commit",)])
def test_a_deleted_file_of_lists(tmp_path, commit, git, call):
    commit(USERS | {"sets.txt": LIST, "unused.txt": "N := 1 ;\n"})
    git(tmp_path, "rm", "-q", "unused.txt")
    assert run("check", "--quiet", *call, cwd=tmp_path).out == ""
    git(tmp_path, "rm", "-q", "sets.txt")
    done = run("check", *call, cwd=tmp_path)
    assert f"sets.txt:1:1: warning[removed-member] {ALL_LOST}" in done.out
    assert (done.returncode, done.err, (tmp_path / "sets.txt").exists()) == (0, "", False)
    write(tmp_path, {"renamed.txt": LIST})
    assert run("check", "--quiet", *call, cwd=tmp_path).out == ""


ITEMS = "Stock(d) := DATA {{\n  Oslo : {},\n  Riga : {},\n  Bern : 3\n}};\n"
ROWS = "COMPOSITE TABLE\n  d     p      Rate(d,p)\n  Oslo  bolts  {:>9}\n  Oslo  nuts   {:>9}\n;\n"


@pytest.mark.parametrize(
    ("text", "fault"),
    [(ITEMS, ""), (ITEMS, "1,"), (ITEMS.replace("\n", " "), ""), (ITEMS, "12%"), (ROWS, "1,5")],
)
def test_the_same_fault_elsewhere_in_a_statement_is_new(tmp_path, commit, text, fault):
    commit({"a.txt": text.format(fault, 2)})
    write(tmp_path, {"a.txt": text.format(fault, 7)})
    assert (len(found(tmp_path)), found(tmp_path, "--only-new")) == (1, [])
    write(tmp_path, {"a.txt": text.format(1, fault)})
    assert len(found(tmp_path, "--only-new")) == 1


@pytest.mark.parametrize(
    ("left", "new"),
    [("Toll( 'Oslo' )", 0), ("Toll('OSLO')", 0), ("Toll['Oslo']", 0), ("Toll('Riga')", 1)],
)
def test_a_scalar_is_known_by_its_key_however_that_is_spelt(tmp_path, commit, left, new):
    commit(PROJECT | {"toll.txt": "Toll('Oslo') := 10 ;\n"})
    write(tmp_path, {"toll.txt": f"{left} := 10 ;\n"})
    assert len(found(tmp_path, "--only-new")) == new
