"""These are ordinary edits in the rows of real tables, with what the server makes of them.

The truth is worked out apart from the server: from where an edit puts each character, and from a
fresh parse.
"""

from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import NamedTuple

from lsprotocol import types

from aimms_lsp.data.block_rows import all_cells, header_cells
from aimms_lsp.rules.context import Options
from aimms_lsp.server import move_actions
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.lines import apply_line_edits
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import LABEL, Cell, Row
from aimms_lsp.workspace.analysis import Analysis, Setup
from support import plain_rows

RULE = "entry-changed-column"
CLIENTS = ("ranges", "lines", "text")
_ROWS = 6
# In a row with tabs, this rule speaks in place of the one that is tried here.
_FOLDING = ("pasted-cells",)

Cells = dict[int, list[Cell]]


class Edit(NamedTuple):
    line: int
    start: int
    end: int
    text: str

    def keystrokes(self) -> list["Edit"]:
        line, start, end, text = self
        backspaces = [Edit(line, at - 1, at, "") for at in range(end, start, -1)]
        return backspaces + [Edit(line, at, at, key) for at, key in enumerate(text, start)]


class Editor:
    """Tells an open file of each edit, in the manner of one kind of client."""

    def __init__(self, text: str, client: str, is_model: bool = False, off=()) -> None:
        self.lines, self.client = text.split("\n"), client
        # The rule on keys would give one finding in place of those on each entry.
        setup = Setup(Options(disabled=frozenset({"values-changed-key", *off})), is_model=is_model)
        self.file = OpenFile("untitled:any", text, 1, "utf-32", setup)

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def make(self, *edits: Edit) -> None:
        """In one notification."""
        changes: list[tuple[types.Range | None, str]] = []
        for line, start, end, text in edits:
            old = self.lines[line]
            new = self.lines[line] = old[:start] + text + old[end:]
            if self.client == "lines":
                changes.append((_range(line, 0, line + 1, 0), new + "\n"))
            else:
                changes.append((_range(line, start, line, end), text))
        self.lines = self.text.split("\n")
        self.file.change([(None, self.text)] if self.client == "text" else changes)

    def become(self, text: str) -> None:
        """As an editor applies an edit of the server, or a file that it has read again."""
        new = text.split("\n")
        if len(new) == len(self.lines):
            pairs = reversed(list(enumerate(zip(self.lines, new, strict=True))))
            self.make(*(Edit(at, 0, len(was), now) for at, (was, now) in pairs if was != now))
        else:
            self.lines = new
            self.file.change([(None, text)])

    def reported(self) -> set[tuple[int, int]]:
        return {tuple(f.start) for f in self.file.analysis.findings() if f.rule == RULE}  # type: ignore[misc]

    def put_back(self, line: int) -> bool:
        """Takes the preferred fix on a line, if there is one."""
        near = [f for f in self.file.analysis.linter.findings() if f.start.line == line]
        offers = move_actions.offers(self.file, range(line, line + 1), near)
        deed = next((offer.deed for offer in offers if offer.is_preferred), None)
        if edits := callable(deed) and deed():
            self.file.expect(edits)
            self.become(apply_line_edits(self.text, edits))
        return bool(edits)


def _range(line: int, start: int, end_line: int, end: int) -> types.Range:
    return types.Range(types.Position(line, start), types.Position(end_line, end))


def cells_of(text: str) -> Cells:
    """Of the first block, by line, the header's too. `start` and `end` count along the line."""
    section = Document(text).sections[0]
    found = {}
    for rows in plain_rows(section.blocks[0]) if section.blocks else ():
        run = rows.run
        nodes = (node for parsed in rows.examined.values() for node in parsed.nodes)
        lines = [all_cells(node) for node in nodes if isinstance(node, Row) and not node.broken]
        for cells in filter(None, [header_cells(run.header)] if run.header else lines):
            line, column = run.position(cells[0].start, section.lines[run])
            shift = column - cells[0].start
            found[line] = [c._replace(start=c.start + shift, end=c.end + shift) for c in cells]
    return found


def excerpts(texts: Iterable[str], random: Random) -> list[str]:
    """From each block that is beyond doubt: its header as it stands, and a few of its rows."""
    found = []
    for text in texts:
        document = Document(text)
        for first, section in document.placed_sections():
            for block in (b for b in section.blocks[:3] if len(b.header.columns) > 1):
                top = section.header_line(block, first)
                size = sum(run.size for run in block.runs)
                start = top + 1 + random.randrange(max(size - _ROWS, 1))
                numbers = [top, *range(start, min(start + _ROWS, top + size))]
                lines = [line for line in map(document.line, numbers) if ";" not in line]
                keywords = "COMPOSITE TABLE" if block.header.composite else "T := DATA TABLE"
                excerpt = "\n".join([keywords, *lines, ";", ""])
                cells = cells_of(excerpt)
                if len(cells) > 1 and 1 in cells and not Analysis(excerpt, Setup()).linter.doubts():
                    found.append(excerpt)
    return found


def _number(random: Random, width: int) -> str:
    return "".join(random.choices("123456789", k=max(width, 1)))


def _longer(random: Random, line: int, cells: Cells) -> list[Edit]:
    cell = random.choice(cells[line][1:] or cells[line])
    return [
        Edit(line, cell.start, cell.end, _number(random, len(cell.text) + random.randint(1, 9)))
    ]


def _shorter(random: Random, line: int, cells: Cells) -> list[Edit]:
    cell = random.choice(cells[line][1:] or cells[line])
    return [Edit(line, cell.start, cell.end, _number(random, random.randrange(len(cell.text))))]


