"""This finds the lines of data that were joined to the comment above, and so are read no more."""

from collections.abc import Iterator
from itertools import pairwise

from aimms_lsp.syntax.lexicon import code_of


def _squeezed(line: str) -> str:
    return "".join(line.split())


def swallowed_lines(old: list[str], new: list[str]) -> Iterator[tuple[int, str]]:
    """Gives the number of each such new line, and its text from the data on."""
    known = {line for line in old if "!" in line}
    fresh = {_squeezed(x): at for at, x in enumerate(new) if "!" in x and x not in known}
    for above, line in pairwise(filter(str.strip, old)) if fresh else ():
        # A bare `!` before a row is how that is commented out.
        if above in known and above.strip("! \t") and code_of(above) != above:
            at = fresh.get(_squeezed(above + line))
            if at is not None and code_of(line).strip() and line not in new:
                places = [place for place, mark in enumerate(new[at]) if not mark.isspace()]
                yield at, new[at][places[len(_squeezed(above))] :].rstrip()
