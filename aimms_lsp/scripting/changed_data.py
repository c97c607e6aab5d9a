"""This is one identifier's data with the changes that a script has made, until they are saved."""

import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import date
from numbers import Integral, Real
from typing import Any

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.data.knowledge import canonical_elements
from aimms_lsp.data.outcome import Address, address_of
from aimms_lsp.data.value_types import NA, ZERO, ElementValue, Measurement, SpecialNumber
from aimms_lsp.editing.setting.entry_edits import EntryEdit
from aimms_lsp.editing.setting.hosts import slice_of
from aimms_lsp.editing.setting.key_lookup import Elements
from aimms_lsp.importing.python_cells import is_missing, shown
from aimms_lsp.importing.python_data import spell_python_values
from aimms_lsp.model.declarations import listed_names
from aimms_lsp.rules.base import plural
from aimms_lsp.scripting.errors import Error, reporting
from aimms_lsp.scripting.python_values import python_value
from aimms_lsp.scripting.written_data import (
    EntryColumns,
    KeyedValue,
    WrittenData,
    WrittenFile,
    columns_of,
)
from aimms_lsp.spelling import literals
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, SET, STRING, Reference


def _element(part: object) -> str:
    if isinstance(part, str):
        return str(part)
    if isinstance(part, Real) and not isinstance(part, bool) and part % 1 == 0:
        return str(int(part if isinstance(part, Integral) else float(part)))
    raise Error(f"{shown(part)} is no element: give its text, as the file spells it")


def elements_of(key: object) -> Elements:
    return tuple(map(_element, key if isinstance(key, tuple) else (key,)))


def _kind_of(value: object) -> str:
    if isinstance(value, str):
        return ELEMENT if isinstance(value, ElementValue) else STRING
    return ELEMENT if isinstance(value, date) else NUMBER


