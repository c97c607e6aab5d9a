"""These are the things that people do to a table with Notepad, Excel or a script.

An edit gives the new text, or None if the table has no place for it.
"""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from aimms_lsp.editing.grid import Grid
from aimms_lsp.editing.render import render

Rows = list[list[str]]


class Excerpt(NamedTuple):
    """This is a piece of a real table. `rows[0]` is the header, and `keys` cells name a row."""

    rows: Rows
    keys: int
    composite: bool

    def text(self, rows: Rows | None = None) -> str:
        columns = list(map(list, zip(*(rows or self.rows), strict=True)))
        head = "COMPOSITE TABLE" if self.composite else "T := DATA TABLE"
        return "\n".join([head, *render(Grid.of(columns, self.composite), "").values(), ";"])


class Editing:
    """This is a copy of an excerpt, as cells and as lines, with a row and two columns chosen."""

    def __init__(self, excerpt: Excerpt, random: Random) -> None:
        self.excerpt, self.random, self.keys = excerpt, random, excerpt.keys
        self.header, *self.rows = map(list, excerpt.rows)
        self.lines = excerpt.text().split("\n")
        self.at = random.randrange(len(self.rows) - 1)
        self.row, self.line = self.rows[self.at], self.lines[self.at + 2]
        values = range(self.keys, len(self.header))
        self.column = random.choice([at for at in values if self.row[at]] or values)
        self.other = random.choice([at for at in values if at != self.column] or values)
        self.value = self.row[self.column]
        self.is_number = self.value.lstrip("-").replace(".", "", 1).isdigit()

    def laid_out(self, rows: Rows | None = None, header: list[str] | None = None) -> str:
        return self.excerpt.text([header or self.header, *(rows or self.rows)])

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def with_column(self, column: int, cells: list[str]) -> str:
        for row, cell in zip(self.rows, cells, strict=False):
            row[column] = cell
        return self.laid_out()

    def with_cell(self, text: str, column: int | None = None) -> str:
        self.row[self.column if column is None else column] = text
        return self.laid_out()

    def with_number(self, text: str) -> str | None:
        """Without other numbers around it, text is no mistake."""
        return self.with_cell(text) if self.is_number else None

    def with_lines(self, number: int, *lines: str) -> str:
        return "\n".join([*self.lines[:number], *lines, *self.lines[number + 1 :]])

    def with_row(self, *lines: str) -> str:
        return self.with_lines(self.at + 2, *lines)

    def typed(self, text: str, gone: int = 0) -> str:
        """Types at the start of the chosen value, and does not mend the blanks."""
        start = 0
        for cell in self.row[: self.column + 1]:
            start = self.line.index(cell, start) + len(cell)
        start -= len(self.value)
        return self.with_row(self.line[:start] + text + self.line[start + gone :])

    def fresh(self, text: str) -> str:
        """Gives a new figure of the same kind."""
        digits = (self.random.choice("123456789") if c.isdigit() else c for c in text)
        return "".join(digits) if text.lstrip("-").replace(".", "", 1).isdigit() else text


Edit = Callable[[Editing], str | None]


def _swapped(cells: list[str], one: int, other: int) -> list[str]:
    cells = list(cells)
    cells[one], cells[other] = cells[other], cells[one]
    return cells


def _new_name(like: str) -> str:
    """Gives a label of the same form."""
    if like.startswith("("):
        return f"{like.rpartition(',')[0]},77777)"
    return "77777" if like.isdigit() else "ExtraCost"


def _rolled_header(e: Editing) -> list[str]:
    return [*e.header[: e.keys], *e.header[e.keys + 1 :], _new_name(e.header[-1])]


def _headers_swapped_among_new_figures(e: Editing) -> str | None:
    is_changed = e.cells(e.column) != e.cells(e.other)
    e.row[-1] = e.fresh(e.row[-1])
    return e.laid_out(header=_swapped(e.header, e.column, e.other)) if is_changed else None


def _header_typed_in(e: Editing) -> str:
    start = e.lines[1].index(f" {e.header[e.column]}")
    return e.with_lines(1, f"{e.lines[1][:start]} {_new_name(e.header[-1])} {e.lines[1][start:]}")


def _header_cut_out(e: Editing) -> str:
    return e.with_lines(1, e.lines[1].replace(f" {e.header[e.keys]} ", "", 1))


