"""Entries are followed through edits, however the client tells of them."""

import os
from collections import Counter
from itertools import islice
from random import Random

import pytest
from lsprotocol import types

import generators
from aimms_lsp.rules.tables import pasted_cells
from aimms_lsp.server import move_actions
from aimms_lsp.source.lines import apply_line_edits, to_lf
from edited_rows import CLIENTS, RULE, Edit, Editor, cases, excerpts, outcome
from support import snippet

A = """\
Cost(d,c) := DATA TABLE
        Lyon  Gent  Porto
  Oslo  1850  1230   2900
  Riga        1780
;
"""
PUSHED = "1780 was under Gent, and is now under Porto"


class Typist(Editor):
    def edit(self, place, text):
        """The place is a piece of a line, with the cursor or a selection between `|`."""
        before, gone, after = place.replace("|", "||" if place.count("|") == 1 else "|").split("|")
        needle = before + gone + after
        line = next(at for at, each in enumerate(self.lines) if needle in each)
        start = self.lines[line].index(needle) + len(before)
        return Edit(line, start, start + len(gone), text)

    def type(self, place, text=""):
        for key in self.edit(place, text).keystrokes():
            self.make(key)
            self.slips()
        return self.slips()

    def paste(self, place, text=""):
        self.make(self.edit(place, text))
        return self.slips()

    def load(self, text):
        self.become(snippet(text))
        return self.slips()

    def slips(self):
        return [f.message for f in self.file.analysis.findings() if f.rule == RULE]

    def accept(self, line):
        tracker = self.file.tracker
        tracker.accept(tracker.columns_at(line), None if line == 1 else [line])


@pytest.fixture(params=CLIENTS)
def typist(request):
    return lambda text=A, **more: Typist(snippet(text), request.param, **more)


@pytest.mark.parametrize("how", [Typist.type, Typist.paste])
def test_the_three_slips_are_reported_and_put_back(typist, how):
    for place, text, message, row in (
        ("Riga  |", "2100", PUSHED, "Riga 2100 1780"),
        ("|1850|", "", "1230 was under Gent, and is now under Lyon", "Oslo 1230 2900"),
        ("|1850|", "21000.5", "", "Oslo 21000.5 1230 2900"),
    ):
        editor = typist()
        line = editor.edit(place, text).line
        assert "".join(how(editor, place, text)[:1]) == message
        assert editor.put_back(line)
        assert editor.file.analysis.findings() == []
        assert " ".join(editor.lines[line].split()) == row
        header = editor.lines[1]
        for entry, name in (("1780", "Gent"), ("1230", "Gent"), ("2900", "Porto")):
            text_of_row = next(each for each in editor.lines if entry in each)
            assert text_of_row.index(entry) + 4 == header.index(name) + len(name)


def test_typing_right_before_an_entry(typist):
    assert typist().type("|1780", "2100  ") == [PUSHED]


def test_what_was_typed_can_be_pushed_later(typist):
    editor = typist()
    assert editor.type("Riga  |    |", "2100") == []
    assert editor.type("Riga|", "_north") == [
        "2100 was under Lyon, and is now under Gent",
        PUSHED,
    ]


def test_a_slip_outlasts_edits_elsewhere(typist):
    editor = typist()
    editor.type("Riga  |", "2100")
    assert editor.paste("|Cost", "! A note\n\n") == [PUSHED]
    assert editor.paste("2900|", "\n  Bern     1") == [PUSHED]
    assert editor.type("|2100|", "2200") == [PUSHED]
    assert editor.type("Po|rto|", "znn")[0].endswith("under Poznn")


@pytest.mark.parametrize(
    ("place", "text"),
    [
        ("|  Riga", "!"),
        ("|  Riga", "'"),
        ("|  Oslo", "/*"),
        ("|1780|", ""),
        ("17|80|", "9"),
        ("|Riga|", ""),
        ("2100|", "\n"),
        ("DATA T|ABLE|", ""),
        ("|Gent|", "("),
        ("TABLE|", "\nnote"),
    ],
)
def test_a_slip_comes_back_when_what_hid_it_is_undone(typist, place, text):
    editor = typist()
    editor.type("Riga  |", "2100")
    slipped = editor.text
    editor.paste(place, text)
    assert editor.load(slipped) == [PUSHED]
    assert editor.load(A) == []


