"""What an editor is shown and offered when an entry has changed column."""

import pytest
from editor import Buffer, codes

from lsp_client import Client
from support import snippet, write

A = """
    Cost(d,c) := DATA TABLE
            Lyon  Gent  Porto
      Oslo  1850  1230   2900
      Riga        1780
    ;
"""
SLIP = ["entry-changed-column"]
OPTIONS = {"tabSize": 4, "insertSpaces": True}


def slipped(client, text=A):
    buffer = Buffer(client, text)
    for typed in ("", "2", "21", "210"):
        found = buffer.type(f"Riga  {typed}|", "2100"[len(typed)])
    assert SLIP[0] in found
    return buffer


def test_the_preferred_fix_puts_it_back(client):
    buffer = slipped(client)
    (found,) = buffer.diagnostics
    assert found["message"] == "1780 was under Gent, and is now under Porto"
    assert (buffer.at(found["range"]), found["severity"]) == ("1780", 2)
    fix, accept = buffer.actions("1780").values()
    assert (fix["title"], fix["isPreferred"]) == ("Put 1780 back under Gent", True)
    assert accept["title"] == "Accept 1780 under Porto"
    assert fix["diagnostics"] == accept["diagnostics"] == [found]
    assert buffer.become(buffer.edited(fix["edit"])) == []
    assert "  Riga  2100  1780\n" in buffer.text


def test_one_fix_for_the_error_and_the_warning_of_one_cause(client):
    buffer = Buffer(client, A)
    assert len(buffer.type("1850|", "0000.5")) > 1
    for entry in ("1850", "1230", "2900"):
        (fix,) = (each for each in buffer.actions(entry).values() if "edit" in each)
        assert fix["isPreferred"]
    assert buffer.become(buffer.edited(fix["edit"])) == []
    assert "Cost(Oslo, Gent) = 1230" in buffer.hover("1230")
    assert "Cost(Riga, Gent) = 1780" in buffer.hover("1780")


def test_accepting_is_one_step(client):
    buffer = slipped(client)
    command = buffer.actions("1780")["Accept 1780 under Porto"]["command"]
    assert command["command"] in client.capabilities["executeCommandProvider"]["commands"]
    client.ask("workspace/executeCommand", command)
    assert client.diagnostics(buffer.uri) == []
    assert buffer.whole("formatting", options=OPTIONS)
    assert buffer.type("|Cost", "\n") == []
    with pytest.raises(RuntimeError, match="has changed"):
        client.request("workspace/executeCommand", command)


def test_no_other_edit_of_ours_hides_it(client):
    faulty = A.replace("2900", "29,5") + "    Budget := 1"
    buffer = slipped(client, faulty)
    table = buffer.text.partition(";")[0]
    assert buffer.edited(buffer.whole("formatting", options=OPTIONS)).startswith(table)
    (fix_all,) = buffer.actions("Cost", only=["source.fixAll"]).values()
    assert buffer.edited(fix_all["edit"]) == buffer.text + " ;"
    assert buffer.actions("1780", only=["refactor"]) == {}
    with pytest.raises(RuntimeError, match="1780 was under Gent"):
        slipped(client).ask("rename", "Riga", newName="Rotterdam")
    fix, *_ = buffer.actions("29,5", only=["quickfix"]).values()
    assert SLIP[0] in buffer.become(buffer.edited(fix["edit"]))


def test_nothing_is_held_back_where_the_rule_is_off(client, tmp_path):
    write(tmp_path, {"aimms-lsp.toml": 'ignore = ["entry-changed-column"]'})
    buffer = Buffer(client, A.replace("2900", "29,5"), (tmp_path / "in.txt").as_uri())
    assert buffer.type("Riga  |", "2100") == ["invalid-number"]
    assert buffer.become(buffer.text.replace("29,5", "29.5")) == []
    assert buffer.actions("Cost", only=["refactor"])
    assert buffer.whole("formatting", options=OPTIONS)
    client.notify("textDocument/didClose", buffer.document)


def test_our_own_edits_raise_nothing(client):
    buffer = Buffer(client, A.replace("  Oslo", "Oslo  "))
    assert buffer.become(buffer.edited(buffer.whole("formatting", options=OPTIONS))) == []
    assert buffer.become(buffer.edited(buffer.ask("rename", "Riga", newName="Rotterdam"))) == []
    assert buffer.become(buffer.edited(buffer.ask("rename", "Gent", newName="Gelsenkirchen"))) == []
    before = buffer.text
    for action in buffer.actions("1780").values():
        assert SLIP[0] not in buffer.become(buffer.edited(action["edit"]))
        assert buffer.become(before) == []


def test_a_client_without_action_literals_gets_commands():
    client = Client({"workspace": {"applyEdit": True}})
    assert client.capabilities["codeActionProvider"] is True
    buffer = slipped(client)
    fix, accept = buffer.actions("1780").values()
    assert set(fix) == set(accept) == {"title", "command", "arguments"}
    client.ask("workspace/executeCommand", fix)
    asked = client.wait(lambda message: message.get("method") == "workspace/applyEdit")
    client.send({"id": asked["id"], "result": {"applied": True}})
    assert "  Riga  2100  1780\n" in buffer.edited(asked["params"]["edit"])
    assert codes(buffer.diagnostics) == SLIP
    client.ask("workspace/executeCommand", accept)
    assert client.diagnostics(buffer.uri) == []
    assert client.close() == 0


def test_what_moved_before_the_server_was_there(client):
    buffer = Buffer(client, A.replace("Riga  ", "Riga  2100"))
    assert buffer.diagnostics == []
    client.notify("aimms/editedSince", buffer.document | {"text": snippet(A)})
    assert codes(client.diagnostics(buffer.uri)) == SLIP
    assert buffer.become(snippet(A)) == []
