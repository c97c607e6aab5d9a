from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.rules.base import WARNING, Fault, Finding, Rule
from aimms_lsp.rules.elements import element_outside_set, tuple_outside_domain
from aimms_lsp.rules.elements.members.census import (
    MODEL,
    Census,
    OtherFiles,
    holds_identifiers,
    runs_over_identifiers,
)
from aimms_lsp.rules.elements.members.screen import Screen
from aimms_lsp.rules.elements.members.slips import Slip, slip
from aimms_lsp.rules.elements.members.written import located, respelling, written
from aimms_lsp.rules.subjects import ElementSlot, File, FileFindings, Word, WordCheck
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import ELEMENT, shorten
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.words import unquote

if TYPE_CHECKING:
    from aimms_lsp.rules.elements.members.typos import Typo

RULE = Rule(
    "likely-typo",
    WARNING,
    "A rare element is one slip away from one that the project knows better",
    "AIMMS adds an unknown element to the set without a word. The other spelling may stand in "
    "this file, in another file of the project, or in the model and its code. A slip is a "
    "dropped, added, swapped or wrong letter, or another case where case counts. A difference in "
    "digits or in a one-letter tag is taken to be meant; one in a short code is too, unless all "
    "the other elements of its column are known.",
    bad="Depots := DATA { Bergen, Tallinn } ;\nStock(d) := DATA { Talinn : 40 } ;",
    good="Depots := DATA { Bergen, Tallinn } ;\nStock(d) := DATA { Tallinn : 40 } ;",
    fix="Unsafe: puts in the other spelling.",
    needs_evidence=True,
)


class _Memory:
    """What is kept of a document between keystrokes. `typos` go by spelling."""

    def __init__(self, census: Census) -> None:
        self.census = census
        self.screen = None if census.model else Screen(census.case_sensitive)
        self.declared: dict[Declaration, Census] = {}
        self.lonely: dict[object, set[str]] = {}
        self.judged: object = None
        # For each typo, whether each text of its columns has it.
        self.holders: dict[str, dict[str, bool]] = {}
        self.typos: dict[str, Typo] = {}


_MEMORIES: WeakKeyDictionary[Document, _Memory] = WeakKeyDictionary()
_NO_OTHERS = OtherFiles()


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding | None]:
    if file.context.options.in_model and not file.context.model:
        return  # we could not tell its lists of identifiers from those of elements
    basis = file.context.model, file.context.options.case_sensitive
    memory = _MEMORIES.get(file.document)
    if not memory or basis != (memory.census.model, memory.census.case_sensitive):
        memory = _MEMORIES[file.document] = _Memory(Census(*basis))
    census, others = memory.census, next(iter(file.given(OtherFiles)), _NO_OTHERS)
    if memory.screen and memory.screen.clears(file, others):
        return
    memory.screen = None
    sections = list(written(file))
    yield from census.update([found for *_, found in sections])
    if census.uses and memory.judged != (state := (census.version, others, others.version)):
        from aimms_lsp.rules.elements.members.typos import Jury

        typos: dict[str, Typo] = {}
        memory.lonely = {state[1:]: (lonely := memory.lonely.get(state[1:], set()))}
        for typo in Jury(census, others, memory.declared, lonely).typos():
            typos.update((use.spelling, typo) for use in (typo.uses if typo else ()) if typo)
            yield None
        memory.judged, memory.typos = state, typos
    typos = memory.typos if census.uses else {}
    memory.holders = {spelling: memory.holders.get(spelling, {}) for spelling in typos}
    guilty: dict[Run, set[str]] = {}
    for spelling, typo in typos.items():
        parts = [part for use in typo.uses for part in census.parts[use.column]]
        known = memory.holders[spelling]
        holds = {
            text: known.get(text, text not in known and spelling in text) for *_, text in parts
        }
        memory.holders[spelling] = holds
        for part in parts:
            if holds[part.text]:
                guilty.setdefault(part.run, set()).add(spelling)
    for line, section, _ in sections if guilty else ():
        for run in filter(guilty.__contains__, section.runs):
            for word in located(run, frozenset(guilty[run])):
                yield _finding(word, typos[unquote(word.text)], run, line + section.lines[run])


def _finding(word: Word, typo: Typo, run: Run, line: int) -> Finding:
    witness, repair = typo.witness, respelling(word, typo.meant)
    if witness.owner and not any(use.column.domain.are_members for use in typo.uses):
        verdict = f"is not in {witness.owner.rpartition('::')[2]}"
    else:
        verdict = "is likely misspelt"
    where = f", as in {shorten(witness.source)}" if witness.source not in ("", MODEL) else ""
    message = f"{shorten(word.text)} {verdict}; did you mean {shorten(repair.text)}{where}?"
    start, end = (run.position(at, line) for at in (word.start, word.end))
    return RULE.finding(start, end, message, repair)


@RULE.plans(ElementSlot)
def _plan(slot: ElementSlot) -> WordCheck | None:
    """In a subset of `AllVariables` and the like, the members are what the model declares."""
    model, domain = slot.context.model, slot.domain
    if not model:
        return None
    declared = domain.set or (model.certain(domain.identifier) if domain.are_members else None)
    is_ours = declared and holds_identifiers(model.lineage(declared)[-1])
    is_ours = is_ours or (not declared and runs_over_identifiers(domain.index_name))
    return WordCheck(_judge_identifier, model, frozenset({ELEMENT})) if is_ours else None


def _judge_identifier(word: Word, model: Model) -> Fault | None:
    typed = unquote(word.text)
    if "::" in typed or model.find(typed) or model.may_declare(typed):
        return None
    names = {each.name for _, each in model.declarations() if abs(len(each.name) - len(typed)) < 2}
    close = [name for name in names if slip(typed, name) is Slip.WORD]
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
