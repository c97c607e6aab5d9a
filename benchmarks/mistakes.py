"""This plants mistakes and honest edits in real tables, and counts what `check --since` finds.

    python benchmarks/mistakes.py CORPUS [--tables N] [--seed N] [--show KIND]

A mistake that has no finding is counted apart if no text could tell it from an honest edit.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

from aimms_lsp.data.reader import shape_of
from aimms_lsp.editing.grid import read_grid
from aimms_lsp.rules.base import Finding
from aimms_lsp.source.encoding import decode
from aimms_lsp.workspace.analysis import Analysis, Setup
from aimms_lsp.workspace.history import Earlier
from planted_edits import HONEST_EDITS, MISTAKES, Editing, Excerpt
from tables import heading, row

MAX_BYTES, ROWS, VALUE_COLUMNS, OF_ONE_FILE = 300_000, 12, 8, 2


def excerpts(corpus: Path, random: Random) -> Iterator[Excerpt]:
    """Gives pieces of tables that have three rows or more, and no finding."""
    paths = sorted(p for p in corpus.glob("*/**/*") if p.is_file() and p.stat().st_size < MAX_BYTES)
    for path in random.sample(paths, len(paths)):
        linter = Analysis(decode(path.read_bytes())[0], Setup()).linter
        blocks = [(n, s, b) for n, s in linter.document.placed_sections() for b in s.blocks]
        for first, section, block in random.sample(blocks, min(len(blocks), OF_ONE_FILE)):
            grid = read_grid(section, block, first, linter.document.lines())
            if block.header.broken or grid.doubtful or grid.has_caption:
                continue
            shape = shape_of(section, block, linter.context().knowledge)
            keys = shape.indices.likely if shape and shape.indices else 1
            header, *rows = map(list, zip(*grid.columns[: keys + VALUE_COLUMNS], strict=True))
            start = random.randrange(max(len(rows) - ROWS, 0) + 1)
            excerpt = Excerpt([header, *rows[start : start + ROWS]], keys, grid.composite)
            is_sound = not Analysis(excerpt.text(), Setup()).findings()
            if is_sound and len(rows) > 2 and len(header) > keys:
                yield excerpt


def _entries(analysis: Analysis) -> dict[object, str]:
    found = (entry for batch in analysis.linter.batches() for entry in batch.entries())
    return {entry[:2]: entry.text for entry in found}


def _could_be_honest(old: Analysis, text: str) -> bool:
    """Says whether it changes one entry at most, only drops some, or only renames."""
    before, after = _entries(old), _entries(Analysis(text, Setup()))
    changed = {key for key, _ in before.items() ^ after.items()}
    is_renamed = list(before.values()) == list(after.values())
    is_renamed = is_renamed and changed.isdisjoint(before.keys() & after.keys())
    return len(changed) < 2 or changed.isdisjoint(after) or is_renamed


def _findings(old: Analysis, text: str) -> list[Finding]:
    return Analysis(text, Setup(), evidence=[Earlier([old])]).findings()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--tables", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--show", nargs="*", default=[], help="print the failures of these kinds")
    options = parser.parse_args()
    random = Random(options.seed)
    counts = {kind: Counter[int]() for kind in MISTAKES | HONEST_EDITS}
    like_honest = 0
    for _, excerpt in zip(range(options.tables), excerpts(options.corpus, random), strict=False):
        old = Analysis(excerpt.text(), Setup())
        for kind, edit in (MISTAKES | HONEST_EDITS).items():
            text = edit(Editing(excerpt, random))
            if not text or text == old.text:
                continue
            found = _findings(old, text)
            if kind in MISTAKES and not found and _could_be_honest(old, text):
                like_honest += 1
                continue
            counts[kind][min(len(found), 2)] += 1
            if kind in options.show and len(found) != (kind in MISTAKES):
                print(f"== {kind}", old.text, text, sep="\n")
                print(*(f"{f.start.line + 1}: {f.rule}: {f.message}" for f in found), sep="\n")
    for title, kinds in ("mistake", MISTAKES), ("honest edit", HONEST_EDITS):
        heading(title, "no finding", "one", "several")
        counts["all"] = sum(map(counts.__getitem__, kinds), Counter())
        for kind in (*kinds, "all"):
            row(kind, *(f"{counts[kind][found]:,}" for found in range(3)))
    print(f"\n{like_honest:,} more mistakes gave a text that an honest edit gives too.")


if __name__ == "__main__":
    main()
