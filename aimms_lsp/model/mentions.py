"""This finds the spellings that a model has outside its data: in quotes, names and comments."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

from aimms_lsp.model.declarations import Model
from aimms_lsp.model.lookalikes import WORD
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import COMMENT_OR_QUOTED
from aimms_lsp.syntax.words import unquote

_COMMENT_OR_QUOTED = lazy(COMMENT_OR_QUOTED)
_PROSE = ("text", "comment")


def quoted_in(code: str) -> Counter[str]:
    """Strings count too: code can turn one into an element."""
    return Counter(unquote(each) for each in _COMMENT_OR_QUOTED.findall(code) if each[0] in "'\"")


@lru_cache(maxsize=8)
def quoted_in_model(model: Model) -> Counter[str]:
    """Those in its bodies and attributes, its lists and tables included."""
    attributes = (
        text
        for _, declaration in model.declarations()
        for attribute, text in declaration.attributes.items()
        if attribute not in _PROSE and attribute != "body"
    )
    return quoted_in("\n".join([*attributes, *(routine.body for routine in model.routines)]))


@lru_cache(maxsize=8)
def words_of_model(model: Model) -> frozenset[str]:
    """The words in the names that it declares and in their comments, in lower case."""
    texts = (
        text for _, each in model.declarations() for text in (each.name, *map(each.prose, _PROSE))
    )
    return frozenset(map(str.lower, WORD.findall(" ".join(set(" ".join(texts).split())))))
