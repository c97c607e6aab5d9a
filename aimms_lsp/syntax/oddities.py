"""An oddity is what the parser could not read as it stands. The rules decide what that means."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple, Protocol


class Odd(Enum):
    """These are the kinds of oddity. Each comment says what the oddity's `detail` is."""

    # Structure
    ABSENT = auto()  # what is wanted
    UNEXPECTED = auto()  # what is wanted
    NOT_A_STATEMENT = auto()
    CONFLICT_MARKER = auto()
    OPEN_BRACKET = auto()  # the closing bracket
    OPEN_UNIT = auto()
    OPEN_WORD = auto()  # a quote or a bracket within one word
    OPEN_COMMENT = auto()
    OPEN_LIST = auto()
    SEMICOLON_IN_LIST = auto()
    NO_COMMA = auto()
    NO_SEMICOLON = auto()
    NO_FINAL_SEMICOLON = auto()
    EXPRESSION = auto()
    OPERATOR_AFTER_VALUE = auto()
    BARE_SCALAR = auto()
    EARLY_SEMICOLON = auto()  # what follows it
    FOREIGN_COMMENT = auto()  # its line, if the mark starts that
    RULER = auto()  # its line
    # Limits; the detail is the limit.
    TOO_DEEP = auto()
    TOO_MANY_CELLS = auto()
    TOO_MANY_INDICES = auto()
    LONG_ELEMENT = auto()
    # Tables
    TEXT_AFTER_KEYWORDS = auto()
    SEMICOLON_AFTER_KEYWORDS = auto()
    SEMICOLON_BEFORE_HEADER = auto()
    VALUE_IN_HEADER = auto()
    PLUS_IN_COMPOSITE = auto()
    SEPARATED_CELLS = auto()  # the separator
    ROW_WITHOUT_LABEL = auto()
    TOUCHING_NUMBERS = auto()  # the numbers, parted by blanks
    # Ranges
    UNEVEN_RANGE = auto()  # why it is none
    RANGE_OF_DATES = auto()  # likewise
    RANGE_AS_ENTRY = auto()
    ELLIPSIS = auto()
    # Words
    UNQUOTED_ELEMENT = auto()
    UNQUOTED_WORDS = auto()  # one element, or several, or a string
    SEPARATED_DIGITS = auto()
    BRACKETED_NUMBER = auto()
    NOT_A_NUMBER = auto()
    SPREADSHEET_ERROR = auto()
    OVERFLOWED_FIELD = auto()
    UNDEFINED_NUMBER = auto()
    # Characters
    ODD_BLANK = auto()
    ODD_BLANK_IN_NAME = auto()
    BYTE_ORDER_MARK = auto()  # what keeps all else in its place
    END_OF_FILE_MARK = auto()
    CONTROL_CHARACTER = auto()
    INVISIBLE_CHARACTER = auto()
    TYPOGRAPHIC_QUOTES = auto()
    TYPOGRAPHIC_DASH = auto()  # the dash
    MISDECODED = auto()


class Oddity(NamedTuple):
    """An oddity has its offsets in a run, and the `text` that stands there."""

    kind: Odd
    start: int
    end: int
    text: str = ""
    detail: str = ""


class Span(Protocol):
    """A span is anything with offsets in a run."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


class Spelt(Span, Protocol):
    """This is a span that has a text."""

    @property
    def text(self) -> str: ...


def odd(kind: Odd, word: Spelt, detail: str = "") -> Oddity:
    return Oddity(kind, word.start, word.end, word.text, detail)
