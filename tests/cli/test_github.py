"""The `sarif` and `github` output, as GitHub needs them."""

import json

from aimms_lsp.cli import sarif
from aimms_lsp.cli.main import main
from support import run, write

BAD = "A := 1,5 ;\n"


def sarif_run(*arguments, **settings):
    return json.loads(run("check", "--output-format", "sarif", *arguments, **settings).out)["runs"][
        0
    ]


def uri(each):
    return each["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]


def test_text_from_a_file_is_no_placeholder_and_no_link():
    (result,) = sarif_run("-", stdin="S := { '{0}[a](1)', '{0}[a](1)' } ;")["results"]
    assert "{{0}}[a\\](1)" in result["message"]["text"]


def test_each_rule_has_the_texts_that_github_requires():
    for rule in sarif_run("-")["tool"]["driver"]["rules"]:
        texts = [rule[key]["text"] for key in ("shortDescription", "fullDescription", "help")]
        assert all(texts)
        assert max(map(len, texts[:2])) <= 1024
        assert not {"{", "}"} & set("".join(texts).replace("{{", "").replace("}}", ""))


def test_paths_count_from_the_top_of_the_repository(tmp_path):
    top = write(tmp_path / "top", {".git/HEAD": "", "in/my data/a.txt": BAD})
    for folder, path in [(top / "in", "."), (top / "in", top / "in"), (tmp_path, "top")]:
        assert list(map(uri, sarif_run(path, cwd=folder)["results"])) == ["in/my%20data/a.txt"]
        annotation = run("check", path, "--output-format", "github", cwd=folder).out
        assert annotation.startswith("::error file=in/my data/a.txt,line=1,")


def test_past_the_limit_the_most_severe_of_each_file_stay(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sarif, "MAX_RESULTS", 3)
    flood = "S := { a, a } ;\n" + "".join(f"A{n} := 1,5 ;\n" for n in range(5))
    monkeypatch.chdir(write(tmp_path, {"a.txt": flood, "b.txt": BAD}))
    assert main(["check", "--output-format", "sarif"]) == 1
    out, err = capsys.readouterr()
    (log,) = json.loads(out)["runs"]
    kept = [(uri(result), result["level"]) for result in log["results"]]
    assert kept == [("a.txt", "error"), ("a.txt", "error"), ("b.txt", "error")]
    (notice,) = log["invocations"][0]["toolExecutionNotifications"]
    assert "of 7 findings the 3 most severe" in notice["message"]["text"]
    assert notice["message"]["text"] in err


def test_a_file_that_cannot_be_read_leaves_a_trace(tmp_path):
    write(tmp_path, {"a.txt": BAD, "b.txt": bytes(100)})
    (invocation,) = sarif_run("a.txt", "b.txt", "c.txt", cwd=tmp_path)["invocations"]
    assert not invocation["executionSuccessful"]
    assert sorted(map(uri, invocation["toolExecutionNotifications"])) == ["b.txt", "c.txt"]
    assert sarif_run("a.txt", cwd=tmp_path)["invocations"][0]["executionSuccessful"]
    annotation = run("check", "b.txt", "--output-format", "github", cwd=tmp_path).out
    assert annotation.startswith("::error file=b.txt,title=aimms-lsp::b.txt: is not a text file")


def test_past_ten_annotations_the_log_has_the_places():
    text = "".join(f"A{n} := 1,5 ;\n" for n in range(11))
    out = run("check", "--stdin-filename=a.txt", "--output-format=github", stdin=text).out
    assert out.splitlines()[10].split("::")[2].startswith("a.txt:11:8: ")


def test_a_fingerprint_outlasts_moved_lines_and_tells_twins_apart():
    def fingerprints(text):
        return [each["partialFingerprints"] for each in sarif_run("-", stdin=text)["results"]]

    first, second = fingerprints("S := { a, a, a } ;")
    assert first != second
    assert fingerprints("! A note.\nS := {\n a, b,\n a, a };") == [first, second]


def test_it_says_when_github_would_not_show_all(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(sarif, "_SHOWN_BY_GITHUB", 1)
    main(["check", "--output-format=sarif", str(write(tmp_path, {"a.txt": BAD, "b.txt": BAD}))])
    assert "of these 2 findings GitHub shows the 1 most severe" in capsys.readouterr().err
