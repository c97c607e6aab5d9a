"""`check --since`, against real repositories."""

import json

import pytest

from support import run, write

OLD = """\
Cost(d,c) := DATA TABLE
        Lyon  Gent  Porto
  Oslo  1850  1230   2900
  Malmö       1780
;
"""
PUSHED = OLD.replace("Malmö ", "Malmö 2100   ")
MOVED = "1780 was under Gent at HEAD, and is now under Porto"
BAD = "A := 1,5 ;\n"


def moves(folder, *arguments, **more):
    done = run("check", "--since=HEAD", "--output-format=json", *arguments, cwd=folder, **more)
    return [(f["path"], f["message"]) for f in json.loads(done.out) if "was under" in f["message"]]


def test_a_move_is_a_warning_with_advice_and_a_fix(tmp_path, commit):
    commit({"a.txt": OLD})
    write(tmp_path, {"a.txt": PUSHED})
    run("format", cwd=tmp_path)
    done = run("check", "--since", "HEAD", cwd=tmp_path)
    assert (done.returncode, MOVED in done.out, "commit it as it is" in done.out) == (0, True, True)
    done = run("check", "--since", "HEAD", "--strict", cwd=tmp_path)
    assert (done.returncode, "SKIP=aimms-check git commit" in done.out) == (1, True)
    assert (
        "no findings"
        in run("check", "--since=HEAD", "--ignore=entry-changed-column", cwd=tmp_path).out
    )
    done = run("check", "--since", "HEAD", "--fix", "--unsafe-fixes", cwd=tmp_path)
    assert "no findings.\nFixed 1 finding" in done.out
    assert "  Malmö  2100  1780\n" in (tmp_path / "a.txt").read_text("utf-8")


@pytest.mark.parametrize("arguments", [[], ["--only-data", "a.txt", "b.txt"]])
def test_a_file_that_was_data_is_checked_though_it_has_lost_its_head(tmp_path, commit, arguments):
    commit({"a.txt": OLD, "b.txt": OLD})
    write(tmp_path, {"a.txt": OLD.partition("\n")[2], "b.txt": "The rates have moved.\n"})
    done = run("check", "--since=HEAD", "--output-format=concise", *arguments, cwd=tmp_path)
    assert (done.returncode, done.out.partition(":")[0]) == (1, "a.txt")
    assert "Checked 1 file, passed over 1: 1 error." in done.out
    assert "a.txt: not compared by meaning" in run("diff", "--since=HEAD", cwd=tmp_path).err


@pytest.mark.parametrize("name", ["-old.txt", ":(top)*.txt", "a b/ö #.txt", "new\nline.txt"])
def test_any_name_is_only_a_name(tmp_path, commit, name):
    commit({name: OLD})
    write(tmp_path, {name: PUSHED})
    assert moves(tmp_path) == [(name, MOVED)]


def test_from_elsewhere_through_a_link_and_from_standard_input(tmp_path, commit):
    commit({"data/a.txt": OLD, "other/b.txt": OLD})
    assert moves(tmp_path, "--stdin-filename=data/a.txt", stdin=PUSHED) == [("data/a.txt", MOVED)]
    write(tmp_path, {"data/a.txt": PUSHED})
    (tmp_path / "other/link.txt").symlink_to("../data/a.txt")
    assert moves(tmp_path / "other", "../data") == [("../data/a.txt", MOVED)]
    assert moves(tmp_path / "other") == [("link.txt", MOVED)]
    assert len(moves(tmp_path.parent, tmp_path / "data")) == 1


@pytest.mark.parametrize("attributes", ["", "* text working-tree-encoding=UTF-16 eol=crlf"])
def test_each_version_has_its_own_encoding(tmp_path, commit, attributes):
    commit({".gitattributes": attributes.replace("*", "*.txt"), "a.txt": OLD.encode("utf-16")})
    write(tmp_path, {"a.txt": PUSHED.replace("\n", "\r\n").encode("cp1252")})
    assert moves(tmp_path) == [("a.txt", MOVED)]


