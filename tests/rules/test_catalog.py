"""The documentation of the rules is true."""

import pytest

from aimms_lsp.rules.catalog import RULES
from support import ROOT, analyse, fix, rules_in, run


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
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
