"""Values and elements against integer sets, calendars, units, ranges and suffixes."""

from functools import partial

import pytest

import support
from aimms_lsp.model.timeslots import TimeslotFormat, canonical
from support import fix, model_of, rules_in

MODEL = r"""
Set Depots { Index: d; Parameter: Main; }
Set Products { Index: p; }
Set Years { SubsetOf: Integers; Index: y; Parameter: First; }
Set Later { SubsetOf: Years; Index: l; }
Set Sizes { SubsetOf: Integers; Definition: data { 10, 20 .. 40 by 10 }; }
Calendar Days {
    Index: t; Unit: day; BeginDate: "2031-01-01"; EndDate: Last;
    TimeslotFormat: {
        "%c%y-%m-%d"  ! as in ISO 8601
    }
}
StringParameter Last { Definition: "2031-" + "12-31"; }
Quantity Mass {
    BaseUnit: kg;
    Conversions: {
        { ton -> kg : # -> # * 1000,
          kg -> g : # -> 1e3 * # }
    }
}
Quantity Length { BaseUnit: m; Conversions: km -> m : # -> # * 1000; }
Quantity Duration { BaseUnit: s; Conversions: h->s : #->#*3600, day -> h : # -> # * 24; }
Quantity Heat { BaseUnit: K; Conversions: degC -> K : # -> # + 273.15; }
Quantity Money { BaseUnit: $; Conversions: EUR -> $ : # -> # * Exchange; }
Quantity Area { BaseUnit: m2 = m^2; }
Parameter Exchange;
Parameter Top { Definition: 40; }
Parameter Initial { InitialData: 40; }
UnitParameter Chosen;
Parameter Demand { IndexDomain: (d,l); }
Parameter Rate { IndexDomain: (d,p); }
Parameter Sales { IndexDomain: t; }
Parameter Load { IndexDomain: d; Unit: ton; Range: [0, 40]; }
Parameter Speed { Unit: km/h; }
Parameter Floor { Unit: m2; }
Parameter Warmth { Unit: K; Range: nonnegative; }
Parameter Price { Unit: $; Range: [0, 10]; }
Parameter Pack { IndexDomain: d; Range: { 1, 2, 5 }; }
Parameter Size { IndexDomain: d; Range: Sizes; }
Parameter Odd { IndexDomain: d; Range: {
    { 1 .. 9 by 2 }
} }
Parameter Level { IndexDomain: d; Range: [-Top, Top]; }
Parameter Free { Range: [0, Initial]; }
Variable Open { IndexDomain: d; Range: binary; }
Variable Flow { IndexDomain: d; Range: nonnegative; Definition: 1; }
"""
check = partial(support.check, model=MODEL)


def test_integers():
    check("""
        Years := DATA { 2030, -4, 2O31, 2033 .. 2035 } ;
                                  ^^^^ not-an-integer (warning)
        Demand(d,l) := DATA TABLE
                 2030  Total
                       ^^^^^ not-an-integer
          Oslo      1      1
        ;
        Demand('Gent',l) := DATA { '2030.0' : 1.5, '2031' : 1 } ;
                                   ^^^^^^^^ not-an-integer
        First := 'next' ;
                 ^^^^^^ not-an-integer
    """)


def test_a_year_with_decimals_in_a_header_is_one_finding():
    text = "Demand(d,l) := DATA TABLE\n      2030.0\nOslo       1\n;"
    assert rules_in(text, model=MODEL) == ["needs-quotes"]


@pytest.mark.parametrize("year", ["2030.0", "'2030.0'"])
def test_a_year_with_decimals_is_reported_until_it_is_an_integer(year):
    text = f"Demand(d,l) := DATA {{ (Oslo, {year}) : 1.5 }} ;"
    for each in (text, fix(text, model=MODEL)):
        assert bool(rules_in(each, model=MODEL)) != ("2030)" in each)
    assert "(Oslo, 2030)" in fix(text, unsafe=True, model=MODEL)


