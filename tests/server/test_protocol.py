"""Synchronisation, diagnostics, settings and the server's life."""

import json
import os
from random import Random

import pytest
from editor import Buffer, codes

import generators
from aimms_lsp.source.lines import split_lines, to_units
from lsp_client import Client, position, span
from support import ROOT, analyse, run, write

FAULTY = "T := DATA TABLE\n        a  b\n'é😀'\f    7\n;\n"


def big_table(rows, row="r{0:<6}  {0:>6}"):
    return (
        "T := DATA TABLE\n              a\n"
        + "".join(row.format(n) + "\n" for n in range(rows))
        + ";\n"
    )


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 13), ("utf-16", 10), ("utf-32", 9)])
def test_positions_in_each_encoding(encoding, column):
    client = Client({"general": {"positionEncodings": [encoding]}})
    uri = "file:///c%3A/My%20Data/in.txt"
    (found,) = client.open(uri, FAULTY)
    assert found["range"] == span(2, column, 2, column + 1)
    assert [each["location"]["range"]["start"]["line"] for each in found["relatedInformation"]] == [
        1,
        1,
    ]
    assert client.change(uri, span(2, column - 1, 2, column), "") == []
    assert "= 7" in client.at("textDocument/hover", uri, 2, column - 1)["contents"]["value"]
    assert codes(client.change(uri, span(2, 999, 99, 0), "")) == ["missing-semicolon"]

    random = Random(encoding)
    text = generators.sound_file(random)
    client.change(uri, None, text)
    for _ in range(60):
        lines = split_lines(text)
        start, end, new, text = generators.random_edit(random, text)
        where = [
            n for p in (start, end) for n in (p.line, to_units(lines[p.line], p.column, encoding))
        ]
        got = client.change(uri, span(*where), new)
        shown = [(each["range"]["start"]["line"], each["code"], each["message"]) for each in got]
        shown = [each for each in shown if each[1] != "entry-changed-column"]
        fresh = [(f.start.line, f.rule, f.message) for f in analyse(text).findings()]
        # Where the server knows how a row was pushed, it shows each misplaced entry by itself.
        folded = {line for line, _, message in fresh if message.endswith("of this row misplaced")}
        assert [f for f in shown if f[0] not in folded] == [f for f in fresh if f[0] not in folded]
        assert {f[:2] for f in fresh} <= {f[:2] for f in shown}
    assert client.close() == 0


def test_the_same_findings_as_the_command_line(client):
    for path in (ROOT / "examples" / "faulty.txt", ROOT / "examples/project/data/stock.txt"):
        expected = json.loads(run("check", path, "--output-format", "json").out)
        found = client.open(path.as_uri(), path.read_text(encoding="utf-8"))
        assert [(d["code"], d["message"], d["range"]["start"]["character"] + 1) for d in found] == [
            (f["rule"], f["message"], f["start"]["column"]) for f in expected
        ]


def test_a_byte_order_mark_takes_no_position(client):
    buffer = Buffer(client, "\ufeffA := 1,5 ;")
    assert buffer.at(buffer.diagnostics[0]["range"]) == "1,5"
    assert client.change(buffer.uri, span(0, 7, 0, 8), ".") == []


def test_diagnostics_are_capped_and_cleared_on_close(client):
    buffer = Buffer(client, big_table(700, "r{0:<6}  1"))
    assert len(buffer.diagnostics) == 501
    assert buffer.diagnostics[-1]["message"].startswith("200 more")
    many = client.change(buffer.uri, None, big_table(30_000, "r{0:<6}  1"))
    assert many[-1]["message"].startswith("about 29500 more")
    client.notify("textDocument/didClose", buffer.document)
    assert client.diagnostics(buffer.uri) == []


def test_a_burst_is_worked_once_and_hover_is_answered_meanwhile(client):
    buffer = Buffer(client, big_table(100_000))
    since = len(client.seen)
    burst = [client.change_message(buffer.uri, span(1, 15, 1, 15), letter) for letter in "dcb"]
    hover = {
        "id": "h",
        "method": "textDocument/hover",
        "params": buffer.document | {"position": position(90_002, 14)},
    }
    client.send(*burst, hover)
    assert client.diagnostics(buffer.uri) == []
    answer, published = client.seen[since:]
    assert "T(r90000, abcd) = 90000" in answer["result"]["contents"]["value"]
    assert published["params"]["version"] == 4


