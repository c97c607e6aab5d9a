"""This module finds the READ statements in a model's code."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aimms_lsp.model.ams import without_comments
from aimms_lsp.model.constants import constant_text
from aimms_lsp.model.declarations import DATA_KINDS, Declaration, Model, Routine, listed_names
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED

# How a READ statement's source opens: a string, or a name.
SOURCE = rf"{DOUBLE_QUOTED}|[\w:]++"
_READ = lazy(
    rf"{DOUBLE_QUOTED}|\bread\b(?P<selection>[^;\"]*?)\bfrom\s++file\b\s*+"
    rf"(?P<rest>(?P<opening>{SOURCE})(?:[^;\"]++|{DOUBLE_QUOTED})*+)",
    re.IGNORECASE,
)
_CLAUSE = lazy(
    rf"{DOUBLE_QUOTED}|\b(?:in\s+(?P<mode>\w+)\s+mode|(?P<filter>filtering|checking))\b",
    re.IGNORECASE,
)
_BINDING = lazy(r"(?i)(\([^()]*\)|[\w:]+)(?:\s+in\s+([\w:]+))?\s*(?:,|$)")
_ARGUMENTS = lazy(r"(?<=\w)\s*\([^()]*\)|\[[^\[\]]*\]|\.\w+")
_NAME = lazy(r"[\w:]+")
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
    """

    routine: Declaration
    source: str
    name: str | None
    file: Declaration | None
    merge: bool
    selection: frozenset[Declaration] | None
    filters: tuple[Filter, ...]

    def takes(self, declaration: Declaration) -> bool:
        return self.selection is None or declaration in self.selection


def common_filters(reads: Sequence[Read], declaration: Declaration) -> list[Filter]:
    """The clauses of all the statements that take this identifier from a file."""
    taking = [read.filters for read in reads if read.takes(declaration)]
    return [each for each in taking[0] if all(each in f for f in taking)] if taking else []


def read_statements(model: Model) -> Iterator[Read]:
    for routine in model.routines:
        if "file" in (lowered := routine.body.lower()) and "read" in lowered:
            code = without_comments(routine.body)
            for found in _READ.finditer(code):
                if found["rest"]:
                    yield _read(model, routine, found, code[: found.start()])


def _read(model: Model, routine: Routine, found: re.Match[str], before: str) -> Read:
    def find(name: str) -> Declaration | None:
        return routine.locals.get(name.lower()) or model.find(name, routine.declaration.scope)

    rest = found["rest"]
    clauses = [clause for clause in _CLAUSE.finditer(rest) if clause.lastgroup]
    ends = [*(clause.start() for clause in clauses), len(rest)]
    filters = []
    for clause, end in zip(clauses, ends[1:], strict=True):
        text = rest[clause.end() : end].strip()
        # A clause with a condition is beyond us.
        is_plain = clause["filter"] and not _BINDING.sub("", text).strip()
        for names, within in _BINDING.findall(text) if is_plain else ():
            indices = tuple(filter(None, map(find, listed := listed_names(names) or [])))
            if listed and len(indices) == len(listed) and (not within or find(within)):
                filters.append(Filter(clause["filter"].lower(), indices, find(within)))
    source = rest[: ends[0]].strip()
    file = find(source)
    named = [find(name) for name in _NAME.findall(_ARGUMENTS.sub("", found["selection"]))]
    selection = frozenset(each for each in named if each and _is_one_identifier(each))
    return Read(
        routine.declaration,
        found["opening"],
        constant_text(model, source, routine.declaration.scope, routine.locals, before),
        file if file and file.kind == "file" else None,
        any((clause["mode"] or "").lower() == "merge" for clause in clauses),
        selection if named and len(selection) == len(named) else None,
        tuple(filters),
    )


def _is_one_identifier(declaration: Declaration) -> bool:
    """A section, or a set of identifiers, stands for many."""
    stands_for_many = declaration.is_set and declaration.code("subsetof").lower().startswith("all")
    return declaration.kind in DATA_KINDS and not stands_for_many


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
