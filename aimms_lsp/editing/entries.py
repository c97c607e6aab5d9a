"""What a document assigns, entry by entry."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, starmap
from math import isfinite
from operator import itemgetter
from typing import NamedTuple

from aimms_lsp.editing.grid import columns_of
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.schema import Schema
from aimms_lsp.engine.work import finish
from aimms_lsp.model.declarations import Model
from aimms_lsp.rules.context import Options
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.lexicon import UNSIGNED
from aimms_lsp.syntax.nodes import ELEMENT, SET, Column, Head, Header, Item, Node, Reference, Scalar
from aimms_lsp.syntax.phrases import ParseError, read_key
from aimms_lsp.syntax.ranges import Part, Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.scanner import Scanner
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.widening import read_block

MAX_EXPANSION = 10_000_000

# Twice as fast as calling a named tuple.
_new = tuple.__new__
_NUMBER = lazy(rf"(?P<integer>[-+]?(?:0|[1-9][0-9]{{0,17}}))|(?!0[0-9]+\Z)[-+]?{UNSIGNED}")
_TEXT = {str}


class Entry(NamedTuple):
    """One assigned value; `text` is its spelling in the file, and `line` counts from 1.

    `value` is a number, the text of an element, a string, `INF` or `NA`, or True for a member.
    """

    identifier: str
    index: tuple[str, ...]  # type: ignore[assignment]
    value: int | float | str | bool
    line: int
    text: str = ""
    unit: str = ""
    operator: str = ":="


class Assignment(NamedTuple):
    """An entry whose ranges are not yet expanded. `column` is a table's, or an item's start."""

    target: Reference
    parts: Parts
    text: str
    line: int
    operator: str = ":="
    is_element: bool = False
    column: int = 0


def full_index(target: Reference, parts: Parts) -> Parts:
    """Puts the elements of a slice back among the parts."""
    if len(target.arguments) == len(target.indices):
        return parts
    rest = iter(parts)
    merged = [
        next(rest, None) if argument.kind == "index" else words.unquote(argument.text)
        for argument in target.arguments
    ]
    return (*(part for part in merged if part is not None), *rest)


def _index_order(target: Reference, names: list[str]) -> Callable[[Parts], Parts] | None:
    """A quantity may name the table's indices in another order."""
    own = [index.text.lower() for index in target.indices]
    if own != names and sorted(own) == sorted(names) and len(set(own)) == len(own):
        return itemgetter(*map(names.index, own))
    return None


def _value(text: str, is_element: bool) -> int | float | str | bool:
    if text in ("*", ""):
        return True
    if text[0] == '"':
        return words.string_value(text)
    if is_element or not (number := _NUMBER.fullmatch(text)):
        return words.unquote(text)
    if number["integer"]:
        return int(text)
    value = float(text)
    return value if isfinite(value) else "INF" if value > 0 else "-INF"


def entries(assignments: Iterator[Assignment]) -> Iterator[Entry]:
    """Ranges are expanded."""
    last, identifier = None, ""
    for target, parts, text, line, operator, is_element, _ in assignments:
        if target is not last:
            last, identifier = target, target.identifier
            is_slice = len(target.arguments) > len(target.indices)
        number, unit = words.split_unit(text) if text[-1:] == "]" else (text, "")
        value, unit = _value(number, is_element), unit or target.unit
        if is_slice:
            parts = full_index(target, parts)
        for index in (parts,) if _TEXT.issuperset(map(type, parts)) else ranges.expand(parts):
            yield _new(Entry, (identifier, index, value, line + 1, text, unit, operator))


def assignments(linter: Linter) -> Iterator[Assignment]:
    context = linter.context()

    def of(first: int, section: Section) -> Iterator[Assignment]:
        schemas = finish(linter.check(section, context)).schemas
        return section_assignments(section, schemas, first, linter.model, linter.options)

    return chain.from_iterable(starmap(of, linter.document.placed_sections()))


