import pytest

from aimms_lsp.spelling import literals
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.index_cells import spell_labels
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.spelling.values import spell_values
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, STRING


def label(text):
    return spell_labels(SheetColumn([text], str), Choices(), print)[0]


def entries(texts, mark=None, kind=""):
    choices = Choices(decimal=mark, kinds={"t": kind})
    return spell_values({"T": SheetColumn(texts, str)}, ",", choices, print)[0]


def entry(text, mark=None, kind=""):
    return entries([text], mark, kind)[0]


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("Oslo", "Oslo"),
        (" Malmo\u0308\u00a0", "Malmö"),
        ("\ufeffDen\u00a0Haag", "'Den Haag'"),
        ("'Den Haag'", "'Den Haag'"),
        ("'s-Hertogenbosch", r"'\'s-Hertogenbosch'"),
        ("Unit\r\ncost", "'Unit cost'"),
        ("2030.0", "2030"),
        ("2030,00", "2030"),
        ("-3", "-3"),
        ("1.5", "'1.5'"),
        ("1e5", "'1e5'"),
        ('="007"', "007"),
        ("2031-03-14", "2031-03-14"),
        ("NA", "'NA'"),
        ("or", "'or'"),
        ("+x", "'+x'"),
        ("a!b;", "'a!b;'"),
        ("a .. z", "'a .. z'"),
        ("#1", "'#1'"),
    ],
)
def test_labels(text, spelt):
    assert label(literals.clean(text)) == spelt


@pytest.mark.parametrize(
    ("text", "mark", "spelt"),
    [
        ("", None, ""),
        ("12.50", None, "12.5"),
        ("1.234", None, "1.234"),
        ("1.234", ",", "1234"),
        ("1,234", ",", "1.234"),
        ("1,234", ".", "1234"),
        ("0,234", None, "0.234"),
        ("1.234,5", None, "1234.5"),
        ("1 234,5", None, "1234.5"),
        ("1'234.5", None, "1234.5"),
        ("12,34,567.5", None, "1234567.5"),
        ("1,5E-03", None, "0.0015"),
        ("−１２", None, "-12"),
        ("15%", None, "0.15"),
        ("-2,5 %", None, "-0.025"),
        ("1200%", None, "12"),
        ("TRUE", None, "1"),
        ("-Infinity", None, "-INF"),
        ("85 [km]", None, "85 [km]"),
        ("*", None, "*"),
        ("By sea", None, '"By sea"'),
    ],
)
def test_entries(text, mark, spelt):
    assert entry(text, mark) == spelt


def test_a_kind_settles_an_entry():
    assert entry('1,5 "a"\\\n', kind=STRING) == r'"1,5 \"a\"\\\n"'
    assert entry("By sea", kind=ELEMENT) == "'By sea'"
    assert entry("10²", kind=ELEMENT) == "10²"
    assert entry("1.5", kind=ELEMENT) == "'1.5'"
    with pytest.raises(DataError, match="full is not a number"):
        entry("full", kind=NUMBER)


@pytest.mark.parametrize(
    ("text", "mark", "message"),
    [
        ("1,234", None, "may be 1234 or 1.234"),
        ("1,5", ".", "not a number with a decimal point"),
        ("#N/A", None, "spreadsheet error"),
        ("#DIV/0!", None, "spreadsheet error"),
        ("#####", None, "spreadsheet error"),
        ("a\x1bb", None, "control character"),
        ("Malm\ufffd", None, "wrong encoding"),
        ("C:\\", None, "backslash"),
        ("x" * 255, None, "254 characters"),
    ],
)
def test_refusals(text, mark, message):
    with pytest.raises(DataError, match=message):
        entry(text, mark, NUMBER if text[0].isdigit() else ELEMENT)


def test_a_block_shows_its_decimal_mark():
    assert entries(["1,234", "2,5"]) == ["1.234", "2.5"]
    assert entries(["1,234", "1,234,567"]) == ["1234", "1234567"]
    with pytest.raises(DataError, match="may be 1234 or"):
        entries(["1,234", "7"])
    with pytest.raises(DataError, match="1,5 needs a decimal comma"):
        entries(["1,5", "1.5"])
