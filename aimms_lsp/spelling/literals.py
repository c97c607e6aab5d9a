"""This spells one text as an element, a number or a string."""

import unicodedata

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.lexicon import MAX_ELEMENT_LENGTH
from aimms_lsp.syntax.nodes import shorten

MAX_STRING_LENGTH = 65_535

# An element that is a word of the language needs quotes.
_RESERVED = frozenset(
    """and by composite data do else elseif empty endif endfor endwhile for if in inf na not onlyif
    or read repeat return sum switch table then undf where while write xor zero""".split()  # noqa: SIM905
)
_PADDING = "\0\x1a\u200b\u200e\u200f\u2060\ufeff \t\r\n\f"
_PLAIN_BLANKS = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), " ")
_KEPT_AS_TEXT = lazy(r'="([^"]*)"')
_CONTROL = lazy(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffd]")
_BREAK = lazy(r" ?[\t\r\n][\t\r\n ]*")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})
_INTEGER = lazy(r"-?[0-9]+")
_WHOLE = lazy(r"(?!-?[1-9][0-9]{0,2}[.,]000\Z)(-?[0-9]+)[.,]0+")
_ERROR = lazy(r"#(?:N/[AB]|NV|[^\W\d_][\w/. ]{1,20}[!?]|[¡¿].{1,20}|#{2,})|Err:[0-9]{3}")
_PLACEHOLDER = lazy(r"(?i)[\W_]{0,5}|n[./]?[ad]\.?|nan|null|none|tbd|x")
_NAMED_NUMBERS = {"infinity": "INF", "∞": "INF", "inf": "INF", "true": "1", "false": "0"}


def _numeral(decimal: str, thousands: str) -> str:
    # In India, all groups but the last have two digits. None stands before an exponent.
    grouped = (
        rf"[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    )
    return (
        rf"([-+]?)(?=[{decimal}]?[0-9])((?:{grouped})(?![eE])|[0-9]*)(?:[{decimal}]([0-9]*))?"
        r"([eE][-+]?[0-9]{1,4})?( ?%)?"
    )


_NUMERALS = {".": lazy(_numeral(".", ", '’")), ",": lazy(_numeral(",", ". '’"))}
_SEPARATORS = str.maketrans("", "", "., '’")


class SpellingError(ValueError):
    """A text cannot be spelt. The message starts with that text, and is meant for the user."""


def clean(text: str) -> str:
    """The text without what nobody sees in a spreadsheet."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_PLAIN_BLANKS).strip()
    text = text.strip(_PADDING)
    kept = text[:2] == '="' and _KEPT_AS_TEXT.fullmatch(text)
    return kept[1] if kept else text


def is_spreadsheet_error(text: str) -> bool:
    return text[:1] in ("#", "E") and _ERROR.fullmatch(text) is not None


def is_placeholder(text: str) -> bool:
    """Whether a text stands where a value is missing."""
    return _PLACEHOLDER.fullmatch(text) is not None or is_spreadsheet_error(text)


def refuse_spreadsheet_error(text: str) -> None:
    if is_spreadsheet_error(text):
        raise SpellingError(f"{text} is a spreadsheet error")


def _refuse_controls(text: str) -> None:
    if found := _CONTROL.search(text):
        damaged = found[0] == "\ufffd"
        what = "a letter that was lost to a wrong encoding" if damaged else "a control character"
        raise SpellingError(f"{shorten(text)} has {what} (U+{ord(found[0]):04X})")


def element(text: str) -> str:
    """Exactly this text as an element, with quotes if it needs them anywhere in a table."""
    _refuse_controls(text)
    if not text:
        raise SpellingError("an element cannot be empty")
    if len(text) > MAX_ELEMENT_LENGTH:
        limit = MAX_ELEMENT_LENGTH
        raise SpellingError(f"{shorten(text)} is longer than an element's {limit} characters")
    if text[-1] == "\\":
        raise SpellingError(f"{shorten(text)} ends in a backslash, which an element cannot")
    if _INTEGER.fullmatch(text):
        return text
    mistakable = text[0] in "+-" or ":" in text or text.lower() in _RESERVED
    return words.quote(text) if mistakable or words.is_number(text) else words.spell(text)


def string(text: str) -> str:
    if len(text) > MAX_STRING_LENGTH:
        limit = f"{MAX_STRING_LENGTH:,}"
        raise SpellingError(f"{shorten(text)} is longer than a string's {limit} characters")
    escaped = text.replace("\r\n", "\n").translate(_ESCAPES)
    _refuse_controls(escaped)
    return f'"{escaped}"'


def whole(text: str) -> str | None:
    """`2030` for `2030.0`. But `1.000` may be a thousand."""
    found = _WHOLE.fullmatch(text)
    return found[1] if found else None


def on_one_line(text: str) -> str:
    return text if text.isprintable() else _BREAK.sub(" ", text)


def _read(text: str, mark: str) -> str | None:
    found = _NUMERALS[mark].fullmatch(text)
    if not found or (mark == "," and "," in found[2]):
        return None
    sign, digits, fraction, exponent, percent = found.groups("")
    digits = digits.translate(_SEPARATORS)
    if percent:
        digits, fraction = digits[:-2].lstrip("0"), digits[-2:].zfill(2) + fraction
    return sign.lstrip("+") + (digits or "0") + (fraction and "." + fraction) + exponent


def readings(text: str) -> tuple[str | None, str | None]:
    """The number that a text is with a decimal point, and with a decimal comma."""
    if not text.isascii():
        text = text.replace("\u2212", "-").replace("\u2013", "-")
        # Full-width forms are digits; superscripts and fractions are not.
        text = "".join(chr(ord(c) - 0xFEE0) if "\uff01" <= c <= "\uff5e" else c for c in text)
    sign, name = ("-", text[1:]) if text[:1] == "-" else ("", text.removeprefix("+"))
    named = _NAMED_NUMBERS.get(name.lower())
    if named and (named == "INF" or name == text):
        return sign + named, sign + named
    if text.upper() in ("NA", "ZERO"):
        return text.upper(), text.upper()
    return _read(text, "."), _read(text, ",")


def shown_mark(text: str) -> str | None:
    """The decimal mark that a number must have been written with, if only one will do."""
    if "." not in text and "," not in text:
        return None
    point, comma = readings(text)
    return "." if point and not comma else "," if comma and not point else None


def number(text: str, mark: str | None = None) -> str | None:
    """The number, if the text is one. Without a `mark`, one such as `1,234` is refused."""
    point, comma = readings(text)
    if mark and (point or comma):
        if chosen := point if mark == "." else comma:
            return chosen
        name = "point" if mark == "." else "comma"
        raise SpellingError(f"{shorten(text)} is not a number with a decimal {name}")
    if point and comma and point != comma:
        raise SpellingError(f"{shorten(text)} may be {shorten(point)} or {shorten(comma)}")
    return point or comma
