import copy
import math
import pickle
import warnings
from datetime import date
from random import Random

import pandas
import pytest

import aimms_lsp
from aimms_lsp import Error, load, loads, write_composite, write_statement
from support import snippet, write

RATES = snippet("""
    ! Rates for 2031
    Budget := 1.5e4 ;
    Depots := DATA { Oslo, Riga, 'Den Haag' } ;
    Hub(d) := DATA { Oslo : Bern, Riga : 'Den Haag' } ;
    Note(d) := DATA { Oslo : "by sea" } ;
    Cost(d,c) := DATA TABLE
             Lyon  Gent  Porto
      Oslo   1850  1.20    INF   ! agreed
      Riga         1780     NA
      Bern   ZERO           40
    ;
    COMPOSITE TABLE
      d     y     Stock  Price
      Oslo  2030     40    2.5
      Riga  2031           3.5
    ;
    """)


def changed_lines(data, old=RATES):
    return [line for line in data.dumps().splitlines() if line not in old.splitlines()]


def test_every_form_is_read():
    data = loads(RATES)
    assert list(data) == ["Budget", "Depots", "Hub", "Note", "Cost", "Stock", "Price"]
    assert data["budget"] == 15000
    assert list(data["Depots"]) == ["Oslo", "Riga", "Den Haag"]
    assert data["Depots"] == {"Oslo", "Riga", "Den Haag"}
    assert data["Depots"] - {"Oslo"} == {"Riga", "Den Haag"}
    assert data["COST"]["oslo", "LYON"] == 1850
    assert data["Price"] == {("Oslo", "2030"): 2.5, ("Riga", "2031"): 3.5}
    assert data["Stock"]["Oslo", 2030] == 40
    assert (("Riga", 2031) in data["Stock"], data["Stock"].get(("Riga", 2031))) == (False, None)
    assert data.dumps() == RATES


def test_several_statements_give_what_holds_in_the_end():
    data = loads(
        "S := { a, b } ; S := { c } ; S += { d } ;\n"
        "P(i,j) := DATA { (a, 1 .. 2) : 5 } ; P('a',j) += DATA { 2 : 1 } ; P('b','1') := 7 ;\n"
    )
    assert list(data["S"]) == ["c", "d"]
    assert data["P"] == {("a", "1"): 5, ("a", "2"): 6, ("b", "1"): 7}
    data["P"]["a", 2] = 9
    assert loads(data.dumps())["P"] == {("a", "1"): 5, ("a", "2"): 9, ("b", "1"): 7}


def test_a_change_touches_its_own_line_alone():
    data = loads(RATES)
    data["Cost"]["oslo", "lyon"] = 1900
    del data["Cost"]["Riga", "Gent"]
    data["Budget"] = 15000
    assert changed_lines(data) == [
        "  Oslo   1900  1.20    INF   ! agreed",
        "  Riga                  NA",
    ]


def test_entries_members_and_identifiers_come_and_go():
    data = loads(RATES)
    data["Cost"]["New York", "Kiel"] = 7.5
    data["Depots"].add("Kiel")
    data["Depots"].remove("riga")
    data["Toll"] = 12
    data["Ports"] = ["Kiel", "Le Havre"]
    data["Nothing"] = set()
    data["Fee(d,c)"] = {("Oslo", "Lyon"): 1, ("Riga", "Gent"): 2}
    del data["Note"], data["Stock"]
    again = loads(data.dumps())
    assert again.keys() == data.keys()
    assert again["Cost"]["New York", "Kiel"] == 7.5
    assert list(again["Depots"]) == ["Oslo", "Den Haag", "Kiel"]
    assert (again["Toll"], again["Ports"], again["Nothing"]) == (12, {"Kiel", "Le Havre"}, set())
    assert "Fee(d,c) := DATA TABLE" in data.dumps()
    assert again["Price"] == data["Price"]


def test_an_identifier_can_be_removed_and_given_anew():
    data = loads(RATES)
    del data["Cost"]
    data["Cost"] = 5
    assert loads(data.dumps())["Cost"] == 5


@pytest.mark.parametrize(
    "text", ["", "A := 1 ;", "A := 1 ; ! end", "T := DATA TABLE\r\n  a\r\nr 1\r\n"]
)
def test_a_statement_is_added_however_the_file_ends(text):
    data = loads(text)
    data["B"] = 2
    assert dict(loads(data.dumps())) == dict(data)
    assert "\n" not in data.dumps().replace("\r\n", "") or "\r" not in text


