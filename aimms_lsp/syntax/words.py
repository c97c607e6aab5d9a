"""This module knows how numbers, elements and strings are spelt, and misspelt."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from aimms_lsp.source.lines import BYTE_ORDER_MARK
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.calendar import is_timeslot
from aimms_lsp.syntax.lexicon import COMMENT, DOUBLE_QUOTED, MAX_ELEMENT_LENGTH, UNSIGNED
from aimms_lsp.syntax.nodes import (
    DECIMAL,
    ELEMENT,
    INVALID,
    MEASURE,
    NUMBER,
    SET,
    STAR,
    STRING,
    TUPLE,
    UNCLOSED,
    UNIT,
    Cell,
    Token,
)
from aimms_lsp.syntax.oddities import Odd, Oddity, odd
from aimms_lsp.syntax.ranges import fold_case

_BY_OPENING = {"'": ELEMENT, '"': STRING, "[": UNIT, "(": TUPLE, "{": SET}
_NUMBER = re.compile(rf"[-+]?{UNSIGNED}|(?i:[-+]?inf|na|zero)")
_BARE_ELEMENT = re.compile(r"[\w+-]++(?:::[\w+-]++){0,99}")
_CONTROL = lazy(r"[\x00-\x08\x0a-\x1f\x7f]")
INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_MISDECODED = lazy("[ÂÃ][\x80-\xbf†–…˜‰]|â€")
DECIMAL_COMMA = lazy(r"[-+]?[0-9]*,[0-9]+(?:[eE][-+]?[0-9]+)?")
THOUSANDS = lazy(r"[-+]?[1-9][0-9]{0,2}([,.'’\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
ARITHMETIC = lazy(rf"[-+]?{UNSIGNED}(?:[-+*/^][-+]?{UNSIGNED}){{1,99}}|\w+[(*^].*")
_NUMBER_LIKE = lazy(r"[-+($€£]*[0-9.,].*")
WHOLE_DECIMAL = lazy(r"(-?[0-9]+)\.0*")
_OVERFLOW = lazy(r"[-+.0-9eE]*(?:\*{3,}[-+.0-9eE]*+)+|\*\*|#{2,}")
_ESCAPE = lazy(r'\\(["\\])')
_CODE_IN_STRING = lazy(r'\\(["\\fnt]|[0-9]{3,5})')
_STRING_PIECE = lazy(rf"({DOUBLE_QUOTED})|{COMMENT}")
_BETWEEN_LETTERS = lazy(r"(?<=[^\W\d]).[^\W\d]")
# `Uplands_(dry)` is rather a name than a call.
_QUALIFIED_NAME = lazy(r"\w+\([^\W\d]{2}[\w -]*\)")
_WITH_UNIT = lazy(r"([^\s\['\"]+)\s*\[(.*)\]")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_bare_element(text: str) -> bool:
    if _BARE_ELEMENT.fullmatch(text):
        return True
    if text.isascii():
        return False
    import unicodedata

    # Many scripts write a letter as a base and combining marks, which `\w` leaves out.
    bases = "".join(c for c in text if not unicodedata.category(c).startswith("M"))
    return _BARE_ELEMENT.fullmatch(bases) is not None


@lru_cache(maxsize=4096)
def word_kind(word: str) -> str:
    if _NUMBER.fullmatch(word):
        return NUMBER
    if is_bare_element(word):
        return ELEMENT
    if word == "*":
        return STAR
    if word.endswith("]") and word[0] != "(" and is_number(split_unit(word)[0]):
        return NUMBER
    return ELEMENT if is_timeslot(word) else INVALID


def value_kind(text: str) -> str:
    """The kind of a value that has parsed."""
    bare = split_unit(text)[0] if text[-1] == "]" else text
    return _BY_OPENING.get(bare[:1]) or word_kind(bare)


def form_of(kind: str, text: str) -> str:
    return (
        kind if kind != NUMBER else MEASURE if text[-1] == "]" else DECIMAL if "." in text else kind
    )


def split_unit(text: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(text) if text.endswith("]") else None
    return (found[1].strip("()"), found[2].strip()) if found else (text, "")


def unquote(text: str) -> str:
    if len(text) > 1 and text[0] == text[-1] == "'":
        return text[1:-1].replace("\\'", "'")
    if len(text) > 1 and text[0] == text[-1] == '"':
        return _ESCAPE.sub(r"\1", _string_content(text))
    return text


def string_value(text: str) -> str:
    """What a string stands for, with its codes such as `\\n` and `\\037` carried out."""
    return _CODE_IN_STRING.sub(_coded_character, _string_content(text))


def _string_content(text: str) -> str:
    """Adjacent strings are one."""
    if text.count('"') == 2:
        return text[1:-1]
    return "".join(piece[1:-1] for piece in _STRING_PIECE.findall(text))


def _coded_character(found: re.Match[str]) -> str:
    code = found[1]
    if not code.isdigit():
        return {"f": "\f", "n": "\n", "t": "\t"}.get(code, code)
    digits = code[:4] if int(code) > 0xFFFF else code
    is_character = int(digits) > 0 and not 0xD800 <= int(digits) <= 0xDFFF
    return chr(int(digits)) + code[len(digits) :] if is_character else found[0]


def quote(element: str) -> str:
    return "'" + element.replace("'", "\\'") + "'"


def spell(element: str) -> str:
    """An element as a list or table needs it."""
    return element if is_bare_element(element) and element != "+" else quote(element)


def in_brackets(texts: Sequence[str]) -> str:
    """A key as it is written: several elements are a tuple."""
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def same_value(one: Token | Cell, other: Token | Cell, case_sensitive: bool) -> bool:
    if one.text == other.text:
        return True
    if one.kind == other.kind == NUMBER:
        (first, unit), (second, other_unit) = split_unit(one.text), split_unit(other.text)
        try:
            return unit == other_unit and float(first) == float(second)
        except ValueError:
            return unit == other_unit and first.lower() == second.lower()
    if STRING in (one.kind, other.kind):
        return one.kind == other.kind and string_value(one.text) == string_value(other.text)
    texts = [unquote(value.text) for value in (one, other)]
    if one.text[0] in "({" or one.kind == SET:
        texts = ["".join(text.replace("'", "").split()) for text in texts]
    return len(set(texts if case_sensitive else map(fold_case, texts))) == 1


def odd_blank(found: re.Match[str], origin: int, in_table: bool = False) -> Oddity:
    """Of a match of the group `odd`. Offsets count from `origin`."""
    text, (start, end) = found["odd"], found.span("odd")
    kind, detail = Odd.END_OF_FILE_MARK if "\x1a" in text else Odd.ODD_BLANK, ""
    if text[0] == BYTE_ORDER_MARK:
        kind, detail = Odd.BYTE_ORDER_MARK, " " * len(text) * in_table
    elif kind is Odd.ODD_BLANK and in_table and _BETWEEN_LETTERS.match(found.string, start):
        kind = Odd.ODD_BLANK_IN_NAME
    return Oddity(kind, start - origin, end - origin, text, detail)


def conflict_marker(start: int) -> Oddity:
    return Oddity(Odd.CONFLICT_MARKER, start, start + 7)


def spelling_oddity(token: Token | Cell, as_element: bool) -> Oddity | None:
    """What is odd about a word that stands for an element, or else for a value."""
    kind, text = token.kind, token.text
    if kind == UNCLOSED:
        return odd(Odd.OPEN_WORD, token)
    if kind == INVALID:
        return _odd_character(token) or odd(_misspelling(text, as_element), token)
    if text[0] in "'\"":
        if _CONTROL.search(text) or (kind == ELEMENT and "\t" in text):
            return _odd_character(token)
        if kind == ELEMENT and len(unquote(text)) > MAX_ELEMENT_LENGTH:
            return odd(Odd.LONG_ELEMENT, token, str(MAX_ELEMENT_LENGTH))
    if as_element:
        is_unquoted = kind == STAR or (kind == NUMBER and not is_bare_element(text))
        return odd(Odd.UNQUOTED_ELEMENT, token) if is_unquoted else None
    return odd(Odd.UNDEFINED_NUMBER, token) if kind == ELEMENT and text.upper() == "UNDF" else None


def _odd_character(token: Token | Cell) -> Oddity | None:
    text = token.text
    if len(text) > 1 and text[0] in "‘’‚“”„" and text[-1] in "‘’“”":
        return odd(Odd.TYPOGRAPHIC_QUOTES, token)
    found = _CONTROL.search(text)
    first = found[0] if found else next((c for c in "\t" + INVISIBLE + DASHES if c in text), None)
    if first is None:
        return None
    if first in DASHES:
        return odd(Odd.TYPOGRAPHIC_DASH, token, first)
    at = token.start + text.index(first)
    kind = Odd.INVISIBLE_CHARACTER if first in INVISIBLE else Odd.CONTROL_CHARACTER
    return Oddity(kind, at, at + 1, first)


def _misspelling(text: str, as_element: bool) -> Odd:
    if text.startswith("#") and text[1:2].isupper():
        return Odd.SPREADSHEET_ERROR
    if _OVERFLOW.fullmatch(text):
        return Odd.OVERFLOWED_FIELD
    if _MISDECODED.search(text):
        return Odd.MISDECODED
    if as_element:
        # The name may go on in the next word, or have swallowed an entry.
        is_whole = text[-1] not in ".," and not (" " in text and is_number(text.rpartition(" ")[2]))
        return Odd.UNQUOTED_ELEMENT if is_whole else Odd.UNQUOTED_WORDS
    if DECIMAL_COMMA.fullmatch(text) or THOUSANDS.fullmatch(text):
        return Odd.SEPARATED_DIGITS
    if ARITHMETIC.fullmatch(text) and not _QUALIFIED_NAME.fullmatch(text):
        return Odd.EXPRESSION
    if _NUMBER_LIKE.fullmatch(text) and not (" " in text and text[-1].isalpha()):
        return Odd.NOT_A_NUMBER
    return Odd.UNQUOTED_WORDS
