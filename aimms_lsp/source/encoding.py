"""This module turns bytes into text and back: by rule, never by locale."""

from __future__ import annotations

import codecs
from contextlib import suppress
from typing import NamedTuple

from aimms_lsp.source.lines import split_lines
from aimms_lsp.source.patterns import lazy

FALLBACK = "cp1252"
UTF8 = "utf-8"
# A byte that does not belong in a UTF-8 file is kept as a lone surrogate, and so written back.
STRAY = lazy("[\udc80-\udcff]")

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# A byte order is always named, or encoding would add a mark that the file did not have.
_MARKLESS = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
_ALIASES = {"WINDOWS-874": "cp874"}
# The EBCDIC pages that AIMMS knows and Python does not.
_UNREADABLE = frozenset(
    f"IBM{page}" for page in (277, 278, 280, 284, 285, 290, 297, 420, 423, 870, 871, 880, 905)
)
# In these, a word or two may happen to be valid UTF-8.
_LIKE_UTF8 = ("cp874", "cp9", "big5", "gb", "euc", "johab", "shift")
# Windows reads the five bytes that its code page leaves undefined as control characters.
_WINDOWS_1252 = "".join(bytes([b]).decode(FALLBACK, "ignore") or chr(b) for b in range(256))


class SourceError(Exception):
    """A file cannot be read or written. The message is meant for the user."""


class Encoding(NamedTuple):
    """An encoding says how a file is saved.

    `expected` is that in which AIMMS would read the file, where that garbles it.
    """

    name: str
    mark: bytes = b""
    expected: str | None = None

    @property
    def mismatch(self) -> str:
        saved, expected = shown_name(self.name), shown_name(self.expected or self.name)
        return f"the file is saved as {saved}, but AIMMS will read it as {expected}"

    def decode(self, data: bytes, errors: str = "strict") -> str:
        body = memoryview(data)[len(self.mark) :]
        if self.name in _UNREADABLE:
            raise SourceError(
                f"is to be read as {self.name}, which aimms-lsp cannot do;"
                " save it as UTF-8 with a byte-order mark"
            )
        if self.name == FALLBACK:
            return codecs.charmap_decode(body, errors, _WINDOWS_1252)[0]
        return str(body, self.name, errors)

    def encode(self, text: str) -> bytes:
        try:
            if self.name == FALLBACK:
                table = codecs.charmap_build(_WINDOWS_1252)
                return self.mark + codecs.charmap_encode(text, "strict", table)[0]
            return self.mark + text.encode(
                self.name, "surrogateescape" if self.name == UTF8 else "strict"
            )
        except UnicodeEncodeError as error:
            line, letter = text.count("\n", 0, error.start) + 1, text[error.start]
            raise SourceError(
                f"cannot be written as {self.name}, which lacks the {letter!r} of line"
                f" {line}; save it as UTF-8 with a byte-order mark"
            ) from error


def codec_name(name: str) -> str | None:
    """Python's name for a text encoding, if it is one. Each name that AIMMS knows is one."""
    if name.upper() in _UNREADABLE:
        return name.upper()
    name = _ALIASES.get(name.upper(), name)
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    known = codecs.lookup(name).name
    return _MARKLESS.get(known, known)


def shown_name(name: str) -> str:
    """A codec's name as people know it."""
    prefixes = {"cp125": "WINDOWS-125", "cp874": "WINDOWS-874", "iso8859": "ISO-8859"}
    known = next((name.replace(*pair) for pair in prefixes.items() if pair[0] in name), name)
    return known.upper().replace("_", "-").replace("-LE", "LE").replace("-BE", "BE")


def is_binary(text: str) -> bool:
    """An export may leave a few zero bytes in a text."""
    return text.count("\0", 0, 4096) > 16


def evident_encoding(data: bytes) -> Encoding | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16 and UTF-32, give away."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return Encoding(name, mark)
    sample = data[:4096]
    if len(sample) < 4 or 0 not in sample:
        return None
    zeros = [sample[byte::4].count(0) * 4 / len(sample) for byte in range(4)]
    if min(zeros[2:]) > 0.9 and zeros[0] < 0.2:
        return Encoding("utf-32-le")
    if min(zeros[:2]) > 0.9 and zeros[3] < 0.2:
        return Encoding("utf-32-be")
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if odd > 0.4 and even < odd / 4:
        return Encoding("utf-16-le")
    if even > 0.4 and odd < even / 4:
        return Encoding("utf-16-be")
    return None


def decode(
    data: bytes, chosen: str | None = None, usual: str | None = None
) -> tuple[str, Encoding]:
    """A mark wins, then the user's `chosen` encoding, then AIMMS's `usual` one if it fits."""
    encoding = evident_encoding(data)
    if chosen and not (encoding and (encoding.mark or chosen.startswith("utf-"))):
        encoding = Encoding(chosen)
    if encoding:
        text = _decode_or_refuse(data, encoding)
    else:
        text, encoding = _detect(data, usual or UTF8)
    if usual and usual != encoding.name and not (encoding.mark or chosen):
        encoding = encoding._replace(expected=usual)
    return text, encoding


def _detect(data: bytes, usual: str) -> tuple[str, Encoding]:
    """Text in a code page is hardly ever valid UTF-8, while UTF-8 is valid in most code pages."""
    text = data.decode(UTF8, "surrogateescape")
    strays = beyond_ascii = 0
    if not text.isascii():
        strays = len(data) - len(text.encode(UTF8, "ignore"))
        beyond_ascii = len(text) - len(text.encode("ascii", "ignore")) - strays
    if usual.startswith(_LIKE_UTF8):
        is_utf8 = len(data) - len(text) > 2 + 8 * strays
    else:
        is_utf8 = beyond_ascii >= max(strays, 1)
    # Without zero bytes it is no UTF-16, and with ASCII alone no EBCDIC.
    is_foreign = not strays and Encoding(usual).decode(b"A;", "replace") != "A;"
    if not (is_utf8 or is_foreign or usual.startswith("utf-")):
        with suppress(UnicodeError):
            return Encoding(usual).decode(data), Encoding(usual)
    if is_utf8 or not strays:
        return text, Encoding(UTF8)
    return Encoding(FALLBACK).decode(data), Encoding(FALLBACK)


def _decode_or_refuse(data: bytes, encoding: Encoding) -> str:
    try:
        return encoding.decode(data)
    except UnicodeError as error:
        where = ""
        if isinstance(error, UnicodeDecodeError):
            at = len(encoding.mark) + error.start
            lines = split_lines(encoding.decode(data[:at], "replace"))
            where = f": see byte 0x{data[at]:02X} at line {len(lines)}, column {len(lines[-1]) + 1}"
        advice = "mend that" if encoding.mark else "mend that, or name the right --encoding"
        raise SourceError(f"is not valid {shown_name(encoding.name)}{where}; {advice}") from error
