from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.subjects import EmptyElement

RULE = Rule(
    "empty-element",
    WARNING,
    "A key or a member is `''`",
    "AIMMS warns of it too. Mostly a script has quoted an empty cell. As the value of an element "
    "parameter, `''` is fine.",
    bad="Depots := DATA { Oslo, '' } ;",
    good="Depots := DATA { Oslo } ;",
)


@RULE.on(EmptyElement)
def _check(empty: EmptyElement) -> Iterator[Fault]:
    yield RULE.fault(empty.word, "'' is the empty element, which is no member of any set")
