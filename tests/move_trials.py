"""Seeded edits of real tables: slips, whose moves are known, and changes that move nothing."""

import re
from collections import Counter
from random import Random
from typing import NamedTuple

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.editing.grid import Grid, read_grid
from aimms_lsp.editing.render import render
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.history.entry_changed_column import RULE
from aimms_lsp.source.lines import apply_line_edits
from aimms_lsp.syntax.nodes import Row, shorten
from aimms_lsp.workspace.analysis import Analysis, Setup
from aimms_lsp.workspace.history import Earlier
from support import plain_rows

_ROWS = 25


class Sample(NamedTuple):
    """Some rows of a real table under their header, which is `lines[1]`."""

    lines: list[str]
    columns: list[list[str]]
    keys: int
    composite: bool

    @property
    def text(self):
        return "\n".join(self.lines)


def since(old, new, **setup):
    return Analysis(new, Setup(**setup), evidence=[Earlier([Analysis(old, Setup(**setup))])])


def moved(analysis):
    return [finding for finding in analysis.findings() if finding.rule == RULE.name]


def samples(texts, random):
    """Up to four sound tables of each file, as they are and formatted, with two value columns."""
    for text in texts:
        document = Analysis(text, Setup()).document
        blocks = [(n, s, b) for n, s in document.placed_sections() for b in s.blocks]
        blocks = [each for each in blocks if len(each[2].header.columns) > 1]
        for first, section, block in random.sample(blocks, min(len(blocks), 4)):
            lines, composite = document.lines(), block.header.composite
            header, *rows = read_grid(section, block, first, lines).lines
            start = random.randrange(max(len(rows) - _ROWS, 0) + 1)
            body = [
                lines[n].expandtabs().partition(";")[0] for n in [header, *rows[start:][:_ROWS]]
            ]
            body[0] = re.sub(r"^( *)\+", r"\1 ", body[0])
            body = ["COMPOSITE TABLE" if composite else "T := DATA TABLE", *body, ";"]
            linter = Analysis("\n".join(body), Setup()).linter
            part = linter.document.sections[0]
            if len(part.blocks) == 1 and rows and not linter.doubts():
                grid = read_grid(part, part.blocks[0], 0, body)
                keys = linter.schema(part, part.blocks[0]).indices.likely if composite else 1
                if not grid.has_caption and len(grid.columns) - keys > 1:
                    yield Sample(body, grid.columns, keys, composite)
                    yield Sample(
                        [body[0], *map(render(grid, "").get, grid.lines), ";"],
                        grid.columns,
                        keys,
                        composite,
                    )


def cells(analysis, line):
    """Those of a row, by where they start."""
    for block in analysis.document.sections[0].blocks[:1]:
        for rows in plain_rows(block):
            first = analysis.document.sections[0].lines[rows.run]
            for row in (node for parsed in rows.examined.values() for node in parsed.nodes):
                if isinstance(row, Row) and rows.run.position(row.start, first).line == line:
                    return {} if row.broken else {cell.left: cell for cell in all_cells(row)}
    return {}


def _number(random, length):
    digits = str(random.randrange(10 ** (length - 1), 10**length))
    return digits[:-2] + "." + digits[-1] if length > 3 and random.random() < 0.5 else digits


def _typing(kind, sample, row, header, random):
    """Where an edit starts and ends, and what it types."""
    label, *values = [row[0], *row[sample.keys :]]
    cell, length = random.choice(values), random.randint(1, 8)
    if kind == "longer value":
        return cell.left, cell.right, _number(random, len(cell.text) + length)
    if kind == "shorter value":
        return cell.left, cell.right, _number(random, random.randint(1, max(len(cell.text) - 1, 1)))
    if kind == "cleared cell":
        return cell.left, cell.right, ""
    if kind == "filled cell":
        blank = sorted(set(range(len(header.columns))) - {each.column for each in row})
        at = header.lefts[random.choice(blank)] if blank else 0
        return (at, at, _number(random, length)) if at > label.right else None
    if kind == "longer identifier":
        end = label.right - len(label.text) + len(label.text.rstrip("') "))
        return end, end, "".join(random.choices("0123456789", k=length))
    if kind == "other identifier":
        return label.left, label.right, "Z" * random.randint(1, len(label.text) + 8)
    return cell.left, cell.left, " " * length


SLIPS = (
    *("longer value", "shorter value", "cleared cell", "filled cell"),
    *("longer identifier", "other identifier", "blanks"),
)


