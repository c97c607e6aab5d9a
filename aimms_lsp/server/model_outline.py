"""This module gives the declarations of an .ams file as symbols and folds."""

from collections.abc import Iterator

from lsprotocol import types
from lsprotocol.types import DocumentSymbol, SymbolKind

from aimms_lsp.model.ams import ROUTINE_KINDS, ModelNode
from aimms_lsp.model.declarations import SET_KINDS
from aimms_lsp.server.model_source import ModelSource, descendants, source_of
from aimms_lsp.server.store import OpenFile
from aimms_lsp.syntax.nodes import shorten

Named = tuple[str, SymbolKind, types.Range]
# Only kinds that every client knows.
_KINDS = {
    **dict.fromkeys(("model", "librarymodule", "module"), SymbolKind.Module),
    **dict.fromkeys(("section", "declarationsection"), SymbolKind.Namespace),
    **dict.fromkeys(ROUTINE_KINDS, SymbolKind.Function),
    **dict.fromkeys(SET_KINDS, SymbolKind.Enum),
    **dict.fromkeys(("variable", "elementvariable", "arc"), SymbolKind.Variable),
    **dict.fromkeys(("constraint", "assertion", "node"), SymbolKind.Boolean),
    "stringparameter": SymbolKind.String,
    "mathematicalprogram": SymbolKind.Class,
    "file": SymbolKind.File,
}


def _symbol(source: ModelSource, node: ModelNode) -> DocumentSymbol:
    start, end = source.extent(node)
    domain = node.attributes.get("indexdomain")
    detail = " ".join(source.text[domain.start : domain.end].split()) if domain else ""
    return DocumentSymbol(
        node.name,
        _KINDS.get(node.kind, SymbolKind.Constant),
        source.range(start, end),
        source.range(node.start, node.start + len(node.name)),
        shorten(f"{source.text[start : node.start].strip()} {detail}".strip()),
        children=[_symbol(source, child) for child in node.children] or None,
    )


def outline(file: OpenFile, data: list[DocumentSymbol]) -> list[DocumentSymbol]:
    """Of the `data`, each table goes into its declaration, for sticky scroll to pin its header."""
    source = source_of(file)
    symbols = [_symbol(source, node) for node in source.nodes]
    for table in (each for each in data if each.children):
        owner, siblings = None, symbols
        while inner := next((s for s in siblings if _holds(s.range, table.range.start)), None):
            owner, siblings = inner, list(inner.children or ())
        if owner:
            # The end of an attribute's table is of our own making.
            table.range.end = min(table.range.end, owner.range.end)
            owner.children = [*siblings, table]
    return symbols


def _holds(where: types.Range, position: types.Position) -> bool:
    return where.start <= position < where.end


def declared_names(file: OpenFile) -> Iterator[Named]:
    source = source_of(file)
    for node in descendants(source.nodes):
        where = source.range(node.start, node.start + len(node.name))
        yield node.name, _KINDS.get(node.kind, SymbolKind.Constant), where


def node_folds(file: OpenFile) -> Iterator[types.FoldingRange]:
    source = source_of(file)
    for node in descendants(source.nodes):
        first, last = (source.position(offset).line for offset in source.extent(node))
        if last > first + 1:
            yield types.FoldingRange(first, last - 1)
