"""This module applies the checks of a niche: to one word, or to a whole column at once.

Both ask the same `WordCheck`, so the fast path needs no condition of its own.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

from aimms_lsp.engine.hooks import plan
from aimms_lsp.model.embedded import CODE_VALUE
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.subjects import Domain, ElementNiche, ValueNiche, Word, WordCheck
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import (
    BLANK,
    DECIMAL,
    ELEMENT,
    MEASURE,
    NUMBER,
    SET,
    STAR,
    STRING,
    UNIT,
    Token,
)
from aimms_lsp.syntax.words import form_of, quote, value_kind

Checks = tuple[WordCheck, ...]

# A flawless word of that form holds this character.
_MARKS = {DECIMAL: ".", STAR: "*", STRING: '"', UNIT: "[", MEASURE: "[", SET: "{"}
_NUMERALS = lazy(r"(?:[0-9.\n]++|(?<![^\n])-(?=[0-9.])|(?<=[0-9.])[eE][-+]?[0-9]++(?![^\n]))*")
_DOTTED_DATE = lazy(r"\.[0-9]*+\.")
_UNMARKED = frozenset({NUMBER, ELEMENT})


def value_checks(niche: ValueNiche) -> Checks:
    checks: Checks = plan(niche)
    model, declaration = niche.context.model, niche.target.declaration
    if model and declaration and niche.target.takes == ELEMENT:
        elements = ElementNiche(Domain(model.range_set(declaration)), niche.context)
        checks += tuple(each._replace(forms=each.forms & _UNMARKED) for each in plan(elements))
    return checks


def first_fault(checks: Checks, word: Word) -> Fault | None:
    form = form_of(word.kind, word.text) if checks and not word.text.startswith(CODE_VALUE) else ""
    for judge, expected, forms in checks:
        if form in forms and (fault := judge(word, expected)):
            return fault
    return None


def forms_of(niches: Iterable[Checks]) -> frozenset[str]:
    """Those that any of these checks looks at."""
    return frozenset().union(*[check.forms for checks in niches for check in checks])


def objections(checks: Checks, texts: Sequence[str], joined: str | None = None) -> set[str]:
    """Those of some flawless words, with "" for a blank cell, that a check objects to."""
    if not checks:
        return set()
    joined = joined or "\n".join(texts)
    checks = tuple(check for check in checks if _may_object(check, texts, joined))
    words = (
        Token(value_kind(text) if text else BLANK, text, 0, 0)
        for text in set(texts if checks else ())
    )
    return {word.text for word in words if first_fault(checks, word)}


def _may_object(check: WordCheck, texts: Sequence[str], joined: str) -> bool:
    forms = check.forms
    has_form = (
        NUMBER in forms
        or (BLANK in forms and "" in texts)
        or any(map(joined.__contains__, _marks_of(forms)))
        or (ELEMENT in forms and (not _NUMERALS.fullmatch(joined) or _DOTTED_DATE.search(joined)))
    )
    return bool(has_form)


@lru_cache(maxsize=256)
def _marks_of(forms: frozenset[str]) -> set[str]:
    return {mark for form, mark in _MARKS.items() if form in forms}


def element_objections(checks: Checks, elements: Sequence[str]) -> set[str]:
    """As `objections`, for elements that have lost their quotes, if they had any."""
    words = (Token(ELEMENT, quote(element), 0, 0) for element in set(elements if checks else ()))
    return {word.text[1:-1] for word in words if first_fault(checks, word)}
