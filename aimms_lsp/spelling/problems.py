"""These are the ways to say that data cannot be written, or that it took a decision."""

from collections.abc import Callable

from aimms_lsp.source.patterns import lazy

# The name of the cell or record at a position in a column.
PlaceNamer = Callable[[int], str]
Note = Callable[[str], None]

_OPTION = r'(--[a-z-]+)(?:="([^"`]*)"| ([^-\s`"][^\s`"]*))?'
_ONE_OPTION, _MARKED = lazy(_OPTION), lazy(rf"`({_OPTION}(?: {_OPTION})*)`")


def without_marks(remedy: str) -> str:
    return _MARKED.sub(r"\1", remedy)


class DataError(Exception):
    """The data cannot be written. `remedy` names the options that would settle it.

    Those between backticks are complete, and each such group is one of the `readings`.
    """

    def __init__(self, place: str, problem: str, remedy: str = "") -> None:
        self.place, self.remedy = place, remedy
        self.problem = f"{place}: {problem}" if place else problem
        super().__init__(f"{self.problem}; {without_marks(remedy)}" if remedy else self.problem)

    @property
    def readings(self) -> list[list[tuple[str, str]]]:
        """Each is a list of options, with their values."""
        return [
            [(name, quoted or bare) for name, quoted, bare in _ONE_OPTION.findall(marked[1])]
            for marked in _MARKED.finditer(self.remedy)
        ]


class UsageError(DataError):
    """The fault is in what was asked for, and not in the data."""

    def __init__(self, problem: str) -> None:
        super().__init__("", problem)
