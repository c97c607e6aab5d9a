"""This finds the names in the header of a DATA TABLE that a blank splits into several columns.

Such words stand one blank apart, and no row has an entry under each. Either the project knows the
name, or there are other columns, which stand further apart, and one of the words heads nothing.
"""

from collections.abc import Iterator
from itertools import islice, pairwise, product
from typing import NamedTuple

from aimms_lsp.model.lookalikes import stem_of
from aimms_lsp.rules.elements.members.known import known_members, tallies_with
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.cells import is_qualifier, joined
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, Cell, Header, Row
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.words import is_bare_element, quote

_SAMPLED_ROWS = 40
_MAX_WORDS = 5


class SplitName(NamedTuple):
    """This is such a name. `quoted_line` is its line with quotes, if they fit without a shift."""

    start: Position
    end: Position
    text: str
    quoted_line: str


class _Suspect(NamedTuple):
    """These words may be one name. `is_evident` if the table alone says so."""

    block: Block
    name: Cell
    is_evident: bool


_SUSPECTS: Cache[list[_Suspect]] = Cache()


def split_names(file: File) -> Iterator[SplitName | None]:
    """None stands for a pause."""
    for first, section in file.document.sections_where(_has_suspects):
        done = None
        for block, name, is_evident in _suspects(section):
            if done and done[0] is block and name.start < done[1]:
                continue
            if is_evident or any(tallies_with(file, (yield from known_members(file)), name.text)):
                done = block, name.end
                start, end = section.placed(block.runs[0], first).span(name.start, name.end)
                line = _quoted(file.document.line(start.line), start, end)
                yield SplitName(start, end, name.text, line)


def _quoted(line: str, start: Position, end: Position) -> str:
    before, after = line[: start.column], line[end.column :]
    name = quote(line[start.column : end.column])
    if before.endswith("   ") and not after.startswith("  "):
        return before[:-2] + name + after
    if before.endswith("  ") and not after[:2].strip(" "):
        return before[:-1] + name + after[1:]
    return before + name + after[2:] if not after[:3].strip(" ") else ""


def _has_suspects(section: Section) -> bool:
    return bool(section.blocks and _suspects(section))


def _suspects(section: Section) -> list[_Suspect]:
    if (found := _SUSPECTS.get(section)) is None:
        blocks = (block for block in section.blocks if not block.header.composite)
        found = _SUSPECTS.put(section, [each for block in blocks for each in _in_block(block)])
    return found


def _in_block(block: Block) -> Iterator[_Suspect]:
    """From each word on, the longest name comes first."""
    header = block.header
    cells = [column.cell for column in header.columns]
    close = {at for at in range(header.captions, len(cells) - 1) if _are_close(*cells[at : at + 2])}
    if not (close and (rows := _first_rows(block))):
        return
    under = _entries_under(header, rows)
    tight = {at for at, (one, other) in enumerate(pairwise(cells)) if other.left - one.right < 2}
    for first, count in product(sorted(close), range(_MAX_WORDS, 1, -1)):
        last = first + count - 1
        if not close.issuperset(range(first, last)) or cells[first].kind == NUMBER:
            continue
        entries = set().union(*under[first : last + 1])
        if entries and len({row for row, _ in entries}) == len(entries):
            is_apart = tight.isdisjoint((first - 1, last)) and len(tight) - count < len(cells) // 2
            is_apart = is_apart and count < len(cells) - header.captions
            is_one_column = entries in under[first : last + 1] and not _keep_to_a_word(
                cells[first : last + 1], [cell for _, cell in entries]
            )
            name = joined(cells[first : last + 1], ELEMENT)
            yield _Suspect(block, name, is_apart and is_one_column and not _are_codes(name.text))


def _entries_under(header: Header, rows: list[Row]) -> list[set[tuple[int, Cell]]]:
    """For each column, the entries that overlap it: each after the number of its row."""
    under: list[set[tuple[int, Cell]]] = [set() for _ in header.columns]
    for number, row in enumerate(rows):
        for cell in row.cells:
            for column in header.above(cell.left, cell.right):
                under[column].add((number, cell))
    return under


def _keep_to_a_word(words: list[Cell], entries: list[Cell]) -> bool:
    """Whether all entries are flush with one of the words, and not with the name as a whole."""
    lefts, rights = {cell.left for cell in entries}, {cell.right for cell in entries}
    if lefts == {words[0].left} or rights == {words[-1].right}:
        return False
    return any(lefts == {word.left} or rights == {word.right} for word in words)


def _are_close(one: Cell, other: Cell) -> bool:
    """Whether they are words one blank apart, but not of one series, as `d1 d2` are."""
    if not other.start - one.end == other.left - one.right == 1:
        return False
    is_series = stem_of(one.text, False) == stem_of(other.text, False)
    is_word = is_bare_element(other.text) or is_qualifier(other)
    return is_word and is_bare_element(one.text) and not is_series


def _are_codes(name: str) -> bool:
    """Such as `AL AK`, or `a b`."""
    lengths = set(map(len, name.split()))
    return lengths == {1} or (len(lengths) == 1 and name.isupper())


def _first_rows(block: Block) -> list[Row]:
    """None at all if one of them has an entry for each word of the header."""
    nodes = (row for run in block.runs for row in run.nodes(Row) if not row.broken)
    rows: list[Row] = []
    for row in islice(nodes, _SAMPLED_ROWS):
        if len(row.cells) >= block.header.places - 1:
            return []
        rows.append(row)
    return rows
