"""The documentation of the rules is true."""

import pytest

from aimms_lsp.rules.catalog import FAMILIES, RULES
from support import ROOT, analyse, fix, rules_in, run

# The others are tested with their evidence, beside the code that gathers it.
SELF_CONTAINED = {name: rule for name, rule in RULES.items() if not rule.needs_evidence}


@pytest.mark.parametrize("rule", SELF_CONTAINED.values(), ids=SELF_CONTAINED)
def test_the_examples_of_a_rule(rule):
    found = [
        f
        for f in analyse(rule.bad, rule.model).findings()
        if f.rule != "tab-in-table" or rule.name == f.rule
    ]
    assert [(f.rule, f.severity) for f in found] == [(rule.name, rule.severity)]
    assert rules_in(rule.good, model=rule.model) == []
    if found[0].repairs:
        assert rule.fix
        assert rule.name not in rules_in(fix(rule.bad, True, model=rule.model), model=rule.model)


def test_the_page_of_rules_is_current():
    page = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    assert page == run("rule", "--all").out.replace("\r\n", "\n"), (
        "aimms-lsp rule --all > docs/rules.md"
    )


def test_a_rule_is_named_in_its_own_file_alone():
    sources = {path: path.read_text("utf-8") for path in (ROOT / "aimms_lsp").rglob("*.py")}
    for name in RULES:
        naming = [path.stem for path, source in sources.items() if f'"{name}"' in source]
        assert naming == [name.replace("-", "_")]


def test_the_engine_imports_no_rule():
    for path in (ROOT / "aimms_lsp" / "engine").glob("*.py"):
        source = path.read_text("utf-8")
        assert not [family for family in FAMILIES if f"aimms_lsp.rules.{family}" in source]
