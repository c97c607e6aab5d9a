"""This offers code actions: each repair, all safe repairs, and the rewrites of a statement."""

from collections.abc import Iterator
from functools import partial
from itertools import count

from lsprotocol import types

from aimms_lsp.editing import commands, fixes
from aimms_lsp.editing.editable_table import Request
from aimms_lsp.rules.base import Finding
from aimms_lsp.server import move_actions, settling_actions
from aimms_lsp.server.diagnostics import diagnostic
from aimms_lsp.server.offers import Edits, Offer
from aimms_lsp.server.session import OutdatedError, RefusalError, Session
from aimms_lsp.server.store import OpenFile, lines_in
from aimms_lsp.server.text_edits import text_edits
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.workspace.analysis import Analysis

FIX_ALL = "source.fixAll.aimms-lsp"
APPLY = "aimms-lsp.applyAction"
_QUICK_FIX = types.CodeActionKind.QuickFix.value
_REWRITE = types.CodeActionKind.RefactorRewrite.value
_MAX_FINDINGS = 20
_MAX_PENDING = 200
# Editors ask for actions at every move of the cursor. In a larger file, the edits wait until an
# action is chosen.
_EAGER_LINES = 300


def _in_host(file: OpenFile, edits: Edits) -> Edits:
    return lambda: file.analysis.embedding.host_edits(edits())


def _fix_all(file: OpenFile) -> list[LineEdit]:
    fixed = Analysis(file.analysis.text, file.setup).fixed(unsafe=False)
    return move_actions.without_disturbed_tables(file, file.lines_towards(fixed.text))


def _quick_fixes(file: OpenFile, findings: list[Finding], where: types.Range) -> Iterator[Offer]:
    lines = lines_in(where)
    near = [f for f in findings if f.start.line < lines.stop and f.end.line >= lines.start]
    yield from move_actions.offers(file, lines, near[:_MAX_FINDINGS])
    # In a row with a moved entry, any other fix would settle the move without a word.
    moved = {finding.start.line for finding in near if move_actions.is_move(finding)}
    unmoved = [finding for finding in near if finding.start.line not in moved]
    near = [finding for finding in unmoved if finding.repairs]
    start, end = file.position(where.start), file.position(where.end)
    touched = [finding for finding in near if finding.start <= end and start <= finding.end]
    for finding in (touched or near)[:_MAX_FINDINGS]:
        for repair in finding.repairs:
            edits = partial(fixes.quick_fix, file.analysis.linter, finding, repair)
            yield Offer(repair.title, _in_host(file, edits), [finding], repair.safe)
    yield from settling_actions.offers(file, unmoved[:_MAX_FINDINGS])


def _rewrites(file: OpenFile, params: types.CodeActionParams) -> Iterator[Offer]:
    start, end = file.position(params.range.start), file.position(params.range.end)
    linter, in_model = file.analysis.linter, file.setup.is_model
    request = Request(linter, start, end, block_width=file.block_width, in_model=in_model)
    trigger = params.context.trigger_kind
    is_asked = trigger == types.CodeActionTriggerKind.Invoked if trigger else None
    for title, edits in commands.offers(request, is_asked):
        yield Offer(title, _in_host(file, edits), kind=_REWRITE)


def _offers(file: OpenFile, findings: list[Finding], params: types.CodeActionParams) -> list[Offer]:
    offers = list(_quick_fixes(file, findings, params.range))
    if not move_actions.is_in_disturbed_table(file, params.range.start.line):
        offers += _rewrites(file, params)
    if not file.is_protected and any(r.safe for finding in findings for r in finding.repairs):
        offers.append(Offer("Make all safe fixes", partial(_fix_all, file), kind=FIX_ALL))
    only = [getattr(kind, "value", kind) for kind in params.context.only or [""]]
    return [o for o in offers if any(not k or f"{o.kind}.".startswith(f"{k}.") for k in only)]


class _Actions:
    """This gives an offer the form that the client understands, and keeps those that wait."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._pending: dict[int, tuple[OpenFile, int, Edits]] = {}
        self._numbers = count(1)

    def _postponed(self, file: OpenFile, edits: Edits) -> int:
        number = next(self._numbers)
        self._pending[number] = file, file.revision, edits
        self._pending.pop(number - _MAX_PENDING, None)
        return number

    def forget(self, file: OpenFile) -> None:
        self._pending = {n: each for n, each in self._pending.items() if each[0].uri != file.uri}

    def edit(self, number: object) -> types.WorkspaceEdit:
        known = self._pending.get(number) if isinstance(number, int) else None
        if not known or known[0].revision != known[1]:
            raise OutdatedError
        file, _, edits = known
        if not (changes := edits()):
            raise RefusalError(
                "That cannot be done without choosing for other entries of the table"
            )
        return self._session.workspace_edit({file.uri: text_edits(file, changes)})

    def as_commands(self, file: OpenFile, offers: list[Offer]) -> Iterator[types.Command]:
        for title, deed, *_ in offers:
            if isinstance(deed, types.Command):
                yield deed
            elif self._session.client_can("workspace.apply_edit"):
                yield types.Command(title, APPLY, arguments=[self._postponed(file, deed)])

    def as_literals(self, file: OpenFile, offers: list[Offer]) -> Iterator[types.CodeAction]:
        session = self._session
        resolvable = session.client_can("text_document.code_action.resolve_support.properties")
        defers = "edit" in (resolvable or ()) and file.analysis.document.last_line > _EAGER_LINES
        seen: list[tuple[str, list[LineEdit]]] = []
        for title, deed, findings, is_preferred, kind in offers:
            shown = [diagnostic(session, file, finding) for finding in findings]
            action = types.CodeAction(title, kind, shown or None, is_preferred or None)
            if isinstance(deed, types.Command):
                action.command = deed
            elif defers:
                action.data = self._postponed(file, deed)
            elif (edits := deed()) and (title, edits) not in seen:
                seen.append((title, edits))
                action.edit = session.workspace_edit({file.uri: text_edits(file, edits)})
            else:
                continue
            yield action


def register(session: Session) -> None:
    actions = _Actions(session)
    session.on_change.append(actions.forget)
    has_literals = session.client_can("text_document.code_action.code_action_literal_support")
    options = types.CodeActionOptions([_QUICK_FIX, _REWRITE, FIX_ALL], resolve_provider=True)

    @session.feature(types.TEXT_DOCUMENT_CODE_ACTION, options if has_literals else None)
    async def code_actions(params: types.CodeActionParams) -> types.CodeActionResult:
        file = session.file(params.text_document)
        if file.is_excluded:
            return []
        report = await session.in_slices(file.analysis.linter.work(), file)
        offers = _offers(file, report.findings, params)
        return list((actions.as_literals if has_literals else actions.as_commands)(file, offers))

    @session.feature(types.CODE_ACTION_RESOLVE)
    def resolve(action: types.CodeAction) -> types.CodeAction:
        if not (action.edit or action.command):
            action.edit = actions.edit(action.data)
        return action

    @session.command(APPLY)
    def apply(number: int) -> None:
        session.workspace_apply_edit(types.ApplyWorkspaceEditParams(actions.edit(number)))
