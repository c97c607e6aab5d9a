"""This renames an element in a file, and realigns its tables so that no entry changes column."""

from collections import Counter
from collections.abc import Callable
from itertools import chain

from aimms_lsp.editing import fixes
from aimms_lsp.editing.editable_table import refuse_if_in_doubt
from aimms_lsp.editing.occurrences import occurrences
from aimms_lsp.editing.proof import EditError
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.views import View, views
from aimms_lsp.rules.base import ERROR, INFO, Finding
from aimms_lsp.rules.keys import duplicate_key
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import LineEdit, apply_line_edits
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import MAX_ELEMENT_LENGTH
from aimms_lsp.syntax.nodes import ELEMENT, Head, Scalar, Token, shorten

_MAX_ROUNDS = 40


def rename(
    linter: Linter, old: str, new: str, only: Callable[[View, Token], bool] | None = None
) -> list[LineEdit]:
    """The names have no quotes. `only` picks occurrences, also in the partly edited text."""
    too_long = len(new) > MAX_ELEMENT_LENGTH
    if not new or not new.isprintable() or too_long or new.endswith("\\"):
        raise EditError("That cannot be the name of an element")
    name = Token(ELEMENT, words.quote(old), 0, 0)

    def remaining(current: Linter) -> list[tuple[View, Token]]:
        found = (each for each in occurrences(current, name) if not only or only(*each))
        return [(view, token) for view, token in found if words.unquote(token.text) != new]

    current, found = linter, remaining(linter)
    _refuse_if_unclear(linter, old, found)
    # Two occurrences in one cell take two rounds.
    for _ in range(_MAX_ROUNDS):
        if not found:
            if current is not linter and (added := _tally(current) - _tally(linter)):
                raise EditError(f"That name would cause a finding: {', '.join(added)}")
            return line_edits(linter.document.lines(), current.document.lines())
        choices = [_choice(view, token, new) for view, token in found]
        if not (edits := fixes.proven(current, fixes.prepare(current.document, choices))):
            break
        text = apply_line_edits(current.document.text, edits)
        current = Linter(Document(text), linter.options, linter.model)
        found = remaining(current)
    raise EditError("The element cannot be renamed everywhere without moving an entry")


def _choice(view: View, old: Token, new: str) -> fixes.Choice:
    """Quotes stay, and come where they are needed; on a left side, that is always."""
    start, end = view.span(old.start, old.end)
    nodes = view.parsed(start.line).nodes
    outside_data = any(isinstance(n, Head | Scalar) and n.start <= old.start < n.end for n in nodes)
    as_number = words.is_number(new) and not new.isdigit()
    text = words.quote(new) if old.text[0] == "'" or outside_data or as_number else words.spell(new)
    return Finding(start, end, "", INFO, ""), [Repair("", False, text=text)]


def _refuse_if_unclear(linter: Linter, old: str, found: list[tuple[View, Token]]) -> None:
    spans = {view.section.span(view.first) for view, _ in found if view.block}
    if spans:
        refuse_if_in_doubt(linter, *spans, harmless=())
    element = ranges.fold((old,))
    for view in views(linter, 0, linter.document.last_line):
        spelt = view.words(view.line, view.line + view.run.size) if ".." in view.run.text else ()
        for key in (word.key for word in spelt if word.key):
            atoms = chain.from_iterable(map(ranges.atoms, ranges.fold(key.parts)))
            if any(not isinstance(atom, str) and ranges.common((atom,), element) for atom in atoms):
                raise EditError(f"{shorten(old)} is also a member of {shorten(key.text)}")


def _tally(linter: Linter) -> Counter[str]:
    findings = linter.all_findings()
    return Counter(
        f.rule for f in findings if f.severity == ERROR or f.rule == duplicate_key.RULE.name
    )
