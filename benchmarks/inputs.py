"""These are the same entries in several forms, with values of varying width and some blanks."""

import re
from collections.abc import Iterator
from random import Random

LABEL_WIDTH = 9
CELL_WIDTH = 10

_DECIMAL = re.compile(r"(?<=\.)[0-9]+")


def _value(random: Random) -> str:
    return f"{random.uniform(-1, 9) * 10 ** random.randrange(4):.{random.randrange(4)}f}"


def _cells(random: Random, pool: list[str], count: int) -> str:
    return "".join(random.choices(pool, k=count))


def _pool(random: Random) -> list[str]:
    return [
        ("" if random.random() < 0.1 else _value(random)).rjust(CELL_WIDTH) for _ in range(20_000)
    ]


def table(rows: int, columns: int) -> str:
    random = Random(rows)
    pool = _pool(random)
    header = " " * LABEL_WIDTH + "".join(f"col{n}".rjust(CELL_WIDTH) for n in range(columns))
    body = (f"r{n}".ljust(LABEL_WIDTH) + _cells(random, pool, columns) for n in range(rows))
    return "\n".join(["Cost(i,j) := DATA TABLE", header, *map(str.rstrip, body), ";\n"])


def composite(rows: int) -> str:
    random = Random(rows)
    pool = _pool(random)
    names = ("Cost", "Toll", "Time")
    header = "i        j         " + "".join(name.rjust(CELL_WIDTH) for name in names)
    body = (f"d{n // 500:<8}p{n % 500:<9}" + _cells(random, pool, 3) for n in range(rows))
    return "\n".join(["COMPOSITE TABLE", header, *map(str.rstrip, body), ";\n"])


def _cells_of(text: str) -> Iterator[tuple[str, list[str]]]:
    """The label and the cells of each line of a `table`, from its header on."""
    header, *rows = text.splitlines()[1:-1]
    starts = range(LABEL_WIDTH, len(header), CELL_WIDTH)
    for line in (header, *rows):
        yield line[:LABEL_WIDTH].strip(), [line[at : at + CELL_WIDTH].strip() for at in starts]


def entries_of(text: str) -> list[tuple[str, str, str]]:
    (_, names), *rows = _cells_of(text)
    pairs = ((label, pair) for label, cells in rows for pair in zip(names, cells, strict=True))
    return [(label, name, value) for label, (name, value) in pairs if value]


def as_list(text: str) -> str:
    items = (f"  ({label}, {name}) : {value}" for label, name, value in entries_of(text))
    return "Cost(i,j) := DATA {\n" + ",\n".join(items) + "\n} ;\n"


def as_grid_csv(text: str) -> str:
    return "".join(f"{label or 'i'},{','.join(cells)}\n" for label, cells in _cells_of(text))


def as_long_csv(text: str, is_sparse: bool = False) -> str:
    """If it `is_sparse`, few rows share a column, so that no table could hold it."""
    rows = (
        f"{label},{name}{f'_{label[-2:]}' * is_sparse},{value}\n"
        for label, name, value in entries_of(text)
    )
    return "i,j,Cost\n" + "".join(rows)


def revalued(text: str, first: int = 0, step: int = 1000) -> str:
    """Of each `step` decimal numbers, one gets another last digit."""
    numbers = iter(range(len(text)))

    def changed(found: re.Match[str]) -> str:
        return found[0][:-1] + str((int(found[0][-1]) + (next(numbers) % step == first)) % 10)

    return _DECIMAL.sub(changed, text)
