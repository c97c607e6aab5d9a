"""This module parses outside tables: heads, scalars, list items, and text that is none of them."""

from __future__ import annotations

from aimms_lsp.source.lines import end_of_line
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    INVALID,
    UNCLOSED,
    Head,
    Header,
    Item,
    Key,
    Reference,
    Scalar,
    Token,
)
from aimms_lsp.syntax.oddities import Odd, Oddity, odd
from aimms_lsp.syntax.phrases import ParseError, read_key, read_reference, read_value, unexpected
from aimms_lsp.syntax.scanner import COMPOSITE_KEYWORDS, END, OPERATOR, WORD, Scanner
from aimms_lsp.syntax.state import JUNK, TOP, Mode, State, Step

LIST = "list"
TABLE = "table"
COMPOSITE = "composite"

_ITEMS_PER_RUN = 200
_COMPOSITE = lazy(COMPOSITE_KEYWORDS)
_SURVIVING_BODY = lazy(r"(?i)(?:[:=)\]][ \t]*+(?:data\b[ \t]*+)?|^data[ \t]++)(?=table\b|\{)")
_MISSPELT_DATA = lazy(r"(?i)[a-z]++[ \t]++table\b|(?=[a-z]{3})[adt]*+[a-z]?[adt]*+[ \t]*+\{")
_FUSED_KEYWORDS = lazy(r"(?i)data[_-]?table[ \t]*+[\r\n!]")
_PLAIN_TEXT = lazy(r"""[^;!*\r\n'"]+(?<!/)(?<!\w(?=['"]))""")
_OPENING_BRACKETS = lazy(r"[({\[][({\[ ]*")
_CLOCK = lazy(r"[0-9]{1,2}:[0-9]{2}")
_MORE_ITEMS = lazy(r";[^;{}!\r\n]*+(?:;[^;{}!\r\n]*+){0,99}\}|;[ \t]*+[\w'][\w' -]*+:(?![:=])")
_ITEM_BELOW = lazy(r"[^!{]*?(?:\}|[\w')][ \t]*+:[ \t]*+[-+.0-9'\"]|,[ \t]*+(?:[!\r\n]|\Z))")
_VALUE_WITHOUT_COLON = lazy(r"[ \t]*+:?=|(?:[ ]*+\t|[ ]{2})[ \t]*+[-+]?\.?[0-9]")
# As `Riga := 12,`: a statement would have a `;` here. Without its comma, it must follow one.
_ITEM_AS_STATEMENT = lazy(
    r"""[ \t]*+\w++[ \t]*+:=[ \t]*+(?!(?i:data|table)\b)(?:[\w.+-]++|'[^'\r\n]*+'|"[^"\r\n]*+")"""
    r"[ \t]*+(?:\[[^\]\r\n]*+\][ \t]*+)?(?:(,(?![0-9])|\})|[!\r\n])"
)
_LASTING = (Odd.OPEN_COMMENT, Odd.CONFLICT_MARKER)
NO_HEADER = Header(False, (), (), (), 0, True, 0, 0)


def missing_semicolon(end: int, at_end_of_file: bool) -> Oddity:
    return Oddity(Odd.NO_FINAL_SEMICOLON if at_end_of_file else Odd.NO_SEMICOLON, end - 1, end)


def read_statement(scanner: Scanner) -> Step:
    """A whole scalar assignment, or the head of a list or a table."""
    first = scanner.peek_on_line()
    if not first or scanner.take_if(";"):
        return Step(TOP)
    if _COMPOSITE.match(scanner.text, scanner.at):
        scanner.take()
        scanner.take()
        return _open_table(scanner, Head(COMPOSITE, None, ":=", first.start, scanner.last_end))
    line = scanner.text[scanner.at : scanner.at + 2000]
    line = line[: end_of_line(line, 0)[0]]
    try:
        target = read_reference(scanner)
        if scanner.peek().kind != OPERATOR:
            raise unexpected(scanner, ":=")
    except ParseError as error:
        return _recover_head(scanner, first, line, error.oddity)
    operator = scanner.take().text
    try:
        return _read_right_side(scanner, first.start, target, operator)
    except ParseError as error:
        _report_once(scanner, error.oddity, first.start)
        return read_junk(scanner)