def test_pulling_replaces_pushing_and_can_be_cancelled():
    refreshes = {"diagnostics": {"refreshSupport": True}}
    client = Client({"textDocument": {"diagnostic": {}}, "workspace": refreshes})
    buffer = Buffer(client, FAULTY)
    assert codes(buffer.whole("diagnostic")["items"]) == ["entry-between-columns"]
    since = len(client.seen)
    pull = {"id": "p", "method": "textDocument/diagnostic", "params": buffer.document}
    cancel = {"method": "$/cancelRequest", "params": {"id": "p"}}
    client.send(client.change_message(buffer.uri, None, big_table(5000)), pull, cancel)
    assert client.response("p")["error"]["code"] == -32800
    assert buffer.whole("diagnostic")["items"] == []
    assert [each for each in client.seen[since:] if "method" in each] == []
    assert client.close() == 0


def test_a_failing_request_does_not_stop_the_server(client):
    for params in ({"textDocument": {"uri": "file:///not/open"}}, {"nonsense": 1}):
        with pytest.raises(RuntimeError):
            client.request("textDocument/documentSymbol", params)
    assert any(each.get("method") == "window/logMessage" for each in client.seen)
    assert codes(Buffer(client, FAULTY).diagnostics) == ["entry-between-columns"]


def test_the_server_ends_when_its_input_does():
    client = Client()
    client.process.stdin.close()
    assert client.process.wait(30) == 1


def test_a_configuration_named_on_the_command_line_is_followed(tmp_path):
    write(tmp_path, {"shared.toml": ""})
    client = Client(flags=("--config", str(tmp_path / "shared.toml")))
    buffer = Buffer(client, "A := 1", (tmp_path / "in.txt").as_uri())
    assert codes(buffer.diagnostics) == ["missing-semicolon"]
    write(tmp_path, {"shared.toml": 'ignore = ["missing-semicolon"]'})
    assert client.diagnostics(buffer.uri) == []
    assert client.close() == 0


def test_settings_and_models_are_followed_in_each_folder(tmp_path):
    model = "Model M { Parameter Stock { Range: %s; } }"
    write(tmp_path, {"a/aimms-lsp.toml": 'model = "m.ams"', "a/m.ams": model % "binary"})
    write(tmp_path, {"b/other.txt": "Fleet := 3 ;"})
    folders = [{"uri": (tmp_path / name).as_uri(), "name": name} for name in "ab"]
    client = Client(workspaceFolders=folders)
    first, second = (
        Buffer(client, "Stock := 5 ;", (tmp_path / f / "in.txt").as_uri()) for f in "ab"
    )
    assert (codes(first.diagnostics), second.diagnostics) == (["value-out-of-range"], [])

    write(tmp_path, {"a/aimms-lsp.toml": 'model = "m.ams"\nseverity.value-out-of-range = "info"'})
    assert [each["severity"] for each in client.diagnostics(first.uri)] == [3]
    write(tmp_path, {"a/m.ams": model % "nonnegative"})
    assert client.diagnostics(first.uri) == []
    write(tmp_path, {"b/aimms-lsp.toml": "ignor = []"})
    client.notify("workspace/didChangeWatchedFiles", {"changes": []})
    told = client.wait(lambda message: message.get("method") == "window/showMessage")
    assert "did you mean ignore?" in told["params"]["message"]

    (tmp_path / "b/aimms-lsp.toml").write_text('include = ["*.tab"]')
    assert [each["name"] for each in client.request("workspace/symbol", {"query": "flt"})] == [
        "Fleet"
    ]
    for name, text, report in (
        ("x.tab", "", True),
        ("x.txt", FAULTY, True),
        ("x.txt", "Hello", False),
    ):
        asked = {"uri": (tmp_path / "b" / name).as_uri(), "text": text, "guess": True}
        assert client.request("aimms/isDataFile", asked) is report
    assert client.close() == 0


