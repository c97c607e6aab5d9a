"""Mishaps with encodings are named, once, and nothing makes them worse."""

import json

import pytest

import aimms_lsp
from lsp_client import Client
from support import check, fix, rules_in, run, write

TABLE = "Cost(d,c) := DATA TABLE\n           a b\n  'Malmö'  1\n  'Łódź'   2\n;\n"


def project(folder, encoding, data):
    files = {
        "P.aimms": '<References><MainProject Path="Main" /></References>',
        "Main/P.ams": "Model P { Set D { Index: d, c; } Parameter Cost { IndexDomain: (d,c); } }",
        "Main/Settings/Options.txt": f'default_input_character_encoding "{encoding}"\n',
    }
    return write(folder, files | {"a.txt": data}) / "a.txt"


def findings(path):
    found = json.loads(run("check", path, "--output-format", "json").out)
    return [(f["rule"], f["severity"], *f["start"].values(), f["message"]) for f in found]


def test_a_lost_letter_is_an_error_wherever_it_counts():
    check("""
        S := { 'Malm\ufffd', K\ufffdln, Oslo } ;  ! \ufffd
               ^^^^^^^ lost-character (error): Windows-1252
                        ^^^^ lost-character
        Note := "caf\u00ef\u00bf\u00bd ! x" ; /* \ufffd */
                ^^^^^^^^^^^^ lost-character
        T := DATA TABLE
                 \ufffdt\ufffd
                 ^^^ lost-character
          Ume\ufffd     1
          ^^^^ lost-character
          Ume\ufffd     2
          ^^^^ lost-character
        ;
    """)


@pytest.mark.parametrize(
    "text",
    [
        "S := { Malm\ufffd } ;",
        "S := { Le Havr\ufffd } ;",
        "S := { ‘Malm\ufffd’ } ;",
        "COMPOSITE TABLE\n  d      Q\n  K\ufffdln   1\n;",
        "D := { 'Norrk\ufffdping' } ;\nQ(d) := DATA { 'Norrköping' : 1 } ;",
    ],
)
@pytest.mark.parametrize("disabled", [frozenset(), frozenset({"lost-character"})])
def test_no_fix_quotes_or_spreads_the_damage(text, disabled):
    model = "Set D { Index: d; } Parameter Q { IndexDomain: d; }" if "Q" in text else None
    assert fix(text, unsafe=True, model=model, disabled=disabled) == text


@pytest.mark.parametrize("name", ["Malmö", "Łódź", "Αθήνα", "Москва", "東京", "a – b", "5 €"])
def test_text_that_is_garbled_already(name):
    garbled = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in name.encode())
    (finding,) = aimms_lsp.check_text(f"S := {{ '{garbled}', '{garbled}s' }} ;")
    assert finding.rule == "wrong-encoding"
    assert f"is '{name}', saved as UTF-8 and read as Windows-1252" in finding.message


def test_names_that_only_look_garbled():
    assert rules_in("S := { 'UMEÅ–OSLO', 'SÃO PAULO', 'Ä’s', 'ÎLE', 'â€¦ é', 'Ñ°' } ;") == []


@pytest.mark.parametrize(
    ("saved", "expected", "said"),
    [
        ("utf-8", "WINDOWS-1252", "as UTF-8, but AIMMS will read it as WINDOWS-1252, so 'Malmö'"),
        ("utf-8", "WINDOWS-874", "as UTF-8, but AIMMS will read it as WINDOWS-874"),
        ("cp1252", "UTF8", "as WINDOWS-1252, but AIMMS will read it as UTF-8"),
    ],
)
def test_a_file_in_another_encoding_than_the_project(tmp_path, saved, expected, said):
    path = project(tmp_path, expected, ("! é\n" + TABLE).encode(saved, "replace"))
    ((*finding, message),) = findings(path)
    assert (finding, said in message) == (["wrong-encoding", "warning", 4, 3], True)
    assert [each.message for each in aimms_lsp.check_file(path)] == [message]
    exported = run("export", path)
    assert json.loads(exported.out.splitlines()[0])["index"] == ["Malmö", "a"]
    assert said.partition(", so")[0] in exported.err


def test_format_leaves_a_table_in_which_aimms_counts_otherwise(tmp_path):
    path = project(tmp_path, "WINDOWS-1252", TABLE)
    done = run("format", path)
    assert (done.returncode, "WINDOWS-1252" in done.err) == (1, True)
    assert path.read_text("utf-8") == TABLE


@pytest.mark.parametrize(
    "data", [TABLE.encode("utf-8-sig"), "! é\n".encode() + TABLE.encode("ascii", "replace")]
)
def test_a_mark_settles_it_and_comments_do_no_harm(tmp_path, data):
    assert findings(project(tmp_path, "WINDOWS-1252", data)) == []


def test_one_stray_byte_is_blamed_and_no_accented_name(tmp_path):
    data = "S := { Malmö, Köln, 'Łódź', Orl".encode() + b"\xe9ans } ;\n! a \x96 b\n"
    path = write(tmp_path, {"a.txt": data + b"T := DATA TABLE\n   a\nr  1\n;\n"}) / "a.txt"
    in_name, in_comment = findings(path)
    assert (in_name[:4], in_comment[:4]) == (
        ("stray-byte", "error", 1, 29),
        ("stray-byte", "warning", 2, 5),
    )
    assert "0xE9 in Orl<E9>ans" in in_name[4]
    assert "0xE9" in run("export", path).err
    run("check", "--fix", "--unsafe-fixes", path)
    run("format", path)
    assert path.read_bytes() == data + b"T := DATA TABLE\n     a\n  r  1\n;\n"


def test_an_editor_is_told_too_since_it_shows_the_text_right(tmp_path):
    client = Client({})
    found = client.open(project(tmp_path, "WINDOWS-1252", TABLE).as_uri(), TABLE, "aimms-data")
    assert ([each["code"] for each in found], client.close()) == (["wrong-encoding"], 0)
