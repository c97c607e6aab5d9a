"""A document is a parsed text. An edit reparses its lines, until the state agrees again."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate, compress, count
from operator import attrgetter

from aimms_lsp.source.lines import Position, offset_of_line, split_lines, whole_line_chunks
from aimms_lsp.syntax import parser
from aimms_lsp.syntax.parser import Parser
from aimms_lsp.syntax.runs import Run, merge
from aimms_lsp.syntax.scanner import MAX_REACH
from aimms_lsp.syntax.sections import Block, PlacedRun, Section, group, size_of
from aimms_lsp.syntax.state import TOP, Mode, State

_SMALL_BODY = 8 * 1024
_text_of = attrgetter("text")

# The index of a run, and an offset in it.
_Cut = tuple[int, int]


class Document:
    """A document holds the runs and sections of one text, and follows its edits."""

    def __init__(self, text: str, skim: bool = True) -> None:
        self._skim = skim
        # Grows with every edit.
        self.version = 0
        self.runs = list(Parser(whole_line_chunks(text, parser.CHUNK_SIZE), TOP, skim).runs())
        self.sections = group(self.runs)
        self._run_counts = [len(section.runs) for section in self.sections]
        self._sizes: list[int] = list(map(size_of, self.runs))
        self._marked: dict[Callable[[str], bool], list[bool]] = {}
        self._marked_sections: dict[Callable[[Section], bool], list[bool]] = {}
        self._index()

    def _index(self) -> None:
        self.version += 1
        self._lines: list[str] | None = None
        self._long_lines: dict[int, str] = {}
        self._starts = list(accumulate(self._sizes, initial=0))
        self._first_runs = list(accumulate(self._run_counts, initial=0))

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)

    @property
    def last_line(self) -> int:
        return self._starts[-1]

    def drop_caches(self) -> None:
        """They refer back to their owners, so only the slow collector would free them."""
        for owner in (*self.runs, *self.sections):
            owner.cached.clear()

    def section_line(self, index: int) -> int:
        return self._starts[self._first_runs[index]]

    @property
    def section_lines(self) -> list[int]:
        return list(map(self._starts.__getitem__, self._first_runs[:-1]))

    def runs_where(self, test: Callable[[str], bool]) -> Iterator[tuple[Run, int]]:
        """The runs that hold what a test seeks, with their lines. An edit tests only its own."""
        if test not in self._marked:
            self._marked[test] = list(map(test, map(_text_of, self.runs)))
        marked = compress(count(), self._marked[test]) if any(self._marked[test]) else ()
        return ((self.runs[at], self._starts[at]) for at in marked)

    def sections_where(self, test: Callable[[Section], bool]) -> list[tuple[int, Section]]:
        """Those that pass a test, after their lines. An edit tests only its own."""
        if test not in self._marked_sections:
            self._marked_sections[test] = list(map(test, self.sections))
        marks = self._marked_sections[test]
        marked = compress(count(), marks) if any(marks) else ()
        return [(self.section_line(at), self.sections[at]) for at in marked]

    def placed_sections(self) -> Iterator[tuple[int, Section]]:
        return zip(self.section_lines, self.sections, strict=True)

    def runs_in(self, first: int, last: int) -> Iterator[PlacedRun]:
        """The runs on these lines."""
        at = self._run_of_line(first)
        while at < len(self.runs) and self._starts[at] <= last:
            yield self._placed(at)
            at += 1

    def run_at(self, position: Position) -> PlacedRun | None:
        """As `runs_in`, for the one run that holds a position."""

        def start(at: int) -> Position:
            return Position(self._starts[at], self.runs[at].column)

        at = bisect_right(range(len(self.runs)), position, key=start) - 1
        return self._placed(at) if at >= 0 and position.line <= self.last_line else None

    def block_at(self, position: Position) -> Block | None:
        place = self.run_at(position)
        return place.block if place else None

    def _placed(self, at: int) -> PlacedRun:
        index = bisect_right(self._first_runs, at) - 1
        section, first = self.sections[index], self.section_line(index)
        return PlacedRun(section, first, self.runs[at], self._starts[at])

    def line(self, number: int) -> str:
        """The text of a line, without its end."""
        if not 0 <= number <= self.last_line:
            return ""
        if number in self._long_lines:
            return self._long_lines[number]
        pieces = []
        at = self._run_of_line(number)
        while at < len(self.runs) and self._starts[at] <= number:
            pieces.append(self.runs[at].line_text(number - self._starts[at]))
            at += 1
        text = "".join(pieces)
        if len(text) > parser.CHUNK_SIZE:
            self._long_lines[number] = text
        return text

    def lines(self) -> list[str]:
        """All lines. The list is shared until the next edit, and must not be changed."""
        if self._lines is None:
            self._lines = split_lines(self.text)
        return self._lines

    def _run_of_line(self, line: int) -> int:
        """The index of the run that holds the start of a line."""
        at = bisect_left(self._starts, line, hi=len(self.runs))
        if at < len(self.runs) and self._starts[at] == line and not self.runs[at].column:
            return at
        return max(at - 1, 0)

    def edit(self, start: Position, end: Position, text: str) -> int:
        """Replaces a range, and returns how many lines were parsed again."""
        start, end = sorted((self._clamp(start), self._clamp(end)))
        first_line, (first, head_length) = self._restart(start.line)
        last, tail_start = self._resume(end.line + 1)
        old = [run.text for run in self.runs[first:last]]
        if tail_start:
            old.append(self.runs[last].text[:tail_start])
        source = "".join(old)[head_length:]
        cuts = [offset_of_line(source, at.line - first_line) + at.column for at in (start, end)]
        source = source[: cuts[0]] + text + source[cuts[1] :]

        state = self.runs[first].state if first_line else TOP
        before = [self.runs[first].cut(0, head_length)] if head_length else []
        following = self.runs[last:]
        if tail_start:
            following[0] = following[0].cut(tail_start)
        new, replaced, parsed = self._reparse(source, state, following)
        kept = {
            run.text: run for run in self.runs[first : min(last, first + 99)] if not run.is_body
        }
        # A run that came out the same keeps its identity, and so what is known of it.
        new = [same if (same := kept.pop(r.text, None)) and same.same_as(r) else r for r in new]
        after = following[:1] if tail_start and not replaced else []
        last += replaced + len(after)

        # The pieces left over join small neighbours, so that edits do not shred a table.
        if before and first and _fit(self.runs[first - 1], before[0]):
            first -= 1
            before = [merge([self.runs[first], *before])]
        if after and last < len(self.runs) and _fit(after[0], self.runs[last]):
            after = [merge([*after, self.runs[last]])]
            last += 1
        self._splice(first, last, before + new + after)
        return parsed

    def _clamp(self, position: Position) -> Position:
        if position.line > self.last_line:
            return Position(self.last_line, len(self.line(self.last_line)))
        return Position(position.line, min(position.column, len(self.line(position.line))))

    def _restart(self, edited: int) -> tuple[int, _Cut]:
        """The last line start such that nothing before it has looked at the edited line."""
        line = max(edited - 1, 0)
        at = self._run_of_line(line)
        for earlier in range(min(at, len(self.runs) - 1), -1, -1):
            end = self._starts[earlier + 1]
            if end + MAX_REACH <= edited:
                break
            if (reach := self.runs[earlier].step.reach) and end + reach > edited:
                line = min(line, self._starts[earlier])
        while self.runs:
            at = self._run_of_line(line)
            run = self.runs[at]
            if run.is_body or (self._starts[at] == line and not run.column):
                return line, (at, run.starts[line - self._starts[at]])
            line = self._starts[at]
        return 0, (0, 0)

    def _resume(self, line: int) -> _Cut:
        """The first place, at or after the start of a line, where the runs can be cut."""
        while line <= self.last_line:
            at = self._run_of_line(line)
            run, into = self.runs[at], line - self._starts[at]
            if into == 0 or (run.is_body and run.starts[into] < len(run.text)):
                return at, run.starts[into] if into else 0
            line = max(line + 1, self._starts[at + 1])
        return len(self.runs), 0

    def _reparse(
        self, source: str, state: State, following: list[Run]
    ) -> tuple[list[Run], int, int]:
        """The new runs, how many of the following they replace, and how many lines were parsed."""
        new: list[Run] = []
        replaced = parsed = 0
        while True:
            if source:
                runs, state, replaced = self._parse_to_boundary(source, state, following, replaced)
                new += runs
                parsed += sum(map(size_of, runs))
            # Under another header, rows are still rows.
            while replaced < len(following) and _rows_with_other_header(following[replaced], state):
                body = following[replaced]
                new.append(Run(body.text, state, size=body.size))
                replaced += 1
            if replaced == len(following) or following[replaced].state == state:
                return new, replaced, parsed
            source, replaced = _whole_lines(following, replaced)

    def _parse_to_boundary(
        self, source: str, state: State, following: list[Run], used: int
    ) -> tuple[list[Run], State, int]:
        boundaries = {len(source): used}

        def chunks() -> Iterator[str]:
            yield from whole_line_chunks(source, parser.CHUNK_SIZE)
            length, at = len(source), used
            while at < len(following):
                text, at = _whole_lines(following, at)
                length += len(text)
                boundaries[length] = at
                yield from whole_line_chunks(text, parser.CHUNK_SIZE)

        reader = Parser(chunks(), state, self._skim, is_edit=True)
        runs: list[Run] = []
        length = 0
        for run in reader.runs():
            runs.append(run)
            length += len(run.text)
            if length in boundaries:
                break
        return runs, runs[-1].step.state, boundaries[length]

    def _splice(self, first: int, last: int, runs: list[Run]) -> None:
        # The sections on either side may grow, shrink or merge.
        low = max(bisect_right(self._first_runs, first - 1) - 1, 0)
        high = min(bisect_right(self._first_runs, last), len(self.sections))
        old_stop = self._first_runs[high]
        self.runs[first:last] = runs
        for test, marks in self._marked.items():
            marks[first:last] = [test(run.text) for run in runs]
        self._sizes[first:last] = map(size_of, runs)
        sections = group(self.runs[self._first_runs[low] : old_stop + len(runs) - (last - first)])
        old = {section.runs[0]: section for section in self.sections[low:high]}
        for at, section in enumerate(sections):
            if (same := old.get(section.runs[0])) and same.runs == section.runs:
                sections[at] = same
        self.sections[low:high] = sections
        for passes, marks in self._marked_sections.items():
            marks[low:high] = map(passes, sections)
        self._run_counts[low:high] = [len(section.runs) for section in sections]
        self._index()


def _whole_lines(runs: list[Run], at: int) -> tuple[str, int]:
    end = at + 1
    while end < len(runs) and runs[end].column:
        end += 1
    return "".join(run.text for run in runs[at:end]), end


def _rows_with_other_header(run: Run, state: State) -> bool:
    both_rows = run.state.mode is Mode.ROWS and state.mode is Mode.ROWS
    # Whether a semicolon parts the cells of a CSV line or ends the table depends on the header.
    return both_rows and run.is_body and run.state != state and ";" not in run.text


def _fit(first: Run, second: Run) -> bool:
    alike = first.state == second.state and first.simple == second.simple
    small = len(first.text) + len(second.text) <= _SMALL_BODY
    return first.is_body and second.is_body and alike and small
