import pytest

from lsp_client import Client

CAPABILITIES = {
    "general": {"positionEncodings": ["utf-32"]},
    "textDocument": {
        "codeAction": {"resolveSupport": {"properties": ["edit"]}},
        "completion": {"completionItem": {"snippetSupport": True}},
    },
}


@pytest.fixture(scope="session")
def client():
    shared = Client(CAPABILITIES)
    yield shared
    assert shared.close() == 0
