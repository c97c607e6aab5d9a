"""The `json`, `github` and `sarif` output."""

import json
import os
from collections.abc import Callable
from functools import lru_cache
from itertools import islice
from typing import Any, TextIO

from aimms_lsp import __version__
from aimms_lsp.cli.console import harmless
from aimms_lsp.rules.base import Finding, Related
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.source.lines import Position

Results = list[tuple[str, list[Finding]]]

_SARIF_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"


def dumps(value: object) -> str:
    """ASCII only, and without `##[`, which a CI runner takes for a command anywhere in a line."""
    return json.dumps(value).replace("##[", "#\\u0023[")


def _position(position: Position) -> dict[str, int]:
    return {"line": position.line + 1, "column": position.column + 1}


def _span(span: Finding | Related) -> dict[str, Any]:
    return {"message": span.message, "start": _position(span.start), "end": _position(span.end)}


def write_json(stream: TextIO, results: Results) -> None:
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

    records = (record(path, finding) for path, findings in results for finding in findings)
    separator = "[\n"
    while batch := list(islice(records, 1000)):
        stream.write(separator + ",\n".join(batch))
        separator = ",\n"
    stream.write("[]\n" if separator == "[\n" else "\n]\n")


def _escaped(text: str, characters: str = "") -> str:
    for character in "%\r\n" + characters:
        text = text.replace(character, f"%{ord(character):02X}")
    return harmless(text)


def write_github(stream: TextIO, results: Results) -> None:
    for path, findings in results:
        file = _escaped(path.replace(os.sep, "/"), ":,")
        for finding in findings:
            level = "notice" if finding.severity == "info" else finding.severity
            (line, column), (end_line, end_column) = finding.start, finding.end
            place = f"file={file},line={line + 1},endLine={end_line + 1}"
            if line == end_line:
                place += f",col={column + 1},endColumn={end_column + 1}"
            print(
                f"::{level} {place},title={finding.rule}::{_escaped(finding.message)}", file=stream
            )


def _uri(path: str) -> str:
    from pathlib import Path
    from urllib.parse import quote

    return Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(Path(path).as_posix()))


def _location(uri: str, span: Finding | Related) -> dict[str, Any]:
    names = ("startLine", "startColumn", "endLine", "endColumn")
    region = {name: count + 1 for name, count in zip(names, (*span.start, *span.end), strict=True)}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}


def _level(severity: str) -> str:
    return "note" if severity == "info" else severity


def _message(text: str) -> dict[str, str]:
    """`[text](target)` would be a link."""
    return {"text": text.replace("](", "\\](")}


def write_sarif(stream: TextIO, results: Results) -> None:
    rules = [
        {
            "id": rule.name,
            "shortDescription": {"text": rule.summary},
            "fullDescription": {"text": rule.details},
            "defaultConfiguration": {"level": _level(rule.severity)},
        }
        for rule in RULES.values()
    ]
    found = [
        {
            "ruleId": finding.rule,
            "level": _level(finding.severity),
            "message": _message(finding.message),
            "locations": [_location(uri, finding)],
            "relatedLocations": [
                {"id": at, "message": _message(each.message), **_location(uri, each)}
                for at, each in enumerate(finding.related)
            ],
        }
        for uri, findings in ((_uri(path), findings) for path, findings in results)
        for finding in findings
    ]
    driver = {"name": "aimms-lsp", "version": __version__, "rules": rules}
    run = {"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": found}
    print(dumps({"$schema": _SARIF_SCHEMA, "version": "2.1.0", "runs": [run]}), file=stream)


WRITERS: dict[str, Callable[[TextIO, Results], None]] = {
    "json": write_json,
    "github": write_github,
    "sarif": write_sarif,
}
