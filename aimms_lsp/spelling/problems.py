"""These are the ways to say that data cannot be written, or that it took a decision."""

from collections.abc import Callable

# The name of the cell or record at a position in a column.
Place = Callable[[int], str]
Note = Callable[[str], None]


class DataError(Exception):
    """The data cannot be written. `remedy` names the options that would settle it."""

    def __init__(self, place: str, problem: str, remedy: str = "") -> None:
        self.place = place
        self.problem = f"{place}: {problem}" if place else problem
        super().__init__(f"{self.problem}; {remedy}" if remedy else self.problem)


class UsageError(DataError):
    """The fault is in what was asked for, and not in the data."""

    def __init__(self, problem: str) -> None:
        super().__init__("", problem)
