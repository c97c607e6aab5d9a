"""CPU time and peak memory of whole processes (Linux and macOS)."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

COMMAND = str(Path(sys.executable).with_name("aimms-lsp"))

# The peak memory of a child starts at its parent's, so a small process stands between us and it.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
assert os.waitstatus_to_exitcode(status) in (0, 1), sys.argv
print(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss)
"""


class Usage(NamedTuple):
    cpu: float
    wall: float
    memory: float


def measure(*command: str | os.PathLike[str], repeat: int = 5) -> Usage:
    """The least of several runs, which is the one least disturbed."""
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    runs = [map(float, subprocess.check_output(launch).split()) for _ in range(repeat)]
    cpu, wall, memory = map(min, zip(*runs, strict=True))
    return Usage(cpu, wall, memory * (1 if sys.platform == "darwin" else 1024))
