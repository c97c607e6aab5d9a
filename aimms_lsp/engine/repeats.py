"""This module compares the claims that may repeat a key, exactly, and says which do."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from aimms_lsp.engine.overlaps import earlier_overlaps
from aimms_lsp.engine.reports import folded
from aimms_lsp.engine.schema import Schema
from aimms_lsp.rules.subjects import Among, Claim, RepeatedKey
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import Header
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.words import same_value


def column_claims(header: Header, schema: Schema) -> dict[int, Claim]:
    assert schema.header_run
    claims = {}
    for at, (cell, key, reference) in enumerate(header.columns):
        parts: Parts | None = key and key.parts_for(schema.column_dimension)
        if reference:
            slices = (
                words.unquote(a.text) if a.kind != "index" else "" for a in reference.arguments
            )
            fixed = tuple(slices) if len(reference.indices) < len(reference.arguments) else ()
            parts = (reference.identifier.lower(), *fixed)
        if parts and at >= header.captions:
            parts = folded(
                parts, schema, len(schema.spellings) if reference else schema.dimension or 0
            )
            claims[at] = Claim(schema.header_run, parts, cell.text, cell.start, cell.end, {})
    return claims


def _overlaps(claims: list[Claim]) -> tuple[dict[int, list[int]], list[RepeatedKey]]:
    """Those of `earlier_overlaps`, and a notice for the first key that was not fully compared."""
    found = earlier_overlaps([claim.parts for claim in claims])
    unsure = [claims[at] for at, earlier in found.items() if not earlier]
    notice = [RepeatedKey(Among.TOO_MANY, claim, claim) for claim in unsure[:1]]
    return {at: earlier for at, earlier in found.items() if earlier}, notice


def repeated_labels(
    among: Among, claims: list[Claim], operator: str = ":="
) -> Iterator[RepeatedKey]:
    """Of the columns of a header, or the rows of a block."""
    overlaps, notice = _overlaps(claims)
    yield from notice
    for at, earlier in overlaps.items():
        yield RepeatedKey(among, claims[at], claims[earlier[0]], operator=operator)


def repeated_keys(
    claims: list[Claim], schema: Schema, header: Header | None
) -> Iterator[RepeatedKey]:
    """For the items of a list, or the rows of a composite table with that header."""
    # The first value that a key has in each column, though it may come from a later row.
    given: dict[int, dict[int, Claim]] = defaultdict(dict)
    contested: set[Parts] = set()
    overlaps, notice = _overlaps(claims)
    yield from notice
    for at, earlier in overlaps.items():
        claim, first = claims[at], claims[earlier[0]]
        conflict = None
        for other in earlier:
            for column, value in claim.values.items():
                owner = (
                    claims[other] if column in claims[other].values else given[other].get(column)
                )
                if owner is None and claim.parts == claims[other].parts:
                    given[other][column] = claim
                elif owner and not same_value(value, owner.values[column], schema.case_sensitive):
                    conflict = conflict or (column, owner)
        differing, first = conflict or (None, first)
        may_be_index = bool(conflict and schema.indices and conflict[0] < schema.indices.most)
        repeat = RepeatedKey(Among.ENTRIES, claim, first, differing, header, may_be_index)
        yield repeat._replace(overrules=claim.parts in contested)
        contested.update([claim.parts] if conflict else ())


def across_blocks(
    blocks: Sequence[tuple[dict[int, Claim], list[Claim]]], case_sensitive: bool
) -> Iterator[RepeatedKey]:
    """Takes, for each block, its columns and the rows that may occur elsewhere."""
    cells: list[Claim] = []
    owners: list[int] = []
    for block, (columns, rows) in enumerate(blocks):
        for row in rows:
            for at, value in row.values.items():
                if column := columns.get(at):
                    parts, text = row.parts + column.parts, f"({row.text}, {column.text})"
                    cells.append(Claim(row.run, parts, text, value.start, value.end, {0: value}))
                    owners.append(block)
    overlaps, notice = _overlaps(cells)
    yield from notice
    for at, earlier in overlaps.items():
        cell = cells[at]
        others = [cells[other] for other in earlier if owners[other] != owners[at]]
        differing = [
            o for o in others if not same_value(cell.values[0], o.values[0], case_sensitive)
        ]
        if others:
            yield RepeatedKey(
                Among.BLOCKS, cell, (differing or others)[0], 0 if differing else None
            )
