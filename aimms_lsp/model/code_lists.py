"""This module tells a list whose keys are constant from other code in braces."""

from __future__ import annotations

from aimms_lsp.model.ams import OPAQUE, without_comments
from aimms_lsp.model.expressions import outermost
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED, QUOTED, UNSIGNED
from aimms_lsp.syntax.ranges import Range, make_range
from aimms_lsp.syntax.words import unquote

# After `data`: arithmetic or a call in a value, or a range up to a name.
EXPRESSION = lazy(
    r"(?<!:):(?!:)[ \t]*+[-+]?[ \t]*+(?:[\w.]++[ \t]*+(?:[*^$(]|\+(?<![0-9.][eE]\+)"
    r"|-[ \t(]|/(?![0-9]{1,2}/))|[\w.]++[ \t]++-|\([^(),\n]*+\))"
    r"|(?<!:):[ \t]*+[-+](?:[ \t]|(?!(?i:inf)\b)[^\W\d])"
    r"|\.\.(?<=[0-9 ]\.\.)[ \t]*+(?:[^\W\d]++[ \t]*+(?![^\n,})]| \w)|\w*+\()"
)
_NO_CODE = lazy(rf"(?s){OPAQUE}|\[[^\[\]\n]*+\]")
_ITEM = lazy(r"\s*+((?>(?:[^,:]++|::)*))(?::\s*+([^,]*+))?(?:,|\Z)")

# Without `data`, any name is an identifier.
_LITERAL = rf"(?:{QUOTED}|[-+]?[0-9]++(?!\w|\.(?!\.)))"
_ATOM = rf"\s*+{_LITERAL}(?:\s*+\.\.\s*+{_LITERAL}(?:\s++(?i:by)\s++\+?[1-9][0-9]*+)?)?\s*+"
_PART = rf"(?:{_ATOM}|\s*+\[{_ATOM}(?>(?:,{_ATOM})*)\]\s*+)"
_KEY = rf"(?:{_PART}|\s*+\({_PART}(?>(?:,{_PART})*)\)\s*+)"
_CONSTANT_KEY = lazy(_KEY)
_CONSTANT_SET = lazy(rf"\{{(?:{_KEY}(?>(?:,{_KEY})*)|\s*+)\}}")
_CONSTANT_VALUE = lazy(
    rf"[-+]?(?:{UNSIGNED}|(?i:inf|na|zero))(?:[ \t]*+\[[^\[\]\n]*+\])?|{QUOTED}|{DOUBLE_QUOTED}"
    r"|\[[^\[\]\n]*+\]"
)
_SEQUENCE = lazy(rf"({_LITERAL})(?:\s*+\.\.\s*+({_LITERAL}))?")


def values_in_code(items: str, has_data: bool) -> list[tuple[int, int]] | None:
    """Gives the spans of the values that are expressions; None if the list is code as a whole.

    `items` is the text between the braces, and `has_data` says if `data` stands before them.
    """
    if has_data and not _has_expression(items):
        return []
    code, spans, at = without_comments(items).rstrip(), [], 0
    outer = outermost(code)
    while at < len(code):
        if not (item := _ITEM.match(outer, at)):
            return None
        key, value = code[slice(*item.span(1))], code[slice(*item.span(2))].rstrip()
        if not _is_constant_key(key, has_data) or item[2] == "":
            return None
        if value.startswith("{"):
            if _has_expression(value) if has_data else not _is_constant_set(value):
                return None
        elif value and _is_code(value, has_data):
            spans.append((item.start(2), item.start(2) + len(value)))
        at = item.end()
    # Whatever looked like an expression after `data` must have been found.
    return spans if code and (spans or not has_data) else None


def _is_code(value: str, has_data: bool) -> bool:
    return not _CONSTANT_VALUE.fullmatch(value) and (not has_data or _has_expression(f": {value}"))


def _has_expression(text: str) -> bool:
    return bool(EXPRESSION.search(_NO_CODE.sub("_", text)))


def _is_constant_set(code: str) -> bool:
    return bool(_CONSTANT_SET.fullmatch(code)) and _has_only_counted_ranges(code)


def _is_constant_key(key: str, has_data: bool) -> bool:
    if has_data:
        return not _has_expression(key.rstrip() + ",")
    return bool(_CONSTANT_KEY.fullmatch(key)) and _has_only_counted_ranges(key)


def _has_only_counted_ranges(code: str) -> bool:
    """In code, a sequence may also be empty, or run between any two members of a set."""
    sequences = _SEQUENCE.findall(code) if ".." in code else ()
    return all(
        isinstance(make_range(unquote(low).lstrip("+"), unquote(high).lstrip("+"), 1), Range)
        for low, high in sequences
        if high
    )
