import pytest

from aimms_lsp.editing.fixes import quick_fix
from aimms_lsp.rules.base import WARNING, Finding
from aimms_lsp.rules.repairs import Action, Placement, Repair
from aimms_lsp.source.lines import Position
from support import analyse

HEADER = "        Lyon  Gent  Porto"
OSLO = "  Oslo  1850  1230   2900"


def put_back(lines, columns, head="Cost := DATA TABLE"):
    """The lines after the entries with these texts have been put under these columns."""
    lines = [head, *lines, ";"]
    placements = tuple(
        Placement(at, line.index(text), line.index(text) + len(text), column)
        for text, column in columns.items()
        for at, line in enumerate(lines)
        if text in line
    )
    start = Position(*placements[0][:2])
    repair = Repair("", False, Action.PLACE, placements=placements)
    analysis = analyse("\n".join(lines))
    finding = Finding(start, start, "entry-straddles-columns", WARNING, "")
    edits = quick_fix(analysis.linter, finding, repair)
    return analysis.edited(edits).text.split("\n")[1:-1] if edits else None


@pytest.mark.parametrize(
    ("row", "columns", "expected"),
    [
        ("  Riga  2100      1780", {"1780": 1}, "  Riga  2100  1780"),
        ("  Riga    1230   2900  ! why", {"1230": 1, "2900": 2}, "  Riga        1230   2900 ! why"),
        ("  Riga  21001780", {"1780": 1}, "  Riga  2100  1780"),
        ("  Riga  up off", {"off": 1}, "  Riga  up    off"),
        ("  Riga\t\t\t1780", {"1780": 1}, "  Riga        1780"),
    ],
)
def test_a_row_with_room_is_the_only_line_that_changes(row, columns, expected):
    loose = "  Bern    7"
    assert put_back([HEADER, loose, row], columns) == [HEADER, loose, expected]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            "  Riga  21000.5  1231   2901",
            [
                "           Lyon  Gent  Porto",
                "  Oslo     1850  1230   2900",
                "  Riga  21000.5  1231   2901",
            ],
        ),
        (
            "  Rotterdam        1231   2901",
            [
                "             Lyon  Gent  Porto",
                "  Oslo       1850  1230   2900",
                "  Rotterdam        1231   2901",
            ],
        ),
    ],
)
def test_a_column_widens_if_need_be(row, expected):
    assert put_back([HEADER, OSLO, row], {"1231": 1, "2901": 2}) == expected


def test_all_rows_follow_a_header_that_has_moved():
    header = "        Lyon_Nord  Gent  Porto"
    lines = [header, OSLO, "  Riga        1780"]
    assert put_back(lines, {"1230": 1, "2900": 2, "1780": 1}) == [
        header,
        "  Oslo  1850       1230   2900",
        "  Riga             1780",
    ]


def test_in_a_composite_table():
    lines = ["  d     Low  High", "  Oslo    1     2", "  Rotterdam    7     8"]
    assert put_back(lines, {"7": 1, "8": 2}, "COMPOSITE TABLE") == [
        "  d          Low  High",
        "  Oslo         1     2",
        "  Rotterdam    7     8",
    ]


def test_nothing_is_done_if_the_columns_do_not_go_round():
    assert put_back([HEADER, OSLO, "  Riga  5  6  1780"], {"1780": 1}) is None
