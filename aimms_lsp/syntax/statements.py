"""Parsing steps outside tables: statement heads, scalars, list items, and text that is neither."""

from aimms_lsp.source.lines import end_of_line
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    INVALID,
    UNCLOSED,
    Fault,
    Head,
    Header,
    Item,
    Key,
    Reference,
    Repair,
    Scalar,
    Token,
    shorten,
)
from aimms_lsp.syntax.phrases import ParseError, read_key, read_reference, read_value, unexpected
from aimms_lsp.syntax.scanner import (
    COMPOSITE_KEYWORDS,
    END,
    OPERATOR,
    UNCLOSED_COMMENT,
    WORD,
    Scanner,
)
from aimms_lsp.syntax.state import JUNK, TOP, Mode, State, Step

LIST = "list"
TABLE = "table"
COMPOSITE = "composite"
TITLE_HINT = "; a title or remark needs a ! in front"

_ITEMS_PER_RUN = 200
_COMPOSITE = lazy(COMPOSITE_KEYWORDS)
_SURVIVING_BODY = lazy(r"(?i)(?:[:=)\]][ \t]*+(?:data\b[ \t]*+)?|^data[ \t]++)(?=table\b|\{)")
_PLAIN_TEXT = lazy(r"""[^;!*\r\n'"]+(?<!/)(?<!\w(?=['"]))""")
_OPENING_BRACKETS = lazy(r"[({\[][({\[ ]*")
_CLOCK = lazy(r"[0-9]{1,2}:[0-9]{2}")
_MORE_ITEMS = lazy(r";[^;{}!\r\n]*+(?:;[^;{}!\r\n]*+){0,99}\}|;[ \t]*+[\w'][\w' -]*+:(?![:=])")
NO_HEADER = Header(False, (), (), (), 0, True, 0, 0)


def missing_semicolon(end: int, at_end_of_file: bool) -> Fault:
    repair = Repair("Add the missing ;", True, "semicolon")
    message = "the last statement lacks its ;" if at_end_of_file else "this statement lacks its ;"
    return Fault("missing-semicolon", end - 1, end, message, (repair,), at_end_of_file)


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
        return _recover_head(scanner, first, line, error.fault)
    operator = scanner.take().text
    try:
        return _read_right_side(scanner, first.start, target, operator)
    except ParseError as error:
        _report_once(scanner, error.fault, first.start)
        return read_junk(scanner)


def _recover_head(scanner: Scanner, first: Token, line: str, fault: Fault) -> Step:
    """Reports a faulty left side, and still reads a list or table that follows it."""
    code = line.partition("!")[0].rstrip()
    body = _SURVIVING_BODY.search(code)
    if not body and "=" not in code and not code.endswith(";"):
        comment = Repair("Make this line a comment", False, text="! " + code)
        message = f"{shorten(code)} is not a statement{TITLE_HINT}"
        if first.kind in (INVALID, WORD) and not first.text.isprintable():
            scanner.report(words.spelling_fault(first._replace(kind=INVALID), as_element=True))
        else:
            fault = Fault("syntax-error", first.start, first.start + len(code), message, (comment,))
            scanner.parsed.faults[:] = _lasting(scanner.parsed.faults)
    _report_once(scanner, fault, first.start)
    if body and scanner.last_end <= first.start + body.end() and not scanner.crossed_line:
        scanner.take_until(scanner.origin + first.start + body.end())
        if step := _open_body(scanner, first.start, None, ":="):
            return step
    return read_junk(scanner)


def _lasting(faults: list[Fault]) -> list[Fault]:
    """The faults that matter even in text that is no statement."""
    return [fault for fault in faults if fault.message in (UNCLOSED_COMMENT, words.CONFLICT)]


def _report_once(scanner: Scanner, fault: Fault, since: int) -> None:
    faults = scanner.parsed.faults
    if not (faults and faults[-1].start >= since):
        faults.append(fault)


