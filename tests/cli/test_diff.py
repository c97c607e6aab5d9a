"""`diff`: two files, a revision, and as git's driver."""

import json
import os
import re
import shlex
import sys

import pytest

from support import ROOT, formatted, run, write

OLD = """\
Budget := 1500 ;
Cost(d,c) := DATA TABLE
        Lyon  Gent  Porto
  Oslo  1850  1230   2900
  Riga        1780
;
"""
PUSHED = OLD.replace("Riga  ", "Riga  2100  ")
LISTED = """\
cost(i,j) := DATA { ('Riga', gent) : 1780, (Oslo, Porto) : 2.9e3, (Oslo, Gent) : 1230.0 } ;
Cost('Oslo', 'Lyon') := 1850 ; ! A remark
Budget := 1500 ;
"""


def diff(folder, old, new, *arguments):
    write(folder, {"old.txt": old, "new.txt": new})
    return run("diff", "old.txt", "new.txt", *arguments, cwd=folder)


def lines(done):
    return [" ".join(line.split()) for line in done.out.splitlines()]


def test_each_kind_of_change(tmp_path):
    new = PUSHED.replace("1500", "1600").replace("1230", "    ") + "Ports := { 'Le Havre' } ;"
    done = diff(tmp_path, OLD, new)
    assert done.returncode == 1
    assert lines(done) == [
        "new.txt: 1 moved, 1 changed, 2 added, 1 removed",
        "1 changed Budget: 1500 -> 1600 (+100, +6.7%)",
        "4 removed Cost(Oslo,Gent): 1230",
        "5 moved Cost(Riga,Gent) -> Cost(Riga,Porto): 1780",
        "5 added Cost(Riga,Lyon): 2100",
        "7 added Ports('Le Havre')",
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (OLD, formatted(OLD.replace("  ", "   ")).replace("\n", "\r\n")),
        (OLD, LISTED),
        ("S := { a1 .. a3 } ;", "S := { a3, a2, a1 } ;"),
        ("A := 1 ; A += 4 ; A := INF ;", "A := +inf ;"),
        ("COMPOSITE TABLE\n d  P(d)  Q(d)\n x  1     2\n;", "P(d) := { x : 1 } ; Q('x') := 2 ;"),
        ("B := { a : ;\nA := { x : 1 } ;", "B := { a : ;\nA := { x : 1.0 } ;"),
    ],
)
def test_the_same_meaning(tmp_path, old, new):
    done = diff(tmp_path, old, new)
    assert (done.returncode, lines(done)) == (0, ["No change in meaning."])


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('N := "a" ;', 'N := "A" ;', 'changed N: "a" -> "A"'),
        ("W := 4 [kg] ;", "W := 4 [ton] ;", "changed W: 4 [kg] -> 4 [ton]"),
        ("A += 1 ;", "A += 1 ; A += 1 ;", "added A: += 1"),
        ("A := 0 ;", "", "removed A: 0"),
        (
            "F(d).upper := { a : 1 } ;",
            "F(d).upper := { a : 2 } ;",
            "changed F(a).upper: 1 -> 2 (+1, +100%)",
        ),
        ("P := { a : 7 } ;", "P := { b : 7 } ;", "moved P(a) -> P(b): 7"),
        ("P := {a:1};\nP := {a:2};", "P := {a:2};\nP := {a:1};", "changed P(a): 2 -> 1 (-1, -50%)"),
        ("P := {a:1};\nP('a') := 2;", "P := {a:1};\n", "changed P(a): 2 -> 1 (-1, -50%)"),
    ],
)
def test_one_difference(tmp_path, old, new, said):
    assert [line.partition(" ")[2] for line in lines(diff(tmp_path, old, new))[1:]] == [said]


def test_a_row_that_is_pulled_left(tmp_path):
    assert lines(diff(tmp_path, OLD, OLD.replace("1850  ", "")))[1:] == [
        "4 moved Cost(Oslo,Gent) -> Cost(Oslo,Lyon): 1230",
        "4 moved Cost(Oslo,Porto) -> Cost(Oslo,Gent): 2900",
        "4 removed Cost(Oslo,Lyon): 1850",
    ]


