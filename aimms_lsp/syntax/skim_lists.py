"""This module skims the flawless items of a list, and takes them apart again, with no nodes."""

from __future__ import annotations

import re
from functools import cache

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.calendar import WEEKDAY
from aimms_lsp.syntax.lexicon import EOL, FLAWLESS_QUOTED, FLAWLESS_STRING, LINE_COMMENT, UNSIGNED
from aimms_lsp.syntax.phrases import MORE_DIGITS
from aimms_lsp.syntax.state import Mode

PAIRS = "pairs"
MEMBERS = "members"

_BARE = r"[\w+-]++"
# A bare word is left to the plain parser if a date may go on after its comma. Short codes start
# none, but for a quarter and a week.
_WORD = (
    rf"(?:{_BARE}(?!,)|(?:[0-9]++|[^\W\dqQ][0-9]*+|(?!(?i:wk))[^\W\d]{{2}}[0-9]*+)(?![\w+-])"
    rf"|(?!(?=[A-Za-z]{{3,10}},){WEEKDAY},)"
    rf"{_BARE}(?!,[ ]*+(?:[0-9]{{4}}|[0-9]{{0,3}}\Z)))"
)
_DAY_AND_TIME = r"[0-9]{4}-[0-9]{2}-[0-9]{2}[ ][0-9]{2}:[0-9]{2}(?::[0-9]{2})?(?=[ ,)])"
_COMPONENT = rf"[ \t]*+(?:{_DAY_AND_TIME}|{_BARE}|{FLAWLESS_QUOTED})[ \t]*+"
_TUPLE = rf"\({_COMPONENT}(?:,{_COMPONENT}){{0,31}}\)"
_KEY = rf"(?:{_DAY_AND_TIME}|{_WORD}|{FLAWLESS_QUOTED}|{_TUPLE})"
_UNIT = r"\[[^\[\];!,\r\n]*+\]"
_MEMBER = rf"[ \t]*+(?:[0-9]++|{FLAWLESS_QUOTED})[ \t]*+"
_VALUE = (
    rf"(?:(?>[-+]?{UNSIGNED})(?!{MORE_DIGITS})(?:[ ]?{_UNIT})?"
    rf"|(?=[A-Za-z])(?!(?i:undf)|(?i:na|inf|zero),[0-9]){_WORD}"
    rf"|{FLAWLESS_QUOTED}|{FLAWLESS_STRING}|{_UNIT}|\{{{_MEMBER}(?:,{_MEMBER})*\}})"
)
# `8:30` may be a time of day.
_COLON = r"(?!(?<=[0-9]):[0-9]{2}(?![0-9.]))[ \t]*+:[ \t]*+"
_ITEMS = {PAIRS: _KEY + _COLON + _VALUE, MEMBERS: _KEY}
_LINE_ENDS = rf"(?:[ \t]*+(?:{LINE_COMMENT})?{EOL})*"
_GAP = rf"[ \t\r\n]*+(?:{LINE_COMMENT}[ \t\r\n]*+)*"


@cache
def _pattern(kind: str, mode: Mode) -> re.Pattern[str]:
    item = _ITEMS[kind]
    if mode is Mode.ITEM:
        return re.compile(rf"(?:[ \t]*+{item}[ \t]*+,{_LINE_ENDS})+")
    if mode is Mode.COMMA:
        return re.compile(rf"(?:[ \t]*+,[ \t]*+{item}{_LINE_ENDS}(?=[ \t]*+,))+")
    return re.compile(rf"(?>{_GAP}{item}{_GAP}(?:,|(?=\}})))*{_GAP}(?=\}})")


def skim_items(text: str, at: int, stop: int, mode: Mode) -> tuple[int, str]:
    """Passes over flawless items of one kind: each with its comma, or from `{` on, all of them."""
    for kind in (PAIRS, MEMBERS) if text.find(":", at, stop) >= 0 else (MEMBERS,):
        if found := _pattern(kind, mode).match(text, at, stop):
            end = found.end()
            return end + (text[end - 1 : end + 1] == "\r\n"), kind
    return at, ""


# Takes apart what has been skimmed; a comment matches with no key.
_SKIMMED_ITEM = lazy(
    rf"[\s,]*+(?:{LINE_COMMENT}|({_DAY_AND_TIME}|{_BARE}|'[^']*+'|\((?:'[^']*+'|[^')]++)*\))"
    rf"""(?:[ \t]*+:[ \t]*+([\w.+-]++(?:[ ]?{_UNIT})?|'[^']*+'|"[^"]*+"|{_UNIT}"""
    r"|\{(?:'[^']*+'|[^'}]++)*\}))?|\Z)"
)
_SKIMMED_MEMBER = lazy(r"'([^']*+)'|([0-9]++)")
_TIME = lazy(r":[0-9][0-9](?<=[ ][0-9][0-9]:..)")


def item_texts(text: str) -> tuple[list[str], list[str]]:
    """The keys and the values in a simple run. A member has the value ""."""
    if not any(map(text.__contains__, "'\"!([{")) and not ("-" in text and _TIME.search(text)):
        found = text.replace(",", " ").replace(":", " ").split()
        return (found[::2], found[1::2]) if ":" in text else (found, [""] * len(found))
    if "(" in text and (tuples := _tuple_texts(text)):
        return tuples
    pairs = [pair for pair in _SKIMMED_ITEM.findall(text) if pair[0]]
    return [key for key, _ in pairs], [value for _, value in pairs]


def _tuple_texts(text: str) -> tuple[list[str], list[str]] | None:
    """Cuts at the parentheses, if each key is a tuple and only single words stand between them."""
    pieces = text.replace("(", "\0(").replace(")", ")\0").split("\0")
    keys, between = pieces[1::2], " ".join(pieces[::2])
    if any(map(between.__contains__, "'\"!()[{")):
        return None
    values = between.replace(",", " ").replace(":", " ").split()
    if not values:
        return keys, [""] * len(keys)
    return (keys, values) if len(keys) == len(values) == between.count(":") else None


def member_texts(text: str) -> list[str]:
    """The elements, without quotes, of skimmed sets or of a skimmed scalar's slice."""
    return list(map("".join, _SKIMMED_MEMBER.findall(text)))


def item_spans(text: str) -> list[tuple[int, int]]:
    return [(found.start(1), found.end()) for found in _SKIMMED_ITEM.finditer(text) if found[1]]
