"""This module outlines an .ams file as nodes and attributes, without reading their values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import COMMENT, QUOTED

MAX_DEPTH = 64
ROUTINE_KINDS = ("procedure", "function", "externalprocedure", "externalfunction")
_LEAF_KINDS = frozenset(
    """set calendar horizon index parameter elementparameter stringparameter unitparameter variable
    elementvariable complementarityvariable constraint arc node quantity convention file macro
    assertion databasetable mathematicalprogram""".split()  # noqa: SIM905
)
_GROUP_KINDS = ("section", "declarationsection", "module")
ROOT_KINDS = ("model", "librarymodule")
KNOWN_KINDS = _LEAF_KINDS.union(ROUTINE_KINDS, _GROUP_KINDS, ROOT_KINDS)
_KINDS = "|".join(sorted((*_LEAF_KINDS, *ROUTINE_KINDS, *_GROUP_KINDS)))
_HEADING = rf"(?i:{_KINDS})[ \t]++\w++[ \t]*+[{{;]"

_ENTRY = lazy(
    r"(?:[\s;\ufeff]++|##.*+|!.*+|/\*(?s:.*?)\*/)*"
    r"(?:(?P<close>\})|(?P<key>\w++(?:::\w++)*)[ \t]*+:(?!:)[ \t]*+"
    r"(?:(?P<plain>\"[^\"\\\n]*+\"|[^\n;\"'{}!]*+);)?"
    r"|(?P<kind>\w++)[ \t]++(?P<name>[\w:]++)\s*+(?P<opens>[;{])|(?P<end>\Z)|(?P<junk>))"
)
_NEXT_HEADING = lazy(rf"[\n;}}][ \t]*+(?={_HEADING})")
_HEADING_LINE = lazy(rf"\n([ \t]*+)(?={_HEADING})")
_ROOT = lazy(rf"(?i)(?>(?:[\s\ufeff]++|##.*+|{COMMENT})*)(?:model|librarymodule)\s++\w++\s*+\{{")
_BLOCK = lazy(r"\{[ \t]*\n")
# In strings and comments nothing else counts. Unlike in data, a string may span lines.
OPAQUE = rf"""\"(?:[^"\\]++|\\.)*"|{QUOTED}|{COMMENT}"""
STRUCTURE = lazy(OPAQUE + r"|[{};]", re.DOTALL)
_AFTER_BRACES = lazy(r"[ \t]*+(?:;|(?=[\n}\w]|\Z))")
_OPAQUE = lazy(f"({OPAQUE})", re.DOTALL)
# Twice as fast as calling a named tuple.
_new = tuple.__new__


class ValueSpan(NamedTuple):
    """An attribute's value lies between two offsets. `indentation` is that of its key's line."""

    start: int
    end: int
    indentation: str


class ModelNode(NamedTuple):
    """A node is a declaration, a routine, or a group of those such as a section.

    `kind` and the keys of `attributes` are in lower case. A declaration has no `indentation`.
    """

    kind: str
    name: str
    start: int
    attributes: dict[str, ValueSpan]
    children: list[ModelNode]
    indentation: int = 0


class SkippedText(NamedTuple):
    """This is text that could not be read, with the declaration that it spoils."""

    start: int
    end: int
    node: ModelNode | None


def without_comments(code: str) -> str:
    """Of the same length, and with the same lines."""
    if "!" not in code and "/*" not in code:
        return code
    pieces = _OPAQUE.split(code)
    pieces[1::2] = [
        each if each[0] in "'\"" else _blank(each) if "\n" in each else " " * len(each)
        for each in pieces[1::2]
    ]
    return "".join(pieces)


def opens_model(text: str) -> bool:
    """Whether a text starts like the source of a model or a library."""
    return _ROOT.match(text) is not None


def _blank(text: str) -> str:
    return "\n".join([" " * len(line) for line in text.split("\n")])


@cache
def _first_line_within(indentation: int) -> re.Pattern[str]:
    return re.compile(rf"\n[ \t]{{0,{indentation}}}(?=\S)")