def test_a_file_that_the_model_reads_is_a_data_file(client, tmp_path):
    model = 'Model M { Procedure P { Body: { read from file "stock.in"; } } }'
    write(tmp_path, {"aimms-lsp.toml": 'model = "m.ams"', "m.ams": model, "stock.in": ""})
    for name, report in (("stock.in", True), ("other.in", False)):
        asked = {"uri": (tmp_path / name).as_uri(), "text": "", "guess": False}
        assert client.request("aimms/isDataFile", asked) is report


def test_tables_in_a_model(client):
    path = ROOT / "examples/project/MainProject/Freight.ams"
    buffer = Buffer(client, path.read_text(), path.as_uri(), "aimms")
    assert "Handling(Hamburg, bolts) = 0.9" in buffer.hover("0.9")
    line, column = buffer.find("0.9")
    (found,) = client.change(buffer.uri, span(line, column, line, column), "1234")
    assert found["code"] == "entry-straddles-columns"
    assert found["range"] == span(line, column, line, column + 7)


def test_no_request_fails_anywhere_in_a_faulty_file(client):
    at_a_place = ["hover", "completion", "documentHighlight", "definition", "prepareRename"]
    on_the_whole = ["documentSymbol", "foldingRange", "semanticTokens/full"]
    options = {"tabSize": 8, "insertSpaces": True}
    for random in map(Random, range(int(os.environ.get("AIMMS_LSP_EXAMPLES", "40")))):
        text, uri = generators.faulty_file(random), "untitled:any"
        found = client.open(uri, text)
        document, lines = {"textDocument": {"uri": uri}}, split_lines(text)
        for method in on_the_whole:
            assert client.request(f"textDocument/{method}", document) is not None
        assert (
            client.request("textDocument/formatting", document | {"options": options}) is not None
        )
        for each in found[:3]:
            asked = {"range": each["range"], "context": {"diagnostics": []}}
            assert client.request("textDocument/codeAction", document | asked) is not None
        for _ in range(6):
            line = random.randrange(len(lines) + 1)
            place = uri, line, random.randrange(len([*lines, ""][line]) + 3)
            for method in at_a_place:
                client.at(f"textDocument/{method}", *place)
            client.at("textDocument/references", *place, context={"includeDeclaration": True})
            client.at("aimms/cell", *place)


def test_a_request_for_a_file_that_is_not_open_reads_it_from_the_disk(client, tmp_path):
    path = tmp_path / "closed.txt"
    path.write_text("Stock(d) := DATA { Oslo : 1, Oslo : 2 } ;\n", encoding="utf-8")
    document = {"textDocument": {"uri": path.as_uri()}}
    assert client.request("textDocument/documentSymbol", document)[0]["name"].startswith("Stock")
    assert "Oslo" in client.at("textDocument/hover", path.as_uri(), 0, 26)["contents"]["value"]
    (found,) = client.request("textDocument/diagnostic", document)["items"]
    assert found["code"] == "conflicting-values"


@pytest.mark.parametrize(
    "method", ["isDataFile", "encoding", "cell", "rowsInView", "tableCommand", "keepColumns", "key"]
)
@pytest.mark.parametrize(
    "params", [None, [], {"uri": 1}, {"textDocument": {"uri": "untitled:x"}, "position": "top"}]
)
def test_malformed_parameters_of_our_own_requests(client, method, params):
    assert client.response(client.ask(f"aimms/{method}", params))["error"]["code"] == -32602


def test_the_result_ids_of_an_earlier_server_are_not_taken_for_ours(tmp_path):
    path, held = tmp_path / "in.txt", []
    for members in ("a, a", "a, b"):
        path.write_text(f"Depots := DATA {{ {members} }} ;\n", encoding="utf-8")
        server = Client(rootUri=tmp_path.as_uri())
        (report,) = server.request("workspace/diagnostic", {"previousResultIds": held})["items"]
        assert (report["kind"], server.close()) == ("full", 0)
        held = [{"uri": report["uri"], "value": report["resultId"]}]
