"""`init`, and what it sets up, under real git."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from aimms_lsp.cli.setting_up import pre_commit_config
from support import ROOT, run, write

BASE = "T := DATA TABLE\n      Lyon  Gent\nOslo  1850  1230\nBern    15\nFaro    16\n;\n"
WITH_ROW = BASE.replace(";", "Riga        1780\n;")
WITH_COLUMN = BASE.replace("Gent", "Kiel  Gent").replace("1230", "  77  1230")
BAD = "A := 1,5 ;\n"


@pytest.fixture
def call(tmp_path):
    def call(*command, **environment):
        environment = os.environ | {"GIT_EDITOR": ":"} | environment
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, env=environment)
        return done.returncode, (done.stdout + done.stderr).decode()

    return call


@pytest.fixture
def git_alone(git, tmp_path_factory, monkeypatch):
    """Neither Python, nor pre-commit, nor aimms-lsp is on the PATH."""
    folder = tmp_path_factory.mktemp("bin")
    (folder / "git").symlink_to(shutil.which("git"))
    monkeypatch.setenv("PATH", str(folder))


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_without_git_and_a_second_time(tmp_path):
    write(tmp_path, {".git/HEAD": "", ".git/config": "[core]\n", ".gitattributes": b"* text\r\n"})
    write(tmp_path, {"my data/a.txt": BASE, "b [1].txt": BASE, "notes.txt": "Some notes."})
    done = run("init", cwd=tmp_path / "my data", PATH="")
    assert (done.returncode, len(done.out.splitlines())) == (0, 6)
    assert (tmp_path / ".gitattributes").read_bytes().split(b"\r\n") == [
        b"* text",
        b"/b[[:space:]]\\[1].txt diff=aimms merge=aimms",
        b"/my[[:space:]]data/*.txt diff=aimms merge=aimms",
        b"",
    ]
    before = files_in(tmp_path)
    assert "nothing was changed" in run("init", cwd=tmp_path, PATH="").out
    assert files_in(tmp_path) == before


def test_outside_a_repository(tmp_path):
    done = run("init", cwd=tmp_path)
    assert (done.returncode, "git init" in done.err, os.listdir(tmp_path)) == (2, True, [])


def test_the_drivers_keep_what_is_there(tmp_path, git, commit):
    names = ["ö b/[a]*.txt", "big.dat", "own.inp", "notes.txt"]
    own = "*.dat filter=x diff=lfs merge=lfs\n*.inp merge=union"
    commit(dict.fromkeys(names, BASE) | {"notes.txt": "Notes.", ".gitattributes": own})
    git(tmp_path, "config", "merge.aimms.driver", "mine")
    assert "Kept your own merge.aimms.driver" in run("init", "--git", cwd=tmp_path).out
    drivers = git(tmp_path, "check-attr", "-z", "diff", "merge", "--", *names).split("\0")[2::3]
    assert " ".join(drivers) == "aimms aimms lfs lfs aimms union unspecified unspecified"
    assert not (tmp_path / ".git/hooks/pre-commit").exists()


@pytest.mark.posix
def test_a_python_with_blanks_and_accents_that_then_moves(
    tmp_path, tmp_path_factory, git_alone, commit, call
):
    home = tmp_path_factory.mktemp("programs") / "Zoë's 100% tools"
    home.symlink_to(sys.prefix)
    commit({"a.txt": BASE, "json.py": "raise SystemExit(9)", "argparse.py": "raise SystemExit(9)"})
    assert call(home / "bin/python", "-P", "-m", "aimms_lsp", "init")[0] == 0
    write(tmp_path, {"a.txt": WITH_ROW + BAD})
    assert call("git", "commit", "-am", "Data")[0] == 1
    write(tmp_path, {"a.txt": WITH_ROW})
    assert "T(Riga,Gent): 1780" in call("git", "diff", "a.txt")[1]
    home.unlink()
    assert "+Riga" in call("git", "diff", "a.txt")[1]
    status, said = call("git", "commit", "-am", "Data")
    assert (status, "Run aimms-lsp init again" in said) == (0, True)
    assert call(sys.executable, "-P", "-m", "aimms_lsp", "init")[0] == 0
    assert not any(b"100%" in data for data in files_in(tmp_path / ".git").values())


@pytest.mark.posix
def test_the_hook_checks_what_is_staged_and_new(tmp_path, git_alone, commit, call):
    commit({"a.txt": BAD})
    hook = write(tmp_path, {".git/hooks/pre-commit": "#!/bin/sh\necho mine\nexit 0\n"})
    (hook / ".git/hooks/pre-commit").chmod(0o755)
    run("init", "--pre-commit", cwd=tmp_path)
    write(tmp_path, {"a.txt": BAD + "B := 1 ;\n", "code.go": "x := 1,5"})
    call("git", "add", "-A")
    write(tmp_path, {"a.txt": BAD + "B := 2,5 ;\n"})
    assert call("git", "commit", "-qm", "Data") == (0, "mine\n")
    call("git", "add", "-A")
    write(tmp_path, {"a.txt": BAD})
    status, said = call("git", "commit", "-qm", "Data")
    assert (status, "2,5" in said, "1,5" in said) == (1, True, False)
    assert call("git", "commit", "-qm", "Data", SKIP="aimms-check")[0] == 0


@pytest.mark.posix
def test_a_hook_in_another_language_is_left_alone(tmp_path, git_alone, commit):
    script = (
        write(tmp_path, {".git/hooks/pre-commit": "#!/usr/bin/perl\n"}) / ".git/hooks/pre-commit"
    )
    done = run("init", "--pre-commit", cwd=tmp_path)
    assert (done.returncode, script.read_text()) == (2, "#!/usr/bin/perl\n")
    assert "have it run aimms-lsp check --git-hook pre-commit" in done.err
    assert (tmp_path / ".git/hooks/pre-merge-commit").exists()


@pytest.mark.posix
@pytest.mark.parametrize("operation", ["merge", "rebase", "cherry-pick", "merge --squash"])
def test_without_a_driver_the_hooks_report_a_move(tmp_path, git_alone, commit, call, operation):
    commit({"a.txt": BASE})
    call("git", "checkout", "-qb", "side")
    commit({"a.txt": WITH_COLUMN})
    call("git", "checkout", "-q", "main")
    commit({"a.txt": WITH_ROW})
    run("init", "--pre-commit", cwd=tmp_path)
    status, said = call("git", *operation.split(), "side")
    if "squash" in operation:
        status, said = call("git", "commit")
    assert (status, said.count("1780 was under Gent")) == (0, 1), said
    run(*re.search(r"To put back: aimms-lsp (.*)", said)[1].split(), cwd=tmp_path)
    assert "Riga              1780\n" in (tmp_path / "a.txt").read_text()


@pytest.mark.posix
def test_with_the_driver_nothing_moves(tmp_path, git_alone, commit, call):
    commit({"a.txt": BASE})
    run("init", cwd=tmp_path)
    commit({})
    call("git", "checkout", "-qb", "side")
    commit({"a.txt": WITH_COLUMN})
    call("git", "checkout", "-q", "main")
    commit({"a.txt": WITH_ROW})
    status, said = call("git", "merge", "side")
    assert (status, "warning" in said) == (0, False), said
    assert "T,Riga,Gent,1780" in run("export", "a.txt", "--to=csv", cwd=tmp_path).out


@pytest.mark.posix
def test_a_move_made_while_resolving_a_rebase(tmp_path, git_alone, commit, call):
    commit({"a.txt": BASE})
    call("git", "checkout", "-qb", "side")
    commit({"a.txt": BASE.replace("1850", "1851")})
    call("git", "checkout", "-q", "main")
    commit({"a.txt": BASE.replace("1850", "1852")})
    run("init", "--pre-commit", cwd=tmp_path)
    assert call("git", "rebase", "side")[0] == 1
    moved = {"a.txt": BASE.replace("15", "      15")}
    write(tmp_path, moved | {"aimms-lsp.toml": 'severity.entry-changed-column = "error"'})
    call("git", "add", "a.txt")
    status, said = call("git", "rebase", "--continue")
    assert (status, "15 was under Lyon" in said, "use --skip" in said) == (1, True, True), said
    write(tmp_path, {"a.txt": BASE})
    call("git", "add", "a.txt")
    assert call("git", "rebase", "--continue")[0] == 0


OTHER_HOOK = "- repo: local\n  hooks: [{id: x, name: mine, entry: 'true', language: system}]\n"


@pytest.mark.slow
@pytest.mark.posix
@pytest.mark.parametrize("config", ["", "repos: [] # none yet", f"repos:\n# ours\n{OTHER_HOOK}"])
def test_pre_commit_is_used_where_it_is_installed(tmp_path, commit, call, monkeypatch, config):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / ".git/cache"))
    commit({"a.txt": BAD} | ({".pre-commit-config.yaml": config} if config else {}))
    assert "Ran pre-commit install" in run("init", cwd=tmp_path).out
    assert "nothing was changed" in run("init", cwd=tmp_path).out
    for text, status in ((BAD + "B := 2,5 ;\n", 1), (BAD + "B := 2 ;\n", 0)):
        write(tmp_path, {"a.txt": text})
        call("git", "add", "-A")
        done, said = call("git", "commit", "-qm", "Data")
        assert (done, said.count("mine..")) == (status, "mine" in config), said
    call("git", "rm", "-q", ".pre-commit-config.yaml")
    assert call("git", "commit", "-qm", "As on an older branch")[0] == 0


def test_both_hooks_for_pre_commit_are_given_the_same_files():
    assert f"&files {pre_commit_config.FILES}\n" in (ROOT / ".pre-commit-hooks.yaml").read_text()
