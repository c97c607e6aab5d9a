"""Numbers, elements and strings: how they are spelt, and what is wrong with a misspelt one."""

import re

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.calendar import is_timeslot
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    INVALID,
    NUMBER,
    STAR,
    STRING,
    TUPLE,
    UNCLOSED,
    UNIT,
    Cell,
    Fault,
    Repair,
    Token,
    shorten,
)

MAX_ELEMENT_LENGTH = 254

# Pieces for the patterns of the scanners. Repeats of a group are bounded, as each takes memory.
UNSIGNED = r"(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
QUOTED = r"'[^'\r\n]*+(?:(?<=\\)'[^'\r\n]*+){0,255}'"
DOUBLE_QUOTED = r'"[^"\\\r\n]*+(?:\\[^\r\n][^"\\\r\n]*+){0,65536}"'
FLAWLESS_QUOTED = rf"'[^'\\\x00-\x1f\x7f]{{0,{MAX_ELEMENT_LENGTH}}}'"
FLAWLESS_STRING = r'"[^"\\\x00-\x1f\x7f]*"'
TYPOGRAPHIC = r"[‘’‚][^‘’‚\r\n]*[‘’]|[“”„][^“”„\r\n]*[“”]"
ODD_BLANKS = "\u00a0\u2007\u2009\u202f\u3000\x1a"
SPACED_THOUSANDS = "[-+]?[0-9]{1,3}(?:[\u00a0\u2009\u202f][0-9]{3})+(?:[.,][0-9]+)?(?![\\w.])"
SPREADSHEET_ERROR = r"#[A-Z][A-Z/0]*[!?]"
CONFLICT_MARKER = r"(?:<{7}|={7}|>{7}|\|{7})(?: [^\r\n]*)?(?![^\r\n])"

