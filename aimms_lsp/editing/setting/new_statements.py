"""This writes the statements for entries that no statement of a file can take."""

from collections.abc import Sequence
from typing import NamedTuple

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.editing.lists import laid_out_lists
from aimms_lsp.editing.setting.key_lookup import Elements, spelt_key
from aimms_lsp.syntax import words


class NewLeftSide(NamedTuple):
    """This is the start of a new statement. `arguments` are indices, and in quotes elements."""

    identifier: str
    arguments: Sequence[str]
    unit: str
    operator: str

    def __str__(self) -> str:
        reference = self.identifier + f"({', '.join(self.arguments)})" * bool(self.arguments)
        return f"({reference}) [{self.unit}]" if self.unit else reference


def scalar_value(text: str) -> str:
    """Outside a list or a table, a bare word would be the name of an identifier."""
    return words.quote(text) if words.is_bare_element(text) and not words.is_number(text) else text


def statement_lines(left: NewLeftSide, entries: dict[Elements, str]) -> list[str]:
    """A scalar if the left side holds the whole key, and else a list."""
    if () in entries:
        return [f"{left} {left.operator} {scalar_value(entries[()])} ;"]
    items = (spelt_key(key) + f" : {text}" * (text != MEMBER) for key, text in entries.items())
    body = ",\n".join(items).split("\n")
    return laid_out_lists([f"{left} {left.operator} DATA {{", *body, "} ;"])
