"""Names and indices, held against their declarations."""

from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.model.declarations import DATA_KINDS, ELEMENT_KINDS, Declaration, Model
from aimms_lsp.model.embedded import UNKNOWN_TARGET
from aimms_lsp.rules.base import ERROR, WARNING, Rule, plural
from aimms_lsp.syntax.nodes import Fault, Reference, Repair, Token, shorten

MODEL = """\
Set Depots { Index: d; }
Set Products { Index: p; }
Parameter Stock { IndexDomain: d; Range: nonnegative; }"""
_STOCK = "Stock(d) := DATA { Oslo : 40 } ;"
_TABLE = "COMPOSITE TABLE\n  {:6}  Stock\n  Oslo       40\n;"

RULES = (
    Rule(
        "undeclared-identifier",
        WARNING,
        "The model declares no such identifier or index",
        "The message gives the nearest name. There is no finding if part of the model is missing. "
        "If the project uses a library whose source it does not hold, there is one only for a "
        "name that is very near a declared one.",
        "Stok(d) := DATA { Oslo : 40 } ;",
        _STOCK,
        "Unsafe: puts in the nearest name.",
        MODEL,
    ),
    Rule(
        "index-set-mismatch",
        WARNING,
        "An index runs over another set than the declaration has in that place",
        "Any index of the same set, a subset or a superset will do. Often two indices are swapped.",
        "Stock(p) := DATA { Oslo : 40 } ;",
        _STOCK,
        model=MODEL,
    ),
    Rule(
        "index-space-mismatch",
        ERROR,
        "A quantity of a composite table does not have the table's indices",
        "All quantities of one table share its index space. It is a warning if there is no model, "
        "or if the table also has a name that the model does not know.",
        "COMPOSITE TABLE\n  d     p      Stock\n  Oslo  bolts     40\n;",
        _TABLE.format("d"),
        model=MODEL,
    ),
    Rule(
        "defined-identifier",
        WARNING,
        "Data for an identifier that has a `Definition`",
        "AIMMS ignores the data without a word.",
        "Days := 6 ;",
        "Shifts := 6 ;",
        model="Parameter Days { Definition: 7; }\nParameter Shifts;",
    ),
    Rule(
        "set-as-index",
        WARNING,
        "A set's name heads an index column",
        "Files in use do this, but recent versions of AIMMS no longer allow it in model text.",
        _TABLE.format("Depots"),
        _TABLE.format("d"),
        "Safe: puts in an index of that set.",
        MODEL,
    ),
)

Sets = tuple[Declaration | None, ...]


class Target(NamedTuple):
    """What data a reference takes: keys from `sets`, one element each, if that is known."""

    declaration: Declaration | None = None
    sets: Sets | None = None
    fixed: tuple[tuple[Token, Declaration | None], ...] = ()


@lru_cache(maxsize=1024)
def _nearest(model: Model, name: str, as_index: bool) -> str | None:
    from difflib import get_close_matches

    kinds = ("index",) if as_index else (*DATA_KINDS, "index")
    names = {n.lower(): n for n, d in model.declarations() if d.kind in kinds}
    similar = [n for n in names if abs(len(n) - len(name)) <= 3]
    close = get_close_matches(name.lower()[:255], similar, 1, 0.6 if as_index else 0.75)
    return names[close[0]] if close else None


def undeclared(model: Model, name: Token, as_index: bool) -> Fault | None:
    if name.text == UNKNOWN_TARGET or model.find(name.text) or model.may_declare(name.text):
        return None
    nearest = _nearest(model, name.text, as_index)
    if model.has_unseen_library and "::" not in name.text and not nearest:
        return None
    message = f"the model declares no {'index' if as_index else 'identifier'} {shorten(name.text)}"
    repairs = (Repair(f"Write {nearest}", False, text=nearest),) if nearest else ()
    message += f"; did you mean {nearest}?" if nearest else ""
    return Fault("undeclared-identifier", name.start, name.end, message, repairs)


