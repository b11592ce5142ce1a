"""This module checks an ICPC package's submission against the rules that the package gives it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import ceil

from judge.common.units import format_limit, format_seconds
from judge.judging.jobs import Job
from judge.judging.runner import Runner
from judge.results import Run, Verdict, scores_of
from judge.results.checks import Check, Outcome, Status
from judge.results.scores import Total
from judge.submissions.solution import Solution
from judge.suites.rules import ANY_VERDICT, Rule, Ruled, fits
from judge.testsets import Test
from judge.workflows.gate.limits import attempts

SCORE_TOLERANCE = 1e-6
_IN_THE_FORMAT = {
    Verdict.WA: {"WA"},
    Verdict.TLE: {"TLE"},
    Verdict.RE: {"RTE"},
    Verdict.MLE: {"RTE"},
    Verdict.OLE: {"WA", "TLE", "RTE"},  # the format rejects it, and does not say as what
}


def _counts_as(run: Run) -> set[str]:
    """Return the package format's verdicts that this run's verdict satisfies."""
    return {"AC"} if run.is_accepted else _IN_THE_FORMAT.get(run.verdict, set())


def _either(verdicts: frozenset[str]) -> str:
    return " or ".join(sorted(verdicts)) or "nothing"


def worked_out_limit(
    runner: Runner, solutions: Sequence[tuple[Solution, Ruled]], tests: Sequence[Test]
) -> float:
    """Return a limit for a package that states none, by timing the submissions that must fit."""
    slowest = 0.0
    for solution, ruled in solutions:
        for test in (test for test in tests if ruled.bounds_from_below(test.name)):
            if (run := runner.judge(solution, test)).is_accepted:
                slowest = max(slowest, run.cpu_seconds or 0)
        runner.release(solution)
    timing = solutions[0][1].timing
    return max(ceil(slowest * timing.above_accepted / timing.resolution), 1) * timing.resolution


class RuleCheck:
    def __init__(self, runner: Runner, solution: Solution, ruled: Ruled, retries: int) -> None:
        self._runner, self._solution, self._ruled, self._retries = runner, solution, ruled, retries
        self._runs: dict[Test, Run] = {}
        self._feedback: dict[Test, str] = {}

    def checks(self, tests: Sequence[Test], on_run: Callable[[Run], None]) -> Iterator[Check]:
        """Run the tests, and yield a check for each test, broken rule and narrow margin."""
        for test in tests:
            yield self._check_on(test, on_run)
        if any(run.verdict in (Verdict.CE, Verdict.JE) for run in self._runs.values()):
            return
        scores = scores_of([test.record for test in tests], self._runs.values())
        if over := next((x for x in scores.values() if x.is_over), None):
            yield Check(self._solution.name, "its score", "error", f"the package gives it {over}")
        is_short = "" in scores and scores[""].is_short
        if is_short and self._ruled.is_timed and not any(x.score for x in self._ruled.rules):
            fault = f"expected full marks, but it got {scores['']}"
            yield Check(self._solution.name, "its score", "failed", fault)
        for rule in self._ruled.rules:
            own = [test for test in tests if fits(test.name, rule.tests)]
            for fault in self._faults(rule, own, scores):
                where = "its rule" if rule.tests == "*" else f"its rule for {rule.tests}"
                yield Check(self._solution.name, where, "failed", fault)
        if self._ruled.timing.is_binding and (doubt := next(self._narrow_margins(), None)):
            yield Check.of(self._solution.name, Outcome.UNCLEAR, "unclear", doubt)

    def _check_on(self, test: Test, on_run: Callable[[Run], None]) -> Check:
        rules = (rule for rule in self._ruled.rules if fits(test.name, rule.tests))
        permitted = ANY_VERDICT.intersection(*(rule.permitted for rule in rules))
        retries, job = self._retries * ("TLE" not in permitted), Job(self._solution, test)
        for run in attempts(self._runner, job, test.time_limit, retries):
            on_run(run)
        self._runs[test] = run
        self._feedback[test] = self._runner.feedback
        status: Status = "error" if run.verdict == Verdict.JE else "failed"
        words = f"{run.verdict}: {run.message}".removesuffix(": ")
        if _counts_as(run) & permitted:
            status = "passed"
        elif permitted != {"AC"} and _counts_as(run):
            words = f"only {_either(permitted)} is permitted, but it got {words}"
        return Check(self._solution.name, test.name, status, words, run.cpu_seconds or 0)

    def _faults(self, rule: Rule, tests: Sequence[Test], scores: dict[str, Total]) -> Iterator[str]:
        """Yield a message for each way in which the runs on these tests break the rule."""
        if not tests:
            yield "no test fits it"
            return
        if not any(_counts_as(self._runs[test]) & rule.required for test in tests):
            slowest = max(self._runs[test].cpu_seconds or 0 for test in tests)
            limit = format_limit(tests[0].time_limit)
            times = f"; it took at most {format_seconds(slowest)} of {limit}"
            yield (
                f"expected {_either(rule.required)}, but none of the {len(tests)} tests gave it"
                + times * ("TLE" in rule.required)
            )
        if rule.message and not any(rule.message in self._feedback[test] for test in tests):
            yield f"the validator never said {rule.message!r}"
        if rule.score:
            low, high = rule.score
            groups = [""] if rule.tests == "*" else [x for x in scores if x and fits(x, rule.tests)]
            outermost = [x for x in groups if x.rpartition("/")[0] not in groups or not x]
            totals = [scores[name] for name in outermost if name in scores]
            yield from ["it names a score, but no scored group"] * (not totals)
            for total in totals:
                if not low - SCORE_TOLERANCE <= total.score <= high + SCORE_TOLERANCE:
                    expected = f"{low:g}" + f" to {high:g}" * (high != low)
                    yield f"expected a score of {expected}, but it got {total}"
        if rule.is_short_of_full_marks and (whole := scores.get("")):
            if not whole.is_accepted:
                yield "expected a part of the marks, but it is rejected as a whole"
            elif whole.most is not None and not whole.is_short:
                yield f"expected a part of the marks, but it got {whole}"

    def _narrow_margins(self) -> Iterator[str]:
        """Yield a message for each time that is closer to the limit than the package allows."""
        timing = self._ruled.timing
        for test, run in self._runs.items():
            seconds = (run.cpu_seconds or 0) * run.is_accepted
            is_close = seconds * timing.above_accepted > test.time_limit
            if is_close and timing.is_stated and self._ruled.bounds_from_below(test.name):
                yield (
                    f"{test.name} took {format_seconds(seconds)}, and the limit should be at least "
                    f"{timing.above_accepted:g} times that"
                )
        for rule in self._ruled.rules:
            late = [x for x, run in self._runs.items() if run.verdict == Verdict.TLE]
            late = [test for test in late if fits(test.name, rule.tests)]
            roomy = (replace(x, time_limit=x.time_limit * timing.below_too_slow) for x in late)
            is_bound = late and rule.is_for_time_limit and rule.required == {"TLE"}
            if is_bound and all(self._runner.judge(self._solution, x).is_accepted for x in roomy):
                yield f"it is too slow, but by less than {timing.below_too_slow:g} times the limit"
