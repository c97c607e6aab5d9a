"""A mistake in the shape of a table is one finding, on the line to mend."""

import pytest

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Effort
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.document import Document
from invariants import assert_all, assert_fast_paths_agree, small_chunks, tree
from seeds import seeded
from support import analyse, check, fix, format_once, meaning, rules_in

HEAD = "Cost(d,c) := DATA TABLE"
HEADER = "        Lyon  Gent  Porto"
OSLO = "  Oslo  1850  1230   2900"
RIGA = "  Riga  1111  1780   3333"
COMPOSITE = ["COMPOSITE TABLE", "  d     p      Rate", "  Oslo  bolts   2.5", "  Riga  nuts    3.5"]


def lines(*texts):
    return "\n".join([*texts, ";\n"])


SOUND, SOUND_COMPOSITE = lines(HEAD, HEADER, OSLO, RIGA), lines(*COMPOSITE)


def only_finding(text, **settings):
    assert_fast_paths_agree(text)
    (finding,) = analyse(text, **settings).findings()
    return finding


@pytest.mark.parametrize(
    "ruler",
    ["        ----  ----  -----", "  ----  ----  ----  -----", "=" * 25, "  " + "_" * 23, "+---+"],
)
@pytest.mark.parametrize("at", [1, 2, 3, 4])
def test_a_bare_ruler(ruler, at):
    rows = [HEAD, HEADER, OSLO, RIGA]
    text = lines(*rows[:at], ruler, *rows[at:])
    finding = only_finding(text)
    assert (finding.rule, finding.start.line) == ("not-a-comment", at)
    assert meaning(analyse(fix(text))) == meaning(analyse(SOUND))


@pytest.mark.parametrize("mark", ["#", "# ", "## ", "//", "// ", "-- ", "%", "% "])
@pytest.mark.parametrize(
    ("before", "row", "after"),
    [
        (f"{HEAD}\n{HEADER}\n{OSLO}\n", RIGA, "\n;"),
        (f"{HEAD}\n", "costs, in euro; checked", f"\n{HEADER}\n{OSLO}\n;"),
        ("\n".join(COMPOSITE) + "\n", "  Bern  nuts    4.5", "\n;"),
        ("Stock(d) := DATA {\n  Oslo : 1,\n", "Riga : 2,", "\n  Bern : 3 } ;"),
        ("", "Budget := 5 ;", "\nFleet := 4 ;"),
    ],
)
def test_the_comment_mark_of_another_language(mark, before, row, after):
    text = before + mark + row + after
    finding = only_finding(text)
    assert (finding.rule, finding.start.line) == ("not-a-comment", before.count("\n"))
    assert fix(text) == text
    assert meaning(analyse(fix(text, unsafe=True))) == meaning(analyse(before + after))


def test_dashes_may_be_an_element_and_a_hash_a_spreadsheet_error():
    assert rules_in(lines(HEAD, HEADER, OSLO, "  --    1111  1780   3333")) == []
    assert rules_in(lines(HEAD, HEADER, OSLO, "  #N/A  1111  1780   3333")) == ["invalid-number"]
    assert rules_in(lines(HEAD, HEADER, OSLO + "  # from Jo")) == ["not-a-comment"]


@pytest.mark.parametrize(
    "header", [HEADER, "  d     Lyon  Gent  Porto", "        2030  2031   2032"]
)
def test_a_header_that_is_repeated_is_dropped(header):
    text = lines(HEAD, header, OSLO, header, RIGA)
    assert only_finding(text).rule == "repeated-header"
    assert fix(text) == lines(HEAD, header, OSLO, RIGA)