def _same_width(random: Random, line: int, cells: Cells) -> list[Edit]:
    cell = random.choice(cells[line][1:] or cells[line])
    return [Edit(line, cell.start, cell.end, _number(random, len(cell.text)))]


def _cleared(random: Random, line: int, cells: Cells) -> list[Edit]:
    return [Edit(line, cell.start, cell.end, "") for cell in random.sample(cells[line][1:], 1)]


def _filled(random: Random, line: int, cells: Cells) -> list[Edit]:
    own = cells[line]
    gaps = [h for h in cells[1] if all(c.end < h.start or h.end < c.start for c in own)]
    at = random.choice([h.start for h in gaps if own[0].end < h.start < own[-1].end])
    return [Edit(line, at, at, _number(random, random.randint(2, 9)))]


def _identifier(random: Random, line: int, cells: Cells) -> list[Edit]:
    at = cells[line][0].end - cells[line][0].text.endswith(("'", ")"))
    return [Edit(line, at, at, "x" * random.randint(1, 14))]


def _blanks(random: Random, line: int, cells: Cells) -> list[Edit]:
    at = random.choice(cells[line][1:]).start
    return [Edit(line, at, at, " " * random.randint(1, 16))]


def _header(random: Random, _line: int, cells: Cells) -> list[Edit]:
    at = random.choice([cell.end for cell in cells[1] if cell.text[-1].isalnum()])
    return [Edit(1, at, at, "x" * random.randint(1, 14))]


def _cursors(random: Random, _line: int, cells: Cells) -> list[Edit]:
    text, column = _number(random, random.randint(1, 9)), random.randint(1, 3)
    rows = [(at, own[column].end) for at, own in cells.items() if at > 1 and column < len(own)]
    return [Edit(at, end, end, text) for at, end in reversed(rows)]


def _replace_all(random: Random, line: int, cells: Cells) -> list[Edit]:
    old = random.choice(cells[line][1:]).text
    new = _number(random, len(old) + random.randint(1, 6))
    found = [(at, c) for at, own in cells.items() for c in own[1:] if at > 1 and c.text == old]
    return [Edit(at, cell.start, cell.end, new) for at, cell in reversed(found)]


KINDS: list[Callable[[Random, int, Cells], list[Edit]]] = [
    *(_longer, _shorter, _same_width, _cleared, _filled, _identifier, _blanks, _header),
    *(_cursors, _replace_all),
]


def cases(tables: list[str], random: Random) -> Iterator[tuple[str, str, list[Edit]]]:
    """Without end: the kind of edit, a table, and the edits from last to first."""
    while True:
        text, kind = random.choice(tables), random.choice(KINDS)
        cells = cells_of(text)
        try:
            edits = kind(random, random.choice(sorted(cells)[1:]), cells)
        except (IndexError, ValueError):  # this row has no such cell
            continue
        if edits:
            yield kind.__name__.strip("_").replace("_", " "), text, edits


def _untouched(cells: Cells, edits: list[Edit]) -> dict[tuple[int, int], Cell]:
    """The entries that no edit touches, by the place to which the edits take them."""
    found = {}
    for line, cell in ((at, c) for at, own in cells.items() for c in own if at > 1):
        own = [edit for edit in edits if edit.line == line]
        meeting = [e for e in own if e.start <= cell.end and cell.start <= e.end]
        if cell.column != LABEL and all(edit.text.isspace() for edit in meeting):
            shift = sum(len(e.text) - (e.end - e.start) for e in own if e.end <= cell.start)
            found[line, cell.start + shift] = cell
    return found


def _type(editor: Editor, edits: list[Edit]) -> None:
    """With a cursor at each edit. The findings are asked for after each key, as by an editor."""
    lengths = [0] * len(edits)
    for keys in zip(*(edit.keystrokes() for edit in edits), strict=True):
        shifted = []
        for at, key in enumerate(keys):
            left = range(at + 1, len(edits))
            shift = sum(lengths[other] for other in left if edits[other].line == key.line)
            shifted.append(key._replace(start=key.start + shift, end=key.end + shift))
            lengths[at] += len(key.text) - (key.end - key.start)
        editor.make(*shifted)
        editor.reported()


def _words(text: str) -> list[str]:
    """But for rulers and the marks of comments, which a new layout moves."""
    return [word for word in text.replace("!", " ").split() if word.strip("-")]


def outcome(text: str, edits: list[Edit], client: str, is_typed: bool) -> str:
    """What the server made of an edit: "no move", "no column", "put back", or what went wrong."""
    editor, untouched = Editor(text, client, off=_FOLDING), _untouched(cells_of(text), edits)
    _type(editor, edits) if is_typed else editor.make(*edits)
    after = cells_of(editor.text)
    now = {(line, cell.start): cell for line, own in after.items() for cell in own}
    away = {
        at: now[at] for at, cell in untouched.items() if at in now and now[at].text == cell.text
    }
    away = {at: cell for at, cell in away.items() if cell.column != untouched[at].column}
    moved = {at for at, cell in away.items() if cell.column >= 0}
    if (reported := editor.reported()) != moved:
        return "false report" if reported - moved else "missed"
    slipped = editor.text
    editor.become(text)
    if editor.reported():
        return "not undone"
    if not away:
        return "no move"
    editor = Editor(text, client, off=_FOLDING)
    _type(editor, edits) if is_typed else editor.make(*edits)
    for line in sorted({line for line, _ in away}):
        editor.put_back(line)
    fixed = cells_of(editor.text)
    held = {(line, cell.column, cell.text) for line, own in fixed.items() for cell in own}
    wanted = {(line, cell.column, cell.text) for (line, _), cell in untouched.items()}
    if editor.reported() or not wanted <= held or _words(editor.text) != _words(slipped):
        return "not put back"
    return "put back" if moved else "no column"