def _with_keys(e: Editing, keys: Rows) -> str:
    return e.laid_out([key + row[e.keys :] for key, row in zip(keys, e.rows, strict=False)])


def _keys(e: Editing) -> Rows:
    return [row[: e.keys] for row in e.rows]


def _labels_swapped(e: Editing) -> str:
    keys = _keys(e)
    keys[e.at], keys[-1] = keys[-1], keys[e.at]
    return _with_keys(e, keys)


def _pasted_past_the_end(e: Editing) -> str:
    cells = ["", *e.cells(e.column)]
    e.rows.append([""] * len(e.header))
    return e.with_column(e.column, cells)


def _block_pasted_low(e: Editing) -> str:
    above = [e.rows[0], *e.rows]
    return e.laid_out([r[: e.keys] + a[e.keys :] for r, a in zip(e.rows, above, strict=False)])


def _run_together(e: Editing) -> str | None:
    value, e.row[e.keys] = e.row[e.keys], ""
    return e.with_cell(e.row[e.keys - 1] + value, e.keys - 1) if value else None


def _joined_by(e: Editing, separator: str) -> str:
    return "\n".join([e.lines[0], *map(separator.join, e.excerpt.rows), ";"])


def _scaled(e: Editing) -> str | None:
    try:
        cells = [cell and f"{float(cell) * 1.03:.6g}" for cell in e.cells(e.column)]
    except ValueError:
        return None
    return e.with_column(e.column, cells)


def _new_row(e: Editing, values: list[str]) -> list[str]:
    return [*e.row[: e.keys - 1], _new_name(e.row[e.keys - 1]), *values]


def _with_new_column(e: Editing, at: int, cells: list[str], dropped: int = 0) -> str:
    columns = list(map(list, zip(e.header, *e.rows, strict=True)))
    columns.insert(at, [_new_name(e.header[-1]), *cells])
    del columns[e.keys : e.keys + dropped]
    return e.excerpt.text(list(map(list, zip(*columns, strict=True))))


def _picked(e: Editing, columns: list[int]) -> str | None:
    order = [*range(e.keys), *columns]
    return e.excerpt.text([[r[at] for at in order] for r in e.excerpt.rows]) if columns else None


def _values(e: Editing) -> list[int]:
    return list(range(e.keys, len(e.header)))


def _renamed_element(e: Editing) -> str:
    old, new = e.row[e.keys - 1], _new_row(e, [])[-1]
    return e.with_column(e.keys - 1, [new if c == old else c for c in e.cells(e.keys - 1)])


def _is_wide(e: Editing) -> bool:
    return e.column != e.other


