"""Masking rewrites layouts so that each cell is one word of its own width, with no comments.

    January, 1990   'Le Havre'   12.5 [km]   (a, b)   ! a note
    DDDDDDDDDDDDD   Q________Q   12.5_U__u   T____t

Everything that is read in bulk then sees plain words. What cannot be masked stays as it is, and so
has no flawless shape. The capitals above stand for control characters, which no sound row holds.
"""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import repeat

from aimms_lsp.source.lines import TAB_SIZE
from aimms_lsp.source.patterns import lazy_bytes
from aimms_lsp.syntax import words
from aimms_lsp.syntax.calendar import digit_shapes, is_timeslot
from aimms_lsp.syntax.lexicon import FLAWLESS_QUOTED, FLAWLESS_STRING, LINE_COMMENT
from aimms_lsp.syntax.nodes import DECIMAL, ELEMENT, MEASURE, NUMBER, RANGE, STAR, STRING, TUPLE

# By each character that marks a cell, and then for a date, a range and all else within a cell.
_MARKS = dict(zip(b"'\"()[]", b"\1\2\3\4\5\6", strict=True))
_DATE, _RANGE, _FILL = b"\7", b"\x0e", b"\x0f"
TUPLE_MARK, RANGE_MARK = b"\3", _RANGE

_FILLED = bytes(_MARKS.get(byte, 0 if byte == 0 else _FILL[0]) for byte in range(256))
_OCCUPIED = bytes(byte if byte in b" \n" else ord("x") for byte in range(256))
_CHAIN_MARKS = (b":", b",", b"/", b"..", b".9.", b".99.")

# Each starts with one fixed character, which is found many times faster than one of several.
_ELEMENT = lazy_bytes(f"({FLAWLESS_QUOTED})")
_STRING = lazy_bytes(f"({FLAWLESS_STRING})")
_EITHER = lazy_bytes(f"({FLAWLESS_QUOTED}|{FLAWLESS_STRING})")
_COMMENT = lazy_bytes(LINE_COMMENT)
_TUPLE = lazy_bytes(r"(\([^()'\";/\t\n\x7f]*+(?:/(?!\*)[^()'\";/\t\n\x7f]*+){0,99}\))")
_UNIT = lazy_bytes(r"(\[(?:(?<= \[)[^\[\];\x01-\x1f\x7f]*+|[^\[\];\x01-\x20\x7f]*+)\])")
# Words that one blank parts, but no decimal number among them; or one word with a date's marks.
_WORD = r"[A-Za-z0-9.,:/+-]"
_CHAIN = lazy_bytes(
    rf"([A-Za-z0-9-](?<![^ \n].)(?<![^ \n] .)(?:(?>{_WORD}*)"
    rf"(?:(?: |(?<=,)  )(?!-?[0-9]++\.[0-9]++(?![.]))(?>{_WORD}+)){{1,7}}"
    rf"|[A-Za-z0-9+-]*+(?:[,:/]|\.[0-9]*+\.)(?>{_WORD}*)))(?![^ \n])"
)
_RANGE_SHAPE = lazy_bytes(r"[\w+-]+ ?\.\. ?[\w+-]+(?: (?i:by) [\w+-]+)?")


_NUMERAL = r"-?(?:9+\.?9*|\.9+)(?:e-?9+)?(?:\x05[\x01-\x04]*\x06)?"
_FORMS = lazy_bytes(
    rf"(?P<{NUMBER}>{_NUMERAL})|(?P<word>[9ae-]+)|(?P<{STAR}>\*)"
    rf"|(?P<{ELEMENT}>\x01[\x02-\x06]*\x01|\x07+)|(?P<{STRING}>\x02[\x01\x03-\x06]*\x02)"
    rf"|(?P<{TUPLE}>\x03[\x01\x02\x05\x06]*\x04)|(?P<{RANGE}>\x0e+)"
)


def shapes_in(masked: bytes) -> set[bytes]:
    """The distinct shapes of the words, of which there are few: `-12.5` has `-99.9`."""
    return set((masked.translate(None, _FILL) if _FILL in masked else masked).split())


@lru_cache(maxsize=4096)
def forms_of(shape: bytes) -> frozenset[str]:
    """The forms that a word of this shape may have; none if it may be misspelt."""
    found = _FORMS.fullmatch(shape)
    form = found and found.lastgroup
    if form == "word":
        # NA, INF and ZERO are numbers.
        return frozenset({ELEMENT, NUMBER})
    if form == NUMBER:
        form = MEASURE if b"\5" in shape else DECIMAL if b"." in shape else NUMBER
    return frozenset({form} if form else ())