_NUMBER = re.compile(rf"[-+]?{UNSIGNED}|(?i:[-+]?inf|na|zero)")
_BARE_ELEMENT = re.compile(r"[\w+-]++(?:::[\w+-]++){0,99}")
_CONTROL = lazy(r"[\x00-\x08\x0a-\x1f\x7f]")
_INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_MISDECODED = lazy("[ÂÃ][\x80-\xbf†–…˜‰]|â€")
_DECIMAL_COMMA = lazy(r"[-+]?[0-9]*,[0-9]+(?:[eE][-+]?[0-9]+)?")
_THOUSANDS = lazy(r"[-+]?[1-9][0-9]{0,2}([,.'’\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_ARITHMETIC = lazy(rf"[-+]?{UNSIGNED}(?:[-+*/^][-+]?{UNSIGNED}){{1,99}}|\w+[(*^].*")
_NUMBER_LIKE = lazy(r"[-+($€£]*[0-9.,].*")
_ESCAPE = lazy(r'\\(["\\])')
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


def word_kind(word: str) -> str:
    if _NUMBER.fullmatch(word):
        return NUMBER
    if is_bare_element(word):
        return ELEMENT
    if word == "*":
        return STAR
    if word.endswith("]") and is_number(split_unit(word)[0]):
        return NUMBER
    return ELEMENT if is_timeslot(word) else INVALID


def value_kind(text: str) -> str:
    """The kind of a value that has parsed."""
    by_opening = {"'": ELEMENT, '"': STRING, "[": UNIT, "(": TUPLE}.get(text[0])
    return by_opening or word_kind(split_unit(text)[0])


def split_unit(text: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(text) if text.endswith("]") else None
    return (found[1], found[2].strip()) if found else (text, "")


def unquote(text: str) -> str:
    if len(text) > 1 and text[0] == text[-1] == "'":
        return text[1:-1].replace("\\'", "'")
    if len(text) > 1 and text[0] == text[-1] == '"':
        return _ESCAPE.sub(r"\1", text[1:-1])
    return text


def quote(element: str) -> str:
    return "'" + element.replace("'", "\\'") + "'"


def spell(element: str) -> str:
    """An element as a list or table needs it."""
    return element if is_bare_element(element) and element != "+" else quote(element)


def needs_quotes(token: Token | Cell, safe: bool = True) -> Fault:
    quoted = quote(unquote(token.text))
    repair = Repair(f"Write {shorten(quoted)}", safe, text=quoted)
    message = f"{shorten(token.text)} needs single quotes to be one element"
    return Fault("needs-quotes", token.start, token.end, message, (repair,))


def odd_blank(text: str, start: int) -> Fault:
    if "\x1a" in text:
        return Fault("illegal-character", start, start + len(text), END_OF_FILE_MARK)
    repair = Repair("Replace with a plain blank", True, text=" " * len(text))
    name = "no-break space" if text[0] in "\u00a0\u2007\u202f" else "typographic space"
    message = f"a {name} (U+{ord(text[0]):04X}) stands here, not a blank"
    return Fault("illegal-character", start, start + len(text), message, (repair,))


END_OF_FILE_MARK = "an end-of-file mark (Ctrl-Z) stands before the end of the file"
CONFLICT = "a merge-conflict marker: resolve the conflict"


def conflict_marker(start: int) -> Fault:
    return Fault("syntax-error", start, start + 7, CONFLICT)


def spelling_fault(token: Token | Cell, as_element: bool) -> Fault | None:
    """What is wrong with a word that stands for an element, or else for a value."""
    kind, text = token.kind, token.text
    if kind == UNCLOSED:
        name = "quote" if text[0] in "'\"" else "bracket"
        return _fault(token, "syntax-error", f"the {name} of {shorten(text)} is not closed")
    if kind == INVALID:
        return _odd_character(token) or _misspelling(token, as_element)
    if text[0] in "'\"":
        if _CONTROL.search(text) or (kind == ELEMENT and "\t" in text):
            return _odd_character(token)
        if kind == ELEMENT and len(unquote(text)) > MAX_ELEMENT_LENGTH:
            message = f"an element may have at most {MAX_ELEMENT_LENGTH} characters"
            return _fault(token, "syntax-error", message)
    if as_element:
        return (
            needs_quotes(token)
            if kind == STAR or (kind == NUMBER and not is_bare_element(text))
            else None
        )
    if kind == ELEMENT and text.upper() == "UNDF":
        message = "UNDF is the result of a failed calculation, and is not meant as input"
        return _fault(token, "invalid-number", message)._replace(uncertain=True)
    return None


def _fault(token: Token | Cell, rule: str, message: str, *repairs: Repair) -> Fault:
    return Fault(rule, token.start, token.end, message, repairs)


def _odd_character(token: Token | Cell) -> Fault | None:
    text = token.text
    if len(text) > 1 and text[0] in "‘’‚“”„" and text[-1] in "‘’“”":
        inner = text[1:-1]
        plain = quote(inner) if text[0] in "‘’‚" else '"' + inner.replace('"', '\\"') + '"'
        message = f"{shorten(text)} has typographic quotes"
        return _fault(
            token, "illegal-character", message, Repair("Use plain quotes", True, text=plain)
        )
    found = _CONTROL.search(text)
    odd = found[0] if found else next((c for c in "\t" + _INVISIBLE + _DASHES if c in text), None)
    if odd is None:
        return None
    code = f"U+{ord(odd):04X}"
    if odd in _DASHES:
        plain = "".join("-" if character in _DASHES else character for character in text)
        repair = Repair("Use a plain minus sign", is_number(plain), text=plain)
        message = f"{shorten(text)} has a typographic minus sign or dash ({code})"
        return _fault(token, "illegal-character", message, repair)
    at = token.start + text.index(odd)
    what = "invisible character" if odd in _INVISIBLE else "control character"
    message = "an element cannot hold a tab" if odd == "\t" else f"the {what} {code} is illegal"
    return Fault("illegal-character", at, at + 1, message)


def _misspelling(token: Token | Cell, as_element: bool) -> Fault:
    text, shown = token.text, shorten(token.text)
    if text.startswith("#") and text[1:2].isupper():
        return _fault(token, "invalid-number", f"{shown} is a spreadsheet error, not a value")
    if _MISDECODED.search(text):
        message = f"{shown} looks like UTF-8 that is read as Windows-1252: check the encoding"
        return _fault(token, "illegal-character", message)
    if as_element:
        # The name may go on in the next word, or have swallowed an entry.
        is_whole = text[-1] not in ".," and not (" " in text and is_number(text.rpartition(" ")[2]))
        return needs_quotes(token, safe=is_whole)
    causes, repairs = [], []
    if _DECIMAL_COMMA.fullmatch(text):
        causes.append("a decimal comma")
        repairs.append(text.replace(",", "."))
    if thousands := _THOUSANDS.fullmatch(text):
        invisible = " (a no-break space)" if thousands[1].isspace() else ""
        causes.append("a thousands separator" + invisible)
        repairs.append(text.replace(thousands[1], "").replace(",", "."))
    if causes:
        message = f"{shown} has {' or '.join(causes)}; write {shorten(' or '.join(repairs))}"
        choices = (Repair(f"Write {shorten(plain)}", False, text=plain) for plain in repairs)
        return _fault(token, "invalid-number", message, *choices)
    if _ARITHMETIC.fullmatch(text):
        return not_constant(token)
    if _NUMBER_LIKE.fullmatch(text) and not (" " in text and text[-1].isalpha()):
        return _fault(token, "invalid-number", f"{shown} is not a number")
    return needs_quotes(token, safe=False)


def not_constant(token: Token | Cell) -> Fault:
    message = f"{shorten(token.text)} is an expression; a data file holds only constants"
    return _fault(token, "non-constant-value", message)


def looks_like_arithmetic(word: str) -> bool:
    return _ARITHMETIC.fullmatch(word) is not None
