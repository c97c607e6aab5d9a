"""A name that a module has too means what its place says, or else is not judged."""

import pytest

from small_projects import analysis_of, in_data, project

MODULE = """Module Yard {
    Prefix: y;
    Set Depots { Index: d; Definition: data { North }; }
    Parameter Flow { IndexDomain: %s; }
    Parameter Stock { IndexDomain: d; }
    Procedure Fill { Body: { %s } }
}"""


@pytest.mark.parametrize("domain", ["(d, ::d)", "(d, e in ::Depots)"])
def test_two_colons_lead_to_the_main_model(tmp_path, domain):
    data = "y::Flow(y::d, d) := DATA { (North, Oslo) : 1, (South, Oslo) : 2 } ;"
    found = in_data(tmp_path, data, MODULE % (domain, ""))
    assert found == ["warning element-outside-set: South"]


def test_sets_of_one_name_are_told_apart(tmp_path):
    project(tmp_path, "y::Flow(d) := DATA { North : 1 } ;", MODULE % ("d", ""))
    [finding] = analysis_of(tmp_path / "a.txt").findings()
    assert finding.message.startswith("d runs over Depots, but Flow is declared over y::Depots")


def test_a_file_that_a_module_reads_may_mean_the_names_of_the_module(tmp_path):
    data = "Stock(d) := DATA { North : -1 } ;\nLoad(e) := DATA { Oslo : 41 } ;"
    module = MODULE % ("d", 'read from file "a.txt";')
    assert in_data(tmp_path, data, module, body="") == ["error value-out-of-range: 41"]
