"""Each case is a table with its cursor, some keys, and the table afterwards."""

import pytest

from aimms_lsp.editing.keyboard.line_changes import LineChange, changes_from
from aimms_lsp.editing.keyboard.moves import Arrival, MoveKey, move
from aimms_lsp.editing.keyboard.repair import keep_columns
from aimms_lsp.editing.keyboard.typed_table import LONG, ObstacleError, TypedTable
from aimms_lsp.editing.proof import ProofError
from aimms_lsp.source.lines import Position, apply_line_edits
from typist import Typist

HEAD = "Cost(d,c) := DATA TABLE\n"
HEADER = "        Lyon  Gent  Porto"
OSLO = "  Oslo  1850  1230   2900"
RIGA = "  Riga        1780"


def table(*lines):
    return HEAD + "\n".join(lines) + "\n;\n"


def at(old, new):
    return table(HEADER, OSLO, RIGA).replace(old, new, 1)


CASES = {
    "a blank cell takes its padding": (
        at("Riga  ", "Riga  |"),
        "2100",
        table(HEADER, OSLO, "  Riga  2100|  1780"),
    ),
    "a deleted entry leaves blanks": (
        at("1850", "«1850»"),
        "⌫",
        table(HEADER, "  Oslo  |      1230   2900", RIGA),
    ),
    "numbers widen their column to the left": (
        at("1850", "«1850»"),
        "21000.5",
        table(
            "           Lyon  Gent  Porto", "  Oslo  21000.5|  1230   2900", "  Riga           1780"
        ),
    ),
    "a quoted name is one cell from its first quote on": (
        at("Oslo", "«Oslo»"),
        "'Le Mans'",
        table(
            "             Lyon  Gent  Porto",
            "  'Le Mans'|  1850  1230   2900",
            "  Riga             1780",
        ),
    ),
    "a unit belongs to its number": (
        at("1230", "«1230»"),
        "85 [km]",
        table("        Lyon  Gent       Porto", "  Oslo  1850    85 [km]|   2900", RIGA),
    ),
    "a longer header takes its entries along": (
        at("Lyon", "«Lyon»"),
        "Lisbon",
        table(
            "        Lisbon|  Gent  Porto", "  Oslo    1850  1230   2900", "  Riga          1780"
        ),
    ),
    "a header that is deleted and typed anew keeps its entries": (
        at("Porto", "Porto|"),
        "⌫⌫⌫⌫⌫X",
        table("        Lyon  Gent      X|", OSLO, RIGA),
    ),
    "text in the indentation joins the row identifier": (
        at("  Riga", " | Riga"),
        "N",
        table(
            "          Lyon  Gent  Porto", "  Oslo    1850  1230   2900", "  N| Riga        1780"
        ),
    ),
    "blanks push no entry out of its column": (
        at("Riga", "Riga|"),
        " " * 14,
        table(HEADER, OSLO, "  Riga        |1780"),
    ),
    "blanks mend a row that has slipped": (
        at(RIGA, "  Riga      |17  1780"),
        "  ",
        table(HEADER, OSLO, "  Riga        |17  1780"),
    ),
    "blanks before a header move its column": (
        at("Gent", "|Gent"),
        "  ",
        table(
            "        Lyon    |Gent  Porto", "  Oslo  1850    1230   2900", "  Riga          1780"
        ),
    ),
    "a row that is commented out keeps its positions": (
        at("  Oslo", "  |Oslo"),
        "!",
        table(HEADER, "! |Oslo  1850  1230   2900", RIGA),
    ),
    "and when it comes back": (
        at("  Oslo", "!| Oslo"),
        "⌫",
        table(HEADER, " | Oslo  1850  1230   2900", RIGA),
    ),
    "rulers, commented rows and comments follow a widening, and prose stays": (
        table(
            HEADER,
            "! ----  ----  ----",
            "  Oslo  1850|  1230  ! x",
            "! Bern     1",
            "! a long remark here",
        ),
        "0",
        table(
            "         Lyon  Gent  Porto",
            "! ----   ----  ----",
            "  Oslo  18500|  1230  ! x",
            "! Bern      1",
            "! a long remark here",
        ),
    ),
    "tabs count as AIMMS counts them": (
        table("\tLyon\tGent", "Oslo\t1|\t2", "Riga\t3\t4"),
        "23456789",
        table("        Lyon       Gent", "Oslo    123456789|  2", "Riga    3          4"),
    ),
    "Enter goes down": (
        at("Oslo", "Os|lo"),
        "⇥1851⏎5",
        table(HEADER, "  Oslo  1851  1230   2900", "  Riga     5|  1780"),
    ),
    "Enter at the end of a row that was not typed in opens a row": (
        at("2900", "2900|"),
        "⏎Bern⇥1⇥2",
        table(HEADER, OSLO, "  Bern     1  2|", RIGA),
    ),
    "Enter before a row opens one above": (
        at("  Riga", "|  Riga"),
        "⏎",
        table(HEADER, OSLO, "  |", RIGA),
    ),
    "Tab after the last header starts a column": (
        at("Porto", "Porto|"),
        "⇥Basel⏎1⏎",
        table(HEADER + "  Basel", OSLO + "      1", RIGA + "         |"),
    ),
    "Tab after the last row starts a row, before the semicolon": (
        HEAD + f"{HEADER}\n{RIGA}| ;\n",
        "⇥5⇥Bern",
        table(HEADER, RIGA + "      5", "  Bern|"),
    ),
    "Shift-Tab goes back through blank cells and rows": (
        at("1780", "17|80"),
        "⇤⇤⇤",
        at("2900", "«2900»"),
    ),
    "Tab goes on to the next block": (
        table("     a", "  r  1|", "+    b", "  r  2"),
        "⇥",
        table("     a", "  r  1", "+    «b»", "  r  2"),
    ),
    "a caption is no column": (
        table("  year  a  b", "  2030|"),
        "⇥1⇥",
        table("  year  a  b", "  2030  1  |"),
    ),
    "a table from nothing": (
        HEAD.replace("\n", "|\n;\n"),
        "⏎Lyon⇥Gent⏎Rotterdam⇥1⇥22⇥Oslo⇥⇥333333",
        table(
            "             Lyon    Gent", "  Rotterdam     1      22", "  Oslo             333333|"
        ),
    ),
    "a header at the margin makes room for the rows": (
        HEAD + "a|\nBudget := 1 ;\n",
        "⇥b⏎2030⇥1⇥",
        HEAD + "        a  b\n  2030  1  |\nBudget := 1 ;\n",
    ),
    "a composite table from nothing": (
        "COMPOSITE TABLE|",
        "⏎d⇥p⇥Stock⇥⇥Rotterdam⇥nuts⇥5⇥;",
        "COMPOSITE TABLE\n  d          p     Stock\n  Rotterdam  nuts      5\n;|",
    ),
}


