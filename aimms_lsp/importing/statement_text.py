"""This lays out spelt elements and values as `format` would, and reads them back as a check."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import chain, compress, repeat, zip_longest

from aimms_lsp.data.batches import MEMBER, Batch, by_row, filled
from aimms_lsp.data.reader import read_batches
from aimms_lsp.editing.grid import Grid
from aimms_lsp.editing.lists import laid_out_lists
from aimms_lsp.editing.render import BLANKS, render
from aimms_lsp.editing.setting.new_statements import scalar_value
from aimms_lsp.engine.linter import Linter
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.rules.base import ERROR
from aimms_lsp.rules.context import Options
from aimms_lsp.source.files import MAX_FILE_SIZE
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.syntax.cells import MAX_CELLS
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import Parts, fold_case
from aimms_lsp.syntax.words import in_brackets, unquote

# Beyond these, entries that did not come as a grid make a better list than a table.
_SMALL_TABLE, _CELLS_PER_ENTRY = 1000, 5

_Keys = Sequence[Sequence[str]]
Numbered = dict[tuple[str, ...], int]
# An identifier, the spelt elements, and the spelt value.
_Meant = Iterable[tuple[str, tuple[str, ...], str]]
# It says how what is read back differs from what was meant, if at all.
_Compare = Callable[[Iterable[Batch]], str | None]


class Writer:
    """This writes statements. `keys` have a column for each index; a blank assigns nothing."""

    def __init__(self, case_sensitive: bool = False) -> None:
        self._options = Options(case_sensitive=case_sensitive)

    def statement(
        self,
        target: LeftSide,
        keys: _Keys,
        values: Sequence[str],
        across: int = 0,
        operator: str = ":=",
    ) -> str:
        """With `across`, the number of indices in its header, it is a table if it can be."""
        head = f"{target} {operator}"
        if not keys:
            return self._scalar(head, target, values[0])
        if MEMBER in values and not (across and len(target.indices) == len(keys)):
            return self._set(target, [list(compress(key, values)) for key in keys], operator)
        if len(keys) > 1 and (table := self._table(head, target, keys, values, across)):
            return table
        if MEMBER in values:
            return self.statement(target, keys, values, 0, operator)
        entries = list(compress(zip(zip(*keys, strict=True), values, strict=True), values))
        text = self._braces(head, [f"{in_brackets(key)} : {value}" for key, value in entries])
        return self._proved(text, target, _expecting((target.identifier, *e) for e in entries))

    def grid(
        self, target: LeftSide, down: _Keys, across: _Keys, values: Sequence[str]
    ) -> str | None:
        """A table of `values`, which go row by row; None if a row or a column is there twice."""
        rows, columns = _numbered(down), _numbered(across)
        if len(rows) * len(columns) != len(values) or not self._fits_table(rows, columns, values):
            return None
        cells = [[in_brackets(key), *values[at :: len(columns)]] for key, at in columns.items()]
        return self._proved_table(f"{target} :=", target, rows, columns, cells)

    def composite(
        self, indices: Sequence[str], keys: _Keys, values: dict[LeftSide, list[str]]
    ) -> str:
        """A quantity names its indices only if the table would else be misread without a model."""

        def meaning() -> _Meant:
            rows = zip(zip(*keys, strict=True), zip(*values.values(), strict=True), strict=True)
            for key, row in rows:
                yield from ((t.identifier, key, v) for t, v in zip(values, row, strict=True) if v)

        explicit = [t._replace(arguments=t.arguments or tuple(indices)) for t in values]
        for targets in (list(values), explicit):
            cells = zip([*indices, *map(str, targets)], [*keys, *values.values()], strict=True)
            text = _laid_out("COMPOSITE TABLE", [[name, *column] for name, column in cells], True)
            if targets == explicit:
                return self._proved(text, explicit[0], _expecting(meaning()))
            if not self._misreading(text, _expecting(meaning()), strict=True):
                break
        return text

    def _scalar(self, head: str, target: LeftSide, value: str) -> str:
        if value == MEMBER:
            raise DataError("", f"{target} has no indices, so it has no members to mark")
        value = scalar_value(value)
        meaning = _expecting([(target.identifier, (), value)])
        return self._proved(f"{head} {value} ;\n", target, meaning)

    def _set(self, target: LeftSide, keys: _Keys, operator: str) -> str:
        members = list(zip(*keys, strict=True))
        outer = len(target.indices)
        if 0 < outer < len(keys):
            sets: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
            for member in members:
                sets.setdefault(member[:outer], []).append(member[outer:])
            members = [key + member for key, inner in sets.items() for member in inner]
            items = [
                f"{in_brackets(k)} : {{ {', '.join(map(in_brackets, inner))} }}"
                for k, inner in sets.items()
            ]
        else:
            target, items = target._replace(arguments=()), list(map(in_brackets, members))
        text = self._braces(f"{target} {operator}", items)
        return self._proved(text, target, _expecting((target.identifier, m, "") for m in members))

    def _table(
        self, head: str, target: LeftSide, keys: _Keys, values: Sequence[str], across: int
    ) -> str | None:
        down = len(keys) - (across or 1)
        rows, columns = _numbered(keys[:down]), _numbered(keys[down:])
        is_sparse = len(rows) * len(columns) > max(_SMALL_TABLE, _CELLS_PER_ENTRY * len(values))
        if is_sparse or not self._fits_table(rows, columns, values):
            return None
        cells = [[in_brackets(key), *[""] * len(rows)] for key in columns]
        places = zip(zip(*keys[:down], strict=True), zip(*keys[down:], strict=True), strict=True)
        for (row, column), value in zip(places, values, strict=True):
            if value:
                cells[columns[column]][rows[row] + 1] = value
        return self._proved_table(head, target, rows, columns, cells)

    def _fits_table(self, rows: Numbered, columns: Numbered, values: Sequence[str]) -> bool:
        if self._differ_in_case(rows) or self._differ_in_case(columns):
            return False
        return any(values) and len(columns) < MAX_CELLS

    def _proved_table(
        self, head: str, target: LeftSide, rows: Numbered, columns: Numbered, cells: list[list[str]]
    ) -> str:
        text = _laid_out(f"{head} DATA TABLE", [["", *map(in_brackets, rows)], *cells], False)
        return self._proved(text, target, partial(_other_cell, target, rows, columns, cells))

    def _differ_in_case(self, keys: Numbered) -> bool:
        """A table could not have both `Oslo` and `oslo` as rows, and a list keeps each as it is."""
        folded = {fold_case("\0".join(key)) for key in keys}
        return not self._options.case_sensitive and len(folded) < len(keys)

    def _braces(self, head: str, items: list[str]) -> str:
        if not items:
            return f"{head} DATA {{ }} ;\n"
        body = [f"{item}," for item in items[:-1]] + items[-1:]
        return "\n".join(laid_out_lists([f"{head} DATA {{", *body, "} ;", ""]))

    def _misreading(self, text: str, compare: _Compare, strict: bool = False) -> str | None:
        linter = Linter(Document(text), self._options)
        for finding in linter.all_findings():
            if strict or finding.severity == ERROR:
                return finding.message
        return compare(read_batches(linter.document.placed_sections(), linter.context().knowledge))

    def _proved(self, text: str, target: LeftSide, compare: _Compare) -> str:
        if reason := self._misreading(text, compare):
            problem = f"the statement for {shorten(str(target))} would be wrong: {reason}"
            raise DataError("", f"{problem}. This is a bug in aimms-lsp; please report it")
        return text


def _expecting(meaning: _Meant) -> _Compare:
    def compare(batches: Iterable[Batch]) -> str | None:
        read, bare = chain.from_iterable(map(_read_back, batches)), cache(unquote)
        meant = ((name, tuple(map(bare, key)), value) for name, key, value in meaning)
        for one, other in zip_longest(meant, read):
            if one != other:
                return f"{shorten(str(one), 100)} reads back as {shorten(str(other), 100)}"
        return None

    return compare


def _read_back(batch: Batch) -> Iterable[tuple[str, Parts, str]]:
    """Its elements have no quotes."""
    size, columns = batch.size, []
    for column, texts in zip(batch.columns, batch.texts, strict=True):
        keys = filled(column.parts, batch.keys, size)
        values = repeat("") if column.lists_members else texts
        columns.append(zip(repeat(column.target.identifier), keys, values, strict=False))
    return compress(by_row(columns, size), by_row(batch.texts, size))


def _other_cell(
    target: LeftSide,
    rows: Numbered,
    columns: Numbered,
    cells: list[list[str]],
    batches: Iterable[Batch],
) -> str | None:
    """A table is compared a column at a time. In `cells`, each column starts with its header."""
    labels = [tuple(map(unquote, key)) for key in rows]
    heads = [(target.identifier, (*range(len(labels[0])), *map(unquote, key))) for key in columns]
    start = 0
    for batch in batches:
        end = start + batch.size
        if (
            [(column.target.identifier, column.parts) for column in batch.columns] != heads
            or list(zip(*batch.keys, strict=True)) != labels[start:end]
            or list(batch.texts) != [column[start + 1 : end + 1] for column in cells]
        ):
            return f"its rows from number {start + 1:,} on read back otherwise"
        start = end
    return None if start == len(rows) else f"only {start:,} of its rows read back"


def _numbered(keys: _Keys) -> Numbered:
    return {key: at for at, key in enumerate(dict.fromkeys(zip(*keys, strict=True)))}


def _laid_out(head: str, columns: list[list[str]], composite: bool) -> str:
    width = sum(max(map(len, column)) + len(BLANKS) for column in columns)
    if width * len(columns[0]) > MAX_FILE_SIZE:
        limit = f"the limit of {MAX_FILE_SIZE // 2**20} MB"
        raise DataError("", f"in rows of {width:,} characters, the table would pass {limit}")
    return "\n".join([head, *render(Grid.of(columns, composite), "").values(), ";\n"])
