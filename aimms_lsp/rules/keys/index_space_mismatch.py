from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule, plural
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.subjects import Quantity
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "index-space-mismatch",
    ERROR,
    "A quantity of a composite table does not have the table's indices",
    "All quantities of one table share its index space. It is a warning if there is no model, "
    "or if the table also has a name that the model does not know.",
    bad="""\
COMPOSITE TABLE
  d     p      Stock
  Oslo  bolts     40
;""",
    good="""\
COMPOSITE TABLE
  d       Stock
  Oslo       40
;""",
    model=DEPOTS,
    doubt=Doubt.KEY,
)


@RULE.on(Quantity)
def _check(quantity: Quantity) -> Iterator[Fault]:
    reference, target, indices, header, context = quantity
    model, name, dimension = context.model, reference.name, len(indices)
    if model and target.declaration and target.sets is not None:
        sets = [model.range_set(model.certain(index.name.text)) for index in indices]
        if not all(model.has_known_dimension(each) for each in sets if each):
            return
        if len(target.sets) != sum(len(model.components(each)) for each in sets):
            dimension = len(target.sets)
    elif reference.indices and not (target.declaration or target.expressions):
        dimension = len(reference.indices)
    if dimension == len(indices):
        return
    # With names that the model does not know, the table may be meant for another version of it.
    names = (column.reference.name.text for column in header.columns if column.reference)
    is_foreign = model is not None and not all(map(model.find, names))
    has = plural(dimension, "index", "indices")
    columns = ", ".join(shorten(index.name.text) for index in indices)
    message = f"{shorten(name.text)} has {has}, but the table has {len(indices)}: {columns}"
    yield RULE.fault(name, message, uncertain=is_foreign or not target.declaration)
