"""This is what a file gives one identifier, as it was loaded, and what of that is in doubt."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import chain, compress, filterfalse, groupby, islice, repeat
from operator import itemgetter
from typing import NamedTuple

from aimms_lsp.data.batches import MEMBER, Assignment, Batch, Value, by_row
from aimms_lsp.data.outcome import MAX_EXPANDED, Address, Outcome
from aimms_lsp.data.value_types import ElementValue
from aimms_lsp.editing.setting.key_lookup import Elements
from aimms_lsp.engine.work import uncollected
from aimms_lsp.rules.base import ERROR, Doubt, Finding
from aimms_lsp.rules.catalog import doubt_of
from aimms_lsp.scripting.errors import Error, in_doubt
from aimms_lsp.scripting.python_values import combined, python_value, python_values
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import Reference, Token
from aimms_lsp.syntax.sections import Section
from aimms_lsp.workspace import certain_entries
from aimms_lsp.workspace.analysis import Analysis

Placed = tuple[tuple[int, Section], ...]
# By identifier: the batch and the number of each of its columns.
Columns = dict[str, list[tuple[Batch, int]]]


class KeyedValue(NamedTuple):
    """This is one entry: its elements as they are spelt, and its value."""

    key: Elements
    value: Value


class EntryColumns(NamedTuple):
    """These are many entries: a list of elements for each place in the keys, and the values."""

    places: list[list[str]]
    values: list[Value]


class WrittenFile:
    """This finds the statements of each identifier. They are read when it is first asked for."""

    def __init__(self, analysis: Analysis, source: str) -> None:
        self.analysis, self.source = analysis, source
        self.knowledge = analysis.linter.context().knowledge
        self.sections: dict[str, list[tuple[int, Section]]] = defaultdict(list)
        self.names: dict[str, str] = {}
        self._outcomes: dict[Placed, tuple[Outcome, Columns]] = {}
        for placed in analysis.document.placed_sections():
            for name, spelling in self._spellings(placed).items():
                self.sections[name].append(placed)
                self.names.setdefault(name, spelling)
        conflicts = (f for f in analysis.linter.all_findings() if f.severity == ERROR)
        self.doubts = certain_entries.obstacles(analysis)
        self.doubts += (each for each in conflicts if doubt_of(each) is Doubt.VALUE)

    def _spellings(self, placed: tuple[int, Section]) -> dict[str, str]:
        """The identifiers of a section, by their names in lower case."""
        if target := placed[1].target:
            return {target.identifier.lower(): target.identifier}
        found: dict[str, str] = {}
        # Every batch of a composite table has the same columns.
        for batch in islice(self.analysis.linter.batches([placed]), 1 if placed[1].head else None):
            for column in batch.columns:
                found.setdefault(column.target.identifier.lower(), column.target.identifier)
        return found

    @uncollected()
    def outcome(self, name: str) -> tuple[Outcome, list[tuple[Batch, int]]]:
        """That of an identifier's statements, and the columns in it that are its own."""
        sections = tuple(self.sections.get(name, ()))
        if sections not in self._outcomes:
            outcome = Outcome(self.analysis.linter.batches(sections), self.knowledge)
            by_name: Columns = {}
            if not outcome.is_exact:
                limit = f"the limit of {MAX_EXPANDED:,} entries"
                raise Error(f"{self.source}: the ranges of {self.names[name]} pass {limit}")
            for batch in outcome.batches:
                for at, column in enumerate(batch.columns):
                    by_name.setdefault(column.target.identifier.lower(), []).append((batch, at))
            self._outcomes[sections] = outcome, by_name
        outcome, by_name = self._outcomes[sections]
        return outcome, by_name.get(name, [])

    def unread(self) -> list[Finding]:
        """The findings on text of which it is not even known what it assigns to."""
        headed = [s.span(first) for own in self.sections.values() for first, s in own if s.head]
        return [f for f in self.doubts if not any(f.start.line in span for span in headed)]


