import pytest

import aimms_lsp
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Effort
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.document import Document
from invariants import small_chunks
from support import analyse, check, rules_in, write

WAYS = [
    "Cost('Oslo','Gent') := {} ;",
    "cost[ 'oslo' , 'GENT' ]:={};",
    "Cost(i,j) := DATA {{ (Riga, Gent) : 9, (Oslo, Gent) : {} }} ;",
    "Cost('Oslo',j) := DATA {{ Gent : {} }} ;",
    "Cost(i,'Gent') := DATA {{ 'Oslo' : {}, Bern : 3 }} ;",
    "Cost := DATA TABLE\n        Lyon  Gent\n  Oslo           {}\n;",
    "COMPOSITE TABLE\n  i     j     Cost\n  Oslo  Gent     {}\n;",
    "COMPOSITE TABLE\n  j     i     Cost(i,j)\n  Gent  Oslo     {}\n;",
]


@pytest.mark.parametrize("first", WAYS)
@pytest.mark.parametrize("second", WAYS)
def test_any_two_statements_that_give_one_entry(first, second):
    start = f"{first.format(1)}\nFleet := 4 ;\n"
    with small_chunks(65536):
        assert rules_in(start + second.format(1)) == []
        (found,) = analyse(start + second.format(2) + "\n").findings()
    assert found.rule == "assigned-twice"
    assert found.start.line > first.count("\n") + 1 > found.related[0].start.line
    assert "is given 2 here, but 1 on line" in found.message


def test_scalars():
    check("""
        Budget := 1 ;
        Note := "a" ;
        budget := 1.0 ;
        Budget := 2 ;  Note := "A" ;
        ^^^^^^ assigned-twice: Budget is given 2 here, but 1.0 on line 3
                       ^^^^ assigned-twice
        Budget += 3 ;
        Budget.upper := 4 ;
    """)


def test_one_finding_for_a_statement():
    check("""
        S(d) := DATA { a : 1, b : 2, c : 3 } ;
        S(d) := DATA { a : 7, b : 2, c : 9, d : 4 } ;
                           ^ assigned-twice: S(a) is given 7 here, but 1 on line 1
    """)


def test_what_is_not_assigned_twice():
    assert rules_in("S('a',p) := DATA { x : 1 } ;\nS('b',p) := DATA { x : 2 } ;") == []
    assert rules_in("S(d) := DATA { a : 1 } ;\nS(d) += DATA { a : 2 } ;") == []
    assert rules_in("S('a') := 1 ;\nS('A') := 2 ;", case_sensitive=True) == []
    assert rules_in("S := 1 ;\nS := 2 ;", in_model=True) == []


def test_it_follows_the_edits_of_long_tables():
    table = "T(i,j) := DATA TABLE\n           a\n{};\n"
    text = "".join(table.format("".join(f"  {p}{n:<7} 1\n" for n in range(300))) for p in "rs")
    with small_chunks(200):
        document = Document(text)
        linter = Linter(document, effort=Effort(live=True))
        assert linter.findings() == []
        document.edit(Position(405, 2), Position(405, 12), "r100     2")
        (found,) = linter.findings()
        assert (found.start.line, found.related[0].start.line) == (405, 102)
        document.edit(Position(102, 11), Position(102, 12), "2")
        assert linter.findings() == []


def test_a_set_that_is_listed_again():
    check("""
        Depots := DATA { Oslo, Gent } ;
        Depots := DATA { gent, Oslo, Riga } ;
        Depots := DATA { Oslo } ;
        ^^^^^^ assigned-twice: Depots is given anew, without some members from line 2
    """)


@pytest.mark.parametrize(("mode", "found"), [("replace", 1), ("merge", 0)])
def test_a_set_loses_no_members_in_merge_mode(tmp_path, mode, found):
    body = f'read from file "sets.txt" in {mode} mode;'
    files = {
        "p.aimms": '<AimmsProject><MainProject Path="M" /></AimmsProject>',
        "M/m.ams": f"Model M {{\nSet Depots;\nProcedure P {{\nBody: {{\n {body}\n}}\n}}\n}}\n",
        "sets.txt": "Depots := DATA { Oslo } ;\nDepots := DATA { Gent } ;\n",
    }
    findings = aimms_lsp.check_file(write(tmp_path, files) / "sets.txt")
    assert [finding.rule for finding in findings] == ["assigned-twice"] * found


def test_a_value_is_found_behind_any_number_of_others_in_its_row():
    table = "P(i,j) := DATA TABLE\n     c{}\n  a  {}\n;\n".format
    text = "".join(table(column, 1) for column in range(100)) + table(0, 2)
    assert rules_in(text) == ["assigned-twice"]
