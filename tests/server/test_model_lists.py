"""The lists of an .ams file, in the editor."""

import pytest
from editor import Buffer

from support import snippet, write

MODEL = snippet("""
    Model M {
        Set Depots { Index: d; }
        Parameter Stock {
            IndexDomain: d;
            Range: nonnegative;
            InitialData: data { Oslo : 40, St.Gallen : 7 };  ! by hand
        }
    }
""")


def test_hover_findings_and_fixes(client, tmp_path):
    path = write(tmp_path, {"m.ams": MODEL}) / "m.ams"
    buffer = Buffer(client, MODEL, path.as_uri(), "aimms")
    assert "Stock(Oslo) = 40" in buffer.hover("40")
    fix = next(iter(buffer.actions("St.Gallen").values()))
    assert buffer.edited(fix["edit"]) == MODEL.replace("St.Gallen", "'St.Gallen'")
    assert buffer.type("40", "-") == ["value-out-of-range", "needs-quotes"]


def test_hover_says_what_is_not_checked(client, tmp_path):
    text = MODEL.replace("IndexDomain: d;", "IndexDomain: d | Open(d);")
    buffer = Buffer(client, text, (write(tmp_path, {"m.ams": text}) / "m.ams").as_uri(), "aimms")
    for word in ("40", "Stock"):
        assert "only a warning: we cannot judge the condition Open(d)" in buffer.hover(word)


@pytest.mark.parametrize(
    "code",
    [
        "Stock(d) := { 'Oslo' : 1, 'Gent' : 2 * Stock('Oslo') };",
        "Stock(d) := { 'Oslo' : x, 'Gent' : x };  Stock(d) := { 'Oslo' : x };",
        "Depots := { 'Oslo' };  Depots := { 'Gent', 'Oslo' };",
    ],
)
def test_rename_goes_through_lists_that_are_code(client, tmp_path, code):
    text = MODEL.replace("St.Gallen", "Bern").replace("Oslo", "'Oslo'")
    text = text.removesuffix("}\n") + f"    Procedure P {{ Body: {{ {code} }} }}\n}}\n"
    buffer = Buffer(client, text, (write(tmp_path, {"m.ams": text}) / "m.ams").as_uri(), "aimms")
    edit = buffer.ask("rename", "Oslo", newName="Riga")
    (change,) = edit.get("documentChanges") or [{"edits": edit["changes"][buffer.uri]}]
    assert buffer.edited(change["edits"]) == text.replace("Oslo", "Riga")
