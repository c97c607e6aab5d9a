"""Two sides edit a real table at random, and the merge is judged by a reader of its own.

Nothing here reads or writes a table with the product's code: a table is a `Sheet` of texts.
"""

import re
from collections import namedtuple

Cell = namedtuple("Cell", "text left right")
Trial = namedtuple("Trial", "texts expected comments disputed_row")

_TABLE = re.compile(
    r"(?ims)^[^!\n;]*?(?::=\s*data\s+table|composite\s+table:?)[ \t]*\n[^;]*?^[ \t]*;"
)
_WORD = re.compile(r"'[^']*'|\"[^\"]*\"|\([^()]*\)|[^\s!]+")
_NUMBER = re.compile(r"[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?")
_MAX_ROWS = 40


class UnreadableError(Exception):
    pass


def _cells(line):
    code = line.expandtabs().partition("!")[0]
    return [Cell(word[0], *word.span()) for word in _WORD.finditer(code)]


class Sheet:
    """This is a table of one block. The first `keys` columns of a composite table name its rows."""

    def __init__(self, text, keys):
        self.keys, self.lines = keys, text.split("\n")
        self.top = 1 + next(at for at, x in enumerate(self.lines) if "table" in x.lower())
        body = [(at, _cells(x)) for at, x in enumerate(self.lines[:-1]) if at >= self.top]
        (_, self.header), *rows = [
            (at, cells) for at, cells in body if cells and cells[0].text != ";"
        ]
        self.columns = [cell.text for cell in self.header[keys:]]
        self.rows, self.places, self.notes = {}, {}, {}
        for at, cells in rows:
            label = tuple(cell.text for cell in cells[: keys or 1])
            placed = {self._column(cell): cell for cell in cells[keys or 1 :]}
            if label in self.rows or len(placed) + len(label) != len(cells):
                raise UnreadableError(self.lines[at])
            self.rows[label] = {name: cell.text for name, cell in placed.items()}
            self.places[label] = at, placed

    def _column(self, cell):
        above = [
            x.text for x in self.header[self.keys :] if x.left < cell.right and cell.left < x.right
        ]
        if len(above) != 1:
            raise UnreadableError(cell)
        return above[0]

    def entries(self):
        return {(row, name): text for row, own in self.rows.items() for name, text in own.items()}

    def written_anew(self, chance):
        """With gaps and sides of its own, and with the comments that it was given."""
        names = [cell.text for cell in self.header[: self.keys]] or [""]
        table = [[*names, *self.columns]]
        table += [[*row, *(own.get(x, "") for x in self.columns)] for row, own in self.rows.items()]
        gap, side = " " * chance.randint(2, 5), chance.choice([str.ljust, str.rjust])
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = self.lines[: self.top]
        for label, row in zip([None, *self.rows], table, strict=True):
            cells = map(side, row[1:], widths[1:])
            line = gap.join([" " + row[0].ljust(widths[0]), *cells])
            lines.append((line + gap + self.notes.get(label, "")).rstrip())
        return "\n".join([*lines, ";", ""])

    def written_in_place(self, base):
        """None if the changes need more than the room that there is."""
        lines = list(self.lines)
        if self.columns != base.columns or list(self.rows) != [
            x for x in base.rows if x in self.rows
        ]:
            return None
        for label, (at, placed) in self.places.items():
            line, own = lines[at].expandtabs(), self.rows.get(label, {})
            if any(name not in placed or len(own[name]) > len(placed[name].text) for name in own):
                return None
            for name, cell in placed.items():
                head = next(x for x in self.header if x.text == name)
                side = str.ljust if head.left <= cell.left else str.rjust
                text = side(own.get(name, ""), len(cell.text))
                if text != cell.text and cell.left < head.left and cell.right > head.right:
                    return None
                line = line[: cell.left] + text + line[cell.right :]
            if own != base.rows[label] or label in self.notes:
                lines[at] = (line + "  " + self.notes.get(label, "")).rstrip()
            lines[at] = lines[at] if label in self.rows else None
        return "\n".join(line for line in lines if line is not None)


def real_tables(text, index_counts):
    """The start of each table of numbers that `Sheet` can read, and how many key columns it has.

    `index_counts` has that number for composite tables, by the line on which they start.
    """
    text = text.replace("\r\n", "\n")
    for found in _TABLE.finditer(text):
        lines = found[0].split("\n")
        table = "\n".join([*lines[:-1][:_MAX_ROWS], ";", ""])
        if re.search(r"\.\.|/\*|^\s*\+", table, re.MULTILINE):
            continue
        try:
            is_composite = "composite" in lines[0].lower()
            line = text.count("\n", 0, found.start()) + 1
            keys = (
                index_counts.get(str(line)) or index_counts.get(str(line + 1))
                if is_composite
                else 0
            )
            sheet = Sheet(table, keys) if keys is not None else None
        except (UnreadableError, ValueError, StopIteration):
            continue
        values = sheet.entries().values() if sheet else ()
        if len(values) > 3 and len(sheet.rows) > 3 and all(map(_NUMBER.fullmatch, values)):
            has_caption = not keys and not any(
                sheet.columns[0] in own for own in sheet.rows.values()
            )
            if not has_caption and len(set(sheet.columns)) == len(sheet.columns):
                yield table, keys


