import pytest
from commanding import after, at, outcome_of

import generators
from aimms_lsp.editing import commands, rearranging
from aimms_lsp.editing.editable_table import Request
from aimms_lsp.editing.proof import EditError, ProofError
from aimms_lsp.source.lines import Position
from seeds import seeded
from support import analyse, meaning, snippet


def table(*lines, head="Cost(d,c) := DATA TABLE"):
    return "\n".join([head, *lines, ";\n"])


HEADER, UNITS = "        Lyon  Gent", "!        EUR   USD"
RIGA, NOTE, OSLO = "  Riga        1780", "  ! closed in winter", "  Oslo  1850  1230  ! by sea"
COST = table(HEADER, UNITS, RIGA, NOTE, OSLO)
STOCK = table("  d     Low(d)  High", "  Riga       3     4", head="COMPOSITE TABLE")


@pytest.mark.parametrize(
    ("name", "word", "expected"),
    [
        ("insertRowAbove", "Oslo", [HEADER, UNITS, RIGA, "  new", NOTE, OSLO]),
        ("insertRowBelow", "Lyon", [HEADER, UNITS, "  new", RIGA, NOTE, OSLO]),
        ("deleteRow", "1850", [HEADER, UNITS, RIGA, NOTE, "  ! by sea"]),
        ("moveRowUp", "Oslo", [HEADER, UNITS, NOTE, OSLO, RIGA]),
        ("moveRowDown", "Riga", [HEADER, UNITS, NOTE, OSLO, RIGA]),
        ("sortAscending", "1780", [HEADER, UNITS, NOTE, OSLO, RIGA]),
        ("sortDescending", "Lyon", [HEADER, UNITS, NOTE, OSLO, RIGA]),
        (
            "moveColumnLeft",
            "1780",
            [
                "        Gent  Lyon",
                "!        USD   EUR",
                "  Riga  1780",
                NOTE,
                "  Oslo  1230  1850  ! by sea",
            ],
        ),
        (
            "insertColumnLeft",
            "Gent",
            [
                "        Lyon  new  Gent",
                "!        EUR        USD",
                "  Riga             1780",
                NOTE,
                "  Oslo  1850       1230  ! by sea",
            ],
        ),
        (
            "deleteColumn",
            "1850",
            ["        Gent", "!        USD", "  Riga  1780", NOTE, "  Oslo  1230  ! by sea"],
        ),
    ],
)
def test_rows_and_columns_take_their_comments_along(name, word, expected):
    assert after(name, at(COST, word)) == table(*expected)


def test_a_new_name_is_selected_and_has_as_many_elements_as_the_others():
    text = table("          a", "  (new,x)  |1", head="T := DATA TABLE").replace("   a", "    a")
    analysis, outcome = outcome_of("insertRowBelow", text)
    start, end = outcome.selection
    line = analysis.edited(outcome.edits).line(start.line)
    assert line[start.column : end.column] == "(new2, new2)"


def test_numbers_sort_by_size_and_names_by_their_numbers():
    text = table("         a", "  p10   -1", "  p9   1e1", "  P2     9")
    order = {"p10": ["P2", "p9", "p10"], "-1": ["p10", "P2", "p9"]}
    for word, expected in order.items():
        rows = after("sortAscending", at(text, word)).split("\n")[2:5]
        assert [row.split()[0] for row in rows] == expected


def test_a_selection_of_rows_is_deleted_as_one():
    text = table("     a", "  r  1", "  |s  2", "  t  3", "|  u  4")
    assert after("deleteRow", text) == table("     a", "  r  1", "  u  4")


def test_other_blocks_stay_as_they_are_and_a_block_goes_with_its_last_column():
    text = table("   a b", "r  1 2", "+   c", "r   3 ! why")
    assert after("moveColumnLeft", at(text, "2")).split("\n")[3:5] == ["+   c", "r   3 ! why"]
    assert after("deleteColumn", at(text, "3")) == table("     a  b", "  r  1  2", "  ! why")


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("moveColumnLeft", at(STOCK, "3"), "index columns"),
        ("deleteColumn", at(COST, "Riga"), "row identifiers"),
        ("moveRowUp", at(COST, "Riga"), "first row"),
        ("transpose", at(STOCK, "3"), "Only a DATA TABLE"),
        ("sortAscending", table("   a   b", "|r    1"), "First mend line 3"),
        ("sortAscending", table("     a   b", "|r    1", "! s    2"), "comment on line 4"),
        ("sortAscending", "COMPOSITE TABLE\n|  1  2\n  a  3\n;", "mend the header"),
        ("joinBlocks", table("   a", "|r  1", "+  a", "r  2"), "change the meaning"),
        ("listToTable", "|A(i,j) := { (a,b) : 1, (a,b) : 2 } ;", "change the meaning"),
    ],
)
def test_a_refusal_says_why(name, text, reason):
    with pytest.raises(EditError, match=reason):
        outcome_of(name, text)


