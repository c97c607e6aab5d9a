"""This sets entries in a list: of values, of members, or of sets."""

from collections import defaultdict

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.data.knowledge import Knowledge, Spellings
from aimms_lsp.editing.editable_list import EditableList, ListItem
from aimms_lsp.editing.setting.key_lookup import Elements, Labels, keys_of, spelt_key
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.ranges import Parts

_NESTING = "S := "


class ListEntries:
    """This gathers what is to be set in a list, and `text` then gives the statement.

    An item's own key has `dimension` elements. A longer `key` goes on in the set that is its value.
    """

    def __init__(
        self, items: EditableList, dimension: int, spellings: Spellings, knowledge: Knowledge
    ) -> None:
        self.list, self._items, self._dimension = items, items.members, dimension
        self._spellings, self._knowledge = spellings, knowledge
        self._numbers = {item: at for at, item in enumerate(self._items)}
        keys = keys_of([item.key for item in self._items], dimension)
        self._labels = Labels(keys, spellings[:dimension], knowledge)
        # By the number of an item: the texts for its keys, with "" for one that goes.
        self.changes: dict[int, dict[Elements, str]] = defaultdict(dict)

    @property
    def is_nested(self) -> bool:
        return any(item.value[-1:] == "}" for item in self._items[:1])

    def set(self, key: Elements, text: str) -> None:
        """In the last item for that key, or in a new one."""
        own = key[: self._dimension]
        number = self._labels.find(own)
        self.changes[self._labels.add(own) if number is None else number][key] = text

    def rewrite(self, start: Position, key: Elements, text: str) -> None:
        self.changes[self._numbers[self.list.starting_at[start]]][key] = text

    def text(self) -> str:
        more: dict[ListItem, list[ListItem]] = {}
        for number, changes in self.changes.items():
            if number >= len(self._items):
                self._items.append(self.list.append(spelt_key(self._labels.keys[number]), ""))
            more[self._items[number]] = self._change(number, changes)
        self.list.items = [each for item in self.list.items for each in (item, *more.get(item, ()))]
        self.changes.clear()
        return self.list.text()

    def _change(self, number: int, changes: dict[Elements, str]) -> list[ListItem]:
        """Changes an item, and gives those that follow it if its range had to be cut."""
        item, labels = self._items[number], self._labels
        by_key: dict[Parts, dict[Elements, str]] = defaultdict(dict)
        for key, text in changes.items():
            by_key[labels.canonical(key[: self._dimension])][key[self._dimension :]] = text
        pieces = []
        for own in labels.cut(number, [key[: self._dimension] for key in changes]):
            texts = by_key.get(labels.canonical(own), {})
            value = (
                item.value if not texts else texts[()] if () in texts else self._nested(item, texts)
            )
            if value or not texts:
                spelt = item.key if own is labels.keys[number] else spelt_key(own)
                pieces.append((spelt, "" if value == MEMBER else value))
        item.is_removed = not pieces
        for spelt, value in pieces[:1]:
            if item.is_new:
                like = self.list.new_item(spelt, value, self._model)
                item.colon, item.value = like.colon, like.value
            else:
                item.key = spelt
                item.set_value(value, self.list.is_flush_right)
        return [self.list.new_item(*piece, item) for piece in pieces[1:]]

    @property
    def _model(self) -> ListItem | None:
        return self._items[len(self._numbers) - 1] if self._numbers else None

    def _nested(self, item: ListItem, texts: dict[Elements, str]) -> str:
        """The set that is an item's value, with members added and removed."""
        section = Document(f"{_NESTING}{item.value or '{ }'};").sections[0]
        dimension, spellings = len(next(iter(texts))), self._spellings[self._dimension :]
        inner = ListEntries(EditableList(section), dimension, spellings, self._knowledge)
        for key, text in texts.items():
            inner.set(key, text)
        return inner.text()[len(_NESTING) : -1]