def test_elements_stay_elements_and_strings_strings():
    data = loads(RATES)
    data["Hub"]["Oslo"] = "Le Havre"
    data["Hub"]["Bern"] = 2031
    data["Note"]["Riga"] = "Bern"
    data["Note"]["Bern"] = ""
    data["Home"] = data["Hub"]["Riga"]
    data["Spare"] = data["Hub"].to_series()
    text = data.dumps()
    for expected in ("Oslo : 'Le Havre'", "Bern : '2031'", 'Riga : "Bern"', 'Bern : ""'):
        assert expected in text
    assert "Home := 'Den Haag' ;" in text
    assert '"' not in text.partition("Spare(d)")[2]


def test_special_numbers_take_part_in_arithmetic_and_come_back():
    by_hand, by_series, by_frame = loads(RATES), loads(RATES), loads(RATES)
    cost = by_hand["Cost"]
    assert (cost["Oslo", "Porto"], cost["Bern", "Lyon"] + 1) == (math.inf, 1)
    assert math.isnan(cost["Riga", "Porto"])
    assert pickle.loads(pickle.dumps(na := cost["Riga", "Porto"])) is copy.deepcopy(na) is na
    for key in cost:
        cost[key] *= 2
    by_series["Cost"] = by_series["Cost"].to_series() * 2
    by_frame["Cost"] = (by_frame["Cost"].to_frame() * 2).T
    assert by_hand.dumps() == by_series.dumps() == by_frame.dumps()
    assert [line.split() for line in changed_lines(by_hand)] == [
        ["Oslo", "3700", "2.4", "INF", "!", "agreed"],
        ["Riga", "3560", "NA"],
        ["Bern", "ZERO", "80"],
    ]
    cost["Bern", "Lyon"], cost["Bern", "Gent"], cost["Oslo", "Lyon"] = 0, "NA", -math.inf
    assert changed_lines(by_hand)[-1].split() == ["Bern", "0", "NA", "80"]
    assert "-INF" in by_hand.dumps()


def test_pandas_gets_named_indices_in_the_order_of_the_file():
    data = loads(RATES)
    frame = data["Cost"].to_frame()
    assert (frame.index.name, list(frame.index)) == ("d", ["Oslo", "Riga", "Bern"])
    assert (frame.columns.name, list(frame)) == ("c", ["Lyon", "Gent", "Porto"])
    assert data["Price"].to_series().index.names == ["d", "y"]
    for name in set(data) - {"Budget"}:
        data[name] = data[name].to_series()
        data[name] = data[name].to_frame()
    assert data.dumps() == RATES


def test_a_nan_of_pandas_removes_no_value_in_silence():
    data = loads(RATES)
    with pytest.warns(UserWarning, match=r"NaN removes 1 value, such as that of Price\(Riga, 2031"):
        data["Price"] = data["Price"].to_series() * data["Stock"].to_series()
    assert data["Price"] == {("Oslo", "2030"): 100}


def test_units_and_operators_stay():
    text = "(Load(d)) [kg] += DATA { Oslo : 5 } ;\nWay(d) := DATA { Oslo : 85 [km] } ;\n"
    data = loads(text)
    data["Load"].update({"Oslo": 6, "Riga": 1})
    data["Way"]["Oslo"] += 5
    data["Way"]["Riga"] = 2
    assert data.dumps() == (
        "(Load(d)) [kg] += DATA { Oslo : 6, Riga : 1 } ;\n"
        "Way(d) := DATA { Oslo : 90 [km], Riga : 2 [km] } ;\n"
    )
    mixed = loads("Way(d) := DATA { Oslo : 85 [km], Riga : 3 [m] } ;")
    with pytest.raises(Error, match="needs a unit"):
        mixed["Way"]["Bern"] = 1
    with pytest.warns(UserWarning, match="differ in unit: km, m"):
        mixed["Way"].to_series()


