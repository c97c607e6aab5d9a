"""What one run assigns, to compare statements: a hash for each row, and on demand its entries."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import compress, islice, repeat
from typing import NamedTuple, TypeVar

from aimms_lsp.engine.candidates import check_again
from aimms_lsp.engine.reports import RunReport, folded
from aimms_lsp.engine.work import Effort
from aimms_lsp.rules.base import Place
from aimms_lsp.rules.subjects import Claim
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import Head, Parsed, Reference, Scalar
from aimms_lsp.syntax.ranges import fold_case, is_plain
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.words import unquote

T = TypeVar("T")
# An identifier in lower case, and the elements of one of its entries, as they are compared.
Address = tuple[str, ...]
# By identifier: the places in an address that some table has in its header. Rows leave them open.
Shared = dict[str, frozenset[int]]

# A file of many short statements for one identifier is not read again for each keystroke.
_SHORT_RUN = 4096
_LINES: KeyedCache[list[HashedLine]] = KeyedCache()
_SCALAR = lazy(
    r"""(?m)^[ \t]*+(?:\([ ]*+)?([\w:]+?)(?:\(((?:'[^']*+'|[^')]++)*)\))?(?:[ ]*+\)[ ]?\[.*?\])?"""
    r"""[ \t]*+:=[ \t]*+('[^']*+'|"[^"]*+"|[^;]*[^; \t])"""
)
_ELEMENT = lazy(r"'([^']*+)'|([0-9]++)")


class HashedLine(NamedTuple):
    """A row, item or scalar with that hash. Its values are read only if another one has it too."""

    number: int
    hash: int
    values: Callable[[], dict[Address, str]]
    place: Callable[[Address], Place]


class ValueColumn(NamedTuple):
    """A column of values. Its `layout` has an element, or a place in a row's key, for each place.

    The places `in_header` have the elements of its `label`.
    """

    column: int
    target: Reference
    layout: tuple[str | int, ...]
    in_header: frozenset[int] = frozenset()
    label: str = ""

    @property
    def name(self) -> str:
        return str(self.layout[0])


def _layout(
    target: Reference, key: Sequence[str | int], case_sensitive: bool
) -> tuple[str | int, ...]:
    rest = iter(key)
    elements = [
        next(rest, "") if each.kind == "index" else _element(each.text, case_sensitive)
        for each in target.arguments
    ]
    return (target.identifier.lower(), *elements, *rest)


def _element(text: str, case_sensitive: bool) -> str:
    return unquote(text) if case_sensitive else fold_case(unquote(text))


def sources(head: Head, first: RunReport) -> Iterator[ValueColumn]:
    """Of the list or block whose first run has that report."""
    header, schema, target = first.run.header, first.schema, head.target
    places, case_sensitive = range(schema.dimension or 0), schema.case_sensitive
    if not header:
        if target and not schema.stars[0]:
            yield ValueColumn(0, target, _layout(target, places, case_sensitive))
        return
    indices = [column.cell.text.lower() for column in header.columns[: len(places)]]
    for at, (cell, key, reference) in enumerate(header.columns):
        if reference and at >= len(places):
            own = [index.text.lower() for index in reference.indices]
            order = list(map(indices.index, own)) if sorted(own) == sorted(set(indices)) else places
            yield ValueColumn(at, reference, _layout(reference, order, case_sensitive))
        elif key and target and at >= header.captions and is_plain(key.parts):
            parts = folded(key.parts_for(schema.column_dimension), schema, len(places))
            layout = _layout(target, [*places, *map(str, parts)], case_sensitive)
            marked = _layout(target, [*places, *[-1] * len(parts)], case_sensitive)
            in_header = frozenset(place for place, part in enumerate(marked) if part == -1)
            yield ValueColumn(at, target, layout, in_header, cell.text)


def _addresses(layout: Iterable[str | int], keys: Sequence[Sequence[str]]) -> Iterator[Address]:
    return zip(
        *(repeat(part) if isinstance(part, str) else keys[part] for part in layout), strict=False
    )


def _rows_part(address: Sequence[T], open_places: frozenset[int]) -> tuple[T, ...]:
    return tuple(part for at, part in enumerate(address) if at not in open_places)


class Digest:
    """For the index of keys, it is like a report that inherits nothing."""

    ancestor, inherited_from = None, 0
    run: Run
    hashes: array[int]

    def lines(self, wanted: set[int]) -> list[HashedLine]:
        """Those with these hashes, in the order of the text."""
        raise NotImplementedError


