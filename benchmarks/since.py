"""How well `check --since` tells slips from other changes: on seeded edits, and in real history.

python benchmarks/since.py --corpus DIR [--seed N] [--rounds N] [--history REPOSITORY ...]
"""

import argparse
import os
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from aimms_lsp.source.encoding import SourceError, decode
from aimms_lsp.workspace.analysis import embed
from aimms_lsp.workspace.discovery import may_be_ours
from aimms_lsp.workspace.git import GitError, run_git
from aimms_lsp.workspace.recognition import is_data
from aimms_lsp.workspace.settings import is_model_file
from tables import heading, row

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from slip_trials import CHANGES, SLIPS, moved, since, trials


def seeded(corpus: Path, seed: int, rounds: int) -> None:
    files = sorted(path for path in corpus.glob("*/**/*") if path.is_file())
    results = trials((decode(path.read_bytes())[0] for path in files), seed, rounds)
    results["all slips"] = sum((results[kind] for kind in SLIPS), Counter())
    results["all changes"] = sum((results[kind] for kind in CHANGES), Counter())
    heading("edit", "slips", "with no error", "found", "put back")
    for kind in (*SLIPS, "all slips"):
        row(kind, *(str(results[kind][n]) for n in ("slips", "silent", "found", "put_back")))
    heading("change", "trials", "false findings")
    for kind in (*CHANGES, "all changes"):
        row(kind, str(results[kind]["changes"]), str(results[kind]["alarms"]))


def _edits(repository: str) -> Iterator[tuple[str, str, str]]:
    """The path and both blobs of each changed file. One that changes folder counts too."""
    log = run_git(repository, "log", "--raw", "-z", "--no-abbrev", "--format=", "--no-renames")
    fields = os.fsdecode(log).split("\0")
    changes = [
        (about.split()[2:], path) for about, path in zip(fields[::2], fields[1::2], strict=False)
    ]
    deleted = {os.path.basename(path): old for (old, _, status), path in changes if status == "D"}
    for (old, new, status), path in changes:
        was = {"M": old, "A": deleted.get(os.path.basename(path))}.get(status)
        if was and was != new and may_be_ours(path):
            yield path, was, new


def history(repository: str) -> None:
    counts: Counter[str] = Counter()
    for path, *blobs in _edits(repository):
        try:
            old, new = (decode(run_git(repository, "cat-file", "blob", each))[0] for each in blobs)
        except (GitError, SourceError):
            counts["unreadable"] += 1
            continue
        is_model = is_model_file(path)
        if embed(new, True).text if is_model else is_data(new):
            findings = moved(since(old, new, is_model=is_model))
            counts.update({"models" if is_model else "data files": 1, "findings": len(findings)})
            for each in findings:
                print(f"{blobs[0][:8]}..{blobs[1][:8]} {path}:{each.start.line + 1}", each.message)
    print(repository, dict(counts))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--history", nargs="*", default=[])
    options = parser.parse_args()
    if options.corpus:
        seeded(options.corpus, options.seed, options.rounds)
    for each in options.history:
        history(each)
