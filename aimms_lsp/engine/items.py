"""This module checks the items of a list in one run: all at once if they are in order."""

from __future__ import annotations

from aimms_lsp.data.samples import simple_items, simple_text
from aimms_lsp.engine.hooks import odd_faults
from aimms_lsp.engine.reports import RunChecker
from aimms_lsp.engine.schema import Schema, key_faults
from aimms_lsp.engine.word_checks import element_objections, first_fault, objections
from aimms_lsp.rules.subjects import Among, Claim, RepeatedKey, UnlikeItem
from aimms_lsp.syntax.labels import read_keys
from aimms_lsp.syntax.nodes import SET, Item, Parsed
from aimms_lsp.syntax.ranges import Parts, fold_case
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.skim_lists import item_spans
from aimms_lsp.syntax.state import Mode, State
from aimms_lsp.syntax.steps import parse_alone


class ItemsChecker(RunChecker):
    """An items checker makes the report on one run of a list."""

    def __init__(self, run: Run, schema: Schema) -> None:
        super().__init__(run, schema)
        self._spans: list[tuple[int, int]] = []
        self._values: list[str] = []
        simple = simple_items(run)
        self.report.is_all_bulk = simple is not None and self._clear_in_bulk(*simple)
        if not self.report.is_all_bulk:
            for parsed in run.parse():
                self._check(parsed)
        self.finish()

    def _clear_in_bulk(self, keys: list[str], values: list[str]) -> bool:
        schema = self.schema
        if not keys:
            return True
        if schema.stars[0] != (not values[0]) or not schema.dimension:
            return False
        columns, others = read_keys(keys, schema.dimension)
        if others or (
            any(schema.elements) and any(map(element_objections, schema.elements, columns))
        ):
            return False
        if values[0] and (objections(schema.values[0], values) or _repeats_member(values)):
            return False
        self._values = values
        self.add_bulk_keys(columns)
        return True

    def bulk_values(self, column: int) -> list[str]:
        return self._values

    def _check(self, parsed: Parsed) -> None:
        self.report.faults += odd_faults(parsed.oddities, self.run)
        misspelt = [oddity.start for oddity in parsed.oddities]
        for item in parsed.nodes:
            if isinstance(item, Item):
                if not any(item.start <= start < item.end for start in misspelt):
                    self._check_item(item)
                self.add_claim(self._claim(item))

    def _check_item(self, item: Item) -> None:
        schema = self.schema
        if schema.stars[0] == (item.value is not None):
            self.offer(UnlikeItem(item))
            return
        self.report.faults += key_faults(item.key, schema.dimension, schema.elements, self.run)
        if item.value:
            self.add_fault(first_fault(schema.values[0], item.value))
        seen: dict[Parts, Claim] = {}
        for key in item.members if item.value and item.value.kind == SET else ():
            member = self.folded(Claim(self.run, key.parts, key.text, key.start, key.end, {}))
            if (first := seen.setdefault(member.parts, member)) is not member:
                self.offer(RepeatedKey(Among.MEMBERS, member, first))

    def _claim(self, item: Item) -> Claim:
        key, values = item.key, {0: item.value} if item.value else {}
        parts = key.parts_for(self.schema.dimension)
        return Claim(self.run, parts, key.text, key.start, key.end, values)

    def bulk_claim(self, index: int) -> Claim:
        self._spans = self._spans or item_spans(simple_text(self.run) or "")
        origin = self.run.items[1] if self.run.items else 0
        start, end = (origin + at for at in self._spans[index])
        item = parse_alone(self.run.text[start:end], State(Mode.ITEM), start).nodes[0]
        assert isinstance(item, Item)
        return self.folded(self._claim(item))


def _repeats_member(values: list[str]) -> bool:
    """Whether a set among these values may hold a member twice."""
    if "{" not in "".join(values):
        return False
    sets = (
        fold_case(value[1:-1]).replace("'", "").split(",") for value in values if value[0] == "{"
    )
    return any(len(set(map(str.strip, members))) < len(members) for members in sets)
