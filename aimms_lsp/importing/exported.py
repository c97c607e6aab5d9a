"""This writes statements for a file from `export --to csv`. Its texts are exact; none is lost."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.left_sides import LeftSide, read_target
from aimms_lsp.importing.repeated_keys import merge_repeats, repeats
from aimms_lsp.importing.sheet import Sheet
from aimms_lsp.importing.statement_text import Writer
from aimms_lsp.source.formulas import original
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling import literals
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.index_cells import spell_labels
from aimms_lsp.spelling.numbers import IN_UNIT, UNIT, Notation, is_number
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text
from aimms_lsp.spelling.values import as_value
from aimms_lsp.syntax import words
from aimms_lsp.syntax.lexicon import FLAWLESS_QUOTED, UNSIGNED
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, SET, shorten

_HEADER = lazy(r"identifier(?:,index[0-9]+)*,value(?:,line)?(?:,unit)?(?:,operator)?,*")
_OPERATOR = lazy(r":=\$?|[-+*/^]=")
_NUMBER = lazy(rf"(?!-?0[0-9])-?{UNSIGNED}|(?i:[-+]?inf|na|zero)")
_ELEMENT = rf"(?:[\w+-]+|{FLAWLESS_QUOTED})"
_UNIT_OR_TUPLE = lazy(rf"\[{IN_UNIT}\]|\( *{_ELEMENT}(?: *, *{_ELEMENT})+ *\)")


def is_export_header(row: Sequence[SheetCell]) -> bool:
    return _HEADER.fullmatch(",".join(map(cell_text, row))) is not None


class _Group(NamedTuple):
    """These are rows of the file that can share a statement."""

    identifier: str
    dimension: int
    operator: str
    rows: list[int]


class Export:
    """This is a sheet that `export` wrote, on its way back to statements."""

    def __init__(self, sheet: Sheet, choices: Choices, note: Note) -> None:
        self._frame = frame = Frame(sheet, 1, False, note)
        self._choices, self._note = choices._replace(verbatim=True), note
        self._writer = Writer(choices.case_sensitive)
        self._at = {frame.name(at): at for at in range(len(frame.columns))}
        self._indices = [name for name in self._at if name.startswith("index")]
        self._has_told: set[str] = set()

    def text(self, wanted: LeftSide | None, composite: bool) -> str:
        """The statements for one identifier, or for all."""
        groups = self._groups()
        names = list(dict.fromkeys(group.identifier for group in groups))
        if wanted and len(names) > 1:
            groups = [g for g in groups if g.identifier.lower() == wanted.identifier.lower()]
            if not groups:
                known = shorten(", ".join(names), 300)
                raise UsageError(f"there are no entries of {wanted.identifier}, only of {known}")
        return "\n".join(text for g in groups for text in self._statements(g, wanted, composite))

    def _column(self, name: str, rows: Sequence[int]) -> SheetColumn:
        frame, at = self._frame, self._at.get(name, 0)
        cells = [frame.columns[at][row] for row in rows] if name in self._at else [""] * len(rows)
        plain = {c: original(c) if isinstance(c, str) else c for c in set(cells)}
        return SheetColumn([plain[c] for c in cells], lambda n: frame.address(rows[n], at))

    def _texts(self, name: str, rows: Sequence[int]) -> list[str]:
        column = self._column(name, rows)
        return column.translated({cell: cell_text(cell) for cell in column.distinct})

    def _groups(self) -> list[_Group]:
        rows = range(1, len(self._frame.numbers))
        dimensions = [0] * len(rows)
        for dimension, name in enumerate(self._indices, 1):
            cells = self._frame.columns[self._at[name]][1:]
            dimensions = [
                d if c == "" else dimension for d, c in zip(dimensions, cells, strict=True)
            ]
        names, operators = self._texts("identifier", rows), self._texts("operator", rows)
        # The order of operators matters, so an identifier goes on only in its latest statement.
        latest: dict[str, _Group] = {}
        groups, start = [], 1
        for (name, dimension, operator), run in groupby(
            zip(names, dimensions, operators, strict=True)
        ):
            group = _Group(name, dimension, operator or ":=", [])
            if latest.get(name.lower(), ())[:3] != group[:3]:
                latest[name.lower()] = group
                groups.append(group)
            end = start + sum(1 for _ in run)
            latest[name.lower()].rows.extend(range(start, end))
            start = end
        return groups

    def _statements(self, group: _Group, wanted: LeftSide | None, composite: bool) -> Iterator[str]:
        choices, rows = self._choices, group.rows
        if not _OPERATOR.fullmatch(group.operator):
            place = self._column("operator", rows).place(0)
            raise DataError(place, f"{shorten(group.operator)} is no operator")
        keys = [
            spell_labels(self._column(name, rows), choices, self._note)
            for name in self._indices[: group.dimension]
        ]
        column = self._column("value", rows)
        values = self._values(wanted.identifier if wanted else group.identifier, column)
        target = self._with_units(self._target(group, wanted, values[0] == MEMBER), rows, values)
        if choices.duplicates and group.operator == ":=":
            merge_repeats(keys, [values], [column.place], choices, self._note)
        for layer in self._layers(keys, values, column):
            own_keys = [[key[at] for at in layer] for key in keys]
            own_values = [values[at] for at in layer]
            if composite and keys and group.operator == ":=":
                quantity = {target._replace(arguments=()): own_values}
                yield self._writer.composite(self._index_names(target, keys), own_keys, quantity)
            else:
                yield self._writer.statement(target, own_keys, own_values, 0, group.operator)

    def _target(self, group: _Group, wanted: LeftSide | None, is_set: bool) -> LeftSide:
        place = self._column("identifier", group.rows[:1]).place(0)
        target = wanted or read_target(group.identifier)
        if not target or (not wanted and target.identifier != group.identifier):
            raise DataError(place, f"{shorten(group.identifier)} is not the name of an identifier")
        count = len(target.indices)
        if (
            target.arguments
            and count != group.dimension
            and not (is_set and count < group.dimension)
        ):
            problem = f"the entries of {group.identifier} have {group.dimension} indices"
            raise DataError(place, f"{problem}, and {target} has {count}")
        declared = self._choices.indices_of(target.identifier)
        if not target.arguments and (len(declared) == group.dimension or is_set):
            return target._replace(arguments=tuple(declared))
        return target

    def _index_names(self, target: LeftSide, keys: list[list[str]]) -> Sequence[str]:
        for names in (self._choices.keys, target.indices):
            if len(names) == len(keys):
                distinct = {name.lower() for name in names if read_target(name) == LeftSide(name)}
                if len(distinct - {target.name.lower()}) < len(names):
                    raise UsageError(f"{', '.join(names)} cannot be the indices of {target.name}")
                return names
        self._tell("an export does not name its indices: replace index1 and so on, or give --index")
        return self._indices[: len(keys)]

    def _tell(self, message: str, place: str = "") -> None:
        if message not in self._has_told:
            self._has_told.add(message)
            self._note(f"{place}: {message}" if place else message)

    def _values(self, identifier: str, column: SheetColumn) -> list[str]:
        """CSV has no types, and an identifier has one: a single text makes text of all values."""
        kind = self._choices.kind_of(identifier)
        texts = {cell: cell_text(cell) for cell in column.distinct}
        if kind in (None, SET) and set(column.cells) <= {"True", "TRUE"}:
            return [MEMBER] * len(column.cells)
        numbers = self._numbers(column) if kind in (None, NUMBER) else {}
        if len(numbers) == len(texts) > 0:
            return column.translated(numbers)
        if kind in (None, ELEMENT) and texts and all(map(_UNIT_OR_TUPLE.fullmatch, texts.values())):
            return column.translated(texts)
        kind = kind or self._choices.kinds.get("")
        if not kind and texts:
            message = "text is written as strings; for elements, say --values NAME=elements"
            self._tell(message, column.place(0))
        if kind == ELEMENT:
            return column.translated(column.spell(texts, lambda t: as_value(literals.element(t))))
        if kind == SET or (kind == NUMBER and len(numbers) < len(texts)):
            odd = next((c for c in texts if kind == SET or c not in numbers), "")
            what = "a number" if kind == NUMBER else "True"
            raise column.error(odd, f"{shorten(cell_text(odd)) or 'a blank'} is not {what}")
        return column.translated(column.spell(texts, literals.string) | {"": '""'})

    def _numbers(self, column: SheetColumn) -> dict[SheetCell, str]:
        delimiter = self._frame.sheet.delimiter
        if delimiter == "," and not self._choices.decimal:
            return {c: c for c in column.distinct if isinstance(c, str) and _NUMBER.fullmatch(c)}
        # A spreadsheet has saved the file again, in its own notation.
        notation = Notation([column], delimiter, self._choices, self._note)
        return notation.spell(column, list(filter(is_number, column.distinct)))

    def _with_units(self, target: LeftSide, rows: list[int], values: list[str]) -> LeftSide:
        """One unit for all goes to the left side; else each value gets its own."""
        units = self._texts("unit", rows)
        if len(set(units)) == 1 and not target.unit:
            overridden = target._replace(unit=units[0])
            if read_target(str(overridden)) == overridden:
                return overridden
        for at, unit in enumerate(units):
            if unit and unit != target.unit and values[at]:
                if not (UNIT.fullmatch(unit) and words.is_number(values[at])):
                    problem = f"{shorten(values[at])} cannot have the unit {shorten(unit)}"
                    raise DataError(self._column("unit", rows).place(at), problem)
                values[at] += f" [{unit}]"
        return target

    def _layers(
        self, keys: list[list[str]], values: list[str], column: SheetColumn
    ) -> list[list[int]]:
        """A key that is given again goes into a further statement."""
        if not keys:
            return [[at] for at, value in enumerate(values) if value]
        seen: Counter[int] = Counter()
        depths = {}
        for first, at in repeats(keys, values.__getitem__, self._choices.case_sensitive):
            seen[first] += 1
            depths[at] = seen[first]
            message = "a repeated key gets a further statement; or say --duplicates first or last"
            self._tell(message, column.place(at))
        layers: list[list[int]] = [[] for _ in range(1 + max(depths.values(), default=0))]
        for at, value in enumerate(values):
            if value:
                layers[depths.get(at, 0)].append(at)
        return layers
