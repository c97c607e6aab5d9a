"""This completes keywords, table snippets, identifiers, indices and elements."""

import re
from collections.abc import Iterable
from itertools import islice

from lsprotocol import types

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.views import Role, View, view_at, word_at
from aimms_lsp.model.declarations import DATA_KINDS
from aimms_lsp.rules.subjects import Domain
from aimms_lsp.server import vocabulary
from aimms_lsp.server.active_cell import cell_at, column_under
from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.server.symbols import assigned
from aimms_lsp.source.lines import Position, advance
from aimms_lsp.syntax import words
from aimms_lsp.syntax.lexicon import IN_QUOTES
from aimms_lsp.syntax.nodes import LABEL, Head
from aimms_lsp.syntax.state import Mode

_MAX_ITEMS = 1000
_Kind = types.CompletionItemKind
_KINDS = "text_document.completion.completion_item_kind"
_TYPED = re.compile(r"(?:'[^']*|[\w+-]*(?:::\w*)*)\Z")
_CLOSED_QUOTES = re.compile(IN_QUOTES)
_LEFT_SIDE = re.compile(r"([\w:]+)\s*\(([^()]*)\Z")
_DATA_TABLE = "DATA TABLE\n        ${%d:c1}  ${%d:c2}\n  ${%d:row1}  $0\n;"
_STATEMENT_SNIPPETS = {
    "DATA TABLE statement": "${1:Name}(${2:i}, ${3:j}) := " + _DATA_TABLE % (4, 5, 6),
    "COMPOSITE TABLE statement": "COMPOSITE TABLE\n  ${1:i}  ${2:j}  ${3:Quantity}\n  $0\n;",
}
_VALUE_SNIPPETS = {"DATA TABLE …": _DATA_TABLE % (1, 2, 3), "DATA { … }": "DATA { $0 } ;"}

# The text to put in, and what it is; a snippet has a label too.
Proposal = tuple[str, types.CompletionItemKind, str]


def _proposals(texts: Iterable[str], kind: types.CompletionItemKind) -> list[Proposal]:
    unique = {text.lower(): text for text in sorted(texts, reverse=True)}
    return [(text, kind, text) for text in sorted(unique.values())]


def _snippets(snippets: dict[str, str]) -> list[Proposal]:
    return [(text, _Kind.Snippet, label) for label, text in snippets.items()]


def _declared(linter: Linter, kinds: tuple[str, ...]) -> list[str]:
    model = linter.model
    return [name for name, each in model.declarations() if each.kind in kinds] if model else []


def _identifiers(file: OpenFile) -> list[Proposal]:
    used = [target.name.text for target, _ in islice(assigned(file), 5000)]
    return _proposals(used + _declared(file.analysis.linter, DATA_KINDS), _Kind.Variable)


def _indices(file: OpenFile) -> list[Proposal]:
    linter = file.analysis.linter
    names = _declared(linter, ("index",))
    names += linter.context().facts.indices - set(map(str.lower, names))
    return _proposals(names, _Kind.TypeParameter)


def _elements(linter: Linter, domain: Domain, typed: str) -> list[Proposal]:
    found = vocabulary.elements(linter, domain, typed.lstrip("'"))
    spell = words.quote if typed.startswith("'") else words.spell
    return _proposals(map(spell, found), _Kind.EnumMember)


def _between_statements(file: OpenFile, before: str) -> list[Proposal]:
    statement, linter = before.rpartition(";")[2], file.analysis.linter
    if "=" in statement:
        keywords = ["TABLE"] if statement.split()[-1].lower() == "data" else ["DATA", "DATA TABLE"]
        return _proposals(keywords, _Kind.Keyword) + _snippets(_VALUE_SNIPPETS) * (
            len(keywords) > 1
        )
    if inside := _LEFT_SIDE.search(statement):
        declaration = linter.model and linter.model.find(inside[1])
        domain = (linter.model and declaration and linter.model.domain(declaration)) or []
        index = next(iter(domain[inside[2].count(",") :]), None)
        slices = (
            _elements(linter, vocabulary.index_domain(linter, index.name), "'") if index else []
        )
        return _indices(file) + slices
    if statement.strip().lower() == "composite":
        return _proposals(["TABLE"], _Kind.Keyword)
    keywords_and_snippets = _proposals(["COMPOSITE TABLE"], _Kind.Keyword) + _snippets(
        _STATEMENT_SNIPPETS
    )
    return keywords_and_snippets + _identifiers(file)


