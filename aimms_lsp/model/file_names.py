"""This module says which files a statement may mean, also if only a run can tell the name."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from aimms_lsp.model.ams import without_comments
from aimms_lsp.model.constants import assignments, constant_text
from aimms_lsp.model.declarations import Declaration, Model, Routine
from aimms_lsp.model.expressions import split_outermost, unwrapped
from aimms_lsp.source.patterns import lazy

# In a pattern, it stands for any text. No name on Windows holds it.
ANY_TEXT = "*"

# Past these, a pattern says less.
_MAX_PATTERNS = 64
_MAX_DEPTH = 4
_FORMATTED = lazy(r"(?is)formatstring\s*(\(.*\))")
_SPECIFIER = lazy(r"%[<>^+ 0-9.*]*[a-zA-Z]")
# In code that is read backwards, so that each search starts with a fixed character.
_ASSIGNED_NAME = lazy(r"=[:+]\s*+(\w++)")
_END_OF_BRANCH = lazy(r"(?i)\b(?:else\w*|end(?:if|switch|for|while|repeat))\b")
_TELLING = lazy(r"[^\W_]")


def fits(pattern: str, path: str) -> bool:
    first, *inner, last = pattern.split(ANY_TEXT) if ANY_TEXT in pattern else (pattern, "")
    if ANY_TEXT not in pattern or not path.startswith(first):
        return pattern == path
    at = len(first)
    for piece in inner:
        if (at := path.find(piece, at)) < 0:
            return False
        at += len(piece)
    return path[at:].endswith(last)


def is_telling(pattern: str) -> bool:
    """Whether more of it is known than its extension."""
    return bool(_TELLING.search(pattern.rpartition(".")[0] if "." in pattern else pattern))


class FileNames:
    """This gives the patterns of the names that an expression in a routine may have."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._known: dict[tuple[Declaration, int], set[str]] = {}

    def patterns(self, text: str, routine: Routine, before: str, depth: int = 0) -> set[str]:
        """`before` is the routine's code up to the expression."""
        found = {""}
        for term in split_outermost(unwrapped(text.rstrip("; \t\n"), "{}"), r"\+"):
            ends = self._of_term(term, routine, before, depth)
            ends = ends if len(found) * len(ends) <= _MAX_PATTERNS else {ANY_TEXT}
            found = {start + end for start in found for end in ends}
        return found

    def _of_term(self, term: str, routine: Routine, before: str, depth: int) -> set[str]:
        model, scope = self._model, routine.declaration.scope
        if call := _FORMATTED.fullmatch(term):
            text = constant_text(model, split_outermost(call[1][1:-1])[0], scope)
            return {ANY_TEXT if text is None else _SPECIFIER.sub(ANY_TEXT, text)}
        if term[:1] == '"':
            text = constant_text(model, term, scope)
            return {ANY_TEXT if text is None else text}
        # An element may name a `File`.
        named = routine.find(term.strip("'"), model)
        is_followed = named and named.kind in ("file", "stringparameter", "elementparameter")
        if not (named and is_followed and depth < _MAX_DEPTH):
            return {ANY_TEXT}
        if defined := named.code("name" if named.kind == "file" else "definition"):
            return self.patterns(defined, routine, before, depth + 1)
        last = next(reversed(assignments(named, before)), None)
        if last and last.operator == ":" and not _END_OF_BRANCH.search(before, last.end):
            return self.patterns(last.value, routine, before[: last.start], depth + 1)
        if (named, depth) not in self._known:
            self._known[named, depth] = self._ever_given(named, routine, depth + 1)
        return self._known[named, depth]

    def _ever_given(self, named: Declaration, routine: Routine, depth: int) -> set[str]:
        initial = named.code("initialdata")
        found = self.patterns(initial, routine, "", depth) if initial else set()
        for each, code in self._assigning[named.name.lower()]:
            for given in assignments(named, code) if each.find(named.name, self._model) else ():
                own = self.patterns(given.value, each, code[: given.start], depth)
                found |= own if given.operator == ":" else {ANY_TEXT + end for end in own}
        return found if 0 < len(found) <= _MAX_PATTERNS else {ANY_TEXT}

    @cached_property
    def _assigning(self) -> defaultdict[str, list[tuple[Routine, str]]]:
        """By a name in lower case: the routines that may assign to it, with their code."""
        found = defaultdict(list)
        for routine in self._model.routines:
            code = without_comments(routine.body)
            for name in {each[::-1].lower() for each in _ASSIGNED_NAME.findall(code[::-1])}:
                found[name].append((routine, code))
        return found
