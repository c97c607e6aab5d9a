"""The layout of a list. Each item stays on its line, and is spelt as it was."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from aimms_lsp.editing.render import BLANKS, holds_numbers, indentation, tidy
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import Item
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.skim_lists import item_spans, item_texts
from aimms_lsp.syntax.statements import LIST

_MARKS = lazy(r"[ \t]*(,?)[ \t]*(\}?)[ \t]*(;?)[ \t]*(.*)")
_CLOCK = lazy(r"[0-2]?[0-9]:[0-5][0-9]")
# A longer key or value does not push the others aside.
_MAX_ALIGNED = 48


class _Item(NamedTuple):
    start: int
    end: int
    key: str
    value: str


def lay_out_list(section: Section, first: int, lines: list[str]) -> None:
    """Changes `lines`, unless the list is of a shape that is better left as it is."""
    run, head = section.runs[0], section.head
    if not head or head.kind != LIST or run.column or any("/*" in r.text for r in section.runs):
        return
    items: dict[int, list[_Item]] = defaultdict(list)
    for each in section.runs:
        for offset, end, key, value in _items(each):
            line, column = each.position(offset, first + section.lines[each])
            items[line].append(_Item(column, column + end - offset, key, value))
    opening, column = run.position(head.end, first)
    margin, before = indentation(lines[first]), lines[opening][: column - 1]
    brace = f"{tidy(before)} {{ " if before.strip() else margin + "{ "
    indent = " " * len(brace) if opening in items else margin + BLANKS
    spelt = _spelt(items)
    code, comments = {}, {}
    for line in range(opening, section.span(first).stop):
        text, own = lines[line], items.get(line)
        done = column if line == opening else 0
        start = brace if line == opening else indent if own else margin
        if own:
            lead = text[done : own[0].start].strip(" \t")
            gaps = (text[one.end : other.start] for one, other in pairwise(own))
            is_plain = own[-1].end <= len(text) and all(gap.strip(" \t") == "," for gap in gaps)
            if not is_plain or lead not in ("", ",") or (lead and line == opening):
                return
            start, done = (start[:-2] + ", " if lead else start) + spelt[line], own[-1].end
        marks = _MARKS.match(text, done)
        assert marks
        comma, closing, semicolon, rest = marks.groups()
        if not (own or line == opening or comma or closing or semicolon):
            code[line] = tidy(text)
            continue
        ending = " ".join(filter(None, (closing, semicolon, "" if rest[:1] == "!" else rest)))
        start += comma
        code[line] = f"{start}{' ' * bool(own or comma)}{ending}".rstrip(" \t")
        if rest[:1] == "!":
            comments[line] = rest.rstrip(" \t")
    aligned = (len(code[line]) for line in items if len(items[line]) == 1 and line != opening)
    width = max((n for n in aligned if n <= len(indent) + 2 * _MAX_ALIGNED), default=0)
    for line, text in code.items():
        if line in comments:
            text = text.ljust(width * (line in items)) + BLANKS + comments[line]
        lines[line] = text


def _items(run: Run) -> Iterator[_Item]:
    if run.simple:
        keys, values = item_texts(run.text)
        spans = item_spans(run.text)
        yield from (_Item(*span, k, v) for span, k, v in zip(spans, keys, values, strict=True))
        return
    for node in (node for parsed in run.parse() for node in parsed.nodes):
        if isinstance(node, Item):
            whole = run.text[node.start : node.end]
            # `8:30` may be meant as a time of day.
            if node.value is None or _CLOCK.fullmatch(whole):
                yield _Item(node.start, node.end, whole, "")
            else:
                key, value = node.key, node.value
                texts = run.text[key.start : key.end], run.text[value.start : node.end]
                yield _Item(node.start, node.end, *texts)


def _spelt(items: dict[int, list[_Item]]) -> dict[int, str]:
    """The items of each line. On several lines, keys and values stand under each other."""
    cells: list[list[str]] = [[] for _ in items]
    is_grid = len(items) > 1 and any(own[0].value for own in items.values())
    columns = zip_longest(*items.values()) if is_grid else ()
    for column in columns:
        given = [item for item in column if item]
        keys, values = [item.key for item in given], [item.value for item in given]
        key_width, width = (
            max((n for n in map(len, texts) if n <= _MAX_ALIGNED), default=0)
            for texts in (keys, values)
        )
        key_side = str.rjust if "".join(keys).isdigit() else str.ljust
        is_numeric = holds_numbers(values, "".join(values))
        for row, item in zip(cells, column, strict=True):
            if item:
                value = item.value.rjust(width * is_numeric)
                text = f"{key_side(item.key, key_width)} : {value}" if item.value else item.key
                row.append(f"{text},".ljust(key_width + width + len(" : ,")))
    if is_grid:
        return {
            line: " ".join(row).rstrip(" ")[:-1] for line, row in zip(items, cells, strict=True)
        }
    return {
        line: ", ".join(f"{key} : {value}" if value else key for _, _, key, value in own)
        for line, own in items.items()
    }
