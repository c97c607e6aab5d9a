"""The entries that two statements of one file assign are found here, without reading them all.

Only scalars, and statements for an identifier that another one assigns too, are looked at. The
hashes in their digests go through the index of keys, and the rows that meet are compared exactly.
An `Outcome` of their runs would tell the same, but makes `check` 7% slower on real files.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import chain, compress, count, islice
from operator import not_
from typing import NamedTuple

from aimms_lsp.data.batches import whole_key
from aimms_lsp.data.outcome import Address, address_of
from aimms_lsp.engine.digests import (
    Digest,
    HashedLine,
    RowDigest,
    ScalarDigest,
    Shared,
    addressed_columns,
    name_place,
    whole_scalars,
)
from aimms_lsp.engine.key_index import KeyIndex, find_repeats
from aimms_lsp.engine.section_checks import SectionReport
from aimms_lsp.engine.work import Effort, Memo, Work
from aimms_lsp.rules.base import Place
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import LostValue, WrittenValue
from aimms_lsp.syntax import words
from aimms_lsp.syntax.caches import Cache, KeyedCache
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Token
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section

_DIGESTS: KeyedCache[Digest] = KeyedCache()
_SLICED: Cache[set[str]] = Cache()
_FEW_DIGESTS = 8


class _Given(NamedTuple):
    """This is a value that a statement gives. For the members of a set, it is empty."""

    section: Section
    value: str
    place: Callable[[], Place]


_Pair = tuple[_Given, _Given]
_ByHash = dict[int, list[HashedLine]]
_Meeting = list[tuple[Section, list[tuple[Digest, set[int]]]]]


class Reassignments:
    """It keeps the digests of a document, so that an edit compares only what it has changed."""

    def __init__(self, context: Context, effort: Effort) -> None:
        self.context, self._effort = context, effort
        self._knowledge = context.knowledge
        self._index: KeyIndex[Digest] = KeyIndex()
        self._names: Memo[Section, list[str]] = Memo()
        self._last_names: list[list[str]] = []
        self._twice: set[str] = set()
        self._shared: Shared = {}
        self._digests: Memo[Section, list[Digest]] = Memo()
        self._indexed: tuple[list[list[Digest]], dict[Digest, set[int]]] = [], {}
        self._compared: tuple[object, list[_Pair]] = None, []

    def find(self, document: Document, reports: list[SectionReport]) -> Work[list[LostValue]]:
        sections = list(document.sections)
        names = self._names.known_of(sections, _names_in)
        if names != self._last_names:
            counts = Counter(chain.from_iterable(names))
            self._last_names, self._twice = names, {name for name, n in counts.items() if n > 1}
        takes_part = map(not_, map(self._twice.isdisjoint, names)) if self._twice else ()
        involved = {report.section: report for report in compress(reports, takes_part)}
        if (shared := self._open_places(involved)) != self._shared:
            self._shared, self._digests = shared, Memo()
        own = yield from self._digests.each_of(sections, partial(self._digests_of, involved))
        if own != self._indexed[0]:
            digests = list(chain.from_iterable(own))
            if self._effort.live and len(digests) > _FEW_DIGESTS:
                self._indexed = own, (yield from self._index.update(digests))
            else:
                self._indexed = own, find_repeats(digests)
        repeats = self._indexed[1]
        owners = compress(zip(sections, own, strict=True), own) if repeats else ()
        meeting = [
            (section, [(x, repeats[x]) for x in some if x in repeats]) for section, some in owners
        ]
        meeting = [pair for pair in meeting if pair[1]]
        if meeting != self._compared[0]:
            self._compared = meeting, list(self._conflicts(meeting))
        pairs = [
            *self._compared[1],
            *(() if self._knowledge.merges else self._other_members(involved)),
        ]
        lines = dict(zip(sections, document.section_lines, strict=True)) if pairs else {}
        return [LostValue(_located(a, lines), _located(b, lines)) for a, b in pairs]

    def _open_places(self, involved: dict[Section, SectionReport]) -> Shared:
        shared: Shared = dict.fromkeys(self._twice, frozenset())
        for section, report in involved.items():
            if section.target and section.blocks:
                for part in {part.schema.dimension: part for part in report.parts}.values():
                    columns = addressed_columns(section, part.reports[0], self._knowledge)
                    for column in islice(columns, 1):
                        shared[column.name] |= column.in_header
        return shared

    def _digests_of(
        self, involved: dict[Section, SectionReport], section: Section
    ) -> Work[list[Digest]]:
        head, shared, digests = section.head, self._shared, []
        for run in () if head else section.runs:
            if "=" in run.text:
                make = partial(ScalarDigest, run, shared, self._knowledge)
                digests.append(_DIGESTS.recall(run, (shared, self._knowledge), make))
        for part in involved[section].parts if head and section in involved else ():
            columns = addressed_columns(section, part.reports[0], self._knowledge)
            own = [column for column in columns if column.name in shared]
            for report in part.reports if own else ():
                if len(report.hashes):
                    rows = partial(RowDigest, report, own, shared, self._effort)
                    digests.append(_DIGESTS.recall(report.run, (report, own, shared), rows))
                    yield
        return digests

    def _conflicts(self, meeting: _Meeting) -> Iterator[_Pair]:
        """The first in each list or table, and each one among scalars."""
        earlier = _EarlierValues()
        for section, digests in meeting:
            if section.head:
                met = (digest.lines(own) for digest, own in digests if earlier.meet(own))
                found = (self._conflict(section, x, earlier) for x in chain.from_iterable(met))
                yield from islice(filter(None, found), 1)
                # Only now, since what one statement gives twice is for the rules on keys.
                for digest, own in digests:
                    earlier.add_unread(section, digest, own)
                continue
            for line in chain.from_iterable(digest.lines(own) for digest, own in digests):
                yield from filter(None, [self._conflict(section, line, earlier)])
                earlier.add(section, line)

    def _conflict(
        self, section: Section, line: HashedLine, earlier: _EarlierValues
    ) -> _Pair | None:
        """With the latest line that has given one of its entries another value."""
        before = earlier.of(line.hash)
        differing = [
            (before[address], address, value)
            for address, value in (line.values().items() if before else ())
            if address in before and self._differ(address, value, before[address].text)
        ]
        if not differing:
            return None
        was, address, value = max(differing, key=lambda each: each[0].rank)
        return (
            _Given(section, value, cache(partial(line.place, address))),
            _Given(was.section, was.text, cache(partial(was.line.place, address))),
        )

    def _differ(self, address: Address, one: str, other: str) -> bool:
        if one == other:
            return False
        model = self._knowledge.model
        if spell := model and model.value_spelling(address[0]):
            one, other = (words.quote(spell(words.unquote(text))) for text in (one, other))
        first, second = (Token(words.value_kind(text), text, 0, 0) for text in (one, other))
        return not words.same_value(first, second, self._knowledge.case_sensitive)

    def _other_members(self, involved: dict[Section, SectionReport]) -> Iterator[_Pair]:
        last: dict[Address, tuple[_Given, set[object]]] = {}
        for section, report in involved.items():
            target = section.target
            if target and not section.blocks and report.parts and report.parts[0].schema.stars[0]:
                reports = report.parts[0].reports
                members: set[object] = {
                    key for each in reports for key in (*each.hashes, *each.patterns)
                }
                given = _Given(section, "", partial(name_place, section.runs[0], target))
                address = address_of(
                    target, whole_key(target, ("",) * len(target.indices)), self._knowledge
                )
                # Ranges may well spell the same members in another way.
                is_plain = not any(each.patterns for each in reports)
                if is_plain and address in last and last[address][1] - members:
                    yield given, last[address][0]
                last[address] = given, members if is_plain else set()


class _EarlierValue(NamedTuple):
    """This is the last value of an entry so far. The `rank` grows by line, and falls within one."""

    text: str
    section: Section
    line: HashedLine
    rank: tuple[int, int]


class _EarlierValues:
    """It has the last value of each entry, by the hash of its line. Rows are read on demand."""

    def __init__(self) -> None:
        self._values: dict[int, dict[Address, _EarlierValue]] = {}
        self._unread: dict[int, list[tuple[Section, Callable[[], _ByHash]]]] = {}
        self._serials = count()

    def meet(self, hashes: set[int]) -> bool:
        return not (
            self._values.keys().isdisjoint(hashes) and self._unread.keys().isdisjoint(hashes)
        )

    def add_unread(self, section: Section, digest: Digest, hashes: set[int]) -> None:
        source = section, cache(lambda: _by_hash(digest.lines(hashes)))
        for each in hashes:
            self._unread.setdefault(each, []).append(source)

    def add(self, section: Section, line: HashedLine) -> None:
        values, serial = self._values.setdefault(line.hash, {}), next(self._serials)
        for at, (address, text) in enumerate(line.values().items()):
            values[address] = _EarlierValue(text, section, line, (serial, -at))

    def of(self, line_hash: int) -> dict[Address, _EarlierValue]:
        for section, lines in self._unread.pop(line_hash, ()):
            for line in lines()[line_hash]:
                self.add(section, line)
        return self._values.get(line_hash, {})


def _by_hash(lines: list[HashedLine]) -> _ByHash:
    found: _ByHash = defaultdict(list)
    for line in lines:
        found[line.hash].append(line)
    return found


def _located(given: _Given, lines: dict[Section, int]) -> WrittenValue:
    run, start, end, reference = given.place()
    span = given.section.placed(run, lines[given.section]).span(start, end)
    return WrittenValue(*span, reference, given.value)


def _names_in(section: Section) -> list[str]:
    """Those whose entries it assigns by index."""
    head = section.head
    if not head:
        runs = [
            run for run in section.runs if "=" in run.text and ("(" in run.text or "[" in run.text)
        ]
        return (
            sorted(set().union(*(_SLICED.recall(run, partial(_sliced, run)) for run in runs)))
            if runs
            else []
        )
    if head.operator != ":=":
        return []
    if head.target:
        return [head.target.identifier.lower()]
    # Of a composite table, only the model or its rows tell the indices from the quantities.
    columns = (column for block in section.blocks for column in block.header.columns[1:])
    return sorted({column.reference.identifier.lower() for column in columns if column.reference})


def _sliced(run: Run) -> set[str]:
    return {(each.name + each.suffix).lower() for each in whole_scalars(run) if each.elements}