class RowDigest(Digest):
    def __init__(
        self, report: RunReport, own: list[ValueColumn], shared: Shared, effort: Effort
    ) -> None:
        self.run, self._report, self._effort = report.run, report, effort
        self._layouts: dict[tuple[str | int, ...], list[ValueColumn]] = {}
        for source in own:
            self._layouts.setdefault(_rows_part(source.layout, shared[source.name]), []).append(
                source
            )
        keys, count = self._keys(), len(report.hashes)
        self.hashes = array("q")
        for layout in self._layouts:
            self.hashes.extend(list(map(hash, islice(_addresses(layout, keys), count))))

    def _keys(self) -> Sequence[Sequence[str]]:
        """By place. Those of another dimension are all "", which no other statement has."""
        report, schema = self._report, self._report.schema
        dimension, texts = schema.dimension or 0, report.elements
        if not (report.is_notable or schema.spellings):
            return [
                (t if schema.case_sensitive else fold_case(t)).split("\n")
                for t in texts[:dimension]
            ]
        keys = check_again(report, self._effort).keys
        return [
            [str(key[at]) if len(key) == dimension else "" for key in keys]
            for at in range(dimension)
        ]

    def lines(self, wanted: set[int]) -> list[HashedLine]:
        if self._effort.live and len(self.run.text) < _SHORT_RUN:
            return _LINES.recall(self.run, (self, wanted), partial(self._read_lines, wanted))
        return self._read_lines(wanted)

    def _read_lines(self, wanted: set[int]) -> list[HashedLine]:
        checker, count = check_again(self._report, self._effort), len(self._report.hashes)
        keys, groups = self._keys(), list(self._layouts.values())
        chosen = compress(range(len(self.hashes)), map(wanted.__contains__, self.hashes))
        texts_in = cache(checker.values)

        def values(row: int, columns: list[ValueColumn]) -> dict[Address, str]:
            given = ((source.layout, texts_in(source.column)[row]) for source in columns)
            return {
                tuple([part if isinstance(part, str) else keys[part][row] for part in layout]): text
                for layout, text in given
                if text
            }

        def place(row: int, columns: list[ValueColumn], address: Address) -> Place:
            source = next(each for each in columns if address in values(row, [each]))
            return self._place(checker.claim(row), source)

        return [
            HashedLine(at, self.hashes[at], partial(values, *which), partial(place, *which))
            for at in sorted(chosen, key=lambda at: checker.order(at % count))
            for which in [(at % count, groups[at // count])]
        ]

    def _place(self, claim: Claim, source: ValueColumn) -> Place:
        value, key = claim.values[source.column], (claim.text, source.label)
        elements = ", ".join(part.removeprefix("(").removesuffix(")") for part in key if part)
        return Place(self.run, value.start, value.end, f"{source.target.identifier}({elements})")


class ScalarDigest(Digest):
    def __init__(self, run: Run, shared: Shared, case_sensitive: bool) -> None:
        self.run, self._case_sensitive = run, case_sensitive
        addresses = scalars(run, case_sensitive)[0]
        if any(shared.values()):
            addresses = [_rows_part(each, shared.get(each[0], frozenset())) for each in addresses]
        self.hashes = array("q", list(map(hash, addresses)))

    def lines(self, wanted: set[int]) -> list[HashedLine]:
        addresses, values = scalars(self.run, self._case_sensitive)
        chosen = compress(range(len(values)), map(wanted.__contains__, self.hashes))
        return [
            HashedLine(
                at, self.hashes[at], {addresses[at]: values[at]}.copy, partial(self._place, at)
            )
            for at in chosen
        ]

    def _place(self, at: int, _: Address) -> Place:
        run = self.run
        if run.simple:
            found = next(islice(_SCALAR.finditer(run.text.replace("\r", "\n")), at, None))
            target = next(_assignments([run.parse_line(run.position(found.end(1)).line)])).target
        else:
            target = next(islice(_assignments(run.parse()), at, None)).target
        return name_place(run, target)


def name_place(run: Run, target: Reference) -> Place:
    elements = ", ".join(argument.text for argument in target.arguments)
    reference = f"{target.identifier}({elements})" if elements else target.identifier
    return Place(run, target.name.start, target.name.end, reference)


def _assignments(lines: Iterable[Parsed]) -> Iterator[Scalar]:
    nodes = (node for parsed in lines for node in parsed.nodes)
    return (
        n for n in nodes if isinstance(n, Scalar) and n.operator == ":=" and not n.target.indices
    )


def address_of(target: Reference, case_sensitive: bool) -> Address:
    return tuple(map(str, _layout(target, (), case_sensitive)))


def scalars(run: Run, case_sensitive: bool) -> tuple[list[Address], list[str]]:
    if not run.simple:
        nodes = list(_assignments(run.parse()))
        return [address_of(n.target, case_sensitive) for n in nodes], [n.value.text for n in nodes]
    found = _SCALAR.findall(run.text.replace("\r", "\n"))
    addresses = [
        (name.lower(), *map("".join, _ELEMENT.findall(key if case_sensitive else fold_case(key))))
        if key
        else (name.lower(),)
        for name, key, _ in found
    ]
    return addresses, [value for _, _, value in found]
