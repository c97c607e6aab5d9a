"""This renames an element through a project, and realigns so that no entry changes column."""

from lsprotocol import types

from aimms_lsp.editing.occurrences import occurrences
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.renaming import rename
from aimms_lsp.engine.work import Work
from aimms_lsp.server import buffers
from aimms_lsp.server.elements import Element, element_at
from aimms_lsp.server.model_source import ModelSource
from aimms_lsp.server.project_files import Search
from aimms_lsp.server.session import OutdatedError, RefusalError, Session
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.server.text_edits import text_edits
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.lines import apply_line_edits
from aimms_lsp.syntax.nodes import ELEMENT, Token, shorten
from aimms_lsp.syntax.words import quote, unquote
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.reading import read_file


class _Renaming:
    """This is one renaming. Either every file gets its edits, or none does."""

    def __init__(self, session: Session, start: OpenFile, element: Element, new: str) -> None:
        self._session, self._start, self._element, self._new = session, start, element, new
        self._token = Token(ELEMENT, quote(element.name), 0, 0)
        self._texts: dict[OpenFile, str] = {}
        self._has_namesake = False

    def work(self) -> Work[dict[str, list[types.TextEdit]]]:
        search = Search(self._session, self._start, self._element.name)
        for file in search.files():
            yield
            if file:
                yield from self._in_data(file)
        if search.problems:
            raise RefusalError(f"Nothing was renamed, since {search.problems[0]}")
        edits = {}
        for file, text in self._texts.items():
            text = self._in_code(file, text) if file.setup.is_model else text
            if changes := file.lines_towards(text):
                self._refuse_if_it_would_be_damaged(file)
                edits[file.uri] = text_edits(file, changes)
            yield
        return edits

    def _in_data(self, file: OpenFile) -> Work[None]:
        analysis, element, is_here = file.analysis, self._element, False
        for place in occurrences(analysis.linter, self._token):
            is_ours = element.is_at(*place)
            is_here, self._has_namesake = is_here or is_ours, self._has_namesake or not is_ours
            yield
        try:
            if is_here:
                yield from analysis.linter.work()
            edits = rename(analysis.linter, element.name, self._new, element.is_at)
        except EditError as error:
            raise self._refusal(file, str(error)) from error
        text = apply_line_edits(analysis.text, analysis.embedding.host_edits(edits))
        self._texts[file] = text

    def _in_code(self, file: OpenFile, text: str) -> str:
        source, element = ModelSource(text, "", file.encoding), self._element
        analysis = Analysis(text, file.setup)
        in_data = set()
        for view, token in occurrences(analysis.linter, self._token):
            place = analysis.embedding.to_host(view.span(token.start, token.end)[0])
            if element.is_at(view, token) and unquote(token.text) != self._new:
                raise self._refusal(file, f"Line {place.line + 1} cannot be edited safely")
            in_data.add(place)
        found = element.in_code(source, file.setup)
        words = {
            word: is_sure for word, is_sure in found if source.position(word.start) not in in_data
        }
        if self._has_namesake and (unsure := [word for word in words if not words[word]]):
            line = source.position(unsure[0].start).line + 1
            doubt = f"{shorten(element.name)} is in several sets, and line {line} may mean either"
            raise self._refusal(file, doubt)
        text = source.text
        for word in sorted(words, key=lambda word: -word.start):
            text = text[: word.start] + quote(self._new) + text[word.end :]
        return text

    def _refuse_if_it_would_be_damaged(self, file: OpenFile) -> None:
        """The editor opens a closed file to edit it, and takes it for UTF-8."""
        if file.uri in self._session.files or not path_of(file.uri):
            return
        try:
            source = read_file(self._session.settings(file.uri))
        except SourceError as error:
            raise self._refusal(file, f"It {error}") from error
        name, mark = source.encoding[:2]
        is_plain = (source.text + self._new).isascii() and not name.startswith("utf-")
        if not (mark or name == "utf-8" or is_plain):
            raise self._refusal(file, f"It is saved as {name}, so first open it in that encoding")

    def _refusal(self, file: OpenFile, reason: str) -> RefusalError:
        return RefusalError(reason if file is self._start else f"{path_of(file.uri)}: {reason}")


def register(session: Session) -> None:
    def prepare(params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder | None:
        element = element_at(session.file(params.text_document), params.position)
        return element and types.PrepareRenamePlaceholder(element.range, element.name)

    session.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)(prepare)

    @session.feature(types.TEXT_DOCUMENT_RENAME)
    async def rename_element(params: types.RenameParams) -> types.WorkspaceEdit:
        buffers.flush(session)
        file, new = session.file(params.text_document), unquote(params.new_name)
        if not (element := element_at(file, params.position)):
            raise RefusalError("Only an element can be renamed")
        versions = {each: each.version for each in session.files.values()}
        edits = await session.in_slices(_Renaming(session, file, element, new).work())
        if versions != {each: each.version for each in session.files.values()}:
            raise OutdatedError
        is_wide = file.setup.is_model or edits.keys() - {file.uri}
        label = f"Rename {shorten(element.name)} to {shorten(new)}"
        return session.workspace_edit(edits or {file.uri: []}, confirm=label if is_wide else "")
