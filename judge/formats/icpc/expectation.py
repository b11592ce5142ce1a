"""This module checks an ICPC package's submission against the rules that the package gives it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil
from typing import Self

from judge.common.units import format_limit, format_seconds
from judge.expectations.expectation import Expectation, Trial
from judge.formats.icpc.rules import ANY_VERDICT, Rule, Timing, fits
from judge.results import Run, Verdict
from judge.results.checks import Check, Outcome, Status
from judge.results.scores import Total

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


class PackageExpectation(Expectation):
    """This is the expectation of a package's submission, with rules in place of one verdict."""

    rules: tuple[Rule, ...]
    timing: Timing

    @property
    def is_timed(self) -> bool:
        return any(rule.tests == "*" and rule.permitted == {"AC"} for rule in self.rules)

    @property
    def lacks_a_time_limit(self) -> bool:
        never_exceeds = any(x.tests == "*" and "TLE" not in x.permitted for x in self.rules)
        return not never_exceeds and not self.timing.is_stated

    def with_stated_limit(self) -> Self:
        return self.model_copy(update={"timing": replace(self.timing, is_stated=True)})

    def least_time_limit(self, trial: Trial) -> float:
        bounding = (x for x in trial.time_limits if self.bounds_from_below(x))
        runs = (trial.attempts(test, trial.time_limits[test], retries=0)[0] for test in bounding)
        slowest = max((run.cpu_seconds or 0 for run in runs if run.is_accepted), default=0)
        step = self.timing.resolution
        return max(ceil(slowest * self.timing.above_accepted / step), 1) * step

    def checks(self, trial: Trial, headroom: float, retries: int) -> Iterator[Check]:
        """Run the tests, and yield a check for each test, broken rule and narrow margin."""
        return _RuleCheck(trial, self, retries).checks()

    def bounds_from_below(self, test: str) -> bool:
        """Tell whether the time limit must be well above the submission's time on this test."""
        rules = (x for x in self.rules if x.is_for_time_limit and fits(test, x.tests))
        return any("TLE" not in rule.permitted for rule in rules)


class _RuleCheck:
    def __init__(self, trial: Trial, expected: PackageExpectation, retries: int) -> None:
        self._trial, self._expected, self._retries = trial, expected, retries
        self._solution, self._limits = trial.solution, trial.time_limits
        self._runs: dict[str, Run] = {}
        self._feedback: dict[str, str] = {}

    def checks(self) -> Iterator[Check]:
        yield from map(self._check_on, self._limits)
        if any(run.verdict in (Verdict.CE, Verdict.JE) for run in self._runs.values()):
            return
        scores = self._trial.scores(self._runs.values())
        if over := next((x for x in scores.values() if x.is_over), None):
            yield Check(self._solution, "its score", "error", f"the package gives it {over}")
        is_short = "" in scores and scores[""].is_short
        if is_short and self._expected.is_timed and not any(x.score for x in self._expected.rules):
            words = f"it is accepted, but short of full marks: {scores['']}"
            yield Check.of(self._solution, Outcome.WARNING, "passed", words)
        for rule in self._expected.rules:
            own = [test for test in self._limits if fits(test, rule.tests)]
            for fault in self._faults(rule, own, scores):
                where = "its rule" if rule.tests == "*" else f"its rule for {rule.tests}"
                yield Check(self._solution, where, "failed", fault)
        if self._expected.timing.is_binding and (doubt := next(self._narrow_margins(), None)):
            yield Check.of(self._solution, Outcome.UNCLEAR, "unclear", doubt)

    def _check_on(self, test: str) -> Check:
        rules = (rule for rule in self._expected.rules if fits(test, rule.tests))
        permitted = ANY_VERDICT.intersection(*(rule.permitted for rule in rules))
        retries = 0 if "TLE" in permitted else self._retries
        run = self._runs[test] = self._trial.attempts(test, self._limits[test], retries)[-1]
        self._feedback[test] = self._trial.feedback
        status: Status = "error" if run.verdict == Verdict.JE else "failed"
        words = f"{run.verdict}: {run.message}".removesuffix(": ")
        if _counts_as(run) & permitted:
            status = "passed"
        elif permitted != {"AC"} and _counts_as(run):
            words = f"only {_either(permitted)} is permitted, but it got {words}"
        return Check(self._solution, test, status, words, run.cpu_seconds or 0)

    def _faults(self, rule: Rule, tests: Sequence[str], scores: dict[str, Total]) -> Iterator[str]:
        """Yield a message for each way in which the runs on these tests break the rule."""
        if not tests:
            yield "no test fits it"
            return
        if not any(_counts_as(self._runs[test]) & rule.required for test in tests):
            fault = f"expected {_either(rule.required)}, but none of the {len(tests)} tests gave it"
            if "TLE" in rule.required:
                slowest = max(self._runs[test].cpu_seconds or 0 for test in tests)
                limit = format_limit(self._limits[tests[0]])
                fault += f"; it took at most {format_seconds(slowest)} of {limit}"
            yield fault
        if rule.message and not any(rule.message in self._feedback[test] for test in tests):
            yield f"the validator never said {rule.message!r}"
        if rule.score:
            low, high = rule.score
            groups = [""] if rule.tests == "*" else [x for x in scores if x and fits(x, rule.tests)]
            outermost = [x for x in groups if x.rpartition("/")[0] not in groups or not x]
            totals = [scores[name] for name in outermost if name in scores]
            if not totals:
                yield "it names a score, but no scored group"
            for total in totals:
                if not low - SCORE_TOLERANCE <= total.score <= high + SCORE_TOLERANCE:
                    expected = f"{low:g}" if low == high else f"{low:g} to {high:g}"
                    yield f"expected a score of {expected}, but it got {total}"
        if rule.is_short_of_full_marks and (whole := scores.get("")):
            if not whole.is_accepted:
                yield "expected a part of the marks, but it is rejected as a whole"
            elif whole.most is not None and not whole.is_short:
                yield f"expected a part of the marks, but it got {whole}"

    def _narrow_margins(self) -> Iterator[str]:
        """Yield a message for each time that is closer to the limit than the package allows."""
        timing = self._expected.timing
        for test, run in self._runs.items():
            seconds = (run.cpu_seconds or 0) if run.is_accepted else 0
            is_close = seconds * timing.above_accepted > self._limits[test]
            if is_close and timing.is_stated and self._expected.bounds_from_below(test):
                yield (
                    f"{test} took {format_seconds(seconds)}, and the limit should be at least "
                    f"{timing.above_accepted:g} times that"
                )
        for rule in self._expected.rules:
            late = [x for x, run in self._runs.items() if run.verdict == Verdict.TLE]
            late = [test for test in late if fits(test, rule.tests)]
            is_bound = late and rule.is_for_time_limit and rule.required == {"TLE"}
            with_room = ((test, self._limits[test] * timing.below_too_slow) for test in late)
            if is_bound and all(self._trial.passes_within(*x) for x in with_room):
                yield f"it is too slow, but by less than {timing.below_too_slow:g} times the limit"
