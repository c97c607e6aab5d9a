"""What a document assigns, entry by entry."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from math import isfinite
from typing import NamedTuple

from aimms_lsp.editing.grid import columns_of
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.schema import Schema
from aimms_lsp.engine.work import finish
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.nodes import ELEMENT, SET, Head, Item, Reference, Scalar
from aimms_lsp.syntax.phrases import ParseError, read_key
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.scanner import Scanner
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.widening import read_block

MAX_EXPANSION = 10_000_000

_INTEGER = lazy(r"[-+]?(?:0|[1-9][0-9]{0,17})")
_DECIMAL = lazy(rf"(?!0[0-9]+\Z)[-+]?{words.UNSIGNED}")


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
    """An entry whose ranges are not yet expanded."""

    target: Reference
    parts: Parts
    text: str
    line: int
    operator: str = ":="
    is_element: bool = False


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


def composite_index(target: Reference, names: list[str], parts: Parts) -> Parts:
    """A quantity may name the table's indices in another order."""
    own = [index.text.lower() for index in target.indices]
    if own and own != names and sorted(own) == sorted(names) and len(set(own)) == len(parts):
        return tuple(parts[names.index(name)] for name in own)
    return parts


def _value(text: str, is_element: bool) -> int | float | str | bool:
    if text in ("*", ""):
        return True
    if not is_element and _INTEGER.fullmatch(text):
        return int(text)
    if not is_element and _DECIMAL.fullmatch(text) and isfinite(float(text)):
        return float(text)
    return words.unquote(text)


def entries(assignments: Iterator[Assignment]) -> Iterator[Entry]:
    for target, parts, text, line, operator, is_element in assignments:
        number, unit = words.split_unit(text)
        value, unit = _value(number, is_element), unit or target.unit
        for index in ranges.expand(full_index(target, parts) if target.arguments else parts):
            yield Entry(target.identifier, index, value, line + 1, text, unit, operator)


def assignments(linter: Linter) -> Iterator[Assignment]:
    context = linter.context()
    for first, section in linter.document.placed_sections():
        schemas = finish(linter.check(section, context)).schemas
        yield from section_assignments(section, schemas, first)


def section_assignments(
    section: Section, schemas: list[Schema], first: int
) -> Iterator[Assignment]:
    if section.head and section.blocks:
        sound = [block for block in section.blocks if not block.header.broken]
        for block, schema in zip(sound, schemas, strict=False):
            yield from _of_block(section, section.head, block, schema, first)
    else:
        yield from _of_free_text(section, schemas[0] if schemas else None, first)


def _takes_elements(schema: Schema | None, column: int) -> bool:
    return schema is not None and schema.takes[column] == ELEMENT


def _of_free_text(section: Section, schema: Schema | None, first: int) -> Iterator[Assignment]:
    head, is_element = section.head, _takes_elements(schema, 0)
    for run in section.runs:
        for node in (node for parsed in run.parse() for node in parsed.nodes):
            line = run.position(node.start, first + section.lines[run]).line
            if isinstance(node, Scalar):
                yield Assignment(node.target, (), node.value.text, line, node.operator)
            elif isinstance(node, Item) and head and head.target and schema:
                parts = node.key.parts_for(schema.dimension)
                if node.value and node.value.kind == SET:
                    for member in node.members:
                        yield Assignment(head.target, parts + member.parts, "", line, head.operator)
                else:
                    text = node.value.text if node.value else ""
                    yield Assignment(head.target, parts, text, line, head.operator, is_element)


@lru_cache(maxsize=1024)
def label_parts(label: str, dimension: int | None) -> Parts:
    if label[0] in "([" or (".." in label and not (label[0] == "'" and label.count("'") == 2)):
        with suppress(ParseError):
            return read_key(Scanner(label)).parts_for(dimension)
    return (words.unquote(label),)


def _of_block(
    section: Section, head: Head, block: Block, schema: Schema, first: int
) -> Iterator[Assignment]:
    columns = block.header.columns
    keys = schema.indices.likely if schema.indices else 1
    offset = keys if schema.indices else 0
    names = [column.cell.text.lower() for column in columns[:keys]]
    quantities = [
        (
            column.reference or head.target,
            column.key.parts_for(schema.column_dimension) if column.key else (),
            _takes_elements(schema, at),
        )
        for at, column in enumerate(columns)
    ][offset:]
    for rows in read_block(block):
        start = first + section.lines[rows.run]
        lines, grid = columns_of(rows)
        for line, row in zip(lines, zip(*grid, strict=True), strict=True):
            if not row[0]:
                continue
            key = (
                tuple(map(words.unquote, row[:keys]))
                if schema.indices
                else label_parts(row[0], schema.dimension)
            )
            for (target, parts, is_element), text in zip(quantities, row[keys:], strict=True):
                if text and target:
                    index = composite_index(target, names, key) if schema.indices else key + parts
                    yield Assignment(target, index, text, start + line, head.operator, is_element)
