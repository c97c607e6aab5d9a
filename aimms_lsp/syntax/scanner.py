"""This module finds the tokens of free-form text, that is, of all but the lines of a table."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from aimms_lsp.source.lines import end_of_line, start_of_line
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.lexicon import (
    CONFLICT_MARKER,
    DOTS,
    DOUBLE_QUOTED,
    FOREIGN_MARK,
    LINE_COMMENT,
    ODD_BLANKS,
    QUOTED,
    SPACED_THOUSANDS,
    SPREADSHEET_ERROR,
    TYPOGRAPHIC,
    code_of,
)
from aimms_lsp.syntax.nodes import ELEMENT, INVALID, STRING, UNCLOSED, Parsed, Token
from aimms_lsp.syntax.oddities import Odd, Oddity

WORD = "word"
OPERATOR = "operator"
END = "end"
# A step looks at most so many lines ahead.
MAX_REACH = 64
_MAX_INDENT = 1000

_CLOSES_QUOTE = r"(?![\w'\"])"
_TOKEN = re.compile(
    rf"[ \t\f]*+(?:(?P<line>\r\n?|\n)|(?P<comment>{LINE_COMMENT})|(?P<block>/\*)"
    rf"|(?<![^\r\n])(?P<conflict>{CONFLICT_MARKER})"
    rf"|(?<![^\s;,{{])(?P<foreign>{FOREIGN_MARK}|--(?=[ \t]++[\w'(]))"
    rf"|(?P<operator>[-+*/^:]=\$?)|(?P<dots>{DOTS})|(?P<mark>[(){{}}\[\],;:=])"
    rf"|(?P<element>{QUOTED}){_CLOSES_QUOTE}|(?P<string>{DOUBLE_QUOTED}){_CLOSES_QUOTE}"
    rf"|(?P<invalid>{TYPOGRAPHIC}|{SPREADSHEET_ERROR}|{SPACED_THOUSANDS})"
    rf"|(?P<odd>[{ODD_BLANKS}]+|\ufeff+)"
    r"|(?P<unclosed>'[^\r\n,:;)}]*|\"[^\r\n,;}]*)"
    rf"|(?P<word>(?:[^ \t\f\r\n!(){{}}\[\],;:=.…*/^+{ODD_BLANKS}-]++"
    r"|\.(?!\.)|::|[-+*^](?!=)|/(?![*=])){1,9999})"
    r"|(?P<end>\Z))"
)
_KINDS = {
    "dots": "..",
    "foreign": WORD,
    "element": ELEMENT,
    "string": STRING,
    "invalid": INVALID,
    "unclosed": UNCLOSED,
}
_REST_OF_LINE = re.compile(rf"[ \t\f]*+({LINE_COMMENT})?(?:\r\n?|\n|\Z)")
# After code, the mark must stand apart, and be followed by words.
_REMARK = lazy(r"(?:(?<=[;,]|\t)|(?<=[;, 0-9][ ]))(?:#+[ ]|//+[ ]?)[^\W\d]")
_REFERENCE = (
    r"(?:::[ \t]*+)?[^\W\d](?:[\w.]++|[ \t]*+::[ \t]*+){0,99}[ \t]*+"
    r"(?:(?:\([^()\r\n]*\)|\[[^\[\]\r\n]*\])[\w.]*+[ \t]*+)?"
)
COMPOSITE_KEYWORDS = r"(?i:composite[ \t\xa0]+table)\b"
STATEMENT_START = lazy(
    rf"[ \t\f\ufeff]*+(?:{COMPOSITE_KEYWORDS}[ \t]*+:?[ \t]*+(?![^\r\n!/])"
    rf"|(?:{_REFERENCE}|\([ \t]*+{_REFERENCE}\)[ \t]*+)(?:\[[^\[\]\r\n]*\][ \t]*+)?[-+*/^:]=)"
)


class Scanner:
    """A scanner reads text that arrives in chunks of whole lines.

    `at` is an index into `text`; the offsets of tokens and oddities count from `origin`.
    """

    def __init__(self, text: str, offset: int = 0, chunks: Iterable[str] = ()) -> None:
        self.text = text
        self.at = 0
        self.origin = -offset
        self.chunk_ends = [len(text)]
        self.parsed = Parsed([], [], [])
        self.last_end = offset
        self.crossed_line = False
        self._chunks = iter(chunks)
        self._next: Token | None = None
        self._skipped_from = 0
        self.looked_ahead = False

    def more(self) -> bool:
        """Extends the text. It doubles within a run, so that a long comment takes linear time."""
        pieces = [self.text]
        length = len(self.text)
        for chunk in self._chunks:
            pieces.append(chunk)
            length += len(chunk)
            self.chunk_ends.append(length)
            if length - len(self.text) > len(self.text) - self.origin:
                break
        self.text = "".join(filter(None, pieces))
        return len(pieces) > 1

    def drop_read_text(self) -> None:
        """Forgets the text before `at` if that is most of it."""
        if self.at * 2 > len(self.text) and self.text[self.at - 1] in "\r\n":
            self.text = self.text[self.at :]
            self.chunk_ends = [end - self.at for end in self.chunk_ends if end > self.at]
            self.at = self.origin = 0

    def begin_run(self) -> None:
        self.origin = self.at
        self.last_end = 0
        self.looked_ahead = False
        self.parsed = Parsed([], [], [])

    def peek(self) -> Token:
        """The next token; `crossed_line` then tells if it stands on a later line than the last."""
        if self._next is None:
            self._skipped_from = self.at
            self._next = self._scan()
        return self._next

    def take(self) -> Token:
        token = self.peek()
        self.take_until(token.end + self.origin)
        return token

    def take_if(self, kind: str) -> Token | None:
        return self.take() if self.peek().kind == kind else None

    def take_until(self, index: int) -> None:
        self.at = index
        self.last_end = index - self.origin
        self._next = None

    def peek_on_line(self) -> Token | None:
        """The next token if it is on this line, without looking at the next line."""
        if self._next is None and _REST_OF_LINE.match(self.text, self.at):
            return None
        token = self.peek()
        return None if self.crossed_line or token.kind == END else token

    def at_statement(self) -> bool:
        """Whether a statement starts where the scanner stands."""
        return STATEMENT_START.match(self.text, self.at) is not None

    def spanning(self, kind: str, start: int) -> Token:
        """One token for all that has been taken since `start`."""
        text = self.text[start + self.origin : self.last_end + self.origin]
        return Token(kind, text, start, self.last_end)

    def report(self, oddity: Oddity | None) -> None:
        if oddity:
            self.parsed.oddities.append(oddity)

    def settle(self) -> None:
        """Ends a run: at a line start if possible, and with no look-ahead beyond that line."""
        if self._next is not None and (self.crossed_line or self._next.kind == END):
            self.looked_ahead = True
            start = start_of_line(self.text, self.at, self._skipped_from)
            if self._next.kind != END and not self.text[start : self.at].strip(" \t\f"):
                self.at = start
        elif rest := _REST_OF_LINE.match(self.text, self.at):
            if rest[1]:
                self.note_comment(*rest.span(1))
            self.at = rest.end()
        self._next = None

    def note_comment(self, start: int, end: int) -> None:
        text = self.text[start:end]
        self.parsed.comments.append(Token("comment", text, start - self.origin, end - self.origin))

    def skip_block_comment(self, start: int) -> bool:
        """Moves past the comment that opens at `start`; True if it reaches a later line."""
        while (close := self.text.find("*/", start + 2)) < 0 and self.more():
            pass
        self.at = close + 2 if close >= 0 else len(self.text)
        self.note_comment(start, self.at)
        if close < 0:
            offset = start - self.origin
            self.report(Oddity(Odd.OPEN_COMMENT, offset, offset + 2))
        comment = self.parsed.comments[-1].text
        return close < 0 or "\n" in comment or "\r" in comment

    def skip_foreign_comment(self, start: int, end: int) -> bool:
        """Moves past the line, if the mark from `start` to `end` seems meant as a comment's."""
        line_start, line_end = start_of_line(self.text, start), end_of_line(self.text, end)[0]
        is_first = start - line_start < _MAX_INDENT and not self.text[line_start:start].strip()
        if not (is_first or _REMARK.match(self.text, start)):
            return False
        line = self.text[line_start:line_end] if is_first else ""
        offsets = start - self.origin, end - self.origin
        self.report(Oddity(Odd.FOREIGN_COMMENT, *offsets, self.text[start:end], line))
        self.at = line_end
        return True

    def lines_ahead(self, at: int) -> Iterator[str]:
        """The next lines from an index on, with their ends. A step must note how far it reads."""
        for _ in range(MAX_REACH):
            if at == len(self.text) and not self.more():
                return
            start, at = at, end_of_line(self.text, at)[1]
            yield self.text[start:at]

    def code_below(self) -> tuple[str, int]:
        """If this line has ended: the next one with code, unless it starts a statement.

        The number says how many lines were looked at.
        """
        rest = _REST_OF_LINE.match(self.text, self.at)
        reach = 0
        for reach, line in enumerate(self.lines_ahead(rest.end()) if rest else (), 1):
            if not _REST_OF_LINE.match(line):
                is_statement = STATEMENT_START.match(line) or "=" in code_of(line)
                return "" if is_statement else line, reach
        # Text may yet be added at the end.
        return "", min(reach + 1, MAX_REACH) if rest else 0

    def _scan(self) -> Token:
        self.crossed_line = False
        while True:
            found = _TOKEN.match(self.text, self.at)
            assert found and found.lastgroup
            kind = found.lastgroup
            start, self.at = found.span(kind)
            if kind == "line":
                self.crossed_line = True
            elif kind == "comment":
                self.note_comment(start, self.at)
            elif kind == "block":
                self.crossed_line |= self.skip_block_comment(start)
            elif kind == "conflict":
                self.report(words.conflict_marker(start - self.origin))
            elif kind == "foreign" and self.skip_foreign_comment(start, self.at):
                pass
            elif kind == "odd":
                self.report(words.odd_blank(found, self.origin))
            elif kind != END or not self.more():
                text = found[kind].rstrip() if kind == UNCLOSED else found[kind]
                self.at = start
                start -= self.origin
                kind = text if kind == "mark" else _KINDS.get(kind, kind)
                return tuple.__new__(Token, (kind, text, start, start + len(text)))
