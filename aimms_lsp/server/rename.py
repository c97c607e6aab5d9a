"""Renames an element through a file, realigning its tables so that no entry changes column."""

from collections import Counter
from itertools import chain

from lsprotocol import types

from aimms_lsp.editing import fixes
from aimms_lsp.engine.views import View, name_at, view_at, views
from aimms_lsp.rules.base import ERROR, INFO, Finding
from aimms_lsp.rules.keys import duplicate_key
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.server.navigation import occurrences
from aimms_lsp.server.session import RefusalError, Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.nodes import ELEMENT, Head, Scalar, Token, shorten
from aimms_lsp.workspace.analysis import Analysis

_MAX_ROUNDS = 40


def _spelling(view: View, old: Token, new: str) -> str:
    """Quotes stay, and come where they are needed; on a left side, that is always."""
    line = view.span(old.start, old.end)[0].line
    nodes = view.parsed(line).nodes
    outside_data = any(isinstance(n, Head | Scalar) and n.start <= old.start < n.end for n in nodes)
    as_number = words.is_number(new) and not new.isdigit()
    return words.quote(new) if old.text[0] == "'" or outside_data or as_number else words.spell(new)


def _refuse_if_unclear(analysis: Analysis, name: Token) -> None:
    linter = analysis.linter
    in_doubt = linter.doubts()
    spans = {view.section.span(view.first) for view, _ in occurrences(linter, name) if view.block}
    for finding in in_doubt:
        if any(finding.start.line in span for span in spans):
            raise RefusalError(f"First mend line {finding.start.line + 1}: {finding.message}")
    element = ranges.fold((words.unquote(name.text),))
    for view in views(linter, 0, analysis.document.last_line):
        found = view.words(view.line, view.line + view.run.size) if ".." in view.run.text else ()
        for key in (word.key for word in found if word.key):
            atoms = chain.from_iterable(map(ranges.atoms, ranges.fold(key.parts)))
            if any(not isinstance(atom, str) and ranges.common((atom,), element) for atom in atoms):
                raise RefusalError(f"{shorten(name.text)} is also a member of {shorten(key.text)}")


def _tally(analysis: Analysis) -> Counter[str]:
    findings = analysis.linter.all_findings()
    return Counter(
        f.rule for f in findings if f.severity == ERROR or f.rule == duplicate_key.RULE.name
    )


def renamed(analysis: Analysis, name: Token, new: str) -> Analysis:
    if (
        not new
        or not new.isprintable()
        or len(new) > words.MAX_ELEMENT_LENGTH
        or new.endswith("\\")
    ):
        raise RefusalError("That cannot be the name of an element")
    _refuse_if_unclear(analysis, name)
    current = analysis
    # Two occurrences in one cell take two rounds.
    for _ in range(_MAX_ROUNDS):
        choices = [
            (
                Finding(*view.span(old.start, old.end), "", INFO, ""),
                [Repair("", True, text=_spelling(view, old, new))],
            )
            for view, old in occurrences(current.linter, name)
            if words.unquote(old.text) != new
        ]
        if not choices:
            if added := _tally(current) - _tally(analysis):
                raise RefusalError(f"That name would cause a finding: {', '.join(added)}")
            return current
        edited = current.edited(fixes.compatible(fixes.edits_by_group(current.document, choices)))
        if edited.text == current.text:
            break
        current = edited
    raise RefusalError("The element cannot be renamed everywhere without moving an entry")


def register(session: Session) -> None:
    def element(
        params: types.PrepareRenameParams | types.RenameParams,
    ) -> tuple[OpenFile, View, Token] | None:
        file = session.file(params.text_document)
        position = file.position(params.position)
        view = view_at(file.analysis.linter, position)
        name = view and name_at(view, position)
        # In a model the element may also stand in code, which we do not read.
        is_element = name and name.kind == ELEMENT and not file.setup.is_model
        return (file, view, name) if view and name and is_element else None

    @session.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
    def prepare(params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder | None:
        if not (found := element(params)):
            return None
        file, view, name = found
        return types.PrepareRenamePlaceholder(
            file.range(*view.span(name.start, name.end)), words.unquote(name.text)
        )

    @session.feature(types.TEXT_DOCUMENT_RENAME)
    def rename(params: types.RenameParams) -> types.WorkspaceEdit:
        if not (found := element(params)):
            raise RefusalError("Only an element in a data file can be renamed")
        file, _, name = found
        result = renamed(file.analysis, name, words.unquote(params.new_name))
        return types.WorkspaceEdit({file.uri: file.edits_towards(result)})
