"""Which files are found: those that git sees, and that are ours."""

import os
import random
import shutil

import pytest

from aimms_lsp.workspace.discovery import Discovery
from aimms_lsp.workspace.settings import Resolver
from support import run, write

DATA = b"A := 1 ;\n"
FOLDERS = ["data", "raw", "Dat", "a b", "x.txt", "[r]", "é"]
FILES = ["a.txt", "ab.txt", "AC.TXT", "b.dat", "#c.txt", "!d.txt", " e.txt", "é.txt", "].inp"]
WILD = [
    *["*", "*", "*", "**", "**", "***", "*.txt", "*.txt", "*.TXT", "?.txt", "??.txt", "RAW", "a*"],
    *["*a*", "*a*t*t", "d*a", "**.dat", "[ab].*", "[!a]*", "[^a-c]*", "[a-]*", "[]]*", "[z-a]*"],
    *["[[:upper:]]*", "[[:alpha:][:punct:]].txt", "[[:odd:]]*", "[[:a]*", "[a", "[#-a]*"],
    *[r"[\]]*", r"\#c.txt", r"\!d.txt", r"\[r]", r"a\ b", r"\a.txt", "*\\"],
]


def found(folder, *paths):
    files = Discovery(Resolver()).files([str(folder / p) for p in paths or "."])
    return sorted(os.path.relpath(file, folder).replace(os.sep, "/") for file in files)


def data(*names):
    return dict.fromkeys(names, DATA)


def _patterns(chance):
    def line():
        names = chance.choices(
            [*WILD, *FOLDERS * 2, *FILES], k=chance.choice([1, 1, 1, 2, 2, 3, 4])
        )
        start = chance.choice(["", "", "", "", "/", "!", "!", "!/", "**/"])
        return start + "/".join(names) + chance.choice(["", "", "", "", "/", "/**", "  ", "\\ "])

    lines = chance.choice([[], [], ["*", "!*/"]]) + [line() for _ in range(chance.randrange(9))]
    return (chance.choice(["", "", "\ufeff"]) + chance.choice(["\n", "\r\n"]).join(lines)).encode()


