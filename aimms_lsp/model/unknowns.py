"""This module tells the user which checks are off or softer, for what we do not understand."""

from __future__ import annotations

from collections.abc import Iterator

from aimms_lsp.model.admission import Intake, admission
from aimms_lsp.model.bounds import bounds_of
from aimms_lsp.model.declarations import DATA_KINDS, NUMERIC_KINDS, Declaration
from aimms_lsp.model.predeclared import CASE_OPTION
from aimms_lsp.model.timeslots import format_of, period_of
from aimms_lsp.model.units import units_of
from aimms_lsp.syntax.nodes import shorten


def unknowns_of_file(intake: Intake) -> Iterator[str]:
    model = intake.model
    if model.partial:
        yield "No name is reported as undeclared: part of the model is missing."
    if model.may_be_on(CASE_OPTION) and not model.is_on(CASE_OPTION):
        yield f"Letter case is taken to tell elements apart: the code sets {CASE_OPTION}."
    for read in intake.reads if intake.are_certain else ():
        for text in (text for about, text in read.unknown if not about):
            yield f"Not understood in the READ in {read.routine.name}: {shorten(text, 60)}"


def unknowns_of(intake: Intake, name: str) -> Iterator[str]:
    """Gives one sentence for each check of an identifier's data that does not run in full."""
    model = intake.model
    if not (declaration := model.certain(name)):
        if model.meanings(name) or model.names(name):
            yield "Not checked: a routine, a module or an unknown node has a name like this."
        elif model.may_declare(name):
            yield "Not checked: we see no declaration of it, but there may be one."
        return
    if declaration.kind not in DATA_KINDS:
        return
    if intake.are_certain and intake.reads and not any(r.takes(declaration) for r in intake.reads):
        yield "Its values and elements are not checked: no READ of this file selects it."
        return
    yield from _of_keys(intake, declaration)
    if declaration.kind in NUMERIC_KINDS:
        yield from _of_values(intake, declaration)


def _of_keys(intake: Intake, declaration: Declaration) -> Iterator[str]:
    model = intake.model
    if attribute := declaration.unknown_attribute:
        yield f"Its keys are not checked: we do not know the attribute {attribute}."
        return
    sets = model.domain_sets(declaration)
    if sets is None or None in sets:
        domain = shorten(" ".join(declaration.code("indexdomain").split()), 60)
        yield f"Its keys are not checked in full: we cannot follow the index domain {domain}."
    for own in dict.fromkeys(each for each in (*(sets or ()), declaration) if each and each.is_set):
        root = model.lineage(own)[-1]
        if not model.has_known_dimension(own):
            yield f"Its keys are not checked: we cannot follow the declaration of {own.name}."
        elif root.kind != "calendar":
            continue
        elif not (slot_format := format_of(model, root, intake.conventions)):
            yield f"Its time slots are not checked: the format of {root.name} is not constant."
        elif not ((period := period_of(model, root, slot_format)) and period.begin and period.end):
            yield f"Its time slots are not checked in full: a date of {root.name} is not constant."


def _of_values(intake: Intake, declaration: Declaration) -> Iterator[str]:
    model = intake.model
    if not (bounds := bounds_of(model, declaration)):
        return
    if bounds.unknown:
        yield f"Its range is not checked in full: {shorten(bounds.unknown, 60)} is not constant."
    units, own, given = units_of(model), declaration.code("unit"), intake.unit_of(declaration)
    if units.ratio(given, own) is None:
        extent = "Only the sign of its values is" if units.keeps_sign(own) else "Its range is not"
        yield f"{extent} checked: we cannot convert from the unit in which it is read."
    if unknown := admission(intake, declaration).unknown:
        yield f"A value out of range is only a warning: we cannot judge {', or '.join(unknown)}."
    elif model.changes_option("warning_range_violation") and declaration.kind == "parameter":
        yield "A value out of range is only a warning: the code sets warning_range_violation."
