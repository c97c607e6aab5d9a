"""This is the file of `import --into`, in which one identifier is refreshed."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from aimms_lsp.cli import diff_output
from aimms_lsp.cli.console import shown_path, write_diff
from aimms_lsp.cli.jobs import Job
from aimms_lsp.cli.progress import Progress
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.importing.sheet import Sheet
from aimms_lsp.scripting.errors import Error, MissingKeyError
from aimms_lsp.scripting.pending_file import PendingFile
from aimms_lsp.scripting.refreshing import completed, fitted_choices, refresh
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import replace_file
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.differences import differences
from aimms_lsp.workspace.settings import Settings


class Destination:
    """This is an existing data file. It tells how a sheet is to be read, and takes the result."""

    def __init__(self, path: str, settings: Settings) -> None:
        self._job = Job(os.path.abspath(path), settings)
        self._source = source = self._job.read(to_rewrite=True)
        self._setup = source.settings.setup()
        if self._setup.is_model:
            raise SourceError("is a model, and only a data file can be refreshed")
        self._file = PendingFile(Analysis(source.text, self._setup), shown_path(path), source)
        self._is_order_given = False

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except (Error, MissingKeyError) as error:
            problem = str(error).removeprefix(self._file.shown_path)
            is_placed = problem[:1] == ":" and problem[1:2].isdigit()
            raise DataError(
                "", f"line {problem[1:]}" if is_placed else problem.lstrip(": ")
            ) from None

    def settle(self, left: LeftSide | None, choices: Choices) -> tuple[LeftSide | None, Choices]:
        """What the command does not say, the file does: the indices, and the kind of values."""
        with self._refusing():
            left = completed(self._file, left)
            kind = left and self._file.data(left.identifier).kind
        if left and kind and not choices.kinds:
            choices = choices._replace(kinds={left.identifier.lower(): kind})
        return left, choices

    def fitted(self, sheet: Sheet, left: LeftSide | None, choices: Choices) -> Choices:
        choices = fitted_choices(self._file, sheet, left, choices)
        self._is_order_given = bool(choices.across or choices.keys)
        return choices

    def take(self, statements: str, only_shows: bool) -> bool:
        """Prints what changes, and tells whether anything does."""
        old = self._source.text
        with self._refusing(), Progress():
            refresh(self._file, statements, self._is_order_given)
            new = self._file.dumps()
        if new == old:
            print(f"{self._file.shown_path}: no change in meaning.")
        elif only_shows:
            write_diff(self._job.diff(self._source, new))
        else:
            replace_file(self._job.path, self._source.data, self._file.encoded(new))
            with Progress():
                changes = differences(old, new, self._setup).changes
            if changes:
                diff_output.write_full(sys.stdout, self._file.shown_path, changes, lists_all=False)
        return new != old
