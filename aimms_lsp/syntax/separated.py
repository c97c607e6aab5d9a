"""This module reads table lines whose cells are parted by commas or semicolons, as in CSV."""

from __future__ import annotations

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.calendar import is_timeslot
from aimms_lsp.syntax.lexicon import IN_QUOTES

_PIECE = lazy(rf"{IN_QUOTES}|\([^()]*\)|\[[^\[\]]*\]|(!.*)|([,;])")
_ALIGNED = lazy(r"[ ][ ]|\t|[ ][-+]?[0-9.]+\Z|:=|/\*|[\0][ ]\S|\S[ ][\0]")
_DATE_COMMA = lazy(r"([^\W\d]+\.?(?: \d\d?)?, +\d{4})\b|\b(\d{4}, +[^\W\d]+)")
_CLOSING = lazy(r"(?:^|[ \t]);[ \t]*\Z")


def split(line: str, separator: str) -> tuple[list[str], str]:
    """The cells of a line, and its tail: a `;` that ends the table, or a comment."""
    pieces = list(_PIECE.finditer(line))
    end = pieces[-1].start() if pieces and pieces[-1][1] else len(line)
    if separator == ",":
        end = next((piece.start() for piece in pieces if piece[2] == ";"), end)
    elif closing := _CLOSING.search(line[:end]):
        end = closing.start()
    cuts = [piece.start() for piece in pieces if piece[2] == separator and piece.start() < end]
    starts = [0, *(cut + 1 for cut in cuts)]
    cells = [line[start:stop].strip() for start, stop in zip(starts, [*cuts, end], strict=True)]
    return cells, line[end:].strip()


def separator_in(line: str, places: int | None = None) -> str:
    """Of a header, or of a row under an aligned header with so many `places`. Else empty."""
    for separator in ";,":
        if separator not in line or (separator == "," and _has_date(line)):
            continue
        cells = split(line, separator)[0]
        has_enough = len(cells) == places if places else len(cells) > 1
        if has_enough and any(cells[1:]) and not any(map(is_several, cells)):
            return separator
    return ""


def is_several(cell: str) -> bool:
    """Whether it is rather several cells that stand by position."""
    if " " not in cell and "\t" not in cell:
        return ":=" in cell or "/*" in cell
    outline = _PIECE.sub(lambda piece: "[]" if piece[0][0] == "[" else "\0", cell.replace(",", ""))
    return _ALIGNED.search(outline) is not None and not is_timeslot(cell)


def _has_date(line: str) -> bool:
    dates = (found[0].replace(",", "") for found in _DATE_COMMA.finditer(line))
    return any(map(is_timeslot, dates)) or is_timeslot(line.partition("!")[0].strip())