def resolve(reference: Reference, model: Model | None, faults: list[Fault]) -> Target:
    if model is None:
        return Target()
    name = reference.name
    unknown = [
        undeclared(model, name, False),
        *(undeclared(model, i, True) for i in reference.indices),
    ]
    faults += filter(None, unknown)
    declaration = model.certain(name.text)
    if not declaration or reference.suffix or declaration.kind not in DATA_KINDS:
        return Target()
    if declaration.code("definition") and "variable" not in declaration.kind:
        message = f"{shorten(name.text)} has a Definition, so AIMMS ignores this data"
        faults.append(Fault("defined-identifier", name.start, name.end, message))
    domain = model.domain(declaration)
    if domain is None:
        return Target(declaration)
    sets = [model.range_set(index) for index in domain]
    own = model.components(declaration) if declaration.is_set else []
    arguments = reference.arguments
    if not arguments:
        return Target(declaration, (*(c for s in sets for c in model.components(s)), *own))
    flat = [component for each in sets for component in model.components(each)]
    for places, rest in ((sets, own), (flat, own), (flat + own, [])):
        if len(places) == len(arguments):
            return _with_arguments(reference, declaration, places, rest, model, faults)
    declared = plural(len(sets or own), "index", "indices")
    message = f"{shorten(name.text)} is declared with {declared}, not {len(arguments)}"
    faults.append(Fault("dimension-mismatch", name.start, name.end, message))
    return Target(declaration)


def _with_arguments(
    reference: Reference,
    declaration: Declaration,
    places: list[Declaration | None],
    rest: list[Declaration | None],
    model: Model,
    faults: list[Fault],
) -> Target:
    free: list[Declaration | None] = []
    fixed = []
    for argument, declared in zip(reference.arguments, places, strict=True):
        if argument.kind != "index":
            fixed.append((argument, declared))
            continue
        index = model.find(argument.text)
        if index is None and model.may_declare(argument.text):
            return Target(declaration)
        if not index or index.kind not in ELEMENT_KINDS:
            faults += filter(None, [other_set(model, argument, declaration, declared)])
            free += model.components(declared)
    return Target(declaration, (*free, *rest), tuple(fixed))


def other_set(
    model: Model, index: Token, owner: Declaration, declared: Declaration | None
) -> Fault | None:
    given = model.range_set(model.certain(index.text))
    if not given or not declared or model.related(given, declared):
        return None
    message = (
        f"{shorten(index.text)} runs over {given.name}, but {owner.name} is declared over "
        f"{declared.name} in this place"
    )
    return Fault("index-set-mismatch", index.start, index.end, message)


def index_header(model: Model, name: Token, others: list[str]) -> Fault | None:
    declaration = model.certain(name.text)
    if not declaration or not declaration.is_set:
        return undeclared(model, name, True)
    indices = [
        qualified
        for qualified, index in model.declarations()
        if index.kind == "index" and model.range_set(index) is declaration
    ]
    repairs = [Repair(f"Write {i}", True, text=i) for i in indices if i.lower() not in others]
    message = f"{shorten(name.text)} is a set; an index column is headed by one of its indices"
    # Two columns of one set must not both get its first index.
    repairs = repairs[:1] if others.count(name.text.lower()) == 1 else []
    return Fault("set-as-index", name.start, name.end, message, tuple(repairs))


def index_space(
    model: Model | None, quantity: Reference, target: Target, indices: list[Reference]
) -> list[Fault]:
    """Holds a quantity of a composite table against the table's index columns."""
    name, dimension = quantity.name, len(indices)
    columns = ", ".join(shorten(index.name.text) for index in indices)
    if model and target.declaration and target.sets is not None:
        sets = [model.range_set(model.certain(index.name.text)) for index in indices]
        if len(target.sets) == dimension:
            named = [index.text.lower() for index in quantity.indices]
            if named and sorted(named) == sorted(index.name.text.lower() for index in indices):
                return []
            pairs = zip(indices, target.sets, strict=True)
            return [f for i, s in pairs if (f := other_set(model, i.name, target.declaration, s))][
                :1
            ]
        if len(target.sets) == sum(len(model.components(each)) for each in sets):
            return []
        dimension = len(target.sets)
    elif quantity.indices and not target.declaration:
        dimension = len(quantity.indices)
    if dimension == len(indices):
        return []
    has = plural(dimension, "index", "indices")
    message = f"{shorten(name.text)} has {has}, but the table has {len(indices)}: {columns}"
    return [
        Fault("index-space-mismatch", name.start, name.end, message, (), not target.declaration)
    ]
