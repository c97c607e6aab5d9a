"""This writes the output of `diff`, for people and as JSON."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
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
    RENAMED,
    EntryChange,
    reference,
)
from aimms_lsp.rules.base import plural
from aimms_lsp.syntax.words import split_unit

_MAX_LISTED = 200
_MAX_IDENTIFIERS = 25
_EXAMPLES = 5
_LONGEST_VALUE = 200
_ROLES = {MOVED: "warning", RENAMED: "info", CHANGED: "info", ADDED: "bold", REMOVED: "error"}


def counted(changes: list[EntryChange]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for change in changes:
        counts[change.kind] += change.tallied
    return counts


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


def _amount(was: Entry, entry: Entry) -> str:
    """Says by how much a number has changed, such as " (+100, +6.7%)"."""
    are_numbers = all(type(each.value) in (int, float) for each in (was, entry))
    if not are_numbers or (was.unit, was.operator) != (entry.unit, entry.operator):
        return ""
    # In binary, 0.3 less 0.1 would not be 0.2.
    old, new = Decimal(repr(was.value)), Decimal(repr(entry.value))
    step = f"{float(new - old):+.12g}"
    if old * new <= 0:
        return f" ({step})"
    if not 0.1 < (ratio := float(new / old)) < 10:
        return f" ({step}, {ratio:.4g} times as much)"
    percent = float((new - old) / abs(old) * 100)
    return f" ({step}, {percent:{'+.2g' if abs(percent) < 10 else '+.0f'}}%)"


def _described(change: EntryChange) -> str:
    kind, entry, was, summary, _ = change
    if summary:
        return summary
    if was and kind == MOVED:
        return f"{reference(was)} -> {reference(entry)}: {_value(entry)}"
    if was:
        values = f"{_value(was) or '*'} -> {_value(entry) or '*'}"
        return f"{reference(entry)}: {values}{_amount(was, entry)}"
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
        if seen[change.kind] <= (
            _MAX_LISTED // 10 if change.kind in (MOVED, RENAMED) else _EXAMPLES
        ):
            chosen.append(change)
    return chosen


def write_full(stream: TextIO, title: str, changes: list[EntryChange], lists_all: bool) -> None:
    """Many changes are counted by identifier, those with moves first, each with examples."""
    paint = Palette(stream)
    width = len(str(changes[-1].entry.line)) + 2
    print(f"{paint('bold', shown_path(title))}: {tally(counted(changes))}", file=stream)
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
        print(f"  {paint('bold', name)}: {tally(counted(own))}", file=stream)
        stream.writelines(_lines(examples, width + 2, paint))
        hidden -= len(examples)
    if rest := groups[_MAX_IDENTIFIERS:]:
        counts = counted([change for own in rest for change in own])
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
    for kind, entry, was, _, _ in changes:
        old, new = (entry, None) if kind == REMOVED else (was, entry)
        yield (
            f'{{"path": {_quoted(path)}, "kind": "{kind}", '
            f'"identifier": {_quoted(entry.identifier)}, "old": {_side(old)}, "new": {_side(new)}}}'
        )
