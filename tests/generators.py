"""These make random data files, sound and faulty, and edits. Each takes a `random.Random`."""

from typing import NamedTuple

from aimms_lsp.source.lines import Position, line_starts, split_lines

LABELS = ["Oslo", "Gent", "'Le Havre'", "Malmö", "東京", "04-Mar-47", "1APN", "2031", "x", "NA"]
DATES = ["May, 1990", "2031-01-05 08:00", "05/03/2031", "Jan 2031", "3 Mar 2031 9:30", "Q1 2031"]
NUMBERS = ["1", "22", "-3.5", ".5", "2.e10", "1e-005", "123456.789", "INF", "0", "+7"]
UNITS = ["4 [km]", "-1.5 [kg / h]", "7[%]", "12"]
TEXTS = ["red", "'a b'", '"By sea"', '"a;b!c"', "''", "E4"]
FRAGMENTS = [
    *[" ", "  ", "\t", "\n", "\r\n", "\r", ";", "+", "\n+\n", "'", '"', "/*", "*/", "!", "(", ")"],
    *["{", "}", "[", "]", ",", ":", ":=", "..", "*", "1", "-2", "7.5", "r1", "R2", "c1", "é", "😀"],
    *["\nB := DATA TABLE\n", "\nCOMPOSITE TABLE\n", "\nx := 1 ;\n", " := { ", "r1 .. r5", "\f"],
    *["January, 1990", "Mon,", "8:00", "1,5", "\xa0", "UNDF", "#N/A", "\n<<<<<<< a\n", "\x1a", "."],
    *["  ! aimms-lsp: ignore", " [km]", " 2031", " May", "''", "?", "€", "\ufeff", "\x01", "1O0"],
]
MODEL = """
Set Rows { Index: i; InitialData: data { Bergen, Tallinn }; }
Set Columns { Index: j; }
Parameter A { IndexDomain: (i,j); Range: nonnegative; }
Parameter L { IndexDomain: i; Range: [0, 100]; }
Parameter Q1 { IndexDomain: (i,j); }
StringParameter Q2 { IndexDomain: (i,j); }
"""


def lay_out(random, rows, right_from=1):
    """Lines in which every cell overlaps its header and nothing else, in a sloppy way."""
    lines = [" " * random.randrange(3)] * len(rows)
    for at, column in enumerate(zip(*rows, strict=True)):
        width = max(map(len, column)) + random.randrange(2)
        justify = str.rjust if at >= right_from and random.random() < 0.6 else str.ljust
        gap = random.choice([" ", "  ", "   ", "\t"] if random.random() < 0.3 else ["  "])
        cells = [justify(cell, width) for cell in column]
        lines = [line + cell + gap for line, cell in zip(lines, cells, strict=True)]
    return [line if random.random() < 0.2 else line.rstrip() for line in lines]


def _decorated(random, lines):
    result = lines[:1] + ["!  ---- --"] * random.randrange(2)
    for line in lines[1:]:
        result += random.choice([[]] * 12 + [[""], ["  ! a remark; with 'marks'"], ["/* a\n b */"]])
        result.append(line + random.choice([""] * 12 + ["  ! why", " /* how */"]))
    return result


def _values(random, pool, count):
    return [random.choice(pool) if random.random() < 0.8 else "" for _ in range(count)]


def data_table(random, rows=None):
    """A sound table, and its cells by row and column identifier."""
    pool = random.choice([NUMBERS, NUMBERS, UNITS, TEXTS, ["*"]])
    labels = random.sample(LABELS, 4) + [f"r{n}" for n in range(rows or random.randrange(25))]
    labels += random.choice([[], [], DATES, ["s1 .. s9", "s10..s12"]])
    if random.random() < 0.25:
        labels = [f"({label}, {random.choice(['a', 'May, 1990'])})" for label in labels]
    lines, cells = ["A := DATA TABLE"], {}
    for block in range(random.choice([1, 1, 2])):
        names = [f"c{block}{'x' * random.randrange(5)}{n}" for n in range(random.randint(1, 5))]
        body = [[label, *_values(random, pool, len(names))] for label in labels]
        caption = random.choice(["", "", "city"])
        lines += ["+"] * block + _decorated(random, lay_out(random, [[caption, *names], *body]))
        for label, *values in body:
            cells |= {(label, n): v for n, v in zip(names, values, strict=True) if v}
    return "\n".join(lines) + random.choice(["\n;\n", "\n  ;  ! end\n"]), cells


