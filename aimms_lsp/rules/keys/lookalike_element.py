"""This rule reports an element that is only another spelling of one, and yet a second element."""

from collections.abc import Iterator
from itertools import islice

from aimms_lsp.rules.base import ERROR, WARNING, Finding, Rule
from aimms_lsp.rules.elements.members.known import (
    ElementColumn,
    KnownMembers,
    Tally,
    known_members,
    tallies_with,
)
from aimms_lsp.rules.elements.members.written import located
from aimms_lsp.rules.repairs import writing
from aimms_lsp.rules.subjects import File, FileFindings
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import ODD_BLANKS
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd
from aimms_lsp.syntax.words import INVISIBLE, quote, spell, unquote

RULE = Rule(
    "lookalike-element",
    WARNING,
    "An element looks like another, but is a second one",
    "Every character inside quotes counts: a blank at either end, a doubled blank, a no-break "
    "space, one that cannot be seen, and an accent that is a character of its own. The other "
    "spelling may stand in this file, in the model or in another file of the project. Among "
    "integers, `1e+05`, as R writes it, is not the element `100000` either.",
    bad="Sites := DATA { 'Gas store' } ;\nStock(s) := DATA { 'Gas store ' : 4 } ;",
    good="Sites := DATA { 'Gas store' } ;\nStock(s) := DATA { 'Gas store' : 4 } ;",
    fix="Unsafe: puts in the plain spelling.",
    needs_evidence=True,
)

_SAMPLED = 100
_UNSEEN = dict.fromkeys(map(ord, INVISIBLE))
_NEVER_MEANT = lazy("[\u00a0\u202f\u200b\u2060\ufeff\u00ad]")
_EXPONENT = lazy(r"[1-9][eE]\+[01][0-9]")


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding | None]:
    known = yield from known_members(file)
    found: dict[Tally, dict[str, str]] = {}
    for tally in list(known.odd):
        for element in tally.odd_elements:
            if (plain := _meant(element, tally, file, known)) is not None:
                found.setdefault(tally, {})[element] = plain
    findings = set()
    for tally, meant in found.items():
        place = known.placed(tally.run, file.document)
        for word in located(tally.run, frozenset(meant), RULE):
            element = unquote(word.text)
            text = (quote if word.text[0] == "'" else spell)(meant[element])
            message = f"{shorten(word.text)} is another element than {shorten(text)}: it has "
            start, end = place.span(word.start, word.end)
            findings.add(RULE.finding(start, end, message + _difference(element), writing(text)))
    yield from findings


def _meant(element: str, tally: Tally, file: File, known: KnownMembers) -> str | None:
    import unicodedata

    if _EXPONENT.fullmatch(element):
        has_integers = any(map(str.isdigit, tally.written))
        return element[0] + "0" * int(element[3:]) if has_integers else None
    plain = " ".join(unicodedata.normalize("NFC", element.translate(_UNSEEN)).split())
    if not plain or plain == element:
        return None
    if _NEVER_MEANT.search(element):
        return plain
    twins = [twin.column for twin in tallies_with(file, known, plain)]
    if not twins:
        return None
    # Where most elements are padded, that is the style of their set: only it can say otherwise.
    column, stems = tally.column, list(islice(tally.column.counts, _SAMPLED))
    is_style = sum(each != each.strip() for each in stems) > max(len(stems) // 2, 1)
    return plain if any(not is_style or _are_one_set(column, each) for each in twins) else None


def _are_one_set(one: ElementColumn, other: ElementColumn) -> bool:
    if one.sets and other.sets:
        return one.sets[-1] == other.sets[-1]
    name = one.domain.index_name
    return one is other or other.is_list or (bool(name) and name == other.domain.index_name)


def _difference(element: str) -> str:
    if _EXPONENT.fullmatch(element):
        return "an exponent, and elements are compared as text"
    if odd := next((each for each in element if each in ODD_BLANKS + INVISIBLE), None):
        name = "an invisible character" if odd in INVISIBLE else "a no-break or other special space"
        return f"{name} (U+{ord(odd):04X})"
    if element != element.strip():
        return f"a blank at its {'start' if element[0] == ' ' else 'end'}"
    return "a doubled blank" if "  " in element else "an accent that is a character of its own"


@RULE.revises(FileFindings)
def _only_the_cause(file: FileFindings) -> list[Finding]:
    """It says more than any other warning on the word."""
    if RULE.name in file.context.options.disabled:
        return file.findings
    own = {finding[:2] for finding in file.findings if finding.rule == RULE.name}
    # Outside quotes the character is an error already.
    illegal = {f.start.line: f.start for f in file.findings if f.tag is Odd.INVISIBLE_CHARACTER}
    return [
        f
        for f in file.findings
        if (
            not f.start <= illegal.get(f.start.line, f.end) < f.end
            if f.rule == RULE.name
            else f.severity == ERROR or f[:2] not in own
        )
    ]
