"""Code actions: each repair of a finding, all safe repairs, and splitting and joining blocks."""

from collections.abc import Callable, Iterator
from functools import partial

from lsprotocol import types

from aimms_lsp.editing import fixes
from aimms_lsp.editing.blocks import Rearrangement
from aimms_lsp.engine.linter import FileReport
from aimms_lsp.engine.views import views
from aimms_lsp.rules.base import Finding
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.server.diagnostics import diagnostic
from aimms_lsp.server.session import OutdatedError, RefusalError, Session
from aimms_lsp.server.store import OpenFile, lines_in
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import TABLE
from aimms_lsp.workspace.analysis import Analysis

FIX_ALL = "source.fixAll.aimms-lsp"
_MAX_FINDINGS = 20
# Editors ask for actions at every move of the cursor. In a larger file, the edits that touch a
# whole table wait until one is chosen.
_EAGER_LINES = 300

Edits = Callable[[], list[types.TextEdit]]
Offer = tuple[types.CodeAction, Edits, bool]


def _in_host(file: OpenFile, edits: list[LineEdit]) -> list[types.TextEdit]:
    return file.text_edits(file.analysis.embedding.host_edits(edits))


def _repair(file: OpenFile, finding: Finding, repair: Repair) -> list[types.TextEdit]:
    groups = fixes.edits_by_group(file.analysis.document, [(finding, [repair])])
    return _in_host(file, fixes.compatible(groups))


def _fix_all(file: OpenFile) -> list[types.TextEdit]:
    return file.edits_towards(Analysis(file.analysis.text, file.setup).fixed(unsafe=False))


def _rearrange(file: OpenFile, section: Section, first: int, split: bool) -> list[types.TextEdit]:
    table = Rearrangement(file.analysis.document, section, first, file.setup.options)
    edit = table.split(file.block_width) if split else table.join()
    return _in_host(file, [edit] if edit else [])


def _quick_fixes(file: OpenFile, findings: list[Finding], where: types.Range) -> Iterator[Offer]:
    lines = lines_in(where)
    near = [
        f for f in findings if f.repairs and f.start.line < lines.stop and f.end.line >= lines.start
    ]
    start, end = file.position(where.start), file.position(where.end)
    touched = [finding for finding in near if finding.start <= end and start <= finding.end]
    for finding in (touched or near)[:_MAX_FINDINGS]:
        for repair in finding.repairs:
            kind, shown = types.CodeActionKind.QuickFix, [diagnostic(file, finding)]
            action = types.CodeAction(repair.title, kind, shown, is_preferred=repair.safe or None)
            yield (
                action,
                partial(_repair, file, finding, repair),
                repair.action in (Action.REPLACE, Action.CLOSE, Action.DROP_ROW),
            )


def _rewrites(file: OpenFile, line: int) -> Iterator[Offer]:
    view = next(views(file.analysis.linter, line, line), None)
    if not (view and view.section.head and view.section.head.kind == TABLE):
        return
    blocks, kind = view.section.blocks, types.CodeActionKind.RefactorRewrite
    rearrange = partial(_rearrange, file, view.section, view.first)
    if any(len(b.header.rights) > 1 and b.header.rights[-1] > file.block_width for b in blocks):
        title = f"Split the table into + blocks of at most {file.block_width} characters"
        yield types.CodeAction(title, kind), partial(rearrange, True), False
    if len(blocks) > 1:
        yield (
            types.CodeAction("Join the + blocks of the table", kind),
            partial(rearrange, False),
            False,
        )


def _offers(file: OpenFile, report: FileReport, params: types.CodeActionParams) -> Iterator[Offer]:
    only = params.context.only
    offers = [
        *_quick_fixes(file, report.findings, params.range),
        *_rewrites(file, params.range.start.line),
    ]
    if any(repair.safe for finding in report.findings for repair in finding.repairs):
        offers.append(
            (types.CodeAction("Make all safe fixes", FIX_ALL), partial(_fix_all, file), False)
        )
    titles = set()
    for offer in offers:
        action = offer[0]
        kind = getattr(action.kind, "value", action.kind)
        wanted = not only or any(
            f"{kind}.".startswith(f"{getattr(k, 'value', k)}.") or not k for k in only
        )
        if wanted and (offer[2] or action.title not in titles):
            titles.add(action.title)
            yield offer


def register(session: Session) -> None:
    pending: dict[int, tuple[OpenFile, int, Edits]] = {}
    kinds = [types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite, FIX_ALL]

    @session.feature(
        types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(kinds, resolve_provider=True)
    )
    async def code_actions(params: types.CodeActionParams) -> list[types.CodeAction]:
        file = session.file(params.text_document)
        if file.is_excluded:
            return []
        report = await session.in_slices(file.analysis.linter.work(), file)
        resolvable = session.client_can("text_document.code_action.resolve_support.properties")
        defers = "edit" in (resolvable or ()) and file.analysis.document.last_line > _EAGER_LINES
        actions = []
        for action, edits, is_cheap in _offers(file, report, params):
            if defers and not is_cheap:
                action.data = number = max(pending, default=0) + 1
                pending[number] = file, file.revision, edits
                pending.pop(number - 200, None)
                actions.append(action)
            elif changes := edits():
                action.edit = session.workspace_edit({file.uri: changes})
                actions.append(action)
        return actions

    @session.feature(types.CODE_ACTION_RESOLVE)
    def resolve(action: types.CodeAction) -> types.CodeAction:
        if action.edit:
            return action
        if (
            action.data not in pending
            or pending[action.data][0].revision != pending[action.data][1]
        ):
            raise OutdatedError
        file, _, edits = pending[action.data]
        if not (changes := edits()):
            raise RefusalError(
                "That cannot be done without choosing for other entries of the table"
            )
        action.edit = session.workspace_edit({file.uri: changes})
        return action
