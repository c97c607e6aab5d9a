"""Typos that only the model's code shows: it quotes an element that no data has."""

from __future__ import annotations

from collections.abc import Iterator

from aimms_lsp.model.lookalikes import shape_of
from aimms_lsp.model.mentions import Mentions
from aimms_lsp.rules.elements.members.census import RARE, Census, ElementCounts, OtherFiles, Use
from aimms_lsp.rules.elements.members.slips import Slip, slip


def misquoted(
    census: Census,
    others: OtherFiles,
    mentions: Mentions,
    declared: dict[ElementCounts, list[Census]],
) -> Iterator[tuple[Use, str]]:
    """Each element that is written just once, with the spelling that the code has instead."""
    for use in _written_once(census) if mentions.elements else ():
        typed, close = use.spelling, mentions.near(use.spelling)
        if len(close) != 1 or not (kind := slip(typed, meant := close[0])):
            continue
        is_at_home = any(word.lower() in mentions.elements for word in use.column.counts)
        if not (kind is Slip.WORD or is_at_home) or mentions.knows(typed, unlike=meant):
            continue
        lists = declared[use.column]
        if census.uses_of(meant) or any(c.uses_of(typed) or c.uses_of(meant) for c in lists):
            continue
        if not (others.has(shape_of(typed), census.case_sensitive) or others.uses(shape_of(meant))):
            yield use, meant


def _written_once(census: Census) -> Iterator[Use]:
    for keys in census.uses.values():
        for places in keys.values() if len(keys) < RARE else ():
            if list(places.values()) == [1]:
                yield Use(*next(iter(places)), 1)
