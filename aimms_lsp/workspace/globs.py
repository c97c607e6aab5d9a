"""Globs are read and matched as gitignore(5) has them.

A pattern is matched against one file or folder, never against what is in it: that is the walk's
business. Libraries that mix the two hide files that git sees, as with `*`, `!*/`, `!*.txt`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy

_TOKEN = lazy(
    r"(?s)\*+|\\?/|\\.|\[[!^]?+\]?+(?:\[:[^\]]{0,20}:\]|\\.|(?!\[:[^\]]{0,20}:\])[^\]\\])*\]|."
)
_MEMBER = lazy(r"(?s)\[:([^\]]{0,20}):\]|\\?(.)(?:-\\?(.))?")
_UNPADDED = lazy(r"(?s)(?: *(?:\\.?|[^ \\]))*")
_CLASSES = {
    "alnum": "0-9A-Za-z",
    "alpha": "A-Za-z",
    "blank": r" \t",
    "cntrl": r"\0-\x1f\x7f",
    "digit": "0-9",
    "graph": "!-~",
    "lower": "a-z",
    "print": " -~",
    "punct": r"!-/:-@\[-`{-~",
    "space": r" \t\n\r",
    "upper": "A-Z",
    "xdigit": "0-9A-Fa-f",
}


class Glob(NamedTuple):
    """A glob is one pattern. If it `is_anchored`, the whole path must match, not the last name."""

    pattern: re.Pattern[str]
    is_negated: bool
    is_anchored: bool
    folders_only: bool


def parse_glob(line: str, flags: int = 0) -> Glob | None:
    """None for a comment or a blank line. Raises ValueError for what can match nothing."""
    text = _UNPADDED.findall(line)[0]
    if not text or text[0] == "#":
        return None
    body = text.removeprefix("!").removesuffix("/")
    if not body and text[0] == "!":
        raise ValueError("nothing follows the !")
    expression = "".join(_expressions(_names(body.removeprefix("/"))))
    return Glob(re.compile(expression, flags), text[0] == "!", "/" in body, text[-1] == "/")


def _names(body: str) -> list[list[str]]:
    """The tokens between each two slashes."""
    names: list[list[str]] = [[]]
    for token in _TOKEN.findall(body):
        if token in ("/", "\\/"):
            names.append([])
        else:
            names[-1].append(token)
    return names


def _expressions(names: list[list[str]]) -> Iterator[str]:
    """A wildcard that another follows keeps its first match, so no pattern takes long."""
    is_deep = [len(name) == 1 and name[0].startswith("**") for name in names]
    for at, name in enumerate(names):
        is_last = at == len(names) - 1
        if not is_deep[at]:
            yield _name_expression(name) + ("" if is_last else "/")
            continue
        yield ")" if any(is_deep[:at]) else ""
        if is_last:
            yield "(?s:.+)"
        else:
            yield "(?>" if any(is_deep[at + 1 :]) else ""
            yield "(?:[^/]*/)*?"


def _name_expression(tokens: list[str]) -> str:
    pieces = [""]
    for token in tokens:
        if token[0] == "*":
            pieces.append("")
        else:
            pieces[-1] += _character(token)
    first, *others = pieces
    inner = "".join(f"(?>[^/]*?{piece})" for piece in others[:-1])
    return f"{first}{inner}[^/]*{others[-1]}" if others else first


def _character(token: str) -> str:
    if token in ("[", "\\"):
        raise ValueError("a [ is not closed" if token == "[" else "it ends with a backslash")
    if token[0] != "[":
        return "[^/]" if token == "?" else re.escape(token[-1])
    is_negated = token[1] in "!^"
    members = ""
    for name, low, high in _MEMBER.findall(token[1 + is_negated : -1]):
        if not low and name not in _CLASSES:
            raise ValueError(f"there is no class [:{name}:]")
        members += _CLASSES.get(name) or f"{re.escape(low)}-{re.escape(max(low, high))}"
    return f"(?!/)[{'^' * is_negated}{members}]"


def last_match(globs: Sequence[Glob], path: str, is_folder: bool) -> bool | None:
    """True, False for a pattern with `!`, None for no pattern. `path` has forward slashes."""
    name = path.rpartition("/")[2]
    for pattern, is_negated, is_anchored, folders_only in reversed(globs):
        if (is_folder or not folders_only) and pattern.fullmatch(path if is_anchored else name):
            return not is_negated
    return None


def steps_to(path: str, is_folder: bool) -> Iterator[tuple[str, bool]]:
    """Each folder on the way to a relative path, and then the path, with whether it is a folder."""
    names = path.split("/")
    for count, name in enumerate(names, 1):
        if name not in (".", ".."):
            yield "/".join(names[:count]), is_folder or count < len(names)
