"""pytest-lsp checks each answer against what a real editor says that it supports."""

import sys

import pytest
import pytest_lsp
from lsprotocol import types

from support import ROOT

CONFIG = pytest_lsp.ClientServerConfig(server_command=[sys.executable, "-m", "aimms_lsp", "server"])


@pytest_lsp.fixture(params=["visual-studio-code", "neovim"], config=CONFIG)
async def editor(request, lsp_client: pytest_lsp.LanguageClient):
    capabilities = pytest_lsp.client_capabilities(request.param)
    await lsp_client.initialize_session(types.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()


@pytest.mark.filterwarnings("error::pytest_lsp.LspSpecificationWarning")
async def test_answers_fit_the_editor(editor):
    path = ROOT / "examples" / "faulty.txt"
    item = types.TextDocumentItem(path.as_uri(), "aimms-data", 1, path.read_text(encoding="utf-8"))
    editor.text_document_did_open(types.DidOpenTextDocumentParams(item))
    await editor.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    assert "duplicate-row" in [each.code for each in editor.diagnostics[item.uri]]
    document = types.TextDocumentIdentifier(item.uri)
    hover = await editor.text_document_hover_async(
        types.HoverParams(document, types.Position(9, 15))
    )
    assert "Cost(Riga, Lyon) = 2100" in hover.contents.value
    offered = await editor.text_document_completion_async(
        types.CompletionParams(document, types.Position(1, 0))
    )
    assert "COMPOSITE TABLE" in [each.label for each in offered.items]
