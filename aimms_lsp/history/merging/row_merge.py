"""This brings the rows, columns, items and comments that one side has into the other's statement.

Values that were there before are not its concern: those are set by key afterwards.
"""

from collections.abc import Collection, Hashable
from dataclasses import replace

from aimms_lsp.editing.editable_list import ListItem
from aimms_lsp.editing.setting import splices
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine
from aimms_lsp.history.merging.comment_merge import merged_comment
from aimms_lsp.history.merging.keyed_statements import HEADER, LABELS, Keyed, KeyedList, KeyedTable
from aimms_lsp.history.merging.three_way import Three, merged_order, unique_keys
from aimms_lsp.source.lines import LineEdit


def merged_rows(
    base: Keyed | None, host: Keyed, guest: Keyed, kept: Collection[Hashable]
) -> list[LineEdit]:
    """The edits to the host's draft. What is `kept` stays, though a side has removed it."""
    if not host.matches(guest) or (base and not base.matches(guest)):
        return []
    if isinstance(host, KeyedList) and isinstance(guest, KeyedList):
        _merge_items(base if isinstance(base, KeyedList) else None, host, guest, kept)
        splice = splices.of_section(host.section, host.first, host.list.text())
        return splices.as_line_edits(host.draft.linter.document.lines(), [splice])
    assert isinstance(host, KeyedTable) and isinstance(guest, KeyedTable)
    _merge_blocks(base if isinstance(base, KeyedTable) else None, host, guest, kept)
    return host.table.edits(least_change=True)


def _merge_items(
    base: KeyedList | None, host: KeyedList, guest: KeyedList, kept: Collection[Hashable]
) -> None:
    keys = unique_keys(Three(base.keys if base else [], host.keys, guest.keys))
    lists = base.list.items if base else [], host.list.items, guest.list.items
    old, own, other = (dict(zip(*pair, strict=True)) for pair in zip(keys, lists, strict=True))
    # What is removed stays in its place for now, so that the list can close the gap.
    staying = set(merged_order(keys, kept))
    order = merged_order(keys, {*kept, *own})
    items: list[ListItem] = []
    model = next(iter(host.list.members), None)
    for key in order:
        if key in own:
            item = own[key]
            item.is_removed, model = key not in staying, item if item.key else model
        elif other[key].key:
            item = host.list.new_item(other[key].key, other[key].value, model)
            if not model:
                item.before, item.colon = other[key].before.replace(",", " "), other[key].colon
        else:
            item = replace(other[key])
        if item.key:
            comments = (each[key].comment if key in each else "" for each in (old, own, other))
            if (comment := merged_comment(Three(*comments))) != item.comment:
                item.set_comment(comment)
        if item.key or not item.is_removed:
            items.append(item)
    host.list.items = items


def _merge_blocks(
    base: KeyedTable | None, host: KeyedTable, guest: KeyedTable, kept: Collection[Hashable]
) -> None:
    origins = _paired(guest, base) if base else {}
    in_host = {old: new for new, old in _paired(host, base).items()} if base else {}
    if not base:
        in_host = origins = _paired(guest, host)
    for part in guest.table.parts:
        origin = origins.get(part)
        if own := in_host.get(origin if base else part) if origin else None:
            _BlockMerge(
                Three(base, host, guest), Three(origin if base else None, own, part), kept
            ).run()
        elif not origin and part.source and guest.columns[part] not in host.columns.values():
            plus = [guest.table.margin + "+"] * (part is guest.table.parts[0])
            host.table.parts.append(EditableBlock([], source=plus + part.source))
    # A block goes if the guest has removed it, and the host has left its rows and columns alone.
    for origin, own in in_host.items() if base else ():
        assert base
        is_same = (base.columns[origin], base.lines[origin]) == (host.columns[own], host.lines[own])
        is_gone = origin not in origins.values() and guest.names.isdisjoint(
            base.columns[origin][1:]
        )
        is_needed = any(key in kept for key in base.columns[origin])
        if is_gone and is_same and not is_needed and own is not host.table.parts[0]:
            host.table.parts.remove(own)


