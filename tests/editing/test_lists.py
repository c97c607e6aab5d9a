import pytest

from support import analyse, formatted, snippet


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A := data{a:1,(b,c):2 [kg]};", "A := data { a : 1, (b,c) : 2 [kg] } ;"),
        ("A  := {};  ! none  ", "A  := { } ;  ! none"),
        ("A := {a,\nb,c};", "A := { a,\n       b, c } ;"),
        (
            "A := {\nOslo:1850, ! by sea\n\n     ! closed\n\t'Le Havre' :6.5\n  };",
            "A := {\n  Oslo       : 1850,  ! by sea\n\n     ! closed\n  'Le Havre' :  6.5\n} ;",
        ),
        (
            " A := data\n{ 1:x, 2:yy,\n10:zzz, 11:x } ;",
            " A := data\n {  1 : x,    2 : yy,\n   10 : zzz, 11 : x } ;",
        ),
        ('A := {\n1:"a"\n,   20:"b"\n};', 'A := {\n   1 : "a"\n, 20 : "b"\n} ;'),
        ("A := {8:30,9:45};", "A := { 8:30, 9:45 } ;"),
    ],
)
def test_the_layout_of_a_list(before, after):
    assert formatted(before) == after


@pytest.mark.parametrize(
    "text",
    [
        "A := {a /* old */,b};",
        "A := {a:\n1,b:2};",
        'A := {a:"one "\n"string",b:"x"};',
        "X := 1 ; A := {a,b};",
        "! fmt: off\nA := {a,b};",
    ],
)
def test_a_list_of_another_shape_is_left(text):
    assert formatted(text) == text
    assert not analyse(text).format().skipped


def test_a_long_list_is_laid_out_like_a_short_one():
    text = "A := {\n" + "".join(f"p{n}:{n},\n" for n in range(2000)) + "q:1};"
    lines = formatted(text).split("\n")
    assert lines[1:3] == ["  p0    :    0,", "  p1    :    1,"]
    assert lines[-2:] == ["  p1999 : 1999,", "  q     :    1 } ;"]


def test_the_lists_of_a_model_keep_their_style():
    text = snippet("""
        Model M {
            Parameter Stock {
                InitialData: {
                    data {Oslo:4,
                    Gent:5}
                }
            }
        }
    """)
    assert formatted(text, is_model=True) == text
