"""This keeps count of which elements a file has in which column, and of what its sets list.

A *column* is one place in the keys or values of one identifier, in all statements of a file.
Elements are counted by their stems. An edit counts again only the runs that it has changed.
"""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from weakref import WeakKeyDictionary

from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.lookalikes import Lookalikes, count_stems, may_be_odd, stem_of, stems_of
from aimms_lsp.rules.elements.members.written import bounds_of, elements_in
from aimms_lsp.rules.subjects import Domain, File, RunElements, Statement
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.ranges import Parts, fold_case
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import PlacedRun, Section
from aimms_lsp.syntax.state import TOP
from aimms_lsp.syntax.stretches import replaced

_LETTER = lazy(r"[^\W\d_]")
_SET_OF_IDENTIFIERS = lazy(
    r"(?i)all(?:identifier|symbol|\w*variable|\w*constraint|parameter|set|procedure|function|indice"
    r"|section|assertion|mathematicalprogram|databasetable|file)s"
)


def _lineage_of(domain: Domain, model: Model | None) -> Sequence[Declaration]:
    """The set that the elements in a place belong to, and its supersets; none if it is unknown."""
    listed = model.certain(domain.identifier) if model and domain.are_members else None
    declared = listed if listed and listed.is_set and not domain.set else domain.set
    return model.lineage(declared) if model and declared else []


def holds_identifiers(domain: Domain, model: Model | None) -> bool:
    """Whether it is a subset of `AllVariables` or the like, or runs over `IndexVariables`."""
    if lineage := _lineage_of(domain, model):
        return bool(_SET_OF_IDENTIFIERS.fullmatch(lineage[-1].code("subsetof")))
    plural = domain.index_name.removeprefix("index")
    return plural != domain.index_name and bool(_SET_OF_IDENTIFIERS.fullmatch("all" + plural))


class ElementColumn:
    """This is one column, with the number of times that each stem stands in it.

    Sets go by name, as each file has its own view of the model. `sets` are the set of its elements
    and the supersets of that, and `lists` is the set whose members it lists, if the model knows
    those. `source` is the name of its file, or empty in the file that is checked. A column
    that `is_declared` is the list in the declaration of a set.
    """

    def __init__(
        self, domain: Domain, model: Model | None, source: str, is_declared: bool = False
    ) -> None:
        self.domain, self.source, self.is_list = domain, source, domain.are_members
        self.sets = [each.scope + each.name for each in _lineage_of(domain, model)]
        listed = model.certain(domain.identifier) if model and self.sets and self.is_list else None
        self.lists = listed.scope + listed.name if listed else ""
        self.holds_identifiers = holds_identifiers(domain, model)
        self.is_declared = is_declared
        self.counts: Counter[str] = Counter()
        self.tallies: dict[Tally, None] = {}


class Tally:
    """This counts the stems that one run has in one column, but for those without a letter."""

    def __init__(self, elements: RunElements, column: ElementColumn, case_sensitive: bool) -> None:
        self.run, self.text, self.column = elements.run, elements.text, column
        self._case_sensitive = case_sensitive
        counts = count_stems(self.text, case_sensitive)
        self.counts = {stem: counts[stem] for stem in filter(_LETTER.search, counts)}

    @cached_property
    def written(self) -> Counter[str]:
        return Counter(self.text.split("\n"))

    @cached_property
    def odd_elements(self) -> list[str]:
        return list(filter(may_be_odd, self.written))

    @cached_property
    def spellings(self) -> dict[str, Counter[str]]:
        """The elements as they are written, by their stems."""
        found: dict[str, Counter[str]] = {}
        stems = stems_of("\n".join(self.written), self._case_sensitive)
        for stem, (element, times) in zip(stems, self.written.items(), strict=True):
            found.setdefault(stem, Counter())[element] = times
        return found


