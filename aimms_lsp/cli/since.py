"""`--since` gives a command the earlier versions of its files, and advice on moved entries."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from aimms_lsp.cli.console import complain
from aimms_lsp.cli.jobs import Job, Plan
from aimms_lsp.rules.base import plural
from aimms_lsp.rules.history.entry_changed_column import RULE as MOVED
from aimms_lsp.workspace.history import Earlier, read_earlier
from aimms_lsp.workspace.reading import DecodedFile
from aimms_lsp.workspace.revision import Revision, Version


def look_up(
    revision: Revision, paths: list[str], fail: Callable[[str, str], None], quiet: bool
) -> dict[str, list[Version]]:
    """Gives the versions of those paths that can be compared, and tells of the others."""
    versions, problems = revision.look_up(paths)
    for (path, *others), problem in problems:
        more = f" (nor {plural(len(others), 'other file')})" * bool(others)
        fail(path, f"not compared with {revision.name}{more}: {problem}")
    if not quiet and revision.has_no_commit(versions):
        complain("note: there is no commit yet, so every file is new")
    return versions


class Since:
    """This is what `check` knows of the revision that it compares with."""

    def __init__(self, revision: Revision, plan: Plan, is_hook: bool) -> None:
        self._name = revision.name
        self._versions = look_up(revision, [job.path for job in plan.jobs], plan.fail, is_hook)
        # By the time that the advice of a hook is read, HEAD may be the commit with the move.
        commits = [each.commit[:10] for each in revision.snapshots(self._versions)]
        self._lasting_name = commits[0] if is_hook and commits else revision.name

    def evidence(self, job: Job, source: DecodedFile) -> tuple[list[Earlier], list[str]]:
        if MOVED.name in job.settings.options.disabled:
            return [], []
        return read_earlier(self._versions.get(job.path, []), source, job.settings, self._name)

    def advice(self, found: Iterable[tuple[str, str]], failing: tuple[str, ...]) -> list[str]:
        """Says what to do about moved entries. `found` has the rules and severities that occur."""
        if not (severities := [severity for rule, severity in found if rule == MOVED.name]):
            return []
        commit = (
            "commit it past the hook: SKIP=aimms-check git commit"
            if severities[0] in failing
            else "commit it as it is: a warning does not stop the hook."
        )
        return [
            f"To put back: aimms-lsp check --since {self._lasting_name} --fix --unsafe-fixes",
            f"If a move is meant, {commit}",
        ]
