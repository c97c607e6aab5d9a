"""Finding and reading projects, whole, partial and broken."""

import json

import pytest

from support import run, write

PROJECT = {
    "Plan.aimms": r"""
        <References><MainProject Path="mainproject" /><Library Path="Libs\Fleet &amp; Co" />
        </References>""",
    "MainProject/Project.xml": "<Project><ModelFileName>PLAN.ams</ModelFileName></Project>",
    "MainProject/plan.ams": r"""
        ## ams_version=1.0
        Model Plan {
            Comment: "Braces } and ; in a string";
            Section Input {
                SourceFile: "parts\\Input.ams";
            }
            Procedure Broken {
                Body: {
                    if x then { it's "open
                }
            }
            Module Tax {
                Prefix: tx;
                Parameter Rate {
                    Range: [0, 1];
                    dex::Dataset: Taxes;
                }
            }
        }""",
    "MainProject/Parts/input.ams": """
        Section Input {
            Set Depots { Index: d; }
            Parameter Stock { IndexDomain: d; Range: nonnegative; }
        }""",
    "Libs/Fleet & Co/Project.xml": "version https://git-lfs.github.com/spec/v1\n",
    "Libs/Fleet & Co/Fleet.ams": "LibraryModule F { Prefix: fl; Parameter N { Range: binary; } }",
    "data/in.txt": "Stock := { a : -1 } ; tx::Rate := 2 ; fl::N := 3 ; Odd := 1 ; dex::X := 1 ;",
}
ALL = ["value-out-of-range"] * 3 + ["undeclared-identifier"] * 2


def found(folder, *arguments):
    done = run("check", "--output-format", "json", *arguments, cwd=folder)
    return [each["rule"] for each in json.loads(done.out)], done.err.count("note:")


def test_the_nearest_project_with_its_libraries_modules_and_included_files(tmp_path):
    assert found(write(tmp_path, PROJECT), "data") == (ALL, 0)
    assert found(tmp_path, "data", "--no-model") == ([], 0)


@pytest.mark.parametrize("model", ["p/Plan.aimms", "p"])
def test_a_named_model(tmp_path, model):
    write(write(tmp_path, {"in.txt": PROJECT["data/in.txt"]}) / "p", PROJECT)
    assert found(tmp_path, "in.txt") == ([], 0)
    assert found(tmp_path, "in.txt", "--model", model) == (ALL, 0)
    write(tmp_path, {"aimms-lsp.toml": f'model = "{model}"'})
    assert found(tmp_path, "in.txt") == (ALL, 0)
    assert run("check", "--model", "nowhere", cwd=tmp_path).returncode == 2


def test_a_library_that_we_cannot_see_may_declare_a_name(tmp_path):
    project = PROJECT["Plan.aimms"].replace("</Ref", '<RepositoryLibrary Name="Dex" /></Ref')
    write(tmp_path, PROJECT | {"Plan.aimms": project, "data/typo.txt": "Stok := { a : 1 } ;"})
    assert found(tmp_path, "data") == ([*ALL[:3], *["undeclared-identifier"] * 2], 0)


@pytest.mark.parametrize(
    ("name", "content", "rules"),
    [
        ("MainProject/plan.ams", "Model Plan { Parameter Stock { Range: ", ALL[:1]),
        ("MainProject/plan.ams", "version https://git-lfs.github.com/spec/v1\n", []),
        ("MainProject/plan.ams", b"\xff\xfe\x00", []),
        ("MainProject/Parts/input.ams", "}}}", ALL[:2]),
    ],
)
def test_a_broken_model_is_said_once_and_causes_no_error(tmp_path, name, content, rules):
    write(tmp_path, PROJECT | {name: content, "data/more.txt": "Unknown := 1 ;"})
    assert found(tmp_path, "data") == (rules, 1)


def test_no_model_is_read_unless_a_data_file_needs_it(tmp_path):
    write(tmp_path, PROJECT | {"MainProject/plan.ams": "}", "notes/a.txt": "Just some notes."})
    assert found(tmp_path, "notes") == ([], 0)


def test_the_options_of_a_project(tmp_path):
    options = "default_input_character_encoding WINDOWS-1251\nCase_sensitive_element_comparison 1\n"
    data = "Depots := { Жук, жук, Жук } ;".encode("cp1251")
    write(tmp_path, PROJECT | {"MainProject/Settings/Options.txt": options, "data/in.txt": data})
    (finding,) = json.loads(run("check", "data", "--output-format", "json", cwd=tmp_path).out)
    assert (finding["message"], finding["start"]["column"]) == ("Жук is already a member", 23)
