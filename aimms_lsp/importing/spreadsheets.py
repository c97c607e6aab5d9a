"""This opens a spreadsheet. Its content tells its kind, since people rename files."""

from aimms_lsp.importing.delimited import read_delimited
from aimms_lsp.importing.sheet import Selection, Sheet
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.spelling.problems import Note, UsageError

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_spreadsheet(
    data: bytes,
    selection: Selection,
    note: Note,
    identifier: str = "",
    encoding: str | None = None,
    delimiter: str | None = None,
) -> Sheet:
    if data.startswith(b"version https://git-lfs"):
        raise SourceError("is a Git LFS pointer; fetch the file with `git lfs pull`")
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        from aimms_lsp.importing.workbook import read_workbook

        return read_workbook(data, selection, identifier, note)
    if selection.sheet:
        raise UsageError("--sheet is for workbooks, and this is a text file")
    return read_delimited(data, selection, encoding, delimiter, note)