class WrittenData:
    """This gives the entries of one identifier by address. It raises for one that is in doubt."""

    def __init__(self, file: WrittenFile, name: str, is_new: bool = False) -> None:
        """One that `is_new` has no data, even if a script has removed one of that name."""
        self.name, self._file, own = name, file, "" if is_new else name.lower()
        base, dot, suffix = name.partition(".")
        self.target = Reference(Token("name", base, 0, 0), (), dot + suffix, "")
        self._outcome, self._columns = file.outcome(own)
        self._own = own
        self.first = next(self._outcome.addresses(own), None)
        self._sections = file.sections.get(own, [])

    @cached_property
    def doubts(self) -> list[Finding]:
        spans = [section.span(first) for first, section in self._sections if section.head]
        if self._file.doubts:
            scalars = (batch for batch, _ in self._columns if not batch.section.head)
            spans += (range(batch.lines[0], batch.lines[-1] + 1) for batch in scalars)
        return [f for f in self._file.doubts if any(f.start.line in span for span in spans)]

    @cached_property
    def left_sides(self) -> list[Reference]:
        heads = (section.target for _, section in self._sections)
        return [*filter(None, heads), *(b.columns[at].target for b, at in self._columns)]

    @cached_property
    def left_units(self) -> set[str]:
        return {target.unit for target in self.left_sides}

    def _texts(self) -> Iterator[str]:
        return filter(None, chain.from_iterable(batch.texts[at] for batch, at in self._columns))

    @cached_property
    def _has_digit_elements(self) -> bool:
        """Digits are elements where the other values are, and are not outnumbered by them."""
        others = 0
        for text in filterfalse(str.isdigit, self._texts()):
            if not isinstance(python_value(text), ElementValue):
                return False
            others += 1
        return 0 < sum(map(str.isdigit, self._texts())) <= others

    @cached_property
    def operators(self) -> set[str]:
        return {batch.operator for batch, _ in self._columns}

    @cached_property
    def own_units(self) -> set[str]:
        """Those that its numbers have beside them, with "" for a number without."""
        return {words.split_unit(text)[1] for text in set(self._texts()) if not text[-1].isalpha()}

    def index_names(self, size: int) -> list[str | None]:
        """The name of each place in a key, where a statement gives one."""
        names: list[str | None] = [None] * size
        given = [
            [a.text if a.kind == "index" else None for a in t.arguments] for t in self.left_sides
        ]
        given += ([*b.indices] for b, at in self._columns if not b.columns[at].target.arguments)
        for own in reversed(given):
            if len(own) <= size:
                names[: len(own)] = (a or b for a, b in zip(own, names, strict=False))
        return names

    def __contains__(self, address: Address) -> bool:
        self._require_plain_members()
        if address not in self._outcome:
            self.require_certain()
        return address in self._outcome

    def _require_plain_members(self) -> None:
        """Members that are taken away, or intersected with, would pass for those of the set."""
        for batch, at in self._columns if self.operators - {":=", "+="} else ():
            if batch.operator not in (":=", "+=") and MEMBER in batch.texts[at]:
                place = f"{self._file.source}:{batch.first_line + 1}"
                problem = f"only AIMMS can tell what {self.name} has after {batch.operator}"
                raise Error(f"{place}: {problem}")

    def require_certain(self) -> None:
        if self.doubts:
            raise in_doubt(self._file.source, self.doubts)

    def steps(self, address: Address) -> list[Assignment]:
        """The assignments that make up the value of an entry which it has."""
        if self.doubts and (found := self._doubts_about(address)):
            raise in_doubt(self._file.source, found)
        return self._outcome.final(address)

    def _doubts_about(self, address: Address) -> list[Finding]:
        """Other rows of its own block cannot give it a value, and later blocks could."""
        serials = self._outcome.serials(address)
        lines = {batch.lines[row] for batch, row, _ in map(self._outcome.cell, serials)}
        batch = self._outcome.cell(serials[0])[0]
        section, block = batch.section, batch.section.block_of(batch.run)
        if not block:
            return self.doubts
        first = batch.first_line - section.lines[batch.run]
        rows = section.block_span(block, first)[1:]
        return [
            each
            for each in self.doubts
            if (each.start.line >= first and each.start.line not in rows)
            or not lines.isdisjoint(
                [each.start.line, *(other.start.line for other in each.related)]
            )
        ]

    def get(self, address: Address) -> KeyedValue:
        first, *later = steps = self.steps(address)
        key = self._outcome.entries(address)[0].index
        value = python_value(first.text, first.is_element or self._has_digit_elements)
        if not later or value is True:
            return KeyedValue(key, value)
        terms = [(each.operator, python_value(each.text)) for each in later]
        units = {words.split_unit(each.text)[1] or each.target.unit for each in steps}
        try:
            if first.operator == ":=" and len(units) == 1 and not isinstance(value, str):
                return KeyedValue(key, combined(value, terms))
        except (ArithmeticError, KeyError, TypeError):
            pass
        spelling = ", then ".join(each.spelling for each in steps)
        place = f"{self._file.source}:{later[0].line + 1}"
        raise Error(f"{place}: only AIMMS can tell what {self.name} is after {spelling}")

    @cached_property
    def _cells(self) -> EntryColumns:
        """What each cell gives, in the order of the text. Shorter keys are filled up with ""."""
        self.require_certain()
        self._require_plain_members()
        found = EntryColumns([[] for _ in range(max(self._sizes, default=0))], [])
        for batch, own in groupby(self._columns, itemgetter(0)):
            places, texts = _cells_in(batch, numbers := [at for _, at in own], len(found.places))
            for place, more in zip(found.places, places, strict=True):
                place += more
            is_element = batch.columns[numbers[0]].is_element or self._has_digit_elements
            found.values.extend(python_values(texts, is_element))
        return found

    @cached_property
    def _sizes(self) -> set[int]:
        return {len(batch.columns[at].template) for batch, at in self._columns}

    @cached_property
    def _intricate(self) -> list[Address]:
        """The entries that are not simply what one of the `_cells` gives."""
        uneven = self._outcome.addresses(self._own) if len(self._sizes) > 1 else ()
        return [*self._outcome.revised(self._own), *uneven]

    def columns(self) -> EntryColumns:
        return columns_of(self.entries.values()) if self._intricate else self._cells

    @cached_property
    @uncollected()
    def entries(self) -> dict[Address, KeyedValue]:
        places, values = self._cells
        keys = zip(*places, strict=True) if places else repeat(())
        addresses = chain.from_iterable(self._outcome.named(self._own))
        found = dict(zip(addresses, map(KeyedValue, keys, values), strict=True))
        for address in self._intricate:
            if address in self._outcome:
                found[address] = self.get(address)
            else:
                del found[address]
        return found

    def samples(self) -> Iterator[Value]:
        """The first value in each column of each batch."""
        for batch, at in self._columns:
            if text := next(filter(None, batch.texts[at]), ""):
                yield python_value(text, batch.columns[at].is_element or self._has_digit_elements)


