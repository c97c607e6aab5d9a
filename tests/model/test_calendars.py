"""A calendar has the slots that its unit, its dates and its format give it."""

import pytest

from small_projects import in_data

UTC = "use_UTC_forCaseAndStartEndDate 1"
DAY, HOUR = "%c%y-%m-%d", "%c%y-%m-%d %H:%M"


@pytest.mark.parametrize(
    ("unit", "spelt", "options", "slot", "rule"),
    [
        ("month", DAY, "", "2031-01-01", None),
        ("3*month", DAY, "", "2031-01-01", None),
        ("year", DAY, "", "2031-01-01", None),
        ("day", DAY, "", "2031-01-01", "outside-calendar"),
        ("month", DAY, "", "2030-12-01", "outside-calendar"),
        ("month", DAY, "", "2031-01-31", "calendar-format"),
        ("hour", HOUR, "", "2031-02-01 10:30", "calendar-format"),
        ("hour", "%c%y-%m-%d %H", "", "2031-02-01 10:30", "calendar-format"),
        ("hour", "%c%y-%m-%d %H", "", "2031-02-01 10:00", None),
        ("30*minute", HOUR, "", "2031-02-01 10:30", None),
        ("hour", HOUR, "", "2031-01-14 23:00", "outside-calendar"),
        ("hour", HOUR, UTC, "2031-01-14 23:00", None),
        ("day", DAY, UTC, "2031-01-14", "outside-calendar"),
        ("month", "%sAm|Own| %c%y", "", "M-01 2031", None),
        ("month", "%sAm|AllMonths| %c%y", "", "January 2031", None),
        ("month", "%sAm|AllMonths| %c%y", "", "Janury 2031", "calendar-format"),
        ("day", "%c%y/%j", "", "2031/090", None),
        ("day", "%c%y/%j", "", "2031/091", "outside-calendar"),
    ],
)
def test_slots(tmp_path, unit, spelt, options, slot, rule):
    declarations = f"""Parameter Sales {{ IndexDomain: t; }}
    Calendar Slots {{
        Index: t; Unit: {unit}; TimeslotFormat: "{spelt}";
        BeginDate: "2031-01-15 00:00"; EndDate: "2031-03-31 23:00";
    }}"""
    found = in_data(
        tmp_path, f"Sales(t) := DATA {{ '{slot}' : 1 }} ;", declarations, options=options
    )
    assert found == ([f"warning {rule}: '{slot}'"] if rule else [])
