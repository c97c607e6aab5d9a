"""This module finds the sets that no data file can add to, and the domains that they restrict."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.model.declarations import Declaration, Model, listed_names
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Item
from aimms_lsp.syntax.ranges import Part, Parts, Range
from aimms_lsp.syntax.sections import Section

_LIST = lazy(r"(?is)(data\s*)?\{.*\}")
_INTEGER = lazy(r"[-+]?[0-9]{1,18}")
_MEMBERSHIP = lazy(r"(?i)(\([\w\s,:]+\)|[\w:]+)\s+in\s+([\w:]+)(?![\w:]|\s*[-+*(])")
_CONJUNCTION = lazy(r"(?i)\band\b")


def _as_integers(part: Part) -> Part:
    """In a subset of Integers, 07 is 7."""
    if isinstance(part, Range) and not (part.prefix or part.suffix):
        return part._replace(width=1)
    return str(int(part)) if isinstance(part, str) and _INTEGER.fullmatch(part) else part


class Members:
    """These are the elements or tuples of a set. Ranges and groups are not expanded."""

    def __init__(self, keys: list[Parts], case_sensitive: bool) -> None:
        self.keys, self._case_sensitive = keys, case_sensitive
        folded = list(map(self._fold, keys))
        self._plain = set(filter(ranges.is_plain, folded))
        self._patterns = [key for key in folded if key not in self._plain]

    def _fold(self, key: Parts) -> Parts:
        key = tuple(map(_as_integers, key))
        return key if self._case_sensitive else ranges.fold(key)

    def __contains__(self, elements: tuple[str, ...]) -> bool:
        key = self._fold(elements)
        spelt = elements if self._case_sensitive else ranges.fold(elements)
        return key in self._plain or any(
            ranges.common(each, key) or ranges.common(each, spelt) for each in self._patterns
        )


def listed_keys(section: Section, bare_names: bool = True) -> list[Parts] | None:
    """The members that a statement lists, if it is flawless and does nothing else."""
    keys: list[Parts] = []
    for parsed in (parsed for run in section.runs for parsed in run.parse()):
        items = [node for node in parsed.nodes if isinstance(node, Item)]
        names = (element.text for item in items for element in item.key.elements)
        if parsed.oddities or any(item.value for item in items):
            return None
        if not bare_names and any(n[0] != "'" and not _INTEGER.fullmatch(n) for n in names):
            return None
        keys += (item.key.parts for item in items)
    return keys if section.closed and not section.blocks else None


@lru_cache(maxsize=1024)
def constant_keys(declaration: Declaration, attribute: str) -> list[Parts] | None:
    """Without `data`, a name in braces is an identifier, and the list is code."""
    text = declaration.attributes.get(attribute, "").strip().removesuffix(";")
    found = _LIST.fullmatch(declaration.code(attribute).removesuffix(";").strip())
    if not found or declaration.kind != "set" or declaration.code("indexdomain"):
        return None
    first, *rest = Document(f"Members := {text}\n;").sections
    return listed_keys(first, bool(found[1])) if first.head and not rest else None


@lru_cache(maxsize=1024)
def closed_members(declaration: Declaration, case_sensitive: bool) -> Members | None:
    keys = constant_keys(declaration, "definition")
    return Members(keys, case_sensitive) if keys else None


class Restriction(NamedTuple):
    """A restriction says that the indices in some `places` must make a member of `within`."""

    places: tuple[int, ...]
    within: Declaration


@lru_cache(maxsize=1024)
def restrictions(model: Model, declaration: Declaration) -> list[Restriction]:
    """Those of `(i,j) in R`, and of a condition that is such tests joined by `and`."""
    listed, _, condition = declaration.code("indexdomain").partition("|")
    tests = list(_MEMBERSHIP.finditer(listed))
    terms = [_MEMBERSHIP.fullmatch(term.strip()) for term in _CONJUNCTION.split(condition)]
    tests += filter(None, terms) if all(terms) else ()
    domain, found = model.domain(declaration) or [], []
    for test in tests:
        indices = [model.find(name, declaration.scope) for name in listed_names(test[1]) or ()]
        within = model.find(test[2], declaration.scope)
        if within and indices and all(index and index in domain for index in indices):
            found.append(Restriction(tuple(map(domain.index, indices)), within))
    return found
