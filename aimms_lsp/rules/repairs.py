"""A repair says what would mend a fault. `editing.fixes` carries it out, through the proof."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple


class Action(Enum):
    """An action is a kind of edit. It starts from the range of the finding."""

    REPLACE = auto()  # the range by `text`, with no other entry changing column
    CLOSE = auto()  # the statement, with a `;` after the range
    DROP_ROW = auto()
    MOVE = auto()  # the entry, to `column`
    PLACE = auto()  # the `placements`, in one or more rows of the block
    REFIT = auto()  # the entries in the range, each under the column that it is read in
    GATHER = auto()  # likewise, all entries of the table that only a widened column holds
    REALIGN = auto()  # the block, by the order of the entries in its rows
    REREAD = auto()  # the block, by its separators


class Placement(NamedTuple):
    """A placement says that the entry from `start` to `end` on a line belongs under `column`."""

    line: int
    start: int
    end: int
    column: int


class Repair(NamedTuple):
    """A repair is `safe` only if the text can mean one thing, and the repair says that thing."""

    title: str
    safe: bool
    action: Action = Action.REPLACE
    text: str = ""
    column: int = -1
    placements: tuple[Placement, ...] = ()
