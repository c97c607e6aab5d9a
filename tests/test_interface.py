"""What has been released keeps working. Add to these lists with a release; never take from them."""

import dataclasses
import inspect
import json
import re

import pytest

import aimms_lsp
from support import run, write

COMMON = "--stdin-filename --encoding --force-exclude --config --isolated --model --no-model"
FLAGS = {
    "check": f"{COMMON} --only-data --diff --output-format --fix --unsafe-fixes --select --ignore "
    "--strict --statistics",
    "format": f"{COMMON} --only-data --diff --check",
    "export": f"{COMMON} --to",
    "rule": "--all",
    "server": f"{COMMON} --stdio",
}
RULES = """
    blank-index-cell calendar-format composite-continuation conflicting-values defined-identifier
    dimension-mismatch duplicate-column duplicate-key duplicate-row entries-share-column
    entry-between-columns entry-outside-header entry-straddles-columns fused-entries
    illegal-character index-after-quantity index-set-mismatch index-space-mismatch
    invalid-index-cell invalid-number invalid-range likely-typo missing-header
    missing-row-identifier missing-semicolon mixed-membership needs-quotes non-constant-value
    pasted-cells set-as-index syntax-error tab-in-table undeclared-identifier unused-suppression
    value-out-of-range wrong-value-type
"""
CONFIGURATION = """
include = ["*.data"]
exclude = ["old/**"]
select = ["ALL"]
ignore = ["tab-in-table"]
encoding = "utf-8"
case-sensitive-elements = false
indices = ["d"]
model = false
block-width = 80
severity = { duplicate-key = "error" }
per-file-ignores = { "lax.txt" = ["duplicate-key"] }
"""
TWICE = "Depots := DATA { Oslo, Oslo } ;\n"
FAULTY = "Toll := 2,5 ;\n"
UNTIDY = "Cost(i,j) := DATA TABLE\n      Lyon\n Oslo  1\n;\n"


@pytest.mark.parametrize("command", FLAGS)
def test_commands_and_flags(command):
    offered = re.findall(r"--[a-z-]+", run(command, "--help").out)
    assert set(FLAGS[command].split()) | {"--version"} <= set(offered)


def test_rule_names():
    assert set(RULES.split()) <= {line.split()[0] for line in run("rule").out.splitlines()}


@pytest.mark.parametrize("file", ["aimms-lsp.toml", "pyproject.toml"])
def test_configuration_keys(tmp_path, file):
    table = "[tool.aimms-lsp]" if file == "pyproject.toml" else ""
    files = {"a.data": TWICE, "lax.txt": TWICE, "old/b.txt": FAULTY, file: table + CONFIGURATION}
    found = json.loads(run("check", "--output-format", "json", cwd=write(tmp_path, files)).out)
    assert [(f["path"], f["rule"], f["severity"]) for f in found] == [
        ("a.data", "duplicate-key", "error")
    ]


@pytest.mark.parametrize("scope", ["ignore", "ignore-statement", "ignore-file"])
@pytest.mark.parametrize("rules", ["", "[invalid-number]"])
def test_suppression_comments(scope, rules):
    assert aimms_lsp.check_text(f"! aimms-lsp: {scope}{rules}\n{FAULTY}") == []


def test_json_fields():
    text = "COMPOSITE TABLE\n  d     Rate\n  Oslo     1\n  Oslo     1\n;\n"
    (found,) = json.loads(run("check", "-", "--output-format", "json", stdin=text).out)
    span = {"path", "message", "start", "end"}
    assert span | {"rule", "severity", "related", "fix"} <= found.keys()
    assert span <= found["related"][0].keys()
    assert (found["start"], found["end"]) == ({"line": 4, "column": 3}, {"line": 4, "column": 7})
    assert {"message", "applicability"} <= found["fix"].keys()
    assert found["fix"]["applicability"] == "safe"


@pytest.mark.parametrize("name", ["full", "concise", "json", "github", "sarif"])
def test_output_formats(name):
    assert "invalid-number" in run("check", "-", "--output-format", name, stdin=FAULTY).out


def test_exported_fields():
    text = "Stock(d) += DATA { Oslo : 4 [kg] } ;\n"
    entry = {"identifier": "Stock", "index": ["Oslo"], "value": 4, "line": 1}
    entry |= {"unit": "kg", "operator": "+="}
    assert json.loads(run("export", "-", stdin=text).out) == entry
    header = run("export", "-", "--to", "csv", stdin=text).out.splitlines()[0]
    assert header == "identifier,index1,value,line,unit,operator"


@pytest.mark.parametrize(
    ("arguments", "text", "status"),
    [
        ("check -", "Toll := 2 ;\n", 0),
        ("check -", TWICE, 0),
        ("check - --strict", TWICE, 1),
        ("check -", FAULTY, 1),
        ("check absent.txt", "", 2),
        ("check - --select no-such-rule", "", 2),
        ("format -", UNTIDY, 0),
        ("format - --check", UNTIDY, 1),
        ("format -", FAULTY, 1),
        ("export -", UNTIDY, 0),
        ("export -", FAULTY, 1),
        ("no-such-command", "", 2),
    ],
)
def test_exit_statuses(tmp_path, arguments, text, status):
    assert run(*arguments.split(), stdin=text, cwd=tmp_path).returncode == status


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("check_text", "text"),
        ("format_text", "text"),
        ("check_file", "path model encoding"),
        ("read_entries", "path model encoding"),
    ],
)
def test_public_functions(name, parameters):
    assert name in aimms_lsp.__all__
    released = parameters.split()
    now = list(inspect.signature(getattr(aimms_lsp, name)).parameters.values())
    assert [parameter.name for parameter in now[: len(released)]] == released
    assert all(parameter.default is not parameter.empty for parameter in now[1:])


def test_public_types():
    def fields(kind):
        return " ".join(field.name for field in dataclasses.fields(kind))

    assert {"Entry", "Error", "Finding", "Formatted"} <= set(aimms_lsp.__all__)
    assert fields(aimms_lsp.Finding) == "rule severity message line column end_line end_column"
    assert fields(aimms_lsp.Formatted) == "text skipped"
    assert " ".join(aimms_lsp.Entry._fields) == "identifier index value line text unit operator"
    assert aimms_lsp.Error("why").findings == []