def mask(lines: bytes) -> tuple[bytes, bool]:
    """Expands tabs. Also says whether a cell may hold a blank."""
    quotes, cells = (b"'" in lines) + 2 * (b'"' in lines), [b""]
    if quotes:
        lines = _filled(lines, (_ELEMENT, _STRING, _EITHER)[quotes - 1], cells)
    if b"!" in lines:
        lines = _COMMENT.sub(b"", lines)
    if b"(" in lines:
        lines = _filled(lines, _TUPLE, cells)
    if has_units := b"[" in lines:
        lines = _filled(lines, _UNIT, cells).replace(b" \5", _FILL + b"\5")
    if b"\t" in lines:
        # No date goes on after a tab.
        lines = (lines.replace(b",\t", b"#\t") if b"," in lines else lines).expandtabs(TAB_SIZE)
    # Blanks beyond ASCII have become `#`.
    return lines, has_units or any(b" " in each or b"#" in each for each in cells)


def _filled(masked: bytes, cell: re.Pattern[bytes], cells: list[bytes]) -> bytes:
    """Adds what it has masked to `cells`."""
    pieces = cell.split(masked)
    if len(pieces) > 1:
        cells.append(b"\0".join(pieces[1::2]))
        pieces[1::2] = cells[-1].translate(_FILLED).split(b"\0")
    return b"".join(pieces)


def chain_reach(masked: bytes) -> int:
    """From this position on, no word is joined to another or has the marks of a date. Or 0."""
    searches = [(masked, mark) for mark in _CHAIN_MARKS] + [(masked.translate(_OCCUPIED), b"x x")]
    ends = (
        max(map(bytes.rfind, text.split(b"\n"), repeat(mark))) + 4
        for text, mark in searches
        if mark[0] in text and mark in text
    )
    return max(ends, default=0)


@lru_cache(maxsize=64)
def _heads(reach: int) -> re.Pattern[bytes]:
    return re.compile(rb"(\n.{0,%d}+[^ \n]*+)" % reach)


def mask_chains(masked: bytes, reach: int = 0) -> bytes:
    """Masks dates, times and ranges. Given their reach, each distinct start is searched once."""
    if not reach:
        return _without_chains(masked)
    pieces = _heads(reach).split(b"\n" + masked)
    heads = list(set(pieces[1::2]))
    done = _without_chains(b"".join(heads)).replace(b"\n", b"\0\n").split(b"\0")[1:]
    pieces[1::2] = map(dict(zip(heads, done, strict=True)).__getitem__, pieces[1::2])
    return b"".join(pieces)[1:]


def _without_chains(masked: bytes) -> bytes:
    """The calendar is asked once for each shape of digits."""
    pieces = _CHAIN.split(masked)
    if len(pieces) == 1:
        return masked
    shapes = digit_shapes(b"\n".join(pieces[1::2]).decode()).split("\n")
    masks = {shape: _chain_mask(shape) for shape in set(shapes)}
    if None in masks.values():
        pieces[1::2] = [masks[s] or chain for s, chain in zip(shapes, pieces[1::2], strict=True)]
    else:
        pieces[1::2] = map(masks.__getitem__, shapes)
    return b"".join(pieces)


@lru_cache(maxsize=4096)
def _chain_mask(chain: str) -> bytes | None:
    """As the plain parser does, takes the longest date from each word on. Other words stay."""
    if ".." in chain:
        return _RANGE * len(chain) if _RANGE_SHAPE.fullmatch(chain.encode()) else None
    ends = [at for at in range(1, len(chain)) if chain[at] == " " != chain[at - 1]] + [len(chain)]
    masked, start = bytearray(chain.encode()), 0
    for end in ends:
        if end > start:
            stop = next((s for s in ends[::-1] if s >= end and _is_date(chain[start:s])), None)
            if stop:
                masked[start:stop] = _DATE * (stop - start)
            start = len(chain) - len(chain[stop or end :].lstrip())
    # Eight digits may be a date or not, which their shape does not tell.
    return bytes(masked) if _DATE in masked and "7" * 8 not in chain else None


def _is_date(text: str) -> bool:
    pieces = text.split()
    if len(pieces) == 1:
        return not (words.is_number(text) or words.is_bare_element(text)) and is_timeslot(text)
    return not all(map(words.is_number, (pieces[0], pieces[1], pieces[-1]))) and is_timeslot(text)
