"""The public Python API. See docs/export.md and docs/import.md."""

import gc
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from aimms_lsp.data.batches import Entry
from aimms_lsp.editing.proof import ProofError
from aimms_lsp.rules import base
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.lines import apply_line_edits
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.workspace import certain_entries
from aimms_lsp.workspace.analysis import Analysis, Setup
from aimms_lsp.workspace.config import ConfigError, encoding_name
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.settings import Overrides
from aimms_lsp.workspace.siblings import ProjectResolver

__all__ = ["Entry"]

Path = str | os.PathLike[str]
Kind = Literal["numbers", "strings", "elements", "members"]


@dataclass(frozen=True)
class Finding:
    """Lines and columns count code points from 1, and the end is exclusive."""

    rule: str
    severity: str
    message: str
    line: int
    column: int
    end_line: int
    end_column: int


@dataclass(frozen=True)
class Formatted:
    """`skipped` has the line and the reason for each statement that was left as it was."""

    text: str
    skipped: tuple[tuple[int, str], ...]


class Error(Exception):
    """An unreadable file, a wrong configuration, data that cannot be written, or entries in
    doubt, which `findings` names."""

    def __init__(self, message: str, findings: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = list(findings)


def _public(findings: Iterable[base.Finding]) -> list[Finding]:
    return [
        Finding(f.rule, f.severity, f.message, *(count + 1 for count in (*f.start, *f.end)))
        for f in findings
    ]


def _findings_once(analysis: Analysis) -> list[Finding]:
    findings = _public(analysis.findings())
    analysis.document.drop_caches()
    return findings


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except (SourceError, ProofError) as error:
        raise Error(f"{os.fspath(path)}: {error}") from error
    except ConfigError as error:
        raise Error(str(error)) from error


@contextmanager
def _uncollected() -> Iterator[None]:
    """Checking makes many objects that all live to its end: collecting would only cost time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _analyse(path: Path, model: Path | bool | None, encoding: str | None) -> Analysis:
    with _reporting(path):
        wanted = model if model is None or isinstance(model, bool) else (os.fspath(model),)
        overrides = Overrides(encoding=encoding and encoding_name(encoding), model=wanted)
        settings = ProjectResolver(overrides).settings(os.path.abspath(path))
        source = read_source(read_bytes(os.fspath(path)), settings)
        return Analysis(source.text, source.settings.setup())


@_uncollected()
def check_text(text: str) -> list[Finding]:
    """The findings for the text of a data file, with no configuration and no model."""
    return _findings_once(Analysis(text, Setup()))


@_uncollected()
def check_file(
    path: Path, *, model: Path | bool | None = None, encoding: str | None = None
) -> list[Finding]:
    """The findings of `aimms-lsp check`. `model` names a model, or with False turns it off."""
    return _findings_once(_analyse(path, model, encoding))


@_uncollected()
def format_text(text: str) -> Formatted:
    """The text as `aimms-lsp format` would write it."""
    with _reporting("<text>"):
        edits, skipped = Analysis(text, Setup()).format()
    return Formatted(apply_line_edits(text, edits), tuple((n + 1, why) for n, why in skipped))


def read_entries(
    path: Path, *, model: Path | bool | None = None, encoding: str | None = None
) -> Iterator[Entry]:
    """The entries of `aimms-lsp export`. Raises `Error` at once if any is in doubt."""
    analysis = _analyse(path, model, encoding)
    if found := _public(certain_entries.obstacles(analysis)):
        raise Error(f"{os.fspath(path)}:{found[0].line}: {found[0].message}", found)
    return certain_entries.read(analysis)


def write_statement(
    left: str, data: object, *, values: Kind | None = None, date_format: str | None = None
) -> str:
    """The statement that gives `left`, such as `Cost(d,c)`, this data.

    `data` is a mapping, records, a pandas series or frame, a set's members, or a single value.
    """
    from aimms_lsp.importing.python_data import statement_of

    try:
        return statement_of(left, data, values, date_format)
    except DataError as error:
        raise Error(error.problem) from None


def write_composite(
    data: object,
    index: str | Sequence[str],
    *,
    values: Mapping[str, Kind] | None = None,
    date_format: str | None = None,
) -> str:
    """A composite table with the indices `index`, and a column for each other field.

    `data` is records, a pandas frame, or a mapping from each quantity's name to its data.
    """
    from aimms_lsp.importing.python_data import composite_of

    names = [index] if isinstance(index, str) else list(index)
    try:
        return composite_of(data, names, values or {}, date_format)
    except DataError as error:
        raise Error(error.problem) from None
