"""No model, however mangled, makes us fail."""

import os
import random

import pytest

from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.siblings import ProjectResolver
from support import snippet, write

MODEL = snippet(r"""
    Model M {
        Convention: Small;
        Quantity Mass { BaseUnit: kg; Conversions: g -> kg : # -> # / 1000, t -> g : # -> 1e6 * #; }
        Quantity Area { BaseUnit: m2 = (kg*g)^2/1; }
        Convention Small { PerUnit: kg : g; TimeslotFormat: Days : "%sd/%m/%y"; }
        Calendar Days {
            Index: t; BeginDate: "2031-01-01"; EndDate: "2031-12-31";
            TimeslotFormat: "%c%y-%Am|AllMonths|-%d%TZ('UTC')";
        }
        Set Sizes { SubsetOf: Integers; Index: s; Definition: data { 1 .. 9 by 2 }; }
        Parameter Top { Definition: 40; }
        Parameter Stock { IndexDomain: t; Unit: kg; Range: [0, Top]; }
        Variable Pack { IndexDomain: s; Range: Sizes; InitialData: data { 1 : 3, 3 : 4 }; }
        Module Inner { Prefix: m; Public: data { Own }; Parameter Own { Range: {1, 2}; } }
        File Src { Name: Dir + "a.txt"; Encoding: 'UTF8'; }
        StringParameter Dir { InitialData: ".\\"; }
        Procedure Load {
            Body: {
                read Stock, Pack from file Src in merge mode checking t in Days, (s);
                made := me::CreateLibrary("Extra", "rt");
            }
        }
    }
""")
DATA = """Stock(t) := DATA { '5/3/31' : 4 [t], '2031-March-02' : -1e999 [m2^9], x : 1 } ;
Pack.upper(s) := DATA { 2O : 1 } ;  Pack := DATA { 1 : INF } ;  Own := 3 ;  rt::X := 1 ;"""


def findings(path):
    text = path.read_text(encoding="utf-8")
    return Analysis(text, ProjectResolver().settings(str(path)).setup()).findings()


@pytest.mark.parametrize("seed", range(int(os.environ.get("AIMMS_LSP_EXAMPLES", "40"))))
def test_findings_stay_within_the_text(tmp_path, seed):
    chance, text = random.Random(seed), MODEL
    for _ in range(4):
        at = chance.randrange(len(text))
        typed = chance.choice([*"09e%^*/()[]{},;:\"'#-+\\ \n", "", "1e999", "²", "Top", "Src"])
        text = text[:at] + typed + text[at + chance.choice([0, 1, 1, 4]) :]
    files = {"P.aimms": '<MainProject Path="." />', "m.ams": text.encode(), "a.txt": DATA}
    write(tmp_path, files)
    for name, content in (("m.ams", text), ("a.txt", DATA)):
        lines = content.split("\n")
        for found in findings(tmp_path / name):
            assert found.start <= found.end
            assert found.end.column <= len(lines[found.end.line])
