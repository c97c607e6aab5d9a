"""What rules are, and what they report."""

from collections.abc import Iterable
from typing import NamedTuple

from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.nodes import Fault, Repair
from aimms_lsp.syntax.runs import Run

ERROR = "error"
WARNING = "warning"
INFO = "info"
SEVERITIES = (ERROR, WARNING, INFO)


class Rule(NamedTuple):
    """`bad` breaks this rule alone, and `good` none; with a `model`, under those declarations."""

    name: str
    severity: str
    summary: str
    details: str
    bad: str
    good: str
    fix: str = ""
    model: str = ""


class Place(NamedTuple):
    """The other party to a fault."""

    run: Run
    start: int
    end: int
    message: str


class Hit(NamedTuple):
    """A fault in a run. It holds wherever in the file that run comes to stand."""

    run: Run
    fault: Fault
    related: tuple[Place, ...] = ()


class Related(NamedTuple):
    start: Position
    end: Position
    message: str


class Finding(NamedTuple):
    start: Position
    end: Position
    rule: str
    severity: str
    message: str
    related: tuple[Related, ...] = ()
    repairs: tuple[Repair, ...] = ()


class Options(NamedTuple):
    """What the configuration says to the rules. `indices` are in lower case."""

    disabled: frozenset[str] = frozenset()
    severities: tuple[tuple[str, str], ...] = ()
    case_sensitive: bool = False
    indices: frozenset[str] = frozenset()


def plural(count: int, noun: str, nouns: str = "") -> str:
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    close = get_close_matches(name[:255].lower(), sorted(known), 1, 0.4)
    return f"; did you mean {close[0]}?" if close else ""


def most_severe(findings: list[Finding], count: int) -> list[Finding]:
    """At most `count` of them, in the order of the text."""
    if len(findings) <= count:
        return findings
    worst = sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))[:count]
    return sorted(worst, key=lambda finding: finding.start)