def _like(name, suffix):
    """Another name with as many elements, or the same indices."""
    if re.search(r"[a-z], [0-9]{4}", name):
        return re.sub("[0-9]{4}", str(2100 + 9 * len(suffix) + int(suffix[-1])), name, count=1)
    return re.sub(r"[\w-]+", f"x{suffix}", name, count=1)


class _Side:
    """A side changes only the rows that are its `own`, and adds nothing to what the other drops."""

    def __init__(self, text, keys, name, chance):
        self.sheet, self.name, self.chance, self.count = Sheet(text, keys), name, chance, 0

    def _value(self):
        self.count += 1
        return f"{self.chance.randrange(1, 10 ** self.chance.randint(1, 8))}.5"

    def edit(self, own, columns, may_drop):
        sheet, chance = self.sheet, self.chance
        for _ in range(chance.randint(1, 4)):
            self.count += 1
            fresh = f"{self.name}{self.count}"
            rows = [row for row in own if row in sheet.rows]
            kind = chance.choice(
                ["set", "set", "set", "clear", "row", "drop", "column", "sort", "move", "note"]
            )
            row, column = chance.choice(rows) if rows else None, chance.choice(columns)
            if row and kind == "set":
                sheet.rows[row][column] = chance.choice([self._value(), "7"])
            elif row and kind == "clear":
                sheet.rows[row].pop(column, None)
            elif row and kind == "drop":
                del sheet.rows[row]
            elif row and kind == "note":
                sheet.notes[row] = f"! by {fresh}"
            elif kind == "row":
                first, *rest = next(iter(sheet.places))
                items = list(sheet.rows.items())
                new = (_like(first, fresh), *rest), {column: self._value()}
                items.insert(chance.randint(0, len(items)), new)
                sheet.rows = dict(items)
            elif row and kind == "column":
                sheet.columns.insert(
                    chance.randint(0, len(sheet.columns)), name := _like(column, fresh)
                )
                sheet.rows[row][name] = self._value()
            elif kind == "sort":
                sheet.rows = dict(sorted(sheet.rows.items(), reverse=True))
            elif kind == "move":
                chance.shuffle(sheet.columns)
        if may_drop:
            sheet.columns.remove(may_drop)
            for cells in sheet.rows.values():
                cells.pop(may_drop, None)

    def text(self, base):
        in_place = self.chance.random() < 0.8 and self.sheet.written_in_place(base)
        return in_place or self.sheet.written_anew(self.chance)


def trial(text, keys, chance, conflicting):
    """The texts, and the entries that are to be on each side of any markers."""
    base = Sheet(text, keys)
    rows, columns = list(base.rows), list(base.columns)
    chance.shuffle(rows)
    dropped = (
        columns.pop(chance.randrange(len(columns)))
        if len(columns) > 2 and chance.random() < 0.2
        else None
    )
    sides = [_Side(text, keys, name, chance) for name in ("ours", "theirs")]
    for number, side in enumerate(sides):
        side.edit(
            rows[1 + number :: 2], columns, dropped if number == chance.randrange(2) else None
        )
    if conflicting:
        for side, value in zip(sides, ("0.125", "987654321.25"), strict=True):
            side.sheet.rows[rows[0]][columns[0]] = value
    old, expected = base.entries(), []
    for order in (sides[::-1], sides):
        merged = dict(old)
        for new in (side.sheet.entries() for side in order):
            merged |= {key: new.get(key) for key in {*old, *new} if old.get(key) != new.get(key)}
        expected.append({key: value for key, value in merged.items() if value})
    notes = [
        note for side in sides for row, note in side.sheet.notes.items() if row in side.sheet.rows
    ]
    texts = text, *(side.text(base) for side in sides)
    return Trial(texts, expected, notes, rows[0] if conflicting else None)


def taking(text, side):
    """The text with ours (0) or theirs (1) taken in each conflict."""
    kept, within = [], None
    for line in text.splitlines(keepends=True):
        if line[:7] in ("<" * 7, "=" * 7, ">" * 7):
            within = {"<": 0, "=": 1, ">": None}[line[0]]
        elif within in (None, side):
            kept.append(line)
    return "".join(kept)


def verdict(made, keys, merged):
    """What is wrong with a merged text, if anything."""
    marked = re.findall(r"(?ms)^<{7}[^\n]*\n(.*?)^={7}\n(.*?)^>{7}", merged)
    sizes = [part.count("\n") for pair in marked for part in pair]
    for side, expected in enumerate(made.expected):
        try:
            read = Sheet(taking(merged, side), keys).entries()
        except UnreadableError:
            return "misplaced"
        if {k: float(v) for k, v in read.items()} != {k: float(v) for k, v in expected.items()}:
            return "conflict" if marked and sizes != [1, 1] else "wrong"
    if sizes != ([1, 1] if made.disputed_row else []):
        return "conflict"
    return None if all(note in merged for note in made.comments) else "comment lost"
