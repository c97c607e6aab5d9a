"""This times `check_text` on real files and on each shape of table, beside the floor.

python benchmarks/speed.py --corpus DIR [--against REV]

With `--against`, a last column says how many times as fast it is as at that revision.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import shapes
from tables import heading, row

ROOT = Path(__file__).resolve().parents[1]
SIZE = 1_000_000
ROUNDS = 5

# Each revision runs in a process of its own, and is asked in turns, since a machine's speed drifts.
_WORKER = """
import json, sys, time, aimms_lsp
for line in sys.stdin:
    texts = json.loads(line)
    start = time.process_time()
    for text in texts:
        aimms_lsp.check_text(text)
    print(time.process_time() - start, flush=True)
"""


def worker(folder: Path) -> Callable[[list[str]], float]:
    process = subprocess.Popen(
        [sys.executable, "-c", _WORKER],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )

    def seconds(texts: list[str]) -> float:
        assert process.stdin and process.stdout
        print(json.dumps(texts), file=process.stdin, flush=True)
        return float(process.stdout.readline())

    return seconds


def floor(texts: list[str]) -> float:
    start = time.process_time()
    for text in texts:
        for line in text.split("\n"):
            line.split()
    return time.process_time() - start


def least(*timers: Callable[[], float]) -> list[float]:
    return list(map(min, zip(*([timer() for timer in timers] for _ in range(ROUNDS)), strict=True)))


def real_files(corpus: Path) -> dict[str, list[str]]:
    from aimms_lsp.source.encoding import decode

    files = (path for path in corpus.glob("*/**/*") if path.is_file())
    texts = sorted((decode(path.read_bytes())[0] for path in files), key=len)
    small = [text for text in texts if len(text) < 50_000]
    return {
        f"all {len(texts)} files": texts,
        f"the {len(small)} under 50 KB": small,
        "the largest": texts[-1:],
    }


def main(corpus: Path, earlier: Path | None, chosen: list[str]) -> None:
    now, before = worker(ROOT), [worker(earlier)] if earlier else []
    comparison = ["times as fast"] * len(before)
    heading("real files", "size", "`check_text`", "÷ floor", *comparison)
    for name, texts in real_files(corpus).items() if not chosen or "real" in chosen else ():
        new, split, *old = least(*(partial(timer, texts) for timer in (now, floor, *before)))
        size = f"{sum(map(len, texts)) / 1e6:.1f} MB"
        row(name, size, f"{new:.2f} s", f"{new / split:.1f}", *(f"{x / new:.2f}" for x in old))
    plain = [shapes.SHAPES["plain"](SIZE)]
    heading("1 MB of", "÷ plain table", "÷ floor", *comparison)
    for name, make in shapes.SHAPES.items():
        if not chosen or any(word in name for word in chosen):
            texts = [make(SIZE)]
            timers = (partial(timer, texts) for timer in (now, floor, *before))
            base, new, split, *old = least(partial(now, plain), *timers)
            row(name, f"{new / base:.1f}", f"{new / split:.0f}", *(f"{x / new:.2f}" for x in old))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="`real`, or a word from the name of a shape")
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--against", metavar="REV")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.against:
            command = ["git", "archive", options.against, "aimms_lsp"]
            with tarfile.open(
                fileobj=io.BytesIO(subprocess.check_output(command, cwd=ROOT))
            ) as tar:
                tar.extractall(scratch, filter="data")
        main(options.corpus, options.against and Path(scratch), options.only)
