"""This lays out a list. Each item stays on its line, and is spelt as it was."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from aimms_lsp.editing.editable_list import SpeltItem, spelt_items
from aimms_lsp.editing.render import BLANKS, holds_numbers, indentation, tidy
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


def lay_out_list(section: Section, first: int, lines: list[str]) -> None:
    """Changes `lines`, unless the list is of a shape that is better left as it is."""
    run, head = section.runs[0], section.head
    if not head or head.kind != LIST or run.column or any("/*" in r.text for r in section.runs):
        return
    items, margin = _items_by_line(section, first), indentation(lines[first])
    opening, after_brace = run.position(head.end, first)
    before = lines[opening][: after_brace - 1]
    brace = f"{tidy(before)} {{ " if before.strip() else margin + "{ "
    indent = " " * len(brace) if opening in items else margin + BLANKS
    spelt, new = _spelt(items), {}
    for number in range(opening, section.span(first).stop):
        text, is_opening = lines[number], number == opening
        start, done = (brace, after_brace) if is_opening else (indent, 0)
        if own := items.get(number):
            lead = text[done : own[0].start].strip(" \t")
            if not _only_commas_part(own, text) or lead not in ("", "" if is_opening else ","):
                return
            start = start[:-2] + ", " if lead else start
            new[number] = _ended(start + spelt[number], text[own[-1].end :], True)
        elif is_opening or text.lstrip(" \t")[:1] in (",", "}", ";"):
            new[number] = _ended(brace if is_opening else margin, text[done:], False)
        else:
            new[number] = _Line(tidy(text))
    single = (len(new[n].code) for n, own in items.items() if len(own) == 1 and n != opening)
    width = max((n for n in single if n <= len(indent) + 2 * _MAX_ALIGNED), default=0)
    for line, (code, comment) in new.items():
        lines[line] = code.ljust(width * (line in items)) + BLANKS + comment if comment else code


def laid_out_lists(lines: list[str]) -> list[str]:
    """These are lines that we have written ourselves."""
    for first, section in Document("\n".join(lines)).placed_sections():
        lay_out_list(section, first, lines)
    return lines


def _only_commas_part(items: list[SpeltItem], line: str) -> bool:
    """Whether these items end on their line, with nothing but a comma between any two."""
    gaps = (line[one.end : other.start] for one, other in pairwise(items))
    return items[-1].end <= len(line) and all(gap.strip(" \t") == "," for gap in gaps)


def _ended(start: str, rest: str, has_items: bool) -> _Line:
    """Adds what follows the items of a line: a comma, `}`, `;` and a comment."""
    marks = _MARKS.match(rest)
    assert marks
    comma, closing, semicolon, rest = marks.groups()
    comment, rest = (rest.rstrip(" \t"), "") if rest[:1] == "!" else ("", rest)
    ending = " ".join(filter(None, (closing, semicolon, rest)))
    return _Line(f"{start}{comma}{' ' * bool(has_items or comma)}{ending}".rstrip(" \t"), comment)


def _items_by_line(section: Section, first: int) -> dict[int, list[SpeltItem]]:
    items: dict[int, list[SpeltItem]] = defaultdict(list)
    for run in section.runs:
        for offset, end, key, value in spelt_items(run):
            # `8:30` may be meant as a time of day.
            if not run.simple and _CLOCK.fullmatch(whole := run.text[offset:end]):
                key, value = whole, ""
            line, column = run.position(offset, first + section.lines[run])
            items[line].append(SpeltItem(column, column + end - offset, key, value))
    return items


def _spelt(items: dict[int, list[SpeltItem]]) -> dict[int, str]:
    """The items of each line. On several lines, keys and values stand under each other."""
    if len(items) < 2 or not any(own[0].value for own in items.values()):
        return {
            line: ", ".join(f"{key} : {value}" if value else key for _, _, key, value in own)
            for line, own in items.items()
        }
    columns = [_aligned(list(filter(None, each))) for each in zip_longest(*items.values())]
    return {
        line: " ".join(map(next, columns[: len(own)])).rstrip(" ").removesuffix(",")
        for line, own in items.items()
    }


def _aligned(column: list[SpeltItem]) -> Iterator[str]:
    """Items that stand under each other, each with a comma, and all of one width."""
    keys, values = [item.key for item in column], [item.value for item in column]
    key_width, width = (
        max((n for n in map(len, texts) if n <= _MAX_ALIGNED), default=0)
        for texts in (keys, values)
    )
    key_side = str.rjust if "".join(keys).isdigit() else str.ljust
    is_numeric = holds_numbers(values, "".join(values))
    for key, value in zip(keys, values, strict=True):
        text = f"{key_side(key, key_width)} : {value.rjust(width * is_numeric)}" if value else key
        yield f"{text},".ljust(key_width + width + len(" : ,"))