def test_calendars():
    check("""
        Sales(t) := DATA {
          2031-01-01 : 1, '2031-3-5' : 2, 2031-12-31 : 3,
          2032-01-05 : 4,
          ^^^^^^^^^^ outside-calendar (warning): from 2031-01-01 to 2031-12-31
          2030-12-31 : 5,
          ^^^^^^^^^^ outside-calendar
          2031-02-30 : 6,
          ^^^^^^^^^^ calendar-format (warning): no such day
          2031-02-29 : 7,
          ^^^^^^^^^^ calendar-format: no such day
          '5/3/2031' : 8 } ;
          ^^^^^^^^^^ calendar-format: does not fit
    """)


def test_a_series_past_the_calendar_is_one_finding():
    items = ", ".join(f"2032-01-{day:02d} : 1" for day in range(1, 31))
    (finding,) = support.analyse(f"Sales(t) := DATA {{ {items} }} ;", MODEL).findings()
    assert "29 more" in finding.message


@pytest.mark.parametrize(
    ("spelt", "inside", "outside"),
    [
        ("%d/%m/%y", "1/3/31", "28/2/31"),
        ("%c%y%m%d", "20310331", "20311001"),
        ("%sAm|AllMonths|, %c%y", "September, 2031", "October, 2031"),
        ("Q%q %c%y", "Q1 2031", "Q04 2031"),
        ("%c%y", "2031", "2032"),
        ("%C%Y week %W", "2031 week 9", "2033 week 1"),
        ("%c%y-%m-%d %H:%M", "2031-09-30 23:00", "2031-10-01 00:00"),
        (r"%c%y-%m-%d %H:00%TZ('UTC')|\"\"|\" DST\"|", "2031-10-01 01:00 DST", "2031-10-03 01:00"),
        ("%B%c%y-%m-%d to %I%c%y-%m-%d", "2031-09-30 to 2031-10-06", "2031-10-07 to 2031-10-13"),
    ],
)
def test_formats(spelt, inside, outside):
    model = f"""
        Calendar C {{
            Index: t; BeginDate: "2031-03-01"; EndDate: "2031-09-30"; TimeslotFormat: "{spelt}";
        }}
        Parameter P {{ IndexDomain: t; }}"""
    found = [rules_in(f"P('{slot}') := 1 ;", model=model) for slot in (inside, outside, "x")]
    assert found == [[], ["outside-calendar"], ["calendar-format"]]


def test_one_slot_has_one_spelling():
    spell = TimeslotFormat("%d/%m/%c%y %sH:%M").canonical
    assert spell("5/3/2031 07:5") == spell("05/03/2031 7:05") == "05/03/2031 7:05"
    assert spell("Total") == "Total"
    model = model_of(MODEL)
    assert canonical(model, model.find("Days"))("2031-3-5") == "2031-03-05"
    assert canonical(model, model.find("Years")) is None


def test_units():
    check(
        """
        Load(d) := DATA { a : 4 [kg], b : 40000 [kg], c : 4 [1000*g], e : 4 [Chosen], f : 4 [KG],
          g : 4 [km],
              ^^^^^^ wrong-unit (warning): km measures Length, but Load is in ton
          h : 4 [tonn],
              ^^^^^^^^ wrong-unit: did you mean ton?
          i : -4 [km],
              ^^^^^^^ value-out-of-range
          j : 41000 [kg] } ;
              ^^^^^^^^^^ value-out-of-range (error): 41 ton
        Speed := 3 [m/s] ;  Floor := 2 [km^2] ;  Warmth := -4 [degC] ;  Price := 99 [EUR] ;
        (Load(d)) [g] := DATA { k : 4e7, l : 5e7 } ;
                                             ^^^ value-out-of-range
        Chosen := [kg/hr] ;
                  ^^^^^^^ wrong-unit: no unit hr
    """,
    )
    check(
        """
        (Speed) [km/(h*day)] := 3 ;
         ^^^^^ wrong-unit
    """,
    )


def test_ranges():
    check("""
        Pack(d) := DATA { a : 5, b : 3 } ;
                                     ^ value-out-of-range (error)
        Size(d) := DATA { a : 30, b : 25 } ;
                                      ^^ value-out-of-range (error): Sizes
        Odd(d) := DATA { a : 9, b : 4 } ;
                                    ^ value-out-of-range
        Level(d) := DATA { a : -40, b : 41, c : -41 } ;
                                        ^^ value-out-of-range
                                                ^^^ value-out-of-range
        Free := 99 ;
    """)


