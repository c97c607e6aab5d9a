"""The parser cuts text into runs. It never raises, and its runs add up to its input."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from aimms_lsp.source.lines import start_of_line
from aimms_lsp.syntax.runs import Run, merge
from aimms_lsp.syntax.scanner import Scanner
from aimms_lsp.syntax.skim import SCALARS, RowSkimmer, skim_lines
from aimms_lsp.syntax.skim_lists import skim_items
from aimms_lsp.syntax.skim_steps import skim_head, skim_header
from aimms_lsp.syntax.state import Mode, State, Step
from aimms_lsp.syntax.steps import take_step

CHUNK_SIZE = 64 * 1024


class Parser:
    """A parser reads chunks of lines. No body passes a chunk's end, so a reparse can stop there."""

    def __init__(
        self, chunks: Iterable[str], state: State, skim: bool = True, is_edit: bool = False
    ) -> None:
        self.state = state
        self._scanner = Scanner("", chunks=chunks)
        self._skim = skim
        self._row_skimmer: RowSkimmer | None = None
        self._column = 0
        # A list that is being edited is cut into lines, so that a keystroke parses few.
        self._whole_lists = not is_edit

    def runs(self) -> Iterator[Run]:
        """After each run, `state` is the state at its end if that is the end of a chunk."""
        scanner = self._scanner
        bodies: list[Run] = []
        length = 0
        while scanner.at < len(scanner.text) or scanner.more():
            stop = scanner.chunk_ends[bisect_right(scanner.chunk_ends, scanner.at)]
            run = self._next_run(stop)
            if run is None:
                continue
            if bodies and not _joins(bodies[-1], length, run):
                yield merge(bodies)
                bodies, length = [], 0
            if run.is_body:
                bodies.append(run)
                length += len(run.text)
            else:
                yield run
            if scanner.at >= stop and bodies:
                yield merge(bodies)
                bodies, length = [], 0
            if scanner.at >= stop:
                scanner.drop_read_text()
        if bodies:
            yield merge(bodies)

    def _next_run(self, stop: int) -> Run | None:
        scanner, state, column = self._scanner, self.state, self._column
        start = scanner.at
        run = self._skimmed(stop) if self._skim else None
        if run:
            scanner.at += len(run.text)
            self.state = run.step.state
        else:
            scanner.begin_run()
            step = take_step(scanner, state)
            self.state = step.state
            if scanner.at == start:
                return None
            run = Run(scanner.text[start : scanner.at], state, column, step, scanner.parsed)
            if self._stands_alone(run):
                run = Run(run.text, state, size=run.size)
        if run.text[-1] == "\n":
            self._column = 0
        else:
            last_line = start_of_line(run.text, len(run.text))
            self._column = len(run.text) - last_line + (0 if last_line else column)
        return run

    def _stands_alone(self, run: Run) -> bool:
        scanner = self._scanner
        if run.column or run.size != 1 or run.text[-1] not in "\r\n" or run.head or run.header:
            return False
        if scanner.parsed.oddities and (scanner.looked_ahead or "/*" in run.text):
            return False
        return run.step == Step(run.state, closes=run.step.closes and run.state.mode is Mode.TOP)

    def _skimmed(self, stop: int) -> Run | None:
        text, at, state = self._scanner.text, self._scanner.at, self.state
        mode, end, simple = state.mode, at, ""
        if mode is Mode.ITEM or mode is Mode.COMMA:
            if not state.clock:
                end, simple = skim_items(text, at, min(stop, at + CHUNK_SIZE), mode)
        elif self._column:
            pass
        elif mode is Mode.ROWS:
            if not (self._row_skimmer and self._row_skimmer.covers(text, stop)):
                self._row_skimmer = RowSkimmer(text, at, stop)
            if (end := self._row_skimmer.skim(at)) == at:
                return skim_header(text, at, stop, state)
        elif mode is Mode.TOP:
            if run := skim_head(text, at, stop, self._whole_lists):
                return run
            end, simple = skim_lines(text, at, stop, with_scalars=True), SCALARS
        elif mode is Mode.HEADER:
            if run := skim_header(text, at, stop, state):
                return run
            end, simple = skim_lines(text, at, stop, with_scalars=False), SCALARS
        return Run(text[at:end], state, self._column, simple=simple) if end > at else None


def _joins(last: Run, length: int, run: Run) -> bool:
    """Whether `run` goes into one body with those before it, of which `last` is the last."""
    if not run.is_body or run.state != last.state or length >= CHUNK_SIZE:
        return False
    # One faulty line must not take a long simple stretch off the fast path.
    return run.simple == last.simple or max(length if last.simple else 0, len(run.text)) < 2048
