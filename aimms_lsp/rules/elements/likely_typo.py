"""This rule reports an element that is one keystroke away from a known member of its set."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from weakref import WeakKeyDictionary

from aimms_lsp.model.declarations import Model
from aimms_lsp.model.lookalikes import Lookalikes
from aimms_lsp.rules.base import WARNING, Fault, Finding, Rule
from aimms_lsp.rules.elements import element_outside_set, tuple_outside_domain
from aimms_lsp.rules.elements.members.known import (
    KnownMembers,
    holds_identifiers,
    known_members,
    other_files,
)
from aimms_lsp.rules.elements.members.misspellings import (
    Misspelling,
    MisspellingSearch,
    is_name,
    mistyped_word,
    renumbered,
)
from aimms_lsp.rules.elements.members.written import located, respelling
from aimms_lsp.rules.subjects import ElementNiche, File, FileFindings, Word, WordCheck
from aimms_lsp.syntax.nodes import ELEMENT, shorten
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import PlacedRun
from aimms_lsp.syntax.words import unquote

_LISTED = "Depots := DATA { Bergen, Tallinn } ;\nRent(d) := DATA { Tallinn : 9 } ;\n"

RULE = Rule(
    "likely-typo",
    WARNING,
    "An element is not a known member of its set, and one keystroke away from one that is",
    "AIMMS adds an unknown element to the set without a word. A member is known if the set lists "
    "it, or if the project has it more than once. A keystroke is a dropped, added, swapped or "
    "wrong letter in a name; a difference in digits or in a one-letter tag is taken to be meant. "
    "To say that a new element is meant, add it to the list of its set.",
    bad=_LISTED + "Stock(d) := DATA { Talinn : 40 } ;",
    good=_LISTED + "Stock(d) := DATA { Tallinn : 40 } ;",
    fix="Unsafe: puts in the known spelling. Where either may be the wrong one, only an editor "
    "offers that.",
    needs_evidence=True,
)
# What the last search has found, and the versions for which that holds.
_FOUND: WeakKeyDictionary[KnownMembers, tuple[object, dict[str, Misspelling]]] = WeakKeyDictionary()


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding | None]:
    if file.context.options.in_model and not file.context.model:
        return  # we could not tell its lists of identifiers from those of elements
    known, others = (yield from known_members(file)), other_files(file)
    versions, found = _FOUND.get(known, (None, {}))
    if known.places and versions != (known.version, others, others.version):
        search = MisspellingSearch(file.document, known, others)
        yield from search.run()
        versions, found = _FOUND[known] = (known.version, others, others.version), search.found
    by_run: dict[Run, dict[str, Misspelling]] = {}
    for stem, misspelling in found.items():
        for tally in known.in_file(stem):
            spellings = dict.fromkeys(tally.spellings[stem], misspelling)
            by_run.setdefault(tally.run, {}).update(spellings)
    for run, misspelt in by_run.items():
        place = known.placed(run, file.document)
        for word in located(run, frozenset(misspelt)):
            yield _finding(word, misspelt[unquote(word.text)], place)


def _finding(word: Word, misspelling: Misspelling, place: PlacedRun) -> Finding:
    witness = misspelling.witness
    repair = respelling(word, renumbered(misspelling.meant, like=unquote(word.text)))
    if misspelling.is_left_out and witness.lists:
        verdict = f"is not in {witness.lists.rpartition('::')[2]}"
    else:
        verdict = "is likely misspelt"
    where = f", as in {shorten(witness.source)}" if witness.source else ""
    doubt = ", or is that the typo" if misspelling.is_tie else ""
    message = f"{shorten(word.text)} {verdict}; did you mean {shorten(repair.text)}{where}{doubt}?"
    repair = repair._replace(on_request=misspelling.is_tie)
    return RULE.finding(*place.span(word.start, word.end), message, *[repair] * misspelling.has_fix)


@RULE.plans(ElementNiche)
def _plan(niche: ElementNiche) -> WordCheck | None:
    """In a subset of `AllVariables` and the like, the members are what the model declares."""
    model = niche.context.model
    is_ours = model and holds_identifiers(niche.domain, model)
    return WordCheck(_judge_identifier, model, frozenset({ELEMENT})) if is_ours else None


@lru_cache(maxsize=8)
def _declared_names(model: Model) -> tuple[dict[str, str], Lookalikes]:
    names = {each.name.lower(): each.name for _, each in model.declarations()}
    return names, Lookalikes(names)


def _judge_identifier(word: Word, model: Model) -> Fault | None:
    typed = unquote(word.text)
    if "::" in typed or model.find(typed) or model.may_declare(typed):
        return None
    names, lookalikes = _declared_names(model)
    near = (names[each] for each in lookalikes.near(typed.lower()))
    close = [name for name in near if is_name(mistyped_word(typed, name) or "")]
    if len(close) != 1:
        return None
    repair = respelling(word, close[0])
    message = f"{shorten(word.text)} is not declared; did you mean {shorten(repair.text)}?"
    return RULE.fault(word, message, repair)


@RULE.revises(FileFindings)
def _one_for_each_word(found: FileFindings) -> list[Finding]:
    """A typo says more than that it is outside its set, and lends any other finding its fix."""
    typos = {f.start: f for f in found.findings if f.rule == RULE.name}
    explained = (element_outside_set.RULE.name, tuple_outside_domain.RULE.name)
    kept = [f for f in found.findings if f.start not in typos or f.rule not in explained]
    for at, finding in enumerate(kept):
        typo = typos.get(finding.start)
        is_shown = finding.rule not in found.context.options.disabled
        if typo and typo is not finding and typo.end == finding.end and is_shown:
            kept[at] = finding._replace(repairs=finding.repairs or typo.repairs)
            del typos[finding.start]
    return [f for f in kept if f.rule != RULE.name or f.start in typos]
