"""A repair says what would mend a fault. `editing.fixes` carries it out, through the proof."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from aimms_lsp.syntax.nodes import shorten


class Action(Enum):
    """An action is a kind of edit. It starts from the range of the finding."""

    REPLACE = auto()  # the range by `text`, with no other entry changing column
    CLOSE = auto()  # the statement, with a `;` after the range
    REOPEN = auto()  # the statement, by moving this `;` to its end if it has none there
    REWRITE = auto()  # the whole line as `text`, or drop it if that is empty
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
    """A repair is `safe` only if the text can mean one thing, and the repair says that thing.

    One that is made only `on_request` is offered in an editor, but is too much of a guess even for
    `--unsafe-fixes`.
    """

    title: str
    safe: bool
    action: Action = Action.REPLACE
    text: str = ""
    column: int = -1
    placements: tuple[Placement, ...] = ()
    on_request: bool = False


def writing(text: str, safe: bool = False) -> Repair:
    """The repair that puts a text in place of the fault."""
    return Repair(f"Write {shorten(text)}", safe, text=text)


def with_mark(mark: str, line: str) -> str:
    """A line with a `!` or a `+` in front, in place of a blank if that moves nothing."""
    return mark + line.removeprefix(" ") if line.startswith("  ") else f"{mark} {line}"
