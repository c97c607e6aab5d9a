"""This measures the CPU time and peak memory of whole processes, and of statements within one."""

import json
import os
import subprocess
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

COMMAND = str(Path(sys.executable).with_name("aimms-lsp"))

# The peak memory of a child starts at its parent's, so a small process stands between us and it.
_LAUNCHER = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
assert os.waitstatus_to_exitcode(status) in (0, 1), sys.argv
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)
"""


class Usage(NamedTuple):
    """This is the CPU time in seconds, and the most bytes that the process has held so far."""

    cpu: float
    memory: float


def pythons(options: Namespace) -> list[Path]:
    """Ours, and that of any other version."""
    return [Path(sys.executable), *filter(None, [options.against])]


def measure(*command: str | os.PathLike[str], repeat: int = 1) -> Usage:
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    runs = [map(float, subprocess.check_output(launch).split()) for _ in range(repeat)]
    return Usage(*map(min, zip(*runs, strict=True)))


def least(rounds: int, *works: Callable[[], Usage]) -> list[float]:
    """The CPU time of each when least disturbed. They take turns, as a machine's speed drifts."""
    times = ([work().cpu for work in works] for _ in range(rounds))
    return list(map(min, zip(*times, strict=True)))


class Timer(subprocess.Popen):
    """This is a process of `timer.py`, which has run the statement `setup`."""

    def __init__(self, setup: str = "", python: str | Path = sys.executable) -> None:
        command = [python, "-P", Path(__file__).with_name("timer.py")]
        super().__init__(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.run(setup)

    def run(self, statement: str) -> Usage:
        print(json.dumps(statement), file=self.stdin, flush=True)
        return Usage(*json.loads(self.stdout.readline() or sys.exit(2)))

    def work(self, statement: str) -> Callable[[], Usage]:
        return lambda: self.run(statement)