@pytest.mark.parametrize(
    ("old", "new", "amount"),
    [
        ("0.1", "0.3", "(+0.2, +200%)"),
        ("2.5", "2500", "(+2497.5, 1000 times as much)"),
        ("-40", "-41", "(-1, -2.5%)"),
        ("0", "7", "(+7)"),
        ("3", "-3", "(-6)"),
        ("3", "INF", ""),
    ],
)
def test_a_changed_number_shows_by_how_much(tmp_path, old, new, amount):
    said = lines(diff(tmp_path, f"A := {old} ;", f"A := {new} ;"))[1]
    assert said == f"1 changed A: {old} -> {new} {amount}".strip()


NETWORK = f"""{OLD}\
Cities := DATA {{ Lyon, Gent, Porto }} ;
Far(c,e) := DATA {{ (Gent, Gent) : 1, (Gent, Lyon) : 700, (Lyon, Gent) : 710 }} ;
Hub := 'Gent' ;
"""


def test_a_renamed_element_is_one_line_beside_the_real_changes(tmp_path):
    new = NETWORK.replace("Gent", "Gand").replace("1780", "1790")
    assert lines(diff(tmp_path, NETWORK, new)) == [
        "new.txt: 1 renamed, 1 changed",
        "4 renamed Gent -> Gand: 7 entries of Cost, Cities, Far, Hub",
        "5 changed Cost(Riga,Gand): 1780 -> 1790 (+10, +0.56%)",
    ]
    assert "renamed" not in diff(tmp_path, NETWORK, new, "--all").out
    records = json.loads(diff(tmp_path, NETWORK, new, "--output-format=json").out)
    assert {each["kind"] for each in records} == {"moved", "changed", "added", "removed"}


@pytest.mark.parametrize(
    ("renamings", "said"),
    [
        ({"Cost": "Fare"}, ["4 renamed Cost -> Fare: 4 entries"]),
        ({"Cities": "Towns"}, ["7 renamed Cities -> Towns: 3 entries"]),
        ({"Budget": "Funds"}, ["1 renamed Budget -> Funds: 1 entry"]),
        ({"Porto }": "Braga }"}, ["7 renamed Porto -> Braga: 1 entry of Cities"]),
        (
            {"Cost": "Fare", "Oslo": "Bodo"},
            ["4 renamed Cost -> Fare: 4 entries", "4 renamed Oslo -> Bodo: 3 entries of Fare"],
        ),
    ],
)
def test_other_renamings(tmp_path, renamings, said):
    new = NETWORK
    for was, now in renamings.items():
        new = new.replace(was, now)
    assert lines(diff(tmp_path, NETWORK, new))[1:] == said


def test_a_row_that_gives_way_to_another_is_not_renamed(tmp_path):
    new = OLD.replace("Oslo  1850  1230", "Bodo  1851  1231")
    assert "renamed" not in diff(tmp_path, OLD, new).out


def test_swapped_headers_are_one_line(tmp_path):
    new = OLD.replace("Lyon  Gent", "Gent  Lyon")
    assert lines(diff(tmp_path, OLD, new)) == [
        "new.txt: 3 moved",
        "3 moved Cost: the values that were under Lyon are now under Gent, as with 1 more column",
    ]
    assert "4 moved Cost(Oslo,Lyon) -> Cost(Oslo,Gent): 1850" in lines(
        diff(tmp_path, OLD, new, "--all")
    )


def test_json(tmp_path):
    moved, added = json.loads(diff(tmp_path, OLD, PUSHED, "--output-format=json").out)
    side = {"reference": "Cost(Riga,Gent)", "index": ["Riga", "Gent"], "value": 1780, "line": 5}
    assert moved == {
        "path": "new.txt",
        "kind": "moved",
        "identifier": "Cost",
        "old": side,
        "new": side | {"reference": "Cost(Riga,Porto)", "index": ["Riga", "Porto"]},
    }
    assert (added["kind"], added["old"], added["new"]["value"]) == ("added", None, 2100)
    assert json.loads(diff(tmp_path, OLD, LISTED, "--output-format=json").out) == []


