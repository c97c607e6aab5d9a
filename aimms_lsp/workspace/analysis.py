"""This module checks, formats or fixes one text, at the positions that the user sees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Effort, Work, finish
from aimms_lsp.model.declarations import Model
from aimms_lsp.model.embedded import NAME_LIST, UNKNOWN_TARGET, Embedding
from aimms_lsp.rules.base import Finding, Related
from aimms_lsp.rules.context import Options
from aimms_lsp.source.lines import LineEdit, Position, apply_line_edits
from aimms_lsp.syntax.document import Document

if TYPE_CHECKING:
    from aimms_lsp.editing.formatter import Formatting

_MAX_ROUNDS = 20


class Setup(NamedTuple):
    """A setup says how to read a text. With `is_model`, it is an .ams file.

    With `data_only`, a model's lists that lack `data` or hold an expression are left out: we check
    their keys, but they are no entries to export or compare.
    """

    options: Options = Options()
    model: Model | None = None
    is_model: bool = False
    data_only: bool = False
    # The model writes the file, and never reads it.
    is_result: bool = False


def embed(text: str, is_model: bool, data_only: bool = False) -> Embedding:
    if not is_model:
        return Embedding(text)
    from aimms_lsp.model.extraction import Extraction

    return Extraction(text, data_only)


class Analysis:
    """An analysis is one text with its document and its linter. It follows edits."""

    def __init__(
        self, text: str, setup: Setup, effort: Effort | None = None, evidence: Sequence[object] = ()
    ) -> None:
        self.setup = setup
        self.embedding = embed(text, setup.is_model, setup.data_only)
        self.document = Document(self.embedding.text)
        self.embedding.text = ""
        self.linter = Linter(self.document, setup.options, setup.model, effort, evidence)

    @property
    def text(self) -> str:
        return self.embedding.host_text(self.document)

    def data_only(self) -> Analysis:
        """Gives the analysis of what is exported: for a model, that is less than is checked."""
        is_all = self.setup.data_only or not self.setup.is_model
        return self if is_all else Analysis(self.text, self.setup._replace(data_only=True))

    @property
    def is_plain(self) -> bool:
        """Whether `document` is the text itself."""
        return self.embedding.is_plain

    def line(self, number: int) -> str:
        return self.embedding.host_line(self.document, number)

    def edit(self, start: Position, end: Position, text: str) -> None:
        """Replaces a range of the user's text, in place."""
        self.embedding.edit(self.document, start, end, text)

    def header_line(self, line: int) -> int | None:
        """The line of the header that governs a line, if any."""
        place = self.document.run_at(Position(line, 0))
        return (
            place.section.header_line(place.block, place.first) if place and place.block else None
        )

    def in_host(self, finding: Finding) -> Finding:
        if self.is_plain:
            return finding
        place = self.embedding.to_host
        related = tuple(
            Related(place(r.start), place(r.end, True), r.message) for r in finding.related
        )
        return finding._replace(
            start=place(finding.start), end=place(finding.end, True), related=related
        )

    def findings(self) -> list[Finding]:
        return list(map(self.in_host, self.linter.findings()))

    def unknowns(self, name: str) -> list[str]:
        """Says which checks of an identifier's data are off, for what we do not understand."""
        from aimms_lsp.model.unknowns import unknowns_of
        from aimms_lsp.rules.model._reading import intake

        reading = intake(self.linter.context())
        return list(unknowns_of(reading, name)) if reading and name else []

    def all_unknowns(self) -> list[str]:
        """Says the same of the file as a whole, and of each identifier that it assigns."""
        from aimms_lsp.data.reader import identifiers
        from aimms_lsp.model.unknowns import unknowns_of_file
        from aimms_lsp.rules.model._reading import intake

        if not (reading := intake(self.linter.context())):
            return ["No model is known for it, so the rules that need one are off."]
        names = {name for section in self.document.sections for name in identifiers(section)}
        own = {name.partition(".")[0] for name in names} - {UNKNOWN_TARGET, NAME_LIST.lower()}
        spelt = sorted(
            each.name if (each := reading.model.exactly(n)) and ":" not in n else n for n in own
        )
        is_result = self.setup.is_result
        return (
            ["It is not held against the model, which only writes it."]
            if is_result
            else [
                *unknowns_of_file(reading),
                *(f"{name}: {sentence}" for name in spelt for sentence in self.unknowns(name)),
            ]
        )

    def format(self, within: range | None = None) -> Formatting:
        return finish(self.formatting(within))

    def formatting(self, within: range | None) -> Work[Formatting]:
        """The lists of a model keep the style that its authors, or AIMMS, gave them."""
        from aimms_lsp.editing.formatter import formatting

        done = yield from formatting(self.linter, within, lists=not self.setup.is_model)
        return done._replace(edits=self.embedding.host_edits(done.edits))

    def edited(self, edits: list[LineEdit]) -> Analysis:
        text = apply_line_edits(self.text, self.embedding.host_edits(edits))
        return Analysis(text, self.setup, evidence=self.linter.evidence)

    def fixed(
        self, unsafe: bool, among: Callable[[Analysis], list[Finding]] | None = None
    ) -> Analysis:
        """Repairs in rounds until nothing more can be done. No repair may bring a new error."""
        current = self
        for _ in range(_MAX_ROUNDS):
            better = current._fix_once(
                among(current) if among else current.linter.findings(), unsafe
            )
            if better is None:
                break
            current = better
        return current

    def _fix_once(self, findings: list[Finding], unsafe: bool) -> Analysis | None:
        from aimms_lsp.editing import fixes

        found = fixes.prepare(self.document, fixes.choose(findings, unsafe))
        errors = self.linter.error_counts() if found else Counter()
        for batch in fixes.halves(found):
            if not (edits := fixes.proven(self.linter, batch)):
                if batch is found:
                    break
                continue
            trial = self.edited(edits)
            if trial.text != self.text and not trial.linter.error_counts() - errors:
                return trial
        return None