def test_a_repeated_header_in_a_composite_table_is_a_warning():
    text = lines(*COMPOSITE[:3], COMPOSITE[1], COMPOSITE[3])
    assert only_finding(text).severity == "warning"
    assert fix(text) == SOUND_COMPOSITE


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (HEADER, "        Kiel  Pisa  Turin"),
        ("  d     Lyon  Gent  Porto", "  d     Kiel  Pisa  Turin"),
        ("        2030  2031   2032", "        2033  2034   2035"),
    ],
)
def test_another_header_gets_a_plus(first, second):
    text = lines(HEAD, first, OSLO, RIGA, second, OSLO, RIGA)
    assert "needs a +" in only_finding(text).message
    assert fix(text) == text
    assert fix(text, unsafe=True) == lines(HEAD, first, OSLO, RIGA, "+" + second[1:], OSLO, RIGA)


@pytest.mark.parametrize(
    "commented", [lambda h: "!" + h[1:], lambda h: "!" + h, lambda h: "! " + h]
)
@pytest.mark.parametrize("sound", [SOUND, SOUND_COMPOSITE])
def test_a_header_in_a_comment(sound, commented):
    header = sound.split("\n")[1]
    text = sound.replace(header, commented(header) + "\n! ----  ----")
    finding = only_finding(text)
    assert (finding.rule, finding.start.line) == ("missing-header", 1)
    assert meaning(analyse(fix(text, unsafe=True))) == meaning(analyse(sound))


def test_a_comment_may_name_the_numbered_columns():
    assert rules_in(lines(HEAD, "!" + HEADER[1:], "  d        1     2      3", OSLO, RIGA)) == []


@pytest.mark.parametrize(
    ("elsewhere", "model"),
    [
        ("Depots := DATA { Oslo, Riga } ;\n", None),
        ("Stock(d) := DATA { Oslo : 1, Riga : 2 } ;\n", None),
        (
            "",
            "Set Depots { Index: d; Definition: data { Oslo, Riga }; }\n"
            "Set Cities { Index: c; Definition: data { Lyon, Gent, Porto }; }\n"
            "Parameter Cost { IndexDomain: (d,c); }",
        ),
    ],
)
def test_a_lost_header_is_known_by_its_element(elsewhere, model):
    finding = only_finding(elsewhere + lines(HEAD, OSLO, RIGA), model=model)
    assert (finding.rule, finding.severity) == ("missing-header", "warning")
    assert rules_in(elsewhere + lines(HEAD, "  depot 2030  2031   2032", OSLO, RIGA)) == []


def test_a_lost_header_is_known_by_its_series():
    text = lines(HEAD, OSLO, RIGA).replace("Oslo", "2030").replace("Riga", "2031")
    assert only_finding(text).rule == "missing-header"


def test_a_lost_column_identifier_is_one_finding():
    text = lines(HEAD, HEADER.replace("Gent", "    "), OSLO, RIGA)
    assert "the header may lack an identifier" in only_finding(text).message


@pytest.mark.parametrize("entry", ["      12", "12", "1234.567"])
@pytest.mark.parametrize("name", ["New York", "Gas (LNG)", "Rio de Sol"])
def test_a_column_identifier_with_a_blank(name, entry):
    text = lines(HEAD, f"        Lyon  {name}", f"  Oslo  1850  {entry}")
    assert only_finding(text).rule == "needs-quotes"
    assert format_once(text) == text
    assert meaning(analyse(fix(text, unsafe=True)))[-1] == ("Cost", ("Oslo", name), entry.strip())


def test_in_a_tight_header_only_a_known_name_is_one():
    text = lines(HEAD, "       Lyon New York Gent", "  Oslo 1850       12   15")
    assert rules_in(text) == []
    assert rules_in("Cities := DATA { 'New York' } ;\n" + text) == ["needs-quotes"]


@pytest.mark.parametrize(
    "text",
    [
        lines(HEAD, HEADER, OSLO, ";", RIGA),
        lines(HEAD, HEADER, OSLO + " ;", "", "! new", RIGA),
        lines(HEAD, HEADER + ";", OSLO, RIGA),
        lines(HEAD + " ;", HEADER, OSLO, RIGA),
        lines(HEAD, HEADER, OSLO) + RIGA + "\nFleet := DATA { } ;",
    ],
)
def test_an_early_semicolon(text):
    finding = only_finding(text)
    assert text.split("\n")[finding.start.line][finding.start.column] == ";"
    fixed = analyse(fix(text, unsafe=True))
    assert (meaning(fixed), fixed.findings()) == (meaning(analyse(SOUND)), [])


