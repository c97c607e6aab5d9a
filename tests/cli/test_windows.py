"""What differs on Windows."""

import os

import pytest

from aimms_lsp.cli.main import main
from support import run, write

BAD = "S := { 'Łódź', 'Łódź' } ;\n"
SLOPPY = "T := DATA TABLE\n   a\nr  1\n;\n"


@pytest.mark.parametrize("output", ["github", "concise"])
def test_a_pipe_gets_utf_8_whatever_the_locale(output):
    legacy = {"PYTHONIOENCODING": "", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "LC_ALL": "C"}
    assert "Łódź" in run("check", "-", "--output-format", output, stdin=BAD, **legacy).out


@pytest.mark.windows
def test_wildcards_are_expanded(tmp_path):
    write(tmp_path, dict.fromkeys(["a.txt", "B.TXT", "c.dat", "[d]/e.txt", "[d]/f/g.txt"], BAD))
    assert "Checked 2 files" in run("check", "*.txt", cwd=tmp_path).out
    assert "Checked 3 files" in run("check", "[d]\\**\\?.txt", "c.*", cwd=tmp_path).out
    assert "*.inp: there is no such file" in run("check", "*.inp", cwd=tmp_path).err


def test_globs_ignore_case_where_names_do(tmp_path):
    config = 'exclude = ["old\\\\"]\ninclude = ["*.tab"]\nper-file-ignores."a.txt" = ["ALL"]'
    files = dict.fromkeys(["A.TXT", "Old/b.txt", "C.TAB", "D.DAT"], BAD)
    write(tmp_path, files | {"aimms-lsp.toml": config, ".gitignore": "*.dat"})
    lines = run("check", "--output-format", "concise", cwd=tmp_path).out.splitlines()[:-1]
    named = [line.partition(":")[0] for line in lines if "warning[" in line]
    assert named == (["C.TAB"] if os.name == "nt" else ["A.TXT", "D.DAT", "Old/b.txt"])


@pytest.mark.windows
def test_windows_itself_replaces_a_file_so_that_its_access_list_stays(tmp_path, monkeypatch):
    path = write(tmp_path, {"Łódź.txt": SLOPPY}) / "Łódź.txt"
    monkeypatch.delattr(os, "replace")
    assert main(["format", str(path)]) == 0
    assert (os.listdir(tmp_path), b"  r  1" in path.read_bytes()) == (["Łódź.txt"], True)
