import pytest
from editor import Buffer

from lsp_client import span
from support import ROOT, analyse, formatted, meaning, write

TEXT = """
    Depots := DATA { Oslo, Riga, 'Le Havre', d01 .. d12 } ;
    Home := 'Oslo' ;
    Cost(d,'sea',c) := DATA TABLE
            Lyon  Gent  Oslo
      Oslo           5
      Riga     7     8     9
    +       Bonn
      Riga     1
    ;
    COMPOSITE TABLE
      d     p      Stock(d,p)
      oslo  bolts          40
      Riga  nuts
    ;
"""
OPTIONS = {"tabSize": 4, "insertSpaces": True}


@pytest.fixture
def buffer(client):
    return Buffer(client, TEXT)


@pytest.mark.parametrize(
    ("needle", "shown"),
    [
        ("  |5", "Cost(Oslo, 'sea', Gent) = 5"),
        ("Oslo     |  ", "Cost(Oslo, 'sea', Lyon)\n```\n\nThis cell is blank, so no value"),
        ("Gent", "Column identifier, with 2 entries"),
        ("Riga     7", "Row identifier, with 3 entries"),
        ("Cost", "A table of 5 entries in 2 blocks"),
        ("Depots", "A set of 15 elements"),
        ("d01", "A range of 12 elements"),
        ("40", "Stock(oslo, bolts) = 40"),
        ("Stock", "Quantity column, with 1 entry"),
        ("p      S", "Index column, with 2 entries"),
        ("Home", "Home = 'Oslo'"),
    ],
)
def test_hover(buffer, needle, shown):
    assert shown in buffer.hover(needle)


def test_text_from_the_file_stays_text_in_a_hover(client):
    buffer = Buffer(client, 'A := "```[x](http://a)" ;')
    assert buffer.ask("hover", "A")["contents"]["value"].startswith(
        '````aimms-data\nA = "```[x](http://a)"\n````'
    )


def test_text_from_the_model_stays_text_in_a_hover(client, tmp_path):
    model = 'Model M { Parameter A { Text: "![x](http://a) <b>"; } }'
    write(tmp_path, {"aimms-lsp.toml": 'model = "m.ams"', "m.ams": model})
    shown = Buffer(client, "A := 1 ;", (tmp_path / "a.txt").as_uri()).ask("hover", "A")
    assert shown["contents"]["value"].endswith(r"!\[x\](http\://a) \<b\>")


def test_hover_and_definition_with_a_model(client):
    path = ROOT / "examples/project/data/stock.txt"
    buffer = Buffer(client, path.read_text(), path.as_uri())
    assert (
        "Parameter Stock, domain (d,p), range nonnegative, unit ton\n```\n\nGoods"
        in buffer.hover("40")
    )
    target = buffer.ask("definition", "Stock")
    assert (target["uri"].rpartition("/")[2], target["range"]) == (
        "Freight.ams",
        span(10, 14, 10, 19),
    )
    assert "Tallinn" in labels(buffer, "Hamb|urg")


def tokens(buffer, method="full", **more):
    legend = buffer.client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    data, line, column = buffer.whole(f"semanticTokens/{method}", **more)["data"], 0, 0
    for down, right, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, right + column * (not down)
        yield buffer.at(span(line, column, line, column + length)), legend[kind]


def test_each_entry_takes_the_colour_of_its_column(buffer):
    in_range = list(tokens(buffer, "range", range=span(3, 0, 5, 0)))
    assert in_range == [
        *[("Lyon", "header0"), ("Gent", "header1"), ("Oslo", "header2")],
        *[("Oslo", "rowIdentifier"), ("5", "column1")],
    ]
    assert {*in_range, ("bolts", "indexCell"), ("40", "column2"), ("TABLE", "keyword")} <= set(
        tokens(buffer)
    )


def test_symbols_pin_the_header_and_statements_fold(buffer):
    symbols = buffer.whole("documentSymbol")
    assert [each["name"] for each in symbols] == ["Depots", "Home", "Cost(d, 'sea', c)", "Stock"]
    blocks = [each["range"] for each in symbols[2]["children"]]
    assert [(each["start"]["line"], each["end"]["line"]) for each in blocks] == [(3, 5), (6, 8)]
    folds = {(each["startLine"], each["endLine"]) for each in buffer.whole("foldingRange")}
    assert folds == {(2, 8), (3, 5), (6, 8), (9, 13), (10, 13)}


