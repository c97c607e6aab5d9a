"""Two texts are compared by meaning, provided that nothing which differs is in doubt."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from aimms_lsp.history.comparison.changes import EntryChange, changed_groups, compare
from aimms_lsp.rules.base import Doubt, Finding
from aimms_lsp.rules.context import Options
from aimms_lsp.workspace import certain_entries
from aimms_lsp.workspace.analysis import Analysis, Setup


class Differences(NamedTuple):
    """These are the changes; or the `obstacles` in the old and new text, if none was looked for."""

    changes: list[EntryChange]
    obstacles: tuple[list[Finding], list[Finding]] = ([], [])


def differences(old: str, new: str, setup: Setup, is_brief: bool = False) -> Differences:
    """If it `is_brief`, the changes with one cause, such as a renaming, are one."""
    if old == new:
        return Differences([])
    setup = setup._replace(data_only=True)
    both = Analysis(old, setup), Analysis(new, setup)
    if not (disputed := _disputed_indices(*both)):
        return _compared(both, certain_entries.obstacles, is_brief)

    def read(options: Options) -> tuple[Analysis, Analysis]:
        own = setup._replace(options=options)
        return Analysis(old, own), Analysis(new, own)

    # As indices they join no two entries. If they cannot be that, they must not as quantities.
    wide = read(setup.options._replace(indices=setup.options.indices | disputed))
    found = _compared(wide, certain_entries.obstacles, is_brief)
    if any(found.obstacles):
        narrow = _compared(read(setup.options._replace(quantities=disputed)), _any_doubts, is_brief)
        return found if any(narrow.obstacles) else narrow
    return found


def _any_doubts(analysis: Analysis) -> list[Finding]:
    repeats = analysis.linter.doubts(Doubt.VALUE)
    return [*certain_entries.obstacles(analysis), *map(analysis.in_host, repeats)]


def _compared(
    both: tuple[Analysis, Analysis], doubts: Callable[[Analysis], list[Finding]], is_brief: bool
) -> Differences:
    groups = changed_groups(both[0].linter, both[1].linter)
    obstacles = []
    for side, analysis in enumerate(both):
        placed = (each for group in groups for each in group[side])
        found = doubts(analysis)
        lines = {line for first, each in placed for line in each.span(first)} if found else set()
        obstacles.append([each for each in found if each.start.line in lines])
    if any(obstacles):
        return Differences([], (obstacles[0], obstacles[1]))
    return Differences(compare(both[0].linter, both[1].linter, groups, is_brief))


def _disputed_indices(*versions: Analysis) -> frozenset[str]:
    """Index columns are guessed from the values too, but one header must be read in one way."""
    guesses = [
        {
            tuple(column.cell.text.lower() for column in header.columns): indices.likely
            for _, header, indices in certain_entries.composite_tables(analysis.linter)
        }
        for analysis in versions
    ]
    return frozenset(
        name
        for names, count in guesses[0].items()
        for low, high in [sorted((count, guesses[1].get(names, count)))]
        for name in names[low:high]
    )