def test_variables_and_their_suffixes():
    check("""
        Open(d) := DATA { a : 0.9999999999, b : 7 } ;
                                                ^ value-out-of-range (warning)
        Flow.lower(d) := DATA { a : -1 } ;  Flow.l(d) := DATA { a : 1 } ;
        Flow.Basic(d) := DATA { a : Nonbasic } ;  Flow_definition.ShadowPrice := DATA { a : 1 } ;
        Flow.uper(d) := DATA { a : 1 } ;
            ^^^^^ unknown-suffix (warning): did you mean .Upper?
        Flow(d).uper := DATA { b : 1 } ;
        ^^^^ unknown-suffix
        Flow.upper(d) := DATA { a : "high" } ;
                                    ^^^^^^ wrong-value-type (warning)
        Flow.priority(d,p) := DATA { (a, b) : 1 } ;
        ^^^^ dimension-mismatch (warning)
        Flow.nonvar(d) := DATA { a : -1, b : 2 } ;
                                             ^ value-out-of-range (warning)
        Pack.upper(d) := DATA { a : 1 } ;
            ^^^^^^ unknown-suffix
    """)


def test_a_slice_takes_no_element_parameter():
    check("""
        Rate(Main,p) := DATA { nuts : 4 } ;
             ^^^^ parameter-in-slice (warning)
        Pack(Main) := 5 ;
             ^^^^ parameter-in-slice
    """)


def test_a_set_as_index_is_changed_only_on_request():
    text = "COMPOSITE TABLE\n  Depots  Pack\n  Oslo       5\n;\n"
    assert fix(text, model=MODEL) == text
    assert "  d  " in fix(text, unsafe=True, model=MODEL)


def test_predeclared_names():
    check("""
        currentinputs := DATA { Pack } ;  ODBCDateTimeFormat := "x" ;
        AllDepots := DATA { Oslo } ;
        ^^^^^^^^^ undeclared-identifier
    """)


@pytest.mark.parametrize(
    ("name", "label", "value", "rule"),
    [
        ("Level(d)", "x", "41", "value-out-of-range"),
        ("Open(d)", "x", "0.5", "value-out-of-range"),
        ("Pack(d)", "x", "3", "value-out-of-range"),
        ("Load(d)", "x", "1 [km]", "wrong-unit"),
        ("Sales(t)", "2031-04-31", "1", "calendar-format"),
        ("Sales(t)", "2032-01-01", "1", "outside-calendar"),
    ],
)
def test_one_fault_among_many_rows(name, label, value, rule):
    rows = [(f"2031-{month:02d}-{day:02d}", "1") for month in (1, 3, 5) for day in range(1, 32)]
    rows.insert(50, (label, value))
    body = "".join(f"  {key:10}  {entry}\n" for key, entry in rows)
    text = f"COMPOSITE TABLE\n  {name[-2]:10}  {name}\n{body};\n"
    assert rules_in(text, model=MODEL) == [rule]


def test_a_range_of_very_many_integers_holds_too():
    model = "Parameter Even { Range: {\n{ 2 .. 200000 by 2 }\n} }"
    found = [rules_in(f"Even := {number} ;", model=model) for number in (199998, 199999)]
    assert found == [[], ["value-out-of-range"]]


def test_a_month_and_a_year_in_a_definition_are_a_pair_if_the_set_says_so():
    model = """
        Set Months { Index: m; } Set Years { Index: y; }
        Set Open { SubsetOf: (Months, Years); Definition: data { (March, 2031) }; }
        Parameter P { IndexDomain: (m,y) in Open; }"""
    texts = [f"P(m,y) := DATA {{ ({month}, 2031) : 4 }} ;" for month in ("March", "April")]
    assert [rules_in(text, model=model) for text in texts] == [[], ["tuple-outside-domain"]]


@pytest.mark.parametrize(
    "text", ["Stock(d) := DATA { Oslo : %s } ;", "Stock('Oslo') := %s ;", "Stock('Oslo') := -%s ;"]
)
def test_infinity_is_spelt_inf(text):
    model = "Set Depots { Index: d; } Parameter Stock { IndexDomain: d; }"
    assert fix(text % "Infinity", unsafe=True, model=model) == text % "INF"
