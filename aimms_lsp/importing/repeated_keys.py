"""This finds the keys that are given more than once, and settles which value holds."""

from collections.abc import Callable, Iterator, Sequence

from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.problems import DataError, Note, PlaceNamer
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import fold_case


def repeats(
    keys: Sequence[Sequence[str]], counts: Callable[[int], object], case_sensitive: bool
) -> Iterator[tuple[int, int]]:
    """Each position that `counts` and repeats a key, after the first that has that key."""
    joined = map("\0".join, zip(*keys, strict=True))
    first: dict[str, int] = {}
    for at, key in enumerate(joined if case_sensitive else map(fold_case, joined)):
        if counts(at) and first.setdefault(key, at) != at:
            yield first[key], at


def merge_repeats(
    keys: Sequence[Sequence[str]],
    values: Sequence[list[str]],
    places: Sequence[PlaceNamer],
    choices: Choices,
    note: Note,
    are_rows: bool = False,
) -> set[int]:
    """Moves the values of each repeat to its key's first position. Returns the repeats.

    A blank entry repeats nothing, but a blank row of a composite table does.
    """
    counts = (lambda _: True) if are_rows else values[0].__getitem__
    found = list(repeats(keys, counts, choices.case_sensitive))
    for first, at in found:
        for column, place in zip(values, places, strict=True):
            old, new = column[first], column[at]
            if old and new and old != new and not choices.duplicates:
                key = shorten(", ".join(each[at] for each in keys), 100)
                problem = f"({key}) is {shorten(new)} here, but {shorten(old)} in {place(first)}"
                remedy = "say --duplicates first or --duplicates last, unless an index is missing"
                raise DataError(place(at), problem, remedy)
            column[first] = (new or old) if choices.duplicates == "last" else (old or new)
            column[at] = ""
    if found and not choices.duplicates:
        first, at = found[0]
        more = f", as are {len(found) - 1:,} more" if len(found) > 1 else ""
        note(f"{places[0](at)}: this repeats {places[0](first)}, and is written once{more}")
    return {at for _, at in found}
