"""The output of `diff`, for people and as JSON."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from json.encoder import encode_basestring_ascii as _quoted
from typing import TextIO

from aimms_lsp.cli.console import Palette, harmless, shown_path
from aimms_lsp.data.batches import Entry
from aimms_lsp.history.comparison.changes import (
    ADDED,
    CHANGED,
    KINDS,
    MOVED,
    REMOVED,
    EntryChange,
    reference,
)
from aimms_lsp.rules.base import plural
from aimms_lsp.syntax.words import split_unit

_MAX_LISTED = 200
_MAX_IDENTIFIERS = 25
_EXAMPLES = 5
_LONGEST_VALUE = 200
_ROLES = {MOVED: "warning", CHANGED: "info", ADDED: "bold", REMOVED: "error"}


def tally(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[kind]:,} {kind}" for kind in KINDS if counts[kind])


def _value(entry: Entry) -> str:
    text = (
        entry.text
        if split_unit(entry.text)[1] or not entry.unit
        else f"{entry.text} [{entry.unit}]"
    )
    text = text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "..."
    return text if entry.operator == ":=" else f"{entry.operator} {text}"


def _described(change: EntryChange) -> str:
    kind, entry, was = change
    if was and kind == MOVED:
        return f"{reference(was)} -> {reference(entry)}: {_value(entry)}"
    if was:
        return f"{reference(entry)}: {_value(was) or '*'} -> {_value(entry) or '*'}"
    is_member = entry.value is True and entry.operator == ":="
    return reference(entry) if is_member else f"{reference(entry)}: {_value(entry)}"


def _lines(changes: list[EntryChange], width: int, paint: Palette) -> Iterator[str]:
    labels = {kind: paint(role, f"{kind:<7}") for kind, role in _ROLES.items()}
    for change in changes:
        text = harmless(_described(change))
        yield f"{change.entry.line:>{width}}  {labels[change.kind]}  {text}\n"


def _examples(changes: list[EntryChange]) -> list[EntryChange]:
    """The first few of each kind."""
    seen: Counter[str] = Counter()
    chosen = []
    for change in changes:
        seen[change.kind] += 1
        if seen[change.kind] <= (_MAX_LISTED // 10 if change.kind == MOVED else _EXAMPLES):
            chosen.append(change)
    return chosen


def write_full(stream: TextIO, title: str, changes: list[EntryChange], lists_all: bool) -> None:
    """Many changes are counted by identifier, those with moves first, each with examples."""
    paint = Palette(stream)
    width = len(str(changes[-1].entry.line)) + 2
    counts = Counter(change.kind for change in changes)
    print(f"{paint('bold', shown_path(title))}: {tally(counts)}", file=stream)
    if lists_all or len(changes) <= _MAX_LISTED:
        stream.writelines(_lines(changes, width, paint))
        return
    by_identifier = defaultdict(list)
    for change in changes:
        by_identifier[change.entry.identifier.lower()].append(change)
    groups = sorted(by_identifier.values(), key=lambda own: all(c.kind != MOVED for c in own))
    hidden = len(changes)
    for own in groups[:_MAX_IDENTIFIERS]:
        name, examples = harmless(own[0].entry.identifier), _examples(own)
        print(f"  {paint('bold', name)}: {tally(Counter(c.kind for c in own))}", file=stream)
        stream.writelines(_lines(examples, width + 2, paint))
        hidden -= len(examples)
    if rest := groups[_MAX_IDENTIFIERS:]:
        counts = Counter(change.kind for own in rest for change in own)
        print(f"  {plural(len(rest), 'more identifier')}: {tally(counts)}", file=stream)
    if hidden:
        print(f"  {hidden:,} not shown; --all lists them.", file=stream)


def _side(entry: Entry | None) -> str:
    """By hand, which is twice as fast as `json.dumps`."""
    if entry is None:
        return "null"
    value = entry.value
    value = _quoted(value) if isinstance(value, str) else "true" if value is True else repr(value)
    more = f', "unit": {_quoted(entry.unit)}' if entry.unit else ""
    more += f', "operator": "{entry.operator}"' if entry.operator != ":=" else ""
    return (
        f'{{"reference": {_quoted(reference(entry))}, '
        f'"index": [{", ".join(map(_quoted, entry.index))}], '
        f'"value": {value}, "line": {entry.line}{more}}}'
    )


def json_records(path: str, changes: list[EntryChange]) -> Iterator[str]:
    for kind, entry, was in changes:
        old, new = (entry, None) if kind == REMOVED else (was, entry)
        yield (
            f'{{"path": {_quoted(path)}, "kind": "{kind}", '
            f'"identifier": {_quoted(entry.identifier)}, "old": {_side(old)}, "new": {_side(new)}}}'
        )