@pytest.mark.parametrize(
    ("name", "key", "value", "message"),
    [
        ("Cost", "Oslo", 1, "takes a key of 2 elements"),
        ("Cost", ("Oslo", "Lyon"), "1,5", "takes a number"),
        ("Cost", ("Oslo", "Lyon"), None, "remove it with del"),
        ("Cost", ("Oslo", "Lyon"), math.nan, "remove it with del"),
        ("Cost", ("Oslo", "Lyon"), [1], "no single element or value"),
        ("Cost", ("Oslo", 1.5), 1, "is no element"),
        ("Cost", ("Oslo", "a\nb"), 1, "control character"),
        ("Note", "Oslo", 5, "takes a string"),
    ],
)
def test_what_does_not_fit_is_refused_at_once(name, key, value, message):
    data = loads(RATES)
    with pytest.raises(Error, match=message):
        data[name][key] = value
    assert data.dumps() == RATES


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("Cost", 5),
        ("Budget", {"a": 1}),
        ("Depots", "Oslo"),
        ("Hub", {"Oslo": "a", "OSLO": "b"}),
        ("New", pandas.DataFrame([[1, 2], [3, 4]])),
        ("no name", 1),
    ],
)
def test_so_is_data_of_another_shape(name, given):
    data = loads(RATES)
    with pytest.raises(Error):
        data[name] = given
    assert data.dumps() == RATES


def test_a_wrong_name_gets_the_nearest_right_one():
    data = loads(RATES)
    with pytest.raises(KeyError, match=r"did you mean Budget\?"):
        data["Bugdet"]
    with pytest.raises(KeyError, match=r"did you mean Porto\?"):
        data["Cost"]["Oslo", "Proto"]


def test_an_entry_in_doubt_raises_and_the_rest_can_be_used():
    text = RATES.replace("Riga         1780", "Riga      1780   ")
    data = loads(text)
    for use in (lambda c: c["Riga", "Gent"], lambda c: c["Riga", "Porto"], dict, len):
        with pytest.raises(Error, match="<text>:9: ") as raised:
            use(data["Cost"])
        assert raised.value.findings[0].rule == "entry-straddles-columns"
    assert data["Cost"]["Bern", "Porto"] == 40
    data["Budget"] = 1
    assert changed_lines(data, text) == ["Budget := 1 ;"]
    assert "finding" in repr(data["Cost"])


def test_two_values_for_one_entry_are_in_doubt():
    with pytest.raises(Error, match="Oslo"):
        loads("P(d) := DATA { Oslo : 1, Oslo : 2 } ;")["P"]["Oslo"]


