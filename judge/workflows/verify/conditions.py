"""This module digests what a file's verdict rests on besides its own code, without making tests."""

import json
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from judge.common.files import sha256
from judge.revisions.receipts import Conditions, rules_digest
from judge.submissions.fingerprints import digest
from judge.submissions.languages import user_table
from judge.suites.user_problems import library_checker
from judge.suites.user_problems.reading import is_package
from judge.testsets.layouts import places_of_tests
from judge.workflows.verify.plans import Plans

ONLY_BUILT: Conditions = {"its tests": "none"}  # of a file that has no tests, and so only builds


def _files_under(folder: Path, skipped: tuple[str, ...] = ()) -> Iterator[Path]:
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        seen.add(Path(parent).resolve())
        left_out = (".git", *skipped) if parent == str(folder) else ()
        folders[:] = sorted(
            x for x in folders if x not in left_out and Path(parent, x).resolve() not in seen
        )
        yield from (Path(parent, name) for name in sorted(names))


class TestSources:
    """This finds the files that each problem's tests, checker and limits are made from."""

    def __init__(self, plans: Plans) -> None:
        self._plans = plans
        self.files, self._digest = cache(self._files), cache(digest)
        self.conditions = cache(self._conditions)

    def _files(self, place: Path | None) -> list[Path]:
        if place is None:
            return []
        if (place / library_checker.MARK).is_file():  # its own `in` and `out` are never read
            shared = filter(None, [library_checker.common_folder(place)])
            return [
                *_files_under(place, ("in", "out")),
                *(x for y in shared for x in _files_under(y)),
            ]
        return [*_files_under(place), *([] if is_package(place) else places_of_tests(place)[1:])]

    def _conditions(self, place: Path | None) -> Conditions:
        """Return the conditions on the tests at this place, or on a STANDALONE file's one run."""
        plans = self._plans
        tests = [(os.path.relpath(x, place), self._digest(x)) for x in self.files(place)]
        options = [plans.quick, plans.time_limit, plans.require_confinement]
        return {
            "its tests": sha256(json.dumps(tests).encode()),
            "the options": json.dumps(options),
            "the language table": digest(user_table()),  # which builds the checker too
            "polyjudge": rules_digest(),
        }
