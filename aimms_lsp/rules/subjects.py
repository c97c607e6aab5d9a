"""Subjects are what the engine offers to the rules. A decorator of `Rule` attaches to one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import filterfalse
from sys import maxsize
from typing import Any, NamedTuple, TypeVar

from aimms_lsp.data.inference import IndexColumns
from aimms_lsp.model.declarations import Declaration
from aimms_lsp.model.targets import Target
from aimms_lsp.rules.base import Fault, Finding
from aimms_lsp.rules.context import Context
from aimms_lsp.source.lines import Position, end_of_line, start_of_line
from aimms_lsp.syntax import nodes
from aimms_lsp.syntax.bulk import Bulk, RowTest
from aimms_lsp.syntax.caches import CacheHolder
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Cell, Header, Item, Key, Parsed, Reference, Row, Token
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

T = TypeVar("T")
Word = Token | Cell

NUMBERS = frozenset({nodes.NUMBER, nodes.DECIMAL, nodes.MEASURE})
WORDS = NUMBERS | {
    *(nodes.ELEMENT, nodes.STRING, nodes.STAR, nodes.UNIT),
    *(nodes.TUPLE, nodes.RANGE, nodes.SET, nodes.INVALID),
}


# For `Rule.on`: a statement's left side and header.


class Assignee(NamedTuple):
    """This is a left side, or a quantity `in_composite`. `target` is what the model says of it."""

    reference: Reference
    target: Target
    context: Context
    in_composite: bool = False


class UnevenSides(NamedTuple):
    """The left side takes keys of `expected` elements, and the data has `given`."""

    reference: Reference
    expected: int
    given: int
    may_be_tuples: bool = False


class WrongKindOfList(NamedTuple):
    """A list gives members to what takes values, or else the reverse."""

    name: Token
    has_members: bool


class IndexHeading(NamedTuple):
    """This name heads an index column of a composite table. `names` are all, in lower case."""

    name: Token
    names: list[str]
    context: Context


class LateIndex(NamedTuple):
    """An index stands in `column`, right of the `quantity` column."""

    run: Run
    header: Header
    column: int
    quantity: int
    is_certain: bool


class Quantity(NamedTuple):
    """This is a quantity of a composite table whose `indices` are known."""

    reference: Reference
    target: Target
    indices: list[Reference]
    header: Header
    context: Context


# For `Rule.on`: the rows and items that do not fit their statement.


class MisplacedEntry(NamedTuple):
    """The entry `at` in a row has no column to itself. The others have `taken` theirs."""

    run: Run
    row: Row
    at: int
    taken: set[int]
    header_run: Run
    header: Header


class OutlyingEntries(NamedTuple):
    """These entries of a run miss their header, but lie under a wider entry above."""

    cells: list[Cell]
    header_run: Run
    header: Header
    rows: list[Row]


class UnevenKey(NamedTuple):
    """This key lacks the `dimension` that its statement has."""

    key: Key
    dimension: int


class EmptyElement(NamedTuple):
    """The element `''` stands in a key."""

    word: Word


class RangedKey(NamedTuple):
    """This key holds ranges or groups."""

    parts: Parts
    start: int
    end: int


class UnlikeItem(NamedTuple):
    """This item has a value among members, or none among values."""

    item: Item


class Claim(NamedTuple):
    """A claim is a row, item or column that gives `values`, by column, to the key `parts`."""

    run: Run
    parts: Parts
    text: str
    start: int
    end: int
    values: Mapping[int, Word]
    complete: bool = True


class Among(Enum):
    """This says among what a key is repeated."""

    COLUMNS = auto()  # of one header
    ROWS = auto()  # of one block of a DATA TABLE
    BLOCKS = auto()  # the cells of different blocks
    ENTRIES = auto()  # the items of a list, or the rows of a composite table
    MEMBERS = auto()  # of a set within a list
    TOO_MANY = auto()  # so many ranges enclose the key that we do not know


class RepeatedKey(NamedTuple):
    """`claim` has a key that `first` has. Among blocks and entries, they may differ in a column.

    `header` is that of a composite table, and `may_be_index` is about the `differing` column.
    """

    among: Among
    claim: Claim
    first: Claim
    differing: int | None = None
    header: Header | None = None
    may_be_index: bool = False
    operator: str = ":="
    # Whether a row between the two gives the key another value, which this one sets back.
    overrules: bool = False


# For `Rule.plans`: a niche gives a `WordCheck`, and a table's block a `RunCheck`.


class WordCheck(NamedTuple):
    """A word check is what a rule wants to know of each word in a niche.

    `judge(word, expected)` sees each word of these `forms` in a niche, and nothing else.

    It may look at the word's kind and text alone. So the engine asks once for each distinct word,
    and not at all where no word has such a form: that is the fast path of every rule. Runs are
    checked again only when `expected` no longer compares equal. The first fault of a word counts.
    """

    judge: Callable[[Word, Any], Fault | None]
    expected: Any = None
    forms: frozenset[str] = WORDS


class Domain(NamedTuple):
    """A domain is where elements stand: at `position` in the keys of `identifier`, under an index.

    Names are in lower case, and empty if unknown. With `are_members`, the statement lists them as
    the members of the set `identifier`; `set` is then its superset.
    """

    set: Declaration | None
    index_name: str = ""
    identifier: str = ""
    position: int = 0
    are_members: bool = False


class ElementNiche(NamedTuple):
    """An element niche is a place in keys or in a slice, or the values of an element parameter.

    It is offered only with a model.
    """

    domain: Domain
    context: Context


class ValueNiche(NamedTuple):
    """A value niche is the values of a scalar, list, table or quantity; `sample` has the first few.

    In a table, `stars` says whether they are marks of membership.
    """

    reference: Reference | None
    target: Target
    operator: str
    context: Context
    stars: bool | None = None
    sample: Sequence[str] = ()


class CompositeNiche(NamedTuple):
    """A composite niche is a column of a composite table."""

    header_run: Run
    header: Header
    column: int
    indices: IndexColumns


class TableBlock(NamedTuple):
    """This is a header with its rows. Under `Rule.on`, its faults lie in the header's run.

    A composite table has `indices`, and a `sample` of its first rows, by column.
    """

    block: Block
    indices: IndexColumns | None = None
    sample: Sequence[Sequence[str]] = ()


class TableLines:
    """These are some consecutive lines of a block: one run."""

    def __init__(
        self, run: Run, header: Header, parse_line: Callable[[int], Parsed], bulk: Bulk | None
    ) -> None:
        self.run, self.header = run, header
        self._parse_line, self._bulk = parse_line, bulk

    def rows(self, unless: RowTest | None = None, width: int = maxsize) -> Iterator[Row]:
        """Each row that could be read, once, from the top.

        Parsing rows is slow, so look at `run.text` first, or give a test `unless(line, cells)`:
        rows in order that pass it may be left out. It must not go by which digits or letters a row
        has, since it sees one row of each layout. With a test, so may those wider than `width`.
        """
        bulk = self._bulk
        for at in bulk.failing(unless, width) if bulk and unless else range(self.run.segment_count):
            yield from self._parse_line(at).rows

    def broken_rows(self) -> Iterator[Row]:
        """Those that `rows` leaves out. They have been reported, and their cells have no column."""
        bulk = self._bulk
        for at in (
            filterfalse(bulk.is_idle, bulk.suspects) if bulk else range(self.run.segment_count)
        ):
            yield from (n for n in self._parse_line(at).nodes if isinstance(n, Row) and n.broken)

    def rows_with(self, word: str, start: str | tuple[str, ...]) -> Iterator[Row]:
        """The rows, broken or not, whose line holds a word and starts so. No others are parsed."""
        run, end = self.run, 0
        # Looking for one character is many times faster than looking for two.
        while (end := run.text.find(word[0], end)) >= 0 and (at := run.text.find(word, end)) >= 0:
            first, end = start_of_line(run.text, at), end_of_line(run.text, at)[0]
            if (code := run.text[first:end].lstrip()).startswith(start):
                nodes = self._parse_line(run.position(at).line).nodes
                yield from (n for n in nodes if isinstance(n, Row) and n.start == end - len(code))

    def line_of(self, row: Row) -> str:
        """The line on which a row stands, as it is typed."""
        return self.run.line_text(self.run.position(row.start).line)


class RunCheck(NamedTuple):
    """A run check is a `judge(lines, expected)` for a block's runs. It judges each line alone."""

    judge: Callable[[TableLines, Any], Iterator[Fault]]
    expected: Any = None


