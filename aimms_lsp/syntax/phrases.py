"""This module reads references, keys and values, of which statements and cells are made."""

from __future__ import annotations

import re

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.calendar import is_timeslot, timeslot_end
from aimms_lsp.syntax.lexicon import ODD_BLANKS, QUOTED, UNSIGNED, WRAPPED
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    INVALID,
    NUMBER,
    SET,
    STRING,
    TUPLE,
    UNCLOSED,
    UNIT,
    Key,
    Reference,
    Token,
)
from aimms_lsp.syntax.oddities import Odd, Oddity, odd
from aimms_lsp.syntax.ranges import Group, Part, Range, atoms, make_range
from aimms_lsp.syntax.scanner import END, WORD, Scanner

MAX_NESTING = 64
MAX_INDICES = 32

_QUALIFIED = r"(?:::[ \t]*+)?[^\W\d]\w*+(?:[ \t]*+::[ \t]*+[^\W\d]\w*+){0,99}"
_WORD_ENDS = rf"(?=[ \t\f\r\n!(){{}}\[\],;={ODD_BLANKS}]|:(?!:)|\.\.|[-+*/^]=|/\*|\Z)"
_NAME = re.compile(rf"((?>{_QUALIFIED}))((?:\.\w++)*){_WORD_ENDS}")
# After a blank, `[kg]` is a unit, but no unit has a quote or a comma of its own.
_ARGUMENT = rf"[ \t]*+(?:{QUOTED}|[\w:]++(?:[ ]++(?i:in)[ ]++[\w:]++)?)[ \t]*+"
_SQUARE_ARGUMENTS = lazy(rf"(?:(?<![ \t])|(?=\[[^\]]*[',]))\[{_ARGUMENT}(?:,{_ARGUMENT}){{0,99}}\]")
_SUFFIX = lazy(r"(?:\.\w+)+")
_UNIT = lazy(r"\[(?:[^\[\];\r\n]|\[[^\[\];\r\n]{0,99}\]){0,999}\]")
_STEP = lazy(r"\+?[0-9]{1,40}")
_GOES_ON = lazy(r"[ ][\w-]|:[0-9]|,[ ]*\w")
_CLOCK = lazy(r"[0-9]{1,2}:[0-9]{2}")
_KEY_FOLLOWS = lazy(r"[ \t]*(?::(?![:=])|\.\.)")
_VALUE_END = r"[ \t]*(?:[,;}\[!\r\n]|/\*|\Z)"
_VALUE_ENDS = lazy(_VALUE_END)
_LETTER_FOLLOWS = lazy(r"[ ][\w(]|(?<=_)\(")
# What goes on after the `1` of `1,5`, `1,000.5` or `1 000`.
MORE_DIGITS = (
    rf"(?:(?:,[0-9]+|[ ][0-9]{{3}})(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?){{1,9}}(?={_VALUE_END})"
)
_MORE_DIGITS = lazy(MORE_DIGITS)
_NEXT_WORD = lazy(
    r"[ ](?!(?i:by)\b)(?:[^\s!(){}\[\],;:='\".…]|\.(?!\.)|(?<=\w)'){1,254}"
    rf"|[ ]?\((?:{QUOTED}|[^()!,;:'\r\n]{{1,254}})\)"
)
_IN_PARENTHESES = lazy(rf"\([-+]?{UNSIGNED}\)[ ]*+\[")
_WRAPPED = lazy(WRAPPED)
_DATA_SET = lazy(r"(?i:data)[ \t]*\{")
_WORD_KINDS = (WORD, ELEMENT, STRING, INVALID, UNCLOSED)


class ParseError(Exception):
    """A parse error abandons an item or a statement; its parser recovers."""

    def __init__(self, oddity: Oddity) -> None:
        self.oddity = oddity


def unexpected(scanner: Scanner, wanted: str) -> ParseError:
    token = scanner.peek()
    if token.kind == END or (scanner.crossed_line and scanner.last_end):
        end = scanner.last_end
        return ParseError(Oddity(Odd.ABSENT, max(end - 1, 0), end, detail=wanted))
    return ParseError(odd(Odd.UNEXPECTED, token, wanted))


def _close(scanner: Scanner, opening: Token, closing: str) -> None:
    if not scanner.take_if(closing):
        raise ParseError(odd(Odd.OPEN_BRACKET, opening, closing))


def _enter(scanner: Scanner, depth: int) -> Token:
    opening = scanner.take()
    if depth >= MAX_NESTING:
        raise ParseError(odd(Odd.TOO_DEEP, opening, str(MAX_NESTING)))
    return opening


def _limit_indices(count: int, token: Token) -> None:
    if count > MAX_INDICES:
        raise ParseError(odd(Odd.TOO_MANY_INDICES, token, str(MAX_INDICES)))


