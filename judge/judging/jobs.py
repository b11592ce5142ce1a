"""This module lists the first runs of many solutions on many tests, and those a TLE rules out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import ceil

from judge.results import Run, Verdict
from judge.submissions.solution import Solution
from judge.testsets import Test

# The solutions of a batch are kept warm together, and take turns on each test, so that a slow
# minute of the machine falls on all of them. This many hold all the columns of the tables.
MOST_IN_A_BATCH = 24


@dataclass(frozen=True, eq=False, slots=True)
class Job:
    """A job is one run that is still to be made, of one solution on one test."""

    solution: Solution
    test: Test
    repeat: int = 0
    batch: int = 0  # the jobs of one batch share their warm solutions
    turn: int = 0  # the jobs of one turn run back to back on one core

    def judge_error(self, message: str) -> Run:
        return Run(
            solution=self.solution.name, test=self.test.name, verdict=Verdict.JE, message=message
        )


class TleSkipper:
    """This skips the tests that a solution's earlier TLE shows would be TLE too.

    Those are the same test, and the tests of its family that are no smaller and have no more time.
    """

    def __init__(self, is_enabled: bool = True) -> None:
        self._is_enabled = is_enabled
        self._too_slow: dict[str, list[Test]] = {}

    def learn(self, job: Job, run: Run) -> None:
        if run.verdict == Verdict.TLE and self._is_enabled:
            self._too_slow.setdefault(job.solution.name, []).append(job.test)

    def skipped(self, job: Job) -> Run | None:
        """Return a SKIP run for the job if an earlier TLE rules it out, or else None."""
        test = job.test
        for failed in self._too_slow.get(job.solution.name, []):
            is_alike = failed.name == test.name or (test.family and failed.family == test.family)
            if is_alike and test.size >= failed.size and test.time_limit <= failed.time_limit:
                return Run(
                    solution=job.solution.name,
                    test=test.name,
                    verdict=Verdict.SKIP,
                    inferred=True,
                    message=f"inferred from the TLE on {failed.name}",
                )
        return None


def as_on_one_core(jobs: Sequence[Job], finished: Mapping[Job, Run]) -> list[Run]:
    """Return the finished runs in the jobs' order, with the skips that one core would have made.

    On several cores a job may finish before the TLE that rules it out, and verdicts must not depend
    on the number of cores.
    """
    skipper, runs = TleSkipper(), []
    for job in filter(finished.__contains__, jobs):
        runs.append(skipper.skipped(job) or finished[job])
        skipper.learn(job, runs[-1])
    return runs


def batches_of(solutions: Sequence[Solution], turns: int, cores: int) -> list[Sequence[Solution]]:
    """Split the solutions into batches, small enough that every core gets a turn to run.

    `turns` is the number of turns that each batch has.
    """
    needed = ceil(max(cores, 1) / turns)
    size = max(min(MOST_IN_A_BATCH, len(solutions) // needed), 1)
    return [solutions[start : start + size] for start in range(0, len(solutions), size)]


def jobs_in_order(
    batches: Sequence[Sequence[Solution]],
    tests: Sequence[Test],
    repeats: int,
    turn_numbers: Iterator[int],
) -> list[Job]:
    """Return the jobs batch by batch. A batch has one turn on each test, `repeats` times over."""
    turns = product(enumerate(batches), range(repeats), tests)
    return [
        Job(solution, test, repeat, index, number)
        for ((index, batch), repeat, test), number in zip(turns, turn_numbers, strict=False)
        for solution in batch
    ]