def _recover_head(scanner: Scanner, first: Token, line: str, oddity: Oddity) -> Step:
    """Reports a faulty left side, and still reads a list or table that follows it."""
    code = line.partition("!")[0].rstrip()
    body = _SURVIVING_BODY.search(code)
    if not body and "=" not in code and not code.endswith(";"):
        if first.kind in (INVALID, WORD) and not first.text.isprintable():
            scanner.report(words.spelling_oddity(first._replace(kind=INVALID), as_element=True))
        else:
            oddity = Oddity(Odd.NOT_A_STATEMENT, first.start, first.start + len(code), code)
            scanner.parsed.oddities[:] = _lasting(scanner.parsed.oddities)
    _report_once(scanner, oddity, first.start)
    if body and scanner.last_end <= first.start + body.end() and not scanner.crossed_line:
        scanner.take_until(scanner.origin + first.start + body.end())
        if step := _open_body(scanner, first.start, None, ":="):
            return step
    return read_junk(scanner)


def _lasting(oddities: list[Oddity]) -> list[Oddity]:
    """The oddities that matter even in text that is no statement."""
    return [oddity for oddity in oddities if oddity.kind in _LASTING]


def _report_once(scanner: Scanner, oddity: Oddity, since: int) -> None:
    oddities = scanner.parsed.oddities
    if not (oddities and oddities[-1].start >= since):
        oddities.append(oddity)


def _read_right_side(scanner: Scanner, start: int, target: Reference, operator: str) -> Step:
    data = scanner.peek().text.lower() == "data" and scanner.take()
    if not data and scanner.peek().text[:1].isalpha():
        if target.indices and _FUSED_KEYWORDS.match(scanner.text, scanner.at):
            scanner.report(unexpected(scanner, "DATA TABLE").oddity)
            return _open_table(scanner, Head(TABLE, target, operator, start, scanner.take().end))
        if _MISSPELT_DATA.match(scanner.text, scanner.at):
            scanner.report(unexpected(scanner, "DATA").oddity)
            scanner.take()
    if step := _open_body(scanner, start, target, operator):
        return step
    if data:
        raise unexpected(scanner, "{ or TABLE")
    value = read_value(scanner, [])
    if value.kind == ELEMENT and words.is_bare_element(value.text):
        if words.ARITHMETIC.fullmatch(value.text):
            raise ParseError(odd(Odd.EXPRESSION, value))
        if value.text.upper() != "UNDF":
            scanner.report(odd(Odd.BARE_SCALAR, value))
    scanner.parsed.nodes.append(Scalar(target, operator, value, start, value.end))
    return _close_statement(scanner, already_reported=value.kind == UNCLOSED)


def _open_body(
    scanner: Scanner, start: int, target: Reference | None, operator: str
) -> Step | None:
    if scanner.take_if("{"):
        scanner.parsed.nodes.append(Head(LIST, target, operator, start, scanner.last_end))
        return Step(State(Mode.ANY_ITEM))
    if scanner.peek().text.lower() == "table":
        return _open_table(scanner, Head(TABLE, target, operator, start, scanner.take().end))
    return None


def _open_table(scanner: Scanner, head: Head) -> Step:
    scanner.parsed.nodes.append(head)
    composite = head.kind == COMPOSITE
    token = scanner.peek_on_line()
    if token and token.kind == ":":
        scanner.take()
        token = scanner.peek_on_line()
    if not token:
        return Step(State(Mode.HEADER, composite))
    if scanner.take_if(";"):
        below, reach = scanner.code_below()
        if below:
            scanner.report(odd(Odd.EARLY_SEMICOLON, token, "rows"))
            return Step(State(Mode.HEADER, composite), reach=reach)
        scanner.report(odd(Odd.SEMICOLON_AFTER_KEYWORDS, token))
        return Step(TOP, closes=True, reach=reach)
    scanner.report(odd(Odd.TEXT_AFTER_KEYWORDS, token))
    if read_junk(scanner).state == TOP:
        return Step(TOP, closes=True)
    return Step(State(Mode.ROWS, composite, NO_HEADER))


def _close_statement(scanner: Scanner, already_reported: bool = False) -> Step:
    end = scanner.last_end
    token = scanner.peek()
    if scanner.take_if(";"):
        return Step(TOP, closes=True)
    at_end = token.kind == END or scanner.at_statement()
    if at_end or (scanner.crossed_line and token.kind in (WORD, "(")):
        if not already_reported:
            scanner.report(missing_semicolon(end, token.kind == END))
        return Step(TOP, closes=True)
    if token.kind == WORD and token.text[0] in "+-*/^$":
        scanner.report(odd(Odd.OPERATOR_AFTER_VALUE, token))
    elif not already_reported:
        scanner.report(unexpected(scanner, ";").oddity)
    return read_junk(scanner)._replace(closes=True)


