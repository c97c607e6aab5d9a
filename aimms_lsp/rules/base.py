"""This module says what a rule is, and what it reports."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from enum import Enum, auto
from typing import Any, NamedTuple, TypeVar

from aimms_lsp.rules.repairs import Repair
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity, Span
from aimms_lsp.syntax.runs import Run

ERROR = "error"
WARNING = "warning"
INFO = "info"
SEVERITIES = (ERROR, WARNING, INFO)

S = TypeVar("S")
C = TypeVar("C")


class Doubt(Enum):
    """A doubt is what a finding leaves open, and so what we refuse to do while it stands."""

    READING = auto()  # as an error, switched off or not: no formatting and no export
    INTENT = auto()  # likewise at any severity, but switching it off settles it
    KEY = auto()  # as an error: no export
    ANY_KEY = auto()  # at any severity: no export
    VALUE = auto()  # an entry has two values: export says so


class Place(NamedTuple):
    """A place is the other party to a fault, at its offsets in a run."""

    run: Run
    start: int
    end: int
    message: str


class Fault(NamedTuple):
    """A fault is a broken rule in a run. It holds wherever in the file that run comes to stand.

    An `uncertain` one is at most a warning. `tag` is for the revisions of rules; for an oddity it
    is the kind. The engine fills in `run`, unless the rule has.
    """

    rule: Rule
    start: int
    end: int
    message: str
    repairs: tuple[Repair, ...] = ()
    uncertain: bool = False
    related: tuple[Place, ...] = ()
    tag: Hashable = None
    run: Run | None = None


class Related(NamedTuple):
    """This is the other party to a finding, at its line and column."""

    start: Position
    end: Position
    message: str


class Finding(NamedTuple):
    """A finding is a fault at its line and column. A `Doubt` as its `tag` overrules its rule's."""

    start: Position
    end: Position
    rule: str
    severity: str
    message: str
    related: tuple[Related, ...] = ()
    repairs: tuple[Repair, ...] = ()
    tag: Hashable = None


class Hook(Enum):
    """A hook is one of the ways in which a rule's function attaches to a subject."""

    FAULTS = auto()
    FINDINGS = auto()
    PLAN = auto()
    REVISION = auto()


FaultHook = Callable[[S], Iterable[Fault]]
SearchHook = Callable[[S], Iterable[Finding | None]]
PlanHook = Callable[[S], C | None]
RevisionHook = Callable[[S], list[C]]


class Rule:
    """A rule has a name, a page for the manual, and the functions that check it.

    `bad` breaks this rule alone, and `good` none; with a `model`, under those declarations.

    A rule that `needs_evidence` finds nothing in a text alone, so a suppression of it is never
    called unused. The decorators attach functions to the subjects in `subjects.py`.
    """

    def __init__(
        self,
        name: str,
        severity: str,
        summary: str,
        details: str,
        *,
        bad: str,
        good: str,
        fix: str = "",
        model: str = "",
        doubt: Doubt | None = None,
        needs_evidence: bool = False,
    ) -> None:
        self.name, self.severity, self.summary, self.details = name, severity, summary, details
        self.bad, self.good, self.fix, self.model = bad, good, fix, model
        self.doubt, self.needs_evidence = doubt, needs_evidence
        self.hooks: list[tuple[Hook, object, Callable[[Any], Any]]] = []

    def _attach(self, hook: Hook, *subjects: object) -> Callable[[Any], Any]:
        def attach(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
            self.hooks += ((hook, subject, function) for subject in subjects)
            return function

        return attach

    def on_oddity(self, *kinds: Odd) -> Callable[[FaultHook[Oddity]], FaultHook[Oddity]]:
        """The function yields the faults for something that the parser saw."""
        return self._attach(Hook.FAULTS, *kinds)

    def says(self, kind: Odd, message: str, *repairs: Repair, uncertain: bool = False) -> None:
        """Gives one fault for each oddity of a kind. The message may name {text} and {detail}."""

        @self.on_oddity(kind)
        def check(seen: Oddity) -> Iterable[Fault]:
            told = message.format(text=shorten(seen.text), detail=seen.detail)
            return [self.fault(seen, told, *repairs, uncertain=uncertain)]

    def on(self, subject: type[S]) -> Callable[[FaultHook[S]], FaultHook[S]]:
        """The function yields the faults of a subject in one run."""
        return self._attach(Hook.FAULTS, subject)

    def searches(self, subject: type[S]) -> Callable[[SearchHook[S]], SearchHook[S]]:
        """The function yields findings anywhere in the file, and None where it may be paused."""
        return self._attach(Hook.FINDINGS, subject)

    def plans(self, subject: type[S]) -> Callable[[PlanHook[S, C]], PlanHook[S, C]]:
        """The function gives the check, if any, for each word of a niche or run of a block."""
        return self._attach(Hook.PLAN, subject)

    def revises(self, subject: type[S]) -> Callable[[RevisionHook[S, C]], RevisionHook[S, C]]:
        """Where this rule has found something, the function may rewrite all that was found."""
        return self._attach(Hook.REVISION, subject)

    def fault(
        self,
        span: Span,
        message: str,
        *repairs: Repair,
        uncertain: bool = False,
        related: tuple[Place, ...] = (),
        tag: Hashable = None,
        run: Run | None = None,
    ) -> Fault:
        return Fault(self, span.start, span.end, message, repairs, uncertain, related, tag, run)

    def finding(
        self,
        start: Position,
        end: Position,
        message: str,
        *repairs: Repair,
        uncertain: bool = False,
        related: tuple[Related, ...] = (),
        tag: Hashable = None,
    ) -> Finding:
        return Finding(start, end, self.name, self.level(uncertain), message, related, repairs, tag)

    def only_first(self, faults: list[Fault]) -> list[Fault]:
        """The faults, without this rule's second and later ones."""
        first = next((fault for fault in faults if fault.rule is self), None)
        return [fault for fault in faults if fault.rule is not self or fault is first]

    def level(self, uncertain: bool) -> str:
        return WARNING if uncertain and self.severity == ERROR else self.severity


def alone_on_line(faults: list[Fault], is_cause: Callable[[Fault], bool]) -> list[Fault]:
    """The faults, without those on a line that a cause explains.

    A cause is an error if it was one, or stands in for one.
    """
    explained = set(map(_line_of, filter(is_cause, faults)))
    grave = {_line_of(f) for f in faults if explained and f.rule.level(f.uncertain) == ERROR}
    return [
        fault._replace(uncertain=_line_of(fault) not in grave) if is_cause(fault) else fault
        for fault in faults
        if not explained or is_cause(fault) or _line_of(fault) not in explained
    ]


def _line_of(fault: Fault) -> tuple[Run, int]:
    assert fault.run
    return fault.run, fault.run.position(fault.start).line


def plural(count: int, noun: str, nouns: str = "") -> str:
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def closest(word: str, known: Iterable[str], likeness: float = 0.6) -> str:
    """The known word that is most like this one; "" if none has that `likeness`."""
    from difflib import get_close_matches

    return "".join(get_close_matches(word, known, 1, likeness))


def did_you_mean(name: str, known: Iterable[str]) -> str:
    close = closest(name[:255].lower(), known, 0.4)
    return f"; did you mean {close}?" if close else ""


def most_severe(findings: list[Finding], count: int) -> list[Finding]:
    """At most `count` of them, in the order of the text."""
    if len(findings) <= count:
        return findings
    worst = sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))[:count]
    return sorted(worst, key=lambda finding: finding.start)
