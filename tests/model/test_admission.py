"""A value is held against its range only as AIMMS reads it: if it does, and in which unit."""

import pytest

from small_projects import in_data

ERROR, WARNING = "error value-out-of-range: ", "warning value-out-of-range: "
LANES = "Set Lanes { SubsetOf: (Depots, Depots); Definition: data { (Oslo, Gent) }; }"
PORTS = "Set Ports { SubsetOf: Depots; Definition: data { Oslo }; }"
TOLLS = [
    "Toll(d,e) := DATA { (Oslo, Gent) : -1, (Riga, riga) : -2 } ;",
    "Toll(d,e) := DATA TABLE\n      Gent  Riga\nOslo    -1\nRiga          -2\n;",
    "COMPOSITE TABLE\ne     d     Toll(d,e)\nGent  Oslo         -1\nRiga  Riga         -2\n;",
    "Toll('Oslo','Gent') := -1 ;  Toll('Riga',e) := DATA { Riga : -2 } ;",
]


def on_range(found):
    return [each for each in found if "value-out-of-range" in each]


@pytest.mark.parametrize("data", TOLLS)
@pytest.mark.parametrize(
    ("domain", "clause", "found"),
    [
        ("(d,e)", "", [ERROR + "-1", ERROR + "-2"]),
        ("(d,e) | d <> e", "", [ERROR + "-1"]),
        ("(d,e) | (d <> e) and Stock(d)", "", [WARNING + "-1"]),
        ("(d,e) | d <> e or Stock(d)", "", [WARNING + "-1", WARNING + "-2"]),
        ("(d,e) in Lanes", "", [ERROR + "-1"]),
        ("(d in Ports, e)", "", [ERROR + "-1"]),
        ("(d,e)", "filtering d in Ports", [ERROR + "-1"]),
        ("(d,e)", "in merge mode filtering (d,e) in Lanes", [ERROR + "-1"]),
        ("(d,e)", "filtering d", [WARNING + "-1", WARNING + "-2"]),
        ("(d,e)", "filtering p checking d", [ERROR + "-1", ERROR + "-2"]),
    ],
)
def test_an_entry_that_is_skipped_breaks_no_range(tmp_path, data, domain, clause, found):
    declarations = f"{LANES} {PORTS} Parameter Toll {{ IndexDomain: {domain}; Range: [0, 9]; }}"
    body = f'read from file "a.txt" {clause};'
    assert on_range(in_data(tmp_path, data, declarations, body)) == found


def test_a_slot_beyond_the_calendar_breaks_no_range(tmp_path):
    declarations = """Parameter Sales { IndexDomain: m; Range: nonnegative; }
    Calendar Months {
        Index: m; BeginDate: "2031-01"; EndDate: "2031-12"; TimeslotFormat: "%c%y-%m";
    }"""
    data = "Sales(m) := DATA { 2031-03 : -1, 2032-03 : -2 } ;"
    assert on_range(in_data(tmp_path, data, declarations)) == [ERROR + "-1"]


SETS = """
    Set AllDepots { Index: a; }
    Set Big { SubsetOf: AllDepots; }
    Set Mine { SubsetOf: AllIdentifiers; }
    Set Inputs { SubsetOf: Mine; Definition: data { Stock }; }
    Set Others { SubsetOf: Mine; InitialData: data { Load }; }
"""


@pytest.mark.parametrize(
    ("selection", "found"),
    [
        ("Big", []),
        ("(d,e) in Lanes", []),
        ("Load(d), Big", []),
        ("Others", []),
        ("Inputs", [ERROR + "-1"]),
        ("AllIdentifiers", [ERROR + "-1"]),
        ("Big, Stock(d)", [ERROR + "-1"]),
        ("Mine", [WARNING + "-1"]),
        ("Stock('Gent')", [WARNING + "-1"]),
        ("Stock(d | Load(d) > 1)", [WARNING + "-1"]),
    ],
)
def test_selections(tmp_path, selection, found):
    body = f'read {selection} from file "a.txt";'
    assert in_data(tmp_path, "Stock(d) := DATA { Oslo : -1 } ;", LANES + SETS, body) == found


