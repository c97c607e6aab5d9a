from itertools import islice, product
from random import Random

import pytest

from aimms_lsp.editing.fixes import quick_fix
from aimms_lsp.model.lookalikes import Lookalikes, difference
from aimms_lsp.rules.elements.members.misspellings import is_name, mistyped_word
from aimms_lsp.source.lines import Position, apply_line_edits
from support import analyse, check, fix, rules_in

TWICE = "Stock(d) := DATA { Bergen : 1, Tallinn : 2 } ;\nRent(d) := DATA { Tallinn : 3 } ;\n"
DEPOTS = "Set Depots { Index: d; } Parameter Stock { IndexDomain: d; }"


def fixed_on_request(text):
    """What an editor offers, where `--unsafe-fixes` changes nothing."""
    assert fix(text, unsafe=True) == text
    analysis = analyse(text)
    offers = (quick_fix(analysis.linter, f, f.repairs[0]) for f in analysis.findings())
    return apply_line_edits(text, [edit for edits in offers for edit in edits])


@pytest.mark.parametrize(
    "typo", ["Talinn", "Tallinnn", "Tlalinn", "Tallimn", "allinn", "Rallinn", "aTllinn"]
)
def test_each_kind_of_typo_is_found_without_a_model_or_a_list(typo):
    text = TWICE + "Staff(d) := DATA { Bergen : 1, %s : 2 } ;"
    assert rules_in(text % typo) == ["likely-typo"]
    assert fix(text % typo, unsafe=True) == text % "Tallinn"
    assert fix(text % typo) == text % typo


@pytest.mark.parametrize(
    ("typed", "meant", "kind"),
    [
        ("Rotterdm", "Rotterdam", "name"),
        ("Rottredam", "Rotterdam", "name"),
        ("ROTTERDEM", "Rotterdam", "name"),
        ("Den Helber", "Den Helder", "name"),
        ("DenHelder", "Den Helder", "name"),
        ("Olso", "Oslo", "name"),
        ("Genk", "Gent", "name"),
        ("PJMW", "PJME", "code"),
        ("Plant12", "Plant11", None),
        ("Plant12", "Plant1", None),
        ("Plant_B", "Plant_A", None),
        ("PlantB", "PlantA", None),
        ("PlantB", "Plant", None),
        ("eBoiler", "Boiler", None),
        ("Type III", "Type II", "code"),
        ("WNCentral", "ENCentral", "code"),
        ("TX_NE", "TX_NW", "code"),
        ("Ta1linn", "Tallinn", None),
        ("Ethane", "Methane", None),
    ],
)
def test_what_counts_as_a_keystroke(typed, meant, kind):
    word = mistyped_word(typed, meant)
    assert (word and ("name" if is_name(word) else "code")) == kind


def test_wherever_an_element_stands():
    check(f"""{TWICE}Cost(d,e) := DATA TABLE
          Bergen  Talinn
                  ^^^^^^ likely-typo (warning): did you mean Tallinn?
  Brgen        1       2
  ^^^^^ likely-typo
  Tallinn      3       4
;
COMPOSITE TABLE
  d        Staff
  Bergen   1
  Tallin   2
  ^^^^^^ likely-typo
;
Toll('Talllinn', e) := DATA {{ Bergen : 1 }} ;
     ^^^^^^^^^^ likely-typo: did you mean 'Tallinn'?
Main := 'Bergem' ;
        ^^^^^^^^ likely-typo
""")


@pytest.mark.parametrize(
    "text",
    [
        "A(p) := { Plant1 : 1, Plant3 : 1 } ;\nB(p) := { Plant1 : 1 } ;\nC(p) := { Plant2 : 1 } ;",
        "A(c) := { Ireland : 1, Iceland : 2 } ;\nB(c) := { Ireland : 1 } ;",
        "Lands := { Ireland, Iceland } ;\nA(c) := { Iceland : 1 } ;\nB(c) := { Ireland : 1 } ;",
        "A(d) := { Gent : 1, Oslo : 1 } ;\nB(d) := { Genk : 1, Oslo : 1 } ;",
        "A(p) := { Butter : 1, Milk : 1, Egg : 1 } ;\nB(t) := { Bitter : 1, Sour : 1, Hot : 1 } ;",
        "A(d) := { Bergen : 1 } ;\nB(d) := { Bergen : 1 } ;\nC(d) := { bergen : 1 } ;",
        "Sizes := { sizex, sizey } ;\nA(s) := { sizez : 1 } ;",
        "Lands := { Ireland, Spain } ;\nA(c) := { Iceland : 1, Spain : 2, Malta : 3 } ;",
        "Kinds := { 'Type I', 'Type II', Other } ;\nA(k) := { 'Type III' : 1, Other : 2 } ;",
        "Kit := { Truck1, Truck2, Truck3, Track1 } ;",
        "Ports := { Bergen, Narvik } ;\nA(p) := { BERGN : 1, NARVK : 1, OSLOF : 1, TRMSO : 1 } ;",
        "Ports := { Bergen, Narvik } ;\nCodes := { BERGN, NARVK } ;",
    ],
)
def test_lookalikes_that_are_meant(text):
    assert rules_in(text) == []


