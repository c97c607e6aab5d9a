import io
from typing import NamedTuple

import openpyxl
import pytest

import aimms_lsp
from aimms_lsp.cli.main import main


class Outcome(NamedTuple):
    status: int
    text: str
    messages: str


@pytest.fixture
def entries_of(tmp_path):
    def read(text):
        (tmp_path / "read.txt").write_bytes(text.encode())
        return list(aimms_lsp.read_entries(tmp_path / "read.txt"))

    return read


@pytest.fixture
def run_import(tmp_path, monkeypatch, capsysbinary):
    """Imports text, bytes or a workbook. Whatever is printed has to be formatted already."""
    monkeypatch.chdir(tmp_path)

    def run(content, *arguments):
        if isinstance(content, openpyxl.Workbook):
            content.save(saved := io.BytesIO())
            content = saved.getvalue()
        (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["import", "in", *arguments])
        out, err = (each.decode("utf-8", "surrogateescape") for each in capsysbinary.readouterr())
        assert bool(out) == (status == 0 and "--output" not in arguments)
        assert aimms_lsp.format_text(out).text == out
        return Outcome(status, out, err)

    return run


@pytest.fixture
def imported(run_import, entries_of):
    """The values by key, of an import that succeeds, checks clean, and notes only this."""

    def run(content, *arguments, note=None):
        status, text, messages = run_import(content, *arguments)
        assert status == 0, messages
        assert note in messages if note else not messages
        assert aimms_lsp.check_text(text) == []
        entries = entries_of(text)
        if "--composite" in arguments:
            return {(entry.identifier, *entry.index): entry.value for entry in entries}
        return {",".join(entry.index): entry.value for entry in entries}

    return run


@pytest.fixture
def refusal(run_import):
    def run(content, *arguments, status=1):
        outcome = run_import(content, *arguments)
        assert outcome.status == status, outcome
        error = next(line for line in outcome.messages.splitlines() if line.startswith("error: "))
        return error.removeprefix("error: in: ")

    return run
