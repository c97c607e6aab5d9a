"""This sets and removes entries by key, in whichever statements they stand."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from aimms_lsp.data.batches import MEMBER, Assignment
from aimms_lsp.data.outcome import MAX_EXPANDED, Address, Outcome, address_of, value_meaning
from aimms_lsp.data.reader import identifiers, read_batches
from aimms_lsp.editing.proof import EditError, Intent, ProofError, prove
from aimms_lsp.editing.setting.hosts import Host, Hosts, slice_of, without_slice
from aimms_lsp.editing.setting.key_lookup import Elements
from aimms_lsp.editing.setting.new_statements import NewLeftSide, scalar_value
from aimms_lsp.editing.setting.open_statements import OpenStatements
from aimms_lsp.engine.linter import Linter
from aimms_lsp.rules.base import plural
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.spelling.literals import SpellingError
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import Reference, Token, shorten


class EntryEdit(NamedTuple):
    """This says what one entry is to be.

    `key` has the elements without quotes; None stands for the whole identifier, which then goes.
    `text` is the value as a table spells it, `*` for a member, and "" to remove the entry.
    `unit` is that of the left side; None is whichever the entry's statement has.
    Another `operator` than `:=` sets the last term, and leaves those before it.
    With `prunes`, a row goes too if nothing is left in it.
    """

    identifier: str
    key: Elements | None
    text: str = ""
    unit: str | None = None
    operator: str = ":="
    prunes: bool = False

    @property
    def target(self) -> Reference:
        name, dot, suffix = self.identifier.partition(".")
        return Reference(Token("name", name, 0, 0), (), dot + suffix, self.unit or "")

    @property
    def name(self) -> str:
        """The entry, for a message."""
        return shorten(self.identifier + f"({', '.join(self.key or ())})" * bool(self.key), 120)


def set_entries(
    linter: Linter, edits: Iterable[EntryEdit], outcome: Outcome | None = None
) -> list[LineEdit]:
    """The proven edits that do this with the least change of text. Else it raises `EditError`.

    Of two edits for one entry, the later holds.
    The document's `outcome` need not be read again, if it is at hand.
    """
    setter = _Setter(linter, list(edits), outcome)
    try:
        return setter.proven_edits()
    except SpellingError as error:
        raise EditError(str(error)) from error


class _Setter:
    """This decides for each edit which cells change, or which statement takes its entry."""

    def __init__(self, linter: Linter, edits: list[EntryEdit], outcome: Outcome | None) -> None:
        self._linter, self._knowledge = linter, linter.context().knowledge
        self._dropped = {edit.identifier.lower() for edit in edits if edit.key is None}
        self._edits = {
            address_of(edit.target, edit.key, self._knowledge): edit
            for edit in edits
            if edit.key is not None
        }
        names = {address[0] for address in self._edits} | self._dropped
        placed = linter.document.placed_sections()
        sections = [each for each in placed if not names.isdisjoint(identifiers(each[1]))]
        self._outcome = outcome or Outcome(read_batches(sections, self._knowledge), self._knowledge)
        if not self._outcome.is_exact:
            raise EditError(f"The ranges stand for more than the limit of {MAX_EXPANDED:,} entries")
        self._hosts = Hosts(sections, self._knowledge)
        self._intent = Intent(keeps_names=False)
        self._open = OpenStatements(linter, sections, self._outcome, self._intent, names)
        # For each identifier, its first entry: the others must have as many elements.
        self._firsts: dict[str, Address] = {}

    def proven_edits(self) -> list[LineEdit]:
        for name in self._dropped:
            self._intent.entries.update(dict.fromkeys(self._outcome.addresses(name), ()))
        self._open.drop(self._dropped)
        for address, edit in self._edits.items():
            self._intent.entries[address] = self._carry_out(address, edit)
        with suppress(ProofError):
            prove(self._linter, edits := self._open.edits(least_change=True), self._intent)
            return edits
        # A row may have been in order only by luck, as under a column that another has widened.
        prove(self._linter, edits := self._open.edits(least_change=False), self._intent)
        return edits

    def _carry_out(self, address: Address, edit: EntryEdit) -> tuple[str, ...]:
        """Gives the spelling that the entry has afterwards."""
        assert edit.key is not None
        is_dropped, outcome = address[0] in self._dropped, self._outcome
        serials = [] if is_dropped else outcome.serials(address)
        if not edit.text:
            for serial in serials:
                self._open.rewrite(serial, edit.key, "", edit.prunes)
            return ()
        # Of the steps that make up its value, so many are `kept`; the next may take the text.
        steps = [] if is_dropped else outcome.final(address)
        replaces_all = edit.operator == ":=" and edit.text != MEMBER
        is_reused = bool(steps) and self._suits(steps[0 if replaces_all else -1], edit)
        starts_anew = replaces_all or (edit.text == MEMBER and not is_reused)
        kept = 0 if starts_anew else len(steps) - is_reused
        at = len(serials) - len(steps) + kept
        for serial in serials[at + is_reused :]:
            self._open.rewrite(serial, edit.key, "")
        if not is_reused:
            new = self._add(
                address, edit, outcome.cell(serials[at - 1])[0].first_line + 1 if at else 0
            )
        elif self._says_the_same(old := steps[kept], edit.text):
            new = old
        else:
            new = old._replace(text=self._open.rewrite(serials[at], edit.key, edit.text))
        return tuple(step.spelling for step in (*steps[:kept], new))

    def _suits(self, place: Assignment, edit: EntryEdit) -> bool:
        """Whether the operator and the unit of a statement are those that the edit asks for."""
        is_member = edit.text == MEMBER and {place.operator, edit.operator} <= {":=", "+="}
        return (is_member or place.operator == edit.operator) and edit.unit in (
            None,
            place.target.unit,
        )

    def _says_the_same(self, old: Assignment, text: str) -> bool:
        entries = (each.entry(()) for each in (old, old._replace(text=text)))
        return len({value_meaning(entry, self._knowledge) for entry in entries}) == 1

    def _add(self, address: Address, edit: EntryEdit, after: int) -> Assignment:
        """Puts a new entry where it takes the least text, from the line `after` on."""
        assert edit.key is not None
        name, key = address[0], edit.key
        if name not in self._firsts:
            kept = iter(()) if name in self._dropped else self._outcome.addresses(name)
            self._firsts[name] = next(kept, address)
        if len(first := self._firsts[name]) != len(address):
            raise EditError(f"{edit.name} needs a key of {plural(len(first) - 1, 'element')}")
        hosts = [] if name in self._dropped else self._hosts.covering(name, key)
        hosts = [host for host in hosts if host.first >= after and self._can_take(host, edit)]
        lacks_unit = edit.unit is None and edit.text[-1:] != "]"
        if lacks_unit and len({host.column.target.unit for host in hosts}) > 1:
            raise EditError(f"{edit.name} needs a unit, since its statements have several")
        if not hosts:
            return self._add_statement(edit, key)
        host = min(hosts, key=lambda each: self._open.cost(each, key)) if hosts[1:] else hosts[0]
        self._open.add(host, key, edit.text)
        return Assignment(host.column.target, (), edit.text, 0, host.operator)

    def _can_take(self, host: Host, edit: EntryEdit) -> bool:
        target, is_member = host.column.target, edit.text == MEMBER
        size = len(without_slice(target, edit.key or ()))
        if not size or not self._suits(Assignment(target, (), "", 0, host.operator), edit):
            return False
        if host.is_empty_list:
            # With an item, a list of values would no longer take the earlier ones away.
            return is_member or self._open.is_first(host)
        return host.size in (size, None) or (is_member and self._open.is_nested(host))

    def _add_statement(self, edit: EntryEdit, key: Elements) -> Assignment:
        """It is sliced as the identifier's last statement is."""
        name, is_member = edit.identifier.lower(), edit.text == MEMBER
        last = None if name in self._dropped else self._open.last_target(name)
        if last and last.arguments:
            fixed = slice_of(last)
            arguments = [
                words.quote(key[at]) if at in fixed else each.text
                for at, each in enumerate(last.arguments[: len(key)])
            ]
            rest = without_slice(last, key)
        else:
            arguments, rest = [], key
        is_added = is_member and last and rest == key and edit.operator == ":="
        unit = last.unit if last and edit.unit is None else edit.unit or ""
        left = NewLeftSide(
            last.identifier if last else edit.identifier,
            tuple(arguments),
            unit,
            "+=" if is_added else edit.operator,
        )
        self._open.add_statement(left, rest, edit.text)
        text = edit.text if rest else scalar_value(edit.text)
        return Assignment(edit.target._replace(unit=unit), (), text, 0, left.operator)
