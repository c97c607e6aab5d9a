"""This prints what `check --since` reports for each change in the history of repositories.

python benchmarks/since.py REPOSITORY ...
"""

import os
import sys
from collections import Counter
from collections.abc import Iterator

from aimms_lsp.rules.base import Finding
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.history.entry_changed_column import OF_A_MOVE
from aimms_lsp.source.encoding import SourceError, decode
from aimms_lsp.workspace.analysis import Analysis, Setup, embed
from aimms_lsp.workspace.discovery import may_be_ours
from aimms_lsp.workspace.git import GitError, run_git
from aimms_lsp.workspace.history import Earlier
from aimms_lsp.workspace.recognition import is_data
from aimms_lsp.workspace.settings import is_model_file


def _edits(repository: str) -> Iterator[tuple[str, str, str]]:
    """The path and both blobs of each changed file. One that changes folder counts too."""
    log = run_git(repository, "log", "--raw", "-z", "--no-abbrev", "--format=", "--no-renames")
    fields = os.fsdecode(log).split("\0")
    changes = [
        (about.split()[2:], path) for about, path in zip(fields[::2], fields[1::2], strict=False)
    ]
    deleted = {os.path.basename(path): old for (old, _, status), path in changes if status == "D"}
    for (old, new, status), path in changes:
        was = {"M": old, "A": deleted.get(os.path.basename(path))}.get(status)
        if was and was != new and may_be_ours(path):
            yield path, was, new


def _is_of_history(finding: Finding) -> bool:
    return finding.tag == OF_A_MOVE or RULES.families[finding.rule] == "history"


def history(repository: str) -> None:
    counts: Counter[str] = Counter()
    for path, *blobs in _edits(repository):
        try:
            old, new = (decode(run_git(repository, "cat-file", "blob", each))[0] for each in blobs)
        except (GitError, SourceError):
            counts["unreadable"] += 1
            continue
        is_model = is_model_file(path)
        if embed(new, True).text if is_model else is_data(new):
            setup = Setup(is_model=is_model)
            analysis = Analysis(new, setup, evidence=[Earlier([Analysis(old, setup)])])
            findings = [each for each in analysis.findings() if _is_of_history(each)]
            counts.update({"models" if is_model else "data files": 1, "findings": len(findings)})
            for each in findings:
                print(f"{blobs[0][:8]}..{blobs[1][:8]} {path}:{each.start.line + 1}", each.message)
    print(repository, dict(counts))


if __name__ == "__main__":
    for each in sys.argv[1:]:
        history(each)
