"""This reads the header of a sheet as that of a composite table: indices, and quantities."""

from aimms_lsp.data.inference import infer_index_columns
from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.left_sides import LeftSide, read_target
from aimms_lsp.spelling import literals
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.numbers import first_fraction, is_number
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.spelling.sheet_cells import Cell, cell_text
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.phrases import MAX_INDICES, read_reference
from aimms_lsp.syntax.scanner import Scanner

_SAMPLE = 2000
_RENAME = "give each column its name with --names, or --skip it; for a grid, use --as"


def rename_columns(frame: Frame, choices: Choices) -> list[LeftSide]:
    names = list(choices.names) or [frame.name(at) for at in range(len(frame.columns))]
    if len(names) != len(frame.columns):
        raise UsageError(f"--names needs one name for each of the {len(frame.columns)} columns")
    if len(names) < 2:
        remedy = "name the --delimiter, or import a set with --as"
        raise DataError(frame.address(0, 0), "a composite table needs two columns", remedy)
    targets: dict[str, LeftSide] = {}
    for at, name in enumerate(names):
        target = read_target(literals.on_one_line(name))
        if not target:
            problem = f"{shorten(name)} is not the name of an identifier"
            raise DataError(
                frame.address(0, at), problem if name else "a header is missing", _RENAME
            )
        if str(target).lower() in targets:
            raise DataError(frame.address(0, at), f"{shorten(name)} heads two columns", _RENAME)
        targets[str(target).lower()] = target
    return list(targets.values())


def index_columns(frame: Frame, targets: list[LeftSide], choices: Choices, note: Note) -> list[int]:
    names = [str(target).lower() for target in targets]
    given = [
        names.index(name.lower()) if name.lower() in names else frame.find("--index", name)
        for name in choices.keys
    ]
    columns = given or _evident(frame, targets, choices, note)
    indices = sorted(names[at] for at in columns)
    if (
        len(set(columns)) < len(columns)
        or len(columns) == len(targets)
        or len(columns) > MAX_INDICES
    ):
        problem = f"a composite table has up to {MAX_INDICES} index columns, and at least one other"
        raise UsageError(problem)
    for at, target in enumerate(targets):
        own = sorted(index.lower() for index in target.indices)
        if at in columns and str(target) != target.name:
            raise DataError(frame.address(0, at), f"{target} is not the name of an index", _RENAME)
        if target.arguments and own != indices:
            problem = f"{shorten(str(target))} does not have the indices {', '.join(indices)}"
            raise DataError(frame.address(0, at), problem, _RENAME)
    return columns


def _evident(frame: Frame, targets: list[LeftSide], choices: Choices, note: Note) -> list[int]:
    named = {index.lower() for target in targets for index in target.indices}
    roles = [
        True if str(t).lower() in named else choices.is_index(t.name) if str(t) == t.name else False
        for t in targets
    ]
    if None not in roles or named.intersection(str(target).lower() for target in targets):
        return [at for at, role in enumerate(roles) if role] or [0]
    references = [read_reference(Scanner(str(target))) for target in targets]
    samples = [column[frame.depth : _SAMPLE] for column in frame.columns[: MAX_INDICES + 1]]
    spelt = [list(map(_as_in_a_table, sample)) for sample in samples]
    found = infer_index_columns(references[: len(spelt)], roles[: len(spelt)], spelt)
    for column in range(found.likely):
        if not roles[column] and (fraction := first_fraction(samples[column])):
            problem = f"{shorten(cell_text(fraction))} is in the place of an element"
            raise frame.body(column).error(fraction, problem, "name the index columns with --index")
    # In a spreadsheet, unlike a composite table, elements may stand to the right of values.
    later = (cell for sample in samples[found.likely :] for cell in sample[:20] if cell != "")
    if found.certain < found.most or (len(targets) > 2 and not all(map(is_number, later))):
        guess = ", ".join(target.name for target in targets[: found.likely])
        note(f"the index columns are taken to be {shorten(guess)}; name others with --index")
    return list(range(found.likely))


def _as_in_a_table(cell: Cell) -> str:
    text = cell_text(cell)
    if is_number(cell):
        return literals.whole(text) or next(filter(None, literals.readings(text)), "0.5")
    return text and words.spell(text)
