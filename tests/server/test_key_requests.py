"""The requests that pass on keys, in UTF-16 units as VS Code sends them."""

import pytest

from lsp_client import Client, position, span

TABLE = """Cost(d,c) := DATA TABLE
        Lyon  Gent  Porto
  Oslo  1850  1230   2900
  '🚚'         1780
;
"""


@pytest.fixture(scope="module")
def server():
    client = Client()
    yield client
    assert client.close() == 0


class Keyboard:
    def __init__(self, client, uri, text, line, column):
        self.client, self.uri, self.version = client, uri, 1
        # Each character of these lines is one UTF-16 unit.
        self.lines = text.replace("🚚", "🚚_").split("\n")
        self.selection, self.arrival = span(line, column, line, column), "other"
        self.findings = client.open(uri, text)

    def ask(self, method, **params):
        document = {"uri": self.uri, "version": self.version}
        return self.client.request(f"aimms/{method}", {"textDocument": document, **params})

    def change(self, where, text):
        line = where["start"]["line"]
        start, end = where["start"]["character"], where["end"]["character"]
        edited = self.lines[line][:start] + text + self.lines[line][end:]
        self.lines[line : line + 1] = edited.split("\n")
        self.version += 1
        self.findings = self.client.change(self.uri, where, text)

    def apply(self, outcome):
        for edit in reversed(outcome["edits"] if outcome else []):
            self.change(edit["range"], edit["newText"])
        self.selection = outcome["selections"][0] if outcome else self.selection

    def press(self, key):
        start, end = self.selection["start"], self.selection["end"]
        if name := {"⇥": "next", "⇤": "previous", "⏎": "down"}.get(key):
            self.apply(self.ask("key", key=name, position=start, arrival=self.arrival))
            self.arrival = "key"
            return
        line, column, text = start["line"], start["character"], key.strip("⌫")
        splice = [column, end["character"] - column, len(text)]
        edited = {
            "line": line,
            "before": self.lines[line].replace("🚚_", "🚚"),
            "splices": [splice],
        }
        self.change(self.selection, text)
        self.selection = span(line, column + len(text), line, column + len(text))
        cursors = [self.selection["start"]]
        self.apply(self.ask("keepColumns", lines=[edited], positions=cursors, typed=True))
        self.arrival = "typing"


@pytest.mark.parametrize(
    ("line", "keys", "last_row"),
    [
        (3, "⇥⇥21000.5", "  '🚚_'   21000.5  1780"),
        (2, "⇥⌫Rotterdam⇥⌫⇥1⏎⌫⇥7", "  '🚚_'                    7"),
        (1, "⇥⌫Marseille⇥X⇥⇥Basel⏎1⏎2", "  '🚚_'              1780         2"),
    ],
)
def test_our_keys_leave_no_finding(server, line, keys, last_row):
    keyboard = Keyboard(server, f"untitled:keys-{line}", TABLE, line, 0)
    for key in keys:
        keyboard.press(key)
    assert keyboard.lines[3] == last_row
    assert keyboard.findings == []


def test_a_long_table_is_widened_by_one_edit(server):
    rows = "".join(f"  {n:04}" + "     1" * (n % 2) + "\n" for n in range(1200))
    keyboard = Keyboard(server, "untitled:long", TABLE.replace(";", rows + ";"), 2, 6)
    keyboard.change(keyboard.selection, "Nord")
    edited = {"line": 2, "before": TABLE.split("\n")[2], "splices": [[6, 0, 4]]}
    (edit,) = keyboard.ask("keepColumns", lines=[edited], positions=[], typed=True)["edits"]
    lines = edit["newText"].split("\n")
    assert edit["range"] == span(1, 0, 1203, 12)
    assert (lines[0].index("Lyon"), lines[-2:]) == (20, ["  1198", "  1199" + " " * 17 + "1"])
    assert server.change(keyboard.uri, edit["range"], edit["newText"]) == []


def test_a_request_for_another_version_is_refused(server):
    keyboard = Keyboard(server, "untitled:stale", TABLE, 2, 0)
    keyboard.version = 0
    with pytest.raises(RuntimeError, match="has changed"):
        keyboard.ask("key", key="next", position=position(2, 0), arrival="other")


def test_rows_in_view(server):
    text = TABLE + "COMPOSITE TABLE\n d     p     Stock\n Oslo  nuts      5\n;\n"
    rows = Keyboard(server, "untitled:view", text, 0, 0).ask("rowsInView", first=3, last=99)
    assert [tuple(row.values()) for row in rows if row["label"]] == [
        (3, 1, "'🚚'", 2),
        (6, 6, "d     p", 1),
        (7, 6, "Oslo  nuts", 1),
    ]


def test_the_encoding_of_a_file(server, tmp_path):
    path = tmp_path / "western.txt"
    path.write_bytes(b"Depots := DATA { 'Malm\xf6' } ;")
    assert server.request("aimms/encoding", {"uri": path.as_uri()}) == "cp1252"
    assert server.request("aimms/encoding", {"uri": (tmp_path / "absent").as_uri()}) is None
