"""Which run comes next, and which need not happen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from judge.bench import Bench
from judge.results import Run, Verdict
from judge.solution import Solution
from judge.testsets import Test

# Neighbours in the list, such as the versions of one algorithm, take turns on each test, so that a
# slow minute of the machine falls on all of them. Each one that is kept warm costs some 200 MB.
TAKING_TURNS = 4


@dataclass(frozen=True)
class Job:
    solution: Solution
    test: Test
    repeat: int = 0


class Inference:
    """After a TLE, a test of the same family that is no smaller and has no more time is one too."""

    def __init__(self) -> None:
        self._too_slow: dict[str, list[Test]] = {}

    def learn(self, job: Job, run: Run) -> None:
        if run.verdict == Verdict.TLE:
            self._too_slow.setdefault(job.solution.name, []).append(job.test)

    def skipped(self, job: Job) -> Run | None:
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


def run_all(
    bench: Bench, solutions: Sequence[Solution], tests: Sequence[Test], repeats: int = 1
) -> Iterator[Run]:
    inference = Inference()
    for start in range(0, len(solutions), TAKING_TURNS):
        group = solutions[start : start + TAKING_TURNS]
        for job in (Job(s, t, r) for r in range(repeats) for t in tests for s in group):
            run = inference.skipped(job) or bench.judge(job.solution, job.test)
            inference.learn(job, run)
            yield run
        for solution in group:
            bench.release(solution)
