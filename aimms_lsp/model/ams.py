"""The outline of an .ams file: its nodes and their attributes. Values are not understood."""

import re
from functools import cache
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy

MAX_DEPTH = 64

_ENTRY = lazy(
    r"(?:\s++|##.*+|!.*+)*(?:(?P<close>\})|(?P<key>\w++(?:::\w++)*)[ \t]*+:(?!:)[ \t]*+"
    r"|(?P<kind>\w++)[ \t]++(?P<name>[\w:]++)\s*+(?P<opens>[;{])|(?P<end>\Z))"
)
_BLOCK = lazy(r"\{[ \t]*\n")
_PLAIN_VALUE = lazy(r"[^\n;\"'{}!]*+;")
# Strings and comments, in which nothing else counts.
OPAQUE = r"""\"(?:[^"\\]++|\\.)*"|'(?:[^'\\\n]++|\\.)*'|![^\n]*+|/\*.*?(?:\*/|\Z)"""
_STRUCTURE = lazy(OPAQUE + r"|[{};]", re.DOTALL)
_AFTER_BRACES = lazy(r"[ \t]*+(?:;|(?=[\n}\w]|\Z))")


class Value(NamedTuple):
    """`indentation` is that of the attribute's own line."""

    start: int
    end: int
    indentation: str


class Node(NamedTuple):
    """`kind` and the keys of `attributes` are in lower case."""

    kind: str
    name: str
    start: int
    attributes: dict[str, Value]
    children: list["Node"]


def read_outline(text: str) -> tuple[list[Node], bool]:
    """The nodes of a text with LF line ends, as far as it can be read, and whether all could."""
    root = Node("", "", 0, {}, [])
    open_nodes = [root]
    at = 0
    while (entry := _ENTRY.match(text, at)) and len(open_nodes) <= MAX_DEPTH:
        at = entry.end()
        if entry["key"]:
            value, at = _read_value(text, entry.start("key"), at)
            if value is None:
                break
            open_nodes[-1].attributes[entry["key"].lower()] = value
        elif entry["kind"]:
            node = Node(entry["kind"].lower(), entry["name"], entry.start("name"), {}, [])
            open_nodes[-1].children.append(node)
            if entry["opens"] == "{":
                open_nodes.append(node)
        elif entry["close"] and len(open_nodes) > 1:
            open_nodes.pop()
        else:
            return root.children, len(open_nodes) == 1 and not entry["close"]
    return root.children, False


@cache
def _first_line_within(indentation: int) -> re.Pattern[str]:
    return re.compile(rf"\n[ \t]{{0,{indentation}}}(?=\S)")


def _read_value(text: str, key: int, at: int) -> tuple[Value | None, int]:
    if plain := _PLAIN_VALUE.match(text, at):
        return Value(at, plain.end() - 1, ""), plain.end()
    before = text[max(key - 400, 0) : key].rpartition("\n")[2]
    indentation = before[: len(before) - len(before.lstrip())]
    block = _BLOCK.match(text, at)
    # AIMMS saves code that does not compile, so the indentation is surer than the braces.
    last = block and _first_line_within(len(indentation)).search(text, at)
    if block and last and text[last.end()] == "}":
        return Value(block.end(), last.start() + 1, indentation), last.end() + 1
    depth = 0
    for mark in _STRUCTURE.finditer(text, at):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if depth < 0:
            break
        if depth == 0 and mark[0] == ";":
            return Value(at, mark.start(), indentation), mark.end()
        if depth == 0 and mark[0] == "}" and text[at] == "{":
            if block:
                return Value(block.end(), mark.start(), indentation), mark.end()
            if after := _AFTER_BRACES.match(text, mark.end()):
                return Value(at, mark.end(), indentation), after.end()
    return None, at
