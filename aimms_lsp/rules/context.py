"""A context is what one statement learns from the others, the model and the configuration."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypeVar

from aimms_lsp.data.knowledge import Facts, Knowledge
from aimms_lsp.model.answers import ModelAnswers
from aimms_lsp.model.declarations import Declaration, Model

if TYPE_CHECKING:
    from aimms_lsp.model.reads import Read

T = TypeVar("T")


class Options(NamedTuple):
    """Options are what the configuration and the project tell the rules. `indices` are lower case.

    `evidence` is what else is known of the file, as comparable values: see `Context.given`.
    """

    disabled: frozenset[str] = frozenset()
    severities: tuple[tuple[str, str], ...] = ()
    case_sensitive: bool = False
    indices: frozenset[str] = frozenset()
    evidence: tuple[object, ...] = ()
    includes_upper_bound: bool = False
    # The text is taken from a model, whose procedures assign what they like, when they like.
    in_model: bool = False
    # These names head no index column, whatever their values suggest.
    quantities: frozenset[str] = frozenset()


class Context(NamedTuple):
    """A context is all that the check of a statement depends on, besides its own text."""

    options: Options
    model: Model | None
    facts: Facts

    def given(self, kind: type[T]) -> list[T]:
        return [each for each in self.options.evidence if isinstance(each, kind)]

    @property
    def knowledge(self) -> Knowledge:
        """What the `data` package needs of it."""
        options, model, facts = self.options, self.model, self.facts
        if options.quantities:
            facts = facts._replace(quantities=facts.quantities | options.quantities)
        return Knowledge(
            ModelAnswers(model) if model else None,
            facts,
            options.indices,
            options.case_sensitive,
            options.includes_upper_bound,
            bool(model) and {read.merge for read in self.reads} == {True},
        )

    @property
    def reads(self) -> list[Read]:
        """The statements of the model that read the file."""
        from aimms_lsp.model.reads import Read

        return self.given(Read)

    def skips(self, declaration: Declaration) -> bool:
        """Whether every statement that reads the file leaves out this identifier."""
        return {read.takes(declaration) for read in self.reads} == {False}
