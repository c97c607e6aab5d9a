from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Fault, Finding, Rule
from aimms_lsp.rules.subjects import FileFindings, RangedKey
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import Range, atoms

RULE = Rule(
    "range-misses-bound",
    WARNING,
    "The steps of a range pass its last bound",
    "That bound is then no member, and AIMMS warns too. There is no finding if the project sets "
    "`element_sequence_always_include_upper_bound`, which makes it one.",
    bad="Shifts := DATA { 1 .. 8 by 2 } ;",
    good="Shifts := DATA { 1 .. 7 by 2 } ;",
)


@RULE.on(RangedKey)
def _check(ranged: RangedKey) -> Iterator[Fault]:
    for atom in (atom for part in ranged.parts for atom in atoms(part)):
        if isinstance(atom, Range) and atom.last != atom.high:
            last, bound = (shorten(atom.member(number)) for number in (atom.last, atom.high))
            yield RULE.fault(ranged, f"in steps of {atom.step}, this ends at {last}, not {bound}")


@RULE.revises(FileFindings)
def _follow_the_project(file: FileFindings) -> list[Finding]:
    included = file.context.options.includes_upper_bound
    return [finding for finding in file.findings if not (included and finding.rule == RULE.name)]
