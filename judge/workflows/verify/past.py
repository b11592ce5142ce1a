"""This module reads a library's verification files as they were at the baseline."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path

from judge.common.errors import JudgeError, UsageError
from judge.judging.plan import Plan
from judge.submissions.fingerprints import digest
from judge.submissions.project import WORK_TREE, Copy
from judge.submissions.solution import Solution
from judge.testsets.layouts import places_of_tests
from judge.workflows.gate.baseline import Baseline
from judge.workflows.gate.lineage import Key
from judge.workflows.gate.suite_past import choices_at, search_folders
from judge.workflows.verify.library import Library, Verification
from judge.workflows.verify.plans import Plans
from judge.workflows.verify.problems import NoTests, last_part


def _digests(folder: Path, copy: Copy) -> dict[Path, str]:
    """Return the digest of each file in a folder of tests, and of each test that lies elsewhere.

    A test lies elsewhere if it is behind a linked folder, or in the `out/` beside an `in/`.
    """
    folder = copy.of(folder)
    inside = {x.relative_to(folder): digest(x) for x in folder.rglob("*") if x.is_file()}
    return inside | {copy.original(x): digest(x) for x in places_of_tests(folder)[1:]}


class LibraryPast:
    """This is the `Past` of a library. It also tells whether a file's marks or tests changed."""

    def __init__(
        self, library: Library, plans: Plans, baseline: Baseline, today: Sequence[Verification]
    ) -> None:
        self.baseline, self._plans = baseline, plans
        choices = choices_at(baseline, library.choices)
        self._then = replace(library, copy=baseline.copy, choices=choices)
        self._verifications = cache(self._then.verifications)
        self._today = {file.name: file for file in today}
        self._is_unchanged_place = cache(self._has_same_contents)

    @cached_property
    def listed(self) -> list[Key]:
        return [*self._then.find().files]

    def name_of(self, key: Key) -> str:
        return self._then.name_of(Path(key))

    def _file(self, key: Key, compiler: str) -> Verification | None:
        """Return the old file for this compiler, or for its first if this one was added since."""
        if not os.path.isfile(self.baseline.copy.of(Path(key))):
            return None
        files = self._verifications(Path(key))
        return next((file for file in files if file.compiler == compiler), files[0])

    def version(self, key: Key, successor: Solution) -> Solution | None:
        if (old := self._file(key, self._today[successor.name].compiler)) is None:
            return None
        urls = old.marks.get("PROBLEM"), self._today[successor.name].marks.get("PROBLEM")
        if len({last_part(url) for url in urls if url}) > 1:  # it solved another problem then
            return None
        if old.solution is None:
            raise UsageError(f"at {self.baseline.label}, {old.excuse}")
        return self.baseline.rooted(
            old.solution, search_folders(successor) if self.baseline.renames else []
        )

    def is_rival(self, removed: Key, new: Solution) -> bool:
        old, today = self._file(removed, ""), self._today[new.name]
        return old is not None and old.problem == today.problem and not old.excuse

    def own_plan(self, key: Key) -> Plan | None:
        if (old := self._file(key, "")) is None or old.excuse:
            return None
        try:
            plan = self._plans.plan(self._plans.place_of(old), self.baseline.copy)
            return replace(plan, tests=self._plans.tests(old, plan))
        except (NoTests, UsageError, JudgeError):
            return None

    def has_same_marks(self, file: Verification) -> bool:
        """Tell whether the file's problem, limits and IGNORE are as they were at the baseline."""
        old = self._file(self.baseline.earlier(file.path), file.compiler)
        return old is not None and (old.marks, old.excuse) == (file.marks, file.excuse)

    def is_as_it_was(self, file: Verification) -> bool:
        """Tell whether a file that is not built has the same text and the same marks."""
        is_same_text = digest(file.path) == digest(self.baseline.copy.of(file.path))
        return is_same_text and self.has_same_marks(file)

    def has_same_tests(self, file: Verification) -> bool:
        """Tell whether the file's tests are unchanged. Only the repository's can be compared."""
        places = self._plans.places_within(file, self.baseline.copy)
        return places is not None and all(map(self._is_unchanged_place, places))

    def _has_same_contents(self, place: Path) -> bool:
        return _digests(place, WORK_TREE) == _digests(place, self.baseline.copy)