def test_a_renamed_file_is_compared_and_a_new_one_is_not(tmp_path, commit):
    commit({"a.txt": OLD.replace("  ", "      ").replace("Malmö", "Malmö    ")})
    (tmp_path / "a.txt").unlink()
    other = "Toll(d,c) := DATA TABLE\n         Bern  Porto\n  Malmö         1780\n;\n"
    write(tmp_path, {"data/b.dat": PUSHED, "new.txt": other})
    assert moves(tmp_path) == [("data/b.dat", MOVED)]


def test_a_merge_is_blamed_only_for_its_own_moves(tmp_path, commit, git):
    commit({"a.txt": OLD})
    git(tmp_path, "checkout", "-qb", "side")
    commit({"a.txt": PUSHED, "b.txt": OLD})
    git(tmp_path, "checkout", "-q", "main")
    commit({"c.txt": OLD})
    git(tmp_path, "merge", "--no-commit", "side")
    assert moves(tmp_path) == []
    write(tmp_path, {"b.txt": PUSHED, "c.txt": PUSHED})
    assert moves(tmp_path) == [("b.txt", MOVED), ("c.txt", MOVED)]


def test_before_the_first_commit(tmp_path, commit):
    write(tmp_path, {"a.txt": OLD})
    done = run("check", "--since", "HEAD", cwd=tmp_path)
    assert (done.returncode, "no commit yet" in done.err) == (0, True)
    done = run("check", "--since", "HEAD", "--quiet", cwd=tmp_path)
    assert (done.returncode, done.out, done.err) == (0, "", "")


@pytest.mark.parametrize("revision", ["nope", "--output=x", "", "HEAD\nHEAD", "HEAD:a.txt"])
def test_an_unknown_revision(tmp_path, commit, revision):
    commit({"a.txt": BAD})
    done = run("check", f"--since={revision}", cwd=tmp_path)
    assert (done.returncode, "no such revision" in done.err) == (2, True)
    assert "invalid-number" in done.out
    assert not (tmp_path / "x").exists()


def test_without_a_repository_or_git(tmp_path):
    done = run("check", "--since", "HEAD", cwd=write(tmp_path, {"a.txt": BAD}))
    assert (done.returncode, "not in a git repository" in done.err) == (2, True)
    assert "invalid-number" in done.out
    (tmp_path / ".git").mkdir()
    done = run("check", "--since", "HEAD", cwd=tmp_path, PATH=".")
    assert (done.returncode, "git is not on the PATH" in done.err) == (2, True)
    assert "invalid-number" in done.out


@pytest.mark.parametrize(
    ("old", "said", "count"),
    [(OLD + "B := { a : ;\n", "line 6 does not parse", 1), (bytes(999), "cannot be read", 0)],
    ids=["broken", "binary"],
)
def test_an_old_version_that_does_not_parse(tmp_path, commit, old, said, count):
    commit({"a.txt": old})
    write(tmp_path, {"a.txt": PUSHED})
    done = run("check", "--since", "HEAD", cwd=tmp_path)
    assert (done.returncode, said in done.err, done.out.count(MOVED)) == (0, True, count)


def test_exit_zero_hides_no_failure(tmp_path):
    write(tmp_path, {"a.txt": BAD})
    done = run("check", "--exit-zero", "--strict", cwd=tmp_path)
    assert (done.returncode, "1 error" in done.out) == (0, True)
    assert run("check", "--exit-zero", "absent.txt", cwd=tmp_path).returncode == 2


def test_quiet_shows_errors_and_warnings_alone(tmp_path):
    write(tmp_path, {"a.txt": BAD, "aimms-lsp.toml": 'severity.invalid-number = "info"'})
    assert "1 note" in run("check", cwd=tmp_path).out
    done = run("check", "--quiet", cwd=tmp_path)
    assert (done.out, done.err) == ("", "")
    write(tmp_path, {"b.txt": "B := 2"})
    out = run("check", "--quiet", cwd=tmp_path).out
    assert ("missing-semicolon" in out, "invalid-number" in out) == (True, False)
