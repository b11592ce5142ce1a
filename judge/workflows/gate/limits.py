"""This module checks a solution's verdicts and times against what its suite expects."""

from collections.abc import Callable, Iterator, Sequence

from judge.common.units import format_limit, format_seconds
from judge.judging.jobs import Inference, Job
from judge.judging.runner import Runner
from judge.results import Run, Verdict
from judge.results.checks import Check, Outcome, Status
from judge.submissions.solution import Solution
from judge.suites.expectations import CheckSettings
from judge.testsets import Test

NOISE = 2.0  # a shared machine can take this many times as long from one minute to the next


def _is_late(run: Run, allowed: float) -> bool:
    """Tell whether the run was TLE, or passed but took more than `allowed` seconds."""
    too_close = run.verdict == Verdict.AC and (run.cpu_seconds or 0) > allowed
    return run.verdict == Verdict.TLE or too_close


def attempts(runner: Runner, job: Job, allowed: float, retries: int) -> list[Run]:
    """Run the job, and up to `retries` more times while it is late. Return all the runs.

    A run that passes in over NOISE times the `allowed` seconds is not tried again, since a busy
    machine cannot explain that.
    """
    runs = [runner.judge(job.solution, job.test)]
    while len(runs) <= retries and _is_late(runs[-1], allowed):
        if runs[-1].verdict == Verdict.AC and _is_late(runs[-1], NOISE * allowed):
            break
        runs.append(runner.judge(job.solution, job.test))
    return runs


def _description(runs: list[Run], test: Test, headroom: float) -> str:
    run = runs[-1]
    if run.inferred or run.verdict not in (Verdict.AC, Verdict.TLE):
        return f"{'TLE' if run.inferred else run.verdict}: {run.message}"
    times = ", then ".join(format_seconds(run.cpu_seconds or 0) for run in runs)
    figures = f"{times} under a limit of {format_limit(test.time_limit)}"
    if headroom > 1:
        figures += (
            f", of which headroom {headroom:g} allows {format_seconds(test.time_limit / headroom)}"
        )
    return figures if run.verdict == Verdict.AC else f"TLE: {figures}: {run.message}"


def check_limits(
    runner: Runner,
    solution: Solution,
    tests: Sequence[Test],
    settings: CheckSettings,
    on_run: Callable[[Run], None],
) -> Iterator[Check]:
    """Run the solution on the tests, and yield checks of its verdicts and times.

    There is a check for each test. But a solution that is expected to get WA, say, has one check of
    that, and stops at the first test that gives it.
    """
    expectation = settings.of(solution.name)
    expected, headroom = expectation.verdict, expectation.headroom or settings.headroom
    must_pass, inference = expected == "AC", Inference()
    for test in tests:
        job, allowed = Job(solution, test), test.time_limit / headroom
        skipped = inference.skipped(job)
        runs = (
            [skipped] if skipped else attempts(runner, job, allowed, settings.retries * must_pass)
        )
        run, figures = runs[-1], _description(runs, test, headroom if must_pass else 1)
        inference.learn(job, run)
        for attempt in runs:
            on_run(attempt)
        if run.verdict == Verdict.SKIP and not run.inferred:
            yield Check(solution.name, test.name, "skipped", run.message, 0, Outcome.NOT_JUDGED)
            continue
        is_late = run.inferred or _is_late(run, allowed)
        status: Status = "error" if run.verdict == Verdict.JE else "failed"
        if run.verdict == expected and not must_pass:
            yield Check(solution.name, f"gets {expected}", "passed", f"{test.name}: {figures}")
            return
        if (is_late and not must_pass) or (run.verdict == Verdict.AC and not is_late):
            status = "passed"
        if status != "passed" or expected in ("AC", "may_exceed"):
            yield Check(solution.name, test.name, status, figures, run.cpu_seconds or 0)
    if expected not in ("AC", "may_exceed"):
        detail = f"expected {expected}, but none of the {len(tests)} tests gave it"
        yield Check(solution.name, f"gets {expected}", "failed", detail)
