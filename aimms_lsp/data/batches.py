"""A batch holds the entries of neighbouring rows by column, so that bulk work needs no loop.

An `Assignment` or an `Entry` is made only for the cells that somebody asks for.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import compress, repeat
from math import isfinite
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from aimms_lsp.data.value_types import SpecialText, special_number
from aimms_lsp.source.lines import Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.lexicon import UNSIGNED
from aimms_lsp.syntax.nodes import Item, Node, Reference, Row, Scalar
from aimms_lsp.syntax.oddities import Span
from aimms_lsp.syntax.ranges import Part, Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section

T = TypeVar("T")
Value = int | float | str | bool
# For each place of a key: its element, or the number of the place in the row's key that gives it.
Template = tuple[Part | int, ...]

MEMBER = "*"
NO_ITEMS = "{ }"

# Twice as fast as calling a named tuple.
_new = tuple.__new__
_NUMBER = lazy(rf"(?P<integer>[-+]?(?:0|[1-9][0-9]{{0,17}}))|(?!0[0-9]+\Z)[-+]?{UNSIGNED}")
# Any line but a finite number that JSON and AIMMS both have, and read alike.
_OTHER = lazy(
    r"\n(?!-?(?:0|[1-9][0-9]{0,17}+)(?:\.[0-9]++(?:[eE][-+]?0?[0-9]{1,2})?)?\n)([^\n]*+)(?=\n)"
)


class Entry(NamedTuple):
    """This is one assigned value; `text` is its spelling in the file, and `line` counts from 1.

    `value` is a number, the text of an element, a string, `INF` or `NA`, or True for a member.
    """

    identifier: str
    index: tuple[str, ...]  # type: ignore[assignment]
    value: Value
    line: int
    text: str = ""
    unit: str = ""
    operator: str = ":="


class Assignment(NamedTuple):
    """This is one cell or item. Its ranges are not expanded, and its `line` counts from 0.

    `parts` go to the indices of `target`. `column` is a table's, or that at which an item starts.
    """

    target: Reference
    parts: Parts
    text: str
    line: int
    operator: str = ":="
    is_element: bool = False
    column: int = 0

    @property
    def key(self) -> Parts:
        return whole_key(self.target, self.parts)

    @property
    def spelling(self) -> str:
        """The value as it is written, with the operator and the unit of its statement."""
        text, unit = self.text or MEMBER, self.target.unit
        text = f"{text} [{unit}]" if unit and not words.split_unit(text)[1] else text
        return text if self.operator == ":=" else f"{self.operator} {text}"

    def entries(self) -> Iterator[Entry]:
        return map(self.entry, ranges.expand(self.key))

    def entry(self, index: tuple[str, ...]) -> Entry:
        target, _, text, line, operator, is_element, _ = self
        value, unit = value_of(text, is_element)
        fields = target.identifier, index, value, line + 1, text, unit or target.unit, operator
        return _new(Entry, fields)


def whole_key(target: Reference, parts: tuple[T, ...]) -> tuple[T | str, ...]:
    """Puts the elements of a slice back among the parts."""
    if len(target.arguments) == len(target.indices):
        return parts
    rest = iter(parts)
    merged = [
        next(rest, None) if argument.kind == "index" else words.unquote(argument.text)
        for argument in target.arguments
    ]
    return (*(part for part in merged if part is not None), *rest)


def value_of(text: str, is_element: bool = False) -> tuple[Value, str]:
    """What the text of a cell stands for, and its unit."""
    text, unit = words.split_unit(text) if text[-1:] == "]" else (text, "")
    if text in (MEMBER, ""):
        return True, unit
    if text[0] == '"':
        return words.string_value(text), unit
    if is_element or not (number := _NUMBER.fullmatch(text)):
        is_special = not is_element and special_number(text) is not None
        return SpecialText(text) if is_special else words.unquote(text), unit
    if number["integer"]:
        return int(text), unit
    value = float(text)
    return value if isfinite(value) else SpecialText("INF" if value > 0 else "-INF"), unit


def plain_numbers(texts: set[str], is_element: bool) -> tuple[dict[str, Value], set[str]]:
    """The values of the usual numbers among these, which are read all at once, and the others."""
    from json import loads

    joined = "\n".join(["", *texts, ""])
    if is_element or joined.count("\n") > len(texts) + 1:
        return {}, texts
    others = set(_OTHER.findall(joined))
    numbers = texts - others if others else texts
    return dict(zip(numbers, loads(f"[{','.join(numbers)}]"), strict=True)), others


def values_of(texts: set[str], is_element: bool) -> tuple[dict[str, Value], dict[str, str]]:
    """This is `value_of` in bulk: by text, the values, and the units of those that have one."""
    values, others = plain_numbers(texts, is_element)
    units = {}
    for text in others:
        values[text], unit = value_of(text, is_element)
        if unit:
            units[text] = unit
    return values, units


class DataColumn(NamedTuple):
    """This says which entry each cell of one column is. A list has one such column.

    `parts` go to the indices of `target`. `number` is the column's in the header. A column that
    `lists_members` has no text of its own: in a batch, `MEMBER` stands in for each member.
    """

    target: Reference
    parts: Template
    number: int = 0
    is_element: bool = False
    lists_members: bool = False

    @property
    def template(self) -> Template:
        """That of the whole key."""
        return whole_key(self.target, self.parts)


def filled(
    template: Sequence[T | int], keys: Sequence[Sequence[T]], size: int
) -> Iterator[tuple[T, ...]]:
    """The key of each of so many rows, whose own keys are given by place."""
    places = [keys[part] if isinstance(part, int) else repeat(part, size) for part in template]
    return zip(*places, strict=True) if places else repeat((), size)


def by_row(columns: Sequence[Iterable[T]], size: int) -> list[T]:
    """The cells of these columns, each of that size, in the order of the text."""
    cells: list[Any] = [None] * (size * len(columns))
    for at, column in enumerate(columns):
        cells[at :: len(columns)] = column
    return cells


@lru_cache(maxsize=1)
def _nodes(run: Run, segment: int) -> list[Node]:
    """One line may hold thousands of items, which are asked for in turn."""
    return run.parse_line(segment).nodes


class Batch:
    """These are rows, items or scalars in one run, whose keys all have the same length.

    `keys` has a list for each place in a row's key, without quotes, and `texts` one for each of the
    `columns`, with "" for a blank. Only a batch that `has_ranges` holds any part but an element.

    `cleared` are the sets or slices that lose their earlier entries first; that of a list without
    items has the text `NO_ITEMS`. `indices` are the names over a composite table's index columns.
    """

    keys: Sequence[Sequence[Part]] = ()
    columns: Sequence[DataColumn] = ()
    texts: Sequence[list[str]] = ()
    cleared: Sequence[Assignment] = ()
    indices: tuple[str, ...] = ()
    has_ranges = False

    def __init__(
        self,
        section: Section,
        run: Run,
        first_line: int,
        size: int,
        starts: Callable[[], Sequence[int]] = list,
    ) -> None:
        """The run starts on `first_line`. `starts` gives the offset of each item or scalar."""
        self._find_starts = starts
        self.section, self.run, self.first_line, self.size = section, run, first_line, size
        self.operator = section.head.operator if section.head else ":="

    @property
    def elements(self) -> Sequence[Sequence[str]]:
        """The `keys` of a batch without ranges."""
        return self.keys  # type: ignore[return-value]

    @cached_property
    def _starts(self) -> Sequence[int]:
        return self._find_starts()

    @cached_property
    def lines(self) -> Sequence[int]:
        """The line of each row, counted from 0."""
        after = map(bisect_right, repeat(self.run.starts), self._starts)
        return list(map((self.first_line - 1).__add__, after))

    @cached_property
    def positions(self) -> list[Position]:
        """Where each item or scalar starts."""
        return [self.run.position(start, self.first_line) for start in self._starts]

    def _column_number(self, row: int, at: int) -> int:
        return self.run.position(self._starts[row]).column

    def node(self, row: int) -> Item | Row | Scalar:
        """What the parser makes of one row."""
        nodes = _nodes(self.run, self.run.segment_of(self.lines[row] - self.first_line))
        node = nodes[bisect_right(nodes, self._starts[row], key=attrgetter("end"))]
        assert isinstance(node, Item | Scalar)
        return node

    def key_span(self, row: int, at: int) -> Span:
        """Within the run: what tells an entry from its neighbours. In a table, that is its cell."""
        node = self.node(row)
        if isinstance(node, Row):
            return next(cell for cell in node.cells if cell.column == self.columns[at].number)
        return node.key if isinstance(node, Item) else node.target.name

    def assignment(self, row: int, at: int) -> Assignment:
        """The cell of that row in `columns[at]`."""
        target, template, _, is_element, lists_members = self.columns[at]
        parts = tuple([self.keys[p][row] if isinstance(p, int) else p for p in template])
        text, column = "" if lists_members else self.texts[at][row], self._column_number(row, at)
        fields = target, parts, text, self.lines[row], self.operator, is_element, column
        return _new(Assignment, fields)

    def cells(self) -> Iterator[tuple[int, int]]:
        """The row and the column of each cell that is not blank, in the order of the text."""
        for row, texts in enumerate(zip(*self.texts, strict=True)):
            yield from ((row, at) for at, text in enumerate(texts) if text)

    def assignments(self) -> Iterator[Assignment]:
        return (self.assignment(row, at) for row, at in self.cells())

    def entries(self) -> Iterator[Entry]:
        """In the order of the text, with ranges expanded."""
        if self.has_ranges:
            return (entry for each in self.assignments() for entry in each.entries())
        size, lines = self.size, [line + 1 for line in self.lines] if self.size else []
        fields = []
        for column, texts in zip(self.columns, self.texts, strict=True):
            target, (values, units) = column.target, values_of(set(texts), column.is_element)
            fields.append(
                zip(
                    repeat(target.identifier),
                    filled(column.template, self.keys, size),
                    map(values.__getitem__, texts),
                    lines,
                    repeat("") if column.lists_members else texts,
                    map(units.get, texts, repeat(target.unit)),
                    repeat(self.operator),
                    strict=False,
                )
            )
        return map(_new, repeat(Entry), compress(by_row(fields, size), by_row(self.texts, size)))
