"""This gives the identifiers of a file the data of imported statements, for `import --into`."""

from contextlib import suppress

from aimms_lsp.editing.setting.hosts import slice_of
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.importing.sheet import Sheet
from aimms_lsp.scripting.changed_data import ChangedData
from aimms_lsp.scripting.errors import Error
from aimms_lsp.scripting.pending_file import PendingFile
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.dates import is_date
from aimms_lsp.syntax.nodes import SET
from aimms_lsp.workspace.analysis import Analysis

_ISO_DAY = lazy(r"\d{4}-\d\d-\d\d")


def completed(file: PendingFile, left: LeftSide | None) -> LeftSide | None:
    """The file tells the indices of a bare name, and the name too if it has only one."""
    if not left and len(file.names) == 1:
        left = LeftSide(next(iter(file.names.values())))
    if not left or left.arguments:
        return left
    data = file.data(left.identifier)
    if data.kind == SET:
        return left
    names = (name or f"index{at + 1}" for at, name in enumerate(data.index_names()))
    return left._replace(arguments=tuple(names))


def fitted_choices(
    file: PendingFile, sheet: Sheet, left: LeftSide | None, choices: Choices
) -> Choices:
    """The sheet is read as the file has its identifiers. Without `left`, its header names them."""
    header = [cell.lower() for row in sheet.rows[:1] for cell in row if isinstance(cell, str)]
    names = [left.identifier.lower()] if left else [] if choices.names else header
    # What is in doubt is refused when it is to be set.
    with suppress(Error):
        found = [file.data(name) for name in names if name in file.names]
        if not left:
            choices = _with_columns(found, header, choices)
        if not (choices.dates or choices.date_format) and _shares_other_dates(found, sheet):
            choices = choices._replace(dates="keep")
    return choices


def _with_columns(found: list[ChangedData], header: list[str], choices: Choices) -> Choices:
    quantities = [data for data in found if data.kind and data.kind != SET]
    if "" not in choices.kinds:
        kinds = {data.name.lower(): data.kind for data in quantities if data.kind}
        choices = choices._replace(kinds={**kinds, **choices.kinds})
    indices = {tuple((name or "").lower() for name in d.index_names()) for d in quantities}
    if not choices.keys and len(indices) == 1 and set(keys := indices.pop()) <= set(header) - {""}:
        choices = choices._replace(keys=keys)
    return choices


def _shares_other_dates(found: list[ChangedData], sheet: Sheet) -> bool:
    """Whether the file spells a date as the sheet does, and not as `import` would."""
    elements = {each for data in found for entry in data.entries().values() for each in entry.key}
    shared = elements.intersection(cell for row in sheet.rows for cell in row)
    return any(is_date(each) and not _ISO_DAY.match(each) for each in shared)


def refresh(file: PendingFile, statements: str, is_order_given: bool) -> None:
    """Entries that the statements lack are removed, but of a slice only those within it."""
    imported = PendingFile(Analysis(statements, file.written.analysis.setup))
    for name in imported.names.values():
        new, data = imported.data(name), file.data(name)
        _require_same_form(new, data)
        lefts = {tuple(slice_of(left).items()): left for left in new.written.left_sides}.values()
        if not is_order_given and not any(map(slice_of, lefts)):
            _require_not_turned(new, data)
        entries = data.entries().values()
        outside = (e for e in entries if not any(data.covers(left, e.key) for left in lefts))
        rows = [(*key, value) for key, value in (*outside, *new.entries().values())]
        data.put(rows, replaces=True)


def _require_same_form(new: ChangedData, old: ChangedData) -> None:
    if not new.entries():
        raise Error(f"the sheet has no entry for {old.name}")
    if old.kind and (new.kind == SET) != (old.kind == SET):
        raise Error(f"{old.name} is {'a' if old.kind == SET else 'no'} set in the file")
    old.require_order([name or "" for name in new.index_names()] if all(new.index_names()) else [])
    given, own = new.written.left_units, old.written.left_units
    if len(own) > 1 or (given != {""} and given != own):
        units = ", ".join(sorted(unit or "none" for unit in given - {""} | own))
        raise Error(f"{old.name} would mix units ({units}), and nothing is converted")


def _require_not_turned(new: ChangedData, old: ChangedData) -> None:
    """A sheet without the names of the indices may have them the other way round."""
    keys, known = [entry.key for entry in new.entries().values()], old.entries()
    if any(old.address(key) in known for key in keys):
        return
    if turned := next((key for key in keys if old.address(key[::-1]) in known), None):
        given, own = (f"{old.name}({','.join(key)})" for key in (turned, turned[::-1]))
        raise Error(
            f"the sheet has {given} where the file has {own}, and no key in common; "
            "say which index is which, with --across or --index"
        )
