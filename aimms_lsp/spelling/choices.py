"""These are the things that the user, or the model, has settled about the data."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aimms_lsp.model.declarations import DATA_KINDS, Model
from aimms_lsp.model.targets import Target
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, SET, STRING

KINDS = {"numbers": NUMBER, "strings": STRING, "elements": ELEMENT, "members": SET}


class Choices(NamedTuple):
    """These are the options of `import`, where `keys` is --index, and what the model says.

    `kinds` is by name in lower case, where "" stands for any.
    """

    keys: Sequence[str] = ()
    value: str | None = None
    across: Sequence[str] = ()
    names: Sequence[str] = ()
    header: bool = True
    fill: bool = False
    totals: str | None = None
    duplicates: str | None = None
    kinds: Mapping[str, str] = {}
    decimal: str | None = None
    percent: str | None = None
    blank: Sequence[str] = ()
    na: Sequence[str] = ()
    strip: Sequence[str] = ()
    dates: str | None = None
    date_format: str | None = None
    verbatim: bool = False
    case_sensitive: bool = False
    model: Model | None = None

    def kind_of(self, identifier: str) -> str | None:
        """The kind of values that this identifier in particular is known to take."""
        if chosen := self.kinds.get(identifier.lower()):
            return chosen
        declared = self.model.find(identifier) if self.model else None
        has_kind = declared and declared.kind in DATA_KINDS and declared.kind != "unitparameter"
        return Target(declared).takes if has_kind else None

    def is_index(self, name: str) -> bool | None:
        declared = self.model.find(name) if self.model else None
        return None if not declared or declared.is_set else declared.kind == "index"

    def indices_of(self, identifier: str) -> list[str]:
        declared = self.model.find(identifier) if self.model else None
        domain = self.model.domain(declared) if self.model and declared else None
        return [d.scope + d.name for d in domain if d] if domain and all(domain) else []
