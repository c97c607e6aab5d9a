"""Compare data files by what they assign."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from aimms_lsp.cli import diff_output, human
from aimms_lsp.cli.arguments import add_common
from aimms_lsp.cli.console import EXIT_FAILURE, EXIT_FINDINGS, NO_MEMORY
from aimms_lsp.cli.diff_driver import drive
from aimms_lsp.cli.pairs import Pair, Pairs
from aimms_lsp.cli.progress import Progress
from aimms_lsp.rules.base import plural
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.workspace.differences import Differences, differences

_MAX_OBSTACLES = 10


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] OLD NEW\n       %(prog)s [options] --since REV [PATH ...]"
    add = parser.add_argument
    add("paths", nargs="*", metavar="PATH", help="two files; with --since, files or folders")
    add("--output-format", choices=("full", "json"), default="full", help="default: full")
    add("--all", action="store_true", help="list each entry, however many there are")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--since", metavar="REV", help="compare with this git revision")
    add("--git-driver", action="store_true", help="take the arguments that git gives a driver")
    add_common(parser)


def _differences(pairs: Pairs, pair: Pair, is_brief: bool) -> Differences | None:
    try:
        with Progress():
            return differences(pair.old, pair.new, pair.settings.setup(), is_brief)
    except (SourceError, MemoryError) as error:
        pairs.fail(pair.path, str(error) or NO_MEMORY)
        return None


def _compared(pairs: Pairs, is_brief: bool = False) -> Iterator[tuple[Pair, Differences]]:
    for pair in pairs:
        found = _differences(pairs, pair, is_brief) or Differences([])
        for name, obstacles in zip((pair.old_name, pair.path), found.obstacles, strict=True):
            if obstacles:
                human.write_findings(sys.stderr, name, obstacles[:_MAX_OBSTACLES], [], 0)
                pairs.fail(
                    name, f"not compared by meaning, for {plural(len(obstacles), 'finding')}"
                )
        yield pair, found


def _write_json(compared: Iterable[tuple[Pair, Differences]]) -> bool:
    records = chain.from_iterable(diff_output.json_records(p.path, d.changes) for p, d in compared)
    first = next(records, None)
    sys.stdout.write(f"[\n{first}" if first else "[")
    sys.stdout.writelines(",\n" + record for record in records)
    sys.stdout.write("\n]\n" if first else "]\n")
    return bool(first)


def _write_full(pairs: Pairs, lists_all: bool) -> bool:
    counts: Counter[str] = Counter()
    files, has_model = 0, False
    for pair, found in _compared(pairs, not lists_all):
        has_model |= pair.settings.is_model and pair.old != pair.new
        if found.changes:
            sys.stdout.write("\n" * bool(files))
            diff_output.write_full(sys.stdout, pair.title, found.changes, lists_all)
            counts += diff_output.counted(found.changes)
            files += 1
    if files > 1:
        print(f"\n{files:,} files: {diff_output.tally(counts)}.")
    elif not files and not pairs.failed:
        print("No change in meaning.")
    if has_model:
        print("Of a model, only the tables and the constant lists with `data` were compared.")
    return bool(files)


def run(options: Namespace) -> int:
    if options.git_driver:
        drive(options)
        return 0  # git gives up at any other status
    pairs = Pairs(options)
    if options.output_format == "json":
        differs = _write_json(_compared(pairs))
    else:
        differs = _write_full(pairs, options.all)
    return EXIT_FAILURE if pairs.failed else EXIT_FINDINGS if differs else 0
