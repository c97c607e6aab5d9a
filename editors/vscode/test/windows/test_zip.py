"""These tests run the unpacked zip under Wine. `.ci/windows` prepares both, and starts them."""

import os
import re
import subprocess
from pathlib import Path

import openpyxl
import pytest

PROGRAM = Path(os.environ["UNPACKED"], "aimms-lsp.exe")
SLOPPY = "Cost(d,c) := DATA TABLE\r\n      Lyon Gent\r\nŁódź     1    2\r\n;\r\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    """A folder with an accent, beside the variables and packages of another Python."""
    folder = tmp_path / "Données 2031"
    folder.mkdir()
    monkeypatch.chdir(folder)
    for name in ("argparse.py", "openpyxl.py", "sitecustomize.py"):
        Path(name).write_text("raise SystemExit('a package of another Python')")
    for name in ("PYTHONHOME", "PYTHONPATH", "PYTHONUSERBASE"):
        monkeypatch.setenv(name, f"Z:{folder}")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    monkeypatch.setenv("PYTHONINSPECT", "1")
    return folder


def run(*arguments, status=0):
    command = ["wine", f"Z:{PROGRAM}".replace("/", "\\"), *arguments]
    done = subprocess.run(command, input=b"", capture_output=True, timeout=120)
    assert done.returncode == status, done
    return done.stdout.decode().replace("\r\n", "\n")


def test_it_has_every_command():
    from aimms_lsp.cli import commands

    names = {path.stem.rstrip("_") for path in Path(commands.__file__).parent.glob("[a-z]*.py")}
    assert len(names) > 5
    for name in names:
        assert f"aimms-lsp {name}" in run(name, "--help")


def test_check_with_wildcards_and_workers():
    rows = "".join(f"  r{n:<7}   1\n" for n in range(60_000))
    for n in range(8):
        Path(f"é{n}.txt").write_text(f"T := DATA TABLE\n{'a':>14}\n{rows}  r1         2\n;\n")
    found = run("check", "*.TXT", "--output-format", "concise", status=1)
    assert len(re.findall(r"^é\d\.txt:60003:3: error\[duplicate-row\]", found, re.M)) == 8


def test_format_and_export():
    Path("cost.txt").write_bytes(SLOPPY.encode())
    run("format", "--check", "cost.txt", status=1)
    run("format", "cost.txt")
    assert Path("cost.txt").read_bytes().decode().endswith("\r\n  Łódź     1     2\r\n;\r\n")
    assert "Cost,Łódź,Gent,2" in run("export", "cost.txt", "--to", "csv")


def test_import_of_a_workbook():
    book = openpyxl.Workbook()
    for row in (["depot", "Lyon", "Gent"], ["Łódź", 1850, 12.5]):
        book.active.append(row)
    book.save("100% sure & more.xlsx")
    run("import", "100% sure & more.xlsx", "--as", "Cost(d,c)", "--output", "cost.txt")
    assert "Cost,Łódź,Gent,12.5" in run("export", "cost.txt", "--to", "csv")


def test_it_has_the_licences():
    shipped = {path.name.partition("-")[0] for path in PROGRAM.parent.glob("python/licences/*")}
    assert {"python", "vc14_runtime", "libexpat", "libffi", "distlib"} <= shipped


def test_init_gives_drivers_and_hooks_that_need_no_other_python(project):
    """Wine has no git. That of Linux runs them, through a stand-in at the path they name."""

    def git(*arguments):
        person = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        done = subprocess.run(["git", *person, *arguments], input=b"", capture_output=True)
        assert done.returncode == 0, done
        return (done.stdout + done.stderr).decode()

    def commit(header, *rows):
        Path("cost.txt").write_text("\n".join(["Cost(d,c) := DATA TABLE", header, *rows, ";\n"]))
        git("add", "cost.txt")
        git("commit", "--no-verify", "-m", "Change")

    git("init", "-b", "main")
    commit("        Lyon  Gent", "  Oslo     1     2")
    assert ".gitattributes" in run("init")
    assert "nothing was changed" in run("init")
    (named,) = set(
        re.findall(r"[A-Z]:/[^'\"]*python\.exe", Path(".git/hooks/pre-commit").read_text())
    )
    assert named.endswith("/Mes outils é/aimms-lsp/python/python.exe")
    stand_in = project / named
    stand_in.parent.mkdir(parents=True)
    stand_in.write_text(f'#!/bin/sh\necho "$@" >>calls\ntrue | wine "{named}" "$@"\n')
    stand_in.chmod(0o755)

    git("switch", "-c", "row")
    commit("        Lyon  Gent", "  Oslo     1     2", "  Riga           3")
    git("switch", "main")
    commit("        Lyon  Kiel  Gent", "  Oslo     1     9     2")
    assert "Cost(Oslo,Kiel)" in git("diff", "HEAD~")
    git("merge", "--no-commit", "row")
    assert "Cost,Riga,Gent,3" in run("export", "cost.txt", "--to", "csv")
    subprocess.run(["sh", ".git/hooks/pre-commit"], input=b"", capture_output=True, check=False)
    assert "-m aimms_lsp check --git-hook pre-commit" in Path("calls").read_text()
