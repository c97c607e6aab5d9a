"""Rows that differ only in their digits and letters have one *layout*, which is checked once.

    'Le Havre'   12.5   -3        'ae aaaae'   99.9   -9
    'De Panne'   80.1   -7        'ae aaaae'   99.9   -9

Real tables have few: a dozen for thousands of rows is usual. The letter e may be an exponent's.
"""

from __future__ import annotations

from operator import add, itemgetter

from aimms_lsp.source.lines import beyond_ascii
from aimms_lsp.source.patterns import lazy_bytes
from aimms_lsp.syntax.calendar import digit_shapes
from aimms_lsp.syntax.masks import chain_reach, mask, mask_chains

_UNDEFINED = lazy_bytes(r"(?i)undf\b")
# The last word of a date starts within its reach, and is no longer than this.
_LAST_WORD = 12


def _printable(byte: int) -> int:
    return 0x7F if byte < 32 and byte not in b"\t\n" else byte


def _class_of(byte: int) -> int:
    character = chr(byte)
    if character.isalnum() or character in "_?":
        return ord("9" if character.isdigit() else "e" if character in "eE" else "a")
    return ord("-") if character == "+" else _printable(byte)


_PRINTABLE = bytes(map(_printable, range(256)))
_CLASSES = bytes(map(_class_of, range(256)))
_CLASSES_OF_MASKED = bytes(range(32)) + _CLASSES[32:]


class Layouts:
    """These are the layouts of the lines of a body.

    `of_lines` has one for each line, and `distinct` each once.

    `masked` goes with `distinct`, and `text` is all those in one. `has_masks` says whether a cell
    may hold a blank.
    """

    def __init__(self, text: str) -> None:
        """For lines that end in LF."""
        self._ascii = _as_ascii(text)
        classes = self._ascii.translate(_CLASSES)
        self._gather(classes.split(b"\n"), classes)

    def _gather(self, of_lines: list[bytes], joined: bytes = b"") -> None:
        self.of_lines = of_lines
        self.distinct = list(dict.fromkeys(of_lines))
        if not joined or len(self.distinct) < len(of_lines):
            joined = b"\n".join(self.distinct)
        self.text, self.has_masks = mask(joined)
        self.masked = self.distinct if self.text is joined else self.text.split(b"\n")

    def mask_chains(self) -> None:
        """Dates and ranges need their letters and years: as far as they reach, those are kept."""
        if not (reach := chain_reach(self.text)):
            return
        cut = reach + _LAST_WORD
        heads = b"\n".join(map(itemgetter(slice(cut)), self._ascii.split(b"\n")))
        spelt = digit_shapes(heads.translate(_PRINTABLE).decode()).encode().split(b"\n")
        self._gather(list(map(add, spelt, map(itemgetter(slice(cut, None)), self.of_lines))))
        chained = mask_chains(self.text, reach)
        self.has_masks |= chained != self.text
        self.text = chained.translate(_CLASSES_OF_MASKED)
        self.masked = self.text.split(b"\n")


def _as_ascii(text: str) -> bytes:
    """A letter beyond ASCII becomes `?`, and any other such character `#`. So does UNDF."""
    text = text.replace("?", "#") if "?" in text else text
    if not text.isascii():
        others = [c for c in set(beyond_ascii(text)) if not c.isalnum()]
        if len(others) > 16:
            text = text.translate(dict.fromkeys(map(ord, others), "#"))
        for character in others if len(others) <= 16 else ():
            text = text.replace(character, "#")
    encoded = text.encode("ascii", "replace")
    if ("f" in text or "F" in text) and b"undf" in encoded.lower():
        return _UNDEFINED.sub(b"####", encoded)
    return encoded
