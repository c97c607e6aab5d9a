"""This is a loaded file with the changes that have been made to it, until it is saved."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.editing.proof import Intent, ProofError, prove
from aimms_lsp.editing.setting.entry_edits import EntryEdit, set_entries
from aimms_lsp.engine.work import uncollected
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.importing.python_cells import shown
from aimms_lsp.importing.statement_text import Writer
from aimms_lsp.scripting.changed_data import ChangedData
from aimms_lsp.scripting.errors import Error, MissingKeyError, in_doubt, reporting
from aimms_lsp.scripting.written_data import WrittenData, WrittenFile
from aimms_lsp.source.encoding import UTF8, Encoding
from aimms_lsp.source.files import create_file, read_bytes, replace_file
from aimms_lsp.source.lines import LineEdit, apply_line_edits
from aimms_lsp.spelling import literals
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.reading import DecodedFile


class PendingFile:
    """This keeps the changes beside the text, until `dumps` carries them out through the proof."""

    def __init__(self, analysis: Analysis, path: str = "", source: DecodedFile | None = None):
        self._path, self.shown_path = path and os.path.abspath(path), path or "<text>"
        self._source, self._on_disk = source, source.data if source else b""
        self.written = WrittenFile(analysis, self.shown_path)
        # Each identifier as it is written, by its name in lower case.
        self.names = dict(self.written.names)
        self._opened: dict[str, ChangedData] = {}
        # Those that are to get a statement of their own, and the names whose statements go.
        self._added: dict[str, LeftSide] = {}
        self._dropped: set[str] = set()

    def data(self, name: str) -> ChangedData:
        if (own := str(name).lower()) not in self.names:
            if unread := self.written.unread():
                raise in_doubt(self.shown_path, unread)
            problem = f"{self.shown_path} has no {shown(name)}"
            raise MissingKeyError(name, problem, [(str(name), list(self.names.values()))])
        if own not in self._opened:
            self._opened[own] = ChangedData(
                self.written, WrittenData(self.written, self.names[own])
            )
        return self._opened[own]

    @contextmanager
    def data_to_set(self, left: LeftSide) -> Iterator[ChangedData]:
        """It counts once it has been given its data without an error.

        What a script took before keeps the old entries, so that two identifiers can be swapped.
        """
        if (own := left.identifier.lower()) in self.names:
            old = self.data(own)
            yield (data := old.successor())
            self._opened[own], old.is_former = data, True
        else:
            data = ChangedData(
                self.written, WrittenData(self.written, left.identifier, is_new=True)
            )
            data.written.left_units = {left.unit}
            yield data
            self.names[own], self._opened[own], self._added[own] = left.identifier, data, left

    def remove(self, name: str) -> None:
        self.data(name).written.require_certain()
        own = name.lower()
        del self.names[own]
        self._opened.pop(own).is_former = True
        if not self._added.pop(own, None):
            self._dropped.add(own)

    @uncollected()
    def dumps(self) -> str:
        analysis = self.written.analysis
        edits = [EntryEdit(self.written.names[name], None) for name in self._dropped]
        for name, data in self._opened.items():
            edits += data.edits.values() if name not in self._added else ()
        with reporting(self.shown_path):
            text = analysis.text
            if edits:
                text = apply_line_edits(text, set_entries(analysis.linter, edits))
            if self._added:
                statements = "\n".join(map(self._statement, self._added))
                text = _with_statements(Analysis(text, analysis.setup), statements)
        return text

    def _statement(self, name: str) -> str:
        data, left = self._opened[name], self._added[name]
        edits = [edit for edit in data.edits.values() if edit.text]
        if all(names := data.index_names()):
            left = left._replace(arguments=tuple(filter(None, names)))
        keys = [[literals.element(e) for e in edit.key or ()] for edit in edits]
        columns = list(zip(*keys, strict=True)) if keys else [()]
        texts = [edit.text or MEMBER for edit in edits]
        return Writer(self.written.knowledge.case_sensitive).statement(left, columns, texts)

    def save(self, path: str | os.PathLike[str] | None = None) -> None:
        if path is None and not self._path:
            raise Error("this text was not loaded from a file: give save() a path")
        target = self._path if path is None else os.fspath(path)
        is_own = bool(self._path) and os.path.realpath(target) == os.path.realpath(self._path)
        with reporting(self.shown_path if path is None else target):
            data = self.encoded(self.dumps())
            if not is_own and not os.path.exists(target):
                create_file(target, data)
            elif not is_own:
                replace_file(target, read_bytes(target), data)
            elif data != self._on_disk:
                replace_file(target, self._on_disk, data)
                self._on_disk = data

    def encoded(self, text: str) -> bytes:
        source = self._source
        if source and text == source.text:
            return source.data
        if source and not (source.data.isascii() and source.encoding.name == UTF8):
            return source.encoding.encode(text)
        # With a byte-order mark, a file is read well whatever the project's encoding.
        needs_mark = not text.isascii() and (not source or source.settings.usual_encoding != UTF8)
        return Encoding(UTF8).encode("\ufeff" * needs_mark + text.removeprefix("\ufeff"))


def _with_statements(analysis: Analysis, statements: str) -> str:
    """They go to the end, or before a last statement that lacks its `;`."""
    document, new = analysis.document, statements.split("\n")
    if not analysis.text.strip():
        return statements
    last = document.line(document.last_line)
    edit = LineEdit(document.last_line, document.last_line + 1, [*[last] * bool(last), "", *new])
    if not document.sections[-1].closed:
        first = document.section_line(len(document.sections) - 1)
        edit = LineEdit(first, first + 1, [*new, document.line(first)])
    intent = Intent()
    intent.new.add(range(edit.start, edit.start + len(edit.lines)))
    try:
        prove(analysis.linter, [edit], intent)
    except ProofError as error:
        raise ProofError(error.line, "nothing can be added until its end is mended") from error
    return apply_line_edits(analysis.text, [edit])