def columns_of(entries: Collection[KeyedValue]) -> EntryColumns:
    keys = [entry.key for entry in entries]
    if len(set(map(len, keys))) > 1:
        short, *_, long = sorted(keys, key=len)
        shown = ") and (".join(map(", ".join, (short, long)))
        raise Error(f"the keys ({shown}) differ in length, and fit no one index")
    places = zip(*keys, strict=True)
    return EntryColumns(list(map(list, places)), [entry.value for entry in entries])


def _cells_in(batch: Batch, numbers: list[int], size: int) -> tuple[list[Iterable[str]], list[str]]:
    """Of these columns: the elements in each of so many places, and the texts."""
    padding = ("",) * size
    if batch.has_ranges:
        cells = [(e.index + padding, a.text) for a in batch.assignments() for e in a.entries()]
        return [[key[at] for key, _ in cells] for at in range(size)], [text for _, text in cells]
    texts = by_row([batch.texts[at] for at in numbers], batch.size)
    templates = [(batch.columns[at].template + padding)[:size] for at in numbers]
    places = (
        [batch.elements[p] if isinstance(p, int) else [str(p)] * batch.size for p in parts]
        for parts in zip(*templates, strict=True)
    )
    return [compress(by_row(each, batch.size), texts) for each in places], [*filter(None, texts)]
