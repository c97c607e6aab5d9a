"""This merges three texts of a data file. What cannot be proven is a conflict.

The chunks are matched and put in order. The statements are then merged in groups that share no
identifier, so that a conflict in one leaves the others alone.
"""

from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from aimms_lsp.editing.proof import EditError
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.overlaps import linked
from aimms_lsp.history.merging.chunks import chunks_of, keyed
from aimms_lsp.history.merging.comment_merge import merged_comment_lines
from aimms_lsp.history.merging.common_facts import MergeLinter, Unproven, common_context
from aimms_lsp.history.merging.drafts import Draft, is_unclosed
from aimms_lsp.history.merging.groups import GroupMerge, GroupResult
from aimms_lsp.history.merging.markers import MarkerStyle, MergedLines, hunks, marked
from aimms_lsp.history.merging.three_way import VERSIONS, Three, merged_order
from aimms_lsp.model.declarations import Model
from aimms_lsp.rules.base import Doubt
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.context import Options
from aimms_lsp.source.lines import LineEdit, apply_line_edits, usual_line_end
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import COMMENT, QUOTED
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.words import unquote

_WORD = lazy(rf"{COMMENT}|[0-9]++\.[0-9]++|({QUOTED}|[\w+-]++)")
_NAME = lazy(r"\w[\w.]*(?:::[\w.]+)*")
_HEAD_LINES = 5


class UnparsedError(Exception):
    """A version does not parse, so that nothing can be merged by entry."""


class MergedText(NamedTuple):
    """This is the result of a merge, with markers and a message for each of the `conflicts`."""

    text: str
    conflicts: list[str]


def merge_texts(
    texts: Three[str], options: Options, model: Model | None, style: MarkerStyle
) -> MergedText:
    """Raises `UnparsedError`."""
    if not texts.is_disputed:
        return MergedText(texts.changed, [])
    merge = _FileMerge(texts, options, model)
    lines = marked(merge.pieces(), style)
    lines += [""] * (
        Three(*(text[-1:] in "\r\n" for text in texts)).changed or bool(merge.conflicts)
    )
    # Each line keeps its line end, in the version whose line ends are to hold.
    ends = Three(*map(usual_line_end, texts))
    carrier = 1 if ends.changed == ends.ours else 2
    old = merge.linters[carrier].document.lines()
    return MergedText(apply_line_edits(texts[carrier], _edits(old, lines or [""])), merge.conflicts)


def _edits(old: list[str], new: list[str]) -> Iterator[LineEdit]:
    at = 0
    for was, now in hunks(old, new):
        if was != now:
            yield LineEdit(at, at + len(was), now)
        at += len(was)


