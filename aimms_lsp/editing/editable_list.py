"""A list statement is held here as items that can be changed, added and removed.

All text that no change concerns is written back as it was.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.source.lines import Position, to_lf
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import BLOCK_COMMENT, COMMENT, LINE_COMMENT
from aimms_lsp.syntax.nodes import Item
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.skim_lists import item_spans, item_texts

_UP_TO_BRACE = lazy(rf"(?>(?:{COMMENT}|[^}}])*)")
_REST_OF_LINE = lazy(rf"(?>(?:{BLOCK_COMMENT}|{LINE_COMMENT}|[^\n])*)")
_COMMA = lazy(rf"{COMMENT}|(,)")
_COMMENT = lazy(COMMENT)
_LINE_WIDTH = 100


class SpeltItems(NamedTuple):
    """These are items as they are spelt, and where each starts and ends. A member has no value."""

    spans: list[tuple[int, int]]
    keys: list[str]
    values: list[str]


def spelt_items(run: Run) -> SpeltItems:
    if run.simple:
        return SpeltItems(item_spans(run.text), *item_texts(run.text))
    items = list(run.nodes(Item))
    return SpeltItems(
        [(item.start, item.end) for item in items],
        [run.text[item.key.start : item.key.end] for item in items],
        [run.text[item.value.start : item.end] if item.value else "" for item in items],
    )


@dataclass(eq=False, slots=True)
class ListItem:
    """This is an item with the text around it or, without a `key`, a line that holds none.

    `before` has the line end if it starts a line. `after` has its comma and its comment.
    """

    before: str
    key: str = ""
    colon: str = ""
    value: str = ""
    after: str = ""
    is_removed: bool = False
    is_new: bool = False

    @property
    def starts_line(self) -> bool:
        return self.before[:1] == "\n"

    @property
    def comment(self) -> str:
        found = _COMMENT.search(self.after)
        return _without_commas(self.after[found.start() :]).strip(" \t") if found else ""

    def set_comment(self, comment: str) -> None:
        found = _COMMENT.search(self.after)
        code = self.after[: found.start()] if found else self.after.rstrip(" \t") + "  "
        self.after = code + comment if comment else code.rstrip(" \t")

    def set_value(self, value: str, flush_right: bool) -> None:
        growth, bare = len(value) - len(self.value), self.colon.rstrip(" ")
        if flush_right and bare != self.colon:
            self.colon = bare + " " * max(len(self.colon) - len(bare) - growth, 1)
        self.value = value


class EditableList:
    """This is a list that is being changed. It starts on line `first` of its document."""

    def __init__(self, section: Section, first: int = 0) -> None:
        assert section.head
        text = section.text
        self.opening, done, origin = to_lf(text[: section.head.end]), section.head.end, 0
        # The first stands for the brace, and the last for the closing one.
        self.items = [ListItem("")]
        self.starting_at: dict[Position, ListItem] = {}
        for run in section.runs:
            line = first + section.lines[run]
            for (start, end), key, value in zip(*spelt_items(run), strict=True):
                item = self._take_gap(text[done : origin + start])
                colon = run.text[start + len(key) : end - len(value)]
                item.key, item.colon, item.value = to_lf(key), to_lf(colon), to_lf(value)
                self.starting_at[run.position(start, line)] = item
                done = origin + end
            origin += len(run.text)
        gap = _UP_TO_BRACE.match(text, done)
        assert gap
        self._take_gap(gap[0])
        self.closing = to_lf(text[gap.end() :])
        self._ends_in_comma = bool(self.starting_at and _commas(gap[0]))
        sample = [each for each in self.items[:50] if each.value and each.starts_line]
        widths = {len(each.before + each.key + each.colon + each.value) for each in sample}
        self.is_flush_right = len(widths) == 1 and len(sample) > 1
        self._are_colons_aligned = len({len(e.key) + e.colon.index(":") for e in sample}) == 1

    def _take_gap(self, gap: str) -> ListItem:
        """Shares out what stands between two items, and gives the item that follows it."""
        self.items[-1].after, lines, before = _shares(gap)
        for line in lines:
            self.items.append(ListItem("\n", after=line))
        self.items.append(item := ListItem(before))
        return item

    @property
    def members(self) -> list[ListItem]:
        """Those of its `items` that are real ones, and stay."""
        return [each for each in self.items if each.key and not each.is_removed]

    def new_item(self, key: str, value: str, model: ListItem | None) -> ListItem:
        """An item that is written like the `model`, and that has yet to be put among the items."""
        indent = self.items[-1].before + "  " if self.items[-1].starts_line else " "
        item = ListItem(indent, key, " : " * bool(value), value, is_new=True)
        if model and model.starts_line:
            item.before = "\n" + _COMMENT.sub("", model.before[1:])
        elif model:
            item.before = " "
        if model and value and model.value and not _COMMENT.search(model.colon):
            item.colon, item.value = model.colon, model.value
            if self._are_colons_aligned and model.starts_line and model.colon[0] == " ":
                lack = len(model.key) + model.colon.index(":") - len(key)
                item.colon = " " * max(lack, 1) + model.colon.lstrip(" ")
            item.set_value(value, self.is_flush_right)
        return item

    def append(self, key: str, value: str) -> ListItem:
        """Adds an item after the last one."""
        at = next((at for at in reversed(range(len(self.items))) if self.items[at].key), None)
        item = self.new_item(key, value, None if at is None else self.items[at])
        self.items.insert(len(self.items) - 1 if at is None else at + 1, item)
        return item

    def text(self) -> str:
        """The statement, with LF line ends."""
        pieces, gap, has_item = [self.opening], "", False
        width, indent = len(self.opening.rpartition("\n")[2]), "\n  "
        kept = list(self._kept())
        for item in kept:
            before, code = item.before, item.key + item.colon + item.value
            indent = before if item.starts_line and item.key and "/*" not in before else indent
            is_too_long = item.is_new and width + len(before + code) >= _LINE_WIDTH
            if not item.starts_line and (is_too_long or _ends_in_comment(gap)):
                before = indent if item is not kept[-1] else "\n"
            gap += before
            if item.key or item is kept[-1]:
                wants_comma = has_item and (bool(item.key) or self._ends_in_comma)
                pieces += _with_commas(gap, wants_comma), code
                gap, has_item = "", True
            gap += item.after
            width = (len(before) if "\n" in before else width + len(before) + 1) + len(code)
        return "".join(pieces) + self.closing

    def _kept(self) -> Iterator[ListItem]:
        """An item that is removed leaves its comments, and its place at the start of a line."""
        vacant: str | None = None
        for item in self.items:
            before = item.before if vacant is None or item.starts_line else vacant
            vacant = None
            if not item.is_removed:
                yield item if before is item.before else replace(item, before=before)
            elif comments := _COMMENT.findall(item.before + item.colon + item.after):
                lead = _without_commas(_COMMENT.sub("", before))
                yield ListItem(lead, after=" ".join(comments))
            elif before[:1] == "\n" or item is self.items[1]:
                vacant = before


@lru_cache(maxsize=256)
def _shares(gap: str) -> tuple[str, tuple[str, ...], str]:
    """What follows one item, the lines between, and what precedes the next. Most gaps are alike."""
    gap, lines, at = to_lf(gap), [], 0
    while at <= len(gap) and (line := _REST_OF_LINE.match(gap, at)):
        lines.append(line[0])
        at = line.end() + 1
    if len(lines) == 1:
        return (after := gap.rstrip(" \t")), (), gap[len(after) :]
    return lines[0], tuple(lines[1:-1]), "\n" + lines[-1]


def _commas(gap: str) -> list[int]:
    return [found.start() for found in _COMMA.finditer(gap) if found[1]]


def _without_commas(gap: str) -> str:
    return _COMMA.sub(lambda found: " " if found[1] else found[0], gap)


def _ends_in_comment(gap: str) -> bool:
    last = _COMMENT.findall(gap)[-1:] if "!" in gap else []
    return bool(last) and last[0][0] == "!" and gap.endswith(last[0])


@lru_cache(maxsize=256)
def _with_commas(gap: str, wants_one: bool) -> str:
    """The text between two items, with one comma or none. A comment keeps its place."""
    commas = _commas(gap)
    if wants_one and not commas:
        return "," + (gap[1:] if gap.startswith("  ") and gap.lstrip(" ")[:1] == "!" else gap)
    for at in reversed(commas[wants_one:]):
        holds_place = gap[at + 1 :].lstrip(" ")[:1] == "!" or gap[:at].rstrip(" \t")[-1:] == "\n"
        gap = gap[:at] + " " * holds_place + gap[at + 1 :]
    return gap
