"""This rule reports a value outside the range of its identifier."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from aimms_lsp.data.batches import Batch
from aimms_lsp.data.reader import PartReader
from aimms_lsp.model.admission import Admission, admission
from aimms_lsp.model.bounds import Bounds, bounds_of
from aimms_lsp.model.declarations import NUMERIC_KINDS, Declaration, Model
from aimms_lsp.model.units import Units, units_of
from aimms_lsp.rules.base import ERROR, WARNING, Fault, Finding, Rule
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.model._reading import intake
from aimms_lsp.rules.subjects import NUMBERS, FileFindings, ValueNiche, Word, WordCheck
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.nodes import Row, shorten
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.words import split_unit

RULE = Rule(
    "value-out-of-range",
    ERROR,
    "A value lies outside the `Range` of its parameter or variable",
    "A bound may be a number or a parameter that is defined as one, and a range may be a constant "
    "set of integers. A value in another unit, its own, a READ's or a `Convention`'s, is converted "
    "first. An entry that AIMMS skips is not reported, and one that it may skip is a warning. "
    "It is a warning for a variable, and for zero, the usual default. The project's options "
    "`warning_range_violation` and `warning_variable_range_violation` are followed.",
    bad="Stock(d) := DATA { Oslo : -4 } ;",
    good="Stock(d) := DATA { Oslo : 4 } ;",
    model=DEPOTS,
)

_OF_SUFFIXES = {".nonvar": Bounds("{-1..1}", -1, 1, True), ".relax": Bounds("{0..1}", 0, 1, True)}
# A solver's results miss their bounds by so much.
_SOLVER_DIGITS = 5
# Of a key with ranges, we look at so many entries for one that AIMMS takes.
_ENTRIES_TRIED = 1000


class _Range(NamedTuple):
    """This is the range that the values of a niche must lie in.

    `ratio` takes a bare number to the declared `unit`; None if only its sign is known.
    """

    name: str
    bounds: Bounds
    is_variable: bool
    is_error: bool
    units: Units
    unit: str
    ratio: float | None
    admission: Admission


class _Unsettled(NamedTuple):
    """This tags a value that is at fault only if AIMMS takes its entry, which goes by the key."""

    text: str
    admission: Admission


def _level(model: Model, declaration: Declaration) -> str:
    if declaration.kind != "parameter":
        return model.level("warning_variable_range_violation")
    return model.level("warning_range_violation", "error")


@RULE.plans(ValueNiche)
def _plan(niche: ValueNiche) -> WordCheck | None:
    model, owner, reference = niche.context.model, niche.target.declaration, niche.reference
    if not (model and owner and reference and owner.kind in NUMERIC_KINDS):
        return None
    suffix = reference.suffix.lower()
    is_level = suffix in ("", ".level")
    bounds = bounds_of(model, owner) if is_level else _OF_SUFFIXES.get(suffix)
    if not bounds or niche.operator[0] != ":" or niche.context.skips(owner):
        return None
    level = _level(model, owner)
    if level == "off" and RULE.name not in dict(niche.context.options.severities):
        return None

    reading = intake(niche.context)
    assert reading
    units, unit = units_of(model), owner.code("unit") if is_level else ""
    given = reference.unit.strip("[] ") or (reading.unit_of(owner) if is_level else "")
    if given != unit and not units.keeps_sign(unit):
        return None
    name, is_variable = owner.name + reference.suffix, owner.kind != "parameter"
    ratio = units.ratio(given, unit)
    expected = _Range(
        name, bounds, is_variable, level == "error", units, unit, ratio, admission(reading, owner)
    )
    return WordCheck(_outside, expected, NUMBERS)


def _outside(value: Word, expected: _Range) -> Fault | None:
    name, bounds, is_variable, is_error, units, unit, ratio, admission = expected
    text = value.text
    if text[-1] == "]":
        text, given = split_unit(text)
        if given != unit and not units.keeps_sign(unit):
            return None
        ratio = units.ratio(given, unit)
    try:
        number = float(text)
    except ValueError:  # NA or ZERO
        return None
    if ratio not in (1, None):
        number = float(f"{number * (ratio or 0):.12g}")
    holds = bounds.allow_sign_of if ratio is None else bounds.hold
    if holds(number) or (is_variable and holds(round(number, _SOLVER_DIGITS))):
        return None
    shown = shorten(value.text) + (
        f" ({f'{number:g} {unit}'.strip()})" if ratio not in (1, None) else ""
    )
    message = f"{shown} lies outside the range of {name}, {shorten(bounds.text)}"
    tag = None if admission.takes(None) else _Unsettled(value.text, admission)
    return RULE.fault(value, message, uncertain=number == 0 or not is_error, tag=tag)


@RULE.revises(FileFindings)
def _settle(found: FileFindings) -> list[Finding]:
    """Drops the values that AIMMS skips, and makes warnings of those that it may skip."""
    texts = {each.tag.text for each in found.findings if isinstance(each.tag, _Unsettled)}
    keys: dict[Run, dict[Position, ranges.Parts]] = {}
    kept = []
    for finding in found.findings:
        if not isinstance(finding.tag, _Unsettled):
            kept.append(finding)
            continue
        place, admission = found.document.run_at(finding.start), finding.tag.admission
        assert place
        section, first, run, _ = place
        if run not in keys:
            reader = PartReader(section, section.block_of(run), found.context.knowledge, first)
            keys[run] = {at: key for b in reader.batches_in(run) for at, key in _keys(b, texts)}
        key = keys[run].get(finding.start)
        if verdict := _is_taken(admission, key):
            kept.append(finding._replace(tag=None))
        elif verdict is None:
            message = f"{finding.message}, unless AIMMS skips this entry"
            kept.append(finding._replace(severity=WARNING, message=message, tag=None))
    return kept


def _keys(batch: Batch, texts: set[str]) -> Iterator[tuple[Position, ranges.Parts]]:
    """Gives the place and the whole key of each value with one of these texts."""
    for row, at in batch.cells():
        if batch.texts[at][row] in texts:
            node = batch.node(row)
            value = batch.key_span(row, at) if isinstance(node, Row) else node.value
            if value:
                yield (
                    batch.run.position(value.start, batch.first_line),
                    batch.assignment(row, at).key,
                )


def _is_taken(admission: Admission, key: ranges.Parts | None) -> bool | None:
    if key is None:
        return None
    verdicts = set(map(admission.takes, islice(ranges.expand(key), _ENTRIES_TRIED)))
    is_skipped = verdicts == {False} and ranges.size(key) <= _ENTRIES_TRIED
    return True if True in verdicts else False if is_skipped else None
