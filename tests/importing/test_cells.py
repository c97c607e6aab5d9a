"""A cell that could be read in two ways is named, and an option settles it."""

import pytest

STOCK = "--as=Stock(d)"


def values(*cells):
    return "d;Stock\n" + "".join(f"d{at};{cell}\n" for at, cell in enumerate(cells))


def labels(*cells):
    return "d;Stock\n" + "".join(f"{cell};1\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "message", "option", "expected"),
    [
        (["7", "1,234"], "B3: 1,234 may be 1234 or 1.234", "--decimal=comma", [7, 1.234]),
        (["1.234"], "B2: 1.234 may be 1.234 or 1234", "--decimal=comma", [1234]),
        (["1.234"], "B2: 1.234 may be 1.234 or 1234", "--decimal=point", [1.234]),
        (["7", "#N/A"], "B3: #N/A is a spreadsheet error", "--blank=#N/A", [7]),
        (["7", "n/a"], "B3: n/a is not a number", "--na=n/a", [7, "NA"]),
        (["7", "-"], "B3: - is not a number", "--blank=-", [7]),
        (["7", "NaN"], "B3: NaN is not a number", "--blank=NaN", [7]),
        (["7", "1O0"], "B3: 1O0 is not a number", "--values=strings", ["7", "1O0"]),
        (["7 kg", "1,5 kg"], 'B2: 7 kg is not a number; say --strip="kg"', "--strip=kg", [7, 1.5]),
        (["-€ 7,50"], 'B2: -€ 7,50 is not a number; say --strip="€"', "--strip=€", [-7.5]),
        (["0150", "9"], "B2: 0150 has leading zeros", "--values=numbers", [150, 9]),
        (["0150", "9"], "B2: 0150 has leading zeros", "--values=strings", ["0150", "9"]),
    ],
)
def test_doubtful_values(imported, refusal, cells, message, option, expected):
    assert refusal(values(*cells), STOCK).startswith(message)
    assert list(imported(values(*cells), STOCK, option).values()) == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,056E-02", "1,234"], [0.01056, 1.234]),
        (["1.056e3"], [1056]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["TRUE", "false", "-inf", "na", "zero"], [1, 0, "-INF", "NA", "ZERO"]),
        (["123456789012345678", "1E-20", "-0,0"], [123456789012345678, 1e-20, 0]),
    ],
)
def test_evident_values(imported, cells, expected):
    assert list(imported(values(*cells), STOCK).values()) == expected


def test_no_digit_is_lost(run_import):
    assert (
        "0.12345678901234567890123" in run_import(values("0,12345678901234567890123"), STOCK).text
    )


def test_between_commas_a_point_is_decimal(imported):
    assert imported("d,Stock\nOslo,1.234\n", STOCK) == {"Oslo": 1.234}


def test_two_decimal_marks(refusal):
    assert refusal(values("1.5", "2,5"), STOCK).startswith("B3: 2,5 needs a decimal comma, but 1.5")


def test_percentages_and_debits(imported):
    content = values("12,5%", "7%")
    assert imported(content, STOCK, note="B2: 12,5% is written as 0.125")["d1"] == 0.07
    assert imported(content, STOCK, "--percent=points") == {"d0": 12.5, "d1": 7}
    assert imported(values("(1.200,50)"), STOCK, note="B2: (1.200,50) is") == {"d0": -1200.5}


def test_text_is_strings_or_elements(run_import):
    _, text, messages = run_import(values("Den Haag"), STOCK)
    assert '"Den Haag"' in text
    assert "B2: text such as Den Haag is written as strings" in messages
    assert '"NA"' in run_import(values("NO", "NA"), STOCK).text
    assert "'Den Haag'" in run_import(values("Den Haag"), STOCK, "--values=elements").text


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2030.0", "2031"], ["2030", "2031"]),
        (["1.0", "1.1", "1.10"], ["1.0", "1.1", "1.10"]),
        (["007", "7", '"=""08"""'], ["007", "7", "08"]),
        (["'Den Haag'", "NA", "+", "a..b"], ["Den Haag", "NA", "+", "a..b"]),
        (["2031-02-01 00:00:00"], ["2031-02-01"]),
        (["2031-02-01 00:00:00", "2031-02-01 01:00:00"], None),
        (["Jan-31", "10-11-12", "March, 2031"], None),
    ],
)
def test_elements(run_import, entries_of, cells, expected):
    text = run_import(labels(*cells), STOCK).text
    assert [entry.index[0] for entry in entries_of(text)] == (expected or cells)


@pytest.mark.parametrize(
    "cells",
    [
        ["01/02/2031", "13/02/2031"],
        ["2/1/2031", "2/13/2031"],
        ["01.02.2031", "13.02.2031"],
        ["2031/02/01", "2031-02-13"],
        ["1 Feb 2031", "February 13, 2031"],
        ["2/1/2031 12:00 AM", "2/13/2031 0:00"],
    ],
)
def test_evident_dates(imported, cells):
    found = imported(labels(*cells), STOCK, note=f"A2: dates such as {cells[0]} are written as")
    assert list(found) == ["2031-02-01", "2031-02-13"]


def test_doubtful_dates(imported, refusal):
    content = labels("01/02/2031")
    assert refusal(content, STOCK).startswith("A2: 01/02/2031 may be 2031-02-01 or 2031-01-02")
    assert imported(content, STOCK, "--dates=mdy") == {"2031-01-02": 1}
    assert imported(content, STOCK, "--dates=keep") == {"01/02/2031": 1}
    assert imported(content, STOCK, "--dates=dmy", "--date-format=%m-%Y") == {"02-2031": 1}
    assert "which part is the year" in refusal(labels("13/02/31"), STOCK)
    assert "has the month first" in refusal(labels("13/02/2031", "02/14/2031"), STOCK)
    assert "no date under --dates mdy" in refusal(labels("13/02/2031"), STOCK, "--dates=mdy")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("#REF!", "A2: #REF! is a spreadsheet error"),
        ("1,23457E+11", "A2: 1,23457E+11 looks like a code that has lost its digits"),
        ("\x1b[31mOslo", "A2: <U+001B>[31mOslo has a control character"),
        ("Malm\ufffd", "A2: Malm\ufffd has a letter that was lost"),
    ],
)
def test_damaged_elements(refusal, cell, message):
    assert refusal(labels(cell), STOCK).startswith(message)


def test_elements_that_may_not_be_meant(imported):
    assert len(imported(labels("Oslo", "Oslo."), STOCK, note="A3: Oslo. and Oslo look alike")) == 2
    assert imported(labels("1850,5"), STOCK, note="A2: 1850,5 is taken for an element")


def test_dates_that_have_lost_their_format(imported):
    content = "date,Stock\n47880,1\n"
    assert imported(content, STOCK, note="A2: 47880 stays a number") == {"47880": 1}
    assert imported(content, STOCK, "--dates=serial") == {"2031-02-01": 1}


def test_only_a_sound_unit_makes_a_number(imported):
    assert imported(values("85 [km]"), STOCK) == {"d0": 85}
    assert imported(values("2 [a!b]"), STOCK, note="as strings") == {"d0": "2 [a!b]"}
