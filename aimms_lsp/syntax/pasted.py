"""This module reads a table as a spreadsheet writes it: with one tab between cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from aimms_lsp.source.lines import TAB_SIZE
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import separated
from aimms_lsp.syntax.lexicon import IN_QUOTES, code_of
from aimms_lsp.syntax.nodes import Header

_ENCLOSED = lazy(rf"{IN_QUOTES}|\([^()\t]*\)")
_TWO_CELLS = lazy(r"[^'\"(\[]*(?:[ ][ ]|[0-9.] [-+]?[0-9]+\.).*|[-+0-9.]+ [-+0-9. ]+|.*/\*.*")
_FIELDS = bytes(
    ord("x" if chr(byte).isalnum() or byte in b"_.+-" else " " if byte in b"\t\r\n" else "?")
    for byte in range(256)
)


class TabbedHeader(NamedTuple):
    """This is a header as its tabs part it.

    After `indent` tabs, a row has a field for each of `names`, its identifier included.
    """

    indent: int
    names: tuple[str, ...]

    def fields(self, line: str) -> list[str] | None:
        """The cells of a row, or None if its tabs do not fit the header's."""
        fields = _split(line)
        if "\t" not in line or any(fields[: self.indent]):
            return None
        fields = fields[self.indent :]
        if len(fields) > len(self.names) or any(
            " " in f and _TWO_CELLS.fullmatch(f) for f in fields
        ):
            return None
        return fields + [""] * (len(self.names) - len(fields))

    def keeps_to_stops(self, header: Header, rows: str) -> bool:
        """Whether each tab is one column, since all fields are plain and shorter than a tab."""
        last = self.indent + len(self.names)
        stops = range((last - len(header.lefts)) * TAB_SIZE, last * TAB_SIZE, TAB_SIZE)
        fields = rows.encode("ascii", "replace").translate(_FIELDS)
        return header.lefts == tuple(stops) and b"?" not in fields and b"x" * TAB_SIZE not in fields


def is_padded(line: str) -> bool:
    """Whether blanks line up its cells. Those within a tuple or in quotes do not count."""
    code = code_of(line).strip()
    return "  " in code and "  " in _ENCLOSED.sub("x", code)


def _split(line: str) -> list[str]:
    return [field.strip(" ") for field in code_of(line).rstrip(" \t").split("\t")]


def _indent(fields: list[str]) -> int:
    return next((at for at, field in enumerate(fields) if field), 0)


def tabbed_header(header: str, rows: Sequence[str], composite: bool) -> TabbedHeader | None:
    """Recognises a pasted block by its header and first rows. Tabs typed to align do not fit."""
    rows = [row for row in rows if "\t" in code_of(row).rstrip()]
    names = _split(header.replace("+", " ", 1) if header.lstrip().startswith("+") else header)
    if "\t" not in header or not rows:
        return None
    indent = min(_indent(_split(row)) for row in rows)
    if _indent(names) not in (indent, indent + (not composite)) or len(names) < indent + 2:
        return None
    names = names[indent:]
    if not all(names[1:]) or any("  " in name or "/*" in name for name in names):
        return None
    if composite and any(" " in name and name[-1] not in ")]" for name in names):
        return None
    tabbed = TabbedHeader(indent, tuple(names))
    return tabbed if all(map(tabbed.fields, rows)) else None


def lone_fields(line: str, header: Header) -> list[str] | None:
    """The cells of a row that has a tab between any two, under a header that is aligned."""
    code = code_of(line)
    fields = [field.strip(" ") for field in code.lstrip(" \t").split("\t")]
    fields = fields[: header.places] if not any(fields[header.places :]) else []
    is_row = any(fields[1:]) and not any(map(separated.is_several, fields))
    return fields if is_row else None


def cells_by_separator(header: Header, lines: list[str]) -> list[list[str] | None] | None:
    """For a header line and its rows: the cells of each, as parted by tabs, commas or semicolons.

    All have one cell for each place, with "" above the row identifiers if there is no caption.
    None stands for a line that keeps its reading by position, and for all if there is no such way.
    """
    top, *rows = lines
    if header.separator:
        table = [separated.split(line.lstrip(" \t+"), header.separator)[0] for line in lines]
        width = max(
            len(cells) - cells[::-1].index(next(filter(None, cells[::-1]), "")) for cells in table
        )
        lacks_corner = not header.composite and table[0][0] and len(table[0]) == width - 1
        table[0] = [""] * bool(lacks_corner) + table[0]
        if len(table[0]) < width or not all(table[0][1:width]):
            return None
        return [[*cells, *[""] * width][:width] for cells in table]
    if tabbed := tabbed_header(top, rows, header.composite):
        # An editor may have trimmed the tabs of a row that has only its first cell.
        found = [
            tabbed.fields(row if "\t" in code_of(row) else code_of(row) + "\t") for row in rows
        ]
        return [list(tabbed.names), *(f if f and not is_padded(f[0]) else None for f in found)]
    return [None, *(_lone_cells(row, header) for row in rows)]


def _lone_cells(line: str, header: Header) -> list[str] | None:
    if separator := separated.separator_in(line, header.places):
        return separated.split(line, separator)[0]
    fields = lone_fields(line, header)
    return fields and [*fields, *[""] * (header.places - len(fields))]