class _FileMerge:
    """This is the merge of one file. `pieces` gives its lines, and fills in the `conflicts`."""

    def __init__(self, texts: Three[str], options: Options, model: Model | None) -> None:
        documents = list(map(Document, texts))
        self._context, self._unproven = common_context(documents, options, model)
        self.linters = Three(*(MergeLinter(each, self._context) for each in documents))
        self.conflicts: list[str] = []
        for version, linter in enumerate(self.linters):
            for each in sorted(linter.doubts(Doubt.KEY, Doubt.ANY_KEY), key=lambda f: f.start):
                place = f"line {each.start.line + 1} of {VERSIONS[version]}"
                if RULES.families[each.rule] == "syntax":
                    raise UnparsedError(f"{place}: {each.message}")
                reason = f"{place} is in doubt: {each.message}"
                self._unproven.append(Unproven(version, each.start.line, reason))
        self._unproven.sort()
        knowledge = self._context.knowledge
        self._chunks = keyed(Three(*(chunks_of(each, knowledge) for each in documents)))
        # What one side has removed has a place too, in case the other has changed it.
        matched = {key for key in self._chunks.base if isinstance(key, int)}
        self._order = merged_order(Three(*map(list, self._chunks)), matched)

    def _read(self, text: str) -> Linter:
        return MergeLinter(Document(text), self._context)

    def pieces(self) -> Iterator[MergedLines]:
        results: dict[Hashable, GroupResult] = {}
        groups = self._groups()
        gone = self._renamed_elements([group for _, group in groups])
        while groups:
            # Each is let go of when it is done, since it holds all its entries in memory.
            keys, group = groups.popleft()
            results |= dict.fromkeys(keys, result := self._merged(keys, group, gone))
            self.conflicts += result.conflicts
        pieces = {key: self._piece(key, results.get(key)) for key in self._order}
        codes = [key for key, hunk in pieces.items() if any(hunk) and self._has_code(key)]
        for key in codes[:-1]:
            pieces[key] = MergedLines(*([*x, ";"] if is_unclosed(x) else x for x in pieces[key]))
        for key, hunk in pieces.items():
            is_cut_up = hunk.ours != hunk.theirs and key in results[key].aligned
            yield from hunks(*hunk) if is_cut_up else [hunk]

    def _piece(self, key: Hashable, result: GroupResult | None) -> MergedLines:
        if result:
            return MergedLines(result.ours.get(key, []), result.theirs.get(key, []))
        versions = Three(*(each[key].lines if key in each else [] for each in self._chunks))
        lines = merged_comment_lines(versions)
        return MergedLines(lines, lines)

    def _has_code(self, key: Hashable) -> bool:
        return any(key in chunks and chunks[key].signatures for chunks in self._chunks)

    def _groups(self) -> deque[tuple[list[Hashable], GroupMerge]]:
        """Those in which a side has changed anything, each with the keys of its chunks."""
        names: dict[Hashable, set[str]] = defaultdict(set)
        for key, chunk in (item for chunks in self._chunks for item in chunks.items()):
            names[key] |= chunk.names
        together = linked({key: own for key, own in names.items() if own})
        group_of = {key: number for number, keys in enumerate(together) for key in keys}
        places = {key: at for at, key in enumerate(self._order)}
        members: dict[int, Three[dict[Hashable, list[str]]]] = defaultdict(
            lambda: Three({}, {}, {})
        )
        for version, chunks in enumerate(self._chunks):
            for key in filter(group_of.__contains__, chunks):
                members[group_of[key]][version][key] = chunks[key].lines
        groups: deque[tuple[list[Hashable], GroupMerge]] = deque()
        for own in members.values():
            keys = sorted(
                {key for each in own for key in each if key in places}, key=places.__getitem__
            )
            if any(list(each.items()) != list(own.base.items()) for each in own[1:]):
                base = Draft(own.base, self._read)
                groups.append((keys, GroupMerge(Three(*map(base.with_statements, own)), keys)))
        return groups

    def _merged(
        self, keys: list[Hashable], group: GroupMerge, gone: tuple[set[str], set[str]]
    ) -> GroupResult:
        result = group.one_sided()
        if result and not any(gone):
            return result
        try:
            if doubt := self._doubt_in(group):
                raise EditError(doubt)
            return group.merge(gone)
        except EditError as error:
            return result or group.whole_conflict(f"{self._title(keys)}: {error}")

    def _title(self, keys: list[Hashable]) -> str:
        """The identifiers of a group, as they are spelt."""
        chunks = [each[key] for key in keys for each in self._chunks if key in each]
        names = {name for chunk in chunks for name in chunk.names}
        text = " ".join(line for chunk in chunks for line in chunk.lines[:_HEAD_LINES])
        spelt = {word.lower(): word for word in _NAME.findall(text)}
        return shorten(", ".join(spelt.get(name, name) for name in sorted(names)), 120)

    def _doubt_in(self, group: GroupMerge) -> str | None:
        for version, draft in enumerate(group.drafts if self._unproven else ()):
            for chunk in map(self._chunks[version].__getitem__, draft.statements):
                at = bisect_left(self._unproven, (version, chunk.first))
                for each in self._unproven[at : at + 1]:
                    if each[:2] < (version, chunk.first + len(chunk.lines)):
                        return each.reason
        return None

    def _renamed_elements(self, groups: list[GroupMerge]) -> tuple[set[str], set[str]]:
        """Those that a side has renamed and has nowhere any more, though the other uses them anew.

        The words of the texts mostly show that there are none, before any entry is read.
        """
        added: tuple[set[str], set[str]] = set(), set()
        lost: tuple[set[str], set[str]] = set(), set()
        for group in groups:
            base, *sides = (Counter(chain(*each.statements.values())) for each in group.drafts)
            for at, side in enumerate(sides):
                # A line that was only laid out anew has no new words.
                was, now = (Counter(map(_squeezed, x)) for x in _surpluses(base, side))
                old, new = map(_words, _surpluses(was, now))
                lost[at].update(old)
                added[1 - at].update(new - old)
        suspects = [one & other for one, other in zip(added, lost, strict=True)]
        for own, linter in zip(suspects, self.linters[1:], strict=True):
            own.difference_update(_words(linter.document.lines()) if own else ())
        renamed: tuple[set[str], set[str]] = set(), set()
        for group in filter(lambda each: not self._doubt_in(each), groups if any(suspects) else ()):
            with suppress(EditError):
                for own, named, changes in zip(renamed, suspects, group.changes, strict=True):
                    own.update(
                        name for *_, name in changes.renamed if _squeezed(fold_case(name)) in named
                    )
        return renamed


def _squeezed(text: str) -> str:
    return " ".join(text.split()).replace(" ,", ",").replace(" :", ":")


def _surpluses(*versions: Counter[str]) -> Iterator[list[str]]:
    """Of each of two versions, the lines that it has more often than the other."""
    for own, other in versions, versions[::-1]:
        differing = own.items() - other.items()
        yield [line for line, count in differing for _ in range(count - other[line])]


def _words(lines: Iterable[str]) -> Counter[str]:
    """All that could be an element, outside the comments, in one letter case."""
    return Counter(map(unquote, _WORD.findall(fold_case("\n".join(lines)))))
