"""A table as a spreadsheet writes it: one tab between cells, whatever their width."""

from typing import NamedTuple

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words

_CODE = lazy(rf"(?:{words.QUOTED}|{words.DOUBLE_QUOTED}|{words.SPREADSHEET_ERROR}|[^!;])*")
_TWO_CELLS = lazy(r"[^'\"(\[]*(?:[ ][ ]|[0-9.] [-+]?[0-9]+\.).*|[-+0-9.]+ [-+0-9. ]+|.*/\*.*")


class TabLayout(NamedTuple):
    """After `indent` tabs, a row has a field for each of `names`, its identifier included."""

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


def code_of(line: str) -> str:
    """A line up to its comment or `;`."""
    found = _CODE.match(line) if "!" in line or ";" in line else None
    return found[0] if found else line


def _split(line: str) -> list[str]:
    return [field.strip(" ") for field in code_of(line).rstrip(" \t").split("\t")]


def _indent(fields: list[str]) -> int:
    return next((at for at, field in enumerate(fields) if field), 0)


def tab_layout(header: str, rows: list[str], composite: bool) -> TabLayout | None:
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
    layout = TabLayout(indent, tuple(names))
    return layout if all(map(layout.fields, rows)) else None
