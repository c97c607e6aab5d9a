"""Applies the rules to the items of a list in one run, or to the scalars between statements."""

from collections.abc import Iterator

from aimms_lsp.rules import shape
from aimms_lsp.rules.base import Hit
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.examination import Claim, Examination, unquoted
from aimms_lsp.rules.schema import Schema, key_faults, resolved
from aimms_lsp.rules.values import value_check
from aimms_lsp.syntax.bulk import components
from aimms_lsp.syntax.nodes import SET, Fault, Item, Parsed, Scalar, shorten
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.skim import MEMBERS, item_spans, item_texts
from aimms_lsp.syntax.state import Mode, State
from aimms_lsp.syntax.steps import parse_alone


class ItemsExamination(Examination):
    def __init__(self, run: Run, schema: Schema) -> None:
        super().__init__(run, schema)
        self._spans: list[tuple[int, int]] = []
        self.report.is_all_bulk = bool(run.simple) and self._clear_in_bulk()
        if not self.report.is_all_bulk:
            for parsed in run.parse():
                self._examine(parsed)
        self.finish()

    def _clear_in_bulk(self) -> bool:
        schema = self.schema
        if schema.stars[0] != (self.run.simple == MEMBERS):
            return False
        keys, values = item_texts(self.run.text)
        if schema.dimension == 1 and "(" not in "".join(keys):
            columns = [unquoted(keys)]
        else:
            tuples = list(map(components, keys))
            if set(map(len, tuples)) - {schema.dimension}:
                return False
            columns = list(map(list, zip(*tuples, strict=True)))
        checks = [*zip(schema.elements, columns, strict=False), (schema.values[0], values)]
        if any(check and check.objections(texts) for check, texts in checks):
            return False
        self.add_bulk_keys(columns)
        return True

    def _examine(self, parsed: Parsed) -> None:
        self.add_faults(parsed.faults)
        misspelt = sorted(fault.start for fault in parsed.faults)
        for item in parsed.nodes:
            if isinstance(item, Item):
                if not (misspelt and any(item.start <= start < item.end for start in misspelt)):
                    self.add_faults(self._faults(item))
                self.add_claim(self._claim(item))

    def _faults(self, item: Item) -> Iterator[Fault | None]:
        schema = self.schema
        if fault := shape.odd_item(item, schema.stars[0]):
            yield fault
            return
        yield from key_faults(item.key, schema.dimension, schema.elements)
        if item.value and (check := schema.values[0]):
            yield check.fault(item.value)
        if item.value and item.value.kind == SET:
            yield from self._repeated_members(item)

    def _repeated_members(self, item: Item) -> Iterator[Fault]:
        seen = set()
        for member in item.members:
            if (parts := self.folded(member.parts)) in seen:
                message = f"{shorten(member.text)} is already a member of this set"
                yield Fault("duplicate-key", member.start, member.end, message)
            seen.add(parts)

    def _claim(self, item: Item) -> Claim:
        key = item.key
        parts = self.folded(key.parts_for(self.schema.dimension))
        return Claim(
            self.run, parts, key.text, key.start, key.end, {0: item.value} if item.value else {}
        )

    def bulk_claim(self, index: int) -> Claim:
        self._spans = self._spans or item_spans(self.run.text)
        start, end = self._spans[index]
        item = parse_alone(self.run.text[start:end], State(Mode.ITEM), start).nodes[0]
        assert isinstance(item, Item)
        return self._claim(item)


def examine_loose(run: Run, context: Context) -> list[Hit]:
    faults: list[Fault] = []
    is_flawless = run.simple and not (context.model and "=" in run.text)
    for parsed in () if is_flawless else run.parse():
        faults += parsed.faults
        for scalar in parsed.nodes:
            if isinstance(scalar, Scalar):
                _check_scalar(scalar, context, faults, {fault.start for fault in parsed.faults})
    return [Hit(run, fault) for fault in faults]


def _check_scalar(
    scalar: Scalar, context: Context, faults: list[Fault], misspelt: set[int]
) -> None:
    target = resolved(scalar.target, context, faults)
    check = value_check(target.declaration, scalar.target, scalar.operator, context)
    if target.sets is not None and not scalar.target.arguments:
        dimension = 0 if check and check.kind == SET else len(target.sets)
    else:
        dimension = len(scalar.target.indices if target.sets is None else target.sets)
    if dimension and not (target.declaration and target.sets is None):
        faults.append(shape.sides_differ(scalar.target, dimension, 0))
    elif check and scalar.value.start not in misspelt and (fault := check.fault(scalar.value)):
        faults.append(fault)
