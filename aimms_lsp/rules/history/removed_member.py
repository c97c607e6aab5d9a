"""This rule reports the members that a list has lost, while the project still uses them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aimms_lsp.rules.base import WARNING, Finding, Rule, plural
from aimms_lsp.rules.elements import likely_typo
from aimms_lsp.rules.subjects import File, FileFindings
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.words import spell

RULE = Rule(
    "removed-member",
    WARNING,
    "A set's list has lost a member that is still used",
    "After a member is removed or renamed, data that still names it brings it back into the set, "
    "and code that quotes it may fail. `check --since REV` compares the list with that revision, "
    "and names the first such line of each file. Where no model says which set a column runs "
    "over, it counts if all of its elements were in the list. Below, the list had Gent.",
    bad="Depots := DATA { Oslo, Ghent } ;\nStock(d) := DATA { Oslo : 4, Gent : 2 } ;",
    good="Depots := DATA { Oslo, Ghent } ;\nStock(d) := DATA { Oslo : 4, Ghent : 2 } ;",
    needs_evidence=True,
)

_NAMED_MEMBERS = 3
_NAMED_FILES = 10


class Loss(NamedTuple):
    """The set `name` has lost `members`. `places` are like `rates.txt:4`."""

    name: str
    members: tuple[str, ...]
    places: tuple[str, ...]


class Losses:
    """This is the evidence for this rule."""

    def in_file(self, file: File) -> Iterable[Loss]:
        raise NotImplementedError


def _listed(names: Iterable[str], most: int, others: str) -> str:
    shown = list(names)
    shown[most:] = [plural(len(shown) - most, others)] * (len(shown) > most)
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding | None]:
    losses = {loss.name.lower(): loss for each in file.given(Losses) for loss in each.in_file(file)}
    for first, section in file.document.placed_sections() if losses else ():
        if (target := section.target) and (loss := losses.pop(target.identifier.lower(), None)):
            span = section.placed(section.runs[0], first).span(target.name.start, target.name.end)
            yield _finding(loss._replace(name=target.name.text), *span)
    # These lists are gone altogether.
    yield from (_finding(loss, Position(0, 0), Position(0, 0)) for loss in losses.values())


def _finding(loss: Loss, start: Position, end: Position) -> Finding:
    members = _listed((shorten(spell(m)) for m in loss.members), _NAMED_MEMBERS, "other")
    message = f"{loss.name} no longer lists {members}, "
    message += f"which {'is' if len(loss.members) == 1 else 'are'} still used in "
    message += _listed(loss.places, _NAMED_FILES, "other file")
    return RULE.finding(start, end, message)._replace(tag=loss.members)


@RULE.revises(FileFindings)
def _one_finding_for_a_renaming(file: FileFindings) -> list[Finding]:
    lost = members_named_by(file.findings)
    return without_guesses(file.findings, lost) if lost else file.findings


def members_named_by(findings: Iterable[Finding]) -> list[str]:
    tags = (each.tag for each in findings if each.rule == RULE.name)
    return [member for tag in tags if isinstance(tag, tuple) for member in tag]


def without_guesses(findings: list[Finding], lost: list[str]) -> list[Finding]:
    """Next to its new name, a renamed member looks like a typo. We know better."""
    spelt = list(map(spell, lost))
    return [
        each
        for each in findings
        if each.rule != likely_typo.RULE.name or not any(name in each.message for name in spelt)
    ]
