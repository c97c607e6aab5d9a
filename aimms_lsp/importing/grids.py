"""This tells by its cells whether a sheet is a grid, where the names in its header do not."""

from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.header_rows import is_word, is_year
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.dates import is_date
from aimms_lsp.spelling.numbers import first_fraction, is_number
from aimms_lsp.spelling.problems import DataError, Note
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text
from aimms_lsp.syntax.calendar import YEAR
from aimms_lsp.syntax.nodes import shorten

_INDEX_HEADER = lazy(r"(?i)(?:.*[\W_])?(?:year|yr|month|week|day|hour|period|step|id|no|nr|code)")
_YEAR = lazy(YEAR)
_SAMPLE = 100


def has_numbers(frame: Frame, column: int) -> bool:
    return any(map(is_number, _sample(frame, column)))


def _sample(frame: Frame, column: int) -> list[SheetCell]:
    return [cell for cell in frame.columns[column][frame.depth : _SAMPLE] if cell != ""]


def names_index(frame: Frame, column: int) -> bool:
    return _INDEX_HEADER.fullmatch(frame.name(column)) is not None


def holds_times(frame: Frame, column: int) -> bool:
    return all(is_date(cell) or is_year(cell) for cell in _sample(frame, column))


def _is_named_like(frame: Frame, column: int, index: str) -> bool:
    name = frame.name(column)
    return name.lower().startswith(index.lower()) and name[:1].islower() and name.isalpha()


def heads_elements(frame: Frame, indices: list[str]) -> bool:
    """Whether the column in the place of the last index clearly holds its elements."""
    at = len(indices) - 1
    cells = _sample(frame, at)
    if not has_numbers(frame, at):
        return bool(cells) and has_numbers(frame, -1) and any(map(_is_label, cells))
    if not names_index(frame, at) or first_fraction(cells):
        return False
    # A grid may well have the columns Day and Night.
    is_like = _is_named_like(frame, at, indices[-1])
    return is_like or all(map(is_year, cells)) or not frame.is_key(at)


def _is_label(cell: SheetCell) -> bool:
    return not isinstance(cell, str) or any(map(str.isalnum, cell))


def is_grid(frame: Frame, indices: list[str], note: Note) -> bool:
    """Does the column in the place of the last index hold values, and not its elements?"""
    at = len(indices) - 1
    width = len(frame.columns) - at
    if width < 2 or (not frame.name(0) and width > 2):
        return True
    if heads_elements(frame, indices):
        return False
    header, body = frame.columns[at][0], frame.body(at)
    numbers = list(filter(is_number, body.distinct))
    if not frame.name(0) or not body.distinct:
        return True
    if names_index(frame, at) and not first_fraction(numbers):
        return _settle(frame, indices, note)
    if width > 2 or is_number(header) or is_date(header) or body.distinct == ["*"]:
        return (width > 2 and bool(numbers)) or frame.is_key(at)
    return "" in body.cells or bool(first_fraction(numbers)) or _settle(frame, indices, note)


def _settle(frame: Frame, indices: list[str], note: Note) -> bool:
    """Two columns of whole numbers, or of texts, fit both a grid and a row for each entry."""
    at, index = len(indices) - 1, indices[-1]
    name, place = shorten(frame.name(at)), frame.address(0, at)
    as_grid, as_entries = f"--across {index}", f"--value {frame.option_value(at + 1)}"
    is_like_index = names_index(frame, at) or _is_named_like(frame, at, index)
    is_text = not has_numbers(frame, at)
    # The columns of a grid of texts have values in common.
    is_apart = set(_sample(frame, at)).isdisjoint(_sample(frame, at + 1))
    if not frame.is_key(at) or (is_text and (is_like_index or is_apart)):
        note(f"{place}: {name} is taken for the index {index}; for a grid, say {as_grid}")
        return False
    if is_like_index or is_text:
        problem = f"{name} may be an element of {index}, or head a column of its elements"
        raise DataError(place, problem, f"say `{as_grid}` for the first, or `{as_entries}`")
    note(
        f"{place}: {name} is taken for an element of {index}; "
        f"if its column holds the elements, say {as_entries}"
    )
    return True


def question_lone_column(frame: Frame, indices: list[str], note: Note) -> None:
    """A grid with one column of whole numbers or of names may be a set of tuples."""
    at, cells = len(indices) - 1, _sample(frame, -1)
    if not (frame.name(0) and is_word(frame.columns[at][0]) and cells) or first_fraction(cells):
        return
    name, place, index = shorten(frame.name(at)), frame.address(0, at), indices[-1]
    if not frame.is_key(at) or all(map(is_word, cells)) or names_index(frame, at):
        problem = f"{name} may head a column of elements, or be an element of {index}"
        remedy = f"say `--values members` for a set of tuples, or `--across {index}` for a grid"
        raise DataError(place, problem, remedy)
    note(f"{place}: {name} is taken for an element of {index}; for a set, say --values members")


def refuse_values_in_header(frame: Frame, values: list[int], index: str) -> None:
    """Numbers that head columns count up, beside a corner that is blank or a caption."""
    header = [frame.columns[column][0] for column in values]
    if not frame.name(0) or not all(map(is_number, header)):
        return
    sizes = [(len(text), text) for text in map(cell_text, header)]
    is_counted = sizes == sorted(sizes) or all(_YEAR.match(text) for _, text in sizes)
    if first_fraction(header) or not is_counted or is_number(frame.columns[0][0]):
        problem = "a grid needs elements above it and to its left, and these look like values"
        remedy = (
            f"if they are elements, say --across {index}; if the first row is data, --no-header"
        )
        raise DataError(frame.address(0, 0), problem, remedy)


def refuse_remarks(frame: Frame, values: list[int]) -> None:
    samples = {column: _sample(frame, column) for column in values}
    if not any(cells and all(map(is_number, cells)) for cells in samples.values()):
        return
    for column, cells in samples.items():
        if (len(set(cells)) > 1 or len(cells) > 3) and not has_numbers(frame, column):
            problem = "this column of a grid holds text, and others numbers"
            skip, index = f"--skip {frame.letter(column)}", f"--index {frame.option_value(column)}"
            if first_fraction(_sample(frame, 0)):
                index = f"`{index}`"
            # With numbers after it, it may start another table, which is not to be joined.
            elif not any(
                has_numbers(frame, other) for other in (0, *values) if not 0 < other < column
            ):
                skip = f"`{skip}`"
            remedy = f"say {skip} if it has remarks, or {index} if elements"
            raise DataError(frame.address(0, column), problem, remedy)
