import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from seeds import EXAMPLES

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=EXAMPLES,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"


def pytest_configure(config):
    config.addinivalue_line("markers", "git: needs git; set on each test that uses that fixture")
    config.addinivalue_line("markers", "slow: takes over a few seconds; run by `pytest -m slow`")
    config.addinivalue_line("markers", "posix: needs links, permissions or a pseudo-terminal")
    config.addinivalue_line("markers", "windows: needs Windows, or Wine")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Tests for the other system are deselected, so that a skip always means a fault."""
    for item in items:
        if "git" in item.fixturenames:
            item.add_marker("git")
    other = "posix" if sys.platform == "win32" else "windows"
    config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker(other)])
    items[:] = [item for item in items if not item.get_closest_marker(other)]


@pytest.fixture
def git(monkeypatch, tmp_path_factory):
    """`git(folder, *arguments)` gives git's output. No git of this test sees the user's set-up."""
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    home = tmp_path_factory.mktemp("git-home")
    (home / "config").write_text("[user]\nname = test\nemail = test@example.invalid\n")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(home / "config"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home))

    def run(folder, *arguments, check=True):
        done = subprocess.run(["git", *map(str, arguments)], cwd=folder, capture_output=True)
        assert not (check and done.returncode), done.stderr.decode(errors="replace")
        return done.stdout.decode(errors="surrogateescape")

    return run


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        if os.environ.get("CI"):
            pytest.fail("the corpus is missing: in CI nothing skips")
        pytest.skip("there is no corpus of real files at ../shared/corpus")
    return CORPUS


@pytest.fixture(scope="session")
def corpus_texts(corpus):
    from aimms_lsp.source.encoding import decode

    files = sorted(path for path in corpus.glob("*/**/*") if path.is_file())
    return {path.relative_to(corpus).as_posix(): decode(path.read_bytes())[0] for path in files}
