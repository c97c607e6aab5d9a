"""This module tells the rules how the model reads the file at hand."""

from aimms_lsp.model.admission import Intake
from aimms_lsp.model.declarations import Conventions, Declaration
from aimms_lsp.model.embedded import OWN_DATA
from aimms_lsp.model.reads import PossibleReads
from aimms_lsp.model.timeslots import TimeslotFormat, format_of
from aimms_lsp.rules.base import Finding
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import ElementNiche, FileFindings


def conventions(context: Context) -> Conventions | None:
    return next(iter(context.given(Conventions)), None)


def intake(context: Context) -> Intake | None:
    """Says how the file gets into the model, if there is one."""
    if not context.model:
        return None
    possible = tuple(read for each in context.given(PossibleReads) for read in each.all)
    statements, case_sensitive = tuple(context.reads) or possible, context.options.case_sensitive
    return Intake(context.model, statements, not possible, conventions(context), case_sensitive)


def calendar(niche: ElementNiche) -> tuple[Declaration, TimeslotFormat] | None:
    """The calendar that a niche takes its elements from, and their format in this file."""
    model, declaration = niche.context.model, niche.domain.set
    root = model.lineage(declaration)[-1] if model and declaration else None
    if not (model and root and root.kind == "calendar"):
        return None
    slot_format = format_of(model, root, conventions(niche.context))
    return (root, slot_format) if slot_format else None


def without_own_data(found: FileFindings, rule: str) -> list[Finding]:
    """Drops a rule's findings on the name of a declaration whose own attribute holds the data."""
    return [
        each
        for each in found.findings
        if each.rule != rule
        or not found.document.line(each.end.line).startswith(OWN_DATA, each.end.column)
    ]
