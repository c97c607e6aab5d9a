"""This module finds the words with characters that betray a mishap with an encoding."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

from aimms_lsp.rules.base import Finding, Rule
from aimms_lsp.source.lines import Position, beyond_ascii
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.runs import Run

_WORD = lazy(r"""'[^'\r\n]*'|"[^"\r\n]*"|[^ \t\r\n,;:(){}'"]+""")


class Damaged(NamedTuple):
    """This is a damaged word of a run, with its quotes."""

    start: int
    text: str
    in_comment: bool


_DAMAGED: KeyedCache[list[Damaged]] = KeyedCache()


def words_with(sign: re.Pattern[str], run: Run) -> list[Damaged]:
    return [] if run.text.isascii() else _DAMAGED.recall(run, None, partial(_find, sign, run), sign)


def _find(sign: re.Pattern[str], run: Run) -> list[Damaged]:
    text = run.text
    if not sign.search(text):
        return []
    parsed = run.parse() if "!" in text or "/*" in text else ()
    cuts = [at for each in parsed for c in each.comments for at in (c.start, c.end)]
    pieces = enumerate(zip([0, *cuts], [*cuts, len(text)], strict=True))
    return [
        Damaged(word.start(), word[0], in_comment=bool(number % 2))
        for number, (start, end) in pieces
        for word in _WORD.finditer(text, start, end)
        if sign.search(word[0])
    ]


def placed_words_with(
    sign: re.Pattern[str], document: Document
) -> Iterator[tuple[Position, Position, Damaged]]:
    for run, line in document.runs_where(_search_for(sign)):
        for word in words_with(sign, run):
            start = run.position(word.start, line)
            yield start, start._replace(column=start.column + len(word.text)), word


@cache
def _search_for(sign: re.Pattern[str]) -> Callable[[str], bool]:
    """No sign of damage has an ASCII character."""
    return lambda text: not text.isascii() and sign.search(beyond_ascii(text)) is not None


def without_effects(cause: Rule, sign: re.Pattern[str], findings: list[Finding]) -> list[Finding]:
    """Drops what else is said of a damaged word, and each finding whose fix would spread one."""
    causes: dict[int, list[Finding]] = {}
    for finding in findings:
        if finding.rule == cause.name:
            causes.setdefault(finding.start.line, []).append(finding)

    def is_effect(finding: Finding) -> bool:
        on_line = causes.get(finding.start.line, [])
        before = bisect_left(on_line, finding.end, key=lambda each: each.start)
        is_on_word = before > 0 and on_line[before - 1].end > finding.start
        return is_on_word or any(sign.search(repair.text) for repair in finding.repairs)

    return [f for f in findings if f.rule == cause.name or not is_effect(f)]