def read_reference(scanner: Scanner) -> Reference:
    override = scanner.take_if("(")
    name, suffix = _read_name(scanner, "name")
    if not name:
        raise unexpected(scanner, "an identifier")
    arguments: list[Token] = []
    kind = scanner.peek().kind
    if kind == "(" or (kind == "[" and _SQUARE_ARGUMENTS.match(scanner.text, scanner.at)):
        opening = scanner.take()
        while not arguments or scanner.take_if(","):
            arguments.append(_read_argument(scanner))
            _limit_indices(len(arguments), arguments[-1])
        _close(scanner, opening, ")" if kind == "(" else "]")
        if scanner.peek().kind == WORD and _SUFFIX.fullmatch(scanner.peek().text):
            suffix += scanner.take().text
    if override:
        _close(scanner, override, ")")
    unit = _read_unit(scanner).text[1:-1].strip() if scanner.peek().kind == "[" else ""
    return Reference(name, tuple(arguments), suffix, unit)


def _read_name(scanner: Scanner, kind: str) -> tuple[Token | None, str]:
    """A name, without any blanks around its `::`, and its suffix."""
    start = scanner.peek().start
    found = _NAME.match(scanner.text, scanner.at)
    if not found:
        return None, ""
    scanner.take_until(found.end())
    return Token(kind, "".join(found[1].split()), start, start + len(found[1])), found[2]


def _read_argument(scanner: Scanner) -> Token:
    name, suffix = _read_name(scanner, "index")
    if name:
        if scanner.peek().text.lower() == "in":
            scanner.take()
            _read_name(scanner, "name")
        return name._replace(text=name.text + suffix, end=name.end + len(suffix))
    token = scanner.peek()
    if token.kind not in _WORD_KINDS:
        raise unexpected(scanner, "an index or an element")
    return _read_element(scanner, clock=True)._replace(kind=ELEMENT)


def _read_unit(scanner: Scanner) -> Token:
    opening = scanner.peek()
    found = _UNIT.match(scanner.text, scanner.at)
    if not found:
        scanner.take()
        raise ParseError(odd(Odd.OPEN_UNIT, opening))
    scanner.take_until(found.end())
    return scanner.spanning(UNIT, opening.start)


def _read_word(scanner: Scanner, clock: bool, as_element: bool) -> Token:
    """One word, or the several of a calendar element. `8:30` is a time only with `clock`."""
    token = scanner.take()
    if token.kind != WORD:
        return token
    text, start = scanner.text, token.start + scanner.origin
    end = timeslot_end(text, start) if _GOES_ON.match(text, scanner.at) else None
    if end and end > scanner.at:
        key_follows = _KEY_FOLLOWS.match(text, end) is not None
        if _CLOCK.fullmatch(text, start, end):
            accepted = clock or key_follows or text[end - 2] == "0"
        else:
            accepted = as_element or not key_follows
        if accepted:
            scanner.take_until(end)
            return scanner.spanning(ELEMENT, token.start)
    return token._replace(kind=words.word_kind(token.text))


def _phrase_end(scanner: Scanner, first: Token) -> int:
    """Where the words end that follow `first` at single blanks, as in an unquoted `New York`."""
    end = scanner.at
    while (word := _NEXT_WORD.match(scanner.text, end)) and "/*" not in word[0]:
        if first.kind == NUMBER and words.is_number(word[0][1:]):
            break
        end = word.end()
    return end


def _read_element(scanner: Scanner, clock: bool) -> Token:
    if scanner.peek().kind not in _WORD_KINDS:
        raise unexpected(scanner, "an element")
    bare = scanner.peek().kind == WORD
    token = _read_word(scanner, clock, as_element=True)
    end = _phrase_end(scanner, token) if bare else scanner.at
    if end > scanner.at:
        scanner.take_until(end)
        token = scanner.spanning(ELEMENT, token.start)
        if not is_timeslot(token.text):
            # In a set, a missing comma is the other explanation.
            is_one = _KEY_FOLLOWS.match(scanner.text, end) is not None
            scanner.report(odd(Odd.UNQUOTED_ELEMENT if is_one else Odd.UNQUOTED_WORDS, token))
    else:
        scanner.report(words.spelling_oddity(token, as_element=True))
    return token


def _read_atom(scanner: Scanner, clock: bool, elements: list[Token]) -> str | Range:
    first = _read_element(scanner, clock)
    if not (dots := scanner.take_if("..")):
        elements.append(first)
        return words.unquote(first.text)
    last = _read_element(scanner, clock)
    if dots.text != "..":
        scanner.report(odd(Odd.ELLIPSIS, dots))
    step = 1
    if scanner.peek().text.lower() == "by":
        scanner.take()
        count = scanner.take_if(WORD)
        step = int(count.text) if count and _STEP.fullmatch(count.text) else 0
    bounds = words.unquote(first.text), words.unquote(last.text)
    found = make_range(*bounds, step)
    if isinstance(found, Range):
        return found
    whole = scanner.spanning(INVALID, first.start)
    oddities = scanner.parsed.oddities
    if not (oddities and oddities[-1].start >= first.start):
        dates = all(map(is_timeslot, bounds)) and "same text" in found
        scanner.report(odd(Odd.RANGE_OF_DATES if dates else Odd.UNEVEN_RANGE, whole, found))
    return whole.text


