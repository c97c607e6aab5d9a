"""An edited model has the same data, findings and positions as a fresh one."""

import os
import random

import pytest

from aimms_lsp.model import extraction
from aimms_lsp.source.lines import Position
from support import analyse, snippet

CODE = "".join(f"            x{n} := f(\"a\", 'b') * {n};  ! so\n" for n in range(24))
MODEL = snippet("""
    ## ams_version=1.0
    Model M {
        Comment: {
            "About
            it"
        }
        Set Depots {
            Index: d;
            Definition: data { Oslo, Gent };
        }
        Module Inner {
            Prefix: m;
            Parameter Stock {
                Text: "In tons";
                InitialData: {
                    data { Oslo : 1,
                        Gent : 2,
                        'Den Haag' : 3,
                        Riga : 4 }
                }
            }
            Parameter Cost {
                InitialData: {
                    data table
                          a   b
                    r1    1   2
                    r2    3
                    r3        4
                    r4    5
                }
            }
        }
        Procedure Start {
            Body: {
    %s            for d do A(d) := data { a : 1 }; endfor;
                read from file "a.txt";
                B(d) := { 'a' : 1,
                    'b' : 2 *
                        x,
                    'c' : 3,
                    'a' : y };
                Composite table:
                  d     Stock
                  Oslo      4
                  Gent      5
                  Riga      6
                ;
    %s        }
            Parameter Local;
        }
        Set Sizes {
            Definition: {
                { 1, 2,
                  3, 4,
                  2 }
            }
        }
        Parameter Last;
    }
""") % (CODE, CODE)
TYPED = [
    *"1a \t\n\n\n\"'!;{}:,*=",
    *("", "", "", "/*", "*/", "for ", "data ", "    ", "Set X;", "\n    Set Y {", "! fmt: off"),
    "\n                r9    1",
]


def state(analysis):
    lines = range(analysis.text.count("\n") + 1)
    embedding = analysis.embedding
    return (
        analysis.document.text.rstrip("\n"),
        [embedding.to_host(Position(line, 3)) for line in lines],
        dict(embedding.margins),
        dict(embedding.frozen),
        analysis.findings(),
    )


def type_at_random(chance, text, analysis, choices):
    lines = text.split("\n")
    start = chance.randrange(len(text) + 1)
    if chance.random() < 0.7:
        line = chance.choice(
            [n for n, each in enumerate(lines) if "! so" not in each or n % 9 == 0]
        )
        start = sum(len(each) + 1 for each in lines[:line]) + chance.randint(0, len(lines[line]))
    end = min(start + chance.choice([0, 0, 0, 1, 1, 3, 40]), len(text))
    places = (
        Position(text.count("\n", 0, at), at - text.rfind("\n", 0, at) - 1) for at in (start, end)
    )
    analysis.edit(*places, typed := chance.choice(choices))
    return text[:start] + typed + text[end:]


@pytest.mark.parametrize("seed", range(int(os.environ.get("AIMMS_LSP_EXAMPLES", "40"))))
def test_an_edited_model_is_like_a_fresh_one(seed):
    chance, text = random.Random(seed), MODEL
    analysis = analyse(text, is_model=True)
    for _ in range(8):
        text = type_at_random(chance, text, analysis, TYPED)
        assert analysis.text == text
        assert state(analysis) == state(analyse(text, is_model=True))


@pytest.mark.parametrize("seed", range(20))
def test_a_byte_order_mark_stays_out_of_the_document(seed):
    chance, text = random.Random(seed), "\ufeffA := 1 ;\n"
    analysis = analyse(text)
    for _ in range(8):
        text = type_at_random(chance, text, analysis, ["", "\ufeff", "x", "\n"])
        assert analysis.text == text
        assert text.startswith("\ufeff\ufeff") or state(analysis) == state(analyse(text))


@pytest.mark.parametrize(
    ("line", "most"),
    [("r2    3", 0), ("Gent : 2,", 0), ("x1 := f", 0), ("Index: d", 5), ("Oslo, Gent", 5)],
)
def test_a_keystroke_reads_no_more_than_its_node(monkeypatch, line, most):
    analysis, sizes = analyse(MODEL, is_model=True), []
    piece = extraction._Piece
    monkeypatch.setattr(
        extraction, "_Piece", lambda lines, *rest: sizes.append(len(lines)) or piece(lines, *rest)
    )
    at = MODEL.index(line) + 1
    place = Position(MODEL.count("\n", 0, at), at - MODEL.rfind("\n", 0, at) - 1)
    analysis.edit(place, place, "1")
    assert sum(sizes) <= most
