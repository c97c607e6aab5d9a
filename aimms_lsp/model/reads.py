"""This module finds the statements by which a model reads and writes files."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aimms_lsp.model.ams import without_comments
from aimms_lsp.model.closed_sets import constant_keys
from aimms_lsp.model.constants import constant_text, given_text
from aimms_lsp.model.declarations import DATA_KINDS, Declaration, Model, Routine, listed_names
from aimms_lsp.model.expressions import outermost, split_outermost, unwrapped
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED

# How a READ statement's source opens: a string, or a name.
SOURCE = rf"{DOUBLE_QUOTED}|[\w:]++"
_TRANSFER = lazy(
    rf"(?=[\"rwp])(?:{DOUBLE_QUOTED}"
    rf"|\b(?:read|(?P<write>write))\b(?P<selection>(?:[^;\"]|{DOUBLE_QUOTED})*?)"
    rf"\b(?:from|to)\s++file\b\s*+(?P<rest>(?>(?:[^;\"]++|{DOUBLE_QUOTED})+))"
    r"|\bput(?:close)?\s++(?P<put>[\w:]++))",
    re.IGNORECASE,
)
_PUT = lazy(r"put(?<!\wput)")
_OPENING = lazy(SOURCE)
# These go by `outermost` code.
_TERM = r"""(?:"_*"|'_*'|[\w:.]*+\s*+\(_*\)|[\w:.]++)"""
_SUM = lazy(rf"{_TERM}(?>(?:\s*+\+\s*+{_TERM})*)")
_TUPLE = r"(?:\(_*\)|[\w:]++)(?:\s++in\s++(?!\w+\s+mode\b)[\w:]++)?"
_CLAUSE = lazy(
    r"(?i)\s*+(?:in\s+(?P<mode>merge|replace)\s+mode\b"
    rf"|(?P<filter>filtering|checking)\b\s*+(?P<tuples>{_TUPLE}(?>(?:\s*+,\s*+{_TUPLE})*)))"
)
_OVERRIDDEN = lazy(r"(\(_*\)|[\w:.]++\s*+\(_*\)|[\w:.]++\s)\s*+\[(_*)\]")
_REFERENCE = lazy(r"([\w:]++)(\.\w++)?\s*+(\(_*\)|\[_*\])?(\.\w++)?")
_IN = r"\s+in\s+"
_EVERYTHING = ("allidentifiers", "allsymbols", "allparameters")
_RUNTIME_LIBRARY = lazy(
    r"(?i)me\s*::\s*(?:importlibrary|createlibrary\s*\((?:[^;]*,([^;,]*)\)\s*;)?)"
)


class Filter(NamedTuple):
    """A filter is a clause of a READ: `checking` stops at data outside a set, `filtering` skips it.

    The set is `within`, or else that of each index.
    """

    keyword: str
    indices: tuple[Declaration, ...]
    within: Declaration | None


class Read(NamedTuple):
    """This is a READ statement in `routine`, whose `source` opens with that string or name.

    `name` is that of the file, if it is constant. Without a `selection` it takes everything.
    `units` override those of identifiers. `unknown` are the pieces that we do not understand, each
    with the one identifier that it concerns, if we know that.
    """

    routine: Declaration
    source: str
    name: str | None
    file: Declaration | None
    merge: bool
    selection: frozenset[Declaration] | None
    filters: tuple[Filter, ...]
    units: tuple[tuple[Declaration, str], ...] = ()
    unknown: tuple[tuple[Declaration | None, str], ...] = ()

    def takes(self, declaration: Declaration) -> bool:
        return self.selection is None or declaration in self.selection


class PossibleReads(NamedTuple):
    """These statements may read a file that none names, since their own names are computed."""

    all: tuple[Read, ...]


class Transfer(NamedTuple):
    """This is a statement that reads a file, or else writes one, with the code `before` it."""

    routine: Routine
    source: str
    before: str
    read: Read | None


def common_filters(reads: Sequence[Read], declaration: Declaration) -> list[Filter]:
    """The clauses of all the statements that take this identifier from a file."""
    taking = [read.filters for read in reads if read.takes(declaration)]
    return [each for each in taking[0] if all(each in f for f in taking)] if taking else []


def transfers(model: Model) -> Iterator[Transfer]:
    for routine in model.routines:
        if "file" in (lowered := routine.body.lower()) or _PUT.search(lowered):
            code = without_comments(routine.body)
            for found in _TRANSFER.finditer(code):
                if rest := found["rest"]:
                    source = rest[: each.end()] if (each := _SUM.match(outermost(rest))) else ""
                    transfer = Transfer(routine, source, code[: found.start()], None)
                    if not found["write"]:
                        read = _read(model, transfer, found["selection"], rest[len(source) :])
                        transfer = transfer._replace(read=read)
                    yield transfer
                elif (file := found["put"] and routine.find(found["put"], model)) and (
                    file.kind == "file"
                ):
                    yield Transfer(routine, found["put"], code[: found.start()], None)


def _read(model: Model, transfer: Transfer, selection: str, clauses: str) -> Read:
    routine, source, before, _ = transfer
    opening, file = _OPENING.match(source), routine.find(source, model)
    if file and file.kind == "elementparameter":
        # Its element is the name of a `File`.
        source = given_text(model, file, before)[0].strip("{}';\t\n ")
        file = routine.find(source, model)
    file = file if file and file.kind == "file" else None
    name = constant_text(model, source, routine.declaration.scope, routine.locals, before)
    read = Read(routine.declaration, opening[0] if opening else "", name, file, False, None, ())
    if file and file.unknown_attribute:
        read = _noting(read, f"the attribute {file.unknown_attribute} of {file.name}")
    read = _with_clauses(read, clauses, model, routine)
    return _with_selection(read, selection, model, routine) if selection.strip() else read


def _noting(read: Read, text: str, about: Declaration | None = None) -> Read:
    return read._replace(unknown=(*read.unknown, (about, " ".join(text.split()))))


def _with_clauses(read: Read, text: str, model: Model, routine: Routine) -> Read:
    outer, at, known = outermost(text), 0, read
    while clause := _CLAUSE.match(outer, at):
        at = clause.end()
        if clause["mode"]:
            read = read._replace(merge=clause["mode"].lower() == "merge")
            known = known._replace(merge=read.merge)
            continue
        for binding in split_outermost(text[clause.start("tuples") : at]):
            names, *sets = split_outermost(binding, _IN)
            listed = listed_names(names) if "|" not in names and " in " not in names else None
            indices = [routine.find(name, model) for name in listed or [""]]
            within = [routine.find(name, model) for name in sets]
            if all(indices + within):
                own = Filter(
                    clause["filter"].lower(), tuple(filter(None, indices)), [*within, None][0]
                )
                read = read._replace(filters=(*read.filters, own))
            else:
                read = _noting(read, f"{clause['filter']} {binding}")
    # What follows a filter may be a condition of it.
    return _noting(known, text) if text[at:].strip() else read


def _with_selection(read: Read, text: str, model: Model, routine: Routine) -> Read:
    selection: list[Declaration | None] = []
    for item in split_outermost(text):
        reference, unit = split_outermost(item, _IN)[-1], ""
        if found := _OVERRIDDEN.fullmatch(outermost(reference)):
            reference, unit = unwrapped(reference[: found.end(1)]), reference[slice(*found.span(2))]
        parts = _REFERENCE.fullmatch(outermost(reference))
        named = parts and routine.find(parts[1], model)
        if not (parts and named and named.kind in DATA_KINDS) or model.holds_identifiers(named):
            members = _identifiers_in(model, named) if named else None
            selection += members or [None]
            if not (members or reference.lower() in _EVERYTHING) or unit:
                read = _noting(read, item)
            continue
        selection.append(named)
        if unit:
            read = read._replace(units=(*read.units, (named, unit.strip())))
        arguments = split_outermost(reference[slice(*parts.span(3))][1:-1]) if parts[3] else []
        indices = [routine.find(each, model) for each in arguments]
        if parts[2] or parts[4] or not _span_domain(model, named, indices):
            read = _noting(read, item, named)
    return read._replace(selection=frozenset(filter(None, selection)) if all(selection) else None)


def _span_domain(model: Model, named: Declaration, indices: list[Declaration | None]) -> bool:
    """An element, an index that stands twice, or that of a subset selects only some entries."""
    if len(set(indices)) < len(indices) or not all(i and i.kind == "index" for i in indices):
        return False
    pairs = zip(map(model.range_set, indices), model.domain_sets(named) or (), strict=False)
    return all(declared and given in model.lineage(declared) for given, declared in pairs)


def _identifiers_in(model: Model, named: Declaration) -> list[Declaration | None] | None:
    """Gives the members of a set of identifiers, if they are constant and each holds data."""
    is_defined = named.code("definition") or model.is_assigned(named)
    keys = constant_keys(named, "definition" if is_defined else "initialdata")
    members = [model.find(str(key[0]), named.scope) for key in keys or ()]
    return members if all(each and each.kind in DATA_KINDS for each in members) else None


def runtime_prefixes(model: Model) -> frozenset[str] | None:
    """Those of the libraries that the code creates, in lower case; None if we cannot tell."""
    prefixes = set()
    for routine in model.routines:
        if "library" in routine.body.lower():
            code = without_comments(routine.body)
            for found in _RUNTIME_LIBRARY.finditer(code):
                scope, before = routine.declaration.scope, code[: found.start()]
                prefix = constant_text(model, found[1] or "", scope, routine.locals, before)
                if prefix is None:
                    return None
                prefixes.add(prefix.lower())
    return frozenset(prefixes)
