"""The order of messages, their errors, and what the client has said that it can do."""

import subprocess
import sys

import pytest
from editor import Buffer, codes

from lsp_client import Client, span
from support import write

HELLO = {"processId": None, "rootUri": None, "capabilities": {}}
LITERALS = {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}
VERSIONED = {
    "workspace": {"workspaceEdit": {"documentChanges": True}},
    "textDocument": {"codeAction": LITERALS | {"resolveSupport": {"properties": ["edit"]}}},
}
RAGGED = "T := DATA TABLE\n      a\n r    1\n;\n"
OPTIONS = {"tabSize": 4, "insertSpaces": True}


class Uninitialised(Client):
    def __init__(self):
        self.start(stderr=subprocess.PIPE)

    def error(self, method, params=None):
        return self.response(self.ask(method, params))["error"]["code"]

    def end(self):
        self.notify("exit", None)
        status = self.process.wait(30)
        with self.process.stdin, self.process.stderr as stderr:
            return status, stderr.read()


def test_each_phase_has_its_answers():
    client, query = Uninitialised(), {"query": ""}
    item = {"uri": "untitled:early", "languageId": "aimms-data", "version": 1, "text": "A := 1"}
    client.notify("textDocument/didOpen", {"textDocument": item})
    assert client.error("workspace/symbol", query) == client.error("shutdown") == -32002
    assert client.error("initialize", {"capabilities": 7, "processId": "x"}) == -32602
    client.request("initialize", HELLO)
    client.notify("initialized", {})
    assert client.error("initialize", HELLO) == -32600
    assert client.error("no/such") == client.error("$/noSuch") == -32601
    assert client.error("textDocument/hover", {}) == -32602
    client.notify("$/noSuch", {})
    assert client.request("workspace/symbol", query) == []
    assert client.request("shutdown", {}) is None
    assert client.error("workspace/symbol", query) == client.error("shutdown") == -32600
    client.notify("textDocument/didOpen", {"textDocument": item})
    assert client.end() == (0, b"")
    assert [each for each in client.seen if "method" in each] == []


def test_exit_without_shutdown():
    assert Uninitialised().end() == (1, b"")


def test_a_message_that_is_none_is_answered(client):
    for body, code in ((b"{nope", -32700), (b"[1]", -32600), (b'{"id":[],"method":"x"}', -32600)):
        client.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        client.process.stdin.flush()
        answer = client.wait(lambda message: "error" in message)
        assert (answer["id"], answer["error"]["code"]) == (None, code)


def test_values_from_a_later_version_of_the_protocol():
    later = {
        "general": {"positionEncodings": ["utf-64", "utf-8"]},
        "workspace": {"workspaceEdit": {"failureHandling": "new", "resourceOperations": ["new"]}},
        "textDocument": {
            "hover": {"contentFormat": ["asciidoc", "plaintext"]},
            "documentSymbol": {
                "symbolKind": {"valueSet": [1, 99]},
                "tagSupport": {"valueSet": [9]},
            },
            "completion": {"completionItemKind": {"valueSet": [99]}, "insertTextMode": 9},
            "semanticTokens": {
                **dict.fromkeys(("tokenTypes", "tokenModifiers"), ()),
                "requests": {},
                "formats": ["absolute"],
            },
        },
    }
    client = Client(later, trace="compact")
    assert client.capabilities["positionEncoding"] == "utf-8"
    buffer = Buffer(client, "A := 1")
    assert buffer.ask("completion", "A", context={"triggerKind": 9}) is not None
    known = buffer.diagnostics[0] | {"severity": 9, "tags": [9]}
    assert buffer.actions("A", diagnostics=[known], triggerKind=9, only=["new.kind"]) == {}
    assert client.close() == 0


