"""This tells a row that heads the rows below it from one that has data like theirs."""

from collections.abc import Sequence
from itertools import pairwise

from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.dates import is_date
from aimms_lsp.spelling.literals import is_placeholder
from aimms_lsp.spelling.numbers import is_number
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text

SheetRow = Sequence[SheetCell]

_YEAR = lazy(r"(?:19|20|21)[0-9]{2}(?:\.0)?")
_WHOLE = lazy(r"[0-9]{1,15}")
_WITH_UNIT = lazy(r"\W*[0-9][0-9.,]* ?\S{0,4}")
# Fewer numbers than these may count up by chance.
_LONG_COUNT = 5


def is_year(cell: SheetCell) -> bool:
    return _YEAR.fullmatch(cell_text(cell)) is not None


def is_word(cell: SheetCell) -> bool:
    """Whether a cell is text that could name something."""
    if not isinstance(cell, str) or _WITH_UNIT.fullmatch(cell):
        return False
    return not (is_number(cell) or is_date(cell) or is_placeholder(cell))


def rising_steps(cells: SheetRow) -> set[int]:
    """The steps between these cells, if they are whole numbers that only rise."""
    texts = list(map(cell_text, cells))
    if not all(map(_WHOLE.fullmatch, texts)):
        return set()
    steps = {second - first for first, second in pairwise(map(int, texts))}
    return steps if min(steps, default=0) > 0 else set()


def is_header(row: SheetRow, below: Sequence[SheetRow], is_expected: bool = False) -> bool:
    """A header has words, dates or a count, where the rows below it have other numbers.

    Less evidence will do where one `is_expected`: after a blank row, or under half a header.
    """
    columns = [
        [each[at] for each in below if each[at : at + 1] not in ([], [""], ("",))]
        for at in range(len(row))
    ]
    numeric = [at for at, cells in enumerate(columns) if row[at] != "" and _are_numbers(cells)]
    names = [at for at in numeric if is_word(row[at]) and row[at] not in columns[at]]
    numbers = [at for at in numeric if is_number(row[at])]
    if not numbers:
        return len(names) + sum(is_date(row[at]) for at in numeric) > (0 if is_expected else 1)
    cells, following = [row[at] for at in numbers], [columns[at][0] for at in numbers]
    steps = rising_steps(cells)
    if all(map(is_year, cells)) and not all(map(is_year, following)):
        is_regular = len(steps) == 1 and steps <= {1, 2, 5, 10}
        return is_regular or (bool(steps or len(cells) == 1) and (is_expected or bool(names)))
    if not steps or rising_steps(following) == steps:
        return False
    is_long = len(cells) >= _LONG_COUNT
    if names:
        return is_expected or is_long or steps == {1}
    return (is_long and steps == {1}) or (is_expected and (is_long or steps == {1}))


def _are_numbers(cells: SheetRow) -> bool:
    return sum(map(is_number, cells)) * 2 > len(cells)
