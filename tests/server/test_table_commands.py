import pytest
from editor import Buffer

from lsp_client import span

COST = "Cost(d,c) := DATA TABLE\n        Lyon  Gent\n  Oslø  1850  1230\n  Riga\n;\nX := 1 ;\n"


def command(buffer, name, line, column, **more):
    asked = buffer.document | {"range": span(line, column, line, column), "command": name}
    return buffer.client.request("aimms/tableCommand", asked | more)


def test_a_command_gives_edits_and_a_selection_in_the_new_text(client):
    buffer = Buffer(client, COST)
    result = command(buffer, "insertColumnRight", 2, 9)
    buffer.text = buffer.edited(result["edits"])
    assert buffer.text.split("\n")[1:3] == ["        Lyon  new  Gent", "  Oslø  1850       1230"]
    assert buffer.at(result["selection"]) == "new"


def test_cells_are_pasted_past_the_end_of_a_line(client):
    buffer = Buffer(client, COST)
    result = command(buffer, "paste", 3, 16, text="7\r\n")
    assert buffer.edited(result["edits"]) == COST.replace("Riga", "Riga           7")


def test_copying_edits_nothing(client):
    result = command(Buffer(client, COST), "copy", 2, 3)
    assert (result["edits"], result["text"]) == ([], "\tLyon\tGent\nOslø\t1850\t1230\nRiga\t\t\n")


def test_a_selection_in_a_model_counts_its_margin(client):
    rows = "".join(f"\t\t\t{row}\n" for row in ("data table", "     a", "  r  1"))
    text = f"Model M {{\n\tParameter P {{\n\t\tInitialData: {{\n{rows}\t\t}}\n\t}}\n}}\n"
    buffer = Buffer(client, text, language="aimms")
    result = command(buffer, "insertRowBelow", 5, 6)
    buffer.text = buffer.edited(result["edits"])
    assert buffer.text.split("\n")[5:8] == ["\t\t\t  r    1", "\t\t\t  new", "\t\t}"]
    assert buffer.at(result["selection"]) == "new"


def test_outside_a_table_there_is_no_result(client):
    assert command(Buffer(client, COST), "deleteRow", 5, 0) is None


def test_what_cannot_be_done_is_refused(client):
    buffer = Buffer(client, COST)
    with pytest.raises(RuntimeError, match="first row"):
        command(buffer, "moveRowUp", 2, 3)
    with pytest.raises(RuntimeError, match="must be one of"):
        command(buffer, "shuffle", 2, 3)
    with pytest.raises(RuntimeError, match="has changed"):
        command(buffer, "deleteRow", 2, 3, textDocument={"uri": buffer.uri, "version": 99})


def test_a_long_table_is_formatted_in_few_edits_that_spare_the_cell_of_the_cursor(client):
    rows = "".join(f"r{n:<9}{n:>6}{n:>9}\n" for n in range(3000))
    buffer = Buffer(client, f"T := DATA TABLE\n{'a':>16}{'b':>9}\n{rows};\n")
    buffer.ask("hover", "r1500")
    edits = buffer.whole("formatting", options={"tabSize": 4, "insertSpaces": True})
    assert buffer.edited(edits).split("\n")[1502] == "  r1500  1500  1500"
    assert len(edits) < 10
    on_cursor = [
        e for e in edits if e["range"]["start"]["line"] <= 1502 <= e["range"]["end"]["line"]
    ]
    assert on_cursor and not any(buffer.at(edit["range"]).strip() for edit in on_cursor)


def test_other_clients_get_the_commands_as_code_actions_when_they_ask(client):
    buffer = Buffer(client, COST)
    moved = buffer.edited(buffer.actions("Gent")["Move the column left"]["edit"])
    assert moved.split("\n")[1:3] == ["        Gent  Lyon", "  Oslø  1230  1850"]
    assert set(buffer.actions("Riga", triggerKind=1)) == {
        "Insert a row below",
        "Delete the row",
        "Move the row up",
    }
    assert set(buffer.actions("Cost")) == {"Transpose the table", "Turn the table into a list"}
    assert not buffer.actions("Gent", triggerKind=2)


def test_an_entry_that_has_slipped_is_neither_formatted_nor_rearranged(client):
    buffer = Buffer(client, "T := DATA TABLE\n      Lyon  Gent  Porto\nRiga        1780\n;\n")
    client.change(buffer.uri, span(2, 6, 2, 6), "2100  ")
    assert not buffer.whole("formatting", options={"tabSize": 4, "insertSpaces": True})
    with pytest.raises(RuntimeError, match="First mend line 3: 1780"):
        command(buffer, "sortAscending", 2, 0)
