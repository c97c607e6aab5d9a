"""The state is all that the parser remembers from one line to the next."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from aimms_lsp.syntax.nodes import Header


class Mode(Enum):
    """A mode says what the parser expects next."""

    TOP = auto()  # between statements
    JUNK = auto()  # in text that has been reported, until a `;` or a statement
    ANY_ITEM = auto()  # after `{` or a faulty item: an item or a comma may follow
    ITEM = auto()  # after a comma
    COMMA = auto()  # after an item
    HEADER = auto()
    ROWS = auto()


class State(NamedTuple):
    """A state is a mode and, in a table, the header in force."""

    mode: Mode
    composite: bool = False
    header: Header | None = None
    clock: bool = False  # this set holds times of day, so `8:30` is not a key and a value

    @property
    def in_list(self) -> bool:
        return self.mode in (Mode.ANY_ITEM, Mode.ITEM, Mode.COMMA)

    @property
    def in_table(self) -> bool:
        return self.mode in (Mode.HEADER, Mode.ROWS)


TOP = State(Mode.TOP)
JUNK = State(Mode.JUNK)


class Step(NamedTuple):
    """A step is the outcome of parsing one run. It read `reach` lines beyond the usual one."""

    state: State
    closes: bool = False
    reach: int = 0