def test_text_that_is_no_statement_is_not_passed_over_in_silence():
    with pytest.warns(UserWarning, match="<text>:1: "):
        data = loads("Toll = 5 ;\nBudget := 1 ;\n")
    assert data["Budget"] == 1
    with pytest.raises(Error):
        data["Toll"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_saving_keeps_the_encoding_and_the_line_ends(tmp_path, encoding):
    text = RATES.replace("Riga", "Åre ").replace("\n", "\r\n")
    path = write(tmp_path, {"rates.txt": text.encode(encoding)}) / "rates.txt"
    data = load(path)
    for value in (2, 3):
        data["Cost"]["Åre", "Gent"] = value
        data.save()
    assert path.read_bytes() == text.replace("1780", "   3").encode(encoding)


def test_saving_never_overwrites_what_changed_meanwhile(tmp_path):
    path = write(tmp_path, {"rates.txt": RATES}) / "rates.txt"
    data = load(path)
    data["Budget"] = 1
    path.write_bytes(b"Budget := 2 ;\n")
    for arguments in ([], [path]):
        with pytest.raises(Error, match="has changed since it was read"):
            data.save(*arguments)
    data.save(tmp_path / "other.txt")
    assert (load(path)["Budget"], load(tmp_path / "other.txt")["Budget"]) == (2, 1)


def test_a_notebook_gets_text_as_text():
    data = loads("P(d) := DATA { '<b>' : 1 } ;")
    assert "<td>&lt;b&gt;</td>" in data["P"]._repr_html_()
    assert "<td>1 value</td>" in data._repr_html_()
    assert repr(data["P"]) == "<P(d), 1 value: '<b>': 1>"


@pytest.mark.slow
def test_real_files_keep_their_bytes_and_show_one_change(corpus, tmp_path):
    random, changed = Random(3), 0
    for path in sorted(p for p in corpus.glob("*/**/*") if p.is_file()):
        with warnings.catch_warnings(action="error"):
            data = load(path)
        data.save(copied := tmp_path / "copy.txt")
        assert copied.read_bytes() == path.read_bytes()
        if path.stat().st_size > 100_000 or any(
            f.severity == "error" for f in aimms_lsp.check_file(path)
        ):
            continue
        numbers = [
            (name, key)
            for name, own in data.items()
            if hasattr(own, "items")
            for key, value in own.items()
            if type(value) in (int, float)
        ]
        for name, key in random.sample(numbers, min(1, len(numbers))):
            data[name][key] = 123456.789
            data.save(copied)
            before, after = (
                {(e.identifier, e.index): e.value for e in aimms_lsp.read_entries(p)}
                for p in (path, copied)
            )
            assert {after[at] for at in after if after[at] != before.get(at)} == {123456.789}, path
            assert before.keys() == after.keys(), path
            changed += 1
    assert changed > 80


def test_an_empty_set_gets_members_and_an_empty_mapping_values():
    data = loads("A := DATA { } ;\nB := DATA { } ;\n")
    data["A"].add("x")
    data["B"] |= {"y"}
    assert data.dumps() == "A := DATA { x } ;\nB := DATA { y } ;\n"
    data["P"] = {}
    data["P"]["x"] = 1
    data.setdefault("Q(i)", {})["x"] = 2
    data["Q(i)"]["y"] = 3
    again = loads(data.dumps())
    assert (again["P"], again["Q"]) == ({"x": 1}, {"x": 2, "y": 3})


def test_the_operators_of_a_set_compare_as_the_file_does():
    data = loads("S := DATA { Oslo, 2030, Riga } ;")
    members, other = data["S"], {"OSLO", 2030, "Bern"}
    assert members & other == other & members == {"Oslo", "2030"}
    assert (members - other, members ^ other) == ({"Riga"}, {"Riga", "Bern"})
    assert members | other == {"Oslo", "2030", "Riga", "Bern"}
    assert members == {"oslo", 2030, "riga"}
    assert members < {"riga", None, *other}
    data["S"] &= other
    members.add("Kiel")
    assert data.dumps() == "S := DATA { Oslo, 2030, Kiel } ;"
    with pytest.raises(Error, match="takes members"):
        data["S"] |= "Gent"


def test_what_was_taken_before_an_assignment_keeps_its_entries():
    data = loads("A(i) := DATA { x : 1 } ;\nB(i) := DATA { x : 2 } ;\n")
    data["A"], data["B"] = data["B"], data["A"]
    copy.copy(data["A"])["x"] = 9
    assert data.dumps() == "A(i) := DATA { x : 2 } ;\nB(i) := DATA { x : 1 } ;\n"
    replaced, removed = data["A"], data.pop("B")
    data["A"] = {"x": 3}
    for former in (replaced, removed):
        with pytest.raises(Error, match="would be lost"):
            former["x"] = 4


def test_a_set_keeps_its_order_or_says_so():
    data = loads("S := DATA { b, c, a } ;\nI(d) := DATA { x : { a } } ;\n")
    data["Twin"] = data["S"]
    assert list(loads(aimms_lsp.write_statement("T", data["S"]))["T"]) == ["b", "c", "a"]
    with pytest.warns(UserWarning, match="keep their order"):
        data["S"] = ["a", "b", "c"]
    with pytest.raises(Error):
        data["J(d)"] = data["I"]
    data["S"] = sorted(data.pop("S"))
    again = loads(data.dumps())
    assert (list(again["Twin"]), list(again["S"])) == (["b", "c", "a"], ["a", "b", "c"])


def test_the_unit_of_a_left_side_is_neither_lost_nor_guessed():
    data = loads(
        "(V(i)) [kg] := DATA { a : 3 } ;\n"
        "(M('a',j)) [kg] := DATA { x : 1 } ;\n(M('b',j)) [ton] := DATA { x : 1 } ;\n"
        "(W(i)) [ton] := DATA { a : 1 } ;\n"
    )
    data["New"] = data["V"]
    for name, source in (("W", "V"), ("W", "New"), ("Other", "M")):
        with pytest.raises(Error, match=r"would mix units \(kg, ton\)"):
            data[name] = data[source]
    with pytest.raises(Error, match="needs a unit"):
        data["M"]["c", "x"] = 1
    data["M"]["a", "y"] = 2
    data["M"]["c", "x"] = "1 [g]"
    for expected in ("(New(i)) [kg] :=", "[kg] := DATA { x : 1, y : 2 }", "x : 1 [g]"):
        assert expected in data.dumps()


def test_digits_among_elements_are_elements():
    data = loads("Hub(d) := DATA { a : 2030, b : Oslo } ;")
    assert data["Hub"]["a"] == "2030"
    data["Spare"] = data["Hub"].to_series()
    assert dict(loads(data.dumps())["Spare"]) == {"a": "2030", "b": "Oslo"}


def test_a_new_identifier_takes_special_numbers_and_dates():
    data = loads("")
    for name, text in {"A": "ZERO", "B": "5 [kg]"}.items():
        with pytest.warns(UserWarning, match="taken for a number"):
            data[name] = text
    data["C"], data["D"] = "zero", date(2031, 1, 2)
    lines = [line for line in data.dumps().splitlines() if line]
    assert lines == ["A := ZERO ;", "B := 5 [kg] ;", 'C := "zero" ;', "D := '2031-01-02' ;"]


@pytest.mark.parametrize("given", [pandas.DataFrame([[1, 2]]), {"Lyon": {"Oslo": 1}}])
def test_data_that_is_turned_or_has_no_labels_gets_a_warning(given):
    with pytest.warns(UserWarning, match=r"keeps none of its keys: it had \(Oslo, Lyon\)"):
        loads(RATES)["Cost"] = given


def test_a_letter_that_the_encoding_lacks_is_named(tmp_path):
    old = "! Zürich\nS := { a } ;\n".encode("cp1252")
    path = write(tmp_path, {"sets.txt": old}) / "sets.txt"
    data = load(path)
    data["S"].add("Łódź")
    with pytest.raises(Error, match="lacks the 'Ł' of line 2; save it as UTF-8"):
        data.save()
    assert path.read_bytes() == old


def test_a_loaded_mapping_keeps_its_unit_wherever_it_is_written():
    data = loads("(Load(d)) [kg] := DATA { Oslo : 5 } ;\n(Cap(d)) [ton] := DATA { Oslo : 1 } ;\n")
    assert write_statement("Copy(d)", data["Load"]).startswith("(Copy(d)) [kg] := DATA")
    assert write_statement("(Copy(d)) [kg]", data["Load"]).startswith("(Copy(d)) [kg] := DATA")
    table = write_composite(
        {"Load": data["Load"], "Cap": data["Cap"]}, "d", values={"Cap": "numbers"}
    )
    assert table.split("\n")[1].split() == ["d", "(Load)", "[kg]", "(Cap)", "[ton]"]
    with pytest.raises(Error, match=r"would mix units \(kg, ton\)"):
        write_statement("(Copy(d)) [ton]", data["Load"])
    with pytest.raises(Error, match=r"would mix units \(kg, ton\)"):
        data["Cap"].update(data["Load"])
    assert dict(data["Cap"]) == {"Oslo": 1}


@pytest.mark.parametrize("use", [list, len, lambda s: "Oslo" in s, lambda s: s.add("Oslo")])
def test_a_set_that_members_are_taken_from_is_not_read_as_if_they_were_added(use):
    data = loads("Open := DATA { Oslo, Riga } ;\nOpen -= DATA { Oslo } ;\nBudget := 5 ;\n")
    with pytest.raises(Error, match="2: only AIMMS can tell what Open has after -="):
        use(data["Open"])
    del data["Open"]
    assert data.dumps().strip() == "Budget := 5 ;"


def test_keys_of_two_lengths_make_no_series():
    data = aimms_lsp.loads("A(i) := DATA { a : 1 } ;\nA(i,j) := DATA { (a, b) : 2 } ;")
    assert dict(data["A"].items()) == {"a": 1, ("a", "b"): 2}
    with pytest.raises(aimms_lsp.Error, match=r"\(a\) and \(a, b\) differ in length"):
        data["A"].to_series()


@pytest.mark.parametrize("bounds", ["'s-1' .. 's-4'", "'s-1'..'s-4'", "s-1 .. 's-4'"])
def test_a_member_is_taken_out_of_a_range_with_quoted_bounds(bounds):
    data = loads(f"Runs := DATA {{ {bounds} }} ;\n")
    data["Runs"].remove("s-2")
    assert list(loads(data.dumps())["Runs"]) == ["s-1", "s-3", "s-4"]
