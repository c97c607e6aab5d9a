"""This module evaluates the attributes that are constant texts, numbers or members."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.data.reader import read_batches
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED, UNSIGNED
from aimms_lsp.syntax.sections import Section

# Completion offers no members of a larger set.
MAX_MEMBERS = 5000
_MAX_STEPS = 8

_TERM = lazy(rf"\s*+(?:({DOUBLE_QUOTED})|'([^'\n]*)'|([\w:]++))\s*+\+?")
# AIMMS drops any other backslash. We keep it, to find the file that was meant.
_ESCAPE = lazy(r'\\(["\\])')
_ASSIGNED = lazy(rf"\s*([+:])=((?>(?:{DOUBLE_QUOTED}|[^;\"]++)*));")
_LETTER = lazy(r"\w")
_NUMBER = lazy(rf"(?i)[-+]?(?:{UNSIGNED}|inf)")


def constant_text(
    model: Model,
    text: str,
    scope: str,
    local: Mapping[str, Declaration] | None = None,
    before: str | None = None,
    steps: int = _MAX_STEPS,
    raw: bool = False,
) -> str | None:
    """The value of a sum of strings, elements, and names that are defined as such.

    In a body, with the code that comes `before`, a name also has the value last given to it, or
    else its initial data. A `File` stands for its name. A `raw` text keeps its backslashes.
    """
    pieces: list[str] = []
    text, at = text.strip("{}; \t\n"), 0
    while len(pieces) < _MAX_STEPS and (term := _TERM.match(text, at)):
        at = term.end()
        if not term[3]:
            piece = term[1][1:-1] if term[1] else term[2]
            pieces.append(_ESCAPE.sub(r"\1", piece) if term[1] and not raw else piece)
            continue
        named = (local or {}).get(term[3].lower()) or model.find(term[3], scope)
        if not (named and steps):
            return None
        value, earlier = given_text(model, named, before)
        given = constant_text(model, value, named.scope, local, earlier, steps // 2, raw)
        if given is None:
            return None
        pieces.append(given)
    return "".join(pieces) if pieces and at == len(text) else None


class CodeAssignment(NamedTuple):
    """This is a statement `name := value;` or `name += value;` in some code."""

    start: int
    end: int
    operator: str
    value: str


def assignments(named: Declaration, code: str) -> list[CodeAssignment]:
    found: list[CodeAssignment] = []
    name, lowered, at = _lower(named.name), _lower(code), 0
    while (start := lowered.find(name, at)) >= 0:
        at = start + len(name)
        is_whole = not (start and _LETTER.match(code, start - 1))
        if is_whole and (rest := _ASSIGNED.match(code, at)):
            found.append(CodeAssignment(start, at := rest.end(), rest[1], rest[2]))
    return found


def _lower(text: str) -> str:
    """Of the same length: only a dotted capital I would grow."""
    return text.replace("\u0130", "I").lower()


def given_text(model: Model, named: Declaration, before: str | None) -> tuple[str, str | None]:
    """The expression that gives a name its value, and the code before that."""
    defined = named.code("name" if named.kind == "file" else "definition")
    if defined or before is None:
        return defined, before
    if last := next(reversed(assignments(named, before)), None):
        return last.value.strip() if last.operator == ":" else "", before[: last.start]
    initial = named.code("initialdata")
    return "" if initial and model.is_assigned(named) else initial, before


def constant_number(model: Model, text: str, scope: str) -> float | None:
    """A number, or a scalar parameter without a unit that is defined as one."""
    sign = 1
    for _ in range(_MAX_STEPS):
        text = text.strip("{}; \t\n")
        if _NUMBER.fullmatch(text):
            return sign * float(text)
        sign *= -1 if text.startswith("-") else 1
        named = model.find(text.removeprefix("-"), scope)
        if not named or named.kind != "parameter" or named.code("unit"):
            break
        text, scope = named.code("definition"), named.scope
    return None


def holds_integers(model: Model, declaration: Declaration) -> bool:
    return model.predeclared_root(declaration) == "integers"


def listed_members(section: Section) -> frozenset[str]:
    """The elements of a set statement, unless there are too many to be of use."""
    if sum(len(run.text) for run in section.runs) > MAX_MEMBERS * 32:
        return frozenset()
    given = (each for batch in read_batches([(0, section)]) for each in batch.assignments())
    keys = [each.parts for each in given if not each.text and len(each.parts) == 1]
    if sum(map(ranges.size, keys)) > MAX_MEMBERS:
        return frozenset()
    return frozenset(key[0] for parts in keys for key in ranges.expand(parts))


@lru_cache(maxsize=4096)
def given_members(declaration: Declaration) -> frozenset[str]:
    text = declaration.attributes.get("definition") or declaration.attributes.get("initialdata", "")
    sections = Document(f"Members := {text}\n;").sections if "{" in text else []
    return listed_members(sections[0]) if sections and sections[0].head else frozenset()
