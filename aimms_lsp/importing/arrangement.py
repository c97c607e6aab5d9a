"""This works out which columns of a sheet hold the elements of which index, and which values."""

from typing import NamedTuple

from aimms_lsp.importing import grids
from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.numbers import first_fraction, is_number
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.spelling.sheet_cells import cell_text
from aimms_lsp.syntax.nodes import SET, shorten

_OFFERED = 4
_NO_PART_OF_NAME = lazy(r"^.*::|^i_|\s*[(\[].*|[\W_]")


class Arrangement(NamedTuple):
    """This says what each column of a sheet holds.

    `down` has the column of each index by its position; the others are the header's rows.
    With no `values`, each row is a member of a set.
    """

    down: dict[int, int]
    across: list[int]
    values: list[int]


def plain(name: str) -> str:
    """`Unit cost (EUR)` names `UnitCost`."""
    return _NO_PART_OF_NAME.sub("", name.lower())


def arrange(
    frame: Frame, target: LeftSide, choices: Choices, note: Note, is_header_sure: bool = False
) -> Arrangement:
    arrangement = _Arranger(frame, target, choices, note, is_header_sure).arrange()
    used = {*arrangement.down.values(), *arrangement.values}
    unused = [column for column in range(len(frame.columns)) if column not in used]
    if unused and not choices.value:
        names = ", ".join(frame.name(column) or frame.letter(column) for column in unused)
        note(f"{frame.address(0, unused[0])}: left out, as no part of {target}: {shorten(names)}")
    return arrangement


