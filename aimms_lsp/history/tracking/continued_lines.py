"""This works out which line of a new text continues which line of the old one."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import count_line_ends, shared_start, split_lines, start_of_line
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.stretches import replaced

_text_of = attrgetter("text")
_MAX_KEY_WORDS = 3

# A line of a hunk, counted from its first, and a column.
_Place = tuple[int, int]


class Splice(NamedTuple):
    """A splice replaces a piece of a text."""

    start: int
    end: int
    text: str

    def applied(self, old: str) -> str:
        return old[: self.start] + self.text + old[self.end :]

    def narrowed(self, old: str) -> "Splice":
        """Without what it leaves as it was at either end."""
        gone, come = replaced(old[self.start : self.end], self.text)
        return Splice(self.start + gone.start, self.start + gone.stop, self.text[come])


class ContinuedLine(NamedTuple):
    """This is a line of the new text. `origin` is its old number, if it had one.

    Without `splices` we know only what the line was and is.
    """

    line: int
    text: str
    origin: int | None
    before: str
    splices: list[Splice] | None = None

    @property
    def splices_or_whole(self) -> list[Splice]:
        return self.splices or [Splice(0, len(self.before), self.text)]


@dataclass(frozen=True)
class Hunk:
    """A hunk is some neighbouring lines that were replaced. They started on line `origin`."""

    origin: int
    old: list[str]
    line: int
    new: list[str]

    @cached_property
    def survivors(self) -> dict[_Place, _Place]:
        """If lines were joined or one was broken: where the characters that stayed are now."""
        old, new = self.old, self.new
        fewest, most = sorted((len(old), len(new)))
        if fewest != 1 or most == 1:
            return {}
        if len(new) <= 2 and all(map(str.strip, old + new)) and _ink(old) == _ink(new):
            return dict(zip(_places(old), _places(new), strict=True))
        whole, parts = (old[0], new) if len(old) == 1 else (new[0], old)
        tail = len(shared_start(whole[::-1], parts[-1][::-1]))
        head = len(shared_start(whole[: len(whole) - tail], parts[0]))
        ending, between = whole[len(whole) - tail :], whole[head : len(whole) - tail]
        # Otherwise it is likelier that one row was edited, and others added or removed.
        is_cut = len(between.split()) < 2 and not parts[0].endswith(ending)
        has_lost_label = len(new) == 1 and whole.strip() == ending.strip() != old[-1].strip()
        if not (is_cut and ending.strip() and (whole[:head].strip() or has_lost_label)):
            return {}
        return {(0, at): (0, at) for at in range(head)} | {
            (len(old) - 1, len(old[-1]) - back): (len(new) - 1, len(new[-1]) - back)
            for back in range(1, tail + 1)
        }

    def changes(self) -> Iterator[ContinuedLine]:
        origins = _pair(self.old, self.new)
        for at, text in enumerate(self.new):
            was = (
                (self.origin + origins[at], self.old[origins[at]]) if at in origins else (None, "")
            )
            yield ContinuedLine(self.line + at, text, *was)


def _ink(lines: list[str]) -> str:
    return "".join("".join(lines).split())


def _places(lines: list[str]) -> list[_Place]:
    return [(n, at) for n, line in enumerate(lines) for at, c in enumerate(line) if not c.isspace()]


class Difference:
    """This is the difference between two states of a document."""

    def __init__(
        self, old: Document, new: Document, typed: dict[int, list[Splice]] | None = None
    ) -> None:
        """`typed` has the splices of each line, if the editor made only such."""
        exact = _as_typed(old, new, typed) if typed else None
        self.hunks = [] if exact else list(_hunks(old, new))
        self.changes = exact or [change for hunk in self.hunks for change in hunk.changes()]
        # The old lines that were edited or replaced.
        self.spans = [range(h.origin, h.origin + len(h.old)) for h in self.hunks] or [
            range(each.line, each.line + 1) for each in self.changes
        ]
        self._lines = {each.origin: each.line for each in self.changes}

    def hunk_of(self, origin: int) -> Hunk | None:
        """The last that starts at or before an old line."""
        at = bisect_right(self.hunks, origin, key=attrgetter("origin"))
        return self.hunks[at - 1] if at else None

    def line_of(self, origin: int) -> int | None:
        """Where an old line is now."""
        if not (hunk := self.hunk_of(origin)):
            return origin
        beyond = origin - hunk.origin - len(hunk.old)
        return hunk.line + len(hunk.new) + beyond if beyond >= 0 else self._lines.get(origin)


def _as_typed(
    old: Document, new: Document, typed: dict[int, list[Splice]]
) -> list[ContinuedLine] | None:
    changes = []
    for line, splices in sorted(typed.items()):
        text = before = old.line(line)
        for splice in splices:
            text = splice.applied(text)
        if text != new.line(line):
            return None
        is_whole = any(s.end - s.start >= len(before.strip()) > 0 for s in splices)
        changes.append(ContinuedLine(line, text, line, before, None if is_whole else splices))
    # Whole lines may have changed places.
    return changes if sum(change.splices is None for change in changes) < 2 else None


def _hunks(old: Document, new: Document) -> Iterator[Hunk]:
    texts = [list(map(_text_of, each.runs)) for each in (old, new)]
    gone, come = replaced(*texts)
    before, after = "".join(texts[0][gone]), "".join(texts[1][come])
    splice = Splice(0, len(before), after).narrowed(before)
    if splice.start == splice.end and not splice.text:
        return
    skipped = sum(map(attrgetter("size"), old.runs[: gone.start]))
    first = skipped + count_line_ends(before[: start_of_line(before, splice.start)])
    # A CR LF that is cut in two must not cost a line.
    first = max(first - 1, 0)
    last = min(skipped + count_line_ends(before[: splice.end]) + 1, old.last_line)
    lines = lines_of(old, first, last), lines_of(new, first, last + new.last_line - old.last_line)
    growth = 0
    for start, stop, added in line_edits(*lines):
        yield Hunk(first + start, lines[0][start:stop], first + start + growth, added)
        growth += len(added) - (stop - start)


def lines_of(document: Document, first: int, last: int) -> list[str]:
    if last - first < 20:
        return [document.line(line) for line in range(first, last + 1)]
    placed = list(document.runs_in(first, last))
    skip = first - placed[0][3]
    lines = split_lines("".join(run.text for _, _, run, _ in placed))
    return lines[skip : skip + last - first + 1]


def _pair(old: list[str], new: list[str]) -> dict[int, int]:
    """For new lines, the old ones: by all their words, by their first ones, or by their place."""
    if len(old) == len(new) == 1:
        return {0: 0}
    was, now = ({at: " ".join(line.split()) for at, line in enumerate(each)} for each in (old, new))
    origins: dict[int, int] = {}

    def match(at: int, origin: int) -> None:
        origins[at] = origin
        del was[origin], now[at]

    for at in [at for at in now if len(old) == len(new) and was[at] == now[at]]:
        match(at, at)
    for size in (None, *range(1, _MAX_KEY_WORDS + 1)):
        olds, news = _by_words(was, size), _by_words(now, size)
        for words in olds.keys() & news.keys():
            match(news[words], olds[words])
    # What is left of a line in which a selection ended.
    at, origin = len(new) - 1, len(old) - 1
    if now.get(at) and origin in was and old[origin].endswith(new[at]):
        match(at, origin)
    previous = -1, -1
    for at, origin in [*sorted(origins.items()), (len(new), len(old))]:
        if at - previous[0] == origin - previous[1]:
            for step in range(1, at - previous[0]):
                if origin - step in was:
                    match(at - step, origin - step)
        previous = at, origin
    return origins


def _by_words(lines: dict[int, str], size: int | None) -> dict[tuple[str, int], int]:
    """By all their words, equal lines counted; or those that their first words tell apart."""
    seen: Counter[str] = Counter()
    keys = {}
    for at, line in lines.items():
        words = line if size is None else " ".join(line.split(" ", size)[:size])
        keys[words, seen[words]] = at
        seen[words] += 1
    return {key: at for key, at in keys.items() if size is None or seen[key[0]] == 1}
