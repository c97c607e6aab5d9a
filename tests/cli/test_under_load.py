"""Full disks, signals, too little memory, and data that a log would obey."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from support import run, write

TABLE = "T := DATA TABLE\n       a\n" + "".join(f"r{n:<6}1\n" for n in range(999)) + ";\n"
SHEET = "d,Stock\n" + "".join(f"r{n},1\n" for n in range(999))


def command(prelude, *arguments):
    code = f"from aimms_lsp.cli import main, runner\n{prelude}\nmain.run()"
    return [sys.executable, "-B", "-c", code, *arguments]


def on_a_small_disk(*arguments, **settings):
    prelude = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))"
    return subprocess.run(command(prelude, *arguments), **{"stderr": subprocess.PIPE} | settings)


@pytest.mark.posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("call", ["format -", "check --fix -", "import - --as=S(d)", "rule --all"])
def test_output_that_is_cut_short_is_a_failure(tmp_path, call, unbuffered):
    text = SHEET if "import" in call else TABLE
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    with open(tmp_path / "out", "wb") as out:
        done = on_a_small_disk(*call.split(), input=text.encode(), stdout=out, env=environment)
    assert (done.returncode, done.stderr) == (2, b"error: File too large\n")


@pytest.mark.posix
def test_it_is_a_failure_though_that_cannot_be_said(tmp_path):
    with open(tmp_path / "out", "wb") as out:
        assert on_a_small_disk("rule", "--all", stdout=out, stderr=out).returncode == 2


@pytest.mark.posix
def test_a_new_file_is_whole_or_absent(tmp_path):
    call = ["import", "-", "--as=S(d)", "--output=new.txt"]
    done = on_a_small_disk(*call, input=SHEET.encode(), cwd=tmp_path)
    assert (done.returncode, os.listdir(tmp_path)) == (2, [])
    assert run(*call, stdin=SHEET, cwd=tmp_path).returncode == 0
    (tmp_path / "plain").touch()
    assert (tmp_path / "new.txt").stat().st_mode == (tmp_path / "plain").stat().st_mode


WORKERS = """
import multiprocessing, os, time
from aimms_lsp.cli.commands import format
multiprocessing.set_start_method("fork")
runner._POOL_COST, runner._cores, formatting = 0, lambda: 2, format._formatting
def slowly(source):
    os.write(1, b"busy\\n")
    time.sleep({seconds})
    return formatting(source)
format._formatting = slowly
"""


@pytest.mark.posix
@pytest.mark.parametrize(
    ("names", "status", "seconds"),
    [("SIGINT SIGINT", 130, 999), ("SIGTERM", 143, 999), ("SIGKILL", -9, 1)],
)
def test_a_signal_ends_the_workers_too(tmp_path, names, status, seconds):
    files = dict.fromkeys(["a.txt", "b.txt", "c.txt"], TABLE)
    with subprocess.Popen(
        command(WORKERS.format(seconds=seconds), "format"),
        cwd=write(tmp_path, files),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell has its background jobs ignore Ctrl-C, and these tests may be one.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.read(10) == b"busy\nbusy\n"
            for name in names.split():
                (os.killpg if name == "SIGINT" else os.kill)(process.pid, getattr(signal, name))
            # The pipes close when the last process that has them has ended.
            said = process.communicate(timeout=60)[1]
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert (process.returncode, said) == (status, b"interrupted\n" * (status > 0))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


@pytest.mark.posix
def test_the_files_of_a_worker_that_dies_are_still_done(tmp_path):
    prelude = WORKERS.format(seconds="os._exit(1) if multiprocessing.parent_process() else 0")
    write(tmp_path, dict.fromkeys(["a.txt", "b.txt"], TABLE))
    done = subprocess.run(command(prelude, "format"), cwd=tmp_path, capture_output=True)
    assert (done.returncode, b"2 files reformatted" in done.stdout) == (0, True)


@pytest.mark.posix
@pytest.mark.parametrize("call", ["check a.txt", "diff a.txt a.txt", "import a.txt --as=S(d)"])
def test_too_little_memory_gives_one_line(tmp_path, call):
    with open(tmp_path / "a.txt", "wb") as file:
        file.truncate(400 * 2**20)
    prelude = "import resource; resource.setrlimit(resource.RLIMIT_AS, (300 * 2**20,) * 2)"
    done = subprocess.run(command(prelude, *call.split()), cwd=tmp_path, capture_output=True)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, line.endswith(b"needs more memory than there is")) == (2, True)


@pytest.mark.posix
@pytest.mark.parametrize(
    "call",
    [
        "format a.txt",
        "export a.txt",
        "diff a.txt b.txt",
        "merge a.txt a.txt b.txt",
        "import s.csv --as=S(d)",
    ],
)
def test_long_work_shows_a_clock_on_a_terminal(tmp_path, call):
    import pty

    write(tmp_path, {"a.txt": TABLE, "b.txt": TABLE.replace("r7 ", "q7 "), "s.csv": SHEET})
    reader, writer = pty.openpty()
    prelude = "from aimms_lsp.cli import progress; progress._DELAY = -1"
    environment = os.environ | {"TQDM_NCOLS": "60", "TQDM_NROWS": "9"}
    streams = {"stdout": subprocess.PIPE, "stderr": writer}
    done = subprocess.run(command(prelude, *call.split()), cwd=tmp_path, env=environment, **streams)
    os.close(writer)
    shown = os.read(reader, 65536)
    os.close(reader)
    assert (done.returncode < 2, b"working: " in shown, b"working" in done.stdout) == (1, 1, 0)


@pytest.mark.posix
def test_a_merge_without_memory_lets_go_of_it_and_keeps_both_sides(tmp_path):
    prelude = """
