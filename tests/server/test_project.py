import pytest
from editor import Buffer, codes

from lsp_client import Client, span
from support import snippet, write

CAPABILITIES = {
    "workspace": {"workspaceEdit": {"documentChanges": True, "changeAnnotationSupport": {}}},
    "textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": True}},
}
MODEL = snippet("""
    Model Shop {
        DeclarationSection Input {
            Set Depots {
                Index: d;
                Comment: "Not only 'Tallinn'";
            }
            Set Goods {
                Index: g;
            }
            Parameter Stock {
                IndexDomain: d;
                Text: "What is on the shelves";
            }
            Parameter Price {
                IndexDomain: g;
            }
            Parameter Cost {
                IndexDomain: (d,g);
                InitialData: {
                    data table
                              nuts  bolts
                    Tallinn      1      2
                    Bergen              3
                }
            }
        }
        Procedure Start {
            Body: {
                Price := Stock('Tallinn') + Cost('Bergen', 'Porto'); ! 'Tallinn' is first
            }
            Parameter Price {
                Text: "A local one";
            }
        }
    }
""")
STOCK = "Stock(d) := DATA { Tallinn : 1, Porto : 2 } ;\nCost(d,g) := { (Oslo, Porto) : 9 } ;\n"
FILES = {"shop.aimms": "", "MainProject/shop.ams": MODEL, "stock.txt": STOCK}


@pytest.fixture
def project(tmp_path):
    clients = []

    def start(files, name, capabilities=CAPABILITIES, **more):
        write(tmp_path, files)
        clients.append(client := Client(capabilities, rootUri=tmp_path.as_uri(), **more))
        return Buffer(client, (tmp_path / name).read_text("utf-8"), (tmp_path / name).as_uri())

    yield start
    assert [client.close() for client in clients] == [0] * len(clients)


def name_of(uri):
    return uri.rpartition("/")[2]


def applied(buffer, edit, files):
    texts = {name_of(name): text for name, text in files.items()}
    result = {}
    for change in edit["documentChanges"]:
        buffer.text = texts[name := name_of(change["textDocument"]["uri"])]
        result[name] = buffer.edited(change["edits"])
    return result


def next_codes(buffer, wanted):
    while codes(buffer.client.diagnostics(buffer.uri)) != wanted:
        pass
    return wanted


def test_references_go_through_data_and_code(project):
    stock = project(FILES, "stock.txt")
    found = stock.ask("references", "Tallinn", context={"includeDeclaration": True})
    places = [(name_of(each["uri"]), each["range"]["start"]["line"]) for each in found]
    assert places == [("stock.txt", 0), ("shop.ams", 21), ("shop.ams", 28)]


def test_rename_asks_before_it_changes_other_files(project):
    stock = project(FILES, "stock.txt")
    edit = stock.ask("rename", "Tallinn", newName="Tallinn Old Port")
    assert [each["needsConfirmation"] for each in edit["changeAnnotations"].values()] == [True]
    texts = applied(stock, edit, FILES)
    assert texts["stock.txt"] == STOCK.replace("Tallinn", "'Tallinn Old Port'")
    lines = texts["shop.ams"].split("\n")
    assert "Stock('Tallinn Old Port') + Cost('Bergen', 'Porto'); ! 'Tallinn' is first" in lines[28]
    assert lines[21].split("'")[1] == "Tallinn Old Port"
    assert lines[22].index("3") in range(lines[20].index("bolts"), len(lines[20]))
    assert lines[:20] == MODEL.split("\n")[:20]


def test_rename_spares_a_namesake_in_another_set(project):
    stock = project(FILES, "stock.txt")
    edit = stock.ask("rename", "Oslo, |Porto", newName="Faro")
    texts = applied(stock, edit, FILES)
    assert texts["shop.ams"] == MODEL.replace("Porto", "Faro")
    assert texts["stock.txt"] == STOCK.replace("Porto)", "Faro)")
    stock.text = STOCK
    edit = stock.ask("rename", "Porto", newName="Faro")
    assert not edit.get("changeAnnotations")
    assert applied(stock, edit, FILES) == {"stock.txt": STOCK.replace("Porto", "Faro", 1)}


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ("Stock := { Tallinn : 1, Faro : 2 } ;", "would cause a finding"),
        ("Stock := { Tallinn : 1, 'Malmö' : 2 } ;".encode("cp1252"), "saved as cp1252"),
    ],
)
def test_one_file_can_stop_a_rename(project, other, reason):
    stock = project(FILES | {"other.txt": other}, "stock.txt")
    with pytest.raises(RuntimeError, match=f"other.txt: .*{reason}"):
        stock.ask("rename", "Tallinn", newName="Faro")


