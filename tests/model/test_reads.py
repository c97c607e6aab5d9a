"""READ statements: which files a model reads, and how."""

import json
import os

import pytest

from aimms_lsp.model.project import Project
from aimms_lsp.model.reads import common_filters
from support import run, write

DECLARATIONS = """
    Quantity Mass { BaseUnit: kg; Conversions: g -> kg : # -> # / 1000; }
    Set Depots { Index: d; }
    Set Ports { SubsetOf: Depots; }
    Calendar Days { Index: t; TimeslotFormat: "%c%y-%m-%d"; }
    Parameter Stock { IndexDomain: d; Unit: kg; Range: [0, 40]; }
    Parameter Sales { IndexDomain: t; }
    Parameter Fixed { Definition: 1; }
"""
FAULTY = "Stock(d) := DATA { Oslo : -4 } ;\n"


def project(folder, body, declarations="", files=None, main=""):
    model = (
        f"Model M {{\n{main}{DECLARATIONS}    {declarations}\n"
        f"    Procedure Load {{\n        Body: {{\n            {body}\n        }}\n    }}\n}}\n"
    )
    own = {"P.aimms": '<MainProject Path="MainProject" />', "MainProject/m.ams": model.encode()}
    return write(folder, own | (files or {}))


def findings(folder, *arguments):
    return json.loads(run("check", "--output-format", "json", *arguments, cwd=folder).out)


def rules(folder, *arguments):
    return [each["rule"] for each in findings(folder, *arguments)]


def loaded(folder):
    return Project((str(folder / "P.aimms"),))


@pytest.mark.parametrize(
    ("body", "declarations", "path"),
    [
        ('READ Stock(d)\n FROM FILE "stock.in" in merge mode;', "", "stock.in"),
        ("read from file Src;", 'File Src { Name: "in/stock"; }', "in/stock"),
        (
            "read from file Src;",
            'File Src { Name: Dir + "s.in"; } StringParameter Dir { Definition: "in/"; }',
            "in/s.in",
        ),
        ("read from file Name;", 'StringParameter Name { InitialData: "a;b"; }', "a;b"),
        ('Name := "a"; Name := Name + "b"; read from file Name;', "StringParameter Name;", "ab"),
        (r'read from file "<prj>:in\\S.in";', "", "MainProject/User Files/in/s.in"),
        (r'read from file "in\s.in";', "", "in/s.in"),
    ],
)
def test_constant_names_are_followed(tmp_path, body, declarations, path):
    project(tmp_path, body, declarations, {path: FAULTY})
    assert loaded(tmp_path).is_input(os.path.normpath(tmp_path / path))


@pytest.mark.parametrize(
    "body",
    [
        '! read from file "s.in";',
        '/* read from file "s.in"; */',
        'put "read from file \\"s.in\\";";',
        'write to file "s.in";',
        'read from file Dir(d) + "s.in";',
        "Name := Ask(); read from file Name;",
    ],
)
def test_other_names_are_not(tmp_path, body):
    project(tmp_path, body, 'StringParameter Name { InitialData: "s.in"; }', {"s.in": FAULTY})
    assert not loaded(tmp_path).is_input(str(tmp_path / "s.in"))


def test_a_file_that_is_read_is_checked_whatever_its_name(tmp_path):
    body = 'read from file "stock.in"; read from file "absent.in";'
    project(tmp_path, body, files={"stock.in": FAULTY, "other.in": FAULTY})
    assert rules(tmp_path) == ["value-out-of-range"]


def test_clauses(tmp_path):
    body = """read Stock from file "a" in merge mode checking d in Ports, t;
            read from file "a" checking d in Ports filtering t;"""
    found = loaded(project(tmp_path, body))
    first, second = reads = found.inputs.reads(str(tmp_path / "a"))
    stock, sales, d, ports = map(found.model.find, ("Stock", "Sales", "d", "Ports"))
    assert (first.merge, first.selection) == (True, {stock})
    assert (second.merge, second.selection) == (False, None)
    assert common_filters(reads, stock) == [("checking", (d,), ports)]
    assert [each.keyword for each in common_filters(reads, sales)] == ["checking", "filtering"]


def test_a_selection_passes_over_the_rest(tmp_path):
    data = FAULTY + "Fixed := 2 ;\nForeign := 1 ;\nSale(t) := DATA { } ;\n"
    project(tmp_path, 'read Sales from file "a.txt";', files={"a.txt": data})
    assert [each["message"] for each in findings(tmp_path)] == [
        "the model declares no identifier Sale; did you mean Sales?"
    ]


