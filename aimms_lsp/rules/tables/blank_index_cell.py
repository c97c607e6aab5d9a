from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from aimms_lsp.data.inference import IndexColumns
from aimms_lsp.data.samples import composite_runs, composite_sample
from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Rule, alone_on_line
from aimms_lsp.rules.subjects import (
    CompositeNiche,
    FileFindings,
    RunCheck,
    StatementFaults,
    TableBlock,
    TableLines,
    Word,
    WordCheck,
)
from aimms_lsp.rules.tables._columns import header_places
from aimms_lsp.syntax.nodes import BLANK, DECIMAL, ELEMENT, NUMBER, Cell, Header
from aimms_lsp.syntax.sections import Block
from aimms_lsp.syntax.words import is_number

RULE = Rule(
    "blank-index-cell",
    ERROR,
    "A row of a composite table lacks an index",
    "The element of the row above does not carry over. A blank quantity cell is fine: it "
    "assigns nothing. The model says which columns are indices; without it they are inferred, "
    "and where that is a guess, this is a warning. To settle it, write a quantity with its "
    "indices, as in `Rate(d,p)`, or list the index under `indices` in the configuration. "
    "A row that is one cell short, and whose other cells have moved left, is reported too.",
    bad="""\
COMPOSITE TABLE
  d     p      Rate(d,p)
  Oslo  bolts        2.5
        nuts           3
;""",
    good="""\
COMPOSITE TABLE
  d     p      Rate(d,p)
  Oslo  bolts        2.5
  Oslo  nuts           3
;""",
    doubt=Doubt.ANY_KEY,
)


@RULE.plans(CompositeNiche)
def _plan(niche: CompositeNiche) -> WordCheck | None:
    return (
        WordCheck(_blank, niche, frozenset({BLANK}))
        if niche.column < niche.indices.likely
        else None
    )


def _blank(cell: Word, niche: CompositeNiche) -> Fault:
    name, guessed = niche.header.name(niche.column), niche.column >= niche.indices.certain
    message = f"the index {name} is blank in this row"
    if guessed:
        message = f"{name} is blank in this row, and we guess that it is an index"
    related = header_places(niche.header_run, niche.header, [niche.column])
    return RULE.fault(cell, message, uncertain=guessed, related=related)


class _Columns(NamedTuple):
    """These are the `forms` of the words that each column has, and how many seem to be indices.

    An integer among the words of a column has come from the next if it has one of the `widths`.
    """

    forms: tuple[frozenset[str], ...]
    widths: tuple[frozenset[int], ...]
    likely_indices: int


class _Shift(NamedTuple):
    """This tags a row that has moved left, with its cells and the columns that it may lack."""

    cells: tuple[Cell, ...]
    gaps: tuple[int, ...]


_SAMPLED_ROWS = 20


class _Sample(NamedTuple):
    """These are the first `rows` of a composite table."""

    rows: tuple[tuple[str, ...], ...]
    indices: IndexColumns


@RULE.plans(TableBlock)
def _plan_rows(table: TableBlock) -> RunCheck | None:
    """Only where most rows are full does a short one stand out."""
    rows = tuple(islice(zip(*table.sample, strict=True), _SAMPLED_ROWS))
    is_full = sum(map(all, rows)) * 2 >= max(len(rows), 1)
    return (
        RunCheck(_short_rows, _Sample(rows, table.indices)) if table.indices and is_full else None
    )


@lru_cache(maxsize=1)
def _columns_of(sample: _Sample) -> _Columns:
    """This is asked only where a row is one cell short."""
    rows, full = sample.rows, list(filter(all, sample.rows))
    forms = [set(map(_form, set(column))) for column in zip(*full, strict=True)]
    usual = (frozenset(each | {NUMBER} if DECIMAL in each else each) for each in forms)
    widths = tuple(
        frozenset(_width(row[at + 1]) for row in full)
        if sum(_form(row[at]) == NUMBER for row in rows) < 2
        else frozenset()
        for at in range(len(forms) - 1)
    )
    return _Columns(tuple(usual), widths, sample.indices.likely)


