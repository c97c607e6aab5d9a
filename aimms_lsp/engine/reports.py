"""The report on one run. It depends on nothing but the run and its schema, and is kept with it."""

from array import array
from collections.abc import Iterable, Sequence

from aimms_lsp.engine.hooks import faults_of
from aimms_lsp.engine.schema import Schema
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.subjects import Claim
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.widening import Reach


class RunReport:
    """Of the plain keys it has the hashes, and the elements as one text for each dimension."""

    def __init__(self, run: Run, schema: Schema) -> None:
        self.run, self.schema = run, schema
        self.faults: list[Fault] = []
        # What the schema's run checks found. They do not keep a piece from inheriting the rest.
        self.line_faults: list[Fault] = []
        self.hashes = array("q")
        self.elements: list[str] = []
        self.patterns: list[Claim] = []
        self.reach: Reach | None = None
        self.adopted = 0
        self.rows_beyond = 0
        self.is_notable = False
        # Then the hashes are one for each row or item, in their order.
        self.is_all_bulk = False
        # The report whose hashes, from this index on, this one has inherited.
        self.ancestor: RunReport | None = None
        self.inherited_from = 0


class RunChecker:
    """Makes a report. `keys` are the plain keys: those read in bulk, then those of `claims`."""

    def __init__(self, run: Run, schema: Schema) -> None:
        self.run, self.schema = run, schema
        self.report = RunReport(run, schema)
        self.keys: list[Parts] = []
        self.claims: list[Claim] = []
        self._elements: list[list[str]] = [[] for _ in range(schema.dimension or 0)]

    def bulk_claim(self, index: int) -> Claim:
        raise NotImplementedError

    def claim(self, index: int) -> Claim:
        in_bulk = len(self.keys) - len(self.claims)
        return self.bulk_claim(index) if index < in_bulk else self.claims[index - in_bulk]

    def offer(self, subject: object) -> None:
        self.report.faults += faults_of(subject, self.run)

    def add_faults(self, faults: Iterable[Fault | None]) -> None:
        self.report.faults += (fault._replace(run=self.run) for fault in faults if fault)

    def folded(self, claim: Claim) -> Claim:
        return (
            claim if self.schema.case_sensitive else claim._replace(parts=ranges.fold(claim.parts))
        )

    def add_claim(self, spelt: Claim | None) -> None:
        if spelt is None:
            return
        for elements, part in zip(self._elements, spelt.parts, strict=False):
            elements += (atom for atom in ranges.atoms(part) if isinstance(atom, str))
        claim = self.folded(spelt)
        if ranges.is_plain(claim.parts):
            self.keys.append(claim.parts)
            self.claims.append(claim)
        else:
            self.report.patterns.append(claim)

    def add_bulk_keys(self, columns: Sequence[Sequence[str]]) -> None:
        """Takes unquoted elements, one sequence for each dimension."""
        if not (columns and columns[0]):
            return
        texts = list(map("\n".join, columns))
        self._elements = [[text] for text in texts]
        if not self.schema.case_sensitive:
            columns = [ranges.fold_case(text).split("\n") for text in texts]
        self.keys = list(zip(*columns, strict=True))

    def finish(self) -> None:
        report = self.report
        report.hashes = array("q", list(map(hash, self.keys)))
        report.elements = list(map("\n".join, self._elements))
        report.is_notable = bool(report.faults or report.patterns or report.rows_beyond)


def unquoted(texts: list[str]) -> list[str]:
    """For flawless elements, which hold no escapes."""
    joined = "\n".join(texts)
    return joined.replace("'", "").split("\n") if "'" in joined else texts