def test_paths_that_work_only_on_windows(tmp_path):
    body = r"""read from file "Data\\Stock.txt";
            read from file Src;
            read from file "C:\\Data\\stock.txt";
            read from file "data/stock.txt";  read from file "Data\\Absent.txt";
            read from file "DATA/stock.txt";  ! aimms-lsp: ignore[windows-only-path]"""
    files = {"data/stock.txt": "Stock(d) := DATA { Oslo : 4 } ;"}
    project(tmp_path, body, 'File Src { Name: "data/STOCK.txt"; }', files)
    lines = (tmp_path / "MainProject/m.ams").read_text(encoding="utf-8").split("\n")
    assert [
        lines[f["start"]["line"] - 1][f["start"]["column"] - 1 : f["end"]["column"] - 1]
        for f in findings(tmp_path)
        if f["rule"] == "windows-only-path"
    ] == [r'"Data\\Stock.txt"', "Src", r'"C:\\Data\\stock.txt"']
    assert "on Linux it must be data/stock.txt" in run("check", cwd=tmp_path).out


@pytest.mark.posix
def test_a_model_leads_to_no_device_and_to_no_write_outside(tmp_path):
    sloppy = "Stock(d) := DATA { a.b : 4 } ;\n"
    outside = write(tmp_path, {"out.in": sloppy}) / "out.in"
    names = ["../out.in", outside, "link.in", "pipe.in", "up/out.in", "a\0b"]
    folder = project(tmp_path / "p", " ".join(f'read from file "{name}";' for name in names))
    (folder / "link.in").symlink_to(outside)
    (folder / "up").symlink_to(tmp_path)
    os.mkfifo(folder / "pipe.in")
    assert rules(tmp_path, "--fix", "--unsafe-fixes", "--ignore", "illegal-character") == []
    assert outside.read_text(encoding="utf-8") == sloppy


TABLE = "Rate(d,p) := DATA TABLE\n          a  b\n  'Łódź'  1\n;\n"


def test_the_encoding_of_a_file_outranks_the_option(tmp_path):
    files = {
        "MainProject/Settings/Options.txt": "default_input_character_encoding WINDOWS-1252",
        "data.txt": TABLE.encode(),
    }
    declarations = """Set P { Index: p; } Parameter Rate { IndexDomain: (d,p); }
    File Src { Name: "data.txt"; Encoding: 'UTF8'; }"""
    project(tmp_path, "read from file Src;", declarations, files)
    assert rules(tmp_path) == []
    run("format", "data.txt", cwd=tmp_path)
    (entry,) = run("export", "data.txt", cwd=tmp_path).out.splitlines()
    assert json.loads(entry)["index"] == ["Łódź", "a"]


@pytest.mark.parametrize(
    "listed", ["PerUnit: kg : g", "PerQuantity: Mass : g", "PerIdentifier: Stock : g"]
)
@pytest.mark.parametrize("is_main", [False, True])
def test_conventions(tmp_path, listed, is_main):
    attribute = "Convention: Small;"
    declarations = f"""Convention Small {{ {listed}; TimeslotFormat: Days : "%d/%m/%y"; }}
    File Src {{ Name: "a.txt"; {attribute * (not is_main)} }}"""
    data = (
        "Stock := DATA { a : 2500, b : 50000 } ;\nSales := DATA { '5/3/31' : 1, 2031-03-06 : 1 } ;"
    )
    project(tmp_path, "read from file Src;", declarations, {"a.txt": data}, attribute * is_main)
    assert [each["message"][:16] for each in findings(tmp_path)] == [
        "50000 (50 kg) li",
        "2031-03-06 does ",
    ]


def test_a_convention_that_may_hold_leaves_only_the_sign(tmp_path):
    declarations = """Convention Small { PerUnit: kg : g; } StringParameter Name;
    File Src { Name: Name; Convention: Small; }"""
    data = "Stock := DATA { a : 2500, b : -1 } ;"
    project(tmp_path, "read from file Src;", declarations, {"a.txt": data})
    assert [each["message"][:7] for each in findings(tmp_path)] == ["-1 lies"]


