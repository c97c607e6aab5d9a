"""A finding is new unless an earlier version had one like it.

Findings are known by what they are about, never by their place or wording. So one stays old when
lines move, the file is formatted, or another cell of its row changes. Each old finding accounts
for one of today's.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

from aimms_lsp.rules.base import Finding
from aimms_lsp.rules.repairs import Action
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import QUOTED
from aimms_lsp.syntax.oddities import Odd
from aimms_lsp.syntax.sections import Section
from aimms_lsp.workspace.analysis import Analysis

# Of a longer line, only so much on either side of the marked text counts.
_REACH = 200
_ITEM = lazy(rf"(?:\([^()]*\)|{QUOTED}|[^,{{}}!])+|!.*")
_CELL = lazy(rf"{QUOTED}|\S+")
_FIRST_WORD = lazy(rf"\s*(\([^()]*\)|{QUOTED}|[^\s:]*)")
_AS_PARENTHESES = str.maketrans("[]", "()")


class Identity(NamedTuple):
    """This is what a finding is about, without blanks.

    `owner` starts its row, or else is empty. `spot` tells it from others like it in the statement.
    """

    rule: str
    severity: str
    marked: str
    statement: str
    owner: str
    line: str
    spot: Hashable = None

    def likenesses(self) -> tuple[Hashable, ...]:
        """The closest comes first. The last lets an identifier be renamed."""
        on_its_line = self._replace(spot=None)
        return on_its_line, self._replace(line=""), on_its_line._replace(statement="")


def _squeezed(text: str) -> str:
    return "".join(text.split())


def identity(analysis: Analysis, finding: Finding) -> Identity:
    """The finding has the positions of `analysis.document`."""
    document, start, end = analysis.document, finding.start, finding.end
    line = document.line(start.line)
    stop = end.column if end.line == start.line else len(line)
    marked = _squeezed(line[start.column : min(stop, start.column + _REACH)])
    place = document.run_at(start)
    head = place[0].head if place else None
    statement = head.target.identifier.lower() if head and head.target else ""
    header = analysis.header_line(start.line)
    is_in_row = header is not None and header < start.line
    first_word = _FIRST_WORD.match(line[:_REACH]) if is_in_row or not head else None
    owner = _squeezed(first_word[1]) if first_word else ""
    if not head and "=" in line[:_REACH]:
        owner = _squeezed(line.partition("=")[0]).translate(_AS_PARENTHESES).lower()
    kind = finding.tag if isinstance(finding.tag, Odd) else None
    key = _key(analysis, place[0], line, start.column, is_in_row) if place and head else ""
    if any(repair.action is Action.CLOSE for repair in finding.repairs):
        # It stands at the statement's end, whatever row or value is last.
        marked, owner, kind, key = "", "" if head else owner, None, ""
    around = _squeezed(line[max(start.column - _REACH, 0) : start.column + _REACH])
    return Identity(finding.rule, finding.severity, marked, statement, owner, around, (kind, key))


def _key(analysis: Analysis, section: Section, line: str, column: int, is_in_row: bool) -> str:
    """That of the item at this column of a line, or of the composite table's row."""
    if not section.blocks:
        items = _ITEM.finditer(line, max(column - _REACH, 0), column + _REACH)
        before = [item[0] for item in items if item.start() <= column]
        return _squeezed("".join(before[-1:])).partition(":")[0]
    schema = analysis.linter.schema(section, section.blocks[0]) if is_in_row else None
    count = schema.indices.likely if schema and schema.indices else 0
    return "".join(_CELL.findall(line, 0, min(column, _REACH))[:count])


class OldFindings:
    """These are the findings of a file's earlier versions: one, or the sides of a merge."""

    def __init__(self, read: Callable[[], Iterable[Analysis]]) -> None:
        self._read = read

    @cached_property
    def _versions(self) -> list[list[Identity]]:
        """They are read only for a file that has findings today."""
        return [[identity(old, each) for each in old.linter.findings()] for old in self._read()]

    def new_in(self, analysis: Analysis) -> list[Finding]:
        if not (findings := analysis.linter.findings()):
            return []
        today = {at: identity(analysis, finding) for at, finding in enumerate(findings)}
        old = {at for version in self._versions for at in _matched(today, version)}
        return [finding for at, finding in enumerate(findings) if at not in old]


def _matched(today: dict[int, Identity], earlier: list[Identity]) -> Iterator[int]:
    waiting = dict(today)
    for closeness in range(len(earlier[0].likenesses()) if earlier else 0):
        unused = defaultdict(list)
        for each in earlier:
            unused[each.likenesses()[closeness]].append(each)
        for at, each in list(waiting.items()):
            if alike := unused.get(each.likenesses()[closeness]):
                alike.pop()
                del waiting[at]
                yield at
        earlier = [each for alike in unused.values() for each in alike]


def fingerprints(analysis: Analysis, findings: list[Finding]) -> Iterator[str]:
    """Gives each finding a name that lasts as long as the finding stays old."""
    seen: Counter[str] = Counter()
    for finding in findings:
        lasting = ascii(identity(analysis, finding)._replace(line="", severity="")[:-1])
        digest = sha256(lasting.encode()).hexdigest()[:16]
        seen[digest] += 1
        yield f"{digest}:{seen[digest]}"
