"""This module finds the sets that no data file can add to, and the domains that they restrict."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import lru_cache
from itertools import accumulate, chain
from operator import itemgetter
from typing import NamedTuple

from aimms_lsp.data.knowledge import Knowledge, canonical_key
from aimms_lsp.data.reader import PartReader
from aimms_lsp.data.shapes import Shape
from aimms_lsp.model.answers import as_integer
from aimms_lsp.model.declarations import Declaration, Model, listed_names, remembered
from aimms_lsp.model.expressions import outermost, split_outermost, unwrapped
from aimms_lsp.model.predeclared import UPPER_BOUND_OPTION
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import QUOTED
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.sections import Section

# A key with up to so many members is written out, which makes for a quick search.
_EXPANDED = 100
_LITERAL = rf"{QUOTED}|\.\.|by\b|(?<![\w'])[-+]?\d++|[\s,()\[\]]"
_LIST = lazy(rf"(?is)data\s*\{{.*\}}|\{{(?>(?:{_LITERAL})*)\}}")
_MEMBERSHIP = lazy(r"(?i)(\([\w\s,:]+\)|[\w:]+)\s+in\s+([\w:]+)")
_IN = lazy(r"(?i)\bin\b")
_BEYOND_CONJUNCTION = lazy(r"(?i)\b(?:x?or|implies|if|onlyif)\b|\$")


class Members:
    """These are the elements or tuples of a set. Large ranges and groups are not expanded."""

    def __init__(self, keys: list[Parts], case_sensitive: bool) -> None:
        self.keys, self._case_sensitive = keys, case_sensitive
        small = (ranges.expand(key) if ranges.size(key) <= _EXPANDED else [key] for key in keys)
        folded = list(map(self._fold, chain.from_iterable(small)))
        self._plain = set(filter(ranges.is_plain, folded))
        patterns = [key for key in folded if key not in self._plain]
        # The patterns go by their intervals in the place where they differ most.
        places = range(min(map(len, patterns), default=0))
        self._place = max(places, key=lambda at: len({key[at] for key in patterns}), default=0)
        self._intervals = sorted(
            ((*ranges.bounds(a), key) for key in patterns for a in ranges.atoms(key[self._place])),
            key=itemgetter(0),
        )
        # How far each interval, or any before it, reaches.
        self._reaches = list(accumulate(map(itemgetter(1), self._intervals), max))

    def _fold(self, key: Parts) -> Parts:
        """We cannot always tell a set of integers, in which 07 is 7."""
        return canonical_key(key, (as_integer,) * len(key), self._case_sensitive)

    def __contains__(self, elements: tuple[str, ...]) -> bool:
        key = self._fold(elements)
        spelt = elements if self._case_sensitive else ranges.fold(elements)
        return key in self._plain or any(map(self._is_in_pattern, {key, spelt}))

    def _is_in_pattern(self, key: Parts) -> bool:
        if not self._intervals or len(key) <= self._place:
            return False
        point, _ = ranges.bounds(str(key[self._place]))
        start = bisect_left(self._reaches, point)
        stop = bisect_right(self._intervals, point, key=itemgetter(0))
        return any(ranges.common(self._intervals[at][2], key) for at in range(start, stop))


def listed_keys(section: Section, dimension: int | None = None) -> list[Parts] | None:
    """Gives the members that a statement lists, if it is flawless and does nothing else.

    Only the `dimension` tells whether `(March, 2031)` is a date or a pair.
    """
    is_flawed = any(parsed.oddities for run in section.runs for parsed in run.parse())
    if is_flawed or section.blocks or not section.closed:
        return None
    shape = Shape(dimension, members=True) if dimension else None
    batches = PartReader(section, None, Knowledge(), shape=shape).batches()
    given = [each for batch in batches for each in batch.assignments()]
    return None if any(each.text for each in given) else [each.parts for each in given]


def keys_in(text: str, dimension: int | None = None) -> list[Parts] | None:
    """Gives the members of a list in braces."""
    first, *rest = Document(f"Members := {text}\n;").sections
    return listed_keys(first, dimension) if first.head and not rest else None


@lru_cache(maxsize=1024)
def constant_keys(declaration: Declaration, attribute: str) -> list[Parts] | None:
    """Without `data`, a name in braces is an identifier, and the list is code."""
    text = declaration.code(attribute).removesuffix(";").strip()
    # An attribute on one line may have braces of its own around the list.
    if text[:1] == "{" and _LIST.fullmatch(inner := text[1:-1].strip()):
        text = inner
    is_simple_set = declaration.kind == "set" and not declaration.code("indexdomain")
    if not (is_simple_set and _LIST.fullmatch(text)):
        return None
    supersets = len(listed_names(declaration.code("subsetof")) or ())
    return keys_in(text, supersets if supersets > 1 else None)


@lru_cache(maxsize=1024)
def closed_members(declaration: Declaration, case_sensitive: bool, model: Model) -> Members | None:
    keys = None if declaration.unknown_attribute else constant_keys(declaration, "definition")
    return members_of(model, keys, case_sensitive) if keys else None


def members_of(model: Model, keys: list[Parts], case_sensitive: bool) -> Members:
    if model.may_be_on(UPPER_BOUND_OPTION):
        keys = list(map(ranges.with_upper_bounds, keys))
    return Members(keys, case_sensitive)


class Restriction(NamedTuple):
    """A restriction says that the indices in some `places` must make a member of `within`."""

    places: tuple[int, ...]
    within: Declaration


@remembered
def conditions(model: Model, declaration: Declaration) -> list[Restriction | str]:
    """Gives what an `IndexDomain` asks of an entry: each a restriction, or else its code."""
    listed, _, condition = declaration.code("indexdomain").partition("|")
    domain, sets = model.domain(declaration) or [], model.domain_sets(declaration) or []
    bindings = split_outermost(unwrapped(listed))
    terms = [each for each in bindings if _IN.search(each)]
    if condition := unwrapped(condition.rstrip("; \t\n")):
        is_conjunction = not _BEYOND_CONJUNCTION.search(outermost(condition))
        terms += split_outermost(condition, r"\band\b") if is_conjunction else [condition]
    found: list[Restriction | str] = []
    for term in map(unwrapped, terms):
        test = _MEMBERSHIP.fullmatch(term)
        names = (test and listed_names(test[1])) or []
        *indices, within = (
            model.find(name, declaration.scope) for name in (*names, test[2] if test else "")
        )
        if not (within and indices and all(index and index in domain for index in indices)):
            found.append(" ".join(term.split()))
        elif [sets[place] for place in map(domain.index, indices)] != [within]:
            found.append(Restriction(tuple(map(domain.index, indices)), within))
    return found
