"""These parts time the commands on real files, beside the floor and any other version."""

import json
import shutil
import subprocess
import sys
from argparse import Namespace
from contextlib import ExitStack, chdir
from functools import partial
from operator import itemgetter
from pathlib import Path

from aimms_lsp.source.encoding import decode
from inputs import revalued
from processes import Timer, least, measure, pythons
from tables import heading, row

_HOOK = ("check", "--force-exclude", "--only-data", "--since", "HEAD", "--quiet")
_FLOOR = "for text in texts:\n for line in text.split('\\n'): line.split()"


def _corpus(options: Namespace) -> list[Path]:
    """The largest file comes first."""
    files = sorted(filter(Path.is_file, options.corpus.glob("*/**/*")))
    if not files:
        sys.exit(f"no corpus in {options.corpus}: give --corpus, or name other parts")
    return sorted(files, key=lambda path: -path.stat().st_size)


def _size(*paths: Path) -> str:
    return f"{sum(path.stat().st_size for path in paths) / 1e6:.1f} MB"


def _heading(options: Namespace, *cells: str) -> None:
    heading(*cells, *["times as fast"] * bool(options.against))


def _timed(options: Namespace, rounds: int, *arguments: str | Path) -> tuple[float, list[str]]:
    """The time of a whole command, and how many times as fast it is as the other version."""
    runs = (partial(measure, each, "-m", "aimms_lsp", *arguments) for each in pythons(options))
    ours, *others = least(rounds, *runs)
    return ours, [f"{other / ours:.2f}" for other in others]


def check(options: Namespace) -> None:
    files = _corpus(options)
    small = [path for path in files if path.stat().st_size < 50_000]
    groups = {
        f"all {len(files)} files": files,
        f"the {len(small)} under 50 KB": small,
        "the largest": files[:1],
    }
    _heading(options, "`check_text` of", "size", "CPU", "÷ floor")
    for name, paths in groups.items():
        texts = [decode(path.read_bytes())[0] for path in paths]
        Path("texts.json").write_text(json.dumps(texts))
        setup = "import aimms_lsp, json; texts = json.load(open('texts.json'))"
        with ExitStack() as stack:
            timers = [stack.enter_context(Timer(setup, each)) for each in pythons(options)]
            works = (each.work("for text in texts: aimms_lsp.check_text(text)") for each in timers)
            floor, ours, *others = least(4, timers[0].work(_FLOOR), *works)
        speeds = (f"{other / ours:.2f}" for other in others)
        row(name, _size(*paths), f"{ours:.2f} s", f"{ours / floor:.0f}", *speeds)
    _hook(options, small[len(small) // 2])


def _hook(options: Namespace, original: Path) -> None:
    """One value of a committed file has changed."""
    path, git = Path(original.name), ["git", "-c", "user.name=x", "-c", "user.email=x"]
    path.write_bytes(data := original.read_bytes())
    for arguments in (["init", "-q"], ["add", path], ["commit", "-qm", "Add data"]):
        subprocess.run([*git, *arguments], check=True)
    path.write_bytes(data.replace(b"1", b"2", 1))
    (bare,) = least(10, partial(measure, sys.executable, "-c", "pass"))
    _heading(options, "one small file", "CPU", "÷ `python -c pass`")
    for name, arguments in (("`check`", ["check"]), ("changed, as the hook checks it", _HOOK)):
        ours, speeds = _timed(options, 10, *arguments, path)
        row(name, f"{ours:.2f} s", f"{ours / bare:.0f}", *speeds)


def export(options: Namespace) -> None:
    _heading(options, "whole command", "size", "CPU", "÷ `check`")
    for path in itemgetter(0, 1, 3)(_corpus(options)):
        text = path.read_bytes().decode("latin-1")
        for name, step in (("one.txt", len(text)), ("many.txt", 1000)):
            Path(name).write_bytes(revalued(text, 7, step).encode("latin-1"))
        old = shutil.copyfile(path, "old.txt")
        (checking,) = least(2, partial(measure, sys.executable, "-m", "aimms_lsp", "check", old))
        commands = {
            f"`export` of `{path.name}`": ("export", old),
            "`diff`, one value changed": ("diff", old, "one.txt"),
            "`diff`, one in a thousand": ("diff", old, "many.txt"),
        }
        for name, arguments in commands.items():
            ours, speeds = _timed(options, 2, *arguments)
            row(name, _size(path), f"{ours:.2f} s", f"{ours / checking:.1f}", *speeds)


def repositories(options: Namespace) -> None:
    _heading(options, "`check` of", "CPU")
    for folder in (options.corpus, *options.checkouts):
        with chdir(folder):
            ours, speeds = _timed(options, 2, "check")
        name = "the corpus" if folder == options.corpus else f"`{folder.name}`, with its models"
        row(name, f"{ours:.1f} s", *speeds)