def test_a_slip_goes_with_its_row(typist):
    editor = typist()
    editor.type("Riga  |", "2100")
    keywords, header, oslo, riga, *end = editor.lines
    assert editor.load("\n".join([keywords, header, riga, oslo, *end])) == [PUSHED]
    assert editor.load("\n".join([keywords, header, oslo, *end])) == []
    assert editor.load("\n".join([keywords, header, oslo, riga, *end])) == [PUSHED]
    assert editor.load("\n".join([keywords, oslo, riga, *end])) == []
    assert editor.load("\n".join([keywords, header, oslo, riga, *end])) == [PUSHED]


def test_a_row_that_is_broken_and_joined_again(typist):
    editor = typist()
    editor.paste("Riga        |", "\n")
    assert editor.load(A.replace("Riga        ", "Riga  ")) == [
        "1780 was under Gent, and is now under Lyon"
    ]


def test_accepting_and_then_undo_and_redo(typist):
    editor = typist()
    assert editor.type("|1780", " " * 7) == [PUSHED]
    moved = editor.text
    editor.accept(3)
    assert editor.slips() == editor.load(A) == editor.load(moved) == []
    assert editor.paste("Riga|" + " " * 13 + "|") == ["1780 was under Porto, and is now under Lyon"]


def test_a_value_that_is_typed_again_elsewhere_is_meant(typist):
    editor = typist()
    editor.type("Riga|        1780|")
    assert editor.type("Riga|", "  1780") == []


@pytest.mark.parametrize("how", [Typist.type, Typist.paste])
def test_edits_of_the_header(typist, how):
    editor = typist()
    assert how(editor, "|Gent", "Bonn  ") == [
        "1230 was under Gent, and is now under Bonn",
        "2900 was under Porto, and is now under Gent",
        "1780 was under Gent, and is now under Bonn",
    ]
    assert editor.put_back(3)
    assert editor.file.analysis.findings() == []
    assert editor.lines[3].index("1780") == editor.lines[1].index("Gent")

    editor = typist()
    found = how(editor, "|Gent  |", "")
    assert found[-1] == "1780 was under Gent, which is gone, and is now under Porto"
    assert editor.load(A) == []

    for place, text in (("|Gent|", "Bonn"), ("Porto|", "  Bonn"), ("Porto|", "_Alegre")):
        assert how(typist(), place, text) == []
    assert how(typist(), "|        Lyon  Gent  Porto|", "        Bonn  Bern  Basel") == []
    assert "1780 was under Gent, and is now under Lyon" in how(
        typist(), "|        Lyon  Gent  Porto|", "              Lyon  Gent  Porto"
    )


def test_an_entry_that_only_a_widened_column_holds(typist):
    editor = typist("""
        T := DATA TABLE
              x       y         z
          a   1       1234567
          b                9
        ;
    """)
    assert editor.type("|x", " ") == []
    assert "9 was under y, and is now under x" in editor.type("|x", " " * 12)


def test_a_column_inserted_row_by_row(typist):
    editor = typist()
    assert len(editor.type("|Gent", "Bonn  ")) == 3
    assert len(editor.type("|1230", "   7  ")) == 1
    assert editor.type("|1780", "   8  ") == []
    assert editor.type("|1780", " " * 7) == [PUSHED]


def test_a_header_that_is_accepted(typist):
    editor = typist()
    editor.paste("|Lyon", " " * 6)
    moved = editor.text
    editor.accept(1)
    assert editor.slips() == editor.load(A) == editor.load(moved) == []


SPARSE = """
    Link(i,j) := DATA TABLE
         2030  2031  2032  2033
      a     1     1
      b           1     1
      c     2           1
      d                 1     1
    ;
"""


