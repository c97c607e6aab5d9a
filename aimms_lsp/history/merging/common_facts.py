"""All versions and drafts of a merge are read with the same facts about their names.

Which columns of a composite table are its indices may be a guess, which the values take part in.
"""

from collections.abc import Iterable

from aimms_lsp.data.knowledge import Facts, combine, section_facts
from aimms_lsp.data.reader import shape_of
from aimms_lsp.engine.linter import Linter
from aimms_lsp.model.declarations import Model
from aimms_lsp.rules.context import Context, Options
from aimms_lsp.syntax.document import Document


class MergeLinter(Linter):
    """This linter goes by the facts that it is given, and not by those of its document."""

    def __init__(self, document: Document, context: Context) -> None:
        super().__init__(document, context.options, context.model)
        self._given = context

    def context(self) -> Context:
        return self._given


def common_context(documents: Iterable[Document], options: Options, model: Model | None) -> Context:
    """Of two guesses for a table, that with more indices holds, since it joins no two entries."""
    sections = [section for document in documents for section in document.sections]
    facts = combine(map(section_facts, sections))
    knowledge, indices, others = Context(options, model, facts).knowledge, set[str](), set[str]()
    for section in sections:
        block = next(iter(section.blocks), None)
        if block and block.header.composite and (shape := shape_of(section, block, knowledge)):
            names = [column.cell.text.lower() for column in block.header.columns]
            indices.update(names[: shape.dimension])
            others.update(names[shape.dimension :])
    indices = indices - facts.quantities | facts.indices
    quantities = others - indices | facts.quantities
    return Context(
        options, model, Facts(frozenset(indices), frozenset(quantities), facts.has_relation)
    )
