"""This rule reports a name that the model does not declare."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache

from aimms_lsp.model.declarations import DATA_KINDS, Model
from aimms_lsp.model.embedded import NAME_LIST, UNKNOWN_TARGET
from aimms_lsp.rules.base import WARNING, Fault, Finding, Rule, closest
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.model._reading import without_own_data
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import (
    Assignee,
    ElementNiche,
    FileFindings,
    IndexHeading,
    Word,
    WordCheck,
)
from aimms_lsp.syntax.nodes import ELEMENT, Token, shorten
from aimms_lsp.syntax.words import quote, unquote

RULE = Rule(
    "undeclared-identifier",
    WARNING,
    "The model declares no such identifier or index",
    "The message gives the nearest name. A data file must write the names of a library or module "
    "with their prefix, unless they are `Public`. Names with the prefix of a library that we "
    "cannot see pass, and all names do if part of the model is missing. The members of a "
    "subset of `AllIdentifiers` are names too, and so are those of an `Interface`.",
    bad="Stok(d) := DATA { Oslo : 40 } ;",
    good="Stock(d) := DATA { Oslo : 40 } ;",
    fix="Unsafe: puts in the nearest name.",
    model=DEPOTS,
)
# Of more names than this, the nearest is looked for among those that share most pieces with it.
_ALL_COMPARED = 100
_BEST_COMPARED = 20
# A piece that more names have tells nothing.
_TELLING = 500

_Kinds = tuple[str, ...] | None
_OF_INDEX, _OF_DATA = ("index",), (*DATA_KINDS, "index")


@RULE.on(Assignee)
def _left_side(assignee: Assignee) -> Iterator[Fault]:
    if model := assignee.context.model:
        name, statements = assignee.reference.name, assignee.context.reads
        faults = list(_undeclared(model, name, False))
        if faults and statements and all(read.selection is not None for read in statements):
            # They pass over this name, unless it is one of theirs misspelt.
            meant = model.find(_nearest(model, name.text, _OF_DATA) or "")
            faults = faults if meant and not assignee.context.skips(meant) else []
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
    scopes = (read.routine.scope for read in context.reads)
    if not meant or model.is_local(name.text) or any(model.exactly(name.text, s) for s in scopes):
        return
    whole = model.global_name(meant[0])
    message = f"the model knows {shorten(name.text)} only as {whole}; a data file needs that name"
    yield RULE.fault(name, message, Repair(f"Write {whole}", False, text=whole))


@RULE.on(IndexHeading)
def _index_column(heading: IndexHeading) -> Iterator[Fault]:
    if model := heading.context.model:
        yield from _undeclared(model, heading.name, True)


@RULE.plans(ElementNiche)
def _plan(niche: ElementNiche) -> WordCheck | None:
    model, domain = niche.context.model, niche.domain
    owner = model.certain(domain.identifier) if model and domain.are_members else domain.set
    holds_names = domain.identifier == NAME_LIST.lower() or (
        model and owner and model.holds_identifiers(owner)
    )
    return WordCheck(_member, model, frozenset({ELEMENT})) if holds_names else None


def _member(word: Word, model: Model) -> Fault | None:
    name = "_".join(unquote(word.text).split()).partition(".")[0]
    if not name or model.names(name) or model.may_declare(name) or model.has_unseen_module:
        return None
    message = f"the model declares no identifier {shorten(name)}"
    if not (nearest := _nearest(model, name, None)):
        return RULE.fault(word, message)
    text = quote(nearest) if word.text[0] == "'" or ":" in nearest else nearest
    repair = Repair(f"Write {text}", False, text=text)
    return RULE.fault(word, f"{message}; did you mean {nearest}?", repair)


@RULE.revises(FileFindings)
def _own_data(found: FileFindings) -> list[Finding]:
    """The editor may have a declaration that the saved model lacks."""
    return without_own_data(found, RULE.name)


def _undeclared(model: Model, name: Token, as_index: bool) -> Iterator[Fault]:
    text = name.text
    if text == UNKNOWN_TARGET or model.find(text) or model.names(text) or model.may_declare(text):
        return
    nearest = _nearest(model, text, _OF_INDEX if as_index else _OF_DATA)
    if model.has_unseen_module and "::" not in text and not nearest:
        return
    message = f"the model declares no {'index' if as_index else 'identifier'} {shorten(text)}"
    repairs = (Repair(f"Write {nearest}", False, text=nearest),) if nearest else ()
    yield RULE.fault(name, message + (f"; did you mean {nearest}?" if nearest else ""), *repairs)


@lru_cache(maxsize=1024)
def _nearest(model: Model, name: str, kinds: _Kinds) -> str | None:
    """Among the declarations of some kinds, or with None among all."""

    names, holders = _known_names(model, kinds)
    typed, candidates = name.lower()[:255], list(names) if len(names) <= _ALL_COMPARED else None
    if candidates is None:
        shared = Counter(n for piece in _pieces(typed) for n in holders.get(piece, ()))
        candidates = [each for each, _ in shared.most_common(_BEST_COMPARED)]
    similar = [each for each in candidates if abs(len(each) - len(name)) <= 3]
    return names.get(closest(typed, similar, 0.6 if kinds == _OF_INDEX else 0.75))


def _pieces(name: str) -> list[str]:
    return [f"<{name}>"[at : at + 3] for at in range(len(name))]


@lru_cache(maxsize=8)
def _known_names(model: Model, kinds: _Kinds) -> tuple[dict[str, str], dict[str, list[str]]]:
    """Gives the names by their lower case, and those that hold each telling piece of a name."""
    spelt = (model.global_name(d) for _, d in model.declarations() if not kinds or d.kind in kinds)
    names = {each.lower(): each for each in spelt}
    holders = defaultdict(list)
    for name in names:
        for piece in dict.fromkeys(_pieces(name)):
            holders[piece].append(name)
    return names, {piece: own for piece, own in holders.items() if len(own) <= _TELLING}
