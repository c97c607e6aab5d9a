"""The items of a list become batches here, after any set or slice that the list replaces."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain, count, groupby, repeat

from aimms_lsp.data.batches import MEMBER, NO_ITEMS, Assignment, Batch, DataColumn
from aimms_lsp.data.placed_part import EvenKeys, PlacedPart, even_keys
from aimms_lsp.data.samples import simple_items, simple_text
from aimms_lsp.source.lines import split_lines
from aimms_lsp.syntax.nodes import SET, Item, Reference
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.skim_lists import item_spans


def list_column(part: PlacedPart, target: Reference, length: int, members: bool) -> DataColumn:
    return DataColumn(target, tuple(range(length)), 0, part.takes_elements(target), members)


def list_batches(part: PlacedPart, target: Reference, run: Run) -> Iterator[Batch]:
    """A list of members replaces its set, and a list without items empties any identifier."""
    if run.head and (part.shape.members or _is_empty(part)):
        yield from _clearing(part, target, run, target.name.start, (), not part.shape.members)
    simple, text = simple_items(run), simple_text(run) or ""
    if not simple or "{" in text:
        yield from _of_nodes(part, target, run)
        return
    labels, values = simple
    origin = run.items[1] if run.items else 0

    @cache
    def starts() -> list[int]:
        return [origin + start for start, _ in item_spans(text)]

    for keys in part.keys_of(labels) if labels else ():
        batch = _batch(part, target, run, keys, values, starts)
        # Each item with a value has a colon on its line, and mostly there is no other.
        if values[0] and not run.items and text.count(":") == batch.size:
            counts = map(str.count, split_lines(text), repeat(":"))
            batch.lines = list(chain.from_iterable(map(repeat, count(batch.first_line), counts)))
        yield batch


def _is_empty(part: PlacedPart) -> bool:
    oddities = (parsed.oddities for run in part.section.runs for parsed in run.parse())
    return part.shape.members is None and not any(oddities)


def _of_nodes(part: PlacedPart, target: Reference, run: Run) -> Iterator[Batch]:
    """An item whose value is a set replaces that one set of a family."""

    def kind(item: Item) -> object:
        return item.value and (item.start if item.value.kind == SET else "value")

    for _, group in groupby(run.nodes(Item), kind):
        items = list(group)
        keys = [part.completed(item.key.parts_for(part.shape.dimension)) for item in items]
        values = [item.value.text if item.value else "" for item in items]
        starts, first = [item.start for item in items], items[0]
        if first.value and first.value.kind == SET:
            yield from _clearing(part, target, run, first.start, keys[0], not first.members)
            keys = [keys[0] + part.completed(member.parts) for member in first.members]
            values, starts = [""] * len(keys), starts * len(keys)
        yield from (_batch(part, target, run, own, values, starts.copy) for own in even_keys(keys))


def _batch(
    part: PlacedPart,
    target: Reference,
    run: Run,
    keys: EvenKeys,
    values: list[str],
    starts: Callable[[], Sequence[int]],
) -> Batch:
    """Of some of the items that have these values and starts."""
    texts = values[keys.rows]
    batch = Batch(part.section, run, part.line_of(run), len(texts), lambda: starts()[keys.rows])
    batch.keys, batch.has_ranges = keys.keys, keys.has_ranges
    batch.columns = [list_column(part, target, len(keys.keys), not texts[0])]
    batch.texts = [texts if texts[0] else [MEMBER] * len(texts)]
    return batch


def _clearing(
    part: PlacedPart, target: Reference, run: Run, start: int, key: Parts, is_empty: bool
) -> Iterator[Batch]:
    batch = Batch(part.section, run, part.line_of(run), 0)
    if batch.operator == ":=" and not part.knowledge.merges:
        line, column = run.position(start, batch.first_line)
        batch.cleared = [Assignment(target, key, NO_ITEMS * is_empty, line, column=column)]
        yield batch
