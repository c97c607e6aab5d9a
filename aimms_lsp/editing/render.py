"""The one canonical layout of a table."""

from aimms_lsp.editing.grid import RULER, Grid
from aimms_lsp.source.lines import TAB_SIZE
from aimms_lsp.syntax import words

GAP = "  "
_NUMBER_CHARACTERS = str.maketrans("", "", "0123456789.+-eE")


def indentation(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))].expandtabs(TAB_SIZE)


def tidy(line: str) -> str:
    return (indentation(line) + line.lstrip(" \t")).rstrip(" \t")


def _holds_numbers(cells: list[str]) -> bool:
    """One alignment for a whole column keeps every entry under its header."""
    if not "".join(cells).translate(_NUMBER_CHARACTERS):
        return True
    return all(words.is_number(words.split_unit(cell)[0]) for cell in set(cells) if cell)


def render(grid: Grid, margin: str) -> dict[int, str]:
    """The text of each line of a block whose statement is indented by `margin`."""
    columns, rights = [], []
    row_of = {line: row for row, line in enumerate(grid.lines)} if grid.notes else {}
    noted = {slot for _, slot in grid.notes}
    is_captioned = grid.has_bare_caption and 1 not in noted
    for slot, column in enumerate(grid.columns):
        if slot in noted:
            notes = {row_of[line]: note for (line, at), note in grid.notes.items() if at == slot}
            columns.append([notes.get(row, "") for row in range(len(column))])
            rights.append(False)
        if is_captioned and slot == 1:
            columns[-1] = [column[0], *columns[-1][1:]]
        else:
            columns.append(column)
            rights.append(slot > 0 and _holds_numbers(column[1:]))
    widths = [max(map(len, column)) for column in columns]
    start = margin + GAP
    template = start + GAP.join(
        f"%{'' if r else '-'}{w}s" for r, w in zip(rights, widths, strict=True)
    )
    rows = [(template % row).rstrip(" ") for row in zip(*columns, strict=True)]
    if grid.plus:
        rows[0] = margin + "+" + rows[0][len(margin) + 1 :]
    rendered = dict(zip(grid.lines, rows, strict=True))
    width = len(start) + sum(widths) + len(GAP) * (len(widths) - 1)
    for line, tail in grid.tails.items():
        row = rendered[line]
        rendered[line] = f"{row} {tail}" if tail[0] == ";" else row.ljust(width) + GAP + tail
    dashes = (("-" if column[0] else " ") * w for column, w in zip(columns, widths, strict=True))
    ruler = f"{margin}! {GAP.join(dashes)}"
    for line, text in grid.others.items():
        stripped = text.strip(" \t")
        if RULER.fullmatch(text):
            rendered[line] = ruler
        else:
            rendered[line] = margin + stripped if stripped[:1] in (";", "+") else tidy(text)
    return rendered | grid.verbatim