@pytest.mark.parametrize("seed", range(int(os.environ.get("AIMMS_LSP_EXAMPLES", "80")) // 10))
def test_discovery_agrees_with_git(tmp_path, git, seed):
    chance = random.Random(seed)
    folders = [
        "".join(f"{n}/" for n in chance.choices(FOLDERS, k=k)) for k in (0, 1, 1, 2, 2, 3, 4)
    ]
    files = sorted({folder + name for folder in folders for name in chance.sample(FILES, 6)})
    root = write(tmp_path / "repository", data(*files))
    git(root, "init", "-q")
    git(root, "--literal-pathspecs", "add", "--", *chance.sample(files, 4))
    git(root, "update-index", "--index-version", chance.choice([2, 4]))
    git(root, "update-index", chance.choice(["--split-index", "--no-split-index"]))
    git(root, "config", "core.ignoreCase", chance.choice(["true", "false", "false"]))
    git(root, "config", "--global", "core.excludesFile", tmp_path / "my #ignores")
    places = [f"{folder}.gitignore" for folder in folders] + [".git/info/exclude", "../my #ignores"]
    for _ in range(25):
        ignores = {place: _patterns(chance) * (chance.random() < 0.4) for place in places}
        write(root, ignores)
        listed = git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
        seen = sorted(set(listed.split("\0")) & set(files))
        assert found(root) == seen, ignores
        if inner := chance.choice(sorted({os.path.dirname(file) for file in seen} or {""})):
            # A named folder that git ignores is walked all the same, and so gives more.
            assert set(found(root, inner)) >= {
                file for file in seen if file.startswith(inner + "/")
            }


@pytest.mark.parametrize(
    "patterns", [["data/**", "!data/**/", "!data/**/*.txt"], ["*", "!*/", "!*.txt"]]
)
@pytest.mark.parametrize("where", [".gitignore", "aimms-lsp.toml"])
def test_a_list_of_what_to_keep(tmp_path, patterns, where):
    text = "\n".join(patterns) if where == ".gitignore" else f"exclude = {patterns}"
    write(tmp_path, data("data/raw/a.txt", "data/raw/b.dat") | {where: text})
    assert found(tmp_path) == ["data/raw/a.txt"]


def test_in_an_ignored_folder_the_other_patterns_hold(tmp_path):
    ignores = {".git/info/exclude": "c.*", ".gitignore": "out/\n*.dat"}
    write(tmp_path, data("out/in/a.txt", "out/in/b.dat", "out/in/c.txt") | ignores)
    assert (found(tmp_path), found(tmp_path / "out/in")) == ([], ["a.txt"])


def test_a_further_work_tree_and_a_repository_within(tmp_path, git):
    main = write(tmp_path / "main", data("kept/a.txt") | {".gitignore": "kept\n*.dat"})
    git(main, "init", "-q")
    git(main, "add", "-f", ".")
    git(main, "commit", "-qm", "Start")
    git(main, "worktree", "add", "-q", "../tree")
    write(main, {".git/info/exclude": "c.txt"})
    tree = write(tmp_path / "tree", data("kept/b.txt", "c.txt", "inner/c.txt", "inner/d.dat"))
    git(tree / "inner", "init", "-q")
    assert found(tree) == ["inner/c.txt", "inner/d.dat", "kept/a.txt"]


def test_without_git_the_patterns_alone_decide(tmp_path, git, monkeypatch):
    write(tmp_path, data("a.txt", "b.dat") | {".gitignore": "*.dat"})
    git(tmp_path, "init", "-q")
    git(tmp_path, "add", "-f", ".")
    assert found(tmp_path) == ["a.txt", "b.dat"]
    monkeypatch.setenv("PATH", "")
    assert (shutil.which("git"), found(tmp_path)) == (None, ["a.txt"])


def test_no_pattern_takes_long(tmp_path):
    name = "a/" * 30 + "a" * 60 + ".txt"
    write(tmp_path, data(name) | {".gitignore": "*a" * 25 + "b*\n" + "**/a/" * 15 + "b"})
    assert found(tmp_path) == [name]


def test_include_goes_by_the_nearest_pattern_and_exclude_by_the_outermost(tmp_path):
    config = 'include = ["in/", "!in/b.tab"]\nexclude = ["old/", "!old/c.txt"]'
    write(tmp_path, data("in/a.tab", "in/b.tab", "old/c.txt") | {"aimms-lsp.toml": config})
    assert found(tmp_path) == ["in/a.tab"]
    assert "Checked 0 files" in run("check", "--force-exclude", "old/c.txt", cwd=tmp_path).out


def test_when_nothing_is_found_the_message_says_why_and_what_to_do(tmp_path):
    files = data("out/a.txt", "old/b.txt", "c.tab") | {f"{n}.txt": "Notes." for n in range(5)}
    write(tmp_path, files | {".gitignore": "out", "aimms-lsp.toml": 'exclude = ["old"]'})
    for command in ("check", "format"):
        done = run(command, cwd=tmp_path)
        assert done.returncode == 0
        assert ".txt, .dat, .inp" in done.err
        assert "not AIMMS data: 0.txt, 1.txt, 2.txt and 2 more" in done.err
        assert f"excluded by the configuration: old{os.sep}" in done.err
        assert f"ignored by git: out{os.sep}" in done.err
        assert "include = " in done.err


def test_what_a_model_reads_is_found_whatever_its_name_and_content(tmp_path):
    reads = 'read from file "stock.in"; read from file "odd.txt"; read from file "old/a.in";'
    files = {
        "P.aimms": '<References><MainProject Path="Main" /></References>',
        "Main/P.ams": f"Model P {{ Parameter A; Procedure Load {{ Body: {{ {reads} }} }} }}",
        "aimms-lsp.toml": 'exclude = ["old"]',
        "odd.txt": "Not much like data.",
    }
    write(tmp_path, files | data("stock.in", "other.in", "old/a.in"))
    assert found(tmp_path) == ["Main/P.ams", "odd.txt", "stock.in"]
    assert "Checked 1 file" in run("check", "--only-data", "odd.txt", "P.aimms", cwd=tmp_path).out