def _read_parts(scanner: Scanner, clock: bool, elements: list[Token], depth: int) -> list[Part]:
    kind = scanner.peek().kind
    if kind not in ("(", "["):
        return [_read_atom(scanner, clock, elements)]
    opening = _enter(scanner, depth)
    parts = _read_parts(scanner, True, elements, depth + 1)
    while scanner.take_if(","):
        if kind == "(" and scanner.peek().kind == "(" and scanner.crossed_line:
            break
        parts += _read_parts(scanner, True, elements, depth + 1)
        if kind == "(":
            _limit_indices(len(parts), opening)
    _close(scanner, opening, ")" if kind == "(" else "]")
    return parts if kind == "(" else [Group(tuple(a for part in parts for a in atoms(part)))]


def read_key(scanner: Scanner, clock: bool = False, depth: int = 0) -> Key:
    start = scanner.peek().start
    elements: list[Token] = []
    parts = split = tuple(_read_parts(scanner, clock, elements, depth))
    text = scanner.spanning(TUPLE, start).text
    if text[0] == "(" and (dates := {e.text for e in elements if "," in e.text}):
        split = tuple(
            piece
            for part in parts
            for piece in (map(str.strip, str(part).split(",")) if part in dates else [part])
        )
    return Key(parts, split, tuple(elements), text, start, scanner.last_end)


def read_value(scanner: Scanner, members: list[Key]) -> Token:
    """A constant. The members of a nested set or a tuple are added to `members`."""
    first = scanner.peek()
    if first.kind == "[":
        return _read_unit(scanner)
    if first.kind == "(" and (number := _IN_PARENTHESES.match(scanner.text, scanner.at)):
        scanner.take_until(number.end() - 1)
        _read_unit(scanner)
        return scanner.spanning(NUMBER, first.start)
    if first.kind == "(":
        members.append(read_key(scanner))
        return scanner.spanning(TUPLE, first.start)
    if first.text.lower() == "data" and _DATA_SET.match(scanner.text, scanner.at):
        scanner.take()
    if scanner.peek().kind == "{":
        opening = scanner.take()
        while (not members or scanner.take_if(",")) and scanner.peek().kind != "}":
            members.append(read_key(scanner, clock=True, depth=1))
        _close(scanner, opening, "}")
        return scanner.spanning(SET, first.start)
    if first.kind not in _WORD_KINDS or (scanner.crossed_line and scanner.at_statement()):
        raise unexpected(scanner, "a value")
    value = _read_word(scanner, clock=True, as_element=False)
    if value.kind == STRING:
        return _read_adjacent_strings(scanner, value)
    end = scanner.at
    if value.kind in (NUMBER, INVALID) and (rest := _MORE_DIGITS.match(scanner.text, end)):
        end = rest.end()
    elif value.kind == INVALID and (call := _WRAPPED.match(scanner.text, end - len(value.text))):
        end = max(call.end(), end)
    elif (
        first.kind == WORD
        and value.text.replace("_", "").isalpha()
        and _LETTER_FOLLOWS.match(scanner.text, end)
    ):
        phrase_end = _phrase_end(scanner, value)
        end = phrase_end if _VALUE_ENDS.match(scanner.text, phrase_end) else end
    if end > scanner.at:
        scanner.take_until(end)
        value = scanner.spanning(INVALID, value.start)
    _refuse_expression(scanner, value)
    scanner.report(words.spelling_oddity(value, as_element=False))
    following = scanner.peek_on_line()
    if value.kind in (NUMBER, INVALID) and following and following.kind == "[":
        _read_unit(scanner)
        return scanner.spanning(value.kind, value.start)
    return value


def _read_adjacent_strings(scanner: Scanner, last: Token) -> Token:
    start = last.start
    while True:
        _refuse_expression(scanner, last)
        scanner.report(words.spelling_oddity(last, as_element=False))
        following = scanner.peek()
        is_key = _KEY_FOLLOWS.match(scanner.text, following.end + scanner.origin)
        if following.kind != STRING or is_key:
            return scanner.spanning(STRING, start)
        last = scanner.take()


def _refuse_expression(scanner: Scanner, value: Token) -> None:
    following = scanner.peek_on_line()
    if not following:
        return
    call = following.kind == "(" and following.start == value.end
    operator = following.kind == WORD and following.text[0] in "+-*/^$"
    if not (call or operator or (value.text in ("+", "-") and following.kind == WORD)):
        return
    depth = 0
    while (token := scanner.peek_on_line()) and token.kind not in (";", "}"):
        if token.kind == "," and depth <= 0:
            break
        depth += (token.kind == "(") - (token.kind == ")")
        scanner.take()
    raise ParseError(odd(Odd.EXPRESSION, scanner.spanning(INVALID, value.start)))
