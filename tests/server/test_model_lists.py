"""The lists of an .ams file, in the editor."""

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