def read_junk(scanner: Scanner) -> Step:
    """Passes over the rest of the line, or up to a `;`."""
    oddities = scanner.parsed.oddities
    reported = len(oddities)
    state = JUNK
    while state == JUNK and (token := scanner.peek_on_line()):
        state = TOP if scanner.take().kind == ";" else JUNK
        if token.kind != ";" and (plain := _PLAIN_TEXT.match(scanner.text, scanner.at)):
            scanner.take_until(plain.end())
    oddities[reported:] = _lasting(oddities[reported:])
    return Step(state)


def read_items(scanner: Scanner, state: State) -> Step:
    """The items of a list that start on this line."""
    for _ in range(_ITEMS_PER_RUN):
        token = scanner.peek_on_line()
        if not token:
            break
        if token.kind == "}":
            scanner.take()
            return _close_statement(scanner)
        if token.kind in (",", ";"):
            if token.kind == ";" and not _MORE_ITEMS.match(scanner.text, scanner.at):
                scanner.take()
                below, reach = scanner.code_below()
                if _ITEM_BELOW.match(below):
                    scanner.report(odd(Odd.EARLY_SEMICOLON, token, "items"))
                    return Step(state._replace(mode=Mode.ANY_ITEM), reach=reach)
                scanner.report(odd(Odd.SEMICOLON_IN_LIST, token))
                return Step(TOP, closes=True, reach=reach)
            if token.kind == ";" or state.mode is Mode.ITEM:
                scanner.report(
                    unexpected(scanner, "a comma" if token.kind == ";" else "an item").oddity
                )
            scanner.take()
            state = state._replace(mode=Mode.ITEM)
        elif starts_statement(scanner, state):
            return Step(TOP)
        else:
            state = _read_item(scanner, state, token)
    return Step(state)


def starts_statement(scanner: Scanner, state: State) -> bool:
    """Whether one starts here, and not an item that has `:=` for its colon."""
    if not scanner.at_statement():
        return False
    item = state.in_list and _ITEM_AS_STATEMENT.match(scanner.text, scanner.at)
    return not (item and (item[1] or state.mode is Mode.ITEM))


def _read_item(scanner: Scanner, state: State, first: Token) -> State:
    members: list[Key] = []
    try:
        key = read_key(scanner, state.clock)
        if _lacks_colon(scanner, key):
            raise unexpected(scanner, "a colon")
        value = read_value(scanner, members) if scanner.take_if(":") else None
    except ParseError as error:
        _report_once(scanner, error.oddity, first.start)
        _skip_item(scanner, first)
        return state._replace(mode=Mode.ANY_ITEM)
    if state.mode is Mode.COMMA:
        _report_once(scanner, odd(Odd.NO_COMMA, key), first.start)
    scanner.parsed.nodes.append(Item(key, value, tuple(members), key.start, scanner.last_end))
    if UNCLOSED in (first.kind, value and value.kind):
        return state._replace(mode=Mode.ANY_ITEM)
    is_time = not value and ":" in key.text and _CLOCK.fullmatch(key.text) is not None
    return State(Mode.COMMA, clock=state.clock or is_time)


def _lacks_colon(scanner: Scanner, key: Key) -> bool:
    """As in `Oslo = 4`, or in two cells from a spreadsheet. Numbers in a row may lack a comma."""
    gap = _VALUE_WITHOUT_COLON.match(scanner.text, scanner.origin + key.end)
    return gap is not None and ("=" in gap[0] or not words.is_number(key.text))


def _skip_item(scanner: Scanner, first: Token) -> None:
    if scanner.last_end <= first.start:
        scanner.take()
    taken = scanner.spanning(INVALID, first.start).text
    braces = taken.count("{") - taken.count("}")
    while (token := scanner.peek_on_line()) and token.kind != ";":
        if braces <= 0 and (
            token.kind == "}" or (token.kind == "," and _next_item(scanner, taken))
        ):
            break
        braces += (token.kind == "{") - (token.kind == "}")
        scanner.take()
        if pile := _OPENING_BRACKETS.match(scanner.text, scanner.at):
            braces += pile[0].count("{")
            scanner.take_until(pile.end())
        taken = "" if token.kind in (")", ":") else taken


def _next_item(scanner: Scanner, open_text: str) -> bool:
    """Whether the comma at hand ends a faulty item, rather than a component of its tuple."""
    inside_tuple = open_text.startswith("(") and not {")", ":"} & set(open_text[:999])
    return not inside_tuple or scanner.text[scanner.at + 1 : scanner.at + 9].lstrip()[:1] == "("
