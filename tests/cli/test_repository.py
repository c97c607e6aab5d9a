"""Discovery and configuration."""

import json
import os

import pytest

from aimms_lsp.workspace.recognition import is_data_file
from support import ROOT, run, write

BAD = "A := 1,5 ;\n"
CASES = sorted((ROOT / "tests" / "recognition").glob("*/*"))


def checked(folder, *arguments):
    done = run("check", "--output-format", "json", *arguments, cwd=folder)
    return [each["path"].replace(os.sep, "/") for each in json.loads(done.out)]


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_recognition(path):
    assert is_data_file(str(path), None) == (path.parent.name == "data")


def test_walking_a_folder(tmp_path):
    files = dict.fromkeys(
        ["a.txt", "B.DAT", "c.Inp", "d.csv", "e.tab", "out/f.txt", "out/g.tab"], BAD
    )
    files |= dict.fromkeys(["sub/h.txt", "sub/keep.txt", "old/i.txt"], BAD)
    files |= {
        "notes.txt": "Some notes.",
        "forced.txt": "Some notes.",
        "blob.dat": bytes(range(256)),
    }
    files |= {"late.txt": "! remark\n" * 20_000 + BAD}
    files |= {".gitignore": "out/\n[z-a]\n", "sub/.gitignore": "*.txt\n!keep.txt\n"}
    files |= {"aimms-lsp.toml": 'include = ["*.tab", "forced.txt"]\nexclude = ["old", "build"]'}
    root = write(tmp_path / "build", files)
    ours = [
        "B.DAT",
        "a.txt",
        "c.Inp",
        "e.tab",
        "forced.txt",
        "late.txt",
        "out/g.tab",
        "sub/keep.txt",
    ]
    assert checked(root) == ours
    assert "Checked 8 files, passed over 2" in run("check", cwd=root).out
    assert checked(root, "notes.txt", "old/i.txt", "out") == [
        "notes.txt",
        "old/i.txt",
        "out/f.txt",
        "out/g.tab",
    ]
    assert checked(root, "--force-exclude", "--only-data", "notes.txt", "old/i.txt") == []


def test_a_warning_if_nothing_was_checked(tmp_path):
    done = run("check", tmp_path)
    assert (done.returncode, "no AIMMS data file was checked" in done.err) == (0, True)


def test_the_nearest_configuration_holds(tmp_path):
    text = "S := { a, A } ;\nN := 1,5 ;\nM := 2"
    write(tmp_path, dict.fromkeys(["a.txt", "gen/b.txt", "own/c.txt"], text))
    write(
        tmp_path,
        {
            "pyproject.toml": """
                [tool.aimms-lsp]
                ignore = ["missing-semicolon"]
                severity = { invalid-number = "info" }
                per-file-ignores = { "gen/*" = ["duplicate-key"] }
            """,
            "gen/pyproject.toml": "[project]\nname = 'other'",
            "own/aimms-lsp.toml": """
                select = ["duplicate-key", "missing-semicolon"]
                case-sensitive-elements = true
            """,
        },
    )

    def found(*arguments):
        done = run("check", "--output-format", "json", *arguments, cwd=tmp_path)
        return [
            (each["path"][-5], each["rule"][:3], each["severity"][0])
            for each in json.loads(done.out)
        ]

    assert found() == [("a", "dup", "w"), ("a", "inv", "i"), ("b", "inv", "i"), ("c", "mis", "w")]
    assert found("a.txt", "--isolated", "--ignore", "duplicate-key") == [
        ("a", "inv", "e"),
        ("a", "mis", "w"),
    ]
    assert found("a.txt", "--config", "own/aimms-lsp.toml") == [("a", "mis", "w")]
    assert found("a.txt", "--select", "missing-semicolon") == [("a", "mis", "w")]


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ("exlude = []", "did you mean exclude?"),
        ('ignore = ["tabs-in-table"]', "did you mean tab-in-table?"),
        ('severity.duplicate-key = "warn"', "did you mean warning?"),
        ('include = "*.tab"', "expected a list"),
        ('encoding = "klingon"', "unknown encoding"),
        ("select = [", "not valid TOML"),
    ],
)
def test_a_wrong_setting(tmp_path, setting, said):
    done = run("check", cwd=write(tmp_path, {"aimms-lsp.toml": setting, "a.txt": BAD}))
    assert (done.returncode, said in done.err) == (2, True)


def test_git_is_asked_for_its_configuration(tmp_path, git):
    git(write(tmp_path, {"a.txt": BAD, "b.txt": BAD}), "init", "-q")
    write(tmp_path, {".git/more": "[core]\nexcludesFile = .git/hidden\n", ".git/hidden": "b.txt"})
    git(tmp_path, "config", "include.path", "more")
    assert checked(tmp_path) == ["a.txt"]
