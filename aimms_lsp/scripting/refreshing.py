"""This gives the identifiers of a file the data of imported statements, for `import --into`."""

from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.scripting.changed_data import ChangedData
from aimms_lsp.scripting.errors import Error
from aimms_lsp.scripting.pending_file import PendingFile
from aimms_lsp.scripting.written_data import Elements
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import SET, Reference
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


def refresh(file: PendingFile, statements: str) -> None:
    """Entries that the statements lack are removed, but of a slice only those within it."""
    imported = PendingFile(Analysis(statements, file.written.analysis.setup))
    for name in imported.names.values():
        new, data = imported.data(name), file.data(name)
        _require_same_form(new, data)
        slices = set(map(_slice_of, new.written.left_sides))
        outside = (e for e in data.entries().values() if not _is_within(data, e.key, slices))
        rows = [(*key, value) for key, value in (*outside, *new.entries().values())]
        data.put(rows, replaces=True)


def _require_same_form(new: ChangedData, old: ChangedData) -> None:
    if not new.entries():
        raise Error(f"the sheet has no entry for {old.name}")
    if old.kind and (new.kind == SET) != (old.kind == SET):
        raise Error(f"{old.name} is {'a' if old.kind == SET else 'no'} set in the file")
    old.require_order([name or "" for name in new.index_names()] if all(new.index_names()) else [])
    given, own = ({target.unit for target in each.written.left_sides} for each in (new, old))
    if len(own) > 1 or (given != {""} and given != own):
        units = ", ".join(sorted(unit or "none" for unit in given - {""} | own))
        raise Error(f"{old.name} would mix units ({units}), and nothing is converted")


def _slice_of(target: Reference) -> tuple[str | None, ...]:
    return tuple(None if a.kind == "index" else words.unquote(a.text) for a in target.arguments)


def _is_within(data: ChangedData, key: Elements, slices: set[tuple[str | None, ...]]) -> bool:
    for fixed in slices:
        moved = (*(a or b for a, b in zip(fixed, key, strict=False)), *key[len(fixed) :])
        if not any(fixed) or data.address(moved) == data.address(key):
            return True
    return False
