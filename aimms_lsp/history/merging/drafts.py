"""The statements for some identifiers are taken out of a file here, and read on their own."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from itertools import accumulate

from aimms_lsp.data.outcome import MAX_EXPANDED, Outcome
from aimms_lsp.data.reader import read_batches
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.setting.splices import lacks_semicolon
from aimms_lsp.engine.linter import Linter
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax.sections import Section

# The lines of each chunk, by its key.
Statements = dict[Hashable, list[str]]


class Draft:
    """These are some chunks as a document of their own. `read` makes the linter for a text."""

    def __init__(self, statements: Statements, read: Callable[[str], Linter]) -> None:
        self.statements, self._read = closed(statements), read
        self._keys = list(statements)
        self._starts = list(accumulate(map(len, self.statements.values()), initial=0))
        self.starts = dict(zip(self._keys, self._starts, strict=False))

    def with_statements(self, statements: Statements, *others: "Draft") -> "Draft":
        """This one or one of the `others`, if it has them, so that they are read only once."""
        items = list(statements.items())
        same = (each for each in (self, *others) if list(each.statements.items()) == items)
        return next(same, None) or Draft(statements, self._read)

    @cached_property
    def linter(self) -> Linter:
        return self._read("".join("\n".join(own) + "\n" for own in self.statements.values() if own))

    @cached_property
    def outcome(self) -> Outcome:
        knowledge = self.linter.context().knowledge
        batches = read_batches(self.linter.document.placed_sections(), knowledge)
        if not (outcome := Outcome(batches, knowledge)).is_exact:
            raise EditError(f"its ranges stand for more than the limit of {MAX_EXPANDED:,} entries")
        return outcome

    def key_at(self, line: int) -> Hashable:
        return self._keys[min(bisect_right(self._starts, line), len(self._keys)) - 1]

    @cached_property
    def sections(self) -> dict[Hashable, list[tuple[int, Section]]]:
        """The lists and tables of each chunk."""
        found: dict[Hashable, list[tuple[int, Section]]] = {key: [] for key in self._keys}
        for first, section in self.linter.document.placed_sections():
            if section.head:
                found[self.key_at(first)].append((first, section))
        return found

    def edited(self, edits: Iterable[LineEdit]) -> "Draft":
        """New lines belong to the chunk of the line that they replace, or else follow."""
        old, done = self.linter.document.lines()[:-1], 0
        new: Statements = {key: [] for key in self._keys}
        for start, stop, lines in (*edits, LineEdit(len(old), len(old), [])):
            for number in range(done, min(start, len(old))):
                new[self.key_at(number)].append(old[number])
            for number, line in enumerate(lines, start):
                new[self.key_at(max(min(number, stop - 1), 0))].append(line)
            done = stop
        return self.with_statements(new)


def closed(statements: Statements) -> Statements:
    """Only the last statement of a file may lack its `;`."""
    last = next((key for key in reversed(statements) if statements[key]), None)
    return {
        key: [*lines, ";"] if key != last and is_unclosed(lines) else lines
        for key, lines in statements.items()
    }


def is_unclosed(lines: list[str]) -> bool:
    is_plain = bool(lines) and lines[-1].rstrip().endswith(";") and "!" not in lines[-1]
    return not is_plain and lacks_semicolon("\n".join(lines))
