"""This module reads a row: which words form a cell, which is the identifier, and their columns."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.calendar import is_timeslot
from aimms_lsp.syntax.cells import is_qualifier, join_chains, joined, read_cell_key, unreadable
from aimms_lsp.syntax.lexicon import UNSIGNED
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    INVALID,
    LABEL,
    NUMBER,
    RANGE,
    SHARING,
    STAR,
    STRADDLING,
    STRAY,
    STRING,
    TUPLE,
    UNIT,
    Cell,
    Header,
    Row,
)
from aimms_lsp.syntax.oddities import Odd, Oddity, odd

_FUSED_PART = lazy(rf"[-+]?(?!0[0-9]){UNSIGNED}")


def read_row(cells: list[Cell], header: Header, oddities: list[Oddity]) -> Row:
    start, end = cells[0].start, cells[-1].end
    if (oddity := unreadable(cells)) or header.broken:
        oddities += [oddity] if oddity else []
        return Row(None, None, cells, True, start, end)
    if any(cell.left - before.right < 3 for before, cell in pairwise(cells)):
        cells = join_chains(cells, partial(_as_one, cells, header))
    cells = _part_fused(cells, header, oddities)
    label = key = None
    if not header.composite:
        if not _is_label(cells, header):
            oddities.append(odd(Odd.ROW_WITHOUT_LABEL, cells[0]))
            return Row(None, None, cells, True, start, end)
        label = cells.pop(0).placed(LABEL)
        key = read_cell_key(label, oddities)
        if oddities[-1:] == [odd(Odd.UNQUOTED_ELEMENT, label)] and _may_hold_entry(
            label, cells, header
        ):
            oddities[-1] = odd(Odd.UNQUOTED_WORDS, label)
    placed = []
    last_column = -1
    for cell in cells:
        columns = header.above(cell.left, cell.right)
        column = columns.start if len(columns) == 1 else STRADDLING if columns else STRAY
        placed.append(cell.placed(SHARING if column == last_column >= 0 else column))
        last_column = max(column, last_column)
        if cell.kind != NUMBER:
            _check_entry(cell, header, oddities)
    return Row(label, key, placed, False, start, end)


def _may_hold_entry(label: Cell, entries: list[Cell], header: Header) -> bool:
    """Whether its last word may be the entry that the first column lacks, in a table of words."""
    is_vacant = not entries or entries[0].left >= header.rights[header.captions]
    return " " in label.text and is_vacant and all(cell.kind == ELEMENT for cell in entries)


def _check_entry(cell: Cell, header: Header, oddities: list[Oddity]) -> None:
    if cell.kind == RANGE and not header.composite:
        oddities.append(odd(Odd.RANGE_AS_ENTRY, cell))
    elif cell.kind == TUPLE and words.is_number(cell.text[1:-1]):
        oddities.append(odd(Odd.BRACKETED_NUMBER, cell))
    elif cell.kind == TUPLE:
        read_cell_key(cell, oddities)
    elif oddity := words.spelling_oddity(cell, as_element=False):
        if header.composite and oddity.kind is Odd.UNQUOTED_WORDS and cell.left < header.rights[0]:
            oddity = words.spelling_oddity(cell, as_element=True) or oddity
        oddities.append(oddity)


def _is_label(cells: list[Cell], header: Header) -> bool:
    first = cells[0]
    columns = header.above(first.left, first.right)
    if first.right <= header.lefts[header.captions] or columns.start < header.captions:
        return True
    if first.kind in (TUPLE, RANGE) or first.left == 0 or len(cells) == header.places:
        return True
    if first.left >= header.lefts[header.captions]:
        return False
    # It reaches under the first column from the left: a long identifier, or a wide entry.
    shared = len(cells) > 1 and cells[1].left < header.rights[header.captions]
    return shared or first.kind not in (NUMBER, STAR, STRING)


def _as_one(cells: list[Cell], header: Header, first: int, stop: int) -> Cell | None:
    """Joins the words of a calendar element, a number and its unit, or an unquoted name."""
    head, last = cells[first], cells[stop - 1]
    if head.kind == last.kind == cells[first + 1].kind == NUMBER:
        return None
    if last.kind == NUMBER and stop < len(cells) and cells[stop].kind == UNIT:
        return None
    first_column = header.lefts[header.captions]
    is_label = first == 0 and not header.composite and head.left < first_column
    if is_label:
        # With more words than the row has places, some must belong together.
        in_one_place = last.right <= first_column or _count(cells[stop:]) >= header.places - 1
    else:
        in_one_place = len(header.above(head.left, last.right)) <= 1
    if not in_one_place and not cells[stop - 2].text.endswith(","):
        return None
    whole = joined(cells[first:stop], ELEMENT)
    if is_timeslot(whole.text):
        return whole
    if in_one_place and last.kind == UNIT and head.kind == NUMBER and stop - first == 2:
        return whole._replace(kind=NUMBER)
    is_name = in_one_place and _is_name(cells, first, stop, header, is_label)
    return whole._replace(kind=INVALID) if is_name else None


def _count(cells: list[Cell]) -> int:
    """A unit goes with its number."""
    return len(cells) - sum(cell.kind == UNIT for cell in cells)


def _is_name(cells: list[Cell], first: int, stop: int, header: Header, is_label: bool) -> bool:
    """Whether words in one place are an unquoted name, rather than entries that have moved."""
    head, last = cells[first], cells[stop - 1]
    if any(cell.kind in (RANGE, UNIT) for cell in cells[first:stop]):
        return False
    numeric = all(c.kind == NUMBER or c.text[0] in "-#.0123456789" for c in cells[first:stop])
    if numeric and (head.kind == NUMBER or not any(map(str.isalpha, head.text + last.text))):
        return False
    wordy = last.kind == ELEMENT and last.text.isalpha()
    wordy &= is_label or (head.text.isalpha() and not last.text.isupper())
    wordy |= is_qualifier(last) and head.kind != NUMBER
    if len(cells) == header.places:
        return wordy and (is_label or bool(header.above(head.left, head.right)))
    return wordy or not _lacks_entry(cells, first, stop, header, is_label)


def _lacks_entry(cells: list[Cell], first: int, stop: int, header: Header, is_label: bool) -> bool:
    head, last = cells[first], cells[stop - 1]
    after = header.above(last.left, last.right)
    following = header.captions if is_label else after.start
    is_loose = (is_label or not after) and following < len(header.lefts)
    if is_loose and (stop == len(cells) or cells[stop].left >= header.rights[following]):
        return True
    before = header.above(head.left, head.right)
    if is_label or before or before.start <= header.captions:
        return False
    return first == 0 or cells[first - 1].right <= header.lefts[before.start - 1]


def _part_fused(cells: list[Cell], header: Header, oddities: list[Oddity]) -> list[Cell]:
    result: list[Cell] = []
    for cell in cells:
        suspect = cell.kind in (ELEMENT, INVALID) and cell.text[-1] in "0123456789."
        parts = suspect and _fused_parts(cell, header, not result and not header.composite)
        if not parts:
            result.append(cell)
            continue
        result += parts
        oddities.append(odd(Odd.TOUCHING_NUMBERS, cell, " ".join(part.text for part in parts)))
    return result


def _fused_parts(cell: Cell, header: Header, may_be_label: bool) -> list[Cell] | None:
    if may_be_label and cell.right <= header.lefts[header.captions]:
        return None
    parts: list[Cell] = []
    at, last_column = 0, -1
    while at < len(cell.text):
        found = _FUSED_PART.match(cell.text, at)
        if not found or (at and found[0][0] not in "+-"):
            return None
        left, right = cell.left + at, cell.left + found.end()
        if not (may_be_label and not at and right <= header.lefts[header.captions]):
            columns = header.above(left, right)
            if len(columns) != 1 or columns.start <= last_column:
                return None
            last_column = columns.start
        parts.append(Cell(NUMBER, found[0], cell.start + at, cell.start + found.end(), left, right))
        at = found.end()
    return parts if len(parts) > 1 else None
