"""Pasted cells are spelt as `import` spells them. The table stands in for its options."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from aimms_lsp.editing.editable_table import EditableTable
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.dates import is_date, is_iso_date
from aimms_lsp.spelling.index_cells import spell_labels
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.spelling.values import spell_values
from aimms_lsp.syntax import words
from aimms_lsp.syntax.lexicon import FLAWLESS_QUOTED, FLAWLESS_STRING
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, SET, STAR, STRING, shorten

_REFERENCE = lazy(r"[^\W\d][\w:.]*(?:\([^()]*\)[\w.]*)?")
_COMPOUND = lazy(r"\([^()]*,[^()]*\)|\[[^\[\]]*\]|[\w'+-]+ *\.\. *[\w'+-]+(?: +(?i:by) +\d+)?")
_QUOTED = lazy(rf"{FLAWLESS_QUOTED}|{FLAWLESS_STRING}")
_SAMPLED_ROWS = 50

# The row and the column of a pasted cell, counted from 0.
_Place = tuple[int, int]


class PastedCells:
    """These are cells that go into a table from the slot `start` on.

    `spell` changes them, and leaves in `notes` what it has had to decide.
    """

    def __init__(self, table: EditableTable, cells: list[list[str]], start: int) -> None:
        self._table, self._cells, self._start = table, cells, start
        self._sample = [row.texts for row in table.part.rows[:_SAMPLED_ROWS]]
        self._choices = Choices(case_sensitive=table.request.linter.options.case_sensitive)
        self.notes: list[str] = []

    def spell(self, has_header: bool) -> None:
        """Raises `DataError` for a cell that `import` would refuse."""
        table, rows = self._table, range(has_header, len(self._cells))
        keys, width = table.key_count(table.part), len(table.part.header.texts)
        if has_header and table.composite:
            self._check_references()
        elif has_header:
            self._spell_labels([0], range(1, width), table.part.header.texts[1:])
        for slot in range(keys):
            self._spell_labels(rows, range(slot, slot + 1), [row[slot] for row in self._sample])
        quantities = [range(slot, slot + 1) for slot in range(keys, width)]
        self._spell_values(rows, quantities if table.composite else [range(1, width)])

    def _places(
        self, rows: Iterable[int], slots: range, is_spelt: Callable[[str], object]
    ) -> list[_Place]:
        return [
            (row, at)
            for row in rows
            for at in range(max(slots.start - self._start, 0), slots.stop - self._start)
            if any(text and not is_spelt(text) for text in self._cells[row][at : at + 1])
        ]

    def _column(self, places: list[_Place], extra: Sequence[str] = ()) -> SheetColumn:
        texts = [self._cells[row][at] for row, at in places]
        return SheetColumn([*texts, *extra], lambda at: _name(places[at]))

    def _put(self, places: list[_Place], texts: list[str]) -> None:
        for (row, at), text in zip(places, texts, strict=False):
            self._cells[row][at] = text

    def _note(self, text: str) -> None:
        """A paste has no options, so the advice to give one is left off."""
        note, _, advice = text.rpartition("; ")
        self.notes.append(note if note and "--" in advice else text)

    def _check_references(self) -> None:
        for at, text in enumerate(self._cells[0]):
            if text and not _REFERENCE.fullmatch(text):
                problem = f"{shorten(text)} cannot head a composite table's column"
                raise DataError(_name((0, at)), problem)

    def _spell_labels(self, rows: Iterable[int], slots: range, present: list[str]) -> None:
        places = self._places(rows, slots, _COMPOUND.fullmatch)
        choices = self._choices._replace(dates=_own_dates(present))
        self._put(places, spell_labels(self._column(places), choices, self._note))

    def _spell_values(self, rows: range, groups: list[range]) -> None:
        """Each group of slots holds the values of one identifier."""
        places = {
            str(slots.start): self._places(rows, slots, _QUOTED.fullmatch) for slots in groups
        }
        columns, kinds, present = {}, {}, []
        for name, slots in zip(places, groups, strict=True):
            own = [text for row in self._sample for text in row[slots.start : slots.stop] if text]
            declared, usual = self._declared_kind(slots.start), _usual_kind(own)
            if declared or usual != NUMBER:
                kinds[name] = declared or usual
            # One number of the table goes along, so that a text or a code is judged among numbers.
            columns[name] = self._column(places[name], ["0"] * (usual == NUMBER and not declared))
            present += own
        choices = self._choices._replace(kinds=kinds, dates=_own_dates(present))
        try:
            spelt = spell_values(columns, "\t", choices, self._note)
        except DataError as doubt:
            # Between commas `1.234` has a decimal point, as it has in the table.
            spelt = spell_values(columns, ",", choices, self._note)
            self.notes.append(f"{doubt.problem}, and is taken to have a decimal point")
        for own_places, texts in zip(places.values(), spelt, strict=True):
            self._put(own_places, texts)

    def _declared_kind(self, slot: int) -> str | None:
        schema, at = self._table.schema(self._table.part), slot if self._table.composite else 0
        return schema.takes[at] if schema and at < len(schema.takes) else None


def _name(place: _Place) -> str:
    return f"row {place[0] + 1}, column {place[1] + 1}"


def _usual_kind(texts: list[str]) -> str:
    """The kind that most of these values have, if it is one that a cell can be spelt as."""
    kinds = Counter(map(words.value_kind, texts))
    usual = max(kinds, key=kinds.__getitem__, default="")
    return SET if usual == STAR else usual if usual in (NUMBER, STRING, ELEMENT) else ""


def _own_dates(present: list[str]) -> str | None:
    """A table that writes its dates in a way of its own gets pasted dates as they are."""
    texts = map(words.unquote, present)
    return "keep" if any(is_date(text) and not is_iso_date(text) for text in texts) else None
