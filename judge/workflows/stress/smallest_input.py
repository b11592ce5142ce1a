"""This search is for a user's problem. It cannot shrink an input, so it keeps the smallest."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from math import inf
from pathlib import Path
from shutil import copyfile

from judge.formats.package import UserTest
from judge.judging.helpers import GeneratorRunner
from judge.judging.runner import Runner
from judge.results import Run, Verdict
from judge.submissions.solution import Solution
from judge.suites.listed_tests import numeric_seed
from judge.testsets import Test
from judge.testsets.user_problem_tests import UserTests
from judge.workflows.stress import Case

MOST_TRIES = 300  # shrinking ends after so many tries in a row that find no smaller failure


@dataclass
class SmallestInputStress:
    solution: Solution
    runner: Runner
    generators: GeneratorRunner
    tests: UserTests
    entries: Sequence[UserTest]
    folder: Path  # holds the current case
    on_case: Callable[[Run], None]
    tried: int = 0
    failure: Case | None = None
    passed_sizes: list[int] = field(default_factory=list)  # of the inputs that passed, in bytes
    _untried: Iterator[UserTest] = field(init=False)

    def search(self, seconds: float, seed: str) -> None:
        """Try the suite's arguments with new seeds until one fails, or the time is up.

        A problem's folder gets only its own tests, since its generators may read a seed as a size.
        """
        kinds = {(entry.source, entry.arguments[:-1]): entry for entry in self.entries}
        seeded = (
            replace(x, arguments=(*x.arguments[:-1], numeric_seed(f"stress {seed} {i} {x.name}")))
            for i in count()
            for x in sorted(kinds.values(), key=lambda entry: entry.size)
        )
        self._untried = iter(dict.fromkeys(self.entries)) if self.tests.problem.folder else seeded
        deadline, first_round = None, 0 if self.tests.problem.folder else len(kinds)
        for entry in self._untried:
            self._try(entry)
            deadline = deadline or time.monotonic() + seconds  # building is not on the budget
            if self.failure or (time.monotonic() > deadline and self.tried >= first_round):
                return

    def shrink(self, seconds: float) -> bool:
        """Go on trying inputs that are smaller than `failure`. Return False if the time ran out."""
        deadline, tries = time.monotonic() + seconds, 0
        for entry in self._untried:
            if time.monotonic() > deadline:
                return False
            before = self.failure
            self._try(entry)
            if (tries := tries + 1 if self.failure is before else 0) == MOST_TRIES:
                break
        return True

    def _test(self, entry: UserTest) -> Test | None:
        """Make the entry's test. Return None if its input is no smaller than that of `failure`."""
        most = len(self.failure.input) if self.failure else inf
        if self.tests.problem.folder or isinstance(entry.source, Path):
            [test] = self.tests.of(entry)
            return test if test.input.stat().st_size < most else None
        given = copyfile(
            self.generators.run(entry.source, entry.arguments, None), self.folder / "in"
        )
        if given.stat().st_size >= most:
            return None
        output = Path(os.devnull)
        if self.tests.needs_answers:
            output = self.generators.run(self.tests.reference_for(entry.name), (), given)
        answer = copyfile(output, self.folder / "out")
        name = f"generator arguments: {' '.join(entry.arguments)}"
        return self.tests.test(replace(entry, name=name), given, answer)

    def _try(self, entry: UserTest) -> None:
        if (test := self._test(entry)) is None:
            return
        run, output, *_ = self.runner.judge_in_full(self.solution, test)
        self.tried += 1
        self.on_case(run)
        if run.verdict == Verdict.AC:
            self.passed_sizes.append(test.input.stat().st_size)
        elif self.failure is None or run.verdict != Verdict.JE:
            self.failure = Case(test.input.read_bytes(), test.answer.read_bytes(), output, run)
