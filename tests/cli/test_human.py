import json

from support import run, write

REPEATS = (
    "Stock(d) := DATA {\n" + "".join(f"  d{n} : 1,\n" for n in [*range(20)] * 2) + "x : 1 } ;\n"
)


def output(folder, files, *options):
    return run("check", *options, cwd=write(folder, files)).out


def test_a_cause_that_repeats_in_a_statement_is_shown_once(tmp_path):
    out = output(tmp_path, {"a.txt": REPEATS + REPEATS.replace("Stock", "Rent")})
    assert out.count("[duplicate-key]") == 2
    assert "= 19 more like it, on lines 23, 24, 25, 26, 27, 28, 29, 30, ..." in map(
        str.strip, out.splitlines()
    )
    assert "40 warnings" in out


def test_the_other_formats_keep_every_finding(tmp_path):
    files, option = {"a.txt": REPEATS}, "--output-format"
    assert output(tmp_path, files, option, "concise").count("[duplicate-key]") == 20
    assert len(json.loads(output(tmp_path, files, option, "json"))) == 20


def test_the_same_words_in_many_statements_are_shown_once(tmp_path):
    text = "".join(f"T{n}(i,j) := DATA TABLE\n\ta\nx\t1\n;\n" for n in range(4))
    out = output(tmp_path, {"a.txt": text})
    assert out.count("[tab-in-table]") == 1
    assert "3 more like it" in out


def test_findings_with_causes_of_their_own_are_all_shown(tmp_path):
    text = "".join(f"A{n}(d) := DATA {{ d{n} : 1, d{n} : 1 }} ;\n" for n in range(6))
    assert output(tmp_path, {"a.txt": text}).count("[duplicate-key]") == 6


def test_several_errors_in_one_statement_are_all_shown(tmp_path):
    text = "A(d) := DATA { " + ", ".join(f"d{n} : 1, d{n} : 2" for n in range(6)) + " } ;"
    assert output(tmp_path, {"a.txt": text}).count("error[") == 6


def test_a_warning_that_other_files_have_shown_takes_one_line(tmp_path):
    lines = output(tmp_path, {f"{name}.txt": REPEATS for name in "abcd"}).splitlines()
    assert sum("= 19 more like it" in line for line in lines) == 2
    first = next(at for at, line in enumerate(lines) if line.startswith("c.txt:22:3: warning"))
    assert "(19 more like it, on lines 23," in lines[first]
    assert lines[first + 1].startswith("d.txt:22:3: warning")


def test_an_error_keeps_its_excerpt_in_every_file(tmp_path):
    files = {f"{name}.txt": "A(d) := DATA { x : 1, x : 2 } ;" for name in "abcd"}
    assert output(tmp_path, files).count("^") >= 4
