"""This rule reports an index of another set than the declaration has."""

from collections.abc import Iterator
from itertools import islice

from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.subjects import Assignee, Quantity
from aimms_lsp.syntax.nodes import Token, shorten

RULE = Rule(
    "index-set-mismatch",
    WARNING,
    "An index runs over another set than the declaration has in that place",
    "Any index of the same set, a subset or a superset will do. Often two indices are swapped.",
    bad="Stock(p) := DATA { Oslo : 40 } ;",
    good="Stock(d) := DATA { Oslo : 40 } ;",
    model=DEPOTS,
)


@RULE.on(Assignee)
def _left_side(assignee: Assignee) -> Iterator[Fault]:
    model, target = assignee.context.model, assignee.target
    if model and target.declaration:
        for index, declared in target.indices:
            yield from _other_set(model, index, target.declaration, declared)


@RULE.on(Quantity)
def _quantity(quantity: Quantity) -> Iterator[Fault]:
    reference, target, indices, _, context = quantity
    model, owner = context.model, target.declaration
    if not (model and owner and target.sets is not None and len(target.sets) == len(indices)):
        return
    named = sorted(index.text.lower() for index in reference.indices)
    if named != sorted(index.name.text.lower() for index in indices):
        pairs = zip(indices, target.sets, strict=True)
        yield from islice((f for i, s in pairs for f in _other_set(model, i.name, owner, s)), 1)


def _other_set(
    model: Model, index: Token, owner: Declaration, declared: Declaration | None
) -> Iterator[Fault]:
    named = model.certain(index.text)
    given = model.range_set(named)
    # The declaration may bind an index to another set than its own.
    if (named, declared) in zip(
        model.domain(owner) or (), model.domain_sets(owner) or (), strict=True
    ):
        return
    if given and declared and not model.related(given, declared):
        are_namesakes = given.name.lower() == declared.name.lower()
        one, other = (model.global_name(s) if are_namesakes else s.name for s in (given, declared))
        message = (
            f"{shorten(index.text)} runs over {one}, but {owner.name} is declared over "
            f"{other} in this place"
        )
        yield RULE.fault(index, message)