def test_below_an_early_semicolon_all_is_checked():
    check("""
        Cost(d,c) := DATA TABLE
                Lyon  Gent
          Oslo     1     2 ;
                           ^ syntax-error: more rows follow
          Riga     3     4
          Bern     1234
                   ^^^^ entry-straddles-columns
        ;
        Stock(d) := DATA { Oslo : 1 ;
                                    ^ syntax-error: more items follow
                           Oslo : 2 } ;
                           ^^^^ conflicting-values
    """)


@pytest.mark.parametrize(
    "start", ["Toll\n:= 5 ;", "Toll  (d,c)\n  := DATA { } ;", "(Toll) [km]\n:= 5 ;"]
)
def test_a_statement_of_several_lines_is_no_row(start):
    assert rules_in(lines(HEAD, "     a", "r    1") + start) == []


@pytest.mark.parametrize("row", ["  North   2022  1.7      12", "  North   2022     17    12"])
def test_a_forgotten_index_cell(row):
    header = "  region  fuel  year  Price  Demand"
    full = ["  North   gas   2021    1.5      10", "  South   oil   2021    1.6      11"]
    finding = only_finding(lines("COMPOSITE TABLE", header, full[0], row, full[1]))
    assert finding.message.startswith("fuel seems to be missing")


@pytest.mark.parametrize("name", ["Gas (LNG)", "Uplands_(dry)"])
@pytest.mark.parametrize(
    "text",
    [
        "Fuels := DATA { Oil, @ } ;",
        "Price(f) := DATA { @ : 1 } ;",
        "Fuel(d) := DATA { Oslo : @ } ;",
        "Price(d,f) := DATA { (Oslo, @) : 1 } ;",
        lines(HEAD, "                    Lyon", "  @"),
        lines("COMPOSITE TABLE", "  d     f                Price", "  Oslo  @"),
    ],
)
def test_a_name_with_brackets(text, name):
    text = text.replace("@", name)
    assert only_finding(text).rule == "needs-quotes"
    assert f"'{name}'" in fix(text, unsafe=True)


@pytest.mark.parametrize(
    "text",
    [
        "Sites := DATA { 'Gas\nstore', Oil } ;",
        "Sites := DATA { 'Gas store\n', 'Oil' } ;",
        "Stock(s) := DATA { 'Gas\r\nand\r\noil' : 1, b : 2 } ;",
        lines(HEAD, HEADER, OSLO, "  'Gas\nstore'  1850  1230", RIGA),
    ],
)
def test_a_line_break_in_quotes(text):
    assert "line break" in only_finding(text).message
    assert fix(text, unsafe=True) == text


def test_a_set_over_two_index_columns():
    model = "Set Depots { Index: d, e; }\nParameter Toll { IndexDomain: (d,e); }"
    text = lines("COMPOSITE TABLE", "  Depots  Depots  Toll", "  Oslo    Riga       1")
    assert set(rules_in(text, model=model)) == {"set-as-index"}


@pytest.mark.parametrize(
    "text", ["Toll(d) *=$ DATA { Oslo : 2 } ;", "S := DATA { 1 .. 5 by +2 } ;", "N := (4) [kg] ;"]
)
def test_rare_but_legal(text):
    assert rules_in(text) == []
    assert meaning(analyse(format_once(text))) == meaning(analyse(text))


def test_a_ruler_explains_an_entry_under_a_widened_column():
    text = lines(HEAD, "       a     b", "  Oslo 1234  1", "  ----   --  -")
    assert only_finding(text).rule == "not-a-comment"


def test_a_lost_index_name_does_not_make_the_keys_repeat():
    text = lines(*COMPOSITE, "  Riga  bolts   4.5").replace(" p ", "   ")
    assert "the header may lack an identifier" in only_finding(text).message


