"""Earlier versions of a file are the evidence for entries that have come under other keys."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from weakref import WeakKeyDictionary

from aimms_lsp.history.comparison.carried_rows import carried_rows
from aimms_lsp.history.comparison.joined_lines import swallowed_lines
from aimms_lsp.history.comparison.moved_rows import find_moved_rows
from aimms_lsp.history.comparison.rekeyed_tables import find_rekeyed
from aimms_lsp.history.comparison.standing_moves import StandingMoves
from aimms_lsp.rules.base import ERROR, Doubt
from aimms_lsp.rules.catalog import doubt_of
from aimms_lsp.rules.history.entry_changed_column import History, Home, Homes
from aimms_lsp.rules.history.values_changed_key import KeyHistory, Rekeying
from aimms_lsp.rules.subjects import File
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Section
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.reading import DecodedFile, read_source
from aimms_lsp.workspace.revision import Merge, Version
from aimms_lsp.workspace.settings import Settings


class Earlier(History, KeyHistory):
    """This compares a text with its earlier versions. A row that any of them has is not moved."""

    def __init__(self, versions: Sequence[Analysis], when: str = "") -> None:
        self._versions, self.when = versions, when
        self._known: WeakKeyDictionary[Document, list[Homes]] = WeakKeyDictionary()
        doubts = [(old, doubt) for old in versions for doubt in old.linter.doubts()]
        self.doubts = [doubt for _, doubt in doubts]
        # Mending such a table, as one with pasted cells, is meant to move its entries.
        self._untrusted: set[Section] = {
            place.section
            for old, doubt in doubts
            if doubt_of(doubt) is Doubt.INTENT and (place := old.document.run_at(doubt.start))
        }

    def homes(self, file: File) -> list[Homes]:
        lines = file.document.lines()
        sides = (set(swallowed_lines(old.document.lines(), lines)) for old in self._versions)
        joined = (Homes(line, (), text) for line, text in sorted(set().union(*sides)))
        return [*self.homes_in(file.document), *joined]

    def rekeyings(self, file: File) -> list[Rekeying]:
        """After a merge, only what is so against each side."""
        now, knowledge = list(file.document.placed_sections()), file.context.knowledge
        sides = []
        for old in self._versions:
            then = [s for s in old.document.placed_sections() if s[1] not in self._untrusted]
            sides.append([each.told for each in find_rekeyed(then, now, knowledge, self.when)])
        places = set.intersection(*({each.start for each in side} for side in sides))
        return [each for each in sides[0] if each.start in places]

    def homes_in(self, document: Document) -> list[Homes]:
        # Fixing asks several times about each text.
        if document not in self._known:
            self._known[document] = list(self._find(document))
        return self._known[document]

    def _find(self, document: Document) -> Iterator[Homes]:
        outcomes = [
            find_moved_rows(old.linter, document, self._untrusted) for old in self._versions
        ]
        moved = {row.line: row for each in reversed(outcomes) for row in each.rows}
        for line, (table, row, _, moves, overgrown) in sorted(moved.items()):
            if all(line in each.changed for each in outcomes):
                run, _, cells = table.parsed(row)
                starts = [run.position(cell.start).column for cell in cells]
                away = (each for each in moves + overgrown if each.was >= table.shift)
                yield Homes(line, tuple(Home(starts[m.place], m.was - table.shift) for m in away))


class _Further(History, KeyHistory):
    """This tells what another history does, but for the rows of which those before it tell."""

    def __init__(self, history: History, before: Sequence[History]) -> None:
        self._history, self._before, self.when = history, before, history.when

    def homes(self, file: File) -> Iterator[Homes]:
        told = {h.line for each in self._before for h in each.homes(file) if h and h.entries}
        return (each for each in self._history.homes(file) if each and each.line not in told)

    def rekeyings(self, file: File) -> list[Rekeying]:
        return self._history.rekeyings(file) if isinstance(self._history, Earlier) else []


def _left_by_merge(merge: Merge, settings: Settings) -> Iterator[History]:
    """Gives the moves that git has made, and those made by hand while resolving."""
    result, *sides = (
        read_source(each.read(), settings).analysis() for each in (merge.result, *merge.sides)
    )
    moved = {h.line: h.entries for h in Earlier(sides).homes_in(result.document) if h.entries}
    for rows in carried_rows([side.linter for side in sides], result.document):
        moved |= rows
    if moved:
        yield StandingMoves(result.linter, moved, f" before the merge {merge.result.short_commit}")


class ChangedFile:
    """This is a changed file with its `versions` at the revision `name`: one, or a merge's sides.

    It raises `GitError` or `SourceError` if one cannot be read.
    """

    def __init__(
        self, versions: list[Version], now: DecodedFile, settings: Settings, name: str
    ) -> None:
        self._versions, self._now, self._settings, self._name = versions, now, settings, name
        self.olds = [read_source(version.read(), settings).analysis() for version in versions]
        self.is_same = any(old.text == now.text for old in self.olds)

    @cached_property
    def _earlier(self) -> Earlier:
        return Earlier(self.olds, f" at {self._name}")

    def moves(self, merges: list[Merge]) -> list[History]:
        """Gives the evidence for moved entries, the surest first. `merges` were made since."""
        histories = [each for merge in merges for each in _left_by_merge(merge, self._settings)]
        if len(self.olds) > 1:
            merged = self._now.analysis()
            carried = carried_rows([old.linter for old in self.olds], merged.document)
            for version, rows in zip(self._versions, carried, strict=True):
                if rows:
                    histories.append(
                        StandingMoves(merged.linter, rows, f" at {version.short_commit}")
                    )
        histories += [self._earlier] if self.olds else []
        return [_Further(each, histories[:at]) for at, each in enumerate(histories)]

    def cautions(self) -> Iterator[str]:
        for doubt in self._earlier.doubts[:1]:
            fault = "does not parse" if doubt.severity == ERROR else "is in doubt"
            where = f"where line {doubt.start.line + 1} {fault}"
            yield f"only partly compared with {self._name}, {where}: {doubt.message}"
