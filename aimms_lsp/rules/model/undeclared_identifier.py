from collections.abc import Iterator
from functools import lru_cache

from aimms_lsp.model.declarations import DATA_KINDS, Model
from aimms_lsp.model.embedded import UNKNOWN_TARGET
from aimms_lsp.rules.base import (
    WARNING,
    Fault,
    Rule,
)
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import (
    Assignee,
    IndexHeading,
)
from aimms_lsp.syntax.nodes import (
    Token,
    shorten,
)

RULE = Rule(
    "undeclared-identifier",
    WARNING,
    "The model declares no such identifier or index",
    "The message gives the nearest name. There is no finding if part of the model is missing. "
    "If the project uses a library whose source it does not hold, there is one only for a name "
    "that is very near a declared one.",
    bad="Stok(d) := DATA { Oslo : 40 } ;",
    good="Stock(d) := DATA { Oslo : 40 } ;",
    fix="Unsafe: puts in the nearest name.",
    model=DEPOTS,
)


@RULE.on(Assignee)
def _left_side(assignee: Assignee) -> Iterator[Fault]:
    if model := assignee.context.model:
        yield from _undeclared(model, assignee.reference.name, False)
        # Those of a composite table are looked up above their own columns.
        for index in () if assignee.in_composite else assignee.reference.indices:
            yield from _undeclared(model, index, True)


@RULE.on(IndexHeading)
def _index_column(heading: IndexHeading) -> Iterator[Fault]:
    if model := heading.context.model:
        yield from _undeclared(model, heading.name, True)


def _undeclared(model: Model, name: Token, as_index: bool) -> Iterator[Fault]:
    if name.text == UNKNOWN_TARGET or model.find(name.text) or model.may_declare(name.text):
        return
    nearest = _nearest(model, name.text, as_index)
    if model.has_unseen_library and "::" not in name.text and not nearest:
        return
    message = f"the model declares no {'index' if as_index else 'identifier'} {shorten(name.text)}"
    repairs = (Repair(f"Write {nearest}", False, text=nearest),) if nearest else ()
    yield RULE.fault(name, message + (f"; did you mean {nearest}?" if nearest else ""), *repairs)


@lru_cache(maxsize=1024)
def _nearest(model: Model, name: str, as_index: bool) -> str | None:
    from difflib import get_close_matches

    kinds = ("index",) if as_index else (*DATA_KINDS, "index")
    names = {n.lower(): n for n, d in model.declarations() if d.kind in kinds}
    similar = [n for n in names if abs(len(n) - len(name)) <= 3]
    close = get_close_matches(name.lower()[:255], similar, 1, 0.6 if as_index else 0.75)
    return names[close[0]] if close else None