def composite_table(random, rows=None):
    firsts = random.sample(LABELS + DATES[:3], 3)
    keys = [(a, f"p{n}") for a in firsts for n in range(rows or random.randint(1, 9))]
    body = [[*key, *_values(random, NUMBERS, 1), *_values(random, TEXTS, 1)] for key in keys]
    header = ["i", "j", random.choice(["Q1", "Q1(i, j)"]), "Q2"]
    lines = _decorated(random, lay_out(random, [header, *body], right_from=2))
    return "\n".join(["Composite table:", *lines, ";\n"])


def item_list(random, count=None):
    keys = random.sample(LABELS + DATES[:2], 3) + [
        f"r{n}" for n in range(count or random.randrange(30))
    ]
    if random.random() < 0.3:
        keys = [f"({key}, {random.choice(['k', '2031'])})" for key in keys]
    pool = random.choice([NUMBERS, UNITS, TEXTS, ["{ 1, 2 }", "{'a'}"], None])
    items = [f"{key} : {random.choice(pool)}" if pool else key for key in keys]
    commas = random.choice([[", ", ",\n  ", ", ! c\n"], [",\n"], ["\n, "], [","]])
    return (
        "L := DATA {\n"
        + items[0]
        + "".join(random.choice(commas) + i for i in items[1:])
        + " } ;\n"
    )


def scalars(random):
    lefts = ["S", "A('a b', 2)", "L(7)", "Q2('x','y')"]
    lines = (f"{random.choice(lefts)} := {random.choice(NUMBERS + TEXTS[1:5])};" for _ in range(4))
    return "! Hi\n" + "\n".join(lines) + "\n"


def sound_file(random):
    makers = [lambda r: data_table(r)[0], composite_table, item_list, scalars]
    text = "".join(random.choice(makers)(random) for _ in range(random.randint(1, 3)))
    return text.replace("\n", random.choice(["\n", "\n", "\r\n", "\r"]))


def random_edit(random, text):
    """Start, end, new text, and the result."""
    lines = split_lines(text)
    line = random.randrange(len(lines))
    start = end = Position(line, random.randint(0, len(lines[line])))
    new = random.choice(FRAGMENTS)
    kind = random.random()
    if kind < 0.25:
        end, new = Position(line, min(start.column + random.randint(1, 4), len(lines[line]))), ""
    elif kind < 0.35:
        last = min(line + random.randint(1, 3), len(lines) - 1)
        end = max(start, Position(last, random.randint(0, len(lines[last]))))
    elif kind < 0.5:
        start = end = Position(line, 0)
        new = random.choice(lines) + "\n"
    return start, end, new, spliced(text, start, end, new)


def spliced(text, start, end, new):
    starts = line_starts(text)
    return text[: starts[start.line] + start.column] + new + text[starts[end.line] + end.column :]


def faulty_file(random):
    text = sound_file(random)
    for _ in range(random.randrange(6)):
        text = random_edit(random, text)[3]
    return text


# Few elements, so that statements often meet.
ROWS, COLUMNS = ["Oslo", "Le Havre", "Malmö", "r1", "r2", "r3"], ["Lyon", "2031", "c-1"]


class Written(NamedTuple):
    """This is a statement with the entries that it gives, in order: each a name, a key and a text.

    `clears` is the name, and the first elements, of all that it empties before.
    """

    text: str
    entries: list
    operator: str = ":="
    clears: tuple | None = None


def _spelt(element):
    return f"'{element}'" if " " in element else element


def _tuple(key):
    return f"({', '.join(map(_spelt, key))})" if len(key) > 1 else _spelt(key[0])


def _braces(random, items):
    return "DATA { " + random.choice([", ", ",\n  ", " , ! and\n  "]).join(items) + " } ;"


