"""These are inputs, sound and faulty, on which careless code takes quadratic time."""

from collections.abc import Callable, Iterable
from random import Random
from typing import NamedTuple

import inputs
from shapes import SHAPES

_HEAD = "T := DATA TABLE\n" + " " * 24 + "a     b\n"


class Extreme(NamedTuple):
    """This is a data file with so many things. `make` gives its text, or a project's by path."""

    count: int
    things: str
    make: Callable[[int], str | dict[str, str]]
    broken_rule: str = ""


def names(count: int) -> list[str]:
    """They can be pronounced, and hardly any two look alike."""
    random, syllables = Random(1), [a + b for a in "bdfgklmnprstvz" for b in "aeiou"]
    return ["".join(random.choices(syllables, k=6)).title() for _ in range(count)]


def misspelt(name: str) -> str:
    return name[:4] + name[5:]


def _rows(labels: Iterable[str], head: str = _HEAD) -> str:
    return head + "".join(f"{label:<22}{n % 9}.5\n" for n, label in enumerate(labels)) + ";\n"


def _with_model(data: str, declarations: str, libraries: Iterable[str] = ()) -> dict[str, str]:
    reading = 'Procedure Load { Body: { read from file "data.txt"; } }'
    sources = {f"L{n}/L{n}.ams": text for n, text in enumerate(libraries)}
    listed = "".join(f'<Library Path="L{n}" />\n' for n in range(len(sources)))
    return sources | {
        "data.txt": data,
        "M.aimms": f'<References><MainProject Path="Main" />\n{listed}</References>',
        "Main/M.ams": f"Model M {{\n{declarations}{reading}\n}}\n",
    }


def _undeclared(count: int) -> dict[str, str]:
    data = "".join(f"{name} := 1.5 ;\n{misspelt(name)} := 1.5 ;\n" for name in names(count))
    return _with_model(data, "".join(f"Parameter {name};\n" for name in names(count)))


def _partly(changed: Callable[[str], str], count: int) -> Iterable[str]:
    return (name if n % 5 else changed(name) for n, name in enumerate(names(5 * count)))


def _misspelt_labels(count: int) -> str:
    members = "Depots := DATA {\n" + ",\n".join(names(5 * count)) + " } ;\n"
    return members + _rows(names(5 * count)) + _rows(_partly(misspelt, count), "U" + _HEAD)


def _outside_set(count: int) -> dict[str, str]:
    members = ",\n".join(names(5 * count))
    declarations = f"Set Depots {{ Index: d; Definition: data {{ {members} }}; }}\n"
    declarations += "Set Kinds { Index: k; }\nParameter T { IndexDomain: (d,k); }\n"
    return _with_model(_rows(_partly(lambda name: name[::-1], count)), declarations)


def _libraries(count: int) -> dict[str, str]:
    source = "LibraryModule L{0} {{ Prefix: p{0}; Interface: {{ P{0} }} Parameter P{0}; }}\n"
    data = "".join(f"p{n}::P{n} := 1.5 ;\n" for n in range(count)) + "p0::Unknown := 1 ;\n"
    return _with_model(data, "", map(source.format, range(count)))


def _composite_columns(count: int) -> str:
    header, cells = "".join(f"{f'P{n}':>8}" for n in range(count)), "     1.5" * count
    return f"COMPOSITE TABLE\nd   {header}\nOslo{cells}\nRiga{cells}\n;\n"


def _shifted_row(count: int) -> str:
    header, cells = "".join(f"{f'c{n}':>10}" for n in range(count)), "       1.5" * count
    return f"T := DATA TABLE\n    {header}\nOslo{cells}\nRiga    {cells}\nBern{cells}\n;\n"


def _one_line(count: int) -> str:
    return "L := { " + ", ".join(f"k{n} : {n % 97}.5" for n in range(count)) + " } ;"


def _blocks(count: int) -> str:
    return _HEAD + "".join(f"+  c{n}\nr  1.5\n" for n in range(count)) + ";"


EXTREMES = (
    Extreme(2000, "rows of a table", lambda n: inputs.table(n, 5)),
    Extreme(2000, "rows of a composite table", inputs.composite),
    Extreme(2000, "items of a list", lambda n: inputs.as_list(inputs.table(n // 5, 5))),
    Extreme(1000, "items on one line", _one_line),
    Extreme(8000, "bytes of small statements", SHAPES["small statements"]),
    Extreme(500, "scalars", lambda n: "".join(f"S('d{k}') := {k}.5 ;\n" for k in range(n))),
    Extreme(100, "blocks", _blocks),
    Extreme(200, "ranges", lambda n: _rows(f"{k * 9} .. {k * 9 + 8}" for k in range(n))),
    Extreme(300, "columns of a table", lambda n: inputs.table(3, n)),
    Extreme(200, "columns of a composite table", _composite_columns),
    Extreme(90, "libraries", _libraries, "undeclared-identifier"),
    Extreme(
        300,
        "misplaced entries",
        lambda n: _rows(f"r{k:<25}" for k in range(n)),
        "entry-between-columns",
    ),
    Extreme(300, "duplicate rows", lambda n: _rows(["Oslo"] * n), "duplicate-row"),
    Extreme(100, "columns of a shifted row", _shifted_row, "entry-between-columns"),
    Extreme(200, "undeclared names", _undeclared, "undeclared-identifier"),
    Extreme(100, "misspelt labels", _misspelt_labels, "likely-typo"),
    Extreme(100, "elements outside their set", _outside_set, "element-outside-set"),
)
