"""The index columns of a composite table: which they are, and what may stand in them."""

from collections.abc import Iterator, Sequence

from aimms_lsp.model.declarations import DATA_KINDS
from aimms_lsp.model.inference import IndexColumns, infer_index_columns
from aimms_lsp.rules.base import ERROR, Hit, Rule
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.placement import header_places
from aimms_lsp.source.lines import column_at
from aimms_lsp.syntax.nodes import (
    NUMBER,
    RANGE,
    STAR,
    STRING,
    TUPLE,
    UNIT,
    Cell,
    Fault,
    Header,
    Reference,
    Row,
    shorten,
)
from aimms_lsp.syntax.runs import Run

_TABLE = "COMPOSITE TABLE\n  d     p      Rate(d,p)\n  Oslo  bolts        2.5\n{}\n;"
_GOOD = _TABLE.format("  Oslo  nuts           3")

RULES = (
    Rule(
        "blank-index-cell",
        ERROR,
        "A row of a composite table lacks an index",
        "The element of the row above does not carry over. A blank quantity cell is fine: it "
        "assigns nothing. The model says which columns are indices; without it they are inferred, "
        "and where that is a guess, this is a warning. To settle it, write a quantity with its "
        "indices, as in `Rate(d,p)`, or list the index under `indices` in the configuration.",
        _TABLE.format("        nuts           3"),
        _GOOD,
    ),
    Rule(
        "invalid-index-cell",
        ERROR,
        "An index cell holds something other than one element",
        "Tuples and ranges are for a DATA TABLE. A decimal number or a string in double quotes is "
        "a warning: an element of that spelling needs single quotes.",
        _TABLE.format("  Oslo  p1..p3         3"),
        _GOOD,
    ),
    Rule(
        "index-after-quantity",
        ERROR,
        "An index column stands right of a quantity column",
        "All index columns come first. It is a warning if only other statements say that the "
        "name is an index.",
        "COMPOSITE TABLE\n  d     Rate(d,p)  p\n  Oslo        2.5  bolts\n;",
        _GOOD,
    ),
)

_NOT_ELEMENTS = {TUPLE: "a tuple", RANGE: "a range", STAR: "a star", UNIT: "a unit"}


def references_of(header: Header) -> list[Reference]:
    return [column.reference for column in header.columns if column.reference]


def _roles(
    references: list[Reference], context: Context, sample: Sequence[Sequence[str]]
) -> list[bool | None]:
    """True for an index, False for a quantity, by the model or else the header itself."""
    own = {index.text.lower() for reference in references for index in reference.indices}
    roles: list[bool | None] = []
    for at, reference in enumerate(references):
        name = reference.name.text.lower()
        declaration = context.model.certain(name) if context.model else None
        if not reference.is_bare:
            roles.append(False)
        elif declaration and declaration.is_set:
            in_place = at < len(references) - 1 and False not in roles
            roles.append(at == 0 or (in_place and "*" not in sample[at] and any(sample[at])))
        elif declaration and declaration.kind in ("index", *DATA_KINDS):
            roles.append(declaration.kind == "index")
        else:
            roles.append(True if name in own or name in context.options.indices else None)
    return roles


def find_index_columns(
    run: Run, header: Header, context: Context, sample: list[list[str]]
) -> tuple[IndexColumns, list[Hit]]:
    references = references_of(header)
    known = _roles(references, context, sample)
    facts = context.facts
    roles = [
        True if role is None and name in facts.indices else role
        for role, name in zip(known, (r.name.text.lower() for r in references), strict=True)
    ]
    for at, reference in enumerate(references):
        if roles[at] is None and reference.name.text.lower() in facts.quantities:
            roles[at] = False
    first_quantity = next((at for at, role in enumerate(known) if role is False), len(known))
    hits = []
    for at in range(first_quantity + 1, len(roles)):
        if roles[at]:
            cell = header.columns[at].cell
            message = f"the index {header.name(at)} stands after {header.name(first_quantity)}"
            fault = Fault("index-after-quantity", cell.start, cell.end, message, (), not known[at])
            hits.append(Hit(run, fault, header_places(run, header, [first_quantity])))
    if hits:
        # No prefix of the columns is the key, so repeats are not looked for.
        return IndexColumns(max(first_quantity, 1), max(first_quantity, 1), 0), hits
    exact = _declared_count(references, known, first_quantity, context)
    if exact:
        return IndexColumns(exact, exact, exact), hits
    return infer_index_columns(references, roles, sample), hits


def _declared_count(
    references: list[Reference], known: list[bool | None], first_quantity: int, context: Context
) -> int | None:
    if all(known[:first_quantity]):
        return first_quantity or 1
    if not context.model or first_quantity == len(references):
        return None
    quantity = references[first_quantity]
    declaration = context.model.certain(quantity.name.text)
    domain = context.model.domain(declaration) if declaration and quantity.is_bare else None
    fits = domain and len(domain) <= first_quantity and not any(known[len(domain) : first_quantity])
    return len(domain) if domain and fits else None


def index_cell_faults(
    run: Run, row: Row, header_run: Run, header: Header, indices: IndexColumns
) -> Iterator[Hit]:
    present = {cell.column for cell in row.cells}
    for cell in row.cells:
        if cell.column >= 0 and (fault := _invalid_cell(cell, header, indices)):
            yield Hit(run, fault)
    # An entry without a column is the likely owner of the blank cell, and has been reported.
    if min(present) < 0:
        return
    for column in range(indices.likely):
        if column not in present:
            guessed = column >= indices.certain
            message = f"the index {header.name(column)} is blank in this row"
            if guessed:
                message = (
                    f"{header.name(column)} is blank in this row, and we guess that it is an index"
                )
            fault = Fault(
                "blank-index-cell", *_blank_span(run, row, header, column), message, (), guessed
            )
            yield Hit(run, fault, header_places(header_run, header, [column]))


def _blank_span(run: Run, row: Row, header: Header, column: int) -> tuple[int, int]:
    line = run.position(row.start).line
    text = run.line_text(line)
    start, end = column_at(text, header.lefts[column]), column_at(text, header.rights[column])
    if start == end:
        start = max(start - 1, 0)
    return run.starts[line] + start, run.starts[line] + end


def _invalid_cell(cell: Cell, header: Header, indices: IndexColumns) -> Fault | None:
    what = _NOT_ELEMENTS.get(cell.kind)
    if cell.kind == RANGE or (what and cell.column < indices.likely):
        message = (
            f"{shorten(cell.text)} is {what}, but {header.name(cell.column)} takes one element"
        )
        guessed = cell.kind != RANGE and cell.column >= indices.certain
        return Fault("invalid-index-cell", cell.start, cell.end, message, (), guessed)
    if cell.column < indices.likely and (
        cell.kind == STRING or (cell.kind == NUMBER and "." in cell.text)
    ):
        index = header.name(cell.column)
        message = f"{shorten(cell.text)} needs single quotes to be an element of {index}"
        return Fault("invalid-index-cell", cell.start, cell.end, message, (), True)
    return None