@pytest.mark.parametrize(
    "meant",
    [
        """
        Link(i,j) := DATA TABLE
            2030 2031 2032 2033
        a      1    1
        b           1    1
        c      2         1
        d                1    1
        ;
        """,
        """
        Link(i,j) := DATA TABLE
             2029  2030  2031  2032  2033
          a     1     1     1
          b     1           1     1
          c           2           1
          d     1                 1     1
        ;
        """,
        """
        Link(i,j) := DATA TABLE
             2031  2032  2033  2034
          a     1
          b     1     1           1
          c           1
          d           1     1
        ;
        """,
        """
        Link(i,j) := DATA TABLE
             2031  2032  2033  2034
          a     1     1
          b           1     1
          c     2           1
          d                 1     1
        ;
        """,
        """
        Link(i,j) := DATA TABLE
             2032  2031  2030  2033
          a           1     1
          b     1     1
          c     1           2
          d     1                 1
        ;
        """,
        """
        Link(i,j) := DATA TABLE
             2030  2031  2032  2033
          d                 1     1
          c     2           1
          e     1     1
          a     1     1
        ;
        """,
        """
        Link(i,j) := DATA TABLE
             2030  2031  2032  2033
          a           1           1
          b     1
          c           2     3     1
          d     1     1           5
        ;
        """,
    ],
    ids=["spaced", "column", "rolled", "renamed", "swapped", "sorted", "regenerated"],
)
def test_a_table_that_is_written_anew(typist, meant):
    editor = typist(SPARSE)
    assert editor.load(meant) == []
    assert editor.load(SPARSE) == []


def test_a_slip_is_seen_in_a_table_that_is_spaced_anew(typist):
    spaced = "Cost(d,c) := DATA TABLE\n     Lyon Gent Porto\nOslo 1850 1230  2900\nRiga {:>15}\n;\n"
    assert typist().load(spaced.format(1780)) == [PUSHED]


def test_replace_all_that_pushes_by_a_whole_column(typist):
    editor = typist(SPARSE)
    found = editor.load(
        snippet(SPARSE).replace("\n  a", "\n  a_north").replace("\n  b", "\n  b_north")
    )
    assert len(found) == 4
    assert editor.put_back(2)
    assert len(editor.slips()) in (0, 2)
    editor.put_back(3)
    assert editor.file.analysis.findings() == []


def test_several_cursors_in_one_row(typist):
    editor = typist("""
        T := DATA TABLE
            a     b     c     d     e
        r   0     0     7     0     8
        ;
    """)
    cursors = [Edit(2, at, at + 1, "") for at in (22, 10, 4)]
    editor.make(*cursors)
    for typed in range(3):
        editor.make(
            *(Edit(2, at + n * typed, at + n * typed, "5") for n, at in ((3, 20), (2, 9), (1, 4)))
        )
    assert editor.put_back(2)
    assert editor.lines[2].split() == ["r", "555", "555", "7", "555", "8"]
    assert editor.file.analysis.findings() == []


def test_our_own_fix_may_move_an_entry(typist):
    editor = typist(pasted_cells.RULE.bad)
    before, analysis = editor.text, editor.file.analysis
    edits = editor.file.lines_towards(analysis.fixed(unsafe=True).text)
    editor.file.expect(edits)
    assert edits
    assert editor.load(apply_line_edits(before, edits)) == editor.load(before) == []


def test_a_composite_table(typist):
    editor = typist("""
        COMPOSITE TABLE
          d     Stock  Limit  Price
          Oslo      4      9
          Riga             7
        ;
    """)
    assert editor.type("Oslo|", "_centre") == [
        "4 was under Stock, and is now under Limit",
        "9 was under Limit, and is now under Price",
    ]
    assert editor.put_back(2)
    assert editor.file.analysis.findings() == []