class KnownMembers:
    """These are the columns of one file, and the lists that the model declares for their sets.

    `places` has the tallies in which each stem stands, `times` how often the file has it, and
    `listed` how often its lists do. `version` grows whenever a count changes. The `odd` tallies
    have `odd_elements`.
    """

    def __init__(self, model: Model | None, case_sensitive: bool, source: str = "") -> None:
        self.model, self.case_sensitive, self._source = model, case_sensitive, source
        self.version = 0
        self.columns: dict[Domain, ElementColumn] = {}
        self.places: dict[str, dict[Tally, None]] = {}
        self.odd: dict[Tally, None] = {}
        self.times: Counter[str] = Counter()
        self.listed: Counter[str] = Counter()
        self._declared: set[Declaration] = set()
        self._declared_in: dict[str, set[str]] = {}
        self._statements: Sequence[Statement] = []
        self._elements: list[list[RunElements]] = []
        self._owners: dict[Run, Section] = {}
        self._lines: dict[Section, int] = {}
        self._tallies: dict[RunElements, Tally] = {}
        self._lookalikes, self._unindexed = Lookalikes(), set[str]()

    def __del__(self) -> None:
        # Columns and tallies refer to each other, so only the slow collector would free them.
        for column in self.columns.values():
            column.tallies.clear()

    def update(self, file: File) -> Generator[None, None, None]:
        """Follows the file. It may be dropped wherever it yields."""
        statements, before = file.statements, self._statements
        if before == statements:
            return
        were, are = replaced(before, statements)
        now, old = [], list(chain(*self._elements[were]))
        for statement in statements[are]:
            now.append((yield from elements_in(statement, file.context)))
        new = list(chain(*now))
        gone, come = replaced(old, new)
        removed, added = dict.fromkeys(old[gone]), dict.fromkeys(new[come])
        for elements in added:
            if elements not in self._tallies:
                self._tallies[elements] = self._tally(elements)
                yield
        if self._statements is not before:
            return  # it was brought up to date while this paused
        self._count(
            [self._tallies.pop(each) for each in removed if each not in added],
            [self._tallies[each] for each in added if each not in removed],
        )
        for statement in before[were]:
            deque(map(self._owners.pop, statement.section.runs), 0)
        for statement in statements[are]:
            self._owners.update(dict.fromkeys(statement.section.runs, statement.section))
        self._statements, self._elements[were], self._lines = statements, now, {}

    def _tally(self, elements: RunElements) -> Tally:
        if not (column := self.columns.get(domain := elements.domain)):
            column = self.columns[domain] = ElementColumn(domain, self.model, self._source)
        tally = Tally(elements, column, self.case_sensitive)
        for declaration in _lineage_of(domain, self.model) if tally.counts else ():
            self._declare(declaration)
        return tally

    def _count(self, gone: Sequence[Tally], come: Sequence[Tally]) -> None:
        places = self.places
        for tally in come:
            tally.column.tallies[tally] = None
            if not tally.column.is_declared and may_be_odd(tally.text):
                self.odd[tally] = None
            for stem in tally.counts:
                places.setdefault(stem, {})[tally] = None
            self._add(tally, 1)
        for tally in gone:
            del tally.column.tallies[tally]
            self.odd.pop(tally, None)
            for stem in tally.counts:
                del places[stem][tally]
                if not places[stem]:
                    del places[stem]
            self._add(tally, -1)
        if (come or gone) and not (gone and come and _totals(gone) == _totals(come)):
            self.version += 1
            self._unindexed.update(*(tally.counts for tally in come))

    def _add(self, tally: Tally, sign: int) -> None:
        column = tally.column
        in_file = [self.times, *[self.listed] * column.is_list] * (not column.is_declared)
        for counts in (column.counts, *in_file):
            for stem, times in tally.counts.items():
                if total := counts.get(stem, 0) + sign * times:
                    counts[stem] = total
                else:
                    del counts[stem]

    def _declare(self, declaration: Declaration) -> None:
        """Takes in what the declaration of a set lists, unless that stands in this very file."""
        if declaration in self._declared or not self.model or declaration.path == self.model.source:
            return
        from aimms_lsp.model.closed_sets import constant_keys

        self._declared.add(declaration)
        domain = Domain(declaration, "", (declaration.scope + declaration.name).lower(), 0, True)
        column = ElementColumn(domain, self.model, "", is_declared=True)
        keys = constant_keys(declaration, "definition") or constant_keys(declaration, "initialdata")
        parts = (key[0] for key in keys or () if len(key) == 1)
        members = RunElements(domain, Run("", TOP), "\n".join(bounds_of(parts)))
        self._count([], [Tally(members, column, self.case_sensitive)])
        for stem in column.counts:
            self._declared_in.setdefault(stem, set()).add(column.lists)

    def is_declared(self, stem: str) -> bool:
        """Whether it stands in a column of a set whose declaration lists it."""
        sets = self._declared_in.get(stem)
        return bool(sets and any(not sets.isdisjoint(t.column.sets) for t in self.in_file(stem)))

    def in_file(self, stem: str) -> Iterator[Tally]:
        return (tally for tally in self.places.get(stem, ()) if not tally.column.is_declared)

    def columns_with(self, stem: str) -> list[ElementColumn]:
        """The lists come first. The order does not depend on how the file was typed."""
        columns = {tally.column for tally in self.places.get(stem, ())}
        return sorted(columns, key=lambda c: (not c.is_list, c.domain[1:], c.sets, c.is_declared))

    def spellings(self, stem: str, column: ElementColumn) -> Counter[str]:
        """How a column writes the elements of one stem."""
        found: Counter[str] = Counter()
        for tally in self.places.get(stem, {}).keys() & column.tallies.keys():
            found.update(tally.spellings[stem])
        return found

    def section_of(self, run: Run) -> Section:
        return self._owners[run]

    def placed(self, run: Run, document: Document) -> PlacedRun:
        self._lines = self._lines or dict(
            zip(document.sections, document.section_lines, strict=True)
        )
        section = self._owners[run]
        return section.placed(run, self._lines[section])

    def near(self, stem: str) -> set[str]:
        """The stems that are one keystroke away."""
        self._lookalikes.add(self._unindexed)
        self._unindexed.clear()
        return {each for each in self._lookalikes.near(stem) if each in self.places}