class ChangedData:
    """This lays the `edits` of a script over what is written. Each is checked as it is made."""

    def __init__(self, file: WrittenFile, written: WrittenData) -> None:
        self.name, self.written, self._file = written.name, written, file
        self.edits: dict[Address, EntryEdit] = {}
        self._new: dict[Address, KeyedValue | None] = {}
        self.size = len(written.first) - 1 if written.first else None
        self.given_names: Sequence[str | None] = ()
        # Once its identifier is replaced or removed, it only shows what that had.
        self.is_former = False
        # Without entries or indices it counts as a set, unless it was given a mapping.
        self.was_given_mapping = False
        firsts = list(written.samples())
        kinds = {SET if value is True else _kind_of(value) for value in firsts}
        declared = file.knowledge.declared(written.target).takes
        # Among elements, one of digits looks like a number.
        self.kind = next((k for k in (SET, STRING, ELEMENT, NUMBER) if k in kinds), declared)
        if self.size is None and (arities := {len(t.arguments) for t in written.left_sides} - {0}):
            self.size = None if self.kind == SET else max(arities)

    def successor(self) -> "ChangedData":
        """A copy, whose changes leave this one as it is."""
        other = copy(self)
        other.edits, other._new = dict(self.edits), dict(self._new)
        return other

    def _require_current(self) -> None:
        if self.is_former:
            problem = f"{self.name} has been replaced or removed since this was taken from the file"
            raise Error(f"{problem}, so a change to it would be lost")

    def index_names(self) -> list[str | None]:
        """From the script, the statements or the model."""
        size, model = self.size or 0, self._file.analysis.setup.model
        declaration = model and model.certain(self.written.target.name.text)
        declared = listed_names(declaration.code("indexdomain")) or [] if declaration else []
        sources = [self.given_names, self.written.index_names(size), declared]
        sources = [names for names in sources if len(names) == size]
        return [next(filter(None, names), None) for names in zip(*sources, strict=True)]

    def require_order(self, indices: Sequence[str]) -> None:
        """Names that are given for its indices may differ from its own, but not stand elsewhere."""
        own = [(name or "").lower() for name in self.index_names()]
        for at, name in enumerate(map(str.lower, indices)):
            if name in own and own[at : at + 1] != [name]:
                order = ",".join(each or "…" for each in self.index_names())
                raise Error(f"the file has the indices in another order: {self.name}({order})")

    def address(self, key: Elements) -> Address:
        return address_of(self.written.target, key, self._file.knowledge)

    def covers(self, left: Reference, key: Elements) -> bool:
        """Whether the key lies within the slice of a left side, if that has one."""
        fixed = slice_of(left)
        moved = tuple(fixed.get(at, element) for at, element in enumerate(key))
        return not fixed or self.address(moved) == self.address(key)

    def get(self, key: Elements) -> KeyedValue | None:
        address = self.address(key)
        if address in self._new:
            return self._new[address]
        return self.written.get(address) if address in self.written else None

    def entries(self) -> dict[Address, KeyedValue]:
        """In the order of the file, and then the new ones."""
        if not self._new:
            return self.written.entries
        return {at: entry for at, entry in (self.written.entries | self._new).items() if entry}

    def columns(self) -> EntryColumns:
        """The same entries, by column."""
        return columns_of(self.entries().values()) if self._new else self.written.columns()

    def respelt(self, place: int, elements: list[str]) -> list[str]:
        """Of those in one place of the keys, each that has several spellings gets the first."""
        knowledge, distinct = self._file.knowledge, list(dict.fromkeys(elements))
        spellings = knowledge.spellings(self.written.target.name.text, self.size or 0)
        spell = spellings[place] if spellings else None
        compared = canonical_elements(distinct, spell, knowledge.case_sensitive)
        first = dict(zip(reversed(compared), reversed(distinct), strict=True))
        if len(first) == len(distinct):
            return elements
        chosen = {each: first[same] for each, same in zip(distinct, compared, strict=True)}
        return list(map(chosen.__getitem__, elements))

    def remove(self, key: Elements, prunes: bool = False) -> None:
        self._require_current()
        address = self.address(key)
        self._new[address] = None
        self.edits[address] = EntryEdit(self.name, key, prunes=prunes)

    def put(self, rows: Sequence[tuple[Any, ...]], replaces: bool, is_pandas: bool = False) -> None:
        """Each row has elements and then a value. If one is refused, nothing changes."""
        self._require_current()
        keys = [tuple(map(_element, row[:-1])) for row in rows]
        size = self._checked_size(keys)
        old = self.entries() if replaces else {}
        addresses = list(map(self.address, keys))
        olds = list(map(old.get, addresses) if replaces else map(self.get, keys))
        if len(set(addresses)) < len(addresses) and self.kind != SET:
            at = addresses.index(Counter(addresses).most_common(1)[0][0])
            raise Error(f"{self._entry_name(keys[at])} is given twice")
        values = [_restored(row[-1], was, is_pandas) for row, was in zip(rows, olds, strict=True)]
        blanks = [at for at, value in enumerate(values) if value is not NA and is_missing(value)]
        if blanks and not is_pandas:
            problem = f"{self._entry_name(keys[blanks[0]])} is given {values[blanks[0]]}"
            raise Error(f'{problem}: leave the entry out, remove it with del, or give "NA"')
        changed = [
            at
            for at in sorted(set(range(len(rows))).difference(blanks))
            if not _is_same(values[at], olds[at])
        ]
        texts = self._spelt(*([each[at] for at in changed] for each in (keys, values, olds)))
        edits = [self._edit(keys[at], text) for at, text in zip(changed, texts, strict=True)]

        self.size = size
        for at, edit in zip(changed, edits, strict=True):
            key = was.key if (was := olds[at]) else keys[at]
            value = python_value(edit.text, self.kind == ELEMENT)
            self.edits[addresses[at]], self._new[addresses[at]] = edit, KeyedValue(key, value)
        for address in old.keys() - set(addresses):
            self.remove(old[address].key, prunes=True)
        self._blank([keys[at] for at in blanks if olds[at]])

    def _blank(self, keys: list[Elements]) -> None:
        """A NaN of pandas may be meant, or come of two indices that did not match."""
        for key in keys:
            self.remove(key)
        if keys:
            removed = f"{plural(len(keys), 'value')}, such as that of {self._entry_name(keys[0])}"
            warnings.warn(f"NaN removes {removed}; drop it first if that is meant", stacklevel=5)

    def _checked_size(self, keys: list[Elements]) -> int | None:
        size = self.size if self.size is not None or not keys else len(keys[0])
        for key in keys:
            if len(key) != size:
                wanted = f"a key of {plural(size, 'element')}" if size else "a single value"
                raise Error(f"{self.name} takes {wanted}, not {shown(key)}")
        with reporting(self.name):
            for element in {element for key in keys for element in key}:
                literals.element(element)
        return size

    def _entry_name(self, key: Elements) -> str:
        return EntryEdit(self.name, key).name

    def _spelt(self, keys: list[Any], values: list[Any], olds: list[Any]) -> list[str]:
        if self.kind == SET or not values:
            return [MEMBER] * len(values)
        kind = self.kind or self._first_kind(values)
        for key, value in zip(keys, values, strict=True):
            if kind == STRING and not isinstance(value, str):
                raise Error(f"{self._entry_name(key)} takes a string, not {shown(value)}")
            if kind == NUMBER and isinstance(value, str) and not _is_number(value):
                raise Error(f"{self._entry_name(key)} takes a number, not {shown(value)}")
        plain = [repr(v) if isinstance(v, SpecialNumber) else v for v in values]
        with reporting(self.name):
            texts = spell_python_values(plain, kind if kind in (NUMBER, STRING) else ELEMENT)
        if kind == STRING:
            texts = [text or '""' for text in texts]
        elif "" in texts:
            raise Error(f"{self._entry_name(keys[texts.index('')])} cannot be empty")
        if kind == NUMBER:
            texts = list(map(self._with_unit, keys, texts, values, olds))
        self.kind = kind
        return texts

    def _first_kind(self, values: list[Any]) -> str:
        if all(type(v) is str and _is_number(v) and (v.isupper() or "[" in v) for v in values):
            problem = f"{shown(values[0])} is taken for a number"
            warnings.warn(f"{problem}, since {self.name} has no other texts", stacklevel=5)
            return NUMBER
        return max(map(_kind_of, values), key=(STRING, ELEMENT, NUMBER).index)

    def _with_unit(self, key: Elements, text: str, value: Any, old: KeyedValue | None) -> str:
        """A number keeps its own unit, or takes that of its cell, or that of all the others."""
        if not text[-1].isdigit():
            return text
        if isinstance(value, Measurement):
            units = {value.unit}
        elif old and not isinstance(old.value, SpecialNumber):
            units = {getattr(old.value, "unit", "")}
        else:
            units = self.written.own_units
            if units <= {""} and not old and len(self.written.left_units) > 1:
                lefts = [left for left in self.written.left_sides if self.covers(left, key)]
                if len({left.unit for left in lefts}) != 1:
                    units = self.written.left_units
        if len(units) > 1:
            example = f'"{text} [{max(units)}]"'
            raise Error(f"{self._entry_name(key)} needs a unit, as in {example}")
        return f"{text} [{unit}]" if (unit := max(units, default="")) else text

    def _edit(self, key: Elements, text: str) -> EntryEdit:
        """A lone `+=` stays what it is. So does that of a file which has nothing else."""
        address, written = self.address(key), self.written
        operators = written.operators
        if len(operators) > 1 and address in written:
            operators = {step.operator for step in written.steps(address)}
        operator = next(iter(operators)) if len(operators) == 1 else ":="
        return EntryEdit(self.name, key, text, operator=operator)

    def units(self) -> set[str]:
        """Those of its statements, and those that its values have of their own."""
        values = self.columns().values
        measured = values if Measurement in map(type, values) else ()
        own = {value.unit for value in measured if isinstance(value, Measurement)}
        return own | {unit for unit in self.written.left_units if unit or not own}

    def elements(self, place: int) -> Iterator[str]:
        yield from (key[place] for key, _ in self.entries().values() if place < len(key))


def _is_number(text: str) -> bool:
    """Whether a text is one of the numbers that have no other form in Python."""
    return text[-1:].upper() in tuple("FAO]") and words.is_number(words.split_unit(text)[0])


def _restored(value: Any, old: KeyedValue | None, is_pandas: bool) -> Any:
    """pandas has no `NA` and no `ZERO`, so they come back as NaN and 0."""
    if old and old.value is NA and is_missing(value) and value is not None:
        return NA
    return ZERO if is_pandas and old and old.value is ZERO and value == 0 else value


def _is_same(value: Any, old: KeyedValue | None) -> bool:
    if not old or isinstance(value, Measurement | SpecialNumber) or old.value is ZERO:
        return old is not None and value is old.value
    return isinstance(value, str | int | float) and bool(value == old.value)
