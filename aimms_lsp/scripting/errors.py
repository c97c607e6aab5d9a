"""These are findings and errors as the public API shows them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

from aimms_lsp.editing.proof import EditError
from aimms_lsp.rules import base
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.spelling.literals import SpellingError
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.workspace.config import ConfigError


@dataclass(frozen=True)
class Finding:
    """This is a finding of `check`. It counts code points from 1, and its end is exclusive."""

    rule: str
    severity: str
    message: str
    line: int
    column: int
    end_line: int
    end_column: int


class Error(Exception):
    """This is raised for an unreadable file, a wrong configuration or data that cannot be written.

    It is also raised for entries in doubt, which `findings` names.
    """

    def __init__(self, message: str, findings: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = list(findings)


class MissingKeyError(KeyError):
    """This names the nearest right word, but looks for it only if the error is shown."""

    def __init__(self, key: object, problem: str, words: Iterable[tuple[str, Iterable[str]]]):
        """`words` has each word that was asked for, with those that exist in its place."""
        super().__init__(key)
        self._problem, self._words, self._hint = problem, words, ""

    def __str__(self) -> str:
        for word, known in () if self._hint else self._words:
            spellings = {each.lower(): each for each in known}
            if word.lower() not in spellings:
                nearest = get_close_matches(word.lower(), spellings, 1)
                self._hint += f"; did you mean {spellings[nearest[0]]}?" if nearest else ""
        return self._problem + self._hint


def public_findings(findings: Iterable[base.Finding]) -> list[Finding]:
    return [
        Finding(f.rule, f.severity, f.message, *(count + 1 for count in (*f.start, *f.end)))
        for f in findings
    ]


def in_doubt(source: str, findings: Iterable[base.Finding]) -> Error:
    found = public_findings(findings)
    return Error(f"{source}:{found[0].line}: {found[0].message}", found)


@contextmanager
def reporting(source: str) -> Iterator[None]:
    """Turns the errors of the layers below into the one that is public."""
    try:
        yield
    except (SourceError, EditError, SpellingError) as error:
        raise Error(f"{source}: {error}") from error
    except DataError as error:
        raise Error(f"{source}: {error.problem}") from None
    except ConfigError as error:
        raise Error(str(error)) from error
