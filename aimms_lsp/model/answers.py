"""A model answers the questions of `data/knowledge.py`, such as when two elements are one."""

from __future__ import annotations

from typing import NamedTuple

from aimms_lsp.data.knowledge import INDEX, INDEX_SET, QUANTITY, Spelling, Spellings
from aimms_lsp.model.declarations import DATA_KINDS, ELEMENT_KINDS, Declaration, Model, remembered
from aimms_lsp.model.targets import Target, resolve
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import Reference

_INTEGER = lazy(r"[-+]?[0-9]{1,18}")


class ModelAnswers(NamedTuple):
    """These are the `Declarations` of one model."""

    model: Model

    def resolve(self, reference: Reference) -> Target:
        return resolve(reference, self.model)

    def role(self, name: str) -> str | None:
        if not (declaration := self.model.certain(name)):
            return None
        if declaration.is_set:
            return INDEX_SET
        if declaration.kind == "index":
            return INDEX
        return QUANTITY if declaration.kind in DATA_KINDS else None

    def arity(self, name: str) -> int:
        declaration = self.model.certain(name)
        return len(self.model.domain(declaration) or ()) if declaration else 0

    def key_spellings(self, name: str) -> Spellings:
        declaration = self.model.certain(name)
        return _key_spellings(self.model, declaration) if declaration else ()

    def value_spelling(self, name: str) -> Spelling | None:
        declaration = self.model.certain(name)
        takes_elements = declaration and declaration.kind in ("index", *ELEMENT_KINDS)
        return (
            spelling_in(self.model, self.model.range_set(declaration)) if takes_elements else None
        )


@remembered
def _key_spellings(model: Model, declaration: Declaration) -> Spellings:
    sets = [*(model.domain_sets(declaration) or ()), *[declaration] * declaration.is_set]
    found = tuple(spelling_in(model, own) for each in sets for own in model.components(each))
    return found if any(found) else ()


@remembered
def spelling_in(model: Model, declaration: Declaration | None) -> Spelling | None:
    """For a set of integers or of time slots, whose members can be written in several ways."""
    from aimms_lsp.model.constants import holds_integers
    from aimms_lsp.model.timeslots import canonical

    if not declaration:
        return None
    return as_integer if holds_integers(model, declaration) else canonical(model, declaration)


def as_integer(element: str) -> str:
    return str(int(element)) if _INTEGER.fullmatch(element) else element