def _component(before: str) -> int:
    """Which component of a tuple is being typed."""
    opening = before.rfind("(")
    return before.count(",", opening) if opening > before.rfind(")") else 0


def _domain(view: View, position: Position, before: str) -> Domain | None:
    linter, head, block = view.linter, view.section.head, view.block
    target = head and head.target
    in_header = view.run.header is not None or view.run.state.mode is Mode.HEADER
    if target and not (block or in_header):
        is_value = before.rstrip().endswith(":")
        return (
            vocabulary.value_domain(linter, target)
            if is_value
            else vocabulary.key_domain(linter, target, _component(before))
        )
    if target and in_header:
        rows = view.schema and view.schema.dimension
        return vocabulary.key_domain(
            linter, target, (rows or max(len(target.indices) - 1, 1)) + _component(before)
        )
    if not block or block.header.broken:
        return None
    header = block.header
    found = cell_at(view, position)
    column = found[1] if found else column_under(view, position)
    at = advance(0, before)
    in_margin = column is None and at < header.lefts[header.captions]
    if target and (column == LABEL or in_margin or before.count("(") > before.count(")")):
        return vocabulary.key_domain(linter, target, _component(before))
    if column is None or column < 0:
        column = min(header.above(at, at).start, len(header.columns) - 1)
    if column < view.index_count:
        return vocabulary.index_domain(linter, header.name(column))
    quantity = header.columns[column].reference or target
    return vocabulary.value_domain(linter, quantity) if quantity else None


def _is_outside(view: View, head: Head, position: Position, before: str) -> bool:
    """Whether a position is before the data of a list or table, or past its end."""
    is_below = position.line > view.line + view.run.size - 1 >= view.line
    is_before = view.run.head and view.offset(position) < head.end + (head.kind != "list")
    return is_before or (view.run.step.closes and (";" in before or is_below))


def _propose(file: OpenFile, position: Position, before: str, typed: str) -> list[Proposal]:
    view = view_at(file.analysis.linter, position)
    word = view and word_at(view, position)
    if "!" in before or '"' in before or (word and word.role is Role.COMMENT):
        return []
    head = view and view.section.head
    if not view or not head or _is_outside(view, head, position, before):
        return [] if file.setup.is_model else _between_statements(file, before)
    if head.kind == "composite" and (view.run.header or not view.block):
        return _indices(file) + _identifiers(file)
    domain = _domain(view, position, before)
    return _elements(view.linter, domain, typed) if domain else []


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(["(", "'"]))
    def complete(params: types.CompletionParams) -> types.CompletionList:
        file = session.file(params.text_document)
        position = file.position(params.position)
        line = file.analysis.document.line(position.line)
        before = _CLOSED_QUOTES.sub(lambda found: "_" * len(found[0]), line[: position.column])
        found = _TYPED.search(before, max(len(before) - 300, 0))
        typed = found[0] if found else ""
        quoted = typed.startswith("'")
        proposals = _propose(file, position, before[: len(before) - len(typed)], typed)
        end = position.column + (quoted and line[position.column :].startswith("'"))
        where = file.range(
            Position(position.line, position.column - len(typed)), Position(position.line, end)
        )
        if is_cut := len(proposals) > _MAX_ITEMS:
            proposals = [each for each in proposals if typed.strip("'").lower() in each[2].lower()]
        snippets = session.client_can("text_document.completion.completion_item.snippet_support")
        items = [
            types.CompletionItem(
                label if kind is _Kind.Snippet else words.unquote(label),
                kind=kind if kind <= _Kind.Reference else session.kind(_KINDS, kind, _Kind.Value),
                filter_text=label if quoted else words.unquote(label),
                text_edit=types.TextEdit(
                    where, text if snippets or kind is not _Kind.Snippet else _plain(text)
                ),
                insert_text_format=types.InsertTextFormat.Snippet
                if snippets and kind is _Kind.Snippet
                else None,
            )
            for text, kind, label in proposals[:_MAX_ITEMS]
        ]
        return types.CompletionList(is_cut, items)


def _plain(snippet: str) -> str:
    return re.sub(r"\$\{\d:(\w+)\}|\$0", lambda found: found[1] or "", snippet)
