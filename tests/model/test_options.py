"""The options of a project hold, also where its code sets them."""

import pytest

from small_projects import READ, in_data

COLUMNS = "Rate(d,p) := DATA TABLE\n      mW  MW\nOslo   1   2\n;"


@pytest.mark.parametrize(
    ("code", "is_reported"),
    [
        ("option case_sensitive_element_comparison := 'on';", False),
        ('OptionSetString("Case sensitive element comparison", Name);', False),
        ("option case_sensitive_element_comparison := 'off';", True),
        ("! option case_sensitive_element_comparison := 'on';\n", True),
    ],
)
def test_code_may_make_case_count(tmp_path, code, is_reported):
    found = in_data(tmp_path, COLUMNS, "Parameter Rate { IndexDomain: (d,p); }", code + READ)
    assert ("error duplicate-column: MW" in found) == is_reported


def test_the_upper_bound_of_a_range_in_the_model(tmp_path):
    parts = "Odd := 8 ;", "Parameter Odd { Range: { 1 .. 8 by 2 }; }"
    assert in_data(tmp_path, *parts) == ["error value-out-of-range: 8"]
    assert in_data(tmp_path, *parts, options="element_sequence_always_include_upper_bound 1") == []


def test_duplicate_elements_is_about_values(tmp_path):
    data = "Depots := DATA { a, b, a } ;\nStock(d) := DATA { b : 1, b : 1 } ;"
    assert in_data(tmp_path, data, options="warning_duplicate_elements error") == [
        "warning duplicate-key: a",
        "error duplicate-key: b",
    ]


@pytest.mark.parametrize(
    ("level", "code", "found"),
    [
        ("off", "", []),
        ("warning_in_develop_else_off", "", ["warning"] * 2),
        ("Error_in_develop_else_off", "", ["error"] * 2),
        ("error_in_develop_else_warning", "", ["error"] * 2),
        ("error", "option common_warning_default := 'off';", ["warning"] * 2),
    ],
)
def test_levels(tmp_path, level, code, found):
    parts = "Base := UNDF ;  Days := 6 ;", "Parameter Days { Definition: 7; }", code + READ
    marks = in_data(tmp_path, *parts, options=f"common_warning_default {level}")
    assert [each.split()[0] for each in marks] == found


def test_undf_has_an_option_of_its_own(tmp_path):
    found = in_data(tmp_path, "Base := UNDF ;", options="warning_undf_in_data error")
    assert found == ["error invalid-number: UNDF"]