@pytest.mark.parametrize(("before", "keys", "after"), CASES.values(), ids=CASES)
def test_keys(before, keys, after):
    assert Typist(before).type(keys).marked == after


@pytest.mark.parametrize("margin", [" " * 12, "\t\t\t"])
@pytest.mark.parametrize("opening", ["InitialData: {\n@data table", "Body: {\n@Cost := data table"])
def test_a_table_in_a_model(margin, opening):
    def model(*lines):
        inside = "\n@".join([opening, *lines]).replace("@", margin)
        step = margin[: len(margin) // 3]
        node = f"{step}Parameter Cost {{\n{step * 2}{inside}\n{step * 2}}}\n{step}}}"
        return f"Model M {{\n{node}\n}}\n"

    typist = Typist(model().replace("table", "table|"), is_model=True)
    assert typist.type("⏎Lyon⇥Gent⏎Rotterdam⇥1⇥22").marked == model(
        "             Lyon  Gent", "  Rotterdam     1  22|"
    )


@pytest.mark.parametrize(
    "marked", ["Budget := 9|00 ;", at(";", ";|"), at("1780", "1780 ! a|b"), at(RIGA, "! x|")]
)
@pytest.mark.parametrize("key", MoveKey)
def test_elsewhere_keys_have_their_usual_meaning(marked, key):
    typist = Typist(marked)
    assert move(typist.view(), key, Position(typist.line, typist.start), Arrival.OTHER) is None


def mended(lines, changes, is_typed):
    """`changes` are by line of the file."""
    old = table(*lines).split("\n")
    new = list(old)
    for line, each in changes.items():
        for start, end, text in reversed(each):
            new[line] = new[line][:start] + text + new[line][end:]
    typist = Typist("|" + "\n".join(new))
    edits = {line: (old[line], [LineChange(*c) for c in each]) for line, each in changes.items()}
    outcome = keep_columns(typist.view(), edits, [], is_typed)
    return outcome and apply_line_edits(typist.text, outcome.edits)


def test_replacing_in_several_lines_and_in_the_header():
    lines = ["      a  b", "  a   1  2", "  b      3"]
    changes = {1: [(6, 7, "Lisbon")], 2: [(2, 3, "Lisbon")]}
    assert mended(lines, changes, is_typed=False) == table(
        "          Lisbon  b", "  Lisbon       1  2", "  b               3"
    )


def test_a_deletion_across_cells_does_not_join_them():
    assert mended([HEADER, OSLO], {2: [(10, 16, "")]}, True) == table(
        HEADER, "  Oslo    18    30   2900"
    )


@pytest.mark.parametrize(
    "changes",
    [
        {3: [(6, 12, "")]},
        {2: [(2, 25, "Riga        1780")], 3: [(2, 18, "Oslo  1850  1230   2900")]},
        {1: [(8, 14, "")], 2: [(8, 14, "")], 3: [(8, 14, "")]},
    ],
    ids=["a quick fix", "sorting", "deleting a column"],
)
def test_edits_that_are_meant_to_move_entries_are_left(changes):
    assert mended([HEADER, OSLO, RIGA], changes, is_typed=False) is None


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("  Bern    123456", "123456 on line 4 would get a column"),
        ("Rotterdam\t1\t2\t", "tabs on line 4"),
    ],
)
def test_widening_does_not_settle_a_doubt(row, reason):
    with pytest.raises(ObstacleError, match=reason):
        Typist(table(HEADER, "  Oslo  1850  |1230", row)).type("999999")


