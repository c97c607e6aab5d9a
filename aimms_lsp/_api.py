"""This is the public Python API, which docs/python.md describes."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from aimms_lsp.data.batches import Entry
from aimms_lsp.engine.work import uncollected
from aimms_lsp.scripting.data_file import DataFile
from aimms_lsp.scripting.errors import Error, Finding, in_doubt, public_findings, reporting
from aimms_lsp.scripting.identifier_views import with_unit_of
from aimms_lsp.scripting.pending_file import PendingFile
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.lines import apply_line_edits
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.workspace import certain_entries
from aimms_lsp.workspace.analysis import Analysis, Setup
from aimms_lsp.workspace.config import encoding_name
from aimms_lsp.workspace.reading import DecodedFile, read_source
from aimms_lsp.workspace.settings import Overrides
from aimms_lsp.workspace.siblings import ProjectResolver

__all__ = ["Entry", "Error", "Finding"]

Path = str | os.PathLike[str]
Kind = Literal["numbers", "strings", "elements", "members"]


@dataclass(frozen=True)
class Formatted:
    """`skipped` has the line and the reason for each statement that was left as it was."""

    text: str
    skipped: tuple[tuple[int, str], ...]


def _findings_once(analysis: Analysis) -> list[Finding]:
    findings = public_findings(analysis.findings())
    analysis.document.drop_caches()
    return findings


def _read(path: Path, model: Path | bool | None, encoding: str | None) -> DecodedFile:
    with reporting(os.fspath(path)):
        wanted = model if model is None or isinstance(model, bool) else (os.fspath(model),)
        overrides = Overrides(encoding=encoding and encoding_name(encoding), model=wanted)
        settings = ProjectResolver(overrides).settings(os.path.abspath(path))
        data = read_bytes(os.fspath(path))
        return read_source(data, settings)._replace(data=data)


@uncollected()
def load(path: Path, *, model: Path | bool | None = None, encoding: str | None = None) -> DataFile:
    """A data file as a mapping of its identifiers, which can be changed and saved."""
    source = _read(path, model, encoding)
    if (setup := source.settings.setup()).is_model:
        raise Error(f"{os.fspath(path)} is a model; read_entries gives the data in it")
    return DataFile(PendingFile(Analysis(source.text, setup), os.fspath(path), source))


@uncollected()
def loads(text: str) -> DataFile:
    """The same as `load`, for a text, with no configuration and no model."""
    return DataFile(PendingFile(Analysis(text, Setup())))


@uncollected()
def check_text(text: str) -> list[Finding]:
    """The findings for the text of a data file, with no configuration and no model."""
    return _findings_once(Analysis(text, Setup()))


@uncollected()
def check_file(
    path: Path, *, model: Path | bool | None = None, encoding: str | None = None
) -> list[Finding]:
    """The findings of `aimms-lsp check`. `model` names a model, or with False turns it off."""
    return _findings_once(_read(path, model, encoding).analysis())


@uncollected()
def format_text(text: str) -> Formatted:
    """The text as `aimms-lsp format` would write it."""
    with reporting("<text>"):
        edits, skipped = Analysis(text, Setup()).format()
    return Formatted(apply_line_edits(text, edits), tuple((n + 1, why) for n, why in skipped))


def read_entries(
    path: Path, *, model: Path | bool | None = None, encoding: str | None = None
) -> Iterator[Entry]:
    """The entries of `aimms-lsp export`. Raises `Error` at once if any is in doubt."""
    analysis = _read(path, model, encoding).analysis()
    if found := certain_entries.obstacles(analysis):
        raise in_doubt(os.fspath(path), found)
    return certain_entries.read(analysis)


def write_statement(
    left: str, data: object, *, values: Kind | None = None, date_format: str | None = None
) -> str:
    """The statement that gives `left`, such as `Cost(d,c)`, this data.

    `data` is a mapping, records, a pandas series or frame, a set's members, or a single value.
    """
    from aimms_lsp.importing.python_data import statement_of

    try:
        return statement_of(with_unit_of(data, left), data, values, date_format)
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
    if isinstance(data, Mapping):
        headings = {name: with_unit_of(column, name) for name, column in data.items()}
        data = {headings[name]: column for name, column in data.items()}
        values = {headings.get(name, name): kind for name, kind in (values or {}).items()}
    try:
        return composite_of(data, names, values or {}, date_format)
    except DataError as error:
        raise Error(error.problem) from None
