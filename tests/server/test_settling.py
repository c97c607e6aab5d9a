"""Keys that slip in an editor, and the actions by which the user settles a finding."""

import pytest
from editor import Buffer, codes

FULL = """\
Cost(d,c) := DATA TABLE
        2023  2024  2025
  Oslo  1850  1230  2900
  Riga  1111  1780  3333
;
"""
SLIP = ["values-changed-key"]
TWICE = FULL.replace(";", "  OSLO     7     8     9  ! new\n;")


def test_years_are_rolled_on_one_at_a_time_and_accepted(client):
    buffer = Buffer(client, FULL)
    assert buffer.become(FULL.replace("2025", "2026")) == []
    client.notify("textDocument/didSave", buffer.document)
    assert buffer.become(buffer.text.replace("2024", "2025")) == SLIP
    assert buffer.become("! A note\n" + buffer.text.replace("2023", "2024")) == SLIP
    assert buffer.diagnostics[0]["range"]["start"] == {"line": 2, "character": 8}
    command = buffer.actions("2024")["Accept all moves in this table"]["command"]
    client.request("workspace/executeCommand", command)
    assert buffer.become(buffer.text + "\n") == buffer.become(FULL) == []


def test_a_table_that_was_typed_is_known_once_it_is_saved(client):
    buffer = Buffer(client, "A := 1 ;\n")
    buffer.become(FULL)
    client.notify("textDocument/didSave", buffer.document)
    swapped = FULL.replace("Oslo", "Bern").replace("Riga", "Oslo").replace("Bern", "Riga")
    assert buffer.become(swapped) == SLIP
    assert buffer.become(FULL) == []


def test_a_name_typed_into_the_header_is_one_warning(client):
    buffer = Buffer(client, FULL)
    assert buffer.type("|2023", "2022  ") == SLIP
    edit = buffer.actions("2022")["Put the entries of all rows back"]["edit"]
    assert buffer.become(buffer.edited(edit)) == []


def test_a_deleted_header(client):
    buffer = Buffer(client, FULL)
    assert len(buffer.become(FULL.replace("        2023  2024  2025\n", ""))) == 1
    assert "this header was the row Oslo" in buffer.diagnostics[0]["message"]


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("Keep the first row, on line 3", FULL.replace(";", "  ! new\n;")),
        ("Keep the second row, on line 5", TWICE.replace("  Oslo  1850  1230  2900\n", "")),
        (
            "Ignore duplicate-row here",
            TWICE.replace("  OSLO", "  ! aimms-lsp: ignore[duplicate-row]\n  OSLO"),
        ),
    ],
)
def test_a_row_that_is_given_twice(client, title, text):
    buffer = Buffer(client, TWICE)
    assert buffer.edited(buffer.actions("OSLO")[title]["edit"]) == text
    assert buffer.become(text) == []


def test_no_row_is_dropped_for_a_range_that_overlaps_it(client):
    buffer = Buffer(client, "T := DATA TABLE\n            a\n  r1 .. r3  1\n  r2        2\n;\n")
    assert codes(buffer.diagnostics) == ["duplicate-row"]
    assert not [title for title in buffer.actions("r2  ") if title.startswith("Keep")]


def test_what_aimms_cannot_read_is_not_ignored(client):
    assert not [t for t in Buffer(client, "Toll := 2,5 ;\n").actions("2,5") if "Ignore" in t]


def test_a_finding_in_a_model_is_ignored(client):
    text = f"Model M {{\n Procedure P {{\n  Body: {{\n{TWICE}  }}\n }}\n}}\n"
    buffer = Buffer(client, text, "untitled:settled.ams", "aimms")
    edit = buffer.actions("OSLO")["Ignore duplicate-row here"]["edit"]
    assert "duplicate-row" not in buffer.become(buffer.edited(edit))
