"""Values that git's own merge has moved, and which commit a revision means."""

import json

import pytest

from support import run, write

HEAD = "Cost(d,c) := DATA TABLE\n        Lyon  Gent  Porto\n"
ROWS = "  Oslo  1850  1230   2900\n  Bern    15\n  Faro    16\n  Graz    17\n"
BASE = HEAD + ROWS + ";\n"
ROW = "  Riga        1780\n"
WITH_KIEL = BASE.replace("Gent", "Kiel  Gent").replace("1230", "  77  1230")
SWAPPED = BASE.replace("Gent  Porto", "Porto  Gent").replace("1230   2900", "2900   1230")
WITHOUT_GENT = BASE.replace("Gent  ", "").replace("1230  ", "")
PUSHED = BASE.replace("  15", "        15")


def moves(folder, *arguments, **more):
    done = run("check", "--output-format=json", *arguments, cwd=folder, **more)
    assert done.returncode < 2, done.err
    rows = (f for f in json.loads(done.out) if f["rule"] == "entry-changed-column")
    told = (each["message"] for row in rows for each in (row, *row["related"]))
    found = (message.partition(", with ")[0] for message in told if " was under " in message)
    return [(words[0], words[3], words[-1]) for words in map(str.split, found)]


@pytest.fixture
def branches(tmp_path, git, commit):
    def branches(main, side):
        commit({"a.txt": BASE})
        git(tmp_path, "checkout", "-qb", "side")
        commit({"a.txt": side})
        git(tmp_path, "checkout", "-q", "main")
        commit({"a.txt": main})

    return branches


@pytest.mark.parametrize(
    ("main", "row", "moved"),
    [
        (WITH_KIEL, ROW, [("1780", "Gent", "Kiel")]),
        (WITHOUT_GENT, ROW, [("1780", "Gent", "Porto")]),
        (SWAPPED, "  Riga     1     1      2\n", [("1", "Gent", "Porto"), ("2", "Porto", "Gent")]),
        (BASE.replace("Gent", "Gand"), ROW, []),
        (BASE.replace("Porto", "Porto  Kiel"), ROW, []),
    ],
    ids=["added", "removed", "swapped", "renamed", "appended"],
)
def test_a_row_under_the_header_of_the_other_side(
    tmp_path, git, commit, branches, main, row, moved
):
    branches(main, BASE.replace(";", row + ";"))
    git(tmp_path, "merge", "--no-commit", "side")
    assert moves(tmp_path, "--since=HEAD") == moved
    commit({})
    run("format", cwd=tmp_path)
    commit({"b.txt": "Later := 1 ;\n"})
    for revision in ("main~2", "main~3"):
        assert moves(tmp_path, f"--since={revision}", "--only-new") == moved
    assert moves(tmp_path, "--since=main~1") == []


def test_the_fix_puts_it_back_also_in_a_file_that_one_side_renamed(tmp_path, git, commit, branches):
    branches(WITH_KIEL, BASE.replace(";", ROW + ";"))
    git(tmp_path, "mv", "a.txt", "b.txt")
    commit({})
    git(tmp_path, "merge", "--no-edit", "side")
    run("check", "--since=HEAD^", "--fix", "--unsafe-fixes", cwd=tmp_path)
    assert (tmp_path / "b.txt").read_text() == WITH_KIEL.replace(";", "  Riga              1780\n;")
    assert moves(tmp_path, "--since=HEAD^") == []


def test_the_hook_of_a_clean_merge_knows_both_sides(tmp_path, git, branches):
    branches(BASE + "N := 1 ;\n", PUSHED)
    write(tmp_path, {"a.txt": PUSHED + "N := 1 ;\n"})
    assert len(moves(tmp_path, "--since=HEAD")) == 1
    side = git(tmp_path, "rev-parse", "side").strip()
    assert moves(tmp_path, "--since=HEAD", **{f"GITHEAD_{side}": "side"}) == []


def test_before_a_push_the_start_of_the_branch_counts(tmp_path, git, branches):
    branches(BASE.replace("  16", "        16"), PUSHED)
    git(tmp_path, "checkout", "-q", "side")
    assert moves(tmp_path, "--since=HEAD") == []
    assert moves(tmp_path, "--since=HEAD", PRE_COMMIT_FROM_REF="main") == [("15", "Lyon", "Gent")]


def test_a_submodule_is_compared_with_the_commit_that_is_recorded(tmp_path, git, commit):
    commit({"notes.md": ""})
    inner = write(tmp_path / "inner", {"a.txt": BASE})
    for command in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "Data"]):
        git(inner, *command)
    commit({})
    above = git(tmp_path, "rev-parse", "HEAD").strip()
    git(write(inner, {"a.txt": PUSHED}), "commit", "-qam", "Data")
    for folder, revision in ((tmp_path, "HEAD"), (tmp_path, above), (inner, above)):
        assert moves(folder, f"--since={revision}") == [("15", "Lyon", "Gent")]
        assert run("diff", f"--since={revision}", cwd=folder).returncode == 1
    assert moves(inner, "--since=HEAD") == moves(tmp_path, "--since=HEAD^") == []
    assert len(moves(tmp_path, "--since=HEAD", GIT_DIR=str(tmp_path / ".git"))) == 1


def test_a_shallow_clone_says_so(tmp_path, git, commit):
    commit({"a.txt": BASE})
    commit({"a.txt": PUSHED})
    git(tmp_path, "clone", "-q", "--depth=1", tmp_path.as_uri(), "clone")
    done = run("check", "--since=HEAD^", cwd=tmp_path / "clone")
    assert (done.returncode, "is shallow: run git fetch --unshallow" in done.err) == (2, True)
