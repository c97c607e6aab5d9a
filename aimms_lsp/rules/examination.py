"""What examining one run yields. It depends on nothing but the run and its schema."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from aimms_lsp.rules.base import Hit
from aimms_lsp.rules.schema import Schema
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.nodes import Cell, Fault, Token
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.widening import Reach


class Claim(NamedTuple):
    """A row, item or column that gives `values`, by column, to the key `parts`."""

    run: Run
    parts: Parts
    text: str
    start: int
    end: int
    values: Mapping[int, Token | Cell]
    complete: bool = True


class Report:
    """Kept with its run. It has only the hashes of plain keys, to take little memory."""

    def __init__(self, run: Run, schema: Schema) -> None:
        self.run, self.schema = run, schema
        self.hits: list[Hit] = []
        self.hashes = array("q")
        self.patterns: list[Claim] = []
        self.reach: Reach | None = None
        self.adopted: list[Cell] = []
        self.beyond: list[Hit] = []
        self.rows_beyond = 0
        self.misread: Hit | None = None
        self.tab: Hit | None = None
        self.is_notable = False
        # Then the hashes are one for each row or item, in their order.
        self.is_all_bulk = False
        # The report whose hashes, from this index on, this one has inherited.
        self.ancestor: Report | None = None
        self.inherited_from = 0


class Examination:
    """`keys` are the plain keys of a run: first those read in bulk, then those of `claims`."""

    def __init__(self, run: Run, schema: Schema) -> None:
        self.run, self.schema = run, schema
        self.report = Report(run, schema)
        self.keys: list[Parts] = []
        self.claims: list[Claim] = []

    def bulk_claim(self, index: int) -> Claim:
        raise NotImplementedError

    def claim(self, index: int) -> Claim:
        in_bulk = len(self.keys) - len(self.claims)
        return self.bulk_claim(index) if index < in_bulk else self.claims[index - in_bulk]

    def add_faults(self, faults: Iterable[Fault | None]) -> None:
        self.report.hits += (Hit(self.run, fault) for fault in faults if fault)

    def folded(self, parts: Parts) -> Parts:
        return parts if self.schema.case_sensitive else ranges.fold(parts)

    def add_claim(self, claim: Claim | None) -> None:
        if claim and ranges.is_plain(claim.parts):
            self.keys.append(claim.parts)
            self.claims.append(claim)
        elif claim:
            self.report.patterns.append(claim)

    def add_bulk_keys(self, columns: Sequence[Sequence[str]]) -> None:
        """Takes unquoted elements, one sequence for each dimension."""
        if not self.schema.case_sensitive:
            columns = [ranges.fold_case("\n".join(c)).split("\n") if c else c for c in columns]
        self.keys = list(zip(*columns, strict=True))

    def finish(self) -> None:
        report = self.report
        report.hashes = array("q", list(map(hash, self.keys)))
        report.is_notable = bool(
            report.hits or report.patterns or report.adopted or report.beyond or report.misread
        )


def unquoted(texts: list[str]) -> list[str]:
    """For flawless elements, which hold no escapes."""
    joined = "\n".join(texts)
    return joined.replace("'", "").split("\n") if "'" in joined else texts