@pytest.mark.parametrize(
    ("body", "found"),
    [
        ('read (Load) [kg] from file "a.txt";', ["50000"]),
        ('read Stock, (Load(d))[kg] from file "a.txt";', ["50000"]),
        ('read (Load) [1000*ton] from file "a.txt";', ["2", "2500", "50000"]),
        ("read (Load) [kg] from file Name;", ["50000"]),
        ('read (Load) [kg] from file "a.txt"; read from file "a.txt";', []),
    ],
)
def test_a_read_may_override_the_unit(tmp_path, body, found):
    data = "Load(d) := DATA { a : 2, b : 2500, c : 50000 } ;"
    assert in_data(tmp_path, data, body=body) == [ERROR + each for each in found]


TWINS = """
    Quantity Length { BaseUnit: m; }
    Quantity Force { BaseUnit: N; }
    Quantity Torque { BaseUnit: Nm = N*m; Conversions: kNm -> Nm : # -> # * 1000; }
    Quantity Energy { BaseUnit: J = N*m; Conversions: mJ -> J : # -> # / 1000; }
    Quantity Share { BaseUnit: -; Conversions: % -> - : # -> # / 100; }
    File Src { Name: "a.txt"; Convention: Own; }
"""


@pytest.mark.parametrize(
    ("unit", "listed", "found"),
    [
        ("Unit: J;", "PerQuantity: Torque : kNm", ["5000", "9e9"]),
        ("Unit: J;", "PerQuantity: Torque : kNm, Energy : mJ", ["9e9"]),
        ("Unit: N*m;", "PerQuantity: Torque : kNm, Energy : mJ", []),
        ("", "PerIdentifier: Work : %", ["9e9"]),
        ("", "PerIdentifier: Chosen", []),
    ],
)
def test_a_convention_goes_by_the_identifier_s_own_quantity(tmp_path, unit, listed, found):
    declarations = f"""{TWINS} Convention Own {{ {listed}; }}
    Parameter Work {{ IndexDomain: d; {unit} Range: [0, 90]; }}"""
    data = "Work(d) := DATA { a : 5, b : 5000, c : 9e9 } ;"
    assert in_data(tmp_path, data, declarations, "read from file Src;") == [
        ERROR + e for e in found
    ]


@pytest.mark.parametrize(
    "bounds", ["[Low(d,p), 40]", "[0 [ton], 40 [ton]]", "[0, (40000) [kg]]", "{ Low(d,p) .. 40 }"]
)
def test_each_end_of_a_range_counts_alone(tmp_path, bounds):
    declarations = f"""Parameter Low {{ IndexDomain: (d,p); }}
    Parameter Cap {{ IndexDomain: (d,p); Unit: ton; Range: {bounds}; }}"""
    data = "Cap(d,p) := DATA { (a, x) : 40, (b, x) : 50 } ;"
    assert in_data(tmp_path, data, declarations) == [ERROR + "50"]


@pytest.mark.parametrize(
    ("selection", "severity"),
    [("Toll(d,e)", ERROR), ("Toll(e,d)", ERROR), ("Toll(o,e)", WARNING), ("Toll(d,d)", WARNING)],
)
def test_the_indices_of_a_selection_may_leave_entries_out(tmp_path, selection, severity):
    declarations = """Set Open { SubsetOf: Depots; Index: o; }
    Parameter Toll { IndexDomain: (d,e); Range: [0, 9]; }"""
    body = f'read {selection} from file "a.txt";'
    found = in_data(tmp_path, TOLLS[0], declarations, body)
    assert on_range(found) == [severity + "-1", severity + "-2"]