@pytest.mark.parametrize(
    ("options", "severities"),
    [
        ("", ["error", "warning"]),
        ("warning_range_violation off\nWarning_Read_Defined_Identifier Error", ["error"]),
        ("warning_range_violation warning_handle\ncommon_warning_default off", ["warning"]),
        ("warning_range_violation strict_warning_default", ["warning"]),
    ],
)
def test_warning_options(tmp_path, options, severities):
    files = {"MainProject/Settings/Options.txt": options, "a.txt": FAULTY + "Fixed := 2 ;"}
    assert [each["severity"] for each in findings(project(tmp_path, "", files=files))] == severities


def test_the_configuration_outranks_the_options(tmp_path):
    options = "warning_range_violation off\ncommon_warning_default off"
    files = {
        "MainProject/Settings/Options.txt": options,
        "aimms-lsp.toml": 'severity = { value-out-of-range = "info", defined-identifier = "info" }',
        "a.txt": FAULTY + "Fixed := 2 ;",
    }
    assert [each["severity"] for each in findings(project(tmp_path, "", files=files))] == [
        "info"
    ] * 2


def test_a_sequence_may_include_its_upper_bound(tmp_path):
    files = {
        "MainProject/Settings/Options.txt": "element_sequence_always_include_upper_bound 1",
        "a.txt": "Depots := DATA { 2 .. 9 by 3 } ;",
    }
    assert rules(project(tmp_path, "", files={"a.txt": files["a.txt"]})) == ["range-misses-bound"]
    assert rules(write(tmp_path, files)) == []


def test_export_refuses_a_slice_by_an_element_parameter(tmp_path):
    declarations = "ElementParameter Main { Range: Depots; }"
    project(tmp_path, "", declarations, {"a.txt": "Stock(Main) := 4 ;"})
    done = run("export", "a.txt", cwd=tmp_path)
    assert (done.out, "Main is an element parameter" in done.err) == ("", True)


@pytest.mark.parametrize(
    ("body", "attribute"),
    [("Which := 'Src';", ""), ("", "InitialData: 'Src';"), ("", "Definition: 'Src';")],
)
def test_an_element_parameter_may_name_the_file(tmp_path, body, attribute):
    declarations = f"""File Src {{ Name: "s.in"; }}
    ElementParameter Which {{ Range: AllFiles; {attribute} }}"""
    project(tmp_path, body + "read from file Which;", declarations, {"s.in": FAULTY})
    assert loaded(tmp_path).is_input(str(tmp_path / "s.in"))


def test_the_only_source_stands_in_for_a_missing_one(tmp_path):
    files = {"MainProject/Project.xml": "<ModelFileName>old.ams</ModelFileName>"}
    assert loaded(project(tmp_path, "", files=files)).model.find("Stock")


def test_an_encrypted_library_is_called_so(tmp_path):
    files = {
        "P.aimms": '<MainProject Path="MainProject" /><Library Path="Lib" />',
        "Lib/l.ams": bytes(range(256)) * 4,
    }
    found = loaded(project(tmp_path, "", files=files))
    assert "l.ams is encrypted" in found.notice
    assert not found.model.partial


def test_a_model_under_another_name_is_called_so(tmp_path):
    write(tmp_path, {"m.txt": "## ams_version=1.0\n\nModel M {\n    Set S;\n}\n"})
    done = run("check", "m.txt", cwd=tmp_path)
    assert (done.returncode, "is an AIMMS model" in done.err) == (2, True)


def test_a_model_without_a_project_may_use_any_library(tmp_path):
    write(tmp_path, {"m.ams": "Model M { Procedure P { Body: { lib::S := data { a }; } } }"})
    assert rules(tmp_path) == []


def test_export_notes_a_guessed_code_page(tmp_path):
    write(tmp_path, {"a.txt": "Depots := DATA { 'Plzeň' } ;".encode("cp1250")})
    assert "a.txt:1: read as Windows-1252; if " in run("export", "a.txt", cwd=tmp_path).err
    assert run("export", "a.txt", "--encoding", "cp1250", cwd=tmp_path).err == ""


def test_a_section_that_the_project_does_not_include_is_its_own_model(tmp_path):
    section = """Section Old {
        Set Products { Index: p; }
        Parameter Stock { IndexDomain: (d,p); InitialData: data { (a, b) : -1 }; }
    }"""
    assert rules(project(tmp_path, "", files={"MainProject/old.ams": section})) == []