def _paired(new: KeyedTable, old: KeyedTable) -> dict[EditableBlock, EditableBlock]:
    """For each block, the one that it was: by number, or else by the columns that they share."""
    if len(new.columns) == len(old.columns):
        return dict(zip(new.columns, old.columns, strict=True))
    free, pairs = dict(old.columns), {}
    for part, keys in new.columns.items():
        own = set(keys[1:])
        if found := next((each for each in free if not own.isdisjoint(free[each])), None):
            pairs[part] = found
            del free[found]
    return pairs


class _BlockMerge:
    """This merges one block. Of the `tables` and their `blocks`, ours is the host."""

    def __init__(
        self,
        tables: Three[KeyedTable | None],
        blocks: Three[EditableBlock | None],
        kept: Collection[Hashable],
    ) -> None:
        assert blocks.ours and blocks.theirs
        self._host, self._kept = blocks.ours, kept
        pairs = list(zip(tables, blocks, strict=True))
        self._columns = unique_keys(Three(*(t.columns[b] if t and b else [] for t, b in pairs)))
        self._keys = unique_keys(Three(*(t.lines[b] if t and b else [] for t, b in pairs)))
        self._lines = Three(
            *(
                dict(zip(keys, block.lines if block else [], strict=True))
                for keys, block in zip(self._keys, blocks, strict=True)
            )
        )

    def run(self) -> None:
        host, (old, own, other) = self._host, self._lines
        columns = merged_order(self._columns, self._kept)
        old_slots, own_slots, slots = ({k: at for at, k in enumerate(x)} for x in self._columns)

        def name(key: Hashable) -> str:
            """A side may have given it quotes or another letter case, or changed a caption."""
            pairs = zip((old, own, other), (old_slots, own_slots, slots), strict=True)
            names = Three(*(x[HEADER].texts[at[key]] if key in at else None for x, at in pairs))
            return (names.changed if None not in names[1:] else names.ours or names.theirs) or ""

        names = list(map(name, columns))
        if columns != self._columns.ours or names != host.header.texts:
            arranged = list(zip(map(own_slots.get, columns), names, strict=True))
            host.touch(moves_columns=False).arrange_columns(arranged)
        # The host has no cells for these yet.
        new = [(at, slots[key]) for at, key in enumerate(columns) if key not in own_slots]
        sources, lines = list(map(slots.get, columns)), []
        for key in merged_order(self._keys, self._kept):
            line = own.get(key) or _copied(other[key], sources)
            if key in own and key in other and line.texts and other[key].texts:
                for at, slot in new:
                    line.texts[at] = other[key].texts[slot]
                self._merge_margins(line, old.get(key), other[key], columns[0] == LABELS)
            lines.append(line)
        if lines != host.lines:
            host.touch(moves_columns=False).lines = lines

    def _merge_margins(
        self, line: TableLine, old: TableLine | None, other: TableLine, has_label: bool
    ) -> None:
        """Merges what a line has besides its values: its comment, and the spelling of its label."""
        was = line.texts[0], line.tail
        line.tail = merged_comment(Three(old.tail if old else "", line.tail, other.tail))
        if has_label and old and line.kind is LineKind.ROW:
            line.texts[0] = Three(old.texts[0], line.texts[0], other.texts[0]).changed
        if was != (line.texts[0], line.tail):
            self._host.touch(moves_columns=False)


def _copied(line: TableLine, slots: list[int | None]) -> TableLine:
    """A line of the guest, with the cells of those slots. Comments between them go to its end."""
    texts = ["" if slot is None else line.texts[slot] for slot in slots] if line.texts else []
    return TableLine(line.kind, texts, " ".join(line.comments), mark=line.mark)