def _read_right_side(scanner: Scanner, start: int, target: Reference, operator: str) -> Step:
    data = scanner.peek().text.lower() == "data" and scanner.take()
    if step := _open_body(scanner, start, target, operator):
        return step
    if data:
        raise unexpected(scanner, "{ or TABLE")
    value = read_value(scanner, [])
    if value.kind == ELEMENT and words.is_bare_element(value.text):
        if words.looks_like_arithmetic(value.text):
            raise ParseError(words.not_constant(value))
        if value.text.upper() != "UNDF":
            scanner.report(_bare_scalar(value))
    scanner.parsed.nodes.append(Scalar(target, operator, value, start, value.end))
    return _close_statement(scanner, already_reported=value.kind == UNCLOSED)


def _bare_scalar(value: Token) -> Fault:
    quoted = words.quote(value.text)
    message = f"{shorten(value.text)} is not a constant; as an element it needs single quotes here"
    repair = Repair(f"Write {shorten(quoted)}", False, text=quoted)
    return Fault("non-constant-value", value.start, value.end, message, (repair,), uncertain=True)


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
        scanner.report(Fault("missing-header", token.start, token.end, "this table has no header"))
        return Step(TOP, closes=True)
    message = "the header of a table must start on a new line"
    scanner.report(Fault("syntax-error", token.start, token.end, message))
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
        message = "this is an expression; a data file holds only constants"
        scanner.report(Fault("non-constant-value", token.start, token.end, message))
    elif not already_reported:
        scanner.report(unexpected(scanner, ";").fault)
    return read_junk(scanner)._replace(closes=True)


def read_junk(scanner: Scanner) -> Step:
    """Passes over the rest of the line, or up to a `;`."""
    faults = scanner.parsed.faults
    reported = len(faults)
    state = JUNK
    while state == JUNK and (token := scanner.peek_on_line()):
        state = TOP if scanner.take().kind == ";" else JUNK
        if token.kind != ";" and (plain := _PLAIN_TEXT.match(scanner.text, scanner.at)):
            scanner.take_until(plain.end())
    faults[reported:] = _lasting(faults[reported:])
    return Step(state)


def read_items(scanner: Scanner, state: State) -> Step:
    """The items of a list that start on this line."""
    for _ in range(_ITEMS_PER_RUN):
        token = scanner.peek_on_line()
        if not token:
            break
        if token.kind == "}":
            if state.mode is Mode.ITEM:
                message = "no item follows the last comma"
                scanner.report(Fault("syntax-error", token.start, token.end, message, (), True))
            scanner.take()
            return _close_statement(scanner)
        if token.kind in (",", ";"):
            if token.kind == ";" and not _MORE_ITEMS.match(scanner.text, scanner.at):
                scanner.take()
                repair = Repair("Add the missing }", False, text="} ;")
                message = "this list is not closed: } is missing"
                scanner.report(Fault("syntax-error", token.start, token.end, message, (repair,)))
                return Step(TOP, closes=True)
            if token.kind == ";" or state.mode is Mode.ITEM:
                scanner.report(
                    unexpected(scanner, "a comma" if token.kind == ";" else "an item").fault
                )
            scanner.take()
            state = state._replace(mode=Mode.ITEM)
        elif scanner.at_statement():
            return Step(TOP)
        else:
            state = _read_item(scanner, state, token)
    return Step(state)


def _read_item(scanner: Scanner, state: State, first: Token) -> State:
    members: list[Key] = []
    try:
        key = read_key(scanner, state.clock)
        value = read_value(scanner, members) if scanner.take_if(":") else None
    except ParseError as error:
        _report_once(scanner, error.fault, first.start)
        _skip_item(scanner, first)
        return state._replace(mode=Mode.ANY_ITEM)
    if state.mode is Mode.COMMA:
        message = f"a comma is missing before {shorten(key.text)}"
        _report_once(scanner, Fault("syntax-error", key.start, key.end, message), first.start)
    scanner.parsed.nodes.append(Item(key, value, tuple(members), key.start, scanner.last_end))
    if UNCLOSED in (first.kind, value and value.kind):
        return state._replace(mode=Mode.ANY_ITEM)
    is_time = not value and ":" in key.text and _CLOCK.fullmatch(key.text) is not None
    return State(Mode.COMMA, clock=state.clock or is_time)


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
