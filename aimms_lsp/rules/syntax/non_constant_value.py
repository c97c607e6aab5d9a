from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.misspelt_numbers import meant_number
from aimms_lsp.rules.repairs import writing
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "non-constant-value",
    ERROR,
    "Arithmetic or a call on the right side",
    "A data file holds only constants. A bare word as a scalar's value is a warning: it reads "
    "as an identifier, and as an element it needs quotes.",
    bad="Hours := 24 * 7 ;",
    good="Hours := 168 ;",
    fix="Unsafe: quotes a bare word, or writes the number that it looks like.",
    doubt=Doubt.READING,
)


RULE.says(Odd.EXPRESSION, "{text} is an expression; a data file holds only constants")
RULE.says(Odd.OPERATOR_AFTER_VALUE, "this is an expression; a data file holds only constants")


@RULE.on_oddity(Odd.BARE_SCALAR)
def _bare_word(seen: Oddity) -> Iterator[Fault]:
    if number := meant_number(seen.text):
        message = f"{shorten(seen.text)} is not a constant; did you mean {shorten(number)}?"
        yield RULE.fault(seen, message, writing(number), uncertain=True)
        return
    message = f"{shorten(seen.text)} is not a constant; as an element it needs single quotes here"
    yield RULE.fault(seen, message, writing(words.quote(seen.text)), uncertain=True)
