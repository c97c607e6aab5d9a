"""The entries that two statements of one file assign are found here, without reading them all.

Only scalars, and statements for an identifier that another one assigns too, are looked at. The
hashes in their digests go through the index of keys, and the rows that meet are compared exactly.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import chain, compress, islice
from operator import attrgetter, not_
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
# A row is compared with so many earlier ones at most, which keeps the time linear.
_MAX_EARLIER = 64
_number = attrgetter("number")


class _Given(NamedTuple):
    """This is a value that a statement gives. For the members of a set, it is empty."""

    section: Section
    value: str
    place: Callable[[], Place]


_Pair = tuple[_Given, _Given]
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
        involved = dict(compress(zip(sections, reports, strict=True), takes_part))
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
        return [LostValue(_located(a, lines), _located(b, lines), self.context) for a, b in pairs]

    def _open_places(self, involved: dict[Section, SectionReport]) -> Shared:
        shared: Shared = dict.fromkeys(self._twice, frozenset())
        for section, report in involved.items():
            head = section.head
            if head and head.target and section.blocks:
                for part in {part.schema.dimension: part for part in report.parts}.values():
                    for source in islice(
                        addressed_columns(section, part.reports[0], self._knowledge), 1
                    ):
                        shared[source.name] |= source.in_header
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
        hashes = {digest: own for _, digests in meeting for digest, own in digests}
        lines_of = cache(lambda digest: digest.lines(hashes[digest]))
        by_hash = cache(lambda digest: _by_hash(lines_of(digest)))
        owners: dict[int, list[tuple[Section, Digest]]] = defaultdict(list)

        def conflict(section: Section, digest: Digest, line: HashedLine) -> _Pair | None:
            values = line.values()
            for owner, other in reversed(owners.get(line.hash, [])[-_MAX_EARLIER:]):
                lines = by_hash(other)[line.hash]
                last = (
                    bisect_left(lines, line.number, key=_number) if other is digest else len(lines)
                )
                for before in reversed(lines[max(last - _MAX_EARLIER, 0) : last]):
                    for address, text in before.values().items():
                        if address in values and self._differ(value := values.pop(address), text):
                            later = _Given(section, value, cache(partial(line.place, address)))
                            return later, _Given(owner, text, cache(partial(before.place, address)))
                    if not values:
                        return None
            return None

        def enter(section: Section, digest: Digest) -> None:
            for each in hashes[digest]:
                owners[each].append((section, digest))

        for section, digests in meeting:
            if not section.head:
                for digest, _ in digests:
                    enter(section, digest)
                    yield from filter(
                        None, (conflict(section, digest, x) for x in lines_of(digest))
                    )
                continue
            # What one statement gives twice is for the rules on keys.
            met = (digest for digest, own in digests if not owners.keys().isdisjoint(own))
            found = (
                conflict(section, x, line)
                for x in met
                for line in lines_of(x)
                if line.hash in owners
            )
            yield from islice(filter(None, found), 1)
            for digest, _ in digests:
                enter(section, digest)

    def _differ(self, one: str, other: str) -> bool:
        if one == other:
            return False
        if one[-1].isdigit() and other[-1].isdigit() and "." in one:
            with suppress(ValueError):
                return float(one) != float(other)
        first, second = (Token(words.value_kind(text), text, 0, 0) for text in (one, other))
        return not words.same_value(first, second, self._knowledge.case_sensitive)

    def _other_members(self, involved: dict[Section, SectionReport]) -> Iterator[_Pair]:
        last: dict[Address, tuple[_Given, set[object]]] = {}
        for section, report in involved.items():
            target = section.head and section.head.target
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


def _by_hash(lines: list[HashedLine]) -> dict[int, list[HashedLine]]:
    found: dict[int, list[HashedLine]] = defaultdict(list)
    for line in lines:
        found[line.hash].append(line)
    return found


def _located(given: _Given, lines: dict[Section, int]) -> WrittenValue:
    run, start, end, reference = given.place()
    line = lines[given.section] + given.section.lines[run]
    return WrittenValue(run.position(start, line), run.position(end, line), reference, given.value)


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