# For `Rule.searches`.


class RunElements(NamedTuple):
    """These are the elements of one run in one domain: without quotes, one a line, with repeats."""

    domain: Domain
    run: Run
    text: str


class CheckedPart(CacheHolder):
    """A part is a list, or a block of a table. It is the same object until it is checked again."""

    def elements(self) -> Iterator[RunElements]:
        raise NotImplementedError


class Statement(CacheHolder):
    """This is a checked section. Scalars have no `parts`. It stays until it is checked again."""

    section: Section
    parts: Sequence[CheckedPart]


class File(NamedTuple):
    """This is the whole file, after each keystroke: keep what costs time in a cache on its parts.

    `statements` has one for each section. `evidence` is what the caller knows besides the text.
    """

    document: Document
    context: Context
    statements: Sequence[Statement]
    evidence: Sequence[object]

    def given(self, kind: type[T]) -> list[T]:
        return [each for each in self.evidence if isinstance(each, kind)] + self.context.given(kind)


class WrittenValue(NamedTuple):
    """This is a value at its place in the file. For the members of a set, `value` is empty."""

    start: Position
    end: Position
    reference: str
    value: str


class LostValue(NamedTuple):
    """Two statements give one entry different values."""

    later: WrittenValue
    earlier: WrittenValue


class IdleSuppression(NamedTuple):
    """This comment has an unknown `scope` or `rule`, or had nothing to suppress.

    `known` are the names that would do, in place of an unknown one.
    """

    start: Position
    end: Position
    scope: str | None
    rule: str
    known: Sequence[str] = ()


# For `Rule.revises`.


class BlockFaults(NamedTuple):
    """These are the faults of a block. Of its `rows`, `rows_beyond` exceed the header."""

    faults: list[Fault]
    rows: int
    rows_beyond: int


class StatementFaults(NamedTuple):
    """These are the faults of a list or a table."""

    faults: list[Fault]
    section: Section


class FileFindings(NamedTuple):
    """These are the findings of a file, in the order of the text."""

    findings: list[Finding]
    document: Document
    context: Context
