"""This gives the findings in all files of the workspace, also those that are not open."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import NamedTuple
from uuid import uuid4

from lsprotocol import types

from aimms_lsp.engine.work import Work
from aimms_lsp.server import buffers, diagnostics
from aimms_lsp.server.project_files import from_disk, if_open, uri_of, workspace_paths
from aimms_lsp.server.session import OutdatedError, Session, logger
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import stamp
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.siblings import Siblings, siblings_in

OPTION = "workspaceDiagnostics"
_PUSH_SECONDS = 1.0
# A client asks every few seconds, so a walk that took long is good for this many times as long.
_WALK_RESTS = 20
_QUICK_WALK_SECONDS = 0.05


class _Report(NamedTuple):
    """A file's report holds while its `basis`, and the `versions` of other files, stay the same."""

    result_id: str
    items: list[types.Diagnostic]
    basis: object = None
    versions: tuple[tuple[Siblings, int], ...] = ()


class _Workspace:
    """This keeps a report for each file of the workspace."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._reports: dict[str, _Report] = {}
        self._paths: list[str] = []
        self._next_walk = 0.0

    def _walk(self) -> Work[None]:
        start, paths = time.monotonic(), []
        if start >= self._next_walk:
            for path in workspace_paths(self._session):
                paths.append(path)
                yield
            taken = time.monotonic() - start
            self._paths = paths
            self._next_walk = start + taken * _WALK_RESTS * (taken > _QUICK_WALK_SECONDS)
            self._reports = {path: self._reports[path] for path in paths if path in self._reports}

    async def reports(self) -> AsyncIterator[tuple[str, int | None, _Report]]:
        """With the URI of each file, and its version if it is open."""
        session = self._session
        buffers.flush(session)
        session.reconfigure()
        await session.in_slices(self._walk())
        for path in self._paths:
            while True:
                with suppress(OutdatedError):
                    file = if_open(session, path)
                    report = self._reports[path] = await self._report(path, file)
                    yield (file.uri, file.version, report) if file else (uri_of(path), None, report)
                    break

    async def _report(self, path: str, file: OpenFile | None) -> _Report:
        session, known = self._session, self._reports.get(path)
        settings = session.settings(uri_of(path))
        basis = (id(file), file.revision) if file else stamp(path), settings
        if known and known.basis == basis and all(s.version == v for s, v in known.versions):
            return known
        versions: list[tuple[Siblings, int]] = []
        try:
            file = file or from_disk(session, path)
            versions += ((each, each.version) for each in siblings_in(file.setup.options))
            items = await diagnostics.report(session, file)
        except (SourceError, ConfigError) as error:
            items = [_unreadable(error)] if stamp(path) else []
        await asyncio.sleep(0)
        # A client may hold the ids of a server before this one, so they are not counted.
        result_id = known.result_id if known and known.items == items else uuid4().hex
        return _Report(result_id, items, basis, tuple(v for v in versions if v[0].were_asked))

    async def pull(self, previous: dict[str, str]) -> types.WorkspaceDiagnosticReport:
        items: list[types.WorkspaceDocumentDiagnosticReport] = []
        full = types.WorkspaceFullDocumentDiagnosticReport
        unchanged = types.WorkspaceUnchangedDocumentDiagnosticReport
        # The client may spell a URI in its own way.
        held = {path_of(uri) or uri: (uri, result_id) for uri, result_id in previous.items()}
        async for uri, version, report in self.reports():
            if held.pop(path_of(uri) or uri, ("", ""))[1] == report.result_id:
                items.append(unchanged(uri=uri, version=version, result_id=report.result_id))
            else:
                found, result_id = report.items, report.result_id
                items.append(full(uri=uri, version=version, items=found, result_id=result_id))
        gone = (uri for uri, _ in held.values() if uri not in self._session.files)
        items += (full(uri=uri, version=None, items=[]) for uri in gone)
        return types.WorkspaceDiagnosticReport(items)

    async def push(self) -> None:
        shown: dict[str, str] = {}

        def forget(file: OpenFile) -> None:
            """Closing a file clears its findings, however briefly it was open."""
            if path := path_of(file.uri):
                shown.pop(uri_of(path), None)

        self._session.on_change.append(forget)
        while not self._session.protocol.has_shut_down:
            await asyncio.sleep(_PUSH_SECONDS)
            try:
                closed = {u: r async for u, version, r in self.reports() if version is None}
            except Exception:
                logger.exception("Could not check the workspace")
                continue
            changed = {u: r.items for u, r in closed.items() if shown.get(u, "") != r.result_id}
            gone = (uri for uri in shown.keys() - closed.keys())
            for uri, items in [*changed.items(), *((uri, []) for uri in gone)]:
                if (items or uri in shown) and not if_open(self._session, path_of(uri) or uri):
                    params = types.PublishDiagnosticsParams(uri, items)
                    self._session.text_document_publish_diagnostics(params)
            shown = {uri: report.result_id for uri, report in closed.items()}


def _unreadable(error: Exception) -> types.Diagnostic:
    top = types.Range(types.Position(0, 0), types.Position(0, 0))
    severity = types.DiagnosticSeverity.Error
    return types.Diagnostic(top, f"The file {error}", severity, source="aimms-lsp")


def register(session: Session) -> None:
    workspace, wanted = _Workspace(session), session.options.get(OPTION)
    if wanted is False:
        return
    pulls = session.client_can("text_document.diagnostic") and session.client_can(
        "workspace.diagnostics.refresh_support"
    )
    if wanted is True and not pulls:
        session.in_background(workspace.push())

    @session.feature(types.WORKSPACE_DIAGNOSTIC)
    async def pull(params: types.WorkspaceDiagnosticParams) -> types.WorkspaceDiagnosticReport:
        return await workspace.pull({each.uri: each.value for each in params.previous_result_ids})
