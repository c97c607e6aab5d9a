"""This finds the tables whose first line is a row, and the comments that hold their header."""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import chain, islice, pairwise, starmap
from operator import gt, lt

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.model.lookalikes import stem_of
from aimms_lsp.rules.elements.members.known import KnownMembers, known_members, tallies_with
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.cells import read_cells
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import BARE_RULER
from aimms_lsp.syntax.nodes import INVALID, NUMBER, STAR, STRAY, STRING, TUPLE, UNCLOSED, Cell, Row
from aimms_lsp.syntax.scanner import Scanner
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.words import unquote

_COMMENT_MARK = lazy(r"[ \t]*+(!++)")
_RULER = lazy(BARE_RULER)
_INTEGER = lazy(r"-?[0-9]{1,18}")
_ROW_WITH_NUMBER = lazy(
    r"(?>(?:\s++|![^\r\n]*+)*)(?:(?:[\w-]++|'[^'\r\n]*+')[ \t]++)+?-?[0-9]++\.?[0-9]*+\s"
)
# So many lines of comment may stand between a header and its first row.
LINES_ABOVE = 5
_EMPTY_ROWS = 50
_FIRST_ROW: KeyedCache[list[Cell]] = KeyedCache()


def _first_row(block: Block) -> list[Cell]:
    """A row without entries says little, so a few such are passed over."""
    rows = (all_cells(row) for run in block.runs[:3] for row in run.nodes(Row))
    first = next(rows, [])
    return next((row for row in chain([first], islice(rows, _EMPTY_ROWS)) if row[1:]), first)


def header_in_comment(document: Document, line: int, composite: bool) -> tuple[int, str] | None:
    """The number and the mended text of a comment that would be a header for this row."""
    row = read_cells(Scanner(document.line(line)))[0]
    for number in range(line - 1, max(line - LINES_ABOVE, 0) - 1, -1):
        text = document.line(number)
        if not (mark := _COMMENT_MARK.match(text)):
            if text.strip():
                return None
            continue
        before, after = text[: mark.start(1)], text[mark.end() :]
        if not after.strip() or _RULER.match(after):
            continue
        # The mark has taken the place of a blank, or has pushed the line to the right.
        shifts = (" " * len(mark[1]) + after, after, after.removeprefix(" "))
        fits = {before + each: _fit(before + each, row, composite) for each in shifts}
        if fits[best := max(fits, key=fits.__getitem__)]:
            return number, best
    return None


def _fit(line: str, row: list[Cell], composite: bool) -> int:
    """0 unless each cell of the row has a name to itself; the more edges agree, the higher."""
    names = read_cells(Scanner(line), composite)[0]
    cells = row if composite else row[1:]
    unfit = (INVALID, UNCLOSED, STRING, STAR, *[NUMBER] * composite)
    if not cells or any(n.kind in unfit or (n.kind == NUMBER and "." in n.text) for n in names):
        return 0
    above = [[name for name in names if name.overlaps(cell)] for cell in cells]
    if any(len(each) != 1 for each in above) or len({each[0] for each in above}) < len(cells):
        return 0
    pairs = zip(above, cells, strict=True)
    return 1 + sum(name.left == cell.left or name.right == cell.right for (name,), cell in pairs)


def may_be_row(block: Block) -> bool:
    """Whether the header has a cell above the row identifiers, as a row has."""
    header = block.header
    if header.broken or not header.composite:
        return not header.broken and header.captions == 1
    # Names are no numbers, and most rows show one without being parsed.
    return not any(_ROW_WITH_NUMBER.match(run.text) for run in block.runs[1:2])


def may_lack_header(section: Section) -> bool:
    return any(map(may_be_row, section.blocks))


def why_it_is_a_row(
    file: File, block: Block, is_commented: Callable[[], object]
) -> Generator[None, None, str | None]:
    cells = [column.cell for column in block.header.columns]
    first, composite, model = cells[0], block.header.composite, file.context.model
    row = partial(_FIRST_ROW.recall, block.runs[0], block.runs[:3], partial(_first_row, block))
    numbers = [int(cell.text) for cell in cells[1:] if _INTEGER.fullmatch(cell.text)]
    if not composite and len(numbers) == len(cells) - 1:
        if not first.text.isalpha() and row() and _is_like(first, row()[0]):
            return f"{first.text} is like the row identifiers below it"
        if len(set(numbers)) < len(numbers) - 1 or (len(numbers) > 1 and len(set(numbers)) == 1):
            return "its numbers repeat"
        if not _is_sorted(numbers) and (is_commented() or any(c.column == STRAY for c in row())):
            return "its numbers are in no order"
    # A caption is no element, and the names over a composite table are none either.
    names = [unquote(cell.text) for cell in (cells if composite else cells[:1])]
    if len(cells) < 2 or (model and any(map(model.find, names))):
        return None
    # Asking the other files takes long, so it is done only for a line that looks like a row.
    steps = {after - before for before, after in pairwise(numbers)}
    is_series = not composite and len(numbers) == len(cells) - 1 > 2 and len(steps - {0}) == 1
    if is_series or steps == {1} or not _has_kinds_of(cells, row()):
        return None
    known = yield from known_members(file)
    for name, below in zip(names, row(), strict=False):
        if not any(_stand_together(file, known, block, name, unquote(below.text))):
            return None
    return f"{first.text} is an element like {row()[0].text}"


def _has_kinds_of(header: list[Cell], row: list[Cell]) -> bool:
    """Whether both have numbers, both strings or both words, after their first cell."""
    kinds = [{(c.kind == NUMBER, c.kind == STRING) for c in cells[1:]} for cells in (header, row)]
    return bool(row) and kinds[0] == (kinds[1] or kinds[0])


def _is_like(first: Cell, label: Cell) -> bool:
    if first.kind in (NUMBER, TUPLE):
        return first.kind == label.kind and not first.text.replace(",", "").strip("() ").isalpha()
    is_numbered = stem_of(first.text, True) != first.text
    return is_numbered and stem_of(first.text, False) == stem_of(label.text, False)


def _is_sorted(numbers: list[int]) -> bool:
    return any(all(starmap(order, pairwise(numbers))) for order in (lt, gt))


def _stand_together(
    file: File, known: KnownMembers, block: Block, element: str, other: str
) -> Iterator[bool]:
    """For each column of another table or list that has the element, whether it has both."""
    stem = stem_of(other, known.case_sensitive)
    for tally in tallies_with(file, known, element):
        yield stem in tally.column.counts and tally.run not in block.runs
