"""Work that is done in slices gives up only for a reason that the client can know."""

import pytest
from lsprotocol import types

from aimms_lsp.server import session as session_module
from aimms_lsp.server.session import OutdatedError, Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.workspace.analysis import Setup
from aimms_lsp.workspace.settings import Overrides


async def test_new_settings_do_not_fail_a_request_but_a_new_text_does(monkeypatch):
    monkeypatch.setattr(session_module, "_SLICE_SECONDS", 0.001)
    session = Session(Overrides())
    file = session.files["untitled:a"] = OpenFile("untitled:a", "A := 1 ;", 1, "utf-16", Setup())

    def work(disturb):
        disturb()
        yield from [None] * 200_000
        return "done"

    def renew():
        session.renew([file])

    def edit():
        file.change([(types.Range(types.Position(0, 0), types.Position(0, 1)), "B")])

    assert await session.in_slices(work(renew), file) == "done"
    with pytest.raises(OutdatedError):
        await session.in_slices(work(renew), file, needs_same_settings=True)
    with pytest.raises(OutdatedError):
        await session.in_slices(work(edit), file)
