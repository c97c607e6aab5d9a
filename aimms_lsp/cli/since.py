"""`--since` gives a command the earlier versions of its files, and advice on moved entries."""

from __future__ import annotations

import os
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from aimms_lsp.cli.console import complain
from aimms_lsp.cli.jobs import Job, Plan
from aimms_lsp.rules.base import Finding, plural
from aimms_lsp.rules.history.entry_changed_column import OF_A_MOVE
from aimms_lsp.rules.history.entry_changed_column import RULE as MOVED
from aimms_lsp.rules.history.removed_member import members_named_by
from aimms_lsp.rules.history.values_changed_key import RULE as REKEYED
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.paths import from_here
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.commits import replayed_commit
from aimms_lsp.workspace.dependents import dependents_of
from aimms_lsp.workspace.git import GitError
from aimms_lsp.workspace.history import ChangedFile
from aimms_lsp.workspace.member_uses import LostMembers
from aimms_lsp.workspace.past import Past, is_part_of_model
from aimms_lsp.workspace.reading import DecodedFile
from aimms_lsp.workspace.repository import contents
from aimms_lsp.workspace.revision import Merge, Revision, Snapshot, Version

if TYPE_CHECKING:
    from aimms_lsp.workspace.novelty import OldFindings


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

    def __init__(self, revision: Revision, plan: Plan, options: Namespace) -> None:
        self._revision, self._overrides, self._resolver = revision, plan.overrides, plan.resolver
        self._only_new = options.only_new
        self._versions = look_up(revision, [j.path for j in plan.jobs], plan.fail, options.quiet)
        # A model without data is not checked, but other files depend on it.
        self._model_parts = [*filter(is_part_of_model, (*self._versions, *plan.not_data))]
        self._versions |= revision.look_up(set(self._model_parts) - set(self._versions))[0]
        self.lost_members: list[str] = []
        self._pasts: dict[Snapshot, Past] = {}
        self._merges: dict[str, list[Merge]] = defaultdict(list)
        snapshots = revision.snapshots(self._versions)
        for snapshot in snapshots if revision.name != "HEAD" else ():
            try:
                for merge in snapshot.later_merges():
                    self._merges[merge.result.path].append(merge)
            except GitError as error:
                plan.fail(snapshot.root, f"the merges since {revision.name} are unknown: {error}")
        # By the time that the advice of a hook is read, HEAD may be the commit with the move.
        is_hook = options.quiet and snapshots
        self._lasting_name = snapshots[0].commit[:10] if is_hook else revision.name
        self._replayed = ((is_hook and replayed_commit(snapshots[0].root)) or "")[:10]

    def dependents(
        self, plan: Plan, changed_lists: list[str], told: Iterable[Finding]
    ) -> list[Job]:
        """Gives the jobs for what depends on a changed model, or on these changed data files."""
        causes = [*filter(self._has_changed, self._model_parts), *changed_lists]
        if not causes:
            return []
        self.lost_members = members_named_by(told)
        planned = {os.path.realpath(job.path) for job in plan.jobs}
        jobs = [
            Job(from_here(path), self._resolver.settings(path), is_dependent=True)
            for path in dependents_of(self._resolver, map(os.path.abspath, causes))
            if os.path.realpath(path) not in planned
        ]
        self._versions |= look_up(self._revision, [job.path for job in jobs], plan.fail, True)
        return [job for job in jobs if job.path in self._versions]

    def _has_changed(self, path: str) -> bool:
        if path not in self._versions:
            return False
        data = contents(path)
        return not self._versions[path] or not all(each.has(data) for each in self._versions[path])

    def evidence(self, job: Job, source: DecodedFile) -> tuple[list[object], list[str]]:
        """Gives what the rules may know of a file's past, and warnings on what is not compared."""
        versions, name = self._versions.get(job.path), self._revision.name
        if job.is_dependent or versions is None:
            return [], []
        # To load the library for hashes takes as long as to have git read two files.
        if len(self._versions) > 2 and any(each.is_same(source) for each in versions):
            return [], []
        paths = {os.path.realpath(job.path), *(version.path for version in versions)}
        merges = [merge for path in sorted(paths) for merge in self._merges.get(path, ())]
        try:
            file = ChangedFile(versions, source, job.settings, name)
            if file.is_same:
                return [], []
            lost = [LostMembers(file.olds, job.path, self._resolver)] if versions else []
            if {MOVED.name, REKEYED.name} <= job.settings.options.disabled:
                return [*lost], []
            # Such a warning would quote an old finding at every commit.
            return [*lost, *file.moves(merges)], [] if self._only_new else list(file.cautions())
        except (GitError, SourceError) as error:
            return [], [f"not compared with {name}, where it cannot be read: {error}"]

    def has_changed_lists(self, evidence: list[object], analysis: Analysis) -> bool:
        lost = (each for each in evidence if isinstance(each, LostMembers))
        return any(each.has_changed_lists(analysis.document) for each in lost)

    def old_findings(self, job: Job) -> OldFindings | None:
        """Gives the findings to leave out, if only the new ones are wanted."""
        if not (self._only_new or job.is_dependent):
            return None
        from aimms_lsp.workspace.novelty import OldFindings

        return OldFindings(partial(self._old_analyses, job))

    def _old_analyses(self, job: Job) -> Iterator[Analysis]:
        if job.path not in self._versions:
            return
        versions = {version.commit: version for version in self._versions[job.path]}
        for at, snapshot in enumerate(self._revision.snapshots([job.path])):
            past = self._pasts.setdefault(snapshot, Past(snapshot, self._overrides))
            # What could not be read then had no findings.
            with suppress(SourceError):
                if job.is_dependent and at == 0:
                    # Its own edits are not part of this change.
                    yield past.analysis(os.path.realpath(job.path), read_bytes(job.path))
                elif version := versions.get(snapshot.commit):
                    yield past.analysis(version.path, version.read())

    def advice(self, findings: Iterable[Finding], failing: tuple[str, ...]) -> list[str]:
        """Says what to do about moved entries."""
        if not (moves := [each for each in findings if each.tag == OF_A_MOVE]):
            return []
        # A commit that was replayed is no ancestor of the new one, so it must be named itself.
        is_its_row = self._replayed and any(f" at {self._replayed}" in m.message for m in moves)
        commit = (
            "commit it past the hook: SKIP=aimms-check git commit"
            if moves[0].severity in failing
            else "commit it as it is: a warning does not stop the hook."
        )
        name = self._replayed if is_its_row else self._lasting_name
        since = f"--since {name}{' --only-new' * self._only_new}"
        advice = [f"To put back: aimms-lsp check {since} --fix --unsafe-fixes"]
        advice *= any(each.rule == MOVED.name or each.repairs for each in moves)
        is_valid = any(each.rule in (MOVED.name, REKEYED.name) for each in moves)
        return advice + [f"If a move is meant, {commit}"] * is_valid
