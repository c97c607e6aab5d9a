"""This reads the header of a sheet as that of a composite table: indices, and quantities."""

from aimms_lsp.data.inference import infer_index_columns
from aimms_lsp.importing.arrangement import plain
from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.left_sides import LeftSide, read_target
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling import literals
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.numbers import first_fraction, is_number
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.phrases import MAX_INDICES, read_reference
from aimms_lsp.syntax.scanner import Scanner

_SAMPLE = 2000
_WORD, _IN_BRACKETS = lazy(r"\w+"), lazy(r"(?<=.)[(\[](?![0-9]+[)\]])[^)\]]*[)\]]\s*$")
_RENAME = "give each column its name with --names, or --skip it; for a grid, use --as"


def rename_columns(frame: Frame, choices: Choices, note: Note) -> list[LeftSide]:
    names = list(choices.names) or _declared_names(frame, choices, note)
    if len(names) != len(frame.columns):
        raise UsageError(f"--names needs one name for each of the {len(frame.columns)} columns")
    if len(names) < 2:
        remedy = "name the --delimiter, or import a set with --as"
        raise DataError(frame.address(0, 0), "a composite table needs two columns", remedy)
    targets: dict[str, LeftSide] = {}
    remedy = _RENAME if choices.names else _proposal(names)
    for at, name in enumerate(names):
        target = read_target(literals.on_one_line(name))
        if not target:
            problem = f"{shorten(name)} is not the name of an identifier"
            raise DataError(
                frame.address(0, at), problem if name else "a header is missing", remedy
            )
        if str(target).lower() in targets:
            raise DataError(frame.address(0, at), f"{shorten(name)} heads two columns", remedy)
        targets[str(target).lower()] = target
    return list(targets.values())


def _is_name(header: str, headers: list[str]) -> bool:
    """In `Cost (EUR)`, unlike `Cost(d)`, the brackets hold no other column's name."""
    target, known = read_target(literals.on_one_line(header)), set(map(str.lower, headers))
    if not target or (target.arguments and not target.indices):
        return False
    return all(index.lower() in known for index in target.indices)


def _declared_names(frame: Frame, choices: Choices, note: Note) -> list[str]:
    """The headers, and for one such as `Idle Cost (EUR)`, the one identifier that it names."""
    headers = [frame.name(at) for at in range(len(frame.columns))]
    names = list(headers)
    for at, header in enumerate(headers):
        if choices.model and plain(header) and not _is_name(header, headers[:MAX_INDICES]):
            declared = (name for name, _ in choices.model.declarations())
            if len(found := {name for name in declared if plain(name) == plain(header)}) == 1:
                names[at] = found.pop()
                note(f"{frame.address(0, at)}: {shorten(header)} is taken for {names[at]}")
    return names


def _proposal(headers: list[str]) -> str:
    """A remedy with a name for each column, made of the words of its header."""
    names: dict[str, str] = {}
    # Numbers in a header are elements, and no quantities.
    if sum(map(is_number, headers)) * 2 >= len(headers):
        return _RENAME
    for at, header in enumerate(headers, 1):
        name = header
        if not _is_name(header, headers[:MAX_INDICES]):
            first, *rest = _WORD.findall(_IN_BRACKETS.sub("", header)) or ["Column"]
            name = first + "".join(word[0].upper() + word[1:] for word in rest)
            name = name if read_target(name) == LeftSide(name) else f"Column{name}"
        name += str(at) * (name.lower() in names or not header)
        names[name.lower()] = name
    option = f'`--names="{",".join(names.values())}"`'
    return f"say {option}, with your model's names; for a grid, use --as"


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
            remedy = (
                _RENAME if choices.names else _proposal([frame.name(n) for n in range(len(names))])
            )
            raise DataError(frame.address(0, at), problem, remedy)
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
    # A further column would add nothing to a key that tells the rows apart.
    count = next((n for n in range(found.certain, found.likely) if frame.is_key(n)), found.likely)
    for column in range(count):
        if not roles[column] and (fraction := first_fraction(samples[column])):
            problem = f"{shorten(cell_text(fraction))} is in the place of an element"
            raise frame.body(column).error(fraction, problem, "name the index columns with --index")
    # In a spreadsheet, unlike a composite table, elements may stand to the right of values.
    later = (cell for sample in samples[count:] for cell in sample[:20] if cell != "")
    if found.certain < found.most or (len(targets) > 2 and not all(map(is_number, later))):
        guess = ", ".join(target.name for target in targets[:count])
        note(f"the index columns are taken to be {shorten(guess)}; name others with --index")
    return list(range(count))


def _as_in_a_table(cell: SheetCell) -> str:
    text = cell_text(cell)
    if is_number(cell):
        return literals.whole(text) or next(filter(None, literals.readings(text)), "0.5")
    return text and words.spell(text)
