"""Bytes to text and back: by rule, never by locale."""

import codecs
from typing import NamedTuple

FALLBACK = "cp1252"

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
# Windows reads the five bytes that its code page leaves undefined as control characters.
_WINDOWS_1252 = "".join(bytes([b]).decode(FALLBACK, "ignore") or chr(b) for b in range(256))


class SourceError(Exception):
    """A file cannot be read or written. The message is meant for the user."""


class Encoding(NamedTuple):
    name: str
    mark: bytes = b""

    def decode(self, data: bytes, errors: str = "strict") -> str:
        body = memoryview(data)[len(self.mark) :]
        if self.name == FALLBACK:
            return codecs.charmap_decode(body, errors, _WINDOWS_1252)[0]
        return str(body, self.name, errors)

    def encode(self, text: str) -> bytes:
        try:
            if self.name == FALLBACK:
                table = codecs.charmap_build(_WINDOWS_1252)
                return self.mark + codecs.charmap_encode(text, "strict", table)[0]
            return self.mark + text.encode(self.name)
        except UnicodeError as error:
            raise SourceError(f"cannot be written as {self.name}: {error}") from error


def codec_name(name: str) -> str | None:
    """Python's name for a text encoding, if it is one."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    known = codecs.lookup(name).name
    return _MARKLESS.get(known, known)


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
    """A mark wins, then the user's `chosen` encoding, the project's `usual` one, UTF-8, 1252."""
    encoding = evident_encoding(data)
    if chosen and not (encoding and (encoding.mark or chosen.startswith("utf-"))):
        encoding = Encoding(chosen)
    if encoding is None:
        for name in filter(None, (usual, "utf-8")):
            try:
                return Encoding(name).decode(data), Encoding(name)
            except UnicodeError:
                continue
        encoding = Encoding(FALLBACK)
    try:
        return encoding.decode(data), encoding
    except UnicodeError as error:
        where = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
        raise SourceError(
            f"is not valid {encoding.name}{where}; save it again, or name its --encoding"
        ) from error
