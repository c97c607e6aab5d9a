"""This runs Python statements from standard input, and prints what each has cost, as JSON.

It runs under any version that is compared, and so uses little but the public API.
"""

import contextlib
import gc
import io
import json
import os
import sys
import time
from pathlib import Path

from aimms_lsp.cli.main import main


def command(*arguments: str) -> None:
    """Runs a command as the command line does, less the start of its process."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, 20, 100)
    with (
        open(os.devnull, "w", encoding="utf-8") as nowhere,
        contextlib.redirect_stdout(nowhere),
        contextlib.redirect_stderr(io.StringIO()) as complaints,
    ):
        status = main(arguments)
    gc.set_threshold(*usual)
    # It is right that `diff` refuses a faulty file.
    if status > 1 and "not compared by meaning" not in complaints.getvalue():
        sys.exit(f"{' '.join(arguments)} has failed: {complaints.getvalue()}")


def peak_memory() -> int:
    return int(Path("/proc/self/status").read_text("ascii").split("VmHWM:")[1].split()[0]) * 1024


names = {"command": command}
for line in sys.stdin:
    gc.collect()
    start = time.process_time()
    exec(json.loads(line), names)
    print(json.dumps([time.process_time() - start, peak_memory()]), flush=True)
