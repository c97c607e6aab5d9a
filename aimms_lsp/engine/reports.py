"""A run's report depends on nothing but the run and its schema, and is kept with the run."""

from __future__ import annotations

from array import array
from collections import deque
from collections.abc import Sequence
from itertools import zip_longest

from aimms_lsp.data.knowledge import canonical_elements, canonical_key
from aimms_lsp.engine.hooks import faults_of
from aimms_lsp.engine.key_index import Hashed
from aimms_lsp.engine.schema import Schema
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.subjects import Claim
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.widening import Reach


class RunReport(Hashed):
    """A run report holds the faults and the keys of one run.

    Of the plain keys it has the hashes, and the elements as one text for each dimension.

    One more text follows for each column whose values are elements. `patterns` are the other keys.
    """

    reach: Reach | None = None
    adopted = rows_beyond = 0
    is_notable = False
    # Then the hashes are one for each row or item, in their order.
    is_all_bulk = False

    def __init__(self, run: Run, schema: Schema) -> None:
        self.run, self.schema = run, schema
        self.faults: list[Fault] = []
        # What the schema's run checks found. They do not keep a piece from inheriting the rest.
        self.line_faults: list[Fault] = []
        self.elements: list[str] = []
        self.patterns: list[Parts] = []


def folded(parts: Parts, schema: Schema, first: int = 0) -> Parts:
    """A key as it is compared. It stands in the places of an entry's key from `first` on."""
    return canonical_key(parts, schema.spellings[first:], schema.case_sensitive)


class RunChecker:
    """A run checker makes a run's report.

    The plain keys are those read in bulk, and then those of `claims`.
    """

    def __init__(self, run: Run, schema: Schema) -> None:
        self.run, self.schema = run, schema
        self.report = RunReport(run, schema)
        self.claims: list[Claim] = []
        self._bulk_keys: Sequence[Sequence[str]] = ()
        self._ranged: list[Claim | int] = []
        self._elements: list[list[str]] = []

    def bulk_claim(self, index: int) -> Claim:
        """Of a plain key read in bulk."""
        raise NotImplementedError

    def bulk_values(self, column: int) -> Sequence[str]:
        raise NotImplementedError

    @property
    def keys(self) -> list[Parts]:
        return [*zip(*self._bulk_keys, strict=True), *(claim.parts for claim in self.claims)]

    def values(self, column: int) -> list[str]:
        """One for each plain key; "" for none."""
        words = (claim.values.get(column) for claim in self.claims)
        in_bulk = self.bulk_values(column) if self._bulk_keys else ()
        return [*in_bulk, *(word.text if word else "" for word in words)]

    def claim(self, index: int) -> Claim:
        in_bulk = len(self.report.hashes) - len(self.claims)
        return self.bulk_claim(index) if index < in_bulk else self.claims[index - in_bulk]

    def order(self, index: int) -> int:
        """Sorts the plain keys as they stand in the text."""
        in_bulk = len(self.report.hashes) - len(self.claims)
        return self.bulk_start(index) if index < in_bulk else self.claims[index - in_bulk].start

    def bulk_start(self, index: int) -> int:
        return index

    def ranged_claim(self, index: int) -> Claim:
        """Of the report's `patterns`."""
        known = self._ranged[index]
        return self.claim_on_line(known) if isinstance(known, int) else known

    def claim_on_line(self, line: int) -> Claim:
        raise NotImplementedError

    def offer(self, subject: object) -> None:
        self.report.faults += faults_of(subject, self.run)

    def add_fault(self, fault: Fault | None) -> None:
        if fault:
            self.report.faults.append(fault._replace(run=self.run))

    def folded(self, claim: Claim) -> Claim:
        return claim._replace(parts=folded(claim.parts, self.schema))

    def add_claim(self, spelt: Claim | None) -> None:
        if spelt is None:
            return
        self._elements = self._elements or [[] for _ in range(self.schema.dimension or 0)]
        for elements, part in zip(self._elements, spelt.parts, strict=False):
            elements += [atom for atom in ranges.atoms(part) if isinstance(atom, str)]
        claim = self.folded(spelt)
        if ranges.is_plain(claim.parts):
            self.claims.append(claim)
        else:
            self.add_pattern(claim.parts, claim)

    def add_pattern(self, parts: Parts, source: Claim | int) -> None:
        """Its source is its claim, or the line of a row in bulk."""
        self.report.patterns.append(parts)
        self._ranged.append(source)

    def add_bulk_keys(self, columns: Sequence[Sequence[str]]) -> None:
        """Takes unquoted elements, one sequence for each dimension."""
        if not (columns and columns[0]):
            return
        self._elements = list(map(list, columns))
        spellings, case_sensitive = self.schema.spellings, self.schema.case_sensitive
        self._bulk_keys = [
            canonical_elements(column, spell, case_sensitive)
            for column, spell in zip_longest(columns, spellings[: len(columns)])
        ]

    def finish(self) -> None:
        report = self.report
        hashes = list(map(hash, zip(*self._bulk_keys, strict=True)))
        if self.claims:
            hashes += [hash(claim.parts) for claim in self.claims]
        report.hashes = array("q", hashes)
        report.elements = list(map("\n".join, self._elements))
        if self.schema.named and report.elements:
            named = ("\n".join(self.values(column)) for column in self.schema.named)
            report.elements += (text.replace("'", "") for text in named)
        report.is_notable = bool(report.faults or report.patterns or report.rows_beyond)
        LAST_CHECKERS.append(self)


# Repeated keys are looked into right after their runs have been checked.
LAST_CHECKERS: deque[RunChecker] = deque(maxlen=4)