def test_a_long_table_is_widened_seldom():
    rows = [f"  r{n:03}  1850  1230   2900" for n in range(LONG + 1)]
    typist = Typist(table(HEADER, "  Oslo  1850  1230|   2900", *rows))
    headers = [typist.type("7").text.split("\n")[1] for _ in range(10)]
    assert headers[:2] == [HEADER] * 2
    assert len(set(headers)) == 2


def test_splices_count_in_the_clients_units():
    splices = [(5, 0, 1), (6, 0, 1), (0, 2, 0)]
    assert changes_from("🚚é 1 2", "é 150 2", splices, "utf-16") == [
        LineChange(0, 1, ""),
        LineChange(4, 4, "50"),
    ]
    assert changes_from("a 1", "b 12", [(3, 0, 1)], "utf-8") == []


def test_a_comment_of_several_words_follows_its_column():
    before = table("        Lyon     Gent", "!       per day  EUR", "  Oslo  1850|     1230")
    lines = Typist(before).type("0000000").text.split("\n")
    assert lines[2].index("EUR") == lines[1].index("Gent") > 17
    assert lines[2].index("per day") == lines[1].index("Lyon")


def test_a_widening_that_would_move_an_entry_is_refused_by_the_proof(monkeypatch):
    monkeypatch.setattr(TypedTable, "_moved_row", lambda *_: "  Riga  1780")
    with pytest.raises(ProofError):
        Typist(at("1850", "1850|")).type("0")
