"""These are sound files in each of the shapes that real ones have, of a given size in bytes."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import count
from random import Random

_NAMES = ("Oslo", "Gent", "Riga", "Lyon", "Porto", "Turin", "Basel", "Bergen")
_ACCENTED = ("Malmö", "Łódź", "Århus", "Zürich", "Córdoba", "Tromsø", "Évora", "Plzeň")
_COLUMNS = 6


def _number(random: Random) -> str:
    return f"{random.uniform(-1, 9) * 10 ** random.randrange(3):.{random.randrange(4)}f}"


def _filled(lines: Iterator[str], size: int, end: str = ";") -> str:
    kept, length = [], 0
    for line in lines:
        kept.append(line)
        if (length := length + len(line) + 1) > size:
            return "\n".join([*kept, end, ""])
    raise AssertionError


def _table(
    label: Callable[[int], str] = "r{}".format,
    value: Callable[[Random], str] = _number,
    width: int = 10,
    tail: str = "",
    block: int = 0,
    left: str = "i",
) -> Callable[[int], str]:
    def lines() -> Iterator[str]:
        random = Random(1)
        pool = [("" if random.random() < 0.1 else value(random)).rjust(width) for _ in range(5000)]
        margin = len(label(999_999)) + 1
        yield f"Cost({left},j) := DATA TABLE"
        for row in count():
            if row == 0 or (block and row % block == 0):
                names = (f"c{row + at}".rjust(width) for at in range(_COLUMNS))
                yield ("+" if row else "").ljust(margin) + "".join(names)
            cells = "".join(random.choices(pool, k=_COLUMNS))
            yield (label(row % block if block else row).ljust(margin) + cells + tail).rstrip()

    return lambda size: _filled(lines(), size)


def _hour(row: int) -> datetime:
    return datetime(2001, 1, 1) + timedelta(hours=row)


def _tabs(size: int) -> str:
    random = Random(1)
    header = "Cost(i,j) := DATA TABLE\n\t" + "\t".join(f"c{at}" for at in range(_COLUMNS))
    cells = ["" if random.random() < 0.1 else _number(random)[:7] for _ in range(5000)]
    rows = (f"r{row}\t" + "\t".join(random.choices(cells, k=_COLUMNS)) for row in count())
    return header + "\n" + _filled(rows, size)


def _composite(size: int) -> str:
    random = Random(1)
    rows = (
        f"{_NAMES[at % 8]:<8}{_hour(at // 8):%Y-%m-%d %H:%M}{_number(random):>10}" for at in count()
    )
    return f"COMPOSITE TABLE\n{'d':<8}{'t':<16}{'Load':>10}\n" + _filled(rows, size)


def _list(key: Callable[[int], str], left: str) -> Callable[[int], str]:
    def text(size: int) -> str:
        random = Random(1)
        items = (f"  {key(row):<12} : {_number(random):>9}," for row in count())
        return f"Stock({left}) := DATA {{\n" + _filled(items, size, f"  {key(10**7)} : 0 }} ;")

    return text


def _statements(size: int) -> str:
    def statements() -> Iterator[str]:
        random = Random(1)
        for at in count():
            names = random.sample(_NAMES, 4)
            pairs = ", ".join(f"{name} : {_number(random)}" for name in names)
            rows = (f"  {name:<8}{_number(random):>9}{_number(random):>9}" for name in names)
            yield f"Budget{at} := {_number(random)} ;"
            yield f"Depots{at} := DATA {{ {', '.join(names)} }} ;"
            yield f"Stock{at}(d) := DATA {{ {pairs} }} ;"
            yield f"Cost{at}(d,p) := DATA TABLE\n{'bolts':>19}{'nuts':>9}"
            yield "\n".join([*rows, ";"])

    return _filled(statements(), size, "")


SHAPES: dict[str, Callable[[int], str]] = {
    "plain": _table(),
    "date labels": _table(lambda row: f"{_hour(row):%Y-%m-%d %H:%M}"),
    "month labels": _table(lambda row: f"{_hour(row * 24):%d %b %Y}"),
    "dates in a composite table": _composite,
    "a comment on each row": _table(tail="  ! as agreed, rate = 4"),
    "values with units": _table(value=lambda random: f"{_number(random)} [km]", width=15),
    "`+` blocks of 50 rows": _table(block=50),
    "quoted labels": _table("'depot {}'".format),
    "tuple labels": _table(lambda row: f"({_NAMES[row % 8]:<6}, {row // 8})", left="h,i"),
    "text values": _table(value=lambda random: f'"{random.choice(_NAMES)} 1"', width=12),
    "tabs": _tabs,
    "non-ASCII": _table(lambda row: f"{_ACCENTED[row % 8]}{row}".ljust(14)),
    "CRLF": lambda size: _table()(size).replace("\n", "\r\n"),
    "a long list": _list("r{}".format, "i"),
    "a long list of tuples": _list(lambda row: f"('{_NAMES[row % 8]}', {row // 8})", "d,i"),
    "a range in each row": _table(lambda row: f"{row * 9} .. {row * 9 + 8}"),
    "small statements": _statements,
}
