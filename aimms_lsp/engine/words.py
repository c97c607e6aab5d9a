"""Applies the checks of a slot: to one word, or to a whole column at once.

Both ask the same `WordCheck`, so the fast path needs no condition of its own.
"""

from collections.abc import Sequence

from aimms_lsp.engine.hooks import plan
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.subjects import Domain, ElementSlot, ValueSlot, Word, WordCheck
from aimms_lsp.syntax.nodes import BLANK, DECIMAL, ELEMENT, NUMBER, STAR, STRING, Token
from aimms_lsp.syntax.words import form_of, quote, value_kind

Checks = tuple[WordCheck, ...]

# A flawless word of that form holds this character.
_MARKS = {DECIMAL: ".", STAR: "*", STRING: '"'}
_UNMARKED = frozenset({NUMBER, ELEMENT})


def value_checks(slot: ValueSlot) -> Checks:
    checks: Checks = plan(slot)
    model, declaration = slot.context.model, slot.target.declaration
    if model and declaration and slot.target.takes == ELEMENT:
        elements = ElementSlot(Domain(model.range_set(declaration)), slot.context)
        checks += tuple(each._replace(forms=each.forms & _UNMARKED) for each in plan(elements))
    return checks


def first_fault(checks: Checks, word: Word) -> Fault | None:
    form = form_of(word.kind, word.text) if checks else ""
    for judge, expected, forms in checks:
        if form in forms and (fault := judge(word, expected)):
            return fault
    return None


def may_object(checks: Checks, forms: frozenset[str]) -> bool:
    return any(not check.forms.isdisjoint(forms) for check in checks)


def has_form(texts: Sequence[str], forms: frozenset[str]) -> bool:
    """False only if none of these flawless words has one of the forms."""
    if not forms.isdisjoint(_UNMARKED) or (BLANK in forms and "" in texts):
        return True
    joined = "".join(texts)
    return any(mark in joined for form, mark in _MARKS.items() if form in forms)


def objections(checks: Checks, texts: Sequence[str]) -> set[str]:
    """Those of some flawless words, with "" for a blank cell, that a check objects to."""
    if not checks or not has_form(texts, frozenset().union(*(check.forms for check in checks))):
        return set()
    words = (Token(value_kind(text) if text else BLANK, text, 0, 0) for text in set(texts))
    return {word.text for word in words if first_fault(checks, word)}


def element_objections(checks: Checks, elements: Sequence[str]) -> set[str]:
    """As `objections`, for elements that have lost their quotes, if they had any."""
    words = (Token(ELEMENT, quote(element), 0, 0) for element in (set(elements) if checks else ()))
    return {word.text[1:-1] for word in words if first_fault(checks, word)}