def test_a_faulty_command_does_not_pass_the_proof(monkeypatch):
    def careless(table, slot):
        table.part.header.texts.insert(slot, "new")
        for line in table.part.rows:
            line.texts.append("")

    monkeypatch.setattr(rearranging, "add_column", careless)
    with pytest.raises(ProofError):
        outcome_of("insertColumnLeft", table("     a  b", "  r  |1  2"))


def test_the_quantities_of_a_composite_table_change_places():
    expected = table("  d     High  Low(d)", "  Riga     4       3", head="COMPOSITE TABLE")
    assert after("moveColumnRight", at(STOCK, "3")) == expected


def test_transposing_keeps_each_element_with_its_index():
    assert after("transpose", "|" + COST) == table(
        "  ! Lyon : EUR, Gent : USD",
        NOTE,
        "  ! Oslo ! by sea",
        "        Riga  Oslo",
        "  Lyon        1850",
        "  Gent  1780  1230",
        head="Cost(c,d) := DATA TABLE",
    )


def test_transposing_keeps_a_left_side_that_is_as_the_model_declares():
    model = "Set D { Index: d; }\nSet C { Index: c; }\nParameter Cost { IndexDomain: (d,c); }"
    for head in ("Cost(d,c)", "Cost(c,d)"):
        text = "|" + COST.replace("Cost(d,c)", head)
        assert after("transpose", text, model=model).startswith("Cost(d,c) :=")


def test_table_to_list_and_back():
    text = table(
        "              a  b1..b3",
        "  (r, 's t')  1       5  ! why",
        "  ! old",
        "  (r, u)      2",
        head="T := DATA TABLE",
    )
    listed = after("tableToList", "|" + text)
    assert listed == snippet("""
        T := DATA {
          (r, 's t', a)      : 1,  ! why
          (r, 's t', b1..b3) : 5,
          ! old
          (r, u, a)          : 2
        } ;
    """)
    assert after("listToTable", "|" + listed) == text


def test_a_list_with_one_index_is_a_composite_table():
    tabled = after("listToTable", "|Stock(d) := { a : 1, b : 2 } ; X := 1 ;")
    assert tabled == "COMPOSITE TABLE\n  d  Stock(d)\n  a         1\n  b         2\n; X := 1 ;"
    assert (
        after("tableToList", "|" + tabled) == "Stock(d) := DATA {\n  a : 1,\n  b : 2\n} ; X := 1 ;"
    )


def test_split_and_join():
    wide = table(
        "  city  Lyon  Gent  Porto",
        "! ----  ----  ----  -----",
        "  Oslo     1     2      3  ! by sea",
        NOTE,
        "  Riga                  6",
    )
    split = after("splitBlocks", "|" + wide, width=20)
    assert split == table(
        "  city  Lyon  Gent",
        "! ----  ----  ----",
        "  Oslo     1     2  ! by sea",
        NOTE,
        "  Riga",
        "+",
        "  city  Porto",
        "! ----  -----",
        "  Oslo      3",
        "  Riga      6",
    )
    assert after("joinBlocks", "|" + split) == wide


def test_a_table_in_a_model_keeps_its_margin():
    def model(*rows):
        inside = "".join(f"            {row}\n" for row in rows)
        return (
            "Model M {\n    Parameter Cost {\n        InitialData: {\n"
            f"            data table\n{inside}        }}\n    }}\n}}\n"
        )

    before = model("     a  b", "  r  |1  2")
    expected = model("       a  b", "  r    1  2", "  new")
    assert after("insertRowBelow", before, is_model=True) == expected
    assert after("transpose", before, is_model=True) == model("     r", "  a  1", "  b  2")


@seeded
def test_rearranging_keeps_every_entry_and_is_never_stopped_by_the_proof(random):
    analysis = analyse(generators.data_table(random)[0])
    line = random.randrange(analysis.document.last_line)
    cursor = Position(line, random.randrange(len(analysis.line(line)) + 1))
    kinds = ("insert", "move", "sort", "split", "tableToList")
    name = random.choice([name for name in commands.NAMES if name.startswith(kinds)])
    try:
        outcome = commands.run(name, Request(analysis.linter, cursor, cursor, block_width=30))
    except EditError as error:
        assert not isinstance(error, ProofError)
    else:
        before, now = (
            sorted(str((*entry[:2], entry[2] or "*")) for entry in meaning(each))
            for each in (analysis, analysis.edited(outcome.edits if outcome else []))
        )
        assert now == before


def test_a_row_that_is_commented_out_is_split_with_its_table():
    text = table("        Lyon  Gent", "! Riga     3     4", "  Oslo     1     2")
    assert after("splitBlocks", "|" + text, width=14) == table(
        "        Lyon",
        "! Riga     3",
        "  Oslo     1",
        "+",
        "        Gent",
        "! Riga     4",
        "  Oslo     2",
    )
