"""`merge` on the command line, and as the driver of a real git."""

import shlex
import sys
from pathlib import Path

import pytest

from aimms_lsp.cli.commands import merge
from aimms_lsp.cli.main import main
from aimms_lsp.history.merging.driver_line import DRIVER_CONFLICT, merge_driver_line
from support import run

BASE = "Cost(d,c) := DATA TABLE\n        Lyon  Gent\n  Oslo  1850  1230\n  Riga        1780\n;\n"
WITH_KIEL = (
    BASE.replace("Gent", "Kiel  Gent").replace("1230", "   7  1230").replace("1780", "      1780")
)
WITH_BERN = BASE.replace(";", "  Bern          40\n;")
MERGED = WITH_KIEL.replace(";", "  Bern                40\n;")
PROGRAM = f"{shlex.quote(Path(sys.executable).as_posix())} -m aimms_lsp"


def files(folder, *versions, suffix=".txt"):
    paths = [folder / (name + suffix) for name in ("base", "ours", "theirs")]
    for path, version in zip(paths, versions, strict=True):
        path.write_bytes(version if isinstance(version, bytes) else version.encode())
    return paths


def test_the_merged_text_is_printed(tmp_path):
    paths = files(tmp_path, BASE, WITH_KIEL, WITH_BERN)
    done = run("merge", *paths)
    assert (done.returncode, done.out, done.err) == (0, MERGED, "")
    assert paths[1].read_bytes() == WITH_KIEL.encode()


def test_a_conflict_is_marked_and_named(tmp_path):
    paths = files(tmp_path, "A := 1 ;\n", "A := 2 ;\n", "A := 3 ;\n")
    done = run("merge", "--path", "a.txt", "--marker-size", 8, "-L", "main", *paths)
    assert done.returncode == 1
    assert done.out == "<<<<<<<< main\nA := 2 ;\n========\nA := 3 ;\n>>>>>>>> theirs\n"
    assert done.err.strip() == "a.txt: conflict: A is 1 in the base, 2 in ours, 3 in theirs"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_encoding_and_the_line_ends_stay(tmp_path, encoding):
    def saved(text):
        return text.replace("Bern", "Köln").replace("\n", "\r\n").encode(encoding)

    paths = files(tmp_path, *map(saved, (BASE, WITH_KIEL, WITH_BERN)))
    assert run("merge", *paths).stdout == saved(MERGED)


@pytest.mark.parametrize(
    ("base", "suffix", "note"),
    [
        ("Some notes\non costs: 1\n", ".txt", ""),
        ("Model M {\n  Parameter P { InitialData: 1; }\n}\n", ".ams", ""),
        ("A := 1 ;\nB := (;\n", ".txt", "merged by lines, as git does: line 2 of the base"),
    ],
)
def test_other_files_get_the_merge_of_git(tmp_path, git, base, suffix, note):
    for theirs, status in (base.replace("1", "3"), 1), (base + "\n\nmore\n", None):
        paths = files(tmp_path, base, base.replace("1", "2"), theirs, suffix=suffix)
        labels = "-L", "ours", "-L", "base", "-L", "theirs"
        own = git(tmp_path, "merge-file", "-p", *labels, paths[1], *paths[::2], check=False)
        done = run("merge", *paths)
        assert (done.out, done.returncode) == (own, status or "<<<" in own)
        assert note in done.err


def test_a_file_that_is_missing(tmp_path):
    done = run("merge", "none.txt", *files(tmp_path, "", "", "")[1:])
    assert done.returncode == 2
    assert "none.txt: cannot be read" in done.err


def test_a_crash_of_the_driver_is_a_conflict_with_both_sides(tmp_path, git, monkeypatch, capsys):
    monkeypatch.setattr(merge, "merge_versions", lambda *_: 1 / 0)
    paths = files(tmp_path, BASE, BASE.replace("1850", "1900"), WITH_BERN)
    assert main(["merge", "--git-driver", *map(str, paths)]) == DRIVER_CONFLICT
    assert paths[1].read_text() == WITH_BERN.replace("1850", "1900")
    assert "merged by lines only" in capsys.readouterr().err


@pytest.fixture
def branches(tmp_path, git):
    """Gives the data file of a repository whose main has `ours`, and whose side has `theirs`."""

    def make(ours, theirs, program=PROGRAM):
        path = tmp_path / "the costs.txt"
        git(tmp_path, "init", "-b", "main")
        git(tmp_path, "config", "merge.aimms.driver", merge_driver_line(program))
        (tmp_path / ".gitattributes").write_bytes(b"*.txt merge=aimms\n")
        for text, then in (BASE, ["-b", "side"]), (theirs, ["main"]), (ours, ["main"]):
            path.write_bytes(text.encode())
            git(tmp_path, "add", "-A")
            git(tmp_path, "commit", "-m", "Change")
            git(tmp_path, "checkout", *then)
        return path

    return make


@pytest.mark.parametrize("command", ["merge", "rebase", "cherry-pick"])
def test_git_merges_by_entry(branches, git, command):
    path = branches(WITH_KIEL, WITH_BERN)
    git(path.parent, command, "side")
    assert path.read_text() == MERGED
    assert not git(path.parent, "status", "--short")


def test_a_stash_is_popped_by_entry(branches, git):
    path = branches(BASE + "\n", WITH_KIEL)
    path.write_bytes(WITH_BERN.encode() + b"\n")
    for command in ["stash"], ["checkout", "side"], ["stash", "pop"]:
        git(path.parent, *command)
    assert path.read_text() == MERGED


def test_git_stops_at_a_conflict(branches, git):
    path = branches(WITH_KIEL.replace("1780", "   5"), BASE.replace("1780", "1999"))
    git(path.parent, "merge", "side", check=False)
    assert git(path.parent, "status", "--short").startswith("UU")
    assert (
        "  Riga                 5\n=======\n  Riga              1999\n>>>>>>> " in path.read_text()
    )


@pytest.mark.parametrize(
    ("program", "theirs", "is_clean"),
    [
        ("no-such-program", WITH_BERN, True),
        ("no-such-program", BASE.replace("1850", "   1"), False),
        ("sh -c 'exit 137'", WITH_BERN, False),
    ],
)
def test_without_our_program_both_sides_stay(branches, git, program, theirs, is_clean):
    path = branches(BASE.replace("1850", "1900"), theirs, program)
    git(path.parent, "merge", "side", check=False)
    assert git(path.parent, "status", "--short")[:2] == ("" if is_clean else "UU")
    assert "Oslo  1900" in path.read_text()
    assert (set(theirs.splitlines()) - set(BASE.splitlines())).pop() in path.read_text()
