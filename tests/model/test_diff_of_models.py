"""In a model, a statement further down need not overrule one above it."""

import pytest

from support import run, write

MODEL = """Model M {
    Set Depots { Index: d; InitialData: data { Oslo, Gent }; }
    Parameter Stock { IndexDomain: d; InitialData: data { Oslo : 1 }; }
    Procedure Start {
        Body: {
            if Card(Depots) then
                Stock(d) := data { Oslo : 2 };
            else
                Stock(d) := data { Oslo : 3 };
            endif;
        }
    }
    Procedure Reset {
        Body: {
            Depots := data { Oslo };
            Stock(d) := data { };
        }
    }
}
"""


def changes(folder, old, new):
    write(folder, {"a.ams": MODEL.encode(), "b.ams": MODEL.replace(old, new).encode()})
    lines = run("diff", "a.ams", "b.ams", cwd=folder).out.splitlines()
    assert lines[-1].startswith("Of a model, only")
    return [" ".join(line.split()) for line in lines[1:-1]]


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        ("Oslo : 1", "Oslo : 9", "3 changed Stock(Oslo): 1 -> 9 (+8, +800%)"),
        ("Oslo : 2", "Oslo : 9", "7 changed Stock(Oslo): 2 -> 9 (+7, +350%)"),
        ("Oslo, Gent", "Oslo", "2 removed Depots(Gent)"),
        ("Stock(d) := data { };", "", "16 removed Stock: { }"),
    ],
)
def test_each_assignment_counts(tmp_path, old, new, change):
    assert changes(tmp_path, old, new) == [change]


def test_the_form_does_not_count(tmp_path):
    assert changes(tmp_path, "Oslo : 2", "'Oslo' : 2.0") == []
