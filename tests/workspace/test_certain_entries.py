import json

import pytest

from aimms_lsp.workspace import certain_entries
from aimms_lsp.workspace.export_formats import JsonLinesFormat
from support import analyse


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r'"a\nb"', "a\nb"),
        ('"one " "string"', "one string"),
        ("1e400", "INF"),
        ("-1e400", "-INF"),
        ("1.50", 1.5),
        ("007", "007"),
    ],
)
def test_a_value_is_what_its_text_stands_for(text, value):
    assert [entry.value for entry in certain_entries.read(analyse(f"A := {text} ;"))] == [value]


def test_a_range_holds_its_upper_bound_if_the_project_says_so():
    for option, members in ((False, "258"), (True, "2589")):
        analysis = analyse("S := { 2 .. 9 by 3 } ;", includes_upper_bound=option)
        assert "".join(entry.index[0] for entry in certain_entries.read(analysis)) == members


def test_the_lines_of_an_export_are_plain_json():
    text = "A('é', i) += { 'x\"y' : 1.5 [kg], b : \"t\", c : 7 } ;\nS := { a } ;\nB := 1e22 ;"
    lines = "".join(JsonLinesFormat().records(analyse(text).linter.batches())).splitlines(True)
    assert [json.dumps(json.loads(line)) + "\n" for line in lines] == lines
    assert json.loads(lines[0]) == {
        "identifier": "A",
        "index": ["é", 'x"y'],
        "value": 1.5,
        "line": 1,
        "unit": "kg",
        "operator": "+=",
    }