def test_json_has_the_fields_of_export(tmp_path):
    text = 'N := { \'a "b"\' : "c\\"d" } ; W += 1e-9 [kg] ; S := { x } ; M := -INF ;'
    sides = [
        each["new"] for each in json.loads(diff(tmp_path, "", text, "--output-format=json").out)
    ]
    exported = list(map(json.loads, run("export", tmp_path / "new.txt").out.splitlines()))
    assert len(sides) == 4
    for side, record in zip(sides, exported, strict=True):
        assert side | {"identifier": record["identifier"]} == record | {
            "reference": side["reference"]
        }


def test_many_changes_are_summed_up_and_a_move_stands_out(tmp_path):
    old, new = (f"P(i) := {{ 1 .. 5000 : {n} }} ;\n{t}" for n, t in ((1, OLD), (2, PUSHED)))
    shown = lines(diff(tmp_path, old, new))
    assert len(shown) < 15
    assert shown[1] == "Cost: 1 moved, 1 added"
    assert "P: 5,000 changed" in shown
    assert shown[-1] == "4,995 not shown; --all lists them."
    assert len(lines(diff(tmp_path, old, new, "--all"))) == 5003


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["old.txt", "new.txt"], "entry-straddles-columns"),
        (["old.txt"], "two files"),
        (["old.txt", "absent.txt"], "cannot be read"),
        (["old.txt", "."], "is a folder"),
        (["--since", "HEAD"], "not in a git repository"),
    ],
)
def test_what_cannot_be_compared(tmp_path, arguments, said):
    write(tmp_path, {"old.txt": OLD, "new.txt": OLD.replace("   1780", "1780")})
    done = run("diff", *arguments, cwd=tmp_path)
    assert (done.returncode, done.out, said in done.err) == (2, "", True)


def test_a_huge_range_is_refused(tmp_path):
    done = diff(tmp_path, "P := { 1 .. 9000000 : 1 } ;", "")
    assert (done.returncode, "limit of 2,000,000" in done.err) == (2, True)


def test_a_value_that_recurs_among_new_entries_has_not_moved(tmp_path):
    done = diff(tmp_path, "P := { a : 1, b : 2, c : 3 } ;", "P := { x : 3, y : 4, z : 5 } ;")
    assert lines(done)[0] == "new.txt: 3 added, 3 removed"


def test_index_columns_are_guessed_alike_in_both(tmp_path):
    old = (
        "COMPOSITE TABLE\n  d     size  Cost\n  Oslo  1     5\n  Oslo  2     6\n  Riga  1     7\n;"
    )
    done = diff(tmp_path, old, old.replace("  Oslo  2     6\n", ""))
    assert lines(done)[1:] == ["4 removed Cost(Oslo,2): 6"]


def test_a_guessed_index_with_a_blank_cell_is_a_quantity_in_both(tmp_path):
    rows = "  Oslo  1     5", "  Riga  2     6", "  Bern  3     7"
    old = "\n".join(["COMPOSITE TABLE", "  d     tier  Cost", *rows, ";"])
    new = old.replace("Riga  2", "Riga   ").replace("Bern  3", "Bern   ")
    assert lines(diff(tmp_path, old, new))[1:] == [
        "4 removed tier(Riga): 2",
        "5 removed tier(Bern): 3",
    ]


def test_the_example():
    done = run("diff", "before.txt", "after.txt", cwd=ROOT / "examples" / "slip")
    assert done.out in (ROOT / "docs" / "history.md").read_text("utf-8").replace("\n", os.linesep)


def test_standard_input(tmp_path):
    done = run("diff", "-", "a.txt", cwd=write(tmp_path, {"a.txt": PUSHED}), stdin=OLD)
    assert lines(done)[0] == "a.txt: 1 moved, 1 added"