MISTAKES: dict[str, Edit] = {
    "two headers swapped": lambda e: e.laid_out(header=_swapped(e.header, e.column, e.other)),
    "the same, beside a new figure": _headers_swapped_among_new_figures,
    "headers rolled on": lambda e: e.laid_out(header=_rolled_header(e)) if _is_wide(e) else None,
    "header typed in": _header_typed_in,
    "header cut out": lambda e: _header_cut_out(e) if _is_wide(e) else None,
    "header line indented": lambda e: e.with_lines(1, " " * 6 + e.lines[1]),
    "header line deleted": lambda e: e.with_lines(1),
    "header line commented out": lambda e: e.with_lines(1, "!" + e.lines[1][1:]),
    "header line repeated": lambda e: e.with_row(e.line, e.lines[1]),
    "two columns of values swapped": lambda e: e.laid_out(
        [_swapped(row, e.column, e.other) for row in e.rows]
    ),
    "labels sorted alone": lambda e: _with_keys(e, sorted(_keys(e), reverse=True)),
    "two labels swapped": _labels_swapped,
    "label deleted, cells up": lambda e: _with_keys(e, _keys(e)[1:]),
    "label inserted, cells down": lambda e: _with_keys(e, [_new_row(e, []), *_keys(e)]),
    "one column sorted alone": lambda e: e.with_column(e.column, sorted(e.cells(e.column))),
    "column a row too low": lambda e: e.with_column(e.column, ["", *e.cells(e.column)]),
    "the same, past the last row": _pasted_past_the_end,
    "column a row too high": lambda e: e.with_column(e.column, [*e.cells(e.column)[1:], ""]),
    "all values a row too low": _block_pasted_low,
    "value deleted with its blanks": lambda e: (
        e.typed("", len(e.value) + 2) if e.value and any(e.row[e.column + 1 :]) else None
    ),
    "value typed in": lambda e: e.typed(e.fresh(e.value) + "  ") if e.is_number else None,
    "row indented": lambda e: e.with_row(" " * 5 + e.line),
    "row with single blanks": lambda e: e.with_row("  " + " ".join(e.line.split())),
    "row pasted with tabs": lambda e: e.with_row("\t".join(e.row)),
    "table pasted with tabs": lambda e: _joined_by(e, "\t"),
    "table saved as CSV": lambda e: _joined_by(e, ","),
    "two rows joined": lambda e: e.with_lines(e.at + 3).replace(
        e.line, e.line + e.lines[e.at + 3], 1
    ),
    "row given again, other values": lambda e: (
        e.with_row(e.line, e.typed("8" * len(e.value), len(e.value)).split("\n")[e.at + 2])
        if e.is_number
        else None
    ),
    "label lost": lambda e: e.with_cell("", e.keys - 1),
    "label with a blank": lambda e: e.with_cell("New York", e.keys - 1),
    "row commented with #": lambda e: e.with_row("#" + e.line[1:]),
    "row commented with *": lambda e: e.with_row("*" + e.line[1:]),
    "byte-order mark before a row": lambda e: e.with_row("\N{BYTE ORDER MARK}" + e.line),
    "no-break space in a label": lambda e: e.with_cell("New\N{NO-BREAK SPACE}York", e.keys - 1),
    "label run into its value": _run_together,
    "ruler without !": lambda e: e.with_lines(1, e.lines[1], "-" * len(e.lines[1])),
    "early ;": lambda e: e.with_row(e.line + " ;"),
    "no ;": lambda e: "\n".join([*e.lines[:-1], "Budget := 1 ;"]),
    "decimal comma": lambda e: e.with_number("12,5"),
    "#N/A": lambda e: e.with_number("#N/A"),
    "percent sign": lambda e: e.with_number("12%"),
    "nan": lambda e: e.with_number("nan"),
    "1-Mar": lambda e: e.with_number("1-Mar"),
    "np.float64(…)": lambda e: e.with_number("np.float64(1.5)"),
    "minus from a word processor": lambda e: e.with_number("\N{MINUS SIGN}12"),
}

HONEST_EDITS: dict[str, Edit] = {
    "a new figure": lambda e: e.with_cell(e.fresh(e.value)),
    "a figure from the next row": lambda e: e.with_cell(e.rows[e.at + 1][e.column]),
    "a cell cleared": lambda e: e.with_cell(""),
    "new figures in a column": lambda e: e.with_column(
        e.column, list(map(e.fresh, e.cells(e.column)))
    ),
    "new figures everywhere": lambda e: e.laid_out(
        [row[: e.keys] + list(map(e.fresh, row[e.keys :])) for row in e.rows]
    ),
    "a column scaled": _scaled,
    "a column copied over another": lambda e: e.with_column(e.column, e.cells(e.other)),
    "a row copied over the next": lambda e: e.laid_out(
        [
            row[: e.keys] + e.row[e.keys :] if at == e.at + 1 else row
            for at, row in enumerate(e.rows)
        ]
    ),
    "rows sorted": lambda e: e.laid_out(sorted(e.rows, reverse=True)),
    "rows shuffled": lambda e: e.laid_out(e.random.sample(e.rows, len(e.rows))),
    "a row added as a copy": lambda e: e.laid_out([_new_row(e, e.row[e.keys :]), *e.rows]),
    "a row removed": lambda e: e.with_row(),
    "a row commented out": lambda e: e.with_row("!" + e.line[1:]),
    "an element renamed": _renamed_element,
    "a column renamed": lambda e: e.laid_out(
        header=[
            _new_name(e.header[-1]) if at == e.column else name for at, name in enumerate(e.header)
        ]
    ),
    "columns reordered": lambda e: _picked(e, e.random.sample(_values(e), len(_values(e)))),
    "a column removed": lambda e: _picked(e, [at for at in _values(e) if at != e.column]),
    "a column added as a copy": lambda e: _with_new_column(e, e.column, e.cells(e.column)),
    "columns rolled on with their values": lambda e: _with_new_column(
        e, len(e.header), list(map(e.fresh, e.cells(-1))), dropped=1
    ),
    "the table indented": lambda e: "\n".join("    " + line for line in e.lines),
}
