"""Files as people save them, and writing them back."""

import codecs
import errno
import json
import os
import subprocess

import pytest

from aimms_lsp.cli.main import main
from aimms_lsp.source import files
from support import run, write

SLOPPY = "Coût := data TABLE\n      été\nÆrø    1\nÆRØ   2\n;\n"
NEAT = "Coût := data TABLE\n       été\n  Ærø    1\n  ÆRØ    2\n;\n"
FORMS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be with a mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252") + b"! \x81",
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed ends": lambda text: text.replace("\n", "\r", 1).replace("\n", "\r\n", 1).encode(),
    "no final end": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: (text + "\x1a").encode(),
    "form feed": lambda text: (text + "\f\n").encode(),
}


@pytest.mark.parametrize("save", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_same_findings_and_is_written_back_as_it_came(tmp_path, capsys, save):
    path = write(tmp_path, {"my data/a b.TXT": save(SLOPPY)}) / "my data/a b.TXT"
    assert main(["check", str(tmp_path), "--output-format", "json"]) == 1
    (finding,) = json.loads(capsys.readouterr().out)
    assert (finding["rule"], finding["end"]) == ("duplicate-row", {"line": 4, "column": 4})
    assert main(["format", str(tmp_path)]) == 0
    assert path.read_bytes() == save(NEAT)


def test_a_named_encoding():
    text = "T := DATA TABLE\n     東京\n大阪   1\n;\n"
    done = run("format", "-", "--encoding", "shift_jis", stdin=text.encode("shift_jis"))
    assert done.stdout.decode("shift_jis") == "T := DATA TABLE\n      東京\n  大阪   1\n;\n"


def test_check_and_diff_write_nothing(tmp_path):
    path = write(tmp_path, {"a.txt": SLOPPY}) / "a.txt"
    assert run("format", "--check", path).returncode == 1
    assert "-Ærø    1\n" in run("format", "--diff", path).out
    assert path.read_text(encoding="utf-8") == SLOPPY
    assert run("format", "-", stdin="A := 1,5 ;").returncode == 1


@pytest.fixture
def sloppy(tmp_path):
    return write(tmp_path, {"a.txt": SLOPPY}) / "a.txt"


@pytest.mark.posix
def test_links_and_permissions_stay_and_an_unchanged_file_is_untouched(sloppy):
    sloppy.chmod(0o640)
    link = sloppy.with_name("link.txt")
    link.symlink_to(sloppy)
    assert main(["format", str(link)]) == 0
    written = sloppy.stat()
    assert (link.is_symlink(), written.st_mode & 0o777, sloppy.read_text("utf-8")) == (
        True,
        0o640,
        NEAT,
    )
    assert main(["format", str(link)]) == 0
    assert (sloppy.stat().st_ino, sloppy.stat().st_mtime_ns) == (
        written.st_ino,
        written.st_mtime_ns,
    )


def _raise(error):
    raise error


@pytest.mark.parametrize(
    ("mishap", "status", "said", "content"),
    [
        (lambda path: _raise(OSError(errno.ENOSPC, "No space left")), 2, "No space left", SLOPPY),
        (lambda path: _raise(KeyboardInterrupt()), 130, "interrupted", SLOPPY),
        (lambda path: path.write_text("B := 2 ;"), 2, "changed since it was read", "B := 2 ;"),
    ],
)
def test_a_mishap_while_writing_loses_nothing(
    sloppy, monkeypatch, capsys, mishap, status, said, content
):
    monkeypatch.setattr(files.os, "fsync", lambda _: mishap(sloppy))
    assert main(["format", str(sloppy)]) == status
    assert said in capsys.readouterr().err
    assert (os.listdir(sloppy.parent), sloppy.read_text("utf-8")) == (["a.txt"], content)


def test_a_read_only_file(sloppy, capsys):
    sloppy.chmod(0o444)
    assert main(["format", str(sloppy)]) == 2
    assert "read-only" in capsys.readouterr().err
    assert sloppy.read_text("utf-8") == SLOPPY


def test_a_failed_proof_writes_nothing(sloppy, monkeypatch, capsys):
    monkeypatch.setattr("aimms_lsp.editing.formatter.render", lambda *_: {2: "Ærø    9"})
    assert main(["format", str(sloppy)]) == 2
    assert "This is a bug in aimms-lsp" in capsys.readouterr().err
    assert sloppy.read_text("utf-8") == SLOPPY


def test_a_zero_byte_does_not_hide_a_file(tmp_path):
    files = {"a.txt": SLOPPY + "A := 1 ;\0", "aimms-lsp.toml": b'ignore = [\r"duplicate-row"]\r'}
    assert "U+0000" in run("check", cwd=write(tmp_path, files)).out


NAMES = ["my data/a b.txt", " a.txt", "a\\b.txt", 'a"b.txt', "Łódź.txt", "a\tb.txt", "##[a].txt"]


@pytest.mark.posix
@pytest.mark.parametrize("tool", [["patch", "-p0"], ["git", "apply", "-p0"]], ids=["patch", "git"])
def test_a_diff_applies_whatever_the_name_and_the_form(tmp_path, tool):
    forms = {f"{name}.txt": save for name, save in FORMS.items()} | dict.fromkeys(NAMES, str.encode)
    if tool[0] == "git":  # to git these are not text
        forms = {name: save for name, save in forms.items() if b"\0" not in save("a")}
    write(tmp_path, {name: save(SLOPPY) for name, save in forms.items()})
    diff = run("format", "--diff", tmp_path, cwd=tmp_path).stdout
    subprocess.run(tool, input=diff, cwd=tmp_path, check=True)
    patched = {name: (tmp_path / name).read_bytes() for name in forms}
    assert patched == {name: save(NEAT) for name, save in forms.items()}


def test_a_diff_has_forward_slashes(tmp_path):
    diff = run("format", "--diff", cwd=write(tmp_path, {"my data/a.txt": SLOPPY})).out
    assert diff.startswith("--- my data/a.txt\t\n+++ my data/a.txt\t\n")


@pytest.mark.posix
def test_extended_attributes_stay(sloppy):
    os.setxattr(sloppy, "user.origin", b"planning")
    assert main(["format", str(sloppy)]) == 0
    assert (os.getxattr(sloppy, "user.origin"), sloppy.read_text("utf-8")) == (b"planning", NEAT)


def test_a_file_whose_name_starts_with_a_dash_is_no_option(tmp_path):
    names = ["-old.txt", "--config=a.txt", "-h"]
    write(tmp_path, dict.fromkeys([*names, "--check"], SLOPPY))
    assert "3 files would be reformatted" in run("format", "--check", *names, cwd=tmp_path).out