def test_a_header_behind_another_mark_is_one_finding():
    text = lines(COMPOSITE[0], "#" + COMPOSITE[1][1:], "! ----  -----  ----", *COMPOSITE[2:])
    assert only_finding(text).rule == "not-a-comment"


def test_a_lost_header_is_known_by_a_row_that_does_not_fit():
    text = lines(HEAD, "  Oslo  1850         1230  2900", "  Riga        1780")
    assert only_finding(text).rule == "missing-header"


MISTAKES = [
    ";",
    " ;",
    "# x",
    "--",
    "-----",
    "",
    "! c",
    HEADER,
    OSLO,
    "  Riga  1",
    "+",
    "A := 1",
    "'a",
]


@pytest.mark.slow
@seeded
def test_an_edited_document_finds_them_as_a_fresh_one_does(random):
    start = [
        HEAD,
        HEADER,
        OSLO,
        RIGA,
        ";",
        "",
        *COMPOSITE,
        ";",
        "S := {",
        " a : 1,",
        " b : 2 };",
        "",
    ]
    with small_chunks(random.choice([60, 65536])):
        document = Document("\n".join(start))
        linter = Linter(document, effort=Effort(live=True))
        for _ in range(8):
            line = random.randrange(document.last_line + 1)
            at = Position(line, random.choice([0, len(document.line(line))]))
            end = random.choice([at, at, Position(line + 1, 0)])
            document.edit(at, end, random.choice(MISTAKES) + random.choice(["\n", "\n", ""]))
            fresh = Document(document.text)
            assert tree(document) == tree(fresh)
            assert linter.findings() == Linter(fresh).findings()
        assert_all(document.text)


@pytest.mark.parametrize("row", ["   " + RIGA, "  Riga  1 2   3 4", RIGA + "  Bern  1  2  3"])
def test_a_row_with_several_misplaced_entries_is_one_finding(row):
    assert "of this row misplaced" in only_finding(lines(HEAD, HEADER, OSLO, row)).message


@pytest.mark.parametrize(
    "rows",
    [
        ("  a  gas      1   10", "  b  oil      2   11", "  c  2030     7"),
        ("  a  gas   1500   10", "  b  oil   2500   11", "  c  2030     7", "  d  2030     8"),
        ("  a  gas   1500   10", "  b  oil   2500   11", "  c  2030     7"),
        ("  a  2020     1  1.5", "  b  2021     2  2.5", "  c  2022   7.5"),
        ("  a  2020     1  1e3", "  b  2021     2  2e3", "  c  2022   INF"),
    ],
)
def test_a_blank_last_cell_is_no_forgotten_index(rows):
    assert rules_in(lines("COMPOSITE TABLE", "  z  p     Cost  Cap", *rows)) == []


def test_a_row_typed_with_single_blanks():
    rows = ["  Oslo  bolts   2.5   10", "  Trondheim washers 2.5 11", "  Gent  nuts    3.5   12"]
    rows += ["  Gent  bolts   4.5   13"]
    finding = only_finding(lines("COMPOSITE TABLE", "  d     p      Rate  Cap", *rows))
    assert finding.rule == "entry-straddles-columns"


@pytest.mark.parametrize("item", ["Riga = 12", "Riga=12", "Riga\t12", "'Riga'   -1.5"])
def test_an_item_without_its_colon(item):
    finding = only_finding(f"Stock(d) := DATA {{\n  Oslo : 4,\n  {item},\n  Gent : 2 }} ;")
    assert finding.message.startswith("expected a colon")


def test_a_foreign_remark_right_after_a_number():
    assert only_finding(lines(HEAD, HEADER, OSLO + " # by sea")).rule == "not-a-comment"


def test_no_fix_chooses_between_a_decimal_comma_and_thousands():
    assert fix("Toll := 1,200 ;", unsafe=True) == "Toll := 1,200 ;"
    assert len(only_finding("Toll := 1,200 ;").repairs) == 2


def test_a_plain_blank_in_a_number_is_no_no_break_space():
    assert "no-break" not in only_finding("Toll := 1 200 ;").message
    assert "no-break" in only_finding("Toll := 1\u00a0200 ;").message