def _number(random):
    return random.choice(["1", "2", "2.5", "-30", "1e3"])


def _known_list(random, name):
    operator, fixed = random.choice([":=", ":=", "+="]), random.sample(ROWS, random.randrange(2))
    keys = [(row, column) for row in fixed or ROWS for column in COLUMNS]
    entries = [(name, key, _number(random)) for key in random.sample(keys, random.randrange(4))]
    items = [f"{_tuple(key[len(fixed) :])} : {text}" for _, key, text in entries]
    left = f"{name}('{fixed[0]}', j)" if fixed else f"{name}(i,j)"
    clears = (name, *fixed) if operator == ":=" and not entries else None
    return Written(f"{left} {operator} {_braces(random, items)}", entries, operator, clears)


def _known_range(random, name):
    column, text = random.choice(COLUMNS), _number(random)
    entries = [(name, (row, column), text) for row in ROWS[3:]]
    return Written(f"{name}(i,j) := DATA {{ (r1 .. r3, {column}) : {text} }} ;", entries)


def _known_table(random, name):
    lines, entries = [f"{name}(i,j) := DATA TABLE"], []
    columns = random.sample(COLUMNS, 3)
    for block in random.choice([[columns], [columns[:1], columns[1:]]]):
        rows = [["", *block]]
        for row in random.sample(ROWS, random.randint(1, 4)):
            texts = [_number(random) * (random.random() < 0.7) for _ in block]
            rows.append([_spelt(row), *texts])
            entries += [(name, (row, c), t) for c, t in zip(block, texts, strict=True) if t]
        lines += ["+"] * (len(lines) > 1) + _decorated(random, _justified(rows))
    return Written("\n".join([*lines, ";"]), entries)


def _known_composite(random, _):
    rows, entries = [["i", "j", "P(i,j)", "Q(j,i)"]], []
    keys = [(row, column) for row in ROWS for column in COLUMNS]
    for key in random.sample(keys, random.randint(1, 4)):
        texts = [_number(random), _number(random) * random.randrange(2)]
        rows.append([*map(_spelt, key), *texts])
        entries += [("P", key, texts[0])] + [("Q", key[::-1], texts[1])] * bool(texts[1])
    return Written("\n".join(["COMPOSITE TABLE", *_justified(rows), ";"]), entries)


def _justified(rows):
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _known_scalar(random, name):
    key, text = (random.choice(ROWS), random.choice(COLUMNS)), _number(random)
    name, key = random.choice([(name, key), ("Budget", ())])
    operator = random.choice([":=", ":=", "*="])
    left = name + "('{}', '{}')".format(*key) if key else name
    return Written(f"{left} {operator} {text} ;", [(name, key, text)], operator)


def _known_set(random, _):
    members, fixed = (
        random.sample(ROWS, random.randrange(4)),
        random.sample(ROWS[:2], random.randrange(2)),
    )
    name, operator = "Near" if fixed else "Depots", random.choice([":=", ":=", "+="])
    left = f"{name}('{fixed[0]}')" if fixed else name
    entries = [(name, (*fixed, member), "") for member in members]
    text = f"{left} {operator} {_braces(random, map(_spelt, members))}"
    return Written(text, entries, operator, (name, *fixed) if operator == ":=" else None)


def known_statements(random):
    """Statements of all forms for a few identifiers, each of which knows what it assigns."""
    forms = [_known_list, _known_range, _known_table, _known_composite, _known_scalar, _known_set]
    return [random.choice(forms)(random, "P") for _ in range(random.randint(2, 7))]


def text_of(statements):
    return "".join(statement.text + "\n" for statement in statements)


def in_the_end(statements):
    """By name and key: the operator and the text of each step that makes up the last value."""
    values = {}
    for _, entries, operator, clears in statements:
        for name, key in list(values) if clears else ():
            if (name, *key)[: len(clears)] == clears:
                del values[name, key]
        for name, key, text in entries:
            earlier = values.get((name, key), []) if operator != ":=" else []
            values[name, key] = [*earlier, (operator, text)]
    return values