def test_elements_of_different_sets_are_not_compared():
    model = DEPOTS + " Set Goods { Index: g; } Parameter Price { IndexDomain: g; }"
    text = "Depots := { Bitter } ;\nStock := { Bitter : 1 } ;\nPrice := { Butter : 1 } ;"
    assert rules_in(text, model=model) == []
    assert rules_in(text) == ["likely-typo"]


def test_the_list_of_a_set_may_have_the_typo():
    check(f"""Depots := DATA {{ Bergen, Talinn }} ;
                         ^^^^^^ likely-typo: did you mean Tallinn?
{TWICE}""")


def test_the_model_outweighs_any_number_of_uses():
    model = DEPOTS.replace("d; }", "d; InitialData: data { Bergen, Tallinn }; }", 1)
    assert rules_in("Stock := { Talinn : 1 } ;\n" * 4, model=model).count("likely-typo") == 4


def test_case_counts_where_the_project_says_so():
    text = "Stock(d) := { Bergen : 1, Oslo : 2 } ;\nRent(d) := { bergen : 1 } ;"
    assert fix(text, unsafe=True, case_sensitive=True) == text.replace("bergen", "Bergen")


def test_the_odd_one_in_a_series():
    check("""
        Jobs := DATA { Order-1, Order-2, Odrer-3, Order-4 } ;
                                         ^^^^^^^ likely-typo: did you mean Order-3?
        Units := DATA { Customer1 .. Customer9 } ;
        Sales(u) := DATA { Custmer7 : 1 } ;
                           ^^^^^^^^ likely-typo
    """)


def test_the_members_of_an_indexed_set():
    check(f"""{TWICE}Near(d) := DATA {{ Bergen : {{ Talinn, Bergen }} }} ;
                             ^^^^^^ likely-typo
""")


def test_a_set_of_identifiers_goes_by_the_declarations():
    model = "Variable Transport; Variable Transports; Constraint Balance; Set Chosen {"
    check(
        """
        Chosen := DATA { Transport, Transports, Blance, Other } ;
                                                ^^^^^^ undeclared-identifier: did you mean Balance?
                                                        ^^^^^ undeclared-identifier
        """,
        model=model + " SubsetOf: AllVariablesConstraints; }",
    )


def test_a_code_only_among_known_ones():
    known = "Zones := { KLMN, PQRS, TUVW, ABCD } ;\n"
    assert rules_in(known + "A(z) := { KLMN : 1, PQRS : 1, TUVW : 1, ABDC : 1 } ;") == [
        "likely-typo"
    ]
    assert rules_in(known + "A(z) := { KLMN : 1, FGHI : 1, WXYZ : 1, ABDC : 1 } ;") == []


def test_an_edited_file_has_the_findings_of_a_fresh_one():
    random, names = Random(1), ["Bergen", "Tallinn", "Talinn", "Porto", "Potro", "2030", "Lyon"]
    rows = "".join(f"  {name:9}1\n" for name in names[:2] * 2)
    analysis = analyse(f"COMPOSITE TABLE\n  d        Stock\n{rows};\n" * 3)
    typos = 0
    for _ in range(150):
        line = random.randrange(analysis.document.last_line + 1)
        end = line + (random.random() < 0.4 and analysis.line(line).endswith("1"))
        new = "" if end > line else f"  {random.choice(names):9}1\n"
        if analysis.line(line).endswith(("1", ";")):
            analysis.document.edit(Position(line, 0), Position(end, 0), new)
        found = analysis.findings()
        assert found == analyse(analysis.text).findings()
        typos += any(finding.rule == "likely-typo" for finding in found)
    assert typos


@pytest.mark.parametrize("prefix", ["", "a long common start "])
def test_the_index_finds_what_comparing_each_with_each_does(prefix):
    random = Random(2)
    words = {prefix + "".join(random.choices("abc", k=random.randint(2, 6))) for _ in range(400)}
    index = Lookalikes(words)
    for word in sorted(words)[::5]:
        assert index.near(word) == {other for other in words if difference(word, other)}


