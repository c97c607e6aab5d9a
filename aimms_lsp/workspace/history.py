"""Earlier versions of a file are the evidence for entries that have moved to another column."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

from aimms_lsp.history.comparison.moved_rows import find_moved_rows
from aimms_lsp.rules.base import ERROR, Doubt
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.history.entry_changed_column import History, Home, Homes
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Section
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.git import GitError
from aimms_lsp.workspace.reading import DecodedFile, read_source
from aimms_lsp.workspace.revision import Version
from aimms_lsp.workspace.settings import Settings


class Earlier(History):
    """This compares a text with its earlier versions. A row that any of them has is not moved."""

    def __init__(self, versions: Sequence[Analysis], when: str = "") -> None:
        self._versions, self.when = versions, when
        self._known: WeakKeyDictionary[Document, list[Homes]] = WeakKeyDictionary()
        doubts = [(old, doubt) for old in versions for doubt in old.linter.doubts()]
        self.doubts = [doubt for _, doubt in doubts]
        # Mending such a table, as one with pasted cells, is meant to move its entries.
        self._untrusted: set[Section] = {
            place[0]
            for old, doubt in doubts
            if RULES[doubt.rule].doubt is Doubt.INTENT
            and (place := old.document.run_at(doubt.start))
        }

    def homes(self, file: File) -> list[Homes]:
        # Fixing asks several times about each text.
        if file.document not in self._known:
            self._known[file.document] = list(self._find(file.document))
        return self._known[file.document]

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


def read_earlier(
    versions: list[Version], now: DecodedFile, settings: Settings, revision: str
) -> tuple[list[Earlier], list[str]]:
    """The evidence, if the file has changed, and warnings on what cannot be compared."""
    if not versions or any(version.is_same(now) for version in versions):
        return [], []
    try:
        sources = [read_source(version.read(), settings) for version in versions]
    except (GitError, SourceError) as error:
        return [], [f"not compared with {revision}, where it cannot be read: {error}"]
    if any(source.text == now.text for source in sources):
        return [], []
    earlier = Earlier(
        [Analysis(each.text, each.settings.setup()) for each in sources], f" at {revision}"
    )
    cautions = []
    for doubt in earlier.doubts[:1]:
        fault = "does not parse" if doubt.severity == ERROR else "is in doubt"
        where = f"where line {doubt.start.line + 1} {fault}"
        cautions.append(f"only partly compared with {revision}, {where}: {doubt.message}")
    return [earlier], cautions
