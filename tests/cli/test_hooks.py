"""The hooks, installed by real pre-commit from the entry in the manual."""

import re
import shutil
import subprocess
import sys

import pytest

from support import ROOT, run, write

BAD = "A := 1,5 ;\n"
TABLE = "T := DATA TABLE\n   a     b     c\nr        1780\n;\n"
MODEL = "Model M { Procedure P { Body: {\n T := DATA TABLE\n    a\n r    1\n ;\n} } }\n"
ENTRY = re.search(r"(?s)```yaml\n(.*?)```", (ROOT / "docs" / "history.md").read_text("utf-8"))[1]
CONFIG = ".pre-commit-config.yaml"


@pytest.mark.slow
def test_the_hooks_under_real_pre_commit(tmp_path, git, monkeypatch):
    """One story, since installing the hooks takes most of the time."""
    clone, team = tmp_path / "aimms-lsp", write(tmp_path / "team", {CONFIG: ENTRY})
    shutil.copytree(ROOT / "aimms_lsp", clone / "aimms_lsp")
    for name in ("pyproject.toml", "README.md", ".pre-commit-hooks.yaml", ".gitignore"):
        shutil.copy(ROOT / name, clone)
    for command in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "Release"]):
        git(clone, *command)
    git(team, "init", "-q")
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))

    def call(*command):
        git(team, "add", "-A")
        done = subprocess.run(command, cwd=team, capture_output=True, encoding="utf-8")
        return done.returncode, done.stdout + done.stderr

    def commit():
        return call("git", "commit", "-qm", "Data")

    for command in (["install"], ["autoupdate", "--bleeding-edge"]):
        assert call(sys.executable, "-m", "pre_commit", *command)[0] == 0
    entry = (team / CONFIG).read_text("utf-8")
    assert git(clone, "rev-parse", "HEAD").strip() in entry

    files = {"data/Bad File.DAT": BAD.encode("utf-16"), "-old.txt": TABLE, "model.ams": MODEL}
    files |= {"old/bad.txt": BAD, "requirements.txt": "pandas>=2\n", "script.py": BAD}
    write(team, files | {"aimms-lsp.toml": 'exclude = ["old/"]'})
    status, said = commit()
    assert (status, "Checked 3 files, passed over 2: 2 errors" in said) == (1, True), said
    formatted = (team / "-old.txt").read_text("utf-8")
    assert formatted == "T := DATA TABLE\n     a     b  c\n  r     1780\n;\n"

    write(team, {"data/Bad File.DAT": "A := 1.5 ;\n", "model.ams": "Model M;\n"})
    status, said = commit()
    assert status == 0
    assert not [line for line in said.splitlines() if not re.match(r"aimms-lsp |- |$", line)]

    # With the format hook first, and arguments of the user's own.
    hooks = "[{ id: aimms-format }, { id: aimms-check, args: [--fix] }]"
    pushed = formatted.replace("r  ", "r  21   ")
    write(team, {CONFIG: re.sub(r"\[\{.*\]", hooks, entry), "-old.txt": pushed})
    for expected in (1, 0):
        status, said = commit()
        assert (status, "1780 was under b at HEAD" in said) == (expected, True), said
    run(*re.search(r"To put back: aimms-lsp (.*)", said)[1].split(), cwd=team)
    assert "21  1780\n" in (team / "-old.txt").read_text("utf-8")

    write(team, {"aimms-lsp.toml": 'severity.entry-changed-column = "error"'})
    run("format", "--", "-old.txt", cwd=team)
    status, said = commit()
    assert (status, "SKIP=aimms-check git commit" in said) == (1, True), said
    monkeypatch.setenv("SKIP", "aimms-check")
    assert commit()[0] == 0

    # One branch adds a column and the other a row.
    monkeypatch.delenv("SKIP")
    base = "T := DATA TABLE\n     a  b\n  r  1  2\n  s  3\n  t  4\n;\n"
    write(team, {CONFIG: entry, "t.txt": base, "aimms-lsp.toml": ""})
    assert call(sys.executable, "-m", "pre_commit", "install", "-t", "commit-msg")[0] == 0
    status, said = call("git", "commit", "-qm", BAD)
    assert (status, "COMMIT_EDITMSG" in said) == (0, False), said
    for branch, text in (
        ("column", base.replace("a  b", "a  c  b").replace("1  2", "1  7  2")),
        ("row", base.replace(";", "  u     5\n;")),
    ):
        git(team, "checkout", "-qb", branch, "HEAD^" if branch == "row" else "HEAD")
        write(team, {"t.txt": text})
        assert commit()[0] == 0
    for operation in ("merge", "rebase"):
        git(team, "checkout", "-q", "--detach", "row")
        status, said = call("git", operation, "column", *["--no-edit"] * (operation == "merge"))
        assert (status, said.count("5 was under b")) == (0, 1), said
    replay = "-m", "pre_commit", "run", "aimms-check", "--from-ref=HEAD^", "--to-ref=HEAD"
    write(team, {"t.txt": (team / "t.txt").read_text().replace("s  3", "s     3")})
    git(team, "commit", "-qam", "Data", "--no-verify")
    assert "3 was under a at HEAD^" in call(sys.executable, *replay)[1]


@pytest.mark.parametrize(
    ("path", "is_given"),
    [
        *((path, True) for path in ("a.TXT", "data/stock.in", "STOCK", ".github/a.dat", "run.1")),
        *((path, False) for path in ("Makefile", "a/b.PY", "README.md", "a/.gitignore", "a.txt~")),
    ],
)
def test_a_file_of_any_name_may_be_data(path, is_given):
    hooks = (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8")
    assert bool(re.search(re.search(r"&files (.*)", hooks)[1], path)) == is_given
