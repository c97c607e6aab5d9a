"""Findings are written for programs here: as `json`, `github` or `sarif`."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, TextIO

from aimms_lsp.cli.console import LOG_COMMAND, harmless
from aimms_lsp.rules.base import Finding, Related
from aimms_lsp.source.lines import Position
from aimms_lsp.source.paths import relative_within
from aimms_lsp.workspace.repository import repository_root

# Each path with its findings, and for SARIF their fingerprints.
Results = list[tuple[str, list[Finding], list[str]]]
_ANNOTATIONS_SHOWN = 10
# The files that could not be checked, and why.
Problems = Sequence[tuple[str, str]]


def dumps(value: object) -> str:
    """ASCII only, and with nothing that a CI runner takes for a command."""
    return safe_json(json.dumps(value))


def safe_json(text: str) -> str:
    return LOG_COMMAND.sub(r"#\\u0023", text) if "#" in text else text


def _position(position: Position) -> dict[str, int]:
    return {"line": position.line + 1, "column": position.column + 1}


def _span(span: Finding | Related) -> dict[str, Any]:
    return {"message": span.message, "start": _position(span.start), "end": _position(span.end)}


def write_json(stream: TextIO, results: Results, problems: Problems = ()) -> None:
    @lru_cache(maxsize=256)
    def related(path: str, places: tuple[Related, ...]) -> list[dict[str, Any]]:
        return [{"path": path, **_span(each)} for each in places]

    def record(path: str, finding: Finding) -> str:
        best = min(finding.repairs, key=lambda repair: not repair.safe, default=None)
        fix = best and {"message": best.title, "applicability": "safe" if best.safe else "unsafe"}
        kind = {"path": path, "rule": finding.rule, "severity": finding.severity}
        return dumps(
            kind | _span(finding) | {"related": related(path, finding.related), "fix": fix}
        )

    records = (record(path, finding) for path, findings, _ in results for finding in findings)
    separator = "[\n"
    while batch := list(islice(records, 1000)):
        stream.write(separator + ",\n".join(batch))
        separator = ",\n"
    stream.write("[]\n" if separator == "[\n" else "\n]\n")


def _escaped(text: str, characters: str = "") -> str:
    for character in "%\r\n" + characters:
        text = text.replace(character, f"%{ord(character):02X}")
    return harmless(text)


def _from_repository(path: str) -> str:
    """GitHub finds a file by its path from the top of the repository."""
    for folder in (os.getcwd(), os.path.dirname(os.path.abspath(path))):
        if (root := repository_root(folder)) and (relative := relative_within(path, root)):
            return relative
    return path.replace(os.sep, "/")


def write_github(stream: TextIO, results: Results, problems: Problems = ()) -> None:
    for path, problem in problems:
        file = _escaped(_from_repository(path), ":,")
        print(f"::error file={file},title=aimms-lsp::{_escaped(f'{path}: {problem}')}", file=stream)
    levels = Counter(finding.severity for _, findings, _ in results for finding in findings)
    levels["error"] += len(problems)
    # Of the further ones of a level, GitHub shows only the message, in the log.
    is_crowded = max(levels.values()) > _ANNOTATIONS_SHOWN
    for path, findings, _ in results:
        name = _from_repository(path) if findings else ""
        file = _escaped(name, ":,")
        for finding in findings:
            level = "notice" if finding.severity == "info" else finding.severity
            (line, column), (end_line, end_column) = finding.start, finding.end
            place = f"file={file},line={line + 1},endLine={end_line + 1}"
            if line == end_line:
                place += f",col={column + 1},endColumn={end_column + 1}"
            message = f"{name}:{line + 1}:{column + 1}: " * is_crowded + finding.message
            print(f"::{level} {place},title={finding.rule}::{_escaped(message)}", file=stream)


def _write_sarif(stream: TextIO, results: Results, problems: Problems = ()) -> None:
    from aimms_lsp.cli.sarif import sarif_log

    log = sarif_log(
        [(_from_repository(path), findings, marks) for path, findings, marks in results],
        [(_from_repository(path), problem) for path, problem in problems],
    )
    print(dumps(log), file=stream)


WRITERS = {"json": write_json, "github": write_github, "sarif": _write_sarif}
