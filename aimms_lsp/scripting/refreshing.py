"""This gives the identifiers of a file the data of imported statements, for `import --into`."""

from aimms_lsp.editing.setting.hosts import slice_of
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.scripting.changed_data import ChangedData
from aimms_lsp.scripting.errors import Error
from aimms_lsp.scripting.pending_file import PendingFile
from aimms_lsp.syntax.nodes import SET
from aimms_lsp.workspace.analysis import Analysis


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