@pytest.fixture
def changed(tmp_path, git):
    """A work tree with each thing that can happen to a file."""
    git(tmp_path, "init", "-q")
    files = {"-a.txt": OLD, "d/gone.txt": "G := 1 ;\n", "notes.txt": "Some notes.\n"}
    files |= {"same.txt": OLD, "was.txt": "".join(f"R{n} := {n} ;\n" for n in range(9))}
    git(write(tmp_path, files), "add", "-A")
    git(tmp_path, "commit", "-qm", "Data")
    git(tmp_path, "rm", "-q", "d/gone.txt", "was.txt")
    write(tmp_path, {"-a.txt": PUSHED, "same.txt": LISTED, "notes.txt": "Other notes.\n"})
    write(tmp_path, {"is.txt": files["was.txt"].replace("= 8", "= 9"), "new.txt": "N := 2 ;\n"})
    git(tmp_path, "add", "-A")
    return tmp_path


def test_since_a_revision(changed):
    done = run("diff", "--since", "HEAD", cwd=changed)
    assert done.returncode == 1
    assert [line for line in done.out.splitlines() if line[:1].strip()] == [
        "-a.txt: 1 moved, 1 added",
        "was.txt -> is.txt: 1 changed",
        "new.txt (new): 1 added",
        "d/gone.txt (deleted): 1 removed",
        "4 files: 1 moved, 1 changed, 2 added, 1 removed.",
    ]
    for path in ("d", "d/gone.txt"):
        done = run("diff", "--since", "HEAD", path, cwd=changed)
        assert lines(done) == ["d/gone.txt (deleted): 1 removed", "1 removed G: 1"]
    assert run("diff", "--since", "HEAD", "same.txt", cwd=changed).returncode == 0
    assert run("diff", "--since", "HEAD", "absent.txt", cwd=changed).returncode == 2


def test_a_sparse_checkout_deletes_nothing(changed, git):
    git(changed, "reset", "-q", "--hard")
    git(changed, "sparse-checkout", "set", "other")
    assert not (changed / "d").exists()
    assert run("diff", "--since", "HEAD", cwd=changed).returncode == 0


def test_the_documented_git_driver(changed, git, monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    page = (ROOT / "docs" / "history.md").read_text("utf-8")
    git(changed, *shlex.split(re.search(r"(?m)^git (config diff\..*)", page)[1]))
    write(changed, {".gitattributes": re.search(r"(?m)^\*\.txt diff=.*", page)[0]})
    shown = git(changed, "diff", "HEAD")
    for said in (
        "Cost(Riga,Gent) -> Cost(Riga,Porto): 1780",
        "same.txt: no change in meaning",
        "was.txt -> is.txt: 1 changed",
        "removed  G: 1",
        "added    N: 2",
        "+Other notes.",
    ):
        assert said in shown
    write(changed, {"same.txt": OLD.replace("   1780", "1780")})
    assert "compared as text; 1780 lies under both" in git(changed, "diff", "HEAD", "same.txt")


@pytest.fixture
def driven(tmp_path, git, commit):
    git(
        tmp_path,
        "config",
        "diff.aimms.command",
        f"'{sys.executable}' -m aimms_lsp diff --git-driver --",
    )
    commit({".gitattributes": "*.txt diff=aimms"})
    return tmp_path


@pytest.mark.parametrize(
    ("config", "tail", "note"),
    [("exlude = []", b"", "unknown key"), ('encoding = "ascii"', b"! \xff\n", "ascii")],
)
def test_the_driver_falls_back_on_the_plain_diff(driven, git, commit, config, tail, note):
    commit({"a.txt": "A := 1 ;\n", "aimms-lsp.toml": config})
    write(driven, {"a.txt": b"A := 2 ;\n" + tail})
    said, *shown = git(driven, "diff").splitlines()
    assert ("compared as text" in said, note in said.lower(), "+A := 2 ;" in shown) == (True,) * 3


def test_a_relative_diff_goes_by_the_files_own_configuration(driven, git, commit):
    texts = {"a.txt": "S := { b } ;\n", "in/a.txt": "S := { a } ;\n"}
    commit(texts | {"in/aimms-lsp.toml": "case-sensitive-elements = true"})
    write(driven, {"in/a.txt": "S := { A } ;\n"})
    assert "1 added" in git(driven / "in", "diff", "--relative")
    commit({"a.txt": "S := { B } ;\n"})
    assert "1 added" in git(driven / "in", "diff", "--relative", "HEAD^", "HEAD")
    assert "no change in meaning" in git(driven / "in", "diff", "HEAD^", "HEAD", "../a.txt")