def _short_rows(lines: TableLines, sample: _Sample) -> Iterator[Fault]:
    header = lines.header

    def is_usual(_: str, cells: Sequence[str]) -> bool:
        return bool(cells[-1]) or not _likely_gaps(list(filter(None, cells)), sample)

    for row in lines.rows(unless=is_usual, width=header.lefts[-1]):
        misplaced = sum(cell.column < 0 for cell in row.cells)
        ends_early = misplaced > 1 or (row.cells and row.cells[-1].right <= header.lefts[-1])
        texts = [cell.text for cell in row.cells]
        gaps = _likely_gaps(texts, sample) if ends_early else []
        if gaps and (misplaced or _has_foreign_cell(row.cells, header, _columns_of(sample))):
            yield RULE.fault(row, "", uncertain=True, tag=_Shift(tuple(row.cells), tuple(gaps)))


def _form(text: str) -> str:
    return NUMBER if text.lstrip("+-").isdigit() else DECIMAL if is_number(text) else ELEMENT


def _width(number: str) -> int:
    return len(number.lstrip("+-").partition(".")[0])


def _has_foreign_cell(cells: Sequence[Cell], header: Header, columns: _Columns) -> bool:
    """An integer may be an element, so alone it is no sign in a tidy row that assigns a value."""
    is_tidy = len(cells) > columns.likely_indices and all(
        cell.left == header.lefts[cell.column] or cell.right == header.rights[cell.column]
        for cell in cells
    )
    forms = zip((_form(cell.text) for cell in cells), columns.forms, strict=False)
    if is_tidy and [form for form, usual in forms if form not in usual] == [NUMBER]:
        return False
    return any(_is_foreign(at, cell.text, columns) for at, cell in enumerate(cells))


def _is_foreign(at: int, text: str, columns: _Columns) -> bool:
    """Whether a cell is out of place. A year among names is not, nor a decimal among amounts."""
    form, usual = _form(text), columns.forms[at]
    if form in usual:
        return False
    if form == NUMBER:
        return _width(text) in columns.widths[at]
    return at < columns.likely_indices or not (NUMBER in usual and is_number(text))


def _likely_gaps(cells: list[str], sample: _Sample) -> list[int]:
    """The index columns that a row may lack, if its cells do not fit the first ones."""
    if len(cells) != len(sample.rows[0]) - 1:
        return []
    forms, usual = list(map(_form, cells)), _columns_of(sample).forms

    def fits(gap: int) -> bool:
        return all(form in usual[at + (at >= gap)] for at, form in enumerate(forms))

    if fits(len(cells)):
        return []
    return [gap for gap in range(min(sample.indices.most, len(cells))) if fits(gap)]


@RULE.revises(StatementFaults)
def _only_the_cause(table: StatementFaults) -> list[Fault]:
    faults = alone_on_line(table.faults, lambda fault: isinstance(fault.tag, _Shift))
    for at, fault in enumerate(faults):
        if (
            isinstance(fault.tag, _Shift)
            and fault.run
            and (block := table.section.block_of(fault.run))
        ):
            faults[at] = _named(fault, fault.tag, block)
    return faults


@RULE.revises(FileFindings)
def _once_for_a_row(file: FileFindings) -> list[Finding]:
    firsts = {each.start.line: each for each in reversed(file.findings) if each.rule == RULE.name}
    return [f for f in file.findings if f.rule != RULE.name or f is firsts[f.start.line]]


@lru_cache(maxsize=1)
def _seen_in(block: Block) -> set[tuple[int, str]]:
    rows = zip(*composite_sample(composite_runs(block), block.header), strict=True)
    return {pair for row in rows if all(row) for pair in enumerate(row)}


def _named(fault: Fault, shift: _Shift, block: Block) -> Fault:
    """The likeliest gaps put the most cells in a column where other rows have them."""
    cells, seen = list(enumerate(shift.cells)), _seen_in(block)
    fits = {g: sum((at + (at >= g), cell.text) in seen for at, cell in cells) for g in shift.gaps}
    gaps = [gap for gap, count in fits.items() if count == max(fits.values())][:3]
    names, cell = " or ".join(map(block.header.name, gaps)), shift.cells[gaps[0]]
    message = f"{names} seems to be missing in this row, and the other cells have moved left"
    related = header_places(block.runs[0], block.header, gaps)
    return fault._replace(
        start=cell.start, end=cell.end, message=message, related=related, tag=None
    )