class ModelOutline:
    """An outline has the nodes of a text with LF line ends. After a flaw it goes on at the next.

    The text may be a piece of a file, `inside` those open nodes. `foreseen` are the starts of the
    nodes that we looked past to read an earlier one: no piece may begin or end there.
    """

    def __init__(self, text: str, inside: Sequence[ModelNode] = ()) -> None:
        # AIMMS takes a no-break space in a model for a blank.
        self._text = text.replace("\xa0", " ")
        self.nodes: list[ModelNode] = []
        self.flaws: list[SkippedText] = []
        self.foreseen: set[int] = set()
        self.is_cut_short = False
        self._reach = 0
        self._limits: dict[int, int] = {}
        self._open = [ModelNode("", "", 0, {}, self.nodes)]
        for node in inside:
            self._open[-1].children.append(node)
            self._open.append(node)
        self._read()

    def _read(self) -> None:
        text, open_nodes, at = self._text, self._open, 0
        while (entry := _ENTRY.match(text, at)) and (found := entry.lastgroup) != "end":
            at = entry.end()
            if found == "plain":
                open_nodes[-1].attributes[entry["key"].lower()] = _new(
                    ValueSpan, (*entry.span(found), "")
                )
            elif found == "key" and (read := self._value(entry.start("key"), at)):
                open_nodes[-1].attributes[entry["key"].lower()], at = read
            elif found == "opens" and self._may_open(entry.start("kind")):
                self._add_node(entry)
            elif found == "close" and len(open_nodes) > 1:
                # The brace may be in line with the node around a declaration that lacks its own.
                if (
                    len(open_nodes) > 2
                    and text[max(at - 2 - open_nodes[-2].indentation, 0)] == "\n"
                ):
                    self._end_declaration(at - 1, 1)
                open_nodes.pop()
            else:
                self._reach = len(text) if text.startswith("/*", at) else self._reach
                at = self._recover(at)
        if len(open_nodes) > 1:
            self.is_cut_short = True
            self.flaws.append(
                SkippedText(open_nodes[-1].start, len(text), self._open_declaration())
            )

    def _open_declaration(self) -> ModelNode | None:
        return self._open[-1] if self._open[-1].kind in _LEAF_KINDS else None

    def _may_open(self, at: int) -> bool:
        if self._open[-1].kind not in _LEAF_KINDS:
            return len(self._open) <= MAX_DEPTH
        if is_ended := self._end_declaration(at, 0):
            self._leave_groups(at)
        return is_ended

    def _end_declaration(self, at: int, outdent: int) -> bool:
        """Closes an open one if a line starts here, at least so much further left."""
        node, indentation = self._open_declaration(), self._indentation(at)
        starts_line = self._text.endswith("\n" + indentation, 0, at)
        if (
            node
            and starts_line
            and len(indentation) + outdent <= len(self._indentation(node.start))
        ):
            self.flaws.append(SkippedText(node.start, node.start, self._open.pop()))
            return True
        return False

    def _leave_groups(self, heading: int) -> None:
        """After a flaw, the indentation of a node says what it stands in."""
        while self._open[-1].indentation >= max(len(self._indentation(heading)), 1):
            self._open.pop()

    def _add_node(self, entry: re.Match[str]) -> None:
        kind = entry["kind"].lower()
        indentation = 0 if kind in _LEAF_KINDS else len(self._indentation(entry.start("kind")))
        node = _new(ModelNode, (kind, entry["name"], entry.start("name"), {}, [], indentation))
        self._open[-1].children.append(node)
        if node.start < self._reach:
            self.foreseen.add(node.start)
        if entry["opens"] == "{":
            self._open.append(node)

    def _recover(self, at: int) -> int:
        """Passes over the text up to the next node."""
        text, open_nodes = self._text, self._open
        heading = _NEXT_HEADING.search(text, at)
        end = heading.end() if heading else len(text)
        self.flaws.append(SkippedText(at, end, spoilt := self._open_declaration()))
        if spoilt:
            open_nodes.pop()
        if heading:
            self._leave_groups(end)
        elif text.rstrip().endswith("}"):
            del open_nodes[1:]
        return end

    def _indentation(self, at: int) -> str:
        start = max(at - 400, 0)
        before = self._text[self._text.rfind("\n", start, at) + 1 or start : at]
        return before[: len(before) - len(before.lstrip())]

    def _limit(self, at: int, indentation: int) -> int:
        """No value goes on past the next node, whatever it leaves open."""
        if self._limits.get(indentation, -1) < at:
            headings = _HEADING_LINE.finditer(self._text, at)
            heading = next((each for each in headings if len(each[1]) <= indentation), None)
            self._limits[indentation] = heading.start() if heading else len(self._text)
            self._reach = max(self._reach, self._limits[indentation])
        return self._limits[indentation]

    def _value(self, key: int, at: int) -> tuple[ValueSpan, int] | None:
        text = self._text
        indentation = self._indentation(key)
        block = _BLOCK.match(text, at)
        # AIMMS saves code that does not compile, so the indentation is surer than the braces.
        last = block and _first_line_within(len(indentation)).search(text, at)
        if block and last and text[last.end()] == "}":
            return ValueSpan(block.end(), last.start() + 1, indentation), last.end() + 1
        if block:
            self._reach = max(self._reach, last.end() if last else len(text))
        depth = 0
        for mark in STRUCTURE.finditer(text, at, self._limit(at, len(indentation))):
            depth += (mark[0] == "{") - (mark[0] == "}")
            if depth < 0:
                break
            if depth == 0 and mark[0] == ";":
                return ValueSpan(at, mark.start(), indentation), mark.end()
            if depth == 0 and mark[0] == "}" and text[at] == "{":
                if block:
                    return ValueSpan(block.end(), mark.start(), indentation), mark.end()
                if after := _AFTER_BRACES.match(text, mark.end()):
                    return ValueSpan(at, mark.end(), indentation), after.end()
        return None


@lru_cache(maxsize=4)
def outline_of(text: str) -> ModelOutline:
    """A file that is checked is read twice: for its declarations, and for its data."""
    return ModelOutline(text)
