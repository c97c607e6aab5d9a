"""This says what a code action is, before it takes the form that the client understands."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lsprotocol import types

from aimms_lsp.rules.base import Finding
from aimms_lsp.source.lines import LineEdit

# In the lines of the user's text.
Edits = Callable[[], list[LineEdit]]


class Offer(NamedTuple):
    """An offer is a code action, with its deed yet to be worked out."""

    title: str
    deed: Edits | types.Command
    findings: Sequence[Finding] = ()
    is_preferred: bool = False
    kind: str = types.CodeActionKind.QuickFix.value