def _totals(tallies: Iterable[Tally]) -> dict[ElementColumn, Counter[str]]:
    totals: dict[ElementColumn, Counter[str]] = defaultdict(Counter)
    for tally in tallies:
        totals[tally.column].update(tally.counts)
    return totals


_OF_DOCUMENT: WeakKeyDictionary[Document, KnownMembers] = WeakKeyDictionary()


def known_members(file: File) -> Generator[None, None, KnownMembers]:
    """Those of the file as it is now. They are kept from one keystroke to the next."""
    basis = file.context.model, file.context.options.case_sensitive
    known = _OF_DOCUMENT.get(file.document)
    if not known or basis != (known.model, known.case_sensitive):
        known = _OF_DOCUMENT[file.document] = KnownMembers(*basis)
    yield from known.update(file)
    return known


class OtherFiles:
    """This is what the rest of the project says, as evidence. Without a project it is silent."""

    @property
    def version(self) -> int:
        """It grows when an answer may have changed."""
        return 0

    def lacking(self, stems: set[str]) -> set[str]:
        """Those that no other file has, outside its comments and strings."""
        return stems

    def near(self, stem: str) -> set[str]:
        """The stems of their words that are one keystroke away. Not each word is an element."""
        return set()

    def having(self, stem: str) -> Iterator[KnownMembers]:
        """The files that have such a word, the smallest first. Each is parsed when reached."""
        return iter(())

    def lists_of(self, name: str) -> tuple[Parts, ...] | None:
        """The members that they list for a set; None if they may fill it in some other way."""
        return ()


def other_files(file: File) -> OtherFiles:
    return next(iter(file.given(OtherFiles)), _NO_OTHER_FILES)


_NO_OTHER_FILES = OtherFiles()


def tallies_with(file: File, known: KnownMembers, element: str) -> Iterator[Tally]:
    """Where an element stands, in this file first. Another is parsed only when it is reached."""
    stem, fold = stem_of(element, known.case_sensitive), str if known.case_sensitive else fold_case
    for members in chain([known], other_files(file).having(stem)):
        for tally in list(members.places.get(stem, ())):
            if element in tally.spellings[stem] or fold(element) in map(
                fold, tally.spellings[stem]
            ):
                yield tally
