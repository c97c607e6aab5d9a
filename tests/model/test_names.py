"""Namespaces, and models that can be read only in part."""

import os

import pytest

from aimms_lsp.model.project import Buffer, Project
from aimms_lsp.model.project_paths import windows_path
from support import check, rules_in, write

MODULES = """
Module Outer {
    Prefix: m1;
    Parameter Own;
    Module Inner {
        Prefix: m2;
        Public: data { Stock, Hidden };
        Protected: data { Hidden };
        Parameter Stock { Range: binary; }
        Parameter Hidden;
    }
}
Module Open { Prefix: o; Public: data { Shown }; Parameter Shown; }
"""


def test_public_names_move_one_namespace_out():
    check(
        """
        m1::Stock := 7 ;  Shown := 1 ;  m1::m2::Hidden := 1 ;
                     ^ value-out-of-range
        m2::Stock := 1 ;
        ^^^^^^^^^ undeclared-identifier (warning): m1::Stock
        Own := 1 ;
        ^^^ undeclared-identifier: m1::Own
        m1::Hidden := 1 ;
        ^^^^^^^^^^ undeclared-identifier
        """,
        model=MODULES,
    )


@pytest.mark.parametrize(
    ("call", "undeclared"),
    [
        ('me::CreateLibrary("Extra", "rt")', 2),
        ('me::CreateLibrary(Name("a", 1), Short)', 2),
        ('me::CreateLibrary("Extra", Ask())', 1),
        ('me::ImportLibrary("extra.ams")', 1),
        ('1; ! me::CreateLibrary("Extra", "rt")', 3),
    ],
)
def test_libraries_made_at_run_time(call, undeclared):
    model = f"""
        StringParameter Short {{ Definition: "RT"; }}
        Procedure Make {{
            Body: {{
                made := {call};
            }}
        }}"""
    found = rules_in("rt::Stock := 1 ; other::Stock := 1 ; Stock := 1 ;", model=model)
    assert found == ["undeclared-identifier"] * undeclared


def load(folder, text):
    return Project((str(write(folder, {"m.ams": text}) / "m.ams"),))


def test_a_semicolon_after_a_brace_is_no_flaw(tmp_path):
    text = "Model M {\n  Set S { Index: s; };\n  Set T {\n    Comment: {\n      x\n    };\n  };\n};"
    project = load(tmp_path, text)
    assert (project.notice, project.model.find("s").kind) == (None, "set")


@pytest.mark.parametrize(
    "bad",
    [
        "Parameter Bad { IndexDomain d; }",
        "Parameter Bad { Range: binary }",
        "Parameter Bad { Index d; }",
        "Parameter Bad { Range: binary;",
        "Parameter Bad { Definition: { { 1 ; }",
        "Parameter Bad, Worse;",
    ],
)
@pytest.mark.parametrize("after", ["", "        Parameter Next;\n"])
def test_a_bad_node_costs_that_node(tmp_path, bad, after):
    text = (
        "Model M {\n    Module A {\n        Prefix: a;\n"
        f'        {bad}\n{after}    }}\n    Parameter Good {{ Text: "fine"; }}\n}}\n'
    )
    project = load(tmp_path, text)
    assert "m.ams:4: " in project.notice
    model = project.model
    assert model.exactly("Good").prose("text") == "fine"
    assert bool(model.exactly("a::Next")) == bool(after)
    assert (model.find("a::Bad"), model.may_declare("a::Bad")) == (None, True)
    assert not model.may_declare("Other")


@pytest.mark.parametrize("path", [r"C:\Libs\Fleet", r"\\server\share\Fleet"])
def test_a_library_on_a_drive_is_not_looked_for_in_the_project(tmp_path, path):
    assert not windows_path(str(tmp_path), path).startswith(str(tmp_path))


@pytest.mark.posix
def test_a_library_on_a_drive_is_missed_by_its_own_name(tmp_path):
    files = {
        "P.aimms": r'<MainProject Path="Main" /><Library Path="C:\Libs\Fleet" />',
        "Main/m.ams": "Model M { Parameter Own; }",
    }
    project = Project((str(write(tmp_path, files) / "P.aimms"),))
    assert r"the library C:\Libs\Fleet is not on this machine" in project.notice
    assert project.model.may_declare("fl::N")
    assert not project.model.may_declare("N")


def test_a_library_by_its_absolute_path(tmp_path):
    files = {
        "p/P.aimms": f'<MainProject Path="Main" /><Library Path="{tmp_path}{os.sep}Fleet" />',
        "p/Main/m.ams": "Model M { Parameter Own; }",
        "Fleet/f.ams": "LibraryModule F { Prefix: fl; Parameter N; }",
    }
    assert Project((str(write(tmp_path, files) / "p" / "P.aimms"),)).model.exactly("fl::N")


def test_an_unknown_encoding_is_named(tmp_path):
    project = load(tmp_path, "Model M { File F { Encoding: 'KLINGON'; } }")
    assert "unknown encoding KLINGON" in project.notice


def test_an_editor_s_text_stands_in_for_the_file(tmp_path):
    path = str(write(tmp_path, {"m.ams": "Model M { Parameter Old; }"}) / "m.ams")
    buffers = {path: Buffer(1, lambda: "Model M { Parameter New; }")}
    project = Project((path,), buffers)
    assert (project.model.find("New").name, project.has_changed()) == ("New", False)
    buffers.clear()
    assert project.has_changed()
