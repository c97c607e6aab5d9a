"""This follows one element throughout a project. Its namesakes in other sets are not it."""

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types

from aimms_lsp.engine.views import Role, View, ViewWord, name_at, view_at
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.targets import resolve
from aimms_lsp.server.model_source import CodeWord, ModelSource, source_of
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import ELEMENT, Head, Item, Reference, Scalar, Token
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.words import unquote
from aimms_lsp.workspace.analysis import Setup

_LOOK_BACK = 200
_NAME = r"(?<![\w:.])([^\W\d]\w*(?:::\w+)*)"
_ARGUMENT = lazy(rf"{_NAME}\s*\(((?:\s*(?:[\w:]+|'[^',]*')\s*,)*)\s*\Z")
_COMPARED = lazy(rf"{_NAME}\s*(?::?=|<>)\s*\Z")


class Element(NamedTuple):
    """This is an element under the cursor. `root` names its root set, if the model knows that."""

    name: str
    root: str | None
    range: types.Range

    def is_at(self, view: View, token: Token) -> bool:
        return not self.root or root_set(view, token) in (None, self.root)

    def in_code(self, source: ModelSource, setup: Setup) -> Iterator[tuple[CodeWord, bool]]:
        """Where a model has it in quotes, and whether the code shows that it is of this set."""
        fold = str if setup.options.case_sensitive else fold_case
        for word in source.words(fold_case(self.name.partition("'")[0])):
            if word.text[0] == "'" and fold(unquote(word.text)) == fold(self.name):
                root = _root_in_code(source, word, setup.model)
                if not (root and self.root) or root == self.root:
                    yield word, bool(root and self.root)


def element_at(file: OpenFile, cursor: types.Position) -> Element | None:
    position = file.position(cursor)
    view = view_at(file.analysis.linter, position)
    if view and (name := name_at(view, position)) and name.kind == ELEMENT:
        where = file.range(*view.span(name.start, name.end))
        if where.start <= cursor <= where.end:
            return Element(unquote(name.text), root_set(view, name), where)
    source = source_of(file) if file.setup.is_model else None
    if source and (word := source.word_at(source.offset(cursor))) and word.text[0] == "'":
        root = _root_in_code(source, word, file.setup.model)
        return Element(unquote(word.text), root, source.range(word.start, word.end))
    return None


def root_set(view: View, token: Token) -> str | None:
    model, line = view.linter.model, view.span(token.start, token.end)[0].line
    if not model:
        return None
    words = (w for w in view.words(line, line) if w.token.start <= token.start < w.token.end)
    return _root(model, next((_set_of(view, word, token, model) for word in words), None))


def _root_in_code(source: ModelSource, word: CodeWord, model: Model | None) -> str | None:
    """For an argument of an identifier, and for what is compared with or assigned to one."""
    before = source.text[max(word.start - _LOOK_BACK, 0) : word.start]
    if model and (call := _ARGUMENT.search(before)) and (owner := model.certain(call[1])):
        indices, at = model.domain(owner) or [], call[2].count(",")
        sets = [each for index in indices for each in model.components(model.range_set(index))]
        return _root(model, sets[at]) if at < len(sets) == len(indices) else None
    if model and (compared := _COMPARED.search(before)):
        return _root(model, model.range_set(model.certain(compared[1])))
    return None


def _root(model: Model, declared: Declaration | None) -> str | None:
    root = declared and model.lineage(declared)[-1]
    # Subsets of a set that we do not see, such as Integers, may have elements in common.
    return root.scope + root.name if root and not root.code("subsetof") else None


def _set_of(view: View, word: ViewWord, token: Token, model: Model) -> Declaration | None:
    node, head, header = word.node, view.section.head, view.block and view.block.header
    own = word.reference or (node.target if isinstance(node, Head | Scalar) else None)
    if own and word.role is not Role.VALUE:
        return next((s for t, s in resolve(own, model).fixed if t.start == token.start), None)
    if header and header.composite and word.column >= 0:
        own = header.columns[word.column].reference
    target: Reference | None = own or (head and head.target)
    if not target:
        return None
    if not word.key:
        return model.range_set(model.certain(target.name.text))
    sets, key = resolve(target, model).sets or (), word.key
    is_plain = len(key.elements) == len(key.parts) <= len(sets)
    if not is_plain or (isinstance(node, Item) and key is not node.key):
        return None
    at = [element.start for element in key.elements].index(token.start)
    return sets[at - len(key.parts) if word.role is Role.HEADER else at]