def test_a_table_in_a_model(typist):
    table = "".join(f"\t\t\t{line}\n" for line in A.splitlines())
    text = f"Model M {{\n\tProcedure P {{\n\t\tBody: {{\n{table}\t\t}}\n\t}}\n}}\n"
    editor = typist(text, is_model=True)
    assert editor.type("Riga  |", "2100") == [PUSHED]
    assert editor.paste("Model M {|", "\n\tParameter Cost;") == [PUSHED]
    assert editor.put_back(7)
    assert editor.lines[7] == "\t\t\t  Riga  2100  1780"
    assert editor.slips() == []


def test_a_long_table(typist):
    rows = "".join(f"  r{n:<5}      {n:>4}\n" for n in range(3000))
    editor = typist(A.replace(";", rows + ";"))
    before = editor.text
    assert len(editor.paste("|Lyon", " " * 6)) >= 500
    assert editor.load(before) == []
    assert editor.type("r2500 |", " " * 7) == ["2500 was under Gent, and is now under Porto"]


def test_undo_clears_whatever_was_done():
    for random in map(Random, range(int(os.getenv("AIMMS_LSP_EXAMPLES", "80")))):
        texts = [to_lf(generators.sound_file(random))]
        editor = Typist(texts[0], "text")
        for _ in range(4):
            at = random.randrange(len(texts[-1]))
            new = random.choice(["", " " * 6, "1234", "\n", "'", "!"])
            texts.append(texts[-1][:at] + new + texts[-1][at + random.choice([0, 1, 6]) :])
        for text in texts + texts[::-1]:
            editor.become(text)
            found = editor.slips()
            assert editor.file.analysis.text == text
        assert found == []


@pytest.mark.slow
def test_edits_of_real_rows(corpus_texts):
    random = Random(11)
    small = (text for text in corpus_texts.values() if len(text) < 20_000)
    tables = [table for table in excerpts(small, random) if len(table) < 1200]
    found = Counter()
    for _, text, edits in islice(cases(tables, random), int(os.getenv("AIMMS_LSP_EXAMPLES", "80"))):
        for is_typed in (True, False):
            result = outcome(text, edits, "ranges", is_typed)
            assert result in ("no move", "no column", "put back"), (result, text, edits)
            found[result] += 1
    assert min(found.values()) > 10
    assert len(found) == 3


@pytest.mark.parametrize(
    ("gone", "typed", "now"),
    [
        ("1230   2900\n  Riga        ", "", "Gent"),
        ("1230   2900\n  Riga      ", "7   ", "Porto"),
        ("lo  1850  1230   2900\n  Riga", "  ", "Gent"),
    ],
)
def test_a_selection_across_rows_that_is_deleted(typist, gone, typed, now):
    editor, joined = typist(), A.replace(gone, typed)
    found = [f"1780 was under Gent in the row Riga, and is now under {now} in this row"]
    assert editor.load(joined) == found
    assert not editor.put_back(2)
    assert editor.load(A) == []
    assert editor.load(joined) == found
    editor.accept(2)
    assert editor.slips() == []


def test_rows_that_are_pasted_into_the_middle_of_a_row(typist):
    assert typist().paste("1850  |", "   5\n  Bern     7  ") == [
        "1230 was under Gent in the row Oslo, and is now under Gent in this row",
        "2900 was under Porto in the row Oslo, and is now under Porto in this row",
    ]


def test_a_row_that_goes_while_its_neighbour_is_edited(typist):
    editor = typist(A.replace("Riga        1780", "Riga        1780   2900"))
    assert editor.load(A.replace("1850", "1851").replace("  Riga        1780\n", "")) == []


@pytest.mark.parametrize("rows", [0, 1500])
def test_a_widening_by_the_client_clears_the_finding(typist, rows):
    text = A.replace(";", "".join(f"  {n:04}  1850         2900\n" for n in range(rows)) + ";")
    editor = typist(text)
    assert editor.type("Riga  |", "2100") == [PUSHED]
    head, *lines = text.replace("Riga      ", "Riga  2100").split("\n")
    wide = [line[:14] + "   " + line[14:] if line[14:] else line for line in lines]
    editor.lines = [head, *wide]
    editor.file.change([(None, editor.text)])
    assert editor.file.analysis.findings() == []


