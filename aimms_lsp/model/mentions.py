"""The spellings that a model has outside its lists and tables: in code, names and comments."""

from __future__ import annotations

from functools import cached_property, lru_cache

from aimms_lsp.model.declarations import Model
from aimms_lsp.model.lookalikes import WORD, Lookalikes
from aimms_lsp.source.patterns import lazy

# Each starts with plain letters, for which a search is many times quicker.
DATA_IN_MODEL = [
    *(lazy(rf"{data}\s*\{{([^}}]*)") for data in ("ata", "ATA")),
    *(lazy(rf"{table}\b:?[ \t]*\r?\n([^;}}]*)") for table in ("able", "ABLE")),
]
_QUOTED_IN_CODE = lazy(r"""'([^'\n]*)'|![^\n]*|"[^"\n]*"|/\*(?s:.*?)\*/""")
_PROSE = ("text", "comment")


class Mentions:
    def __init__(self, model: Model) -> None:
        self._model = model

    def _texts(self, are_prose: bool) -> str:
        model = self._model
        texts = [
            text
            for _, declaration in model.declarations()
            for attribute, text in declaration.attributes.items()
            if (attribute in _PROSE) == are_prose and attribute != "body"
        ]
        return "\n;".join(texts if are_prose else texts + [each.body for each in model.routines])

    @cached_property
    def _code(self) -> str:
        code = self._texts(are_prose=False)
        for pattern in DATA_IN_MODEL:
            code = pattern.sub("", code)
        return code

    @cached_property
    def _words(self) -> frozenset[str]:
        """In lower case. `UnitCost` has two."""
        names = " ".join(declaration.name for _, declaration in self._model.declarations())
        pieces = set(f"{self._code} {self._texts(are_prose=True)} {names}".split())
        return frozenset(map(str.lower, WORD.findall(" ".join(pieces))))

    @cached_property
    def elements(self) -> dict[str, str]:
        """Those that its code quotes, by their lower case."""
        return {each.lower(): each for each in sorted(set(_QUOTED_IN_CODE.findall(self._code)))}

    @cached_property
    def _lookalikes(self) -> Lookalikes:
        lookalikes = Lookalikes()
        for element in self.elements:
            lookalikes.add(element)
        return lookalikes

    def knows(self, element: str, unlike: str) -> bool:
        """Whether it has the words in which an element differs from another."""
        own, theirs = (set(map(str.lower, WORD.findall(each))) for each in (element, unlike))
        own -= theirs
        return min(map(len, own), default=0) > 2 and own <= self._words

    def near(self, element: str) -> list[str]:
        """The quoted elements that are one slip away, unless it is quoted itself."""
        if not self.elements or element.lower() in self.elements:
            return []
        return [self.elements[each] for each in self._lookalikes.near(element.lower())]


@lru_cache(maxsize=8)
def mentions_of(model: Model) -> Mentions:
    return Mentions(model)
