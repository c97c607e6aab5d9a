"""This module turns the outline of one .ams file into declarations."""

from __future__ import annotations

from collections.abc import Callable

from aimms_lsp.model.ams import KNOWN_KINDS, ROUTINE_KINDS, ModelNode, ModelOutline
from aimms_lsp.model.declarations import SET_KINDS, Declaration, Model, Routine, listed_names
from aimms_lsp.source.lines import Locator
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.words import unquote

_WORD = lazy(r"[^\W\d]\w*")
_NAME_LIST = lazy(r"(?i)(?:data\s*+|\{\s*+)*\{([\w\s,:']*)\}[\s};]*")


class DeclarationReader:
    """A reader adds the nodes of one file to a model.

    `include(name, scope)` reads a `SourceFile`, and gives the nodes at its top.
    """

    def __init__(
        self,
        model: Model,
        text: str,
        path: str,
        outline: ModelOutline,
        include: Callable[[str, str], list[Declaration]],
    ) -> None:
        self._model, self._text, self._path, self._include = model, text, path, include
        self._locator = Locator(text)
        self._spoilt = {flaw.node.start for flaw in outline.flaws if flaw.node}
        self.scope: str | None = None
        # Whatever was passed over may declare a name.
        for flaw in outline.flaws:
            for word in _WORD.findall(text, flaw.start, flaw.end):
                model.add_unsure(word)

    def declare(
        self, nodes: list[ModelNode], scope: str, included: bool, routine: Routine | None = None
    ) -> list[Declaration]:
        return [self._node(node, scope, included, routine) for node in nodes]

    def _node(
        self, node: ModelNode, scope: str, included: bool, routine: Routine | None
    ) -> Declaration:
        text, model = self._text, self._model
        values = {key: text[value.start : value.end] for key, value in node.attributes.items()}
        body = values.pop("body", "")
        if mapping := values.pop("mapping", ""):
            model.mappings.append(mapping)
        declaration = self._add(node.name, node.kind, values, scope, node.start, routine)
        if node.kind in SET_KINDS:
            self._declare_members(node, declaration, routine)
        elif node.kind in ROUTINE_KINDS:
            model.routines.append(routine := Routine(declaration, body, {}))
        elif node.kind == "model":
            model.main = model.main or declaration
        elif node.kind not in KNOWN_KINDS:
            # We cannot tell who sees the names within it, so they count like local ones.
            routine = Routine(declaration, "", {})
        prefix = declaration.code("prefix").lower() if "prefix" in values else ""
        repeated = included and f"::{scope}".endswith(f"::{prefix}::")
        inner = f"{scope}{prefix}::" if prefix and not repeated else scope
        if self.scope is None:
            self.scope = inner
        source = "sourcefile" in values and declaration.code("sourcefile")
        parts = self._include(unquote(source), inner) if source else []
        if node.children:
            self.declare(node.children, inner, False, routine)
        if inner != scope:
            self._publish([declaration, *parts], inner)
        return declaration

    def _publish(self, module: list[Declaration], scope: str) -> None:
        """A module is one node, or two if it has a file of its own."""
        public: set[str] = set()
        for node in module:
            listed = self._listed(node.code("public"), scope)
            everything = (
                d.name for _, d in self._model.declarations() if d.scope.startswith(scope)
            )
            public.update(map(str.lower, everything) if listed is None else listed)
        protected = (self._listed(node.code("protected"), scope) or () for node in module)
        self._model.publish(scope, public.difference(*protected))

    def _listed(self, text: str, scope: str) -> list[str] | None:
        """None for an expression, and for a list with a section, which stands for all within it."""
        listed = _NAME_LIST.fullmatch(text)
        names = _WORD.findall(listed[1].lower()) if listed else []
        found = (self._model.exactly(name, scope) for name in names)
        is_known = not text or (
            listed and not any(each and "section" in each.kind for each in found)
        )
        return names if is_known else None

    def _declare_members(
        self, node: ModelNode, owner: Declaration, routine: Routine | None
    ) -> None:
        for attribute, kind in (("index", "index"), ("parameter", "elementparameter")):
            for name in listed_names(owner.code(attribute)) or ():
                start = self._text.find(name, node.attributes[attribute].start)
                self._add(name, kind, {"range": node.name}, owner.scope, start, routine)

    def _add(
        self,
        name: str,
        kind: str,
        values: dict[str, str],
        scope: str,
        start: int,
        routine: Routine | None,
    ) -> Declaration:
        position = self._locator.position(start)
        declaration = Declaration(name, kind, values, scope, self._path, position)
        if routine:
            routine.locals[name.lower()] = declaration
            self._model.add_local(declaration)
        elif start in self._spoilt:
            self._model.add_unsure(name)
        else:
            self._model.add(declaration)
        return declaration
