"""This lays out a list. Each item stays on its line, and is spelt as it was.

A list is its items and the gaps between them. It has few different gaps, and each is laid out once.
"""

from collections.abc import Iterator
from itertools import chain, compress, count, pairwise, starmap, zip_longest
from typing import NamedTuple

from aimms_lsp.editing.editable_list import spelt_items
from aimms_lsp.editing.render import BLANKS, holds_numbers, indentation, tidy
from aimms_lsp.source.lines import split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import LIST

_MARKS = lazy(r"[ \t]*(,?)[ \t]*(\}?)[ \t]*(;?)[ \t]*(.*)")
_CLOCK = lazy(r"[0-2]?[0-9]:[0-5][0-9]")
# A longer key or value does not push the others aside.
_MAX_ALIGNED = 48


class _Line(NamedTuple):
    """This is a line of a list as it is to be, with its comment yet to be lined up."""

    code: str
    comment: str = ""


class _Break(NamedTuple):
    """This is a gap with line ends, laid out. Without a `start`, the next line cannot be."""

    end: _Line
    others: list[_Line]
    start: str


class _Items(NamedTuple):
    """These are the items of a list, and the gaps around them, from `{` to its last line's end."""

    keys: list[str]
    values: list[str]
    gaps: list[str]


def lay_out_list(section: Section, first: int, lines: list[str]) -> None:
    """Changes `lines`, unless the list is of a shape that is better left as it is."""
    run, head = section.runs[0], section.head
    if not head or head.kind != LIST or run.column or any("/*" in r.text for r in section.runs):
        return
    opening, after_brace = run.position(head.end, first)
    before, margin = lines[opening][: after_brace - 1], indentation(lines[first])
    brace = f"{tidy(before)} {{ " if before.strip() else margin + "{ "
    if not (items := _items(section, head.end, first, lines)):
        return
    gaps, is_hanging = items.gaps, not _has_line_end(items.gaps[0])
    indent = " " * len(brace) if is_hanging else margin + BLANKS
    breaks = {gap: _break(gap, margin, indent) for gap in set(gaps) if _has_line_end(gap)}
    only_commas_part = all(gap.strip(" \t") == "," for gap in set(gaps[1:]).difference(breaks))
    starts_well = not (is_hanging and gaps[0].strip(" \t"))
    if only_commas_part and starts_well and all(each.start for each in breaks.values()):
        new = _lines(items, breaks, brace, len(indent) + 2 * _MAX_ALIGNED)
        lines[opening : opening + len(new)] = new


def _lines(items: _Items, breaks: dict[str, _Break], brace: str, widest: int) -> list[str]:
    """The comments behind items line up after the longest line with one, up to the `widest`."""
    keys, values, gaps = items
    # The first item of each line, and the end of all.
    cuts = [0, *compress(count(1), map(breaks.__contains__, gaps[1:]))]
    new: list[tuple[str, str]] = []
    start, width, lined_up = brace, 0, set()
    if gaps[0] in breaks:
        _, others, start = breaks[gaps[0]]
        new += _ended(brace, split_lines(gaps[0])[0], False), *others
    for text, (low, high) in zip(_spelt(keys, values, cuts), pairwise(cuts), strict=True):
        (end, comment), others, next_start = breaks[gaps[high]]
        code, start = start + text + end, next_start
        if high - low == 1 and new and width < len(code) <= widest:
            width = len(code)
        if comment:
            lined_up.add(len(new))
        new += (code, comment), *others
    return [
        code.ljust(width * (at in lined_up)) + BLANKS + comment if comment else code
        for at, (code, comment) in enumerate(new)
    ]


def laid_out_lists(lines: list[str]) -> list[str]:
    """These are lines that we have written ourselves."""
    for first, section in Document("\n".join(lines)).placed_sections():
        lay_out_list(section, first, lines)
    return lines


def _has_line_end(text: str) -> bool:
    return "\n" in text or "\r" in text


def _break(gap: str, margin: str, indent: str) -> _Break:
    end, *between, lead = split_lines(gap)
    others = [
        _ended(margin, text, False)
        if text.lstrip(" \t")[:1] in (",", "}", ";")
        else _Line(tidy(text))
        for text in between
    ]
    starts = {"": indent, ",": indent[:-2] + ", "}
    return _Break(_ended("", end, True), others, starts.get(lead.strip(" \t"), ""))


def _ended(start: str, rest: str, has_items: bool) -> _Line:
    """Adds what follows the items of a line: a comma, `}`, `;` and a comment."""
    marks = _MARKS.match(rest)
    assert marks
    comma, closing, semicolon, rest = marks.groups()
    comment, rest = (rest.rstrip(" \t"), "") if rest[:1] == "!" else ("", rest)
    ending = " ".join(filter(None, (closing, semicolon, rest)))
    return _Line(f"{start}{comma}{' ' * bool(has_items or comma)}{ending}".rstrip(" \t"), comment)


def _items(section: Section, start: int, first: int, lines: list[str]) -> _Items | None:
    """They follow the offset `start`. There are none to lay out if one runs over a line's end."""
    found, gap = _Items([], [], []), ""
    last = section.runs[0].position(start, first)
    for run in section.runs:
        spans, keys, values = spelt_items(run)
        for at, (low, high) in enumerate(() if run.simple else spans):
            if _has_line_end(whole := run.text[low:high]):
                return None
            # `8:30` may be meant as a time of day.
            if _CLOCK.fullmatch(whole):
                keys[at], values[at] = whole, ""
        edges = [start, *chain.from_iterable(spans), len(run.text)]
        gaps = list(map(run.text.__getitem__, map(slice, edges[::2], edges[1::2])))
        gaps[0] = gap + gaps[0]
        gap, start = gaps.pop(), 0
        if spans:
            last = run.position(spans[-1][1], first + section.lines[run])
        for own, more in zip(found, (keys, values, gaps), strict=True):
            own += more
    rest = lines[last.line : section.span(first).stop]
    found.gaps.append("\n".join(rest)[last.column :] + "\n")
    return found


def _spelt(keys: list[str], values: list[str], cuts: list[int]) -> list[str]:
    """The items of each line. On several lines, keys and values stand under each other."""
    rows = list(starmap(range, pairwise(cuts)))
    if len(rows) < 2 or not any(map(values.__getitem__, cuts[:-1])):
        texts = [f"{k} : {v}" if v else k for k, v in zip(keys, values, strict=True)]
        return [", ".join(texts[row.start : row.stop]) for row in rows]
    columns = []
    for column in zip_longest(*rows):
        places = [at for at in column if at is not None]
        columns.append(_aligned(*([each[at] for at in places] for each in (keys, values))))
    return [" ".join(map(next, columns[: len(row)])).rstrip(" ")[:-1] for row in rows]


def _aligned(keys: list[str], values: list[str]) -> Iterator[str]:
    """Items that stand under each other, each with a comma, and all of one width."""
    key_width, width = (
        max((n for n in set(map(len, texts)) if n <= _MAX_ALIGNED), default=0)
        for texts in (keys, values)
    )
    key_side = str.rjust if "".join(keys).isdigit() else str.ljust
    flush, whole = width * holds_numbers(values, "".join(values)), key_width + width + len(" : ,")
    for key, value in zip(keys, values, strict=True):
        text = f"{key_side(key, key_width)} : {value.rjust(flush)}," if value else f"{key},"
        yield text.ljust(whole)
