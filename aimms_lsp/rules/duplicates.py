"""Keys that are given twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from aimms_lsp.rules.base import ERROR, WARNING, Hit, Place, Rule
from aimms_lsp.rules.examination import Claim
from aimms_lsp.rules.overlaps import earlier_overlaps
from aimms_lsp.rules.schema import Schema
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.nodes import NUMBER, SET, STRING, Cell, Fault, Header, Repair, Token, shorten
from aimms_lsp.syntax.ranges import Parts

_TABLE = "Cost(i,j) := DATA TABLE\n        Lyon  {}\n  Oslo     1     2\n  {}     3     4\n;"
_GOOD = _TABLE.format("Gent", "Riga")
_DROP = "Safe: drops a row that repeats another exactly, unless a comment stands within it."

RULES = (
    Rule(
        "duplicate-row",
        ERROR,
        "A row identifier occurs twice in one block",
        "Letter case and quotes make no difference, and a range counts by its members. Another "
        "`+` block may repeat it.",
        _TABLE.format("Gent", "OSLO"),
        _GOOD,
        _DROP,
    ),
    Rule(
        "duplicate-column",
        ERROR,
        "A column identifier occurs twice in one header",
        "As for rows; it also holds for the header of a composite table.",
        _TABLE.format("Lyon", "Riga"),
        _GOOD,
    ),
    Rule(
        "conflicting-values",
        ERROR,
        "One statement gives one entry two values",
        "In the rows of a composite table, the items of a list, or the cells of different blocks. "
        "One of the values is lost. If the rows differ in a column that may be an index after "
        "all, it is a warning.",
        "Stock(d) := DATA { d1 .. d9 : 5, d4 : 0 } ;",
        "Stock(d) := DATA { d1 .. d3 : 5, d4 : 0, d5 .. d9 : 5 } ;",
    ),
    Rule(
        "duplicate-key",
        WARNING,
        "One statement gives a key twice, with no value that differs",
        "Nothing is lost, but often another key was meant. It also holds for the members of a set.",
        "Depots := DATA { Oslo, Gent, 'oslo' } ;",
        "Depots := DATA { Oslo, Gent } ;",
        _DROP,
    ),
)

Value = Token | Cell


def same_value(one: Value, other: Value, case_sensitive: bool) -> bool:
    if one.text == other.text:
        return True
    if one.kind == other.kind == NUMBER:
        (first, unit), (second, other_unit) = (
            words.split_unit(one.text),
            words.split_unit(other.text),
        )
        try:
            return unit == other_unit and float(first) == float(second)
        except ValueError:
            return unit == other_unit and first.lower() == second.lower()
    if STRING in (one.kind, other.kind):
        return False
    texts = [words.unquote(value.text) for value in (one, other)]
    if one.text[0] in "({" or one.kind == SET:
        texts = ["".join(text.replace("'", "").split()) for text in texts]
    return len(set(texts if case_sensitive else map(ranges.fold_case, texts))) == 1


def _shared(claim: Claim, first: Claim) -> str:
    """Names the repeated key; for a range, by a member that both have."""
    if ranges.is_plain(claim.parts):
        return shorten(claim.text)
    shared = ranges.common(claim.parts, first.parts) or ()
    member = f"({', '.join(shared)})" if len(shared) > 1 else "".join(shared)
    return f"{shorten(member)}, of {shorten(claim.text)},"


def _hit(rule: str, claim: Claim, first: Claim, message: str, droppable: bool = False) -> Hit:
    repeats = droppable and claim.parts == first.parts and claim.complete and first.complete
    texts = [{at: value.text for at, value in each.values.items()} for each in (claim, first)]
    repairs = (
        (Repair("Drop the repeated row", True, "drop"),) if repeats and texts[0] == texts[1] else ()
    )
    place = Place(first.run, first.start, first.end, f"{shorten(first.text)} is first given here")
    return Hit(claim.run, Fault(rule, claim.start, claim.end, message, repairs), (place,))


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
            parts = parts if schema.case_sensitive else ranges.fold(parts)
            claims[at] = Claim(schema.header_run, parts, cell.text, cell.start, cell.end, {})
    return claims


def duplicate_columns(claims: list[Claim]) -> Iterator[Hit]:
    for at, earlier in earlier_overlaps([claim.parts for claim in claims]).items():
        claim, first = claims[at], claims[earlier[0]]
        message = f"the column {_shared(claim, first)} is already in this header"
        yield _hit("duplicate-column", claim, first, message)


def duplicate_rows(claims: list[Claim], droppable: bool) -> Iterator[Hit]:
    for at, earlier in earlier_overlaps([claim.parts for claim in claims]).items():
        claim, first = claims[at], claims[earlier[0]]
        message = f"the row {_shared(claim, first)} is already in this block"
        yield _hit("duplicate-row", claim, first, message, droppable)


def repeated_keys(claims: list[Claim], schema: Schema, header: Header | None) -> Iterator[Hit]:
    """For the items of a list, or the rows of a composite table with that header."""
    # The first value that a key has in each column, though it may come from a later row.
    given: dict[int, dict[int, Claim]] = defaultdict(dict)
    for at, earlier in earlier_overlaps([claim.parts for claim in claims]).items():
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
        if conflict:
            column, owner = conflict
            name = f" for {header.name(column)}" if header else ""
            guessed = bool(schema.indices and column < schema.indices.most)
            yield _conflict(claim, owner, column, name, guessed)
        else:
            noun = "has already been given" if claim.values or header else "is already a member"
            message = f"{_shared(claim, first)} {noun}"
            yield _hit("duplicate-key", claim, first, message, header is not None)


def _conflict(
    claim: Claim, first: Claim, column: int, name: str = "", guessed: bool = False
) -> Hit:
    now, before = shorten(claim.values[column].text), shorten(first.values[column].text)
    message = f"{_shared(claim, first)} is given {now}{name}, but already has {before}"
    if guessed:
        message += ", if we guess the index columns right"
    hit = _hit("conflicting-values", claim, first, message)
    return hit._replace(fault=hit.fault._replace(uncertain=guessed))


def across_blocks(
    blocks: Sequence[tuple[dict[int, Claim], list[Claim]]], case_sensitive: bool
) -> Iterator[Hit]:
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
    for at, earlier in earlier_overlaps([cell.parts for cell in cells]).items():
        cell = cells[at]
        others = [cells[other] for other in earlier if owners[other] != owners[at]]
        differing = [
            o for o in others if not same_value(cell.values[0], o.values[0], case_sensitive)
        ]
        if differing:
            yield _conflict(cell, differing[0], 0)
        elif others:
            message = f"{_shared(cell, others[0])} has already been given in another block"
            yield _hit("duplicate-key", cell, others[0], message)
