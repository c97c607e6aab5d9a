"""Findings are written as SARIF 2.1.0, within what GitHub's code scanning accepts."""

from __future__ import annotations

import os
from heapq import nsmallest
from pathlib import Path
from textwrap import shorten
from typing import Any
from urllib.parse import quote

from aimms_lsp import __version__
from aimms_lsp.cli.console import complain
from aimms_lsp.rules.base import SEVERITIES, Finding, Related
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.source.patterns import lazy

_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
MAX_RESULTS = 25_000
_SHOWN_BY_GITHUB = 5_000
_LINK_MIDDLE = lazy(r"(?<!\\)(\\*+)\]\(")
_MAX_RELATED = 100
_MAX_DESCRIPTION = 1000


def _uri(path: str) -> str:
    return Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(Path(path).as_posix()))


def _location(uri: str, span: Finding | Related | None = None) -> dict[str, Any]:
    place: dict[str, Any] = {"artifactLocation": {"uri": uri}}
    if span:
        names = ("startLine", "startColumn", "endLine", "endColumn")
        place["region"] = {n: at + 1 for n, at in zip(names, (*span.start, *span.end), strict=True)}
    return {"physicalLocation": place}


def _level(severity: str) -> str:
    return "note" if severity == "info" else severity


def _message(text: str) -> dict[str, str]:
    """`{0}` would be a placeholder, and `[text](target)` a link."""
    # The text's own backslashes must not undo ours.
    text = _LINK_MIDDLE.sub(r"\1\1\\](", text)
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _rules() -> list[dict[str, Any]]:
    return [
        {
            "id": rule.name,
            "shortDescription": _message(rule.summary),
            "fullDescription": _message(shorten(rule.details or rule.summary, _MAX_DESCRIPTION)),
            "help": _message(f"{rule.details}\n\nFor examples, run: aimms-lsp rule {rule.name}"),
            "defaultConfiguration": {"level": _level(rule.severity)},
        }
        for rule in RULES.values()
    ]


def _result(uri: str, finding: Finding, fingerprint: str) -> dict[str, Any]:
    return {
        "ruleId": finding.rule,
        "level": _level(finding.severity),
        "message": _message(finding.message),
        "locations": [_location(uri, finding)],
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
        "relatedLocations": [
            {"id": at, "message": _message(each.message), **_location(uri, each)}
            for at, each in enumerate(finding.related[:_MAX_RELATED])
        ],
    }


def _most_severe(results: list[tuple[str, list[Finding], list[str]]]) -> list[tuple[int, int]]:
    """Each as the number of a file and of a finding. One flooded file crowds out no other."""
    ranked = (
        (SEVERITIES.index(finding.severity), at, file)
        for file, (_, findings, _) in enumerate(results)
        for at, finding in enumerate(findings)
    )
    return sorted((file, at) for _, at, file in nsmallest(MAX_RESULTS, ranked))


def sarif_log(
    results: list[tuple[str, list[Finding], list[str]]], problems: list[tuple[str, str]]
) -> dict[str, Any]:
    notifications: list[dict[str, Any]] = [
        {
            "level": "error",
            "message": _message(f"{path}: {problem}"),
            "locations": [_location(_uri(path))],
        }
        for path, problem in problems
    ]
    count, notice = sum(len(findings) for _, findings, _ in results), ""
    if count > MAX_RESULTS:
        notice = (
            f"of {count:,} findings the {MAX_RESULTS:,} most severe are listed, as GitHub takes"
        )
        notice += f" no more, and it shows {_SHOWN_BY_GITHUB:,}; --output-format json lists all"
    elif count > _SHOWN_BY_GITHUB:
        notice = f"of these {count:,} findings GitHub shows the {_SHOWN_BY_GITHUB:,} most severe"
    if notice:
        notifications.append({"level": "warning", "message": _message(notice)})
        complain(f"warning: {notice}")
    uris = [_uri(path) for path, *_ in results]
    run = {
        "tool": {"driver": {"name": "aimms-lsp", "version": __version__, "rules": _rules()}},
        "invocations": [
            {"executionSuccessful": not problems, "toolExecutionNotifications": notifications}
        ],
        "columnKind": "unicodeCodePoints",
        "results": [
            _result(uris[file], results[file][1][at], results[file][2][at])
            for file, at in _most_severe(results)
        ],
    }
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}
