"""What is known of a statement besides its own text: the model, the settings, the other statements.

This package lies below the model, so it only states its questions. `model/answers.py` answers them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple, Protocol

from aimms_lsp.data.samples import list_sample
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.nodes import Reference
from aimms_lsp.syntax.ranges import Group, Part, Parts, Range
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import LIST

# It gives all spellings of one element, such as `07` and `7` among integers, the same text.
Spelling = Callable[[str], str]
Spellings = tuple[Spelling | None, ...]

# What the name over a column of a composite table is declared as.
INDEX, INDEX_SET, QUANTITY = "index", "set", "quantity"


class Declared(Protocol):
    """This is what a model says of a left side: `sets` has one for each element of a key.

    `expressions` are the arguments that slice it by a value which only a run can tell.
    """

    @property
    def declaration(self) -> object | None: ...
    @property
    def sets(self) -> Sequence[object] | None: ...
    @property
    def takes(self) -> str | None: ...
    @property
    def expressions(self) -> Sequence[object]: ...


class Undeclared(NamedTuple):
    """This is all that can be said of a left side without a model."""

    declaration: None = None
    sets: None = None
    takes: None = None
    expressions: tuple[()] = ()


class Declarations(Protocol):
    """These are the questions that a model answers."""

    def resolve(self, reference: Reference) -> Declared: ...

    def role(self, name: str) -> str | None:
        """`INDEX`, `INDEX_SET` or `QUANTITY`, if the name is certain to be one."""

    def arity(self, name: str) -> int:
        """The number of an identifier's indices; 0 if that is not known."""

    def key_spellings(self, name: str) -> Spellings:
        """For each place in an identifier's whole key; empty if no place has a spelling."""

    def value_spelling(self, name: str) -> Spelling | None:
        """For the values of an element parameter, or the elements of an index."""


class Facts(NamedTuple):
    """These are what the statements of a file show of its names, which are in lower case.

    A relation is a set of tuples.
    """

    indices: frozenset[str] = frozenset()
    quantities: frozenset[str] = frozenset()
    has_relation: bool = False


NO_FACTS = Facts()


class Knowledge(NamedTuple):
    """This is all that the reading of a statement depends on, besides its text.

    `indices` are the names that the configuration calls indices. A file that `merges` is only ever
    read in merge mode, where a list takes nothing away.
    """

    model: Declarations | None = None
    facts: Facts = NO_FACTS
    indices: frozenset[str] = frozenset()
    case_sensitive: bool = False
    includes_upper_bound: bool = False
    merges: bool = False

    def declared(self, reference: Reference | None) -> Declared:
        return self.model.resolve(reference) if self.model and reference else Undeclared()

    def spellings(self, name: str, length: int) -> Spellings:
        """For a whole key of that identifier, if it has that length."""
        found = self.model.key_spellings(name) if self.model else ()
        return found if len(found) == length else ()


def canonical_key(parts: Parts, spellings: Spellings, case_sensitive: bool) -> Parts:
    """Two keys stand for the same elements if this gives the same for both."""
    if spellings:
        pairs = zip_longest(parts, spellings[: len(parts)])
        parts = tuple(_respelt(part, spell) if spell else part for part, spell in pairs)
    return parts if case_sensitive else ranges.fold(parts)


def _respelt(part: Part, spell: Spelling) -> Part:
    if isinstance(part, Group):
        return Group(tuple(_respelt_atom(atom, spell) for atom in part.members))
    return _respelt_atom(part, spell)


def _respelt_atom(atom: str | Range, spell: Spelling) -> str | Range:
    if isinstance(atom, str):
        return spell(atom)
    unpadded = atom._replace(width=1)
    return unpadded if spell(atom.member(atom.low)) == unpadded.member(atom.low) else atom


def canonical_elements(
    elements: Sequence[str], spell: Spelling | None, case_sensitive: bool
) -> Sequence[str]:
    """This is `canonical_key` for the elements in one place of many keys."""
    result = elements
    if spell:
        result = list(map({each: spell(each) for each in set(elements)}.__getitem__, elements))
    if case_sensitive:
        return result
    text = "\n".join(result)
    if (folded := ranges.fold_case(text)) == text:
        return result
    lines = folded.split("\n")
    return lines if len(lines) == len(result) else list(map(ranges.fold_case, result))


def section_facts(section: Section) -> Facts:
    head = section.head
    if head is None:
        return NO_FACTS
    references: list[Reference] = [head.target] if head.target else []
    indices: list[str] = []
    if section.blocks and section.blocks[0].header.composite:
        columns = [c.reference for c in section.blocks[0].header.columns if c.reference]
        indices += (first.name.text for first in columns[:1] if first.is_bare)
        references += (r for r in columns[1:] if not r.is_bare or r is columns[-1])
    indices += (index.text for reference in references for index in reference.indices)
    sizes, values = list_sample(section) if head.kind == LIST else ([], [])
    is_set = values[:1] == [""]
    return Facts(
        frozenset(map(str.lower, indices)),
        frozenset([] if is_set else [reference.name.text.lower() for reference in references]),
        is_set and sizes[0][0] > 1,
    )


def combine(facts: Iterable[Facts]) -> Facts:
    indices, quantities, relations = zip(NO_FACTS, *facts, strict=True)
    return Facts(frozenset().union(*indices), frozenset().union(*quantities), any(relations))
