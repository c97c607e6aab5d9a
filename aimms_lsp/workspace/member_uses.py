"""The project is searched for the members that a set's list has lost."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from aimms_lsp.data.batches import Batch, DataColumn
from aimms_lsp.data.reader import read_batches
from aimms_lsp.engine.linter import Linter
from aimms_lsp.history.comparison.member_lists import (
    ListChange,
    changed_lists,
    compared,
    elements_of,
    spelt_name,
)
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.targets import resolve
from aimms_lsp.rules.history.removed_member import Loss, Losses
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.lines import to_lf
from aimms_lsp.source.paths import from_here
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import COMMENT_OR_QUOTED
from aimms_lsp.syntax.ranges import Part
from aimms_lsp.syntax.words import is_number, unquote
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.dependents import dependents_of
from aimms_lsp.workspace.reading import read_file
from aimms_lsp.workspace.settings import Resolver

# The prose of a model may hold any quote, and is passed over.
_QUOTED_IN_CODE = lazy(
    rf"""(?m:^[ \t]*(?:Comment|Text)[ \t]*:\s*(?:\{{[^}}]*\}}|.*))|{COMMENT_OR_QUOTED}"""
)


class _Place(NamedTuple):
    """This is one place in the keys of a statement, with the first line of each element in it."""

    path: str
    # The name of the set whose list it is, if any, and the names of its set and the supersets.
    lists: str
    sets: tuple[str, ...]
    lines: dict[str, int]


def _name(declaration: Declaration) -> str:
    return declaration.scope + declaration.name


def _parts(
    batch: Batch, at: int, column: DataColumn, model: Model | None
) -> Iterator[tuple[Hashable, Declaration | None, Sequence[Part]]]:
    """Gives each place of a column with its declared set, and what each row has there."""
    target = resolve(column.target, model)
    is_known = target.sets is not None and len(target.sets) == len(column.parts)
    for place, part in enumerate(column.parts):
        parts = batch.keys[part] if isinstance(part, int) else [part] * batch.size
        yield place, target.sets[place] if target.sets and is_known else None, parts
    declared = dict(target.fixed)
    for place, token in enumerate(column.target.arguments):
        if token.kind != "index":
            yield ("slice", place), declared.get(token), [unquote(token.text)] * batch.size
    if model and column.is_element:
        yield "value", model.range_set(target.declaration), list(map(unquote, batch.texts[at]))


def _places(path: str, linter: Linter) -> list[_Place]:
    places: dict[Hashable, _Place] = {}
    context = linter.context()
    model = context.model
    for batch in read_batches(linter.document.placed_sections(), context.knowledge):
        for at, column in enumerate(batch.columns):
            name = column.target.identifier.lower()
            is_list = column.lists_members and len(column.template) == 1
            for place, declared, parts in _parts(batch, at, column, model):
                declared = model.certain(name) if model and is_list else declared
                sets = tuple(map(_name, model.lineage(declared))) if model and declared else ()
                lines = places.setdefault(
                    (name, place), _Place(path, name * is_list, sets, {})
                ).lines
                # Of the rows with one element, the first is the last to be written.
                rows = {parts[r]: r for r in reversed(range(batch.size)) if batch.texts[at][r]}
                for part, row in rows.items():
                    for element in elements_of(part):
                        lines.setdefault(compared(element, linter), batch.lines[row])
    return list(places.values())


def _looks_like_its_index(place: _Place, change: ListChange) -> bool:
    """All of its elements are members. Small numbers fit many sets, so then most must be there."""
    is_within = all(each in change.before or each in change.now for each in place.lines)
    is_weak = all(map(is_number, place.lines)) and len(place.lines) * 2 <= len(change.before)
    return is_within and not is_weak


class LostMembers(Losses):
    """These are the members that a file has lost since its earlier versions, with their uses."""

    def __init__(self, olds: Sequence[Analysis], path: str, resolver: Resolver) -> None:
        self._olds, self._path, self._resolver = olds, os.path.abspath(path), resolver

    def has_changed_lists(self, document: Document) -> bool:
        return any(changed_lists(old.linter, document) for old in self._olds)

    def in_file(self, file: File) -> Iterator[Loss]:
        first, *others = (changed_lists(old.linter, file.document) for old in self._olds)
        model, own = file.context.model, None
        for name, change in first.items():
            # What one side of a merge had lost already is not lost anew.
            sides = [each[name].before if name in each else {} for each in (first, *others)]
            lost = [e for e in change.before if e not in change.now and all(e in s for s in sides)]
            if lost:
                own = own or _places(self._path, Linter(file.document, file.context.options, model))
                if uses := list(self._uses(name, change, lost, own, model)):
                    yield _loss(spelt_name(name, self._olds[0].document), change, uses)

    def _uses(
        self, name: str, change: ListChange, lost: list[str], own: list[_Place], model: Model | None
    ) -> Iterator[tuple[str, str, int]]:
        """Gives each use as its element, file and line."""
        declared = model.certain(name) if model else None
        places = [*own, *self._other_places]
        users, keepers = [], []
        for place in places:
            if declared and place.sets:
                is_user = _name(declared) in place.sets
            else:
                # An equal list is more likely the superset of this one than a subset.
                is_equal = bool(place.lists) and place.lines.keys() >= change.before.keys()
                is_user = _looks_like_its_index(place, change) and not is_equal
            if place.lists and (place.lists == name or not is_user):
                keepers.append(place)
            elif is_user:
                users.append(place)
        # Each element outside a closed set has a finding of its own.
        if model and declared:
            from aimms_lsp.model.closed_sets import closed_members

            case_sensitive = self._olds[0].linter.options.case_sensitive
            users = [] if closed_members(declared, case_sensitive, model) else users
        is_root = bool(model and declared and len(model.lineage(declared)) == 1)
        for element in lost:
            kept_by = {place.lists for place in keepers if element in place.lines}
            if name in kept_by or (kept_by and not declared):
                continue
            for place in users:
                if element in place.lines and (place.sets or not kept_by):
                    yield element, place.path, place.lines[element]
            if is_root and not kept_by:
                yield from ((element, *each) for each in self._quoted.get(element, ()))

    @cached_property
    def _other_places(self) -> list[_Place]:
        places = []
        for path in dependents_of(self._resolver, [self._path]):
            with suppress(SourceError):
                if os.path.realpath(path) != os.path.realpath(self._path):
                    analysis = read_file(self._resolver.settings(path)).analysis()
                    places += _places(path, analysis.linter)
        return places

    @cached_property
    def _quoted(self) -> dict[str, list[tuple[str, int]]]:
        """Gives the lines of the model's code on which each element stands in quotes."""
        found: dict[str, list[tuple[str, int]]] = {}
        project = self._resolver.settings(self._path).project
        for path in project.sources if project else ():
            with suppress(SourceError):
                text = to_lf(read_file(self._resolver.settings(path)).text)
                line = counted = 0
                for match in (m for m in _QUOTED_IN_CODE.finditer(text) if m[0][0] == "'"):
                    line, counted = line + text.count("\n", counted, match.start()), match.start()
                    element = compared(unquote(match[0]), self._olds[0].linter)
                    found.setdefault(element, []).append((path, line))
        return found


def _loss(name: str, change: ListChange, uses: list[tuple[str, str, int]]) -> Loss:
    first_lines = dict(sorted(((path, line) for _, path, line in uses), reverse=True))
    places = (f"{from_here(path)}:{line + 1}" for path, line in sorted(first_lines.items()))
    members = dict.fromkeys(change.before[element] for element, _, _ in uses)
    return Loss(name, tuple(members), tuple(places))
