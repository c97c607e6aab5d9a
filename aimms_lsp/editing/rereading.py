"""This reads the rows of a block anew, by the tabs, commas or semicolons between their cells."""

from aimms_lsp.editing.grid import Grid
from aimms_lsp.syntax import words
from aimms_lsp.syntax.calendar import is_timeslot
from aimms_lsp.syntax.lexicon import code_of
from aimms_lsp.syntax.nodes import INVALID, Header
from aimms_lsp.syntax.pasted import cells_by_separator


def reread(grid: Grid, header: Header, lines: list[str]) -> bool:
    """Changes the grid, if that can be done. `lines` are the document's."""
    top, *rows = cells_by_separator(header, [lines[line] for line in grid.lines]) or [None]
    if grid.notes or not rows:
        return False
    if top is None:
        blanks = [""] * header.captions
        for at, (line, cells) in enumerate(zip(grid.lines[1:], rows, strict=True), 1):
            if cells and not _was_aligned(grid, at, header, lines):
                label, *entries = _spelt(cells)
                grid.set_row(line, [label, *blanks, *entries])
    elif all(rows):
        names = top if grid.composite else list(map(_as_label, top))
        table = [names, *(_spelt(cells) for cells in rows if cells)]
        grid.columns = list(map(list, zip(*table, strict=True)))
        grid.has_caption, grid.doubtful, grid.remarks, grid.prose = False, {}, {}, {}
    else:
        return False
    grid.obstacle = None
    return True


def _was_aligned(grid: Grid, row: int, header: Header, lines: list[str]) -> bool:
    """Whether someone typed the tabs of a row to reach its columns, and not one for each cell."""
    if grid.lines[row] in grid.doubtful:
        return False
    code = code_of(lines[grid.lines[row]])
    has_each_tab = code.lstrip(" \t").count("\t") == header.places - 1
    if "\t" in lines[grid.lines[0]] and not has_each_tab:
        return True
    drawn, entries = code.expandtabs(), (cell for cell in grid.cells(row) if cell[0] >= 0)
    is_flush = all(drawn.startswith(text, header.lefts[column]) for column, text in entries)
    return is_flush and not (has_each_tab and code.rstrip(" ").endswith("\t"))


def _spelt(cells: list[str]) -> list[str]:
    return [_as_label(cells[0]), *map(_as_entry, cells[1:])]


def _as_label(text: str) -> str:
    spelt = len(text) > 1 and text[0] + text[-1] in ("''", "()", "[]")
    if not text or spelt or ".." in text or is_timeslot(text):
        return text
    return words.spell(words.unquote(text))


def _as_entry(text: str) -> str:
    """Quotes text. A misspelt number stays, to be reported as that."""
    number_like = text[:1] in "#$€-+.0123456789" and " " not in text
    return text if number_like or words.value_kind(text) != INVALID else _as_label(text)