def test_highlights_and_references(buffer):
    def texts(found):
        return [buffer.at(each["range"]) for each in found]

    assert texts(buffer.ask("documentHighlight", "8")) == ["Gent", "Riga"]
    assert texts(buffer.ask("documentHighlight", "40")) == ["Stock(d,p)", "oslo", "bolts"]
    context = {"includeDeclaration": True}
    assert texts(buffer.ask("references", "Oslo", context=context)) == [
        "Oslo",
        "'Oslo'",
        "Oslo",
        "Oslo",
        "oslo",
    ]
    assert texts(buffer.ask("references", "(|d,", context=context)) == ["d"] * 3


@pytest.mark.parametrize("name", ["Bodø by the sea", "X", "Oslø"])
def test_rename_moves_no_entry_to_another_column(buffer, name):
    result = analyse(buffer.edited(buffer.ask("rename", "Oslo", newName=name)))
    assert result.findings() == []
    assert meaning(result) == [
        (
            identifier,
            tuple(name if str(p).lower() == "oslo" else p for p in parts),
            text.replace("Oslo", name),
        )
        for identifier, parts, text in meaning(analyse(buffer.text))
    ]


def test_rename_refuses_to_merge_two_elements(buffer):
    assert buffer.ask("prepareRename", "Cost") is None
    with pytest.raises(RuntimeError, match="duplicate"):
        buffer.ask("rename", "Oslo", newName="riga")


def labels(buffer, needle):
    return [each["label"] for each in buffer.ask("completion", needle)["items"]]


def test_completion(client):
    more = "Fee(d) := { Riga : 1,  } ;\nToll( \nSize := \nCOMPOSITE TABLE\n  p    d\n  n\n;\n\n"
    buffer = Buffer(client, TEXT.replace("\n    ", "\n") + more)
    depots = {"Le Havre", "Oslo", "Riga", *(f"d{n:02}" for n in range(1, 13))}
    assert set(labels(buffer, "1, | }")) == depots
    assert labels(buffer, "Toll(|") == ["c", "d", "p"]
    assert "DATA TABLE" in labels(buffer, "Size := |")
    assert labels(buffer, "  n|\n;") == ["bolts", "nuts"]
    assert {"COMPOSITE TABLE statement", "Cost", "Stock"} <= set(labels(buffer, "  n\n;\n|\n"))


def test_the_current_cell_and_its_neighbours(buffer):
    found = buffer.client.at("aimms/cell", buffer.uri, *buffer.find("  |5"))
    assert found == {
        "reference": "Cost(Oslo, 'sea', Gent)",
        "previous": {"range": span(4, 8, 4, 8), "padding": 0},
        "next": {"range": span(4, 20, 4, 20), "padding": 2},
    }


def test_formatting_edits_single_lines_and_keeps_to_its_range(client):
    table = "T := DATA TABLE\n     a\n  r  1\ns    2\n;\n"
    buffer = Buffer(client, table * 2)
    edits = buffer.whole("formatting", options=OPTIONS)
    assert [each["range"] for each in edits] == [span(3, 0, 3, 6), span(8, 0, 8, 6)]
    assert buffer.edited(edits) == formatted(table * 2)
    assert buffer.whole("rangeFormatting", range=span(6, 0, 7, 1), options=OPTIONS) == edits[1:]


def test_each_choice_is_its_own_action_and_fix_all_is_safe(client):
    buffer = Buffer(client, "T := DATA TABLE\n   Lyon  Gent\nr     1234\ns     1\ns     1\n")
    actions = buffer.actions("1234", only=["quickfix"])
    assert {title: buffer.edited(a["edit"]).split("\n")[2] for title, a in actions.items()} == {
        "Move 1234 under Lyon": "r  1234",
        "Move 1234 under Gent": "r        1234",
    }
    (fix_all,) = buffer.actions("T", only=["source.fixAll"]).values()
    assert (
        buffer.edited(fix_all["edit"]) == "T := DATA TABLE\n   Lyon  Gent\nr     1234\ns     1\n;\n"
    )


def test_splitting_a_large_table_waits_until_it_is_chosen(client):
    header = "      " + "".join(f"  column{n:02}" for n in range(15))
    rows = "".join(f"r{n:<5}" + f"{n:>10}" * 15 + "\n" for n in range(400))
    buffer = Buffer(client, f"T := DATA TABLE\n{header}\n{rows};\n")
    (action,) = buffer.actions("r7 ").values()
    assert "edit" not in action
    split = buffer.edited(client.request("codeAction/resolve", action)["edit"])
    assert max(map(len, split.split("\n"))) <= 100
    assert set(meaning(analyse(split))) == set(meaning(analyse(buffer.text)))
    assert list(Buffer(client, split).actions("r7 ")) == ["Join the + blocks of the table"]
