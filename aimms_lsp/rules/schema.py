"""What is expected of each row or item, worked out once for a block or a list."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from aimms_lsp.model.inference import IndexColumns
from aimms_lsp.rules import declared, shape, tabs
from aimms_lsp.rules.base import Hit
from aimms_lsp.rules.composite import find_index_columns, references_of
from aimms_lsp.rules.context import Context, first_items
from aimms_lsp.rules.declared import Sets, Target
from aimms_lsp.rules.values import ElementCheck, ValueCheck, element_check, value_check
from aimms_lsp.syntax import bulk
from aimms_lsp.syntax.nodes import SET, Fault, Head, Header, Key, Reference, Row, shorten
from aimms_lsp.syntax.pasted import TabLayout, tab_layout
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

_SAMPLE_ROWS = 7
_PASTED_ROWS = 40
_INFERENCE_ROWS = 400


class Schema(NamedTuple):
    """`dimension` and `elements` are about a row's key; `stars` and `values` go by column.

    A list counts as one column, in which `stars` means members without values.
    """

    case_sensitive: bool
    dimension: int | None
    stars: tuple[bool | None, ...]
    elements: tuple[ElementCheck | None, ...]
    values: tuple[ValueCheck | None, ...]
    header_run: Run | None = None
    column_dimension: int | None = None
    indices: IndexColumns | None = None
    pasted: TabLayout | None = None


def head_target(run: Run, context: Context, hits: list[Hit]) -> Target:
    faults: list[Fault] = []
    target = (
        resolved(run.head.target, context, faults) if run.head and run.head.target else Target()
    )
    hits += (Hit(run, fault) for fault in faults)
    return target


def resolved(reference: Reference, context: Context, faults: list[Fault]) -> Target:
    target = declared.resolve(reference, context.model, faults)
    for element, declaration in target.fixed:
        if (check := element_check(declaration, context)) and (fault := check.fault(element)):
            faults.append(fault)
    return target


def _expected(head: Head, target: Target, members: bool | None) -> int | None:
    if target.sets is not None:
        return len(target.sets)
    if target.declaration or not head.target or not head.target.arguments:
        return None
    # The members of an indexed set add a dimension that its left side does not show.
    return len(head.target.indices) if not members else None


def _sides_differ(
    run: Run, target: Target, expected: int | None, given: int, sides: int, context: Context
) -> list[Hit]:
    """`sides` is how many keys make up an entry's indices: a row's and a column's, or one."""
    if expected is None or expected == given or not run.head or not run.head.target:
        return []
    compound = given > expected >= sides and (target.sets is None or None in target.sets)
    if compound and context.facts.has_relation:
        return []
    return [Hit(run, shape.sides_differ(run.head.target, expected, given, compound))]


def _checks(sets: Sets | None, context: Context) -> tuple[ElementCheck | None, ...]:
    return tuple(element_check(each, context) for each in sets or ())


def list_schema(section: Section, target: Target, context: Context, hits: list[Hit]) -> Schema:
    run, head = section.runs[0], section.head
    assert head
    items = first_items(section)
    members = shape.mostly([item.value is None for item in items])
    check = head.target and value_check(target.declaration, head.target, head.operator, context)
    wants_values = bool(check and check.kind != SET) or bool(
        head.target and head.target.indices and any(item.value for item in items)
    )
    if wants_values and any(item.value for item in items):
        members = False
    nested = any(item.value and item.value.kind == SET for item in items)
    if check and head.target and items and not nested and bool(members) == wants_values:
        name = head.target.name
        takes = "values, not members" if members else "members, not values"
        message = f"{shorten(name.text)} takes {takes}"
        hits.append(
            Hit(run, Fault("wrong-value-type", name.start, name.end, message, (), not members))
        )
        target, check = Target(target.declaration), None
    expected = None if nested and target.declaration else _expected(head, target, members)
    dimension = shape.key_dimension([item.key for item in items], expected)
    hits += _sides_differ(run, target, expected, dimension or expected or 0, 1, context)
    sets = target.sets if dimension == expected else None
    if members and sets and context.model and sets[-1] and sets[-1] is target.declaration:
        # The statement says what is in the set; only its superset can know better.
        sets = (*sets[:-1], next(iter(context.model.lineage(sets[-1])[1:]), None))
    elements = _checks(sets, context)
    return Schema(context.options.case_sensitive, dimension, (members,), elements, (check,))


def _rows_of(run: Run) -> Iterator[Row]:
    return (node for parsed in run.parse() for node in parsed.nodes if isinstance(node, Row))


def _first_rows(block: Block) -> list[Row]:
    rows: list[Row] = []
    for run in block.runs:
        if len(rows) >= _SAMPLE_ROWS:
            break
        first = run.memo.get("first rows")
        if first is None:
            first = run.memo["first rows"] = list(islice(_rows_of(run), _SAMPLE_ROWS))
        rows += first
    return rows[:_SAMPLE_ROWS]


def _pasted(block: Block) -> TabLayout | None:
    run = block.runs[0]
    if "\t" not in run.text:
        return None
    rest = (each.line_text(line) for each in block.runs[1:] for line in range(each.size + 1))
    lines = list(islice(filter(None, rest), _PASTED_ROWS))
    return tab_layout(run.line_text(0), lines, block.header.composite)