class _Arranger:
    """This finds the arrangement of one sheet, from the options, its header and its cells."""

    def __init__(
        self, frame: Frame, target: LeftSide, choices: Choices, note: Note, is_header_sure: bool
    ) -> None:
        self._is_header_sure = is_header_sure
        self._frame, self._target, self._choices, self._note = frame, target, choices, note
        self._indices = target.indices
        self._columns = range(len(frame.columns))
        self._names = [plain(frame.name(column)) for column in self._columns]
        self._given = [frame.find("--index", name) for name in choices.keys]
        self._kind = choices.kind_of(target.identifier) or choices.kinds.get("")
        self._is_set = self._kind == SET

    def arrange(self) -> Arrangement:
        frame, choices, count = self._frame, self._choices, len(self._indices)
        if choices.across:
            return self._grid([self._position(name) for name in choices.across])
        if choices.value:
            if (column := frame.find("--value", choices.value)) in self._given:
                raise UsageError(f"{choices.value} cannot be both an --index and the --value")
            return self._entries(column)
        if not count:
            return self._members()
        named = self._named(range(count))
        every_index = len(self._given or named) == count
        if self._is_set and len(frame.columns) == count and (every_index or not self._has_marks()):
            return Arrangement(self._down(list(range(count)), list(self._columns)), [], [])
        if every_index and len(frame.columns) == count:
            return self._tuples()
        value = self._column_named(self._target.name)
        value = self._column_named("value") if value is None else value
        is_free = value is not None and value not in (self._given or named.values())
        # Before the last index, and with no index named, `Value` may be an element of a grid.
        is_free &= bool(named or self._given) or value not in range(1, count)
        if is_free and (value or every_index or count == 1 or not self._is_corner()):
            return self._entries(value)
        if every_index or count == 1 or not frame.depth:
            return self._entries(None)
        if self._given or grids.is_grid(frame, self._indices, self._note):
            if len(frame.columns) == count and not (self._given or self._is_set):
                grids.question_lone_column(frame, self._indices, self._note)
            rest = [at for at in range(count) if at not in named]
            return self._grid(rest if len(rest) == 1 and not self._given else [count - 1])
        return self._entries(None)

    def _tuples(self) -> Arrangement:
        """Every column is an index, so there are no values."""
        place, problem = self._frame.address(0, 0), f"no column has values of {self._target}"
        if self._kind:
            raise DataError(place, problem, "add one, or say --values members for a set")
        self._note(f"{place}: {problem}, so it is written as a set; --values members says so")
        return Arrangement(self._down(list(range(len(self._indices))), list(self._columns)), [], [])

    def _is_corner(self) -> bool:
        """Whether the identifier's name in the first column heads a grid's rows, or its values."""
        first, *others = (grids.has_numbers(self._frame, column) for column in self._columns)
        return not first or all(others)

    def _has_marks(self) -> bool:
        """Whether the last column of a set's table marks members, and does not name them."""
        return set(map(cell_text, self._frame.body(-1).distinct)) <= {"*", "x", "X", "0", "1"}

    def _position(self, name: str) -> int:
        lowered = [index.lower() for index in self._indices]
        if name.lower() not in lowered:
            raise UsageError(f"--across {name}: {self._target} has no such index")
        return lowered.index(name.lower())

    def _column_named(self, name: str) -> int | None:
        if self._names.count(plain(name)) != 1:
            return None
        column = self._names.index(plain(name))
        # The C of a grid with the columns A, B and C is not the index c.
        is_element = len(name) == 1 and self._frame.name(column) != name and column > 0
        is_element &= not self._starts_with_indices()
        return None if is_element and grids.has_numbers(self._frame, column) else column

    def _starts_with_indices(self) -> bool:
        count = len(self._indices)
        return sorted(self._names[:count]) == sorted(map(plain, self._indices))

    def _named(self, positions: range | list[int]) -> dict[int, int]:
        """A grid's header may hold any element, so only its first columns can name an index."""
        columns = {at: self._column_named(self._indices[at]) for at in positions}
        named = {at: column for at, column in columns.items() if column is not None}
        if len(set(named.values())) == len(self._indices):
            return named
        return {at: column for at, column in named.items() if column < len(self._indices) - 1}

    def _down(self, positions: list[int], candidates: list[int]) -> dict[int, int]:
        """The columns of these indices: as given, by name, or else in order."""
        frame = self._frame
        if self._given:
            if len(self._given) != len(positions):
                wanted = ", ".join(self._indices[at] for at in positions)
                raise UsageError(f"--index needs one column for each of: {wanted}")
            return dict(zip(positions, self._given, strict=True))
        by_name = {at: self._column_named(self._indices[at]) for at in positions}
        down = {at: c for at, c in by_name.items() if c is not None and c in candidates}
        rest = [at for at in positions if at not in down]
        free = [column for column in candidates if column not in down.values()]
        remedy = (
            f"name the columns of {', '.join(self._indices[at] for at in positions)} with --index"
        )
        if len(free) < len(rest):
            problem = f"{self._target} needs more columns than the table has"
            raise DataError(frame.address(0, 0), problem)
        if rest and len(free) > len(rest):
            problem = f"there are {len(candidates)} columns for the indices of {self._target}"
            raise DataError(frame.address(0, free[-1]), problem, remedy)
        for at, column in zip(rest, free, strict=False):
            likelier = [
                other
                for other, own in zip(rest, free, strict=False)
                if self._fit(column, other) > self._fit(own, other)
            ]
            if likelier and not self._starts_like(column, at):
                order = down | dict(zip(rest, free, strict=False))
                as_is = self._index_option(order)
                order[at], order[likelier[0]] = order[likelier[0]], column
                remedy = f"say {self._index_option(order)} if so, or else {as_is}"
                problem = (
                    f"{shorten(frame.name(column))} stands in the place of {self._indices[at]}"
                )
                problem += f", but may be {self._indices[likelier[0]]}"
                raise DataError(frame.address(0, column), problem, remedy)
        return down | dict(zip(rest, free, strict=False))

    def _index_option(self, down: dict[int, int]) -> str:
        return f"`--index {','.join(self._frame.option_value(down[at]) for at in sorted(down))}`"

    def _fit(self, column: int, position: int) -> int:
        """Both `depot` and `date` may be d, but times more often have an index such as t."""
        if not self._starts_like(column, position):
            return 0
        return 1 if grids.holds_times(self._frame, column) else 2

    def _starts_like(self, column: int, position: int) -> bool:
        name = self._names[column]
        return name.startswith(plain(self._indices[position])) and name != plain(self._target.name)

    def _members(self) -> Arrangement:
        columns = self._given or list(self._columns)
        if len(columns) > 1 and not (self._is_set or self._given):
            remedy = f"name them, as in {self._target.name}(i,j), or say --values members for a set"
            raise UsageError(f"{self._target} has no indices; {remedy}")
        if len(columns) == 1 and not self._is_set and self._is_one_value(columns[0]):
            return Arrangement({}, [], columns)
        if self._frame.depth and not self._given:
            header = shorten(self._frame.name(0))
            self._note(f"{self._frame.address(0, 0)}: {header} is no member; or say --no-header")
        return Arrangement(dict(enumerate(columns)), [], [])

    def _is_one_value(self, column: int) -> bool:
        cells = self._frame.columns[column]
        if len(cells) != self._frame.depth + 1 or (self._frame.depth and is_number(cells[0])):
            return False
        if self._kind:
            return True
        if is_number(cells[-1]) and not first_fraction(cells):
            place = self._frame.address(self._frame.depth, column)
            self._note(f"{place}: this is taken for a value; for a set, say --values members")
        return is_number(cells[-1])

    def _entries(self, value: int | None) -> Arrangement:
        frame, positions = self._frame, list(range(len(self._indices)))
        named = self._named(positions)
        known = self._given or list(named.values()) * (len(named) == len(positions))
        if value is None:
            rest = [c for c in self._columns if c not in (known or range(len(positions)))]
            # A first column without a name is the row counter of pandas or R.
            if frame.depth and len(rest) > 1 and rest[0] == 0 and not frame.name(0):
                del rest[0]
            if len(rest) > 1:
                problem = f"{len(rest)} columns may hold the values of {self._target}"
                ways = " or ".join(f"`--value {frame.option_value(c)}`" for c in rest[:_OFFERED])
                # A column of text may be an index, which a command would drop.
                if not all(grids.has_numbers(frame, column) for column in rest):
                    ways = "--value"
                remedy = f"choose one, as with {ways}; say --across if the header holds elements"
                raise DataError(frame.address(0, rest[1]), problem, remedy)
            value = rest[0] if rest else self._columns[-1]
            if not known and frame.depth and not self._is_header_sure:
                self._check_header(value)
        others = [column for column in self._columns if column != value]
        # What follows the values is a remark, and no index.
        is_after_indices = value == len(positions) and not known
        return Arrangement(
            self._down(positions, others[:value] if is_after_indices else others), [], [value]
        )

    def _check_header(self, value: int) -> None:
        frame = self._frame
        header, place = frame.columns[value][0], frame.address(0, value)
        if is_number(header) and frame.name(0):
            problem = f"{shorten(cell_text(header))} looks like a value, and not like a header"
            raise DataError(place, problem, "say `--no-header`, or name that column with --value")
        if not grids.has_numbers(frame, value):
            self._note(f"{place}: this row is taken for the header; or say --no-header")

    def _grid(self, across: list[int]) -> Arrangement:
        positions = [at for at in range(len(self._indices)) if at not in across]
        down = self._down(positions, list(self._columns[: len(positions)]))
        values = [column for column in self._columns if column not in down.values()]
        if not values:
            problem = f"{self._target} needs more columns than the table has"
            raise DataError(self._frame.address(0, 0), problem)
        choices = self._choices
        for at, column in down.items() if not self._given and len(across) == 1 else ():
            if column and is_number(self._frame.columns[column][0]):
                problem = (
                    f"this column seems to hold values, and no elements of {self._indices[at]}"
                )
                remedy = "leave that index out of --as, or name its column with --index"
                raise DataError(self._frame.address(0, column), problem, remedy)
        if not (choices.kinds or choices.strip or choices.blank or choices.na):
            grids.refuse_remarks(self._frame, values)
        if not (choices.across or self._is_header_sure):
            grids.refuse_values_in_header(self._frame, values, self._indices[across[0]])
        if len(across) == 1 == len(positions) and not self._given and not choices.across:
            (position,) = positions
            if self._starts_like(0, across[0]) and not self._starts_like(0, position):
                down_name, other = self._indices[position], self._indices[across[0]]
                self._note(
                    f"{self._frame.address(0, 0)}: the rows are taken for {down_name}; "
                    f"if they are {other}, say --across {down_name}"
                )
        return Arrangement(down, across, values)
