"""This module makes the runs that a solution's expectation asks for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from judge.judging.jobs import Job, TleSkipper
from judge.judging.runner import Runner
from judge.results import Run, Verdict, scores_of
from judge.results.scores import Total
from judge.submissions.solution import Solution
from judge.testsets import Test

NOISE = 2.0  # a shared machine can take this many times as long from one minute to the next


class RunnerTrial:
    """This is the `Trial` of one solution on a runner. Each run that counts goes to `on_run`."""

    def __init__(
        self,
        runner: Runner,
        solution: Solution,
        tests: Sequence[Test],
        on_run: Callable[[Run], None] = lambda _: None,
    ) -> None:
        self._runner, self._on_run, self._skipper = runner, on_run, TleSkipper()
        self._jobs = {test.name: Job(solution, test) for test in tests}
        self.solution, self.feedback = solution.name, ""
        self.time_limits: Mapping[str, float] = {test.name: test.time_limit for test in tests}

    def attempts(self, test: str, allowed: float, retries: int) -> list[Run]:
        """Run the test, and again while it is late, unless a busy machine cannot explain that."""
        job = self._jobs[test]
        runs = [self._runner.judge(job.solution, job.test)]
        while len(runs) <= retries and runs[-1].is_late(allowed):
            if runs[-1].verdict == Verdict.AC and runs[-1].is_late(NOISE * allowed):
                break
            runs.append(self._runner.judge(job.solution, job.test))
        self._skipper.learn(job, runs[-1])
        self.feedback = self._runner.feedback
        for run in runs:
            self._on_run(run)
        return runs

    def skipped(self, test: str) -> Run | None:
        if run := self._skipper.skipped(self._jobs[test]):
            self._on_run(run)
        return run

    def passes_within(self, test: str, seconds: float) -> bool:
        job = self._jobs[test]
        return self._runner.judge(job.solution, replace(job.test, time_limit=seconds)).is_accepted

    def scores(self, runs: Iterable[Run]) -> dict[str, Total]:
        return scores_of([job.test.record for job in self._jobs.values()], runs)