def try_slip(kind, sample, random, busy=False):
    """What came of one edit, or None unless it moved an entry of a row whose values all differ.

    If `busy`, values in that row and in others are overtyped too.
    """
    old, number = Analysis(sample.text, Setup()), random.randrange(2, len(sample.lines) - 1)
    row = list(cells(old, number).values())
    texts = [cell.text for cell in row[sample.keys :]]
    if not texts or len(set(texts)) < len(texts):
        return None
    header = old.document.sections[0].blocks[0].header
    if not (edit := _typing(kind, sample, row, header, random)):
        return None
    (start, end, typed), lines = edit, list(sample.lines)
    pushed = [cell for cell in row[1:] if cell.left >= end]
    for at in {number, *random.choices(range(2, len(lines) - 1), k=3)} if busy else ():
        spare = list(cells(old, at).values())[sample.keys :]
        for cell in [c for c in spare if at != number or c.right < start][:1]:
            other = _number(random, len(cell.text))
            lines[at] = lines[at][: cell.left] + other + lines[at][cell.right :]
    lines[number] = lines[number][:start] + typed + lines[number][end:]
    new = Analysis("\n".join(lines), Setup())
    now, shift = cells(new, number), len(typed) - (end - start)
    pairs = [(cell, now.get(cell.left + shift)) for cell in pushed]
    if len(now) > len(row) + (kind == "filled cell"):
        return None
    if not all(after and after.text == cell.text for cell, after in pairs):
        return None
    expected = [cell.text for cell, after in pairs if 0 <= after.column != cell.column]
    if not expected:
        return None
    analysis = since(sample.text, apply_line_edits(new.text, new.format().edits))
    told = {each.message for f in analysis.findings() for each in (f, *f.related)}
    found = set(re.findall(r"(?:^|; )([^;\n]+?) was under", "\n".join(told), re.MULTILINE))
    back = {(cell.text, cell.column) for cell in cells(analysis.fixed(True), number).values()}
    return Counter(
        slips=1,
        silent=not new.linter.doubts(),
        found=found.issuperset(map(shorten, expected)),
        put_back=all((cell.text, cell.column) in back for cell in pushed),
    )


CHANGES = (
    *("changed values", "filled and cleared cells", "added row", "removed row", "replaced row"),
    *("renamed row", "reordered rows", "added column", "removed column", "renamed column"),
    *("reordered columns", "regenerated"),
)


def changed(kind, sample, random):
    """The table after a change that moves nothing. New values are drawn from its own."""
    header, *rows = map(list, zip(*sample.columns, strict=True))
    keys, width = sample.keys, len(header)
    pool = [text for row in rows for text in row[keys:]]
    values = list(filter(None, pool)) or ["1"]
    at, column = random.randrange(len(rows)), random.randrange(keys, width)
    fresh = ["new", *rows[at][1:keys], *random.choices(pool, k=width - keys)]
    if kind == "changed values":
        for row in random.choices(rows, k=random.randint(1, 40)):
            column = random.randrange(keys, width)
            row[column] = row[column] and random.choice(values)
    elif kind == "filled and cleared cells":
        for row in random.sample(rows, random.randint(1, len(rows))):
            column = random.randrange(keys, width)
            row[column] = "" if row[column] else random.choice(values)
    elif kind.endswith(" row"):
        renamed = ["renamed", *rows[at][1:]]
        rows[at : at + (kind != "added row")] = {"removed row": [], "renamed row": [renamed]}.get(
            kind, [fresh]
        )
    elif kind == "reordered rows":
        random.shuffle(rows)
    elif kind == "regenerated":
        rows = [row[:keys] + random.choices(pool, k=width - keys) for row in rows]
    columns = list(map(list, zip(header, *rows, strict=True)))
    if kind == "added column":
        columns.insert(column, ["Extra", *random.choices(pool, k=len(rows))])
    elif kind == "removed column":
        del columns[column]
    elif kind == "renamed column":
        columns[column][0] = "Renamed"
    elif kind == "reordered columns":
        columns[keys:] = random.sample(columns[keys:], width - keys)
    return "\n".join(
        [sample.lines[0], *render(Grid.of(columns, sample.composite), "").values(), ";"]
    )


def trials(texts, seed, rounds):
    """The counts for each kind of edit. A kind of slip is tried until it moves an entry."""
    random = Random(seed)
    results = {kind: Counter() for kind in (*SLIPS, *CHANGES)}
    for sample in list(samples(texts, random)) * rounds:
        for kind in SLIPS:
            tries = (try_slip(kind, sample, random, random.random() < 0.5) for _ in range(3))
            results[kind].update(next(filter(None, tries), {}))
        for kind in CHANGES:
            found = since(sample.text, changed(kind, sample, random)).findings()
            alarms = [f for f in found if RULES.families[f.rule] == "history"]
            results[kind].update(changes=1, alarms=bool(alarms))
    return results
