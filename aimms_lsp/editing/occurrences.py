"""This finds where a name is written out in a document."""

from collections.abc import Iterator

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.views import View, views
from aimms_lsp.source.lines import split_lines
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.nodes import ELEMENT, Token
from aimms_lsp.syntax.words import unquote


def _identity(name: Token, case_sensitive: bool) -> tuple[bool, str]:
    text = unquote(name.text)
    is_element = name.kind == ELEMENT
    return is_element, text if is_element and case_sensitive else ranges.fold_case(text)


def occurrences(linter: Linter, name: Token) -> Iterator[tuple[View, Token]]:
    """Where an element, or an identifier or index, is written out."""
    case_sensitive = linter.options.case_sensitive
    wanted = _identity(name, case_sensitive)
    needle = ranges.fold_case(wanted[1].partition("'")[0])
    for view in views(linter, 0, linter.document.last_line):
        folded = ranges.fold_case(view.run.text)
        if needle not in folded:
            continue
        lines = split_lines(folded) if view.run.is_body else [needle]
        for line in (at for at, text in enumerate(lines, view.line) if needle in text):
            names = (each for word in view.words(line, line) for each in word.names)
            yield from ((view, n) for n in names if _identity(n, case_sensitive) == wanted)
