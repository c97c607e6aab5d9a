"""This sends findings as diagnostics, pushed or pulled, and always for the text as it is now."""

from contextlib import suppress
from pathlib import Path

from lsprotocol import types

from aimms_lsp.rules.base import ERROR, INFO, WARNING, Finding, most_severe
from aimms_lsp.server import configuration, counts
from aimms_lsp.server.session import OutdatedError, Session, logger
from aimms_lsp.server.store import OpenFile, path_of

MAX_DIAGNOSTICS = 500
_CAN_PULL_AGAIN = "workspace.diagnostics.refresh_support"

_SEVERITIES = {
    ERROR: types.DiagnosticSeverity.Error,
    WARNING: types.DiagnosticSeverity.Warning,
    INFO: types.DiagnosticSeverity.Information,
}


def diagnostic(session: Session, file: OpenFile, finding: Finding) -> types.Diagnostic:
    declines = session.client_can("text_document.publish_diagnostics.related_information") is False
    related = [
        types.DiagnosticRelatedInformation(types.Location(file.uri, file.range(start, end)), text)
        for start, end, text in (() if declines else finding.related)
    ]
    return types.Diagnostic(
        file.range(finding.start, finding.end),
        finding.message,
        _SEVERITIES[finding.severity],
        code=finding.rule,
        source="aimms-lsp",
        related_information=related or None,
    )


async def report(session: Session, file: OpenFile) -> list[types.Diagnostic]:
    """The file need not be open. Raises `OutdatedError` if it changes meanwhile."""
    if file.is_excluded:
        return []
    work = file.analysis.linter.work()
    findings, unexamined = await session.in_slices(work, file, needs_same_settings=True)
    shown = most_severe(findings, MAX_DIAGNOSTICS)
    diagnostics = [diagnostic(session, file, finding) for finding in shown]
    if more := len(findings) - len(shown) + unexamined:
        count = f"about {more}" if unexamined else str(more)
        message = (
            f"{count} more findings in this file are not shown; "
            "aimms-lsp check --output-format json lists them all"
        )
        top = types.Range(types.Position(0, 0), types.Position(0, 0))
        diagnostics.append(
            types.Diagnostic(top, message, _SEVERITIES[INFO], "more-findings", source="aimms-lsp")
        )
    return diagnostics


class _Diagnostics:
    """This gives each client one kind of report only, since an editor keeps the two apart."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._checking: set[OpenFile] = set()
        self._complaints: dict[str, str] = {}
        self._client_pulls = False
        self._just_closed: set[str] = set()

    async def pull(self, uri: str) -> list[types.Diagnostic]:
        session = self._session
        if not self._client_pulls and session.client_can("text_document.diagnostic"):
            self._client_pulls = True
            for each in session.files.values():
                self._publish(each.uri, [], each.version)
        if file := session.files.get(uri):
            return await self._current(file) or []
        # VS Code asks once more on closing a file. Outside the workspace, that answer would stay.
        file = None if uri in self._just_closed else session.find(uri)
        self._just_closed.discard(uri)
        return await report(session, file) if file else []

    async def _current(self, file: OpenFile) -> list[types.Diagnostic] | None:
        """Starts over after each edit, keeping the work done. None once the file is closed."""
        while self._session.files.get(file.uri) is file:
            with suppress(OutdatedError):
                return await report(self._session, file)
        return None

    def changed(self, file: OpenFile) -> None:
        if file.uri not in self._session.files:
            self._publish(file.uri, [], file.version)
            if not (path_of(file.uri) or "").startswith(tuple(self._session.folders())):
                self._just_closed.add(file.uri)
        elif file not in self._checking and (file.is_new or not self._client_pulls):
            self._checking.add(file)
            self._session.in_background(self._push(file))
        self._show_complaints()

    async def _push(self, file: OpenFile) -> None:
        is_new, file.is_new = file.is_new, False
        try:
            found = await self._current(file)
        except Exception:
            logger.exception("Could not check %s", file.uri)
            found = []
        finally:
            self._checking.remove(file)
        if found is not None and not self._client_pulls:
            self._publish(file.uri, found, file.version)
        if found is not None and is_new:
            with suppress(OutdatedError):
                await self._session.in_slices(counts.prepare(file.analysis.linter), file)

    def _publish(self, uri: str, found: list[types.Diagnostic], version: int | None) -> None:
        if not self._session.protocol.has_shut_down:
            params = types.PublishDiagnosticsParams(uri, found, version)
            self._session.text_document_publish_diagnostics(params)

    def renew(self, files: list[OpenFile]) -> None:
        """After a change that the client knows nothing of."""
        self._show_complaints()
        for file in files:
            self.changed(file)
        if files and self._client_pulls and self._session.client_can(_CAN_PULL_AGAIN):
            self._session.workspace_diagnostic_refresh(None)

    def _show_complaints(self) -> None:
        session, broken = self._session, self._session.resolver.broken
        for path in self._complaints.keys() - broken.keys():
            self._publish(Path(path).as_uri(), [], None)
        for path, complaint in broken.items() - self._complaints.items():
            shown = configuration.diagnostic(path, complaint, session.encoding)
            self._publish(Path(path).as_uri(), [shown], None)
            advice = session.resolver.consequence(path)
            session.tell_once(types.MessageType.Error, f"{path}: {complaint} ({advice})")
        self._complaints = dict(broken)


def register(session: Session) -> None:
    diagnostics = _Diagnostics(session)
    session.on_change.append(diagnostics.changed)
    session.on_settings.append(diagnostics.renew)
    options = types.DiagnosticOptions(inter_file_dependencies=True, workspace_diagnostics=False)

    async def pull(
        params: types.DocumentDiagnosticParams,
    ) -> types.RelatedFullDocumentDiagnosticReport:
        found = await diagnostics.pull(params.text_document.uri)
        return types.RelatedFullDocumentDiagnosticReport(found)

    session.feature(types.TEXT_DOCUMENT_DIAGNOSTIC, options)(pull)
    if session.client_can("text_document.diagnostic") and not session.client_can(_CAN_PULL_AGAIN):
        # What it pulled would stay on show after a change of settings.
        session.protocol.withheld.append("diagnostic_provider")