import sys
from aimms_lsp.cli.commands import merge
def by_entry(*_):
    raise MemoryError
def by_lines(*arguments, merge_lines=merge.merge_lines):
    assert not sys.exception()
    return merge_lines(*arguments)
merge.merge_versions, merge.merge_lines = by_entry, by_lines
"""
    sides = {"a.txt": TABLE.replace("r7 ", "q7 "), "b.txt": TABLE.replace("r70 ", "q70 ")}
    write(tmp_path, sides | {"o.txt": TABLE})
    call = command(prelude, "merge", "--git-driver", "o.txt", *sides)
    done = subprocess.run(call, cwd=tmp_path, capture_output=True)
    assert (done.returncode, b"needs more memory than there is" in done.stderr) == (10, True)
    assert (tmp_path / "a.txt").read_text() == sides["a.txt"].replace("r70 ", "q70 ")


@pytest.mark.parametrize("element", ["##vso[x]", "##[error]"])
@pytest.mark.parametrize(
    "call",
    ["check -", "check - --output-format=sarif", "export -", "export - --to=csv", "format -"],
)
def test_no_element_is_a_command_to_a_log(call, element):
    text = f"S := {{ '{element}', '{element}' }} ;"
    done = run(*call.split(), stdin=text, GITHUB_ACTIONS="true")
    assert (element in done.out + done.err, element[2:] in done.out) == (False, True)
    assert ("to have it exact" in done.err) == (call in ("export - --to=csv", "format -"))


def test_data_is_exact_in_a_file_in_json_and_outside_ci(tmp_path):
    text = "S := { '##[a]' } ;"
    assert "##[a]" in run("export", "-", "--to=csv", stdin=text).out
    assert json.loads(run("export", "-", stdin=text, TF_BUILD="True").out)["index"] == ["##[a]"]
    with open(tmp_path / "out", "wb") as out:
        environment = os.environ | {"GITHUB_ACTIONS": "true"}
        subprocess.run(command("", "format", "-"), input=text.encode(), stdout=out, env=environment)
    assert "##[a]" in (tmp_path / "out").read_text()


def test_a_backslash_makes_no_link_in_sarif():
    done = run("check", "-", "--output-format=sarif", stdin=r"S := { '[a\](b)', '[a\](b)' } ;")
    (result,) = json.loads(done.out)["runs"][0]["results"]
    assert r"[a\\\](b)" in result["message"]["text"]


@pytest.mark.posix
@pytest.mark.parametrize("call", ["export -", "--help"])
def test_a_closed_output_is_a_failure(call):
    done = subprocess.run(
        command("", *call.split()),
        input=TABLE.encode(),
        stderr=subprocess.PIPE,
        preexec_fn=lambda: os.close(1),
    )
    assert (done.returncode, done.stderr) == (2, b"error: Bad file descriptor\n")
