"""An entry that was once moved is found again in a later text, for as long as it stays moved."""

from collections.abc import Hashable, Iterator, Mapping

from aimms_lsp.engine.linter import Linter
from aimms_lsp.history.comparison.table_pairs import TableVersion, changed_tables
from aimms_lsp.rules.history.entry_changed_column import History, Home, Homes
from aimms_lsp.rules.subjects import File
from aimms_lsp.syntax.document import Document


class StandingMoves(History):
    """It keeps each moved entry by its row, text and column, so that formatting hides none."""

    def __init__(self, then: Linter, moved: Mapping[int, tuple[Home, ...]], when: str) -> None:
        self.when, self._nothing = when, Linter(Document(""), then.options)
        # By row, then by entry: the name of its own column, as it is compared and as it is shown.
        self._rows: dict[Hashable, dict[Hashable, tuple[Hashable, str]]] = {}
        for table, row in self._all_rows(then.document):
            for home in moved.get(table.lines[row], ()):
                name = None if home.gone else table.heading.names[home.column + table.shift]
                shown = home.gone or table.parsed(row)[1].name(home.column)
                entry = dict(_entries(table, row))[home.start]
                self._rows.setdefault(_row_key(table, row), {})[entry] = name, shown

    def _all_rows(self, document: Document) -> Iterator[tuple[TableVersion, int]]:
        for _, table in changed_tables(self._nothing, document):
            yield from ((table, row) for row in range(len(table.rows)))

    def homes(self, file: File) -> Iterator[Homes]:
        for table, row in self._all_rows(file.document):
            if moved := self._rows.get(_row_key(table, row)):
                standing = ((start, moved[e]) for start, e in _entries(table, row) if e in moved)
                yield Homes(table.lines[row], tuple(_home(table, s, *own) for s, own in standing))


def _row_key(table: TableVersion, row: int) -> Hashable:
    """A row of a composite table has no label, and is known by all of its texts."""
    return (table.heading.target, table.rows[row][0]) if table.shift else table.texts(row)


def _entries(table: TableVersion, row: int) -> Iterator[tuple[int, Hashable]]:
    """Gives where each cell starts, with its text and the name of its column."""
    run, _, cells = table.parsed(row)
    for cell in cells:
        name = table.heading.names[cell.column + table.shift] if cell.column >= 0 else cell.column
        yield run.position(cell.start).column, (cell.text, name)


def _home(table: TableVersion, start: int, name: Hashable, shown: str) -> Home:
    names = table.heading.names
    return (
        Home(start, names.index(name) - table.shift)
        if name in names
        else Home(start, -1, gone=shown)
    )
