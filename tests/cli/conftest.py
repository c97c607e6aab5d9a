import pytest

from support import write


@pytest.fixture
def commit(git, tmp_path):
    """`commit(files)` writes and commits them, in a new repository at `tmp_path`."""
    git(tmp_path, "init", "-qb", "main")

    def commit(files):
        write(tmp_path, files)
        git(tmp_path, "add", "-A")
        git(tmp_path, "commit", "-qm", "Data", "--no-verify")

    return commit
