"""Findings as diagnostics, pushed or pulled, and always for the text as it is now."""

import asyncio
from contextlib import suppress

from lsprotocol import types

from aimms_lsp.engine.linter import FileReport
from aimms_lsp.rules.base import ERROR, INFO, WARNING, Finding, most_severe
from aimms_lsp.server import counts
from aimms_lsp.server.session import OutdatedError, Session, logger
from aimms_lsp.server.store import OpenFile

MAX_DIAGNOSTICS = 500

_SEVERITIES = {
    ERROR: types.DiagnosticSeverity.Error,
    WARNING: types.DiagnosticSeverity.Warning,
    INFO: types.DiagnosticSeverity.Information,
}


def diagnostic(file: OpenFile, finding: Finding) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(types.Location(file.uri, file.range(start, end)), text)
        for start, end, text in finding.related
    ]
    return types.Diagnostic(
        file.range(finding.start, finding.end),
        finding.message,
        _SEVERITIES[finding.severity],
        code=finding.rule,
        source="aimms-lsp",
        related_information=related or None,
    )


def _capped(file: OpenFile, report: FileReport) -> list[types.Diagnostic]:
    shown = most_severe(report.findings, MAX_DIAGNOSTICS)
    diagnostics = [diagnostic(file, finding) for finding in shown]
    if more := len(report.findings) - len(shown) + report.unexamined:
        count = f"about {more}" if report.unexamined else str(more)
        message = (
            f"{count} more findings in this file are not shown; "
            "aimms-lsp check --output-format json lists them all"
        )
        top = types.Range(types.Position(0, 0), types.Position(0, 0))
        diagnostics.append(
            types.Diagnostic(top, message, _SEVERITIES[INFO], "more-findings", source="aimms-lsp")
        )
    return diagnostics


class Diagnostics:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._tasks: dict[OpenFile, asyncio.Task[None]] = {}
        self._background: set[asyncio.Task[None]] = set()
        self._client_pulls = False
        options = types.DiagnosticOptions(
            inter_file_dependencies=False, workspace_diagnostics=False
        )

        @session.feature(types.TEXT_DOCUMENT_DIAGNOSTIC, options)
        async def pull(
            params: types.DocumentDiagnosticParams,
        ) -> types.RelatedFullDocumentDiagnosticReport:
            if not self._client_pulls and session.client_can("text_document.diagnostic"):
                # Or this client would show everything twice.
                self._client_pulls = True
                for each in session.files.values():
                    self._publish(each, [])
            file = session.files.get(params.text_document.uri)
            return types.RelatedFullDocumentDiagnosticReport(
                await self._current(file) or [] if file else []
            )

    async def _current(self, file: OpenFile) -> list[types.Diagnostic] | None:
        """Starts over after each edit, keeping the work done. None once the file is closed."""
        while self._session.files.get(file.uri) is file:
            if file.is_excluded:
                return []
            with suppress(OutdatedError):
                return _capped(
                    file, await self._session.in_slices(file.analysis.linter.work(), file)
                )
        return None

    def schedule(self, file: OpenFile, is_new: bool = False) -> None:
        if file not in self._tasks and (is_new or not self._client_pulls):
            task = self._tasks[file] = asyncio.ensure_future(self._push(file, is_new))
            self._background.add(task)
            task.add_done_callback(self._background.discard)

    async def _push(self, file: OpenFile, is_new: bool) -> None:
        try:
            found = await self._current(file)
        except Exception:
            logger.exception("Could not check %s", file.uri)
            found = []
        finally:
            del self._tasks[file]
        if found is not None and not self._client_pulls:
            self._publish(file, found)
        if found is not None and is_new:
            with suppress(OutdatedError):
                await self._session.in_slices(counts.prepare(file.analysis.document), file)

    def _publish(self, file: OpenFile, found: list[types.Diagnostic]) -> None:
        if not self._session.protocol.has_shut_down:
            params = types.PublishDiagnosticsParams(file.uri, found, file.version)
            self._session.text_document_publish_diagnostics(params)

    def clear(self, file: OpenFile) -> None:
        self._publish(file, [])

    def renew(self, files: list[OpenFile]) -> None:
        """After a change of settings, which the client knows nothing of."""
        session = self._session
        for file in files:
            self.schedule(file)
        if (
            files
            and self._client_pulls
            and session.client_can("workspace.diagnostics.refresh_support")
        ):
            session.workspace_diagnostic_refresh(None)
        elif files and self._client_pulls:
            self._client_pulls = False
            self.renew(list(session.files.values()))
        if files and session.client_can("workspace.semantic_tokens.refresh_support"):
            session.workspace_semantic_tokens_refresh(None)
