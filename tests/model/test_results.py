"""A file that the model writes and never reads is no input."""

import pytest

from aimms_lsp.model.project import Project
from small_projects import marked, project
from support import run, write

FILES = 'File Out { Name: "out/run_7.txt"; } StringParameter Dir { InitialData: "out/"; }'


@pytest.mark.parametrize(
    ("body", "is_result"),
    [
        ('write Stock to file "out/run_7.txt";', True),
        (r'WRITE TO FILE "Out\\Run_7.txt" in merge mode;', True),
        ('write Stock(d | Name = "a") to file Out;', True),
        ("put Out; display Stock; putclose;", True),
        ('write to file Dir + "run_" + Base + ".txt";', True),
        ('write to file Name + "/run_7.txt";', True),
        ('Name := FormatString("out/run_%i.txt", Base); write to file Name;', True),
        ('write to file Dir + Name + ".txt";', True),
        ('write to file Out; read from file "in/" + Name;', True),
        ("write to file Out; read from file Name;", True),
        ('Name := "out/run_7.txt"; write to file Name; Name := "b"; read from file Name;', True),
        ("write to file Out; read from file Out;", False),
        ('write to file Out; read from file "out/run_" + Base + ".txt";', False),
        ('write to file Dir + Name + ".txt"; read from file Name;', False),
        ('write to file Name + ".txt";', False),
        ('write to file "out/walk_" + Name;', False),
        ("! write to file Out;\n", False),
        (
            'write to file Out; if Base then Name := "out/run_7.txt"; else Name := "b"; endif;'
            " read from file Name;",
            False,
        ),
    ],
)
def test_results_are_known_by_their_names(tmp_path, body, is_result):
    inputs = Project((str(project(tmp_path, "", FILES, body) / "P.aimms"),)).inputs
    assert inputs.is_result(str(tmp_path / "out" / "run_7.txt")) == is_result


def test_a_result_is_left_alone_unless_it_is_named(tmp_path):
    sloppy = "Gone(d,p) := DATA TABLE\n    x\na   1\n;\nStock(d) := DATA { a : -1 } ;\n"
    write(project(tmp_path, "", FILES, "write to file Out;"), {"out/run_7.txt": sloppy})
    path = tmp_path / "out" / "run_7.txt"
    assert run("check", "--strict", cwd=tmp_path).returncode == 0
    run("format", cwd=tmp_path)
    assert path.read_text(encoding="utf-8") == sloppy
    assert marked(path) == []
    run("format", path, cwd=tmp_path)
    assert path.read_text(encoding="utf-8") != sloppy
