"""A verification file is run on its problem's tests, under any limits that the file sets."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from judge.common.errors import UsageError
from judge.common.paths import absolute
from judge.formats.folders import is_package
from judge.formats.package import CHECKED_OUTPUT_BYTES, Checkers, UserProblem, UserTest
from judge.formats.verifiers.downloads import last_part
from judge.formats.verifiers.marks import text_of
from judge.judging.plan import Plan
from judge.judging.sandboxes import Unconfined
from judge.problems import ANY
from judge.submissions.project import WORK_TREE, Copy
from judge.suites.entries import Stored
from judge.suites.suite import Overrides, Suite, suite_of_problem
from judge.testsets import Test
from judge.workflows.session import Session
from judge.workflows.verify.library import Verification
from judge.workflows.verify.problems import NoTests, Problems

USUAL_SECONDS = 60.0  # verification-helper's limit, for tests that come with none
NO_MARK = "it names no PROBLEM; add one, or mark it STANDALONE"
ROOMY_BYTES = 4 * 2**30  # they set no limit on memory
DUMMY_PROBLEMS = ("aplusb", "ITP1_1_A")  # libraries name these in files that test themselves


def _number(file: Verification, key: str, most: float) -> float | None:
    """Return the value of a numeric mark, or None without one. Raise UsageError if it is bad."""
    if not (text := file.marks.get(key)):
        return None
    try:
        value = float(text)
    except ValueError:
        value = -1
    if not 0 < value <= most and (key, value) != ("ERROR", 0):
        lines = enumerate(text_of(file.path).split("\n"), 1)
        where = next((f"line {n}: " for n, x in lines if key in x and text in x), "")
        raise UsageError(
            f"{where}its {key} must be a number above 0 and at most {most:g}, not {text!r:.30}"
        )
    return value


@dataclass(frozen=True)
class Plans:
    """This makes the tests of verification files, with the command's options."""

    problems: Problems
    root: Path
    session: Session

    def place_of(self, file: Verification) -> Path | None:
        """Return the folder of the file's tests, or None if it is STANDALONE. Raises NoTests."""
        if file.url:
            return self.problems.folder_of(file.url)
        if name := file.problem:
            own = file.path.parent
            starts = (own, self.root) if name.startswith(".") else (self.root, own)
            places = (absolute(start / name.removeprefix("//")) for start in starts)
            if place := next(filter(Path.is_dir, places), None):
                return place
            raise NoTests(f"its LOCALCASE, {name}, is not a folder")
        if file.kind != "STANDALONE":
            raise NoTests(NO_MARK)
        return None

    def _suite(self, place: Path | None) -> Suite:
        if place is not None and is_package(place):
            return suite_of_problem(
                Overrides(str(place), includes=self.session.build_options.includes)
            )
        suite = suite_of_problem(Overrides(ANY))
        limits = USUAL_SECONDS, suite.memory_limit
        if place is not None:
            tests = [Stored(place, *limits)]
            return replace(suite, name=place.name, tests=[*tests], quick_tests=[*tests])
        test = UserTest("standalone", Path(os.devnull), *limits, answer=Path(os.devnull))
        own = UserProblem(Checkers(accepts_any_output=True), output_limit=CHECKED_OUTPUT_BYTES)
        return replace(suite, name=test.name, tests=[test], quick_tests=[test], user_problem=own)

    def plan(self, place: Path | None, copy: Copy = WORK_TREE) -> Plan:
        """Make the tests of a problem, as they are today or in a commit's copy. Raises NoTests."""
        try:
            return self.session.plan(self._suite(place and copy.of(place)))
        except UsageError as error:
            if isinstance(error, Unconfined):
                raise
            raise NoTests(str(error)) from None

    def tests(self, file: Verification, plan: Plan) -> list[Test]:
        """Return the plan's tests with the file's TLE, MLE and ERROR. Raises UsageError."""
        seconds = _number(file, "TLE", 86400)
        mebibytes, error = _number(file, "MLE", 2**20), _number(file, "ERROR", 1e9)
        has_checker = bool(plan.run_settings.checkers and plan.run_settings.checkers.programs)
        flags = ("float_tolerance", repr(error)) if error and not has_checker else ()
        # Such a file says nothing of the problem's limits, so it gets those of the other tools.
        is_self_test = last_part(file.url) in DUMMY_PROBLEMS
        is_roomy = is_self_test or bool(file.solution and file.solution.language.is_sanitized)
        given = self.session.options
        least_seconds = USUAL_SECONDS if is_roomy and not given.time_limit else 0
        least_bytes = ROOMY_BYTES if is_roomy and not given.memory_limit else 0
        return [
            replace(
                test,
                time_limit=seconds or max(test.time_limit, least_seconds),
                memory_limit=int((mebibytes or 0) * 2**20) or max(test.memory_limit, least_bytes),
                checker_flags=(*test.checker_flags, *flags),
            )
            for test in plan.tests
        ]
