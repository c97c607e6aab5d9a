"""Two texts are compared by meaning, provided that nothing which differs is in doubt."""

from __future__ import annotations

from typing import NamedTuple

from aimms_lsp.history.comparison.changes import EntryChange, changed_groups, compare
from aimms_lsp.rules.base import Finding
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
    if disputed := _disputed_indices(*both):
        options = setup.options._replace(indices=setup.options.indices | disputed)
        setup = setup._replace(options=options)
        both = Analysis(old, setup), Analysis(new, setup)
    groups = changed_groups(both[0].linter, both[1].linter)
    obstacles = []
    for side, analysis in enumerate(both):
        placed = (each for group in groups for each in group[side])
        found = certain_entries.obstacles(analysis)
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
        if (other := guesses[1].get(names, count)) != count
        for name in names[: max(count, other)]
    )