@pytest.mark.parametrize("is_model", [False, True])
@pytest.mark.parametrize(
    ("text", "edit"),
    [("a\nb\nc", (0, 1, 1, "\r")), ("a\rb\nc", (1, 0, 1, "")), ("a\rb\nc", (1, 0, 1, "\nb"))],
)
def test_a_cr_and_an_lf_that_an_edit_brings_together_are_one_line_end(is_model, text, edit):
    file, (line, start, end, new) = Editor(text, "ranges", is_model).file, edit
    file.change([(types.Range(types.Position(line, start), types.Position(line, end)), new)])
    assert [file.line(at) for at in range(3)] == (["a", "b", "c"] if new else ["a", "c", ""])


@pytest.mark.parametrize("gone", ["Riga        ", "Oslo  1850  1230   2900\n  Riga        "])
def test_an_entry_that_has_become_the_identifier_of_its_row(typist, gone):
    editor = typist()
    assert editor.load(A.replace(gone, "")) == ["1780 was under Gent, and now names its row"]
    assert editor.load(A) == []


@pytest.mark.parametrize("pasted", ["\n", "55\n", "1\n2\n3\n"])
def test_lines_that_are_pasted_over_rows_up_to_an_entry(typist, pasted):
    text = A.replace(";", "  Bern    15           40\n;")
    editor = typist(text)
    after = text.replace("1850  1230   2900\n  Riga        1780\n  Bern  ", pasted)
    assert editor.load(after)[0] == "15 was under Lyon, and now names its row"
    assert editor.load(text) == []


@pytest.mark.parametrize("comment", ["2900  ! in euros", "2900\n! in euros", "Porto  ! in euros"])
@pytest.mark.parametrize("joint", ["  ", " ", ""])
def test_a_row_that_is_joined_to_a_comment(typist, comment, joint):
    text = A.replace(comment.split()[0], comment)
    editor, joined = typist(text), text.replace("euros\n  ", "euros" + joint)
    row = "Oslo 1850 1230 2900" if "Porto" in comment else "Riga 1780"
    found = [f"{row} was a row, and is now a part of this comment"]
    assert editor.load(joined) == editor.paste("|Cost", "! A note\n") == found
    assert editor.load(text) == []
    assert editor.load(joined) == editor.type("in |euros", "1000 ") == found
    (finding,) = editor.file.analysis.findings()
    line = finding.start.line
    (offer,) = move_actions.offers(editor.file, range(line, line + 1), [finding])
    assert offer.title == "Accept this row as a comment"
    editor.file.tracker.accept(editor.file.tracker.columns_at(line), [line])
    assert editor.slips() == []


def test_comments_that_are_joined_lose_no_row(typist):
    text = A.replace("  Riga", "! one\n! two\n  Riga")
    assert typist(text).load(text.replace("one\n", "one ")) == []
    assert typist(text).load(text.replace("2900\n", "2900 ")) == []
    assert typist(text).type("|  Riga", "!") == []
    editor = typist(text)
    editor.paste("! o|ne", "\n")
    assert editor.load(text) == []


def test_a_row_that_moves_the_margin_of_a_table_in_a_model(typist):
    table = "".join(f"{' ' * 12}{line}\n" for line in A.splitlines())
    text = f"Model M {{\n    Procedure P {{\n        Body: {{\n{table}        }}\n    }}\n}}\n"
    editor = typist(text, is_model=True)
    editor.make(editor.edit("|        |      Oslo", ""), Edit(5, 10, 10, " " * 8))
    assert editor.type("Porto|", "_Alegre") == []


def test_an_entry_that_was_just_typed_is_followed_into_another_row(typist):
    editor = typist()
    editor.type("1780|", "5")
    assert editor.load(editor.text.replace("1230   2900\n  Riga        ", "")) == [
        "17805 was under Gent in the row Riga, and is now under Gent in this row"
    ]


def test_an_entry_that_runs_into_the_identifier_of_its_row(typist):
    editor = typist()
    assert editor.paste("Riga|        |") == ["Riga1780 was under Gent, and now names its row"]
    assert editor.load(A) == []