def test_the_server_ends_with_its_editor():
    command = [sys.executable, "-c", "import sys; sys.stdin.read()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as editor:
        client = Client(processId=editor.pid)
        assert codes(Buffer(client, "A := 1").diagnostics) == ["missing-semicolon"]
    with client.process.stdin:
        assert client.process.wait(30) == 1


@pytest.mark.parametrize("method", ["formatting", "rename", "codeAction"])
def test_a_request_can_be_cancelled(client, method):
    buffer, start = Buffer(client, RAGGED), span(2, 1, 2, 1)
    more = {"options": OPTIONS, "newName": "s", "context": {"diagnostics": []}}
    params = buffer.document | more | {"position": start["start"], "range": start}
    cancel = {"method": "$/cancelRequest", "params": {"id": "c"}}
    client.send({"id": "c", "method": f"textDocument/{method}", "params": params}, cancel)
    assert client.response("c")["error"]["code"] == -32800


def test_an_edit_is_for_the_version_that_was_asked_about():
    client = Client(VERSIONED)
    buffer = Buffer(client, "A := 1")
    params = buffer.document | {"range": span(0, 5, 0, 6), "context": {"diagnostics": []}}
    request = {"id": "a", "method": "textDocument/codeAction", "params": params}
    client.send(request, client.change_message(buffer.uri, span(0, 0, 0, 0), "B := 2\n"))
    answer = client.response("a")
    ignored = "! aimms-lsp: ignore[missing-semicolon]\nA := 1"
    for action in answer.get("result", ()):
        (change,) = action["edit"]["documentChanges"]
        assert change["textDocument"] == {"uri": buffer.uri, "version": 1}
        assert buffer.edited(action["edit"]) in ("A := 1 ;", ignored)
    assert answer.get("result") or answer["error"]["code"] == -32801

    long = Buffer(client, "A := 1" + "\n" * 400)
    action, *_ = long.actions("1").values()
    assert long.edited(client.request("codeAction/resolve", action)["edit"]).startswith("A := 1 ;")
    client.notify("textDocument/didClose", long.document)
    client.open(long.uri, "\n" + long.text)
    assert client.response(client.ask("codeAction/resolve", action))["error"]["code"] == -32801
    assert client.close() == 0


def test_a_client_that_cannot_be_told_to_pull_again_is_not_offered_it(tmp_path):
    client = Client({"textDocument": {"diagnostic": {}}})
    assert "diagnosticProvider" not in client.capabilities
    buffer = Buffer(client, "A := 1", (tmp_path / "in.txt").as_uri())
    write(tmp_path, {"aimms-lsp.toml": 'ignore = ["missing-semicolon"]'})
    assert client.diagnostics(buffer.uri) == []
    assert client.close() == 0


def test_a_client_that_pulls_is_told_to_pull_again(tmp_path):
    refreshes = {"diagnostics": {"refreshSupport": True}}
    client = Client({"textDocument": {"diagnostic": {}}, "workspace": refreshes})
    buffer = Buffer(client, "A := 1 ; B := 2", (tmp_path / "in.txt").as_uri())
    assert codes(buffer.whole("diagnostic")["items"]) == ["missing-semicolon"]
    since = len(client.seen)
    write(tmp_path, {"aimms-lsp.toml": 'severity.missing-semicolon = "info"'})
    client.wait(lambda message: message.get("method") == "workspace/diagnostic/refresh")
    assert [each["severity"] for each in buffer.whole("diagnostic")["items"]] == [3]
    assert not any("publish" in each.get("method", "") for each in client.seen[since:])
    assert client.close() == 0


def complaints(client, path):
    def is_wanted(message):
        # On Windows, pygls writes the drive in lower case.
        return message.get("params", {}).get("uri", "").lower() == path.as_uri().lower()

    return client.wait(is_wanted)["params"]["diagnostics"]


def test_the_last_good_settings_outlast_a_typo(client, tmp_path):
    path, good = tmp_path / "aimms-lsp.toml", '# ignor\nexclude = ["made/"]\n'
    write(tmp_path, {path.name: good})
    own = Buffer(client, RAGGED, (tmp_path / "own.txt").as_uri())
    for typo, place, message in (
        ("ignor = []", span(2, 0, 2, 5), "did you mean ignore?"),
        ('ignore = [\n  "dupe"]', span(3, 3, 3, 7), "unknown rule 'dupe'"),
        ("block-width = 1", span(2, 0, 2, 11), "at least 10"),
        ("ignore = ]", span(2, 0, 2, 10), "not valid TOML"),
    ):
        write(tmp_path, {path.name: good + typo})
        client.notify("workspace/didChangeWatchedFiles", {"changes": []})
        while not (shown := complaints(client, path)):  # the file was read half written
            pass
        assert (shown[0]["range"], shown[0]["severity"]) == (place, 1)
        assert message in shown[0]["message"]
        made = Buffer(client, RAGGED + "A := 1", (tmp_path / "made" / "new.txt").as_uri())
        assert made.diagnostics == made.whole("formatting", options=OPTIONS) == []
        assert own.whole("formatting", options=OPTIONS)
    write(tmp_path, {path.name: good})
    assert complaints(client, path) == []


def test_nothing_is_rewritten_under_settings_that_were_never_read(client, tmp_path):
    write(tmp_path, {"pyproject.toml": '[tool.aimms-lsp]\nexclud = ["*.txt"]'})
    buffer = Buffer(client, RAGGED + "A := 1", (tmp_path / "in.txt").as_uri())
    assert codes(buffer.diagnostics) == ["missing-semicolon"]
    assert buffer.whole("formatting", options=OPTIONS) == []
    assert buffer.actions("A", only=["source.fixAll"]) == {}
    client.notify("textDocument/didClose", buffer.document)