def test_an_unsaved_edit_changes_the_findings_of_another_file(project, tmp_path):
    files = {"sets.txt": "Depots := { Bergen, Riga } ;", "stock.txt": "Stock := { Talinn : 1 } ;"}
    stock = project(files, "stock.txt")
    assert stock.diagnostics == []
    sets = Buffer(stock.client, files["sets.txt"], (tmp_path / "sets.txt").as_uri())
    stock.client.change(sets.uri, span(0, 20, 0, 24), "Tallinn")
    assert next_codes(stock, ["likely-typo"])
    stock.client.notify("textDocument/didClose", sets.document)
    assert next_codes(stock, []) == []


def test_an_unsaved_model_counts_too(project, tmp_path):
    stock = project(FILES, "stock.txt")
    model = Buffer(stock.client, MODEL, (tmp_path / "MainProject/shop.ams").as_uri(), "aimms")
    stock.client.change(model.uri, span(9, 18, 9, 23), "Shelf")
    assert next_codes(stock, ["undeclared-identifier"])


def test_the_diagnostics_of_the_workspace(project, tmp_path):
    client = project(FILES | {"rent.txt": "Stock := { Talinn : 1 } ;"}, "stock.txt").client

    def pull(previous=()):
        known = [{"uri": each["uri"], "value": each["resultId"]} for each in previous]
        items = client.request("workspace/diagnostic", {"previousResultIds": known})["items"]
        return {name_of(each["uri"]): each for each in items}

    assert client.capabilities["diagnosticProvider"]["workspaceDiagnostics"]
    first = pull()
    assert {name: codes(each["items"]) for name, each in first.items()} == {
        "rent.txt": ["likely-typo"],
        "stock.txt": [],
        "shop.ams": [],
    }
    assert {each["kind"] for each in pull(first.values()).values()} == {"unchanged"}
    (tmp_path / "rent.txt").unlink()
    assert pull(first.values())["rent.txt"]["items"] == []


def test_closed_files_are_pushed_on_request(project):
    files = FILES | {"rent.txt": "Stock := { Talinn : 1 } ;"}
    stock = project(files, "stock.txt", initializationOptions={"workspaceDiagnostics": True})
    pushed = stock.client.wait(lambda m: m.get("params", {}).get("uri", "").endswith("rent.txt"))
    assert codes(pushed["params"]["diagnostics"]) == ["likely-typo"]


def test_the_outline_of_a_model(project):
    def names(symbols):
        return {each["name"]: names(each.get("children") or ()) for each in symbols}

    found = project(FILES, "MainProject/shop.ams").whole("documentSymbol")
    table = {"Cost": {"nuts, bolts": {}}}
    declared = {"Depots": {}, "Goods": {}, "Stock": {}, "Price": {}, "Cost": table}
    assert names(found) == {"Shop": {"Input": declared, "Start": {"Price": {}}}}
    assert found[0]["range"] == span(0, 0, 34, 1)
    assert found[0]["children"][0]["range"] == span(1, 4, 25, 5)


def test_hover_and_definition_in_a_model(project):
    model = project(FILES, "MainProject/shop.ams")
    assert model.hover("St|ock('") == "Parameter Stock, domain d\n\nWhat is on the shelves"
    assert "A local one" in model.hover("Pr|ice :=")
    assert "Index g, over Goods" in model.hover("(d,|g)")
    assert model.ask("hover", "is fi|rst") is None
    assert model.ask("definition", "St|ock('")["range"] == span(9, 18, 9, 23)
    assert model.ask("definition", "(d,|g)")["range"] == span(7, 19, 7, 20)


def test_a_plain_client_gets_flat_symbols_and_its_own_units(project):
    model = 'Model M {\n  Set Goods { Text: "🚚"; Index: g; }\n}\n'
    files = {"m.aimms": "", "MainProject/m.ams": model, "a.txt": "A(g) := DATA TABLE\n  x\nr 1\n;"}
    data = project(files, "a.txt", capabilities={})
    found = data.whole("documentSymbol")
    assert [(each["name"], each.get("containerName")) for each in found] == [
        ("A(g)", None),
        ("x", "A(g)"),
    ]
    assert all(each["kind"] <= 18 and "location" in each for each in found)
    assert data.ask("definition", "(|g")["range"] == span(1, 33, 1, 34)
    assert data.ask("hover", "A")["contents"]["kind"] == "plaintext"
