"""A run is a stretch of the text, with the parser's state at its start. Runs never change."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterator
from typing import TypeVar

from aimms_lsp.source.lines import Position, count_line_ends, end_of_line, line_starts, split_lines
from aimms_lsp.syntax.caches import Cache, CacheHolder
from aimms_lsp.syntax.nodes import Head, Header, Parsed
from aimms_lsp.syntax.state import TOP, State, Step
from aimms_lsp.syntax.steps import parse_alone

T = TypeVar("T")
_STARTS: Cache[array[int]] = Cache()
# The body that a run was cut from, and the offset of the run in it.
CUT_FROM: Cache[tuple[Run, int]] = Cache()


class Run(CacheHolder):
    """A run is either one step of the parser with its nodes, or a *body*.

    Every line of a body starts in the same state and parses alone, so a body keeps no nodes and
    can be cut at any line. `simple` says that it holds only flawless pairs, members or scalars.
    """

    __slots__ = (
        *("text", "state", "column", "step", "size", "simple"),
        *("is_body", "head", "header", "items", "_parsed"),
    )

    def __init__(
        self,
        text: str,
        state: State,
        column: int = 0,
        step: Step | None = None,
        parsed: Parsed | None = None,
        simple: str = "",
        size: int | None = None,
    ) -> None:
        self.cached = {}
        self.text, self.state, self.column, self.simple = text, state, column, simple
        self.step = step or tuple.__new__(Step, (state, False, 0))
        self.size = count_line_ends(text) if size is None else size
        self._parsed, self.is_body = parsed, parsed is None
        first = parsed.nodes[0] if parsed and parsed.nodes else None
        self.head = first if type(first) is Head else None
        self.header = first if type(first) is Header else None
        # In a skimmed step, the kind of its items, if any, and where they start and end.
        self.items: tuple[str, int, int] | None = None

    @classmethod
    def skimmed(cls, text: str, step: Step, head: Head, items: tuple[str, int, int]) -> Run:
        """A flawless head, or a whole list. It is parsed only if someone asks for its nodes."""
        run = cls(text, TOP, 0, step)
        run.is_body, run.head, run.items = False, head, items
        return run

    @property
    def parsed(self) -> Parsed | None:
        """None for a body."""
        if self.items and not self._parsed:
            self._parsed = parse_alone(self.text, TOP)
        return self._parsed

    @property
    def is_flawless(self) -> bool:
        """Whether it is known to hold no oddity."""
        return bool(self.simple or self.items)

    @property
    def line_count(self) -> int:
        """Unlike `size`, which counts line ends, this includes an unfinished last line."""
        return self.size + (self.text[-1] not in "\r\n")

    @property
    def starts(self) -> array[int]:
        return _STARTS.get(self) or _STARTS.put(self, array("I", line_starts(self.text)))

    def position(self, offset: int, first_line: int = 0) -> Position:
        starts = self.starts
        line = bisect_right(starts, offset) - 1
        return Position(first_line + line, offset - starts[line] + (0 if line else self.column))

    def offset(self, line: int, column: int) -> int:
        return self.starts[line] + column - (0 if line else self.column)

    def line_text(self, line: int) -> str:
        start = self.starts[line]
        return self.text[start : end_of_line(self.text, start)[0]]

    @property
    def segment_count(self) -> int:
        """A *segment* is what `parse_line` reads: a line of a body, or all of any other run."""
        return self.line_count if self.is_body else 1

    @property
    def segments(self) -> list[str]:
        """The text of each segment. That of a line has no line end."""
        return split_lines(self.text)[: self.line_count] if self.is_body else [self.text]

    def segment_of(self, line: int) -> int:
        """The number of the segment that holds a line of this run."""
        return line if self.is_body else 0

    def parse_line(self, line: int) -> Parsed:
        """The nodes of one line of a body; of any other run, all its nodes."""
        if not self.is_body and (parsed := self.parsed):
            return parsed
        start = self.starts[line]
        end = self.starts[line + 1] if line < self.size else len(self.text)
        return parse_alone(self.text[start:end], self.state, start)

    def parse(self) -> Iterator[Parsed]:
        return map(self.parse_line, range(self.segment_count))

    def nodes(self, kind: type[T]) -> Iterator[T]:
        return (node for parsed in self.parse() for node in parsed.nodes if isinstance(node, kind))

    def cut(self, start: int, end: int | None = None) -> Run:
        """Some lines of a body. It notes where it came from, for what can be inherited."""
        column = 0 if start else self.column
        piece = Run(self.text[start:end], self.state, column, simple=self.simple)
        CUT_FROM.pop(self)
        CUT_FROM.put(piece, (self, start))
        return piece

    def same_as(self, other: Run) -> bool:
        return (
            all(
                getattr(self, name) == getattr(other, name)
                for name in self.__slots__
                if name != "_parsed"
            )
            and self.parsed == other.parsed
        )


def merge(bodies: list[Run]) -> Run:
    first = bodies[0]
    if len(bodies) == 1:
        return first
    simple = first.simple if all(body.simple == first.simple for body in bodies) else ""
    text = "".join(body.text for body in bodies)
    return Run(text, first.state, first.column, simple=simple, size=sum(b.size for b in bodies))
