"""What `--since` adds to a command: the earlier versions of its files, and advice on moves."""

from __future__ import annotations

from collections.abc import Callable

from aimms_lsp.cli.console import complain
from aimms_lsp.cli.jobs import Job, Plan
from aimms_lsp.rules.base import plural
from aimms_lsp.rules.history.entry_changed_column import RULE as MOVED
from aimms_lsp.workspace.history import Earlier, read_earlier
from aimms_lsp.workspace.reading import DecodedFile
from aimms_lsp.workspace.revision import Revision


def look_up(
    name: str, fail: Callable[[str, str], None], paths: list[str], merging: bool, quiet: bool
) -> Revision:
    revision = Revision(name, paths, merging)
    for (path, *others), problem in revision.problems:
        more = f" (nor {plural(len(others), 'other file')})" * bool(others)
        fail(path, f"not compared with {name}{more}: {problem}")
    for note in () if quiet else dict.fromkeys(revision.notes):
        complain(f"note: {note}")
    return revision


class Since:
    """For `check`. Each worker gets a copy, so it keeps no more than it needs."""

    def __init__(self, name: str, plan: Plan, is_hook: bool) -> None:
        revision = look_up(name, plan.fail, [job.path for job in plan.jobs], True, is_hook)
        self._name, self._versions = name, revision.versions
        # By the time that the advice of a hook is read, HEAD may be the commit with the move.
        commits = [each.commit[:10] for each in revision.snapshots]
        self._lasting_name = commits[0] if is_hook and commits else name

    def evidence(self, job: Job, source: DecodedFile) -> tuple[list[Earlier], list[str]]:
        if MOVED.name in job.settings.options.disabled:
            return [], []
        return read_earlier(self._versions.get(job.path, []), source, job.settings, self._name)

    def advice(self, is_failure: bool) -> list[str]:
        commit = (
            "commit it past the hook: SKIP=aimms-check git commit"
            if is_failure
            else "commit it as it is: a warning does not stop the hook."
        )
        return [
            f"To put back: aimms-lsp check --since {self._lasting_name} --fix --unsafe-fixes",
            f"If a move is meant, {commit}",
        ]
