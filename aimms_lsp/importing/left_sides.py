"""This reads the left side of a statement, or the header of a composite table's column."""

from typing import NamedTuple

from aimms_lsp.syntax import words
from aimms_lsp.syntax.phrases import ParseError, read_reference
from aimms_lsp.syntax.scanner import END, Scanner


class LeftSide(NamedTuple):
    """This is what a statement assigns to. `arguments` are indices, and in quotes elements."""

    name: str
    arguments: tuple[str, ...] = ()
    suffix: str = ""
    unit: str = ""

    @property
    def indices(self) -> list[str]:
        return [argument for argument in self.arguments if argument[0] != "'"]

    @property
    def identifier(self) -> str:
        return self.name + self.suffix

    def __str__(self) -> str:
        arguments = f"({','.join(self.arguments)})" if self.arguments else ""
        reference = self.name + self.suffix + arguments
        return f"({reference}) [{self.unit}]" if self.unit else reference


def read_target(text: str) -> LeftSide | None:
    scanner = Scanner(text)
    try:
        reference = read_reference(scanner)
    except ParseError:
        return None
    if scanner.peek().kind != END or scanner.parsed.oddities or scanner.parsed.comments:
        return None
    arguments = (
        each.text if each.kind == "index" else words.quote(words.unquote(each.text))
        for each in reference.arguments
    )
    return LeftSide(reference.name.text, tuple(arguments), reference.suffix, reference.unit)