@pytest.mark.parametrize(
    ("typed", "member", "is_typo"),
    [
        ("Rotterdm", "Rotterdam", True),
        ("Rottredam", "Rotterdam", True),
        ("ROTTERDEM", "Rotterdam", True),
        ("Den Helber", "Den Helder", True),
        ("rotterdam", "Rotterdam", False),
        ("Plant12", "Plant11", False),
        ("Plant_B", "Plant_A", False),
        ("PlantB", "PlantA", False),
        ("WNCentral", "ENCentral", False),
        ("Gent", "Genk", False),
        ("TX_NE", "TX_NW", False),
    ],
)
def test_typos_are_rare(typed, member, is_typo):
    text = f"Depots := {{ '{member}' }} ;\nStock(d) := {{ '{typed}' : 1 }} ;"
    assert fixed_on_request(text) == (text.replace(typed, member) if is_typo else text)


def typos_in(text, model=None):
    return [f.message for f in analyse(text, model).findings() if f.rule == "likely-typo"]


def test_the_code_of_the_model_quotes_the_element():
    model = DEPOTS + " Procedure P { Body: { Stock('Tallinn') := 0; ! not 'Bergem'\n } }"
    text = "Depots := DATA { Bergen, %s } ;"
    assert typos_in(text % "Talinn", model) == []
    used = text % "Talinn" + "\nStock(d) := DATA { Tallinn : 1 } ;"
    assert typos_in(used, model) == [
        "Talinn is likely misspelt; did you mean Tallinn, or is that the typo?"
    ]
    assert typos_in(text % "Tallinn", model) == []
    assert typos_in(text % "Tallinn, Tallinns", model) == []


def test_a_word_that_the_model_has_wins_against_the_list():
    model = DEPOTS + ' Parameter Toll { Comment: "Paid in Tallinn"; }'
    text = "Depots := DATA { Bergen, %s } ;\nStock(d) := DATA { %s : 1 } ;"
    for pair in (("Tallin", "Tallinn"), ("Tallinn", "Tallin")):
        assert fix(text % pair, unsafe=True, model=model) == text % ("Tallinn", "Tallinn")


def test_a_short_code_that_the_list_of_its_set_leaves_out():
    text = "Depots := DATA { OSL, BGO } ;\nStock(d) := DATA { OSL : 1, BOG : 2 } ;"
    assert typos_in(text, DEPOTS) == [
        "BOG is not in Depots; did you mean BGO, or is that the typo?"
    ]


def test_codes_in_two_subsets_are_both_meant():
    model = DEPOTS + " Set East { SubsetOf: Depots; } Set West { SubsetOf: Depots; }"
    assert typos_in("East := DATA { HUBE } ;\nWest := DATA { HUBW } ;", model) == []


def test_nothing_is_guessed_between_two_codes():
    keys = [f"({year}, {code})" for year in range(2031, 2037) for code in ("NORA", "NORB", "SUDA")]
    text = "Load(y,d) := DATA { " + ", ".join(f"{key} : 1" for key in keys) + " } ;"
    assert typos_in(text.replace("2033, NORB", "2033, NOR")) == []


def test_an_identifier_under_a_predeclared_index():
    model = "Constraint Balance { } Parameter Fine { IndexDomain: IndexConstraints; }"
    text = "Fine(IndexConstraints) := DATA { Balanse : 1 } ;"
    assert typos_in(text, model) == ["Balanse is not declared; did you mean Balance?"]


@pytest.mark.parametrize("month", ["Novembr", "Nvoember", "oNovember"])
def test_a_misspelt_month_that_splits_a_date(month):
    rows = "".join(f"  (March, {year}, gas)       1\n" for year in range(2031, 2035))
    text = "Use(m,f,d) := DATA TABLE\n                          Oslo\n" + rows
    text += "  (%s, 2031, gas)    2\n;"
    assert "(November, 2031, gas)" in fix(text % month, unsafe=True)


def test_codes_of_another_set_are_not_misspelt_names():
    model = """
        Set Towns { Index: t; InitialData: {
{ 'Bergen', 'Narvik' }
} }
        Set Ports { Index: p; } Parameter Dues { IndexDomain: p; }
        Parameter Size { IndexDomain: t; }
    """
    codes = " := DATA { BERGN : 1, NARVK : 2, OSLOF : 3, TRMSO : 4 } ;"
    assert typos_in("Dues(p)" + codes, model) == []
    assert typos_in("Dues(p) := DATA { BERGN : 1 } ;", model) == []
    assert typos_in("Size(t)" + codes, model) == []
    assert typos_in("Size(t) := DATA { BERGN : 1, NARVK : 2 } ;", model) == []
    assert len(typos_in("Size(t) := DATA { Bergn : 1, Narvk : 2 } ;", model)) == 2
    assert len(typos_in("Size(t) := DATA { BERGN : 1, NARVIK : 2 } ;", model)) == 1


def test_the_name_of_an_identifier_is_no_typo():
    text = "Kinds := { Depot, Mill } ;\nKind := { 'Depots' : 'Depot', 'Mill' : 'Mill' } ;"
    assert typos_in(text, DEPOTS) == []
    assert len(typos_in(text, "Set Stores;")) == 1


