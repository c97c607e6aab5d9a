import json
import os
import subprocess
import sys

import pytest

from support import ROOT, run, write

FAULTY = "Cost(i,j) := DATA TABLE\n        Lyon  Gent\n  Ærø      1234\n;\n"


def test_exit_statuses(tmp_path):
    write(tmp_path, {"ok.txt": "A := 1 ;", "warn.txt": "A := 1", "bad.txt": FAULTY})
    calls = {
        "ok.txt": 0,
        "warn.txt": 0,
        "--strict warn.txt": 1,
        "bad.txt --no-model ok.txt": 1,
        "": 1,
    }
    calls |= {"gone.txt": 2, "--select nope": 2, "--nope": 2, "--encoding nope": 2}
    assert {call: run("check", *call.split(), cwd=tmp_path).returncode for call in calls} == calls


def test_full_output_shows_the_header_and_marks_the_culprit():
    assert run("check", "-", stdin=FAULTY).out.splitlines()[:5] == [
        "<stdin>:3:12: error[entry-straddles-columns] 1234 lies under both Lyon and Gent",
        " 2 |         Lyon  Gent",
        "   |         ----  ----",
        " 3 |   Ærø      1234",
        "   |            ^^^^",
    ]


def test_long_lines_are_windowed():
    header = "     " + "".join(f"c{n:<9}" for n in range(500))
    lines = run(
        "check", "-", stdin=f"T := DATA TABLE\n{header}\nrow{'7':>3009}\n;"
    ).out.splitlines()
    assert max(map(len, lines)) < 120
    assert lines[3].startswith(" 3 | row")
    assert lines[3].index("7") == lines[4].index("^") == lines[1].index("c300") + 6


def test_json_output():
    done = run(
        "check",
        "-",
        "--stdin-filename",
        "a b.txt",
        "--output-format",
        "json",
        "--statistics",
        stdin=FAULTY,
    )
    (finding,) = json.loads(done.out)
    assert finding | {"related": len(finding["related"])} == {
        "path": "a b.txt",
        "rule": "entry-straddles-columns",
        "severity": "error",
        "message": "1234 lies under both Lyon and Gent",
        "start": {"line": 3, "column": 12},
        "end": {"line": 3, "column": 16},
        "related": 2,
        "fix": {"message": "Move 1234 under Lyon", "applicability": "unsafe"},
    }
    assert "1  error    entry-straddles-columns" in done.err


def test_github_and_sarif_output():
    call = ["check", "-", "--stdin-filename", "a,b c.txt", "--output-format"]
    assert run(*call, "github", stdin=FAULTY).out.strip() == (
        "::error file=a%2Cb c.txt,line=3,endLine=3,col=12,endColumn=16,"
        "title=entry-straddles-columns::1234 lies under both Lyon and Gent"
    )
    (result,) = json.loads(run(*call, "sarif", stdin=FAULTY).out)["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "a%2Cb%20c.txt"},
        "region": {"startLine": 3, "startColumn": 12, "endLine": 3, "endColumn": 16},
    }


@pytest.mark.parametrize("style", ["full", "concise", "json", "github", "sarif"])
def test_text_from_the_file_stays_text(style):
    text = "::error::x ##[error]y \x1b[31m\x9b1m\u202e\nA := { '\x1b]0;t\x07', '##[a]', '##[a]' } ;"
    done = run(
        "check", "-", "--stdin-filename", "::x\x1b.txt", "--output-format", style, stdin=text
    )
    assert not {"\x1b", "\x9b", "\x07", "\u202e"} & set(done.out)
    assert "##[" not in done.out
    commands = [line for line in done.out.splitlines() if line.lstrip().startswith("::")]
    assert len(commands) == (3 if style == "github" else 0)


@pytest.mark.posix
@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_and_progress_on_a_terminal(no_color, coloured):
    import pty

    reader, writer = pty.openpty()
    code = "from aimms_lsp.cli import main, progress; progress._DELAY = -1; main.run()"
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm", "TQDM_NCOLS": "60"}
    command = [sys.executable, "-c", code, "check", "--statistics", ROOT / "examples/faulty.txt"]
    subprocess.run(command, stdout=writer, stderr=writer, env=environment | {"TQDM_NROWS": "9"})
    shown = os.read(reader, 65536)
    os.close(reader), os.close(writer)
    assert (b"\x1b[1;31merror" in shown, b"%|" in shown) == (coloured, True)