def test_a_minus_after_an_integer():
    text = "Stock(d) := DATA { Oslo : 40, Gent : 12-, Riga : 8 } ;"
    assert fix(text, unsafe=True) == text.replace("12-", "-12")


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_last_entry_on_a_line_of_its_own(end):
    text = lines(HEAD, HEADER, OSLO, "  Riga  2100  1780", "950", "  Bern     1").replace("\n", end)
    finding = only_finding(text)
    assert (finding.rule, finding.severity) == ("missing-row-identifier", "warning")
    assert finding.start.line == 4
    assert_fast_paths_agree(text)


def test_an_empty_row_among_numbered_ones():
    assert rules_in(lines(HEAD, HEADER, OSLO, "  2030     1", "  2031")) == []


def test_words_that_may_be_a_tuple_are_not_quoted_unasked():
    text = lines("Cost(d,f,c) := DATA TABLE", "             Lyon", "  north gas     1")
    assert fix(text) == text


def test_an_invisible_character_outside_quotes():
    assert only_finding(lines(HEAD, HEADER, "  Ulm\u200b     1")).rule == "illegal-character"


@pytest.mark.parametrize(
    "rows",
    [
        ("        low mid high", "  Oslo    1", "  Riga    2"),
        ("        low mid high", "  Oslo  1", "  Riga  2"),
        ("        low mid high  other", "  Oslo        1", "  Riga        2          4"),
    ],
)
def test_a_sparsely_filled_header_is_no_name_with_blanks(rows):
    assert rules_in(lines(HEAD, *rows)) == []


LIST = "Stock(d) := DATA {\n  Oslo : 10,\n  Riga : 12,\n  Bern : 14\n} ;\n"


@pytest.mark.parametrize("key", ["Oslo", "Riga", "Bern"])
@pytest.mark.parametrize("text", [LIST, LIST.replace("\n", "")])
def test_an_item_that_is_written_as_an_assignment(text, key):
    finding = only_finding(text.replace(f"{key} :", f"{key} :="))
    assert finding.message == "expected a colon, not :="
    assert key in text.split("\n")[finding.start.line]


@pytest.mark.parametrize("rest", ["Budget := 12 ;", "Budget := 1,5 ;", "Ports := DATA\n{ Oslo } ;"])
def test_a_statement_still_ends_an_open_list(rest):
    findings = analyse("Stock(d) := DATA {\n  Oslo : 10,\n" + rest).findings()
    assert findings[0].message == "this list is not closed: } is missing"


@pytest.mark.parametrize("mark", ["* ", "*  ", "** "])
@pytest.mark.parametrize("text", [SOUND, SOUND_COMPOSITE])
def test_a_row_behind_a_star(text, mark):
    marked = text.replace("  Oslo", f"{mark}Oslo")
    assert only_finding(marked).rule == "not-a-comment"
    assert meaning(analyse(fix(marked, unsafe=True))) == [
        each for each in meaning(analyse(text)) if "Oslo" not in each[1]
    ]


@pytest.mark.parametrize("damaged", ["  Ri\xa0a", "\ufeff  Riga"])
@pytest.mark.parametrize("text", [SOUND, SOUND_COMPOSITE, LIST])
def test_an_unseen_character_is_one_finding(text, damaged):
    assert only_finding(text.replace("  Riga", damaged)).rule == "illegal-character"


def test_a_value_below_the_last_row_is_one_finding():
    text = lines(*COMPOSITE, "                4.5").replace("Rate", "Rate(d,p)")
    assert only_finding(text).message == "the index d is blank in this row"


def test_a_pasted_row_that_puts_a_value_under_an_index_is_one_finding():
    text = lines(
        "COMPOSITE TABLE", "  d  fuel        y     Rate(d,fuel,y)", "  a  gas         2030   2.5"
    )
    assert only_finding(text.replace(";", "b\t1\t2.5\t3.5\n;")).rule == "pasted-cells"
