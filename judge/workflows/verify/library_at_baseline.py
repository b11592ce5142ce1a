"""This module reads a library's verification files as they were at the baseline."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path

from judge.common.errors import JudgeError, UsageError
from judge.formats.verifiers.downloads import last_part
from judge.formats.verifiers.marks import says_what_to_run
from judge.judging.plan import Plan
from judge.revisions.baseline import Baseline
from judge.revisions.matching import Key
from judge.submissions.solution import Solution
from judge.workflows.gate.suite_at_baseline import build_options_at, search_folders
from judge.workflows.verify.library import Library, Verification
from judge.workflows.verify.plans import Plans
from judge.workflows.verify.problems import NoTests


class LibraryAtBaseline:
    """This is the `BaselineCatalog` of a library."""

    def __init__(
        self, library: Library, plans: Plans, baseline: Baseline, today: Sequence[Verification]
    ) -> None:
        self.baseline, self._plans = baseline, plans
        build_options = build_options_at(baseline, library.build_options)
        self._then = replace(library, copy=baseline.copy, build_options=build_options)
        self._verifications = cache(self._then.verifications)
        self._is_excluded_today = library.is_excluded
        self._today = {file.name: file for file in today}

    @cached_property
    def listed(self) -> list[Key]:
        # The search also finds files that have only a near miss of a mark, and were never judged.
        found, old = self._then.find().files, self.baseline.copy.of
        return [
            x for x in found if self._then.is_verified(old(x)) and not self._is_excluded_today(x)
        ]

    def name_of(self, key: Key) -> str:
        return self._then.name_of(Path(key))

    def _file(self, key: Key, compiler: str, kind: str = "") -> Verification | None:
        """Return the old file for this compiler and mark, or else for the first that it had."""
        if not os.path.isfile(self.baseline.copy.of(Path(key))):
            return None
        files = self._verifications(Path(key))
        return max(files, key=lambda file: (file.compiler == compiler, file.kind == kind))

    def version(self, key: Key, successor: Solution) -> Solution | None:
        today = self._today[successor.name]
        if (old := self._file(key, today.compiler, today.kind)) is None:
            return None
        urls = old.url, today.url
        if len({last_part(url) for url in urls if url}) > 1:  # it solved another problem then
            return None
        if old.solution is None:
            raise UsageError(f"at {self.baseline.label}, {old.excuse}")
        return self.baseline.rooted(
            old.solution, search_folders(successor) if self.baseline.renames else []
        )

    def is_rival(self, removed: Key, new: Solution) -> bool:
        old, today = self._file(removed, ""), self._today[new.name]
        # Two STANDALONE files solve no common problem.
        return bool(old and old.problem and old.problem == today.problem and not old.excuse)

    def own_plan(self, key: Key) -> Plan | None:
        if (old := self._file(key, "")) is None or old.excuse:
            return None
        try:
            plan = self._plans.plan(self._plans.place_of(old), self.baseline.copy)
            return replace(plan, tests=self._plans.tests(old, plan))
        except (NoTests, UsageError, JudgeError):
            return None

    def has_lost_its_mark(self, file: Verification) -> bool:
        """Tell whether a file that is found only by its name said what to run at the baseline."""
        if file.excuse or says_what_to_run(file.marks):
            return False
        old = self._file(self.baseline.earlier(file.path), file.compiler)
        return bool(old and not old.excuse and says_what_to_run(old.marks))

    def why_dropped(self, removed: Key) -> str | None:
        if not os.path.isfile(removed):
            return None
        return (
            f"it was verified at {self.baseline.label}, and now has no mark; put the mark back, "
            "and add IGNORE if it is not to be judged"
        )