def test_a_console_that_cannot_show_a_character():
    assert "\\xc6r\\xf8" in run("check", "-", stdin=FAULTY, PYTHONIOENCODING="ascii").out


def test_output_is_capped_and_a_closed_pipe_is_quiet(tmp_path):
    path = write(tmp_path, {"a.txt": "A := { " + "a, " * 5000 + "1.5 } ;"}) / "a.txt"
    lines = run("check", path, "--output-format", "concise").out.splitlines()
    assert "needs-quotes" in lines[999]
    assert "4,000 more findings are not shown" in lines[1000]
    command = [sys.executable, "-m", "aimms_lsp", "check", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_one_unreadable_file_does_not_stop_the_others(tmp_path):
    write(tmp_path, {"a.txt": b"\xff\xfe\x00\xd8a", "b.txt": FAULTY, "c.txt": bytes(999)})
    with open(tmp_path / "huge.txt", "wb") as huge:
        huge.truncate(513 * 2**20)
    done = run("check", "a.txt", "huge.txt", "c.txt", "b.txt", cwd=tmp_path)
    assert (done.returncode, done.err.count("error:")) == (2, 3)
    assert "limit of 512 MB" in done.err
    assert "1234 lies under" in done.out


@pytest.mark.parametrize("start_method", ["fork", "spawn"][sys.platform == "win32" :])
def test_workers_give_the_same_output_in_the_same_order(start_method):
    code = (
        f"import multiprocessing; multiprocessing.set_start_method('{start_method}');"
        "from aimms_lsp.cli import main, runner; runner._POOL_COST = 0; runner._cores = lambda: 2;"
        "main.run()"
    )
    call = ["check", "examples", "--output-format", "json"]
    pooled = subprocess.run([sys.executable, "-c", code, *call], capture_output=True, cwd=ROOT)
    assert json.loads(pooled.stdout) == json.loads(run(*call, cwd=ROOT).out) != []


def test_fix_and_diff(tmp_path):
    path = write(tmp_path, {"a.txt": b"A := 1,5 ;\r\nB := 2"}) / "a.txt"
    shown = run("check", "--diff", "a.txt", cwd=tmp_path)
    assert (shown.returncode, path.read_bytes()) == (1, b"A := 1,5 ;\r\nB := 2")
    assert "-B := 2\n\\ No newline at end of file\n+B := 2 ;\n" in shown.out
    assert (run("check", "--fix", path).returncode, path.read_bytes()) == (
        1,
        b"A := 1,5 ;\r\nB := 2 ;",
    )
    piped = run("check", "--fix", "--unsafe-fixes", "-", stdin=path.read_bytes())
    assert (piped.returncode, piped.stdout) == (0, b"A := 1.5 ;\r\nB := 2 ;")


def test_rule_and_version():
    assert "Faulty:" in run("rule", "duplicate-row").out
    assert "blank-index-cell" in run("rule").out
    assert "did you mean duplicate-row?" in run("rule", "duplicate-rows").err
    assert run("--version").out.startswith("aimms-lsp 0.")


def test_the_command_line_imports_nothing_slow():
    imported = run("check", "-", stdin=FAULTY, PYTHONPROFILEIMPORTTIME="1").err
    assert "aimms_lsp.rules" in imported
    # From Python 3.14 on, argparse itself needs dataclasses, for its colours.
    bare = [sys.executable, "-Ximporttime", "-c", "import argparse; argparse.ArgumentParser()"]
    unavoidable = subprocess.run(bare, capture_output=True, text=True, check=True).stderr
    slow = {"pygls", "lsprotocol", "tqdm", "dataclasses"}
    assert not [name for name in slow if name in imported and name not in unavoidable]


@pytest.mark.parametrize(
    ("text", "status", "summary"),
    [
        (
            "T := DATA TABLE\n        a   b\n" + "".join(f"r{n:<9}7\n" for n in range(40_000)),
            1,
            "about 40,000 errors",
        ),
        ("S := { " + "a, " * 90_000 + "a } ;", 0, "about 90,000 warnings"),
        ("L := { " + "a:1, " * 30_000 + "a:2 } ;", 1, ": 1 error, 29,999 warnings"),
        ("T := DATA TABLE\n   a\nr  " + "1 " * 60_000 + "\n;", 1, "limit of 50,000"),
    ],
    ids=["entries", "members", "a late conflict", "cells"],
)
def test_floods_are_estimated_but_hide_no_error(text, status, summary):
    done = run("check", "-", "--output-format", "concise", stdin=text)
    assert (done.returncode, summary in done.out) == (status, True)