def table_schema(
    section: Section, block: Block, target: Target, context: Context, hits: list[Hit]
) -> Schema:
    head, header, header_run = section.head, block.header, block.runs[0]
    assert head
    sample = [row for row in _first_rows(section.blocks[0]) if not row.broken]
    stars = shape.mostly([cell.text == "*" for row in sample for cell in row.cells[:50]])
    row_keys = [row.key for row in _first_rows(block) if row.key]
    column_keys = [column.key for column in header.columns[header.captions :] if column.key]
    expected = _expected(head, target, stars)
    columns, rows = _split_dimension(column_keys, row_keys, expected)
    pasted = _pasted(block)
    if pasted and not tabs.header_fits(pasted, header):
        hits.append(tabs.split_header(header_run, pasted, header))
    if rows and columns:
        hits += _sides_differ(section.runs[0], target, expected, rows + columns, 2, context)
    checks = _checks(target.sets, context) if (rows or 0) + (columns or 0) == expected else ()
    for key in column_keys:
        hits += (Hit(header_run, f) for f in key_faults(key, columns, checks[rows or 0 :]))
    check = head.target and value_check(target.declaration, head.target, head.operator, context)
    width = len(header.columns)
    return Schema(
        context.options.case_sensitive,
        rows,
        (stars,) * width,
        checks[:rows],
        (check,) * width,
        header_run,
        columns,
        pasted=pasted,
    )


def _split_dimension(
    columns: list[Key], rows: list[Key], expected: int | None
) -> tuple[int | None, int | None]:
    usual = shape.key_dimension(columns, None)
    if expected is not None and usual is not None:
        others = (n for key in columns for n in (len(key.split_parts), len(key.parts)))
        for count in dict.fromkeys([usual, *others]):
            if any(key.fits(expected - count) for key in rows):
                return count, expected - count
    return usual, shape.key_dimension(rows, None)


def key_faults(
    key: Key, dimension: int | None, checks: tuple[ElementCheck | None, ...]
) -> Iterator[Fault]:
    if fault := shape.odd_dimension(key, dimension):
        yield fault
    elif len(key.elements) == len(key.parts) == len(checks):
        for element, check in zip(key.elements, checks, strict=True):
            if check and (fault := check.fault(element)):
                yield fault


def _first_columns(run: Run, header: Header) -> list[list[str]]:
    """The first rows of a run, by column, without those that have an entry in no column."""
    lines = range(min(run.size + 1, _INFERENCE_ROWS) if run.is_body else 1)
    columns: list[list[str]] = [[] for _ in header.columns]
    if run.is_body and bulk.suits(header, len(lines)):
        text = run.text[: run.starts[len(lines)]] if run.size >= len(lines) else run.text
        cleared = bulk.Bulk(text, header)
        columns = [cleared.column(at) for at in range(len(columns))]
        lines = cleared.suspects  # type: ignore[assignment]
    for row in (node for line in lines for node in run.parse_line(line).nodes):
        if isinstance(row, Row) and not row.broken and all(c.column >= 0 for c in row.cells):
            texts = {cell.column: cell.text for cell in row.cells}
            for at, column in enumerate(columns):
                column.append(texts.get(at, ""))
    return columns


def _sample_runs(block: Block) -> list[Run]:
    lines = 0
    for count, run in enumerate(block.runs, 1):
        lines += run.size
        if lines > _INFERENCE_ROWS:
            return block.runs[:count]
    return block.runs


def composite_schema(block: Block, context: Context, hits: list[Hit]) -> Schema:
    header_run, runs = block.runs[0], _sample_runs(block)

    def compute() -> tuple[Schema, list[Hit]]:
        found: list[Hit] = []
        return _composite_schema(block, runs, context, found), found

    schema, found = header_run.remember("composite", (context, runs), compute)
    hits += found
    return schema


def _composite_schema(block: Block, runs: list[Run], context: Context, hits: list[Hit]) -> Schema:
    header, header_run, model = block.header, block.runs[0], context.model
    pieces = [_first_columns(run, header) for run in runs]
    sample = [
        [text for piece in column for text in piece][:_INFERENCE_ROWS]
        for column in zip(*pieces, strict=True)
    ]
    indices, order_hits = find_index_columns(header_run, header, context, sample)
    hits += order_hits
    references = references_of(header)
    keys = references[: indices.likely]
    faults: list[Fault | None] = []
    elements: tuple[ElementCheck | None, ...] = ()
    if model:
        names = [reference.name.text.lower() for reference in references]
        faults += (declared.index_header(model, key.name, names) for key in keys if key.is_bare)
        elements = _checks(
            tuple(model.range_set(model.certain(k.name.text)) for k in keys), context
        )
    # With names that the model does not know, the table may be meant for another version of it.
    is_foreign = model and not all(model.find(each.name.text) for each in references)
    values: list[ValueCheck | None] = [None] * len(keys)
    for quantity in references[len(keys) :]:
        own: list[Fault] = []
        # The table's own indices have been looked up.
        target = resolved(quantity, context, own)
        faults += (
            f for f in own if f.rule != "undeclared-identifier" or f.start == quantity.name.start
        )
        if indices.likely == indices.certain == indices.most:
            mismatches = declared.index_space(model, quantity, target, keys)
            faults += (f._replace(uncertain=True) if is_foreign else f for f in mismatches)
        values.append(value_check(target.declaration, quantity, ":=", context))
    hits += (Hit(header_run, fault) for fault in dict.fromkeys(faults) if fault)
    stars = [shape.mostly([text == "*" for text in column if text]) for column in sample]
    return Schema(
        context.options.case_sensitive,
        indices.likely,
        (*[None] * len(keys), *stars[len(keys) :]),
        elements,
        tuple(values),
        header_run,
        indices=indices,
        pasted=_pasted(block),
    )
