"""This module says which identifier a left side is, and what data it takes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from aimms_lsp.model.declarations import (
    DATA_KINDS,
    ELEMENT_KINDS,
    NUMERIC_KINDS,
    Declaration,
    Model,
)
from aimms_lsp.model.suffixes import is_like_its_owner
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, SET, STRING, UNIT, Reference, Token

Sets = tuple[Declaration | None, ...]
Arguments = tuple[tuple[Token, Declaration | None], ...]


class Target(NamedTuple):
    """A target is what the model says of a left side.

    It takes keys from `sets`, one element each, if that is known.
    `fixed` are the elements of a slice and `indices` the other arguments, each with the set that
    is declared in its place. `other_arity` is the declared number, if the arguments do not fit it.
    `expressions` are the arguments that slice it, or may, by a value that only a run can tell.
    """

    declaration: Declaration | None = None
    sets: Sets | None = None
    fixed: Arguments = ()
    indices: Arguments = ()
    other_arity: int | None = None
    expressions: tuple[Token, ...] = ()

    @property
    def takes(self) -> str | None:
        """The kind of its values."""
        if self.declaration is None:
            return None
        kind = self.declaration.kind
        if kind in NUMERIC_KINDS:
            return NUMBER
        if kind in ELEMENT_KINDS:
            return ELEMENT
        return SET if self.declaration.is_set else UNIT if kind == "unitparameter" else STRING


def resolve(reference: Reference, model: Model | None) -> Target:
    if model is None:
        return Target()
    roles = {each: _is_index(each.text, model) for each in reference.indices}
    expressions = tuple(each for each, is_index in roles.items() if not is_index)
    target = _declared(reference, model, expressions)
    if None in roles.values():
        target = Target(target.declaration)
    return target._replace(expressions=expressions)


def _is_index(name: str, model: Model) -> bool | None:
    """In a model's code any element expression may stand for an index. None if it may be either."""
    if not model.source:
        found = model.find(name)
        return not (found and found.kind in ELEMENT_KINDS)
    if "." in name or name.lower() == "loopcount":
        return False
    verdicts = {each.kind == "index" or each.is_set for each in model.meanings(name)}
    if len(verdicts) == 1:
        return verdicts.pop()
    return None if verdicts or model.may_declare(name) else True


def _declared(reference: Reference, model: Model, expressions: tuple[Token, ...]) -> Target:
    declaration = model.certain(reference.name.text)
    if not declaration or declaration.kind not in DATA_KINDS:
        return Target()
    if reference.suffix and not is_like_its_owner(declaration, reference.suffix):
        return Target()
    sets = model.domain_sets(declaration)
    # In model text, a list of members may go to all the sets of a family.
    if sets is None or (sets and declaration.is_set and model.source):
        return Target(declaration)
    # A name that we cannot see may be a macro, and stand for any number of indices.
    if None in (model.domain(declaration) or ()):
        return Target(declaration)
    if not all(model.has_known_dimension(s) for s in (*sets, declaration) if s and s.is_set):
        return Target(declaration)
    own = model.components(declaration) if declaration.is_set else []
    arguments = reference.arguments
    if not arguments:
        return Target(declaration, (*(c for s in sets for c in model.components(s)), *own))
    flat = [component for each in sets for component in model.components(each)]
    for places, rest in ((sets, own), (flat, own), ([*flat, *own], [])):
        if len(places) == len(arguments):
            return _with_arguments(reference, declaration, places, rest, model, expressions)
    # An index whose set we do not know may stand for several.
    may_fit = None in sets and len(arguments) > len(sets)
    return Target(declaration, other_arity=None if may_fit else len(sets or own))


def _with_arguments(
    reference: Reference,
    declaration: Declaration,
    places: Sequence[Declaration | None],
    rest: Sequence[Declaration | None],
    model: Model,
    expressions: tuple[Token, ...],
) -> Target:
    free: list[Declaration | None] = []
    fixed: Arguments = ()
    indices: Arguments = ()
    for argument, declared in zip(reference.arguments, places, strict=True):
        if argument.kind != "index":
            fixed += ((argument, declared),)
        elif argument in expressions:
            continue
        elif not (model.source or model.find(argument.text)) and model.may_declare(argument.text):
            return Target(declaration, indices=indices)
        else:
            indices += ((argument, declared),)
            free += model.components(declared)
    return Target(declaration, (*free, *rest), fixed, indices)
