"""A merge by lines takes a row from one side and the header from the other.

The row is then word for word what its author wrote, so nothing need be guessed: each entry belongs
in the column that it had there.
"""

from collections.abc import Hashable, Iterator, Sequence

from aimms_lsp.engine.linter import Linter
from aimms_lsp.history.comparison.table_pairs import TableVersion, changed_tables, earlier_slots
from aimms_lsp.rules.history.entry_changed_column import Home
from aimms_lsp.syntax.document import Document


def carried_rows(sides: Sequence[Linter], merged: Document) -> list[dict[int, tuple[Home, ...]]]:
    """Gives for each side, by line, the displaced entries of rows that no side has like this."""
    verdicts = [dict(_verdicts(side, merged)) for side in sides]

    def is_strange(line: int) -> bool:
        # A line without a verdict is in a block which that side has word for word.
        return all(verdict.get(line, ()) != () for verdict in verdicts)

    return [{n: homes for n, homes in each.items() if homes and is_strange(n)} for each in verdicts]


def _verdicts(side: Linter, merged: Document) -> Iterator[tuple[int, tuple[Home, ...] | None]]:
    """Gives the line of each row with its displaced entries, or None if this side lacks it."""
    for before, after in changed_tables(side, merged):
        if before is None:
            yield from dict.fromkeys(after.lines).items()
            continue
        rows = {side.document.line(line).rstrip(): row for row, line in enumerate(before.lines)}
        slots = _later_slots(before, after)
        for row, line in enumerate(after.lines):
            if (was := rows.get(merged.line(line).rstrip())) is None:
                yield line, None
            elif _by_name(before, was) == _by_name(after, row) and line not in after.loose:
                yield line, ()
            else:
                yield line, tuple(_displaced(before, was, after, row, slots))


def _by_name(table: TableVersion, row: int) -> dict[Hashable, str]:
    named = zip(table.heading.names, table.rows[row], strict=False)
    return {name: text for name, text in named if text}


def _later_slots(before: TableVersion, after: TableVersion) -> dict[int, int]:
    """Gives the slot that each one has become: that of its name, or of its new name."""
    old_names = {name: slot for slot, name in enumerate(before.heading.names)}
    by_place = earlier_slots(before, after)
    new_names = list(enumerate(after.heading.names))
    renamed = {was: at for at, n in new_names if n not in old_names and (was := by_place[at])}
    return renamed | {old_names[name]: at for at, name in new_names if name in old_names}


def _displaced(
    before: TableVersion, was: int, after: TableVersion, row: int, slots: dict[int, int]
) -> Iterator[Home]:
    _, header, old_cells = before.parsed(was)
    run, _, cells = after.parsed(row)
    old_columns = {cell.left: cell.column for cell in old_cells}
    for cell in cells:
        if (column := old_columns.get(cell.left, -1)) < 0:
            continue
        start, slot = run.position(cell.start).column, slots.get(column + before.shift)
        if slot is None:
            yield Home(start, -1, gone=header.name(column))
        elif slot - after.shift != cell.column:
            yield Home(start, slot - after.shift)