@pytest.mark.parametrize("code", ["Stock('Talinn') := 0;", 'Go("Talinn");'])
def test_a_spelling_that_the_code_has_too_is_not_fixed(code):
    text = "Depots := DATA { Bergen, Talinn } ;\n" + TWICE
    assert len(typos_in(text, DEPOTS)) == 1
    assert fix(text, unsafe=True, model=DEPOTS + f" Procedure P {{ Body: {{ {code} }} }}") == text


def test_a_dropped_letter_counts_also_among_new_elements():
    text = "Lands := { Ireland, Spain } ;\nA(c) := { Irelnd : 1, Spain : 2, Malta : 3 } ;"
    assert fixed_on_request(text) == text.replace("Irelnd", "Ireland")


def test_of_two_columns_that_differ_in_one_name_the_later_is_told():
    text = "A(d) := { Oslo : 1, Tallinn : 1 } ;\nB(d) := { Oslo : 1, Talinn : 1 } ;"
    assert fixed_on_request(text) == text.replace("Talinn", "Tallinn")


def test_a_typo_in_the_list_of_a_set_is_not_copied_to_its_only_use():
    text = "Depots := DATA { Bergen, Talinn } ;\nStock(d) := DATA { Bergen : 1, Tallinn : 2 } ;"
    assert typos_in(text, DEPOTS) == [
        "Tallinn is not in Depots; did you mean Talinn, or is that the typo?"
    ]
    assert fix(text, unsafe=True, model=DEPOTS) == text
    text += "\nStock(d) += DATA { Tallinn : 1 } ;"
    assert fix(text, unsafe=True, model=DEPOTS) == text.replace("Talinn", "Tallinn")


def test_a_typo_in_one_use_and_in_the_code_is_not_copied_to_the_list():
    model = DEPOTS + " Procedure P { Body: { Stock('Talinn') := 0; } }"
    text = "Depots := DATA { Bergen, Tallinn } ;\nStock(d) := DATA { Talinn : 1 } ;"
    assert fix(text, unsafe=True, model=model) == text


def test_the_commoner_spelling_is_not_fixed_away():
    model = DEPOTS.replace("d; }", "d; InitialData: data { Bergen, Talinn }; }", 1)
    model += " Parameter Rent { IndexDomain: d; }"
    assert rules_in(TWICE, model=model).count("likely-typo") == 2
    assert fix(TWICE, unsafe=True, model=model) == TWICE


def test_no_size_switches_the_rule_off():
    names = ["".join(each) for each in product("bdgkmpst", "aeiou", repeat=3)][:6000]
    names = [f"Port {name}{name}" for name in names]
    listed = "Ports := DATA {\n" + ",\n".join(f"'{name}'" for name in names) + " } ;\n"
    scalars = "".join(f"Dues('{name}') := 1 ;\n" for name in names[:1500])
    assert len(typos_in(listed + scalars + "Dues('Prot babababababa') := 1 ;")) == 1


@pytest.mark.parametrize(
    "model", [None, DEPOTS.replace("d; }", "d; InitialData: data { Porto }; }", 1)]
)
def test_statements_come_and_go_while_the_search_is_interrupted(model):
    random, names = Random(3), ["Bergen", "Tallinn", "Talinn", "Porto", "Potro", "Lot1", "Lto2"]
    forms = ["Depots := { %s,\n%s } ;\n", "Stock(d) := { %s : 1,\n%s : 2 } ;\n"]
    forms += ["Rent('%s') := '%s' ;\n", "Near(e) := { %s : { %s } } ;\n"]
    analysis, typos = analyse("", model), 0
    for _ in range(120):
        line = random.randint(0, last := analysis.document.last_line)
        new = random.choice(forms) % tuple(random.sample(names, 2)) * (last < 10)
        analysis.edit(Position(line, 0), Position(min(line + random.randrange(3), last), 0), new)
        list(islice(analysis.linter.work(), random.randrange(12)))
        if random.random() < 0.6:
            found = analysis.findings()
            assert found == analyse(analysis.text, model).findings()
            typos += any(finding.rule == "likely-typo" for finding in found)
    assert typos


def test_a_short_word_counts_inside_a_name():
    text = "Towns := { 'Den Haag', Breda } ;\nA(t) := { 'Dne Haag' : 1, Breda : 2, Ede : 3 } ;"
    assert fixed_on_request(text) == text.replace("Dne", "Den")


def test_both_spellings_may_stand_in_a_column_whose_elements_repeat():
    keys = ["Ede, oil", "Ede, gas", "Arnhem, oil", "Arnhemm, gas"]
    text = "Size(t) := { Ede : 1, Arnhem : 2 } ;\n"
    text += "Use(t,f) := { " + ", ".join(f"({key}) : 1" for key in keys) + " } ;"
    assert fix(text, unsafe=True) == text.replace("mm", "m")
