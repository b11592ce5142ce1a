"""This search is for a built-in problem, whose inputs can be simplified step by step."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from judge.judging.answers import References
from judge.judging.runner import Runner
from judge.problems import built_in_problem
from judge.results import Run, Verdict
from judge.submissions.solution import Solution
from judge.testsets import Test
from judge.testsets.layouts import find_tests
from judge.workflows.stress import Case
from judge.workflows.stress.size_bands import SizeBands

SHRINKABLE = (Verdict.WA, Verdict.RE)  # a smaller input would only hide a TLE, MLE or OLE
OVER_A_LIMIT = (Verdict.TLE, Verdict.MLE)


@dataclass
class ShrinkingStress:
    solution: Solution
    runner: Runner
    references: References
    memory_limit: int
    folder: Path  # holds the current case; the many that pass would only swell the cache
    on_case: Callable[[Run], None]
    tried: int = 0
    failure: Case | None = None  # the simplest so far
    passed_sizes: list[int] = field(default_factory=list)  # of the inputs that the search passed

    def search(self, seconds: float, seed: str) -> None:
        """Try generated inputs until one fails, which sets `failure`, or the time is up.

        After a broken limit it goes on below that size, as a wrong answer there would say more.
        """
        problem = built_in_problem(self.runner.settings.problem_name)
        bands = SizeBands(problem, self.runner.settings.test_parameters)
        for band, parameters in bands.within(seconds):
            data = problem.generate(parameters, f"stress {seed} {self.tried}")
            description = problem.describe(parameters)
            case = self._try(data, description.row, parameters)
            if case.run.verdict == Verdict.AC:
                self.passed_sizes.append(description.size)
            elif case.run.verdict != Verdict.SKIP:
                self.failure = case
                if case.run.verdict not in OVER_A_LIMIT or not case.run.has_started:
                    return
                bands.drop_from(band)

    def try_given(self, path: Path) -> None:
        """Try the user's inputs until one fails, which sets `failure`."""
        problem = built_in_problem(self.runner.settings.problem_name)
        for found in find_tests(path):
            data, parameters = problem.clean_input(found.input.read(), found.input.source)
            if (case := self._try(data, found.name, parameters)).run.verdict != Verdict.AC:
                self.failure = case
                return
            self.passed_sizes.append(problem.describe(parameters).size)

    def shrink(self, seconds: float) -> bool:
        """Simplify `failure` while its verdict stays the same. Return False if the time ran out."""
        problem = built_in_problem(self.runner.settings.problem_name)
        deadline, passed = time.monotonic() + seconds, set[bytes]()
        # After a success, go on from the same place in the list: what came before will likely
        # pass again. Only a whole round without one ends the shrinking.
        place, is_new_round = 0, True
        while self.failure is not None and self.failure.run.verdict in SHRINKABLE:
            for data in islice(problem.simplifications(self.failure.input), place, None):
                if time.monotonic() > deadline:
                    return False
                if data not in passed:
                    case = self._try(data, "shrinking")
                    if case.run.verdict == self.failure.run.verdict:
                        self.failure, is_new_round = case, False
                        break
                    passed.add(data)
                place += 1
            else:
                if is_new_round:
                    break
                place, is_new_round = 0, True
        return True

    def _try(self, data: bytes, name: str, parameters: object = None) -> Case:
        answer, files = (
            self.references.answer(data, name),
            (self.folder / "in", self.folder / "out"),
        )
        for file, content in zip(files, (data, answer), strict=True):
            file.write_bytes(content)
        test = Test(
            name,
            name,
            1,
            "",
            parameters,
            *files,
            self.runner.settings.time_limit,
            self.memory_limit,
        )
        run, output, *_ = self.runner.judge_in_full(self.solution, test)
        self.tried += 1
        self.on_case(run)
        return Case(data, answer, output, run)