def section_assignments(
    section: Section,
    schemas: list[Schema],
    first: int,
    model: Model | None = None,
    options: Options | None = None,
) -> Iterator[Assignment]:
    if options and options.includes_upper_bound:
        given = section_assignments(section, schemas, first, model)
        return (each._replace(parts=ranges.with_upper_bounds(each.parts)) for each in given)
    head = section.head
    if head and section.blocks:
        sound = [block for block in section.blocks if not block.header.broken]
        return chain.from_iterable(
            of_rows(head, block.header, schema, _rows(section, block, first), model)
            for block, schema in zip(sound, schemas, strict=False)
        )
    schema = schemas[0] if schemas else None
    return chain.from_iterable(
        of_nodes(head, schema, run, first + section.lines[run], parsed.nodes)
        for run in section.runs
        for parsed in run.parse()
    )


def _rows(section: Section, block: Block, first: int) -> Iterator[tuple[int, tuple[str, ...]]]:
    for rows in read_block(block):
        start = first + section.lines[rows.run]
        lines, columns = columns_of(rows)
        yield from zip(map(start.__add__, lines), zip(*columns, strict=True), strict=True)


def _takes_elements(schema: Schema | None, column: int) -> bool:
    return schema is not None and schema.takes[column] == ELEMENT


def of_nodes(
    head: Head | None, schema: Schema | None, run: Run, start: int, nodes: list[Node]
) -> Iterator[Assignment]:
    """Of the scalars and items among the nodes of a run, which begins on line `start`."""
    for node in nodes:
        line, column = run.position(node.start, start)
        if isinstance(node, Scalar):
            yield Assignment(node.target, (), node.value.text, line, node.operator, False, column)
        elif isinstance(node, Item) and head and head.target and schema:
            key, value = node.key.parts_for(schema.dimension), node.value
            given = [(key, value.text if value else "")]
            if value and value.kind == SET:
                given = [(key + member.parts, "") for member in node.members]
            is_element = _takes_elements(schema, 0)
            for parts, text in given:
                yield Assignment(head.target, parts, text, line, head.operator, is_element, column)


@lru_cache(maxsize=1024)
def label_parts(label: str, dimension: int | None) -> Parts:
    if label[0] in "([" or (".." in label and not (label[0] == "'" and label.count("'") == 2)):
        with suppress(ParseError):
            return read_key(Scanner(label)).parts_for(dimension)
    return (words.unquote(label),)


def of_rows(
    head: Head,
    header: Header,
    schema: Schema,
    rows: Iterable[tuple[int, tuple[str, ...]]],
    model: Model | None,
) -> Iterator[Assignment]:
    """Of rows of one block, each with its line and its texts as in a grid."""
    columns, operator = header.columns, head.operator
    keys = schema.indices.likely if schema.indices else 1
    names = [column.cell.text.lower() for column in columns[:keys]]
    quantities = [
        (
            target := column.reference or head.target,
            column.key.parts_for(schema.column_dimension) if column.key else (),
            _index_order(target, names) if schema.indices and target else None,
            _takes_elements(schema, at),
            at,
        )
        for at, column in enumerate(columns)
    ][keys if schema.indices else 0 :]
    sets = list(_sets_among(columns[:keys], model))
    members: set[tuple[int, Part]] = set()
    for line, row in rows:
        if not row[0]:
            continue
        if schema.indices:
            key: Parts = tuple(map(words.unquote, row[:keys]))
        else:
            key = label_parts(row[0], schema.dimension)
        for at, own in sets:
            if row[at] and (at, key[at]) not in members:
                members.add((at, key[at]))
                yield Assignment(own, (key[at],), "", line, operator, False, at)
        for (target, parts, order, is_element, at), text in zip(
            quantities, row[keys:], strict=True
        ):
            if text and target:
                index = order(key) if order else key + parts
                yield _new(Assignment, (target, index, text, line, operator, is_element, at))


def _sets_among(columns: Sequence[Column], model: Model | None) -> Iterator[tuple[int, Reference]]:
    """The name of a set over an index column gives that set its members."""
    for at, column in enumerate(columns):
        declaration = model and column.reference and model.certain(column.reference.name.text)
        if declaration and declaration.is_set and column.reference:
            yield at, column.reference
