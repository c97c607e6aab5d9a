"""This module reads an open .ams file for its outline, and the names and elements in its code."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lsprotocol import types

from aimms_lsp.model.ams import OPAQUE, ROUTINE_KINDS, ModelNode, ModelOutline, ValueSpan
from aimms_lsp.model.declarations import SET_KINDS, Declaration
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.source.lines import Position, from_units, line_starts, to_lf, to_units
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.ranges import fold_case

_NAME = r"(?<![\w.])(?:::)?[^\W\d]\w*(?:::\w+)*"
_WORDS = lazy(rf"(?s){OPAQUE}|{_NAME}")
_CLOSING = lazy(r"[\s;]*\}")
_PROSE = ("comment", "text")
_DECLARED_IN_SET = {"index": "index", "parameter": "elementparameter"}


class CodeWord(NamedTuple):
    """This is a name or a quoted element in a model's code."""

    text: str
    start: int
    end: int


class ModelSource:
    """This is the text of an open .ams file, with its nodes.

    Offsets are those of `text`, which has LF line ends.
    """

    def __init__(self, text: str, path: str, encoding: str) -> None:
        self.text, self._path, self._encoding = to_lf(text), path, encoding
        self.nodes = ModelOutline(self.text).nodes
        self._starts = list(line_starts(self.text))

    def _line(self, number: int) -> str:
        start = self._starts[number]
        end = self.text.find("\n", start)
        return self.text[start : end if end >= 0 else None]

    def offset(self, position: types.Position) -> int:
        line = min(position.line, len(self._starts) - 1)
        return self._starts[line] + from_units(self._line(line), position.character, self._encoding)

    def position(self, offset: int) -> Position:
        line = bisect_right(self._starts, offset) - 1
        return Position(line, offset - self._starts[line])

    def range(self, start: int, end: int) -> types.Range:
        def place(offset: int) -> types.Position:
            line, column = self.position(offset)
            return types.Position(line, to_units(self._line(line), column, self._encoding))

        return types.Range(place(start), place(end))

    def extent(self, node: ModelNode) -> tuple[int, int]:
        """From its kind to its closing brace."""
        before = self.text[max(node.start - 200, 0) : node.start]
        start = node.start - (len(before) - len(before.rstrip())) - len(node.kind)
        ends = [value.end for value in node.attributes.values()]
        ends += [self.extent(child)[1] for child in node.children[-1:]]
        end = max(ends, default=node.start + len(node.name))
        is_block = any(
            v.end == end and self.text[end - 1] == "\n" for v in node.attributes.values()
        )
        for _ in range(bool(ends) + is_block):
            end = closing.end() if (closing := _CLOSING.match(self.text, end)) else end
        return start, end

    def enclosing(self, offset: int) -> list[ModelNode]:
        """The outermost first."""
        chain, nodes = [], self.nodes
        while node := next((n for n in reversed(nodes) if n.start <= offset), None):
            if offset > self.extent(node)[1]:
                break
            chain.append(node)
            nodes = node.children
        return chain

    def _words(self, value: ValueSpan) -> Iterator[CodeWord]:
        found = _WORDS.finditer(self.text, value.start, value.end)
        return (CodeWord(word[0], *word.span()) for word in found if word[0][0] not in '"!/')

    def word_at(self, offset: int) -> CodeWord | None:
        """A name or a quoted element, outside comments and strings."""
        for node in self.enclosing(offset)[-1:]:
            if offset <= node.start + len(node.name):
                return CodeWord(node.name, node.start, node.start + len(node.name))
            for key, value in node.attributes.items():
                if value.start <= offset <= value.end and key not in _PROSE:
                    return next((w for w in self._words(value) if w.start <= offset <= w.end), None)
        return None

    def words(self, needle: str) -> Iterator[CodeWord]:
        """The names and quoted elements of at least those attributes that hold the needle."""
        for node in descendants(self.nodes):
            yield CodeWord(node.name, node.start, node.start + len(node.name))
            for key, value in node.attributes.items():
                if key not in _PROSE and needle in fold_case(self.text[value.start : value.end]):
                    yield from self._words(value)

    def declarations(self, nodes: list[ModelNode], name: str) -> Iterator[Declaration]:
        """Those of a name among some nodes, less the locals of their routines."""
        for node in nodes:
            if node.name.lower() == name.lower():
                values = {key: self.text[v.start : v.end] for key, v in node.attributes.items()}
                yield self._declared(node.name, node.kind, values, node.start)
            for key, kind in _DECLARED_IN_SET.items() if node.kind in SET_KINDS else ():
                words = self._words(node.attributes[key]) if key in node.attributes else ()
                for word in (word for word in words if word.text.lower() == name.lower()):
                    yield self._declared(word.text, kind, {"range": node.name}, word.start)
            if node.kind not in ROUTINE_KINDS:
                yield from self.declarations(node.children, name)

    def _declared(self, name: str, kind: str, values: dict[str, str], start: int) -> Declaration:
        return Declaration(name, kind, values, "", self._path, self.position(start))

    def prefixes(self, chain: list[ModelNode]) -> str:
        values = (node.attributes.get("prefix") for node in chain)
        return "".join(f"{self.text[v.start : v.end].strip().lower()}::" for v in values if v)


def descendants(nodes: list[ModelNode]) -> Iterator[ModelNode]:
    for node in nodes:
        yield node
        yield from descendants(node.children)


_SOURCES: WeakKeyDictionary[OpenFile, tuple[int, ModelSource]] = WeakKeyDictionary()


def source_of(file: OpenFile) -> ModelSource:
    if _SOURCES.get(file, [None])[0] != file.revision:
        source = ModelSource(file.analysis.text, path_of(file.uri) or file.uri, file.encoding)
        _SOURCES[file] = file.revision, source
    return _SOURCES[file][1]


def declared_at(file: OpenFile, position: types.Position) -> tuple[Declaration, CodeWord] | None:
    """What the name under the cursor stands for. The buffer is newer than the model."""
    source, model = source_of(file), file.setup.model
    word = source.word_at(offset := source.offset(position))
    if not word or word.text[0] == "'":
        return None
    chain = source.enclosing(offset)
    if word.start == chain[-1].start:
        return next(source.declarations(chain[-1:], word.text)), word
    for routine in (node for node in reversed(chain) if node.kind in ROUTINE_KINDS):
        if local := next(source.declarations(routine.children, word.text), None):
            return local, word
    known = model and model.find(word.text, source.prefixes(chain) or None)
    if known and known.path != path_of(file.uri):
        return known, word
    own = source.declarations(source.nodes, word.text.rpartition("::")[2])
    line = known.position.line if known else position.line
    found = min(own, key=lambda each: abs(each.position.line - line), default=None)
    return (found, word) if found and (known or not model or "::" not in word.text) else None
