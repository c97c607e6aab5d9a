"""Generated files, with random values of varying width and some blank cells."""

from random import Random

LABEL_WIDTH = 9
CELL_WIDTH = 10


def _value(random: Random) -> str:
    return f"{random.uniform(-1, 9) * 10 ** random.randrange(4):.{random.randrange(4)}f}"


def _cells(random: Random, pool: list[str], count: int) -> str:
    return "".join(random.choices(pool, k=count))


def _pool(random: Random) -> list[str]:
    return [
        ("" if random.random() < 0.1 else _value(random)).rjust(CELL_WIDTH) for _ in range(50_000)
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


def long_list(items: int) -> str:
    random = Random(items)
    body = (f"  r{n:<7} : {_value(random):>9}," for n in range(items))
    return "\n".join(["Stock(i) := DATA {", "", *body, "  last : 0 } ;\n"])


def small_file(number: int) -> str:
    random = Random(number)
    rows = (f"  r{n:<4}" + "".join(f"{_value(random):>10}" for _ in range(4)) for n in range(20))
    header = " " * 7 + "".join(f"col{n}".rjust(10) for n in range(4))
    start = "! A small file\nBudget := 900 ;\nDepots := DATA { Oslo, Gent, 'Le Havre' } ;"
    return "\n".join([start, "Cost(i,j) := DATA TABLE", header, *rows, ";\n"])


def extremes(size: int) -> dict[str, str]:
    """Files of about `size` characters that a careless parser takes quadratic time on."""
    head = "T := DATA TABLE\n" + " " * 24 + "a     b\n"
    rows = range(size // 32)
    return {
        "one-line list": "L := { "
        + ", ".join(f"k{n} : {n % 97}" for n in range(size // 13))
        + " } ;",
        "one-line string": 'S := "' + "x " * (size // 2) + '" ;',
        "one wide row": "T := DATA TABLE\n   {0}\nr  {0}\n;".format(
            " ".join(map(str, range(size // 140)))
        ),
        "a fault a row": head + "".join(f"r{n:<26}7\n" for n in rows) + ";",
        "a duplicate a row": head + "".join(f"r{n % 5:<23}7\n" for n in rows) + ";",
        "a range a row": head + "".join(f"{f'{n * 9} .. {n * 9 + 8}':<24}7\n" for n in rows) + ";",
        "a block a row": head + "".join(f"+  c{n}\nr  {n}\n" for n in range(size // 200)) + ";",
        "a scalar a line": "".join(f"Stock('d{n}') := {n} ;\n" for n in rows),
        "open comment": "/*\n" + table(size // 60, 5),
        "open quote": "A := 'open\n" + table(size // 60, 5),
    }
