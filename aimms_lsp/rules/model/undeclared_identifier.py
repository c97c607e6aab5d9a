"""This rule reports a name that the model does not declare."""

from collections.abc import Iterator
from functools import lru_cache

from aimms_lsp.model.declarations import DATA_KINDS, Model
from aimms_lsp.model.embedded import UNKNOWN_TARGET
from aimms_lsp.rules.base import WARNING, Fault, Finding, Rule
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.model._reading import is_skipped, reads, without_own_data
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import Assignee, FileFindings, IndexHeading
from aimms_lsp.syntax.nodes import Token, shorten

RULE = Rule(
    "undeclared-identifier",
    WARNING,
    "The model declares no such identifier or index",
    "The message gives the nearest name. A data file must write the names of a library or module "
    "with their prefix, unless they are `Public`. Names with the prefix of a library that we "
    "cannot see pass, and all names do if part of the model is missing.",
    bad="Stok(d) := DATA { Oslo : 40 } ;",
    good="Stock(d) := DATA { Oslo : 40 } ;",
    fix="Unsafe: puts in the nearest name.",
    model=DEPOTS,
)


@RULE.on(Assignee)
def _left_side(assignee: Assignee) -> Iterator[Fault]:
    if model := assignee.context.model:
        name, statements = assignee.reference.name, reads(assignee.context)
        faults = list(_undeclared(model, name, False))
        if faults and statements and all(read.selection is not None for read in statements):
            # They pass over this name, unless it is one of theirs misspelt.
            meant = model.find(_nearest(model, name.text, False) or "")
            faults = faults if meant and not is_skipped(assignee.context, meant) else []
        yield from faults
        # Those of a composite table are looked up above their own columns.
        for index in () if assignee.in_composite else assignee.reference.indices:
            if index not in assignee.target.expressions:
                yield from _undeclared(model, index, True)


@RULE.on(Assignee)
def _prefix(assignee: Assignee) -> Iterator[Fault]:
    name, context = assignee.reference.name, assignee.context
    model = context.model
    if not model or model.partial or context.options.in_model or model.exactly(name.text):
        return
    meant = model.namesakes(name.text)
    scopes = (read.routine.scope for read in reads(context))
    if not meant or model.is_local(name.text) or any(model.exactly(name.text, s) for s in scopes):
        return
    whole = model.global_name(meant[0])
    message = f"the model knows {shorten(name.text)} only as {whole}; a data file needs that name"
    yield RULE.fault(name, message, Repair(f"Write {whole}", False, text=whole))


@RULE.on(IndexHeading)
def _index_column(heading: IndexHeading) -> Iterator[Fault]:
    if model := heading.context.model:
        yield from _undeclared(model, heading.name, True)


@RULE.revises(FileFindings)
def _own_data(found: FileFindings) -> list[Finding]:
    """The editor may have a declaration that the saved model lacks."""
    return without_own_data(found, RULE.name)


def _undeclared(model: Model, name: Token, as_index: bool) -> Iterator[Fault]:
    text = name.text
    if text == UNKNOWN_TARGET or model.find(text) or model.names(text) or model.may_declare(text):
        return
    nearest = _nearest(model, text, as_index)
    if model.has_unseen_module and "::" not in text and not nearest:
        return
    message = f"the model declares no {'index' if as_index else 'identifier'} {shorten(text)}"
    repairs = (Repair(f"Write {nearest}", False, text=nearest),) if nearest else ()
    yield RULE.fault(name, message + (f"; did you mean {nearest}?" if nearest else ""), *repairs)


@lru_cache(maxsize=1024)
def _nearest(model: Model, name: str, as_index: bool) -> str | None:
    from difflib import get_close_matches

    kinds = ("index",) if as_index else (*DATA_KINDS, "index")
    spelt = (model.global_name(each) for _, each in model.declarations() if each.kind in kinds)
    names = {each.lower(): each for each in spelt}
    similar = [n for n in names if abs(len(n) - len(name)) <= 3]
    close = get_close_matches(name.lower()[:255], similar, 1, 0.6 if as_index else 0.75)
    return names[close[0]] if close else None
