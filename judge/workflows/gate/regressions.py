"""This module compares today's solution with one ancestor, and reports any test left out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from judge.common.measure import Measure
from judge.judging.runner import Runner
from judge.reports.comparisons import in_words
from judge.results import Comparison, Run, Verdict
from judge.results.checks import Check, Outcome, Status
from judge.results.records import Pairing
from judge.revisions import completeness
from judge.revisions.baseline import Baseline
from judge.revisions.matching import BaselineSolution
from judge.submissions.solution import FileSolution, Solution
from judge.testsets import Test
from judge.timing.pairs import FailedRun, PairedRunner
from judge.timing.slowdown import decide

ROOM = 3  # a timed pair may take this many times the limit, which has a check of its own
_STATUSES: dict[str, Status] = {"slower": "failed", "unclear": "unclear"}


class _Decided(Exception):
    """One test has settled the comparison, so no ratios are needed."""

    def __init__(self, check: Check) -> None:
        self.check = check


class Regression:
    """This finds whether the `new` solution is slower than one ancestor from the baseline."""

    def __init__(
        self, pairs: PairedRunner, new: Solution, ancestor: BaselineSolution, baseline: Baseline
    ) -> None:
        self._pairs, self._new, self._old = pairs, new, ancestor.solution
        self._ancestor, self._baseline = ancestor, baseline
        self._repaired: list[Run] = []  # its failures that recur under its own commit's suite
        self._unexplained: list[Run] = []  # its failures on tests that its own suite did not have
        self._overtaken: list[Test] = []  # it was far too slow on these, and today's is not

    def checks(
        self,
        runs: Sequence[tuple[Test, Run]],
        alpha: float,
        on_comparison: Callable[[Comparison], None],
    ) -> list[Check]:
        """Compare the two on the tests of `runs`, which are today's, and return the outcomes."""
        usable = [
            (test, run) for test, run in runs if run.is_accepted or run.verdict == Verdict.TLE
        ]
        usable.sort(key=lambda pair: -(pair[1].cpu_seconds or 0))
        try:
            tests = [with_room(test) for test, run in usable if self._can_be_timed(test, run)]
            checks = [self._timed_check(tests, alpha, on_comparison)] if tests else []
        except _Decided as decided:
            return [decided.check]
        except FailedRun as failed:
            return [self._unsteady(failed.run)]
        finally:
            self._pairs.release(self._old)
        return checks + self._untimed_checks(is_compared=bool(checks))

    def _check(self, outcome: Outcome, status: Status, detail: str) -> Check:
        if other := self._ancestor.other_name:
            first, *rest = detail.split("\n")
            detail = "\n".join([f"{first}, against {other}", *rest])
        return Check.of(self._new.name, outcome, status, detail)

    def _not_compared(self, why: str, run: Run, status: Status = "failed") -> Check:
        """Return a check that gives the reason, and then the failed run that shows it."""
        side = "today" if run.solution == self._new.name else f"at {self._baseline.label}"
        where = "" if run.verdict == Verdict.CE else f" on {run.test}"
        detail = f"{why}\n{side} it got {run.verdict}{where}: {run.message}"
        return self._check(
            Outcome.NOT_COMPARED, "error" if run.verdict == Verdict.JE else status, detail
        )

    def _too_slow(self, test: str, then: float) -> Check:
        return self._check(Outcome.SLOWER, "failed", f"{test} took {then:.3f}s, and is now TLE")

    def _can_be_timed(self, test: Test, now: Run) -> bool:
        """Run the baseline on the test, and tell whether the two can be timed on it.

        Raise _Decided if this test alone settles the outcome.
        """
        runner, is_late = self._pairs.runner, now.verdict == Verdict.TLE
        then = self._pairs.judge(self._old, test) if is_late else self._first_pair(with_room(test))
        today, old = runner.solution_files(self._new), runner.solution_files(self._old)
        if leak := old and next(completeness.leaks(old, self._baseline), None):
            raise _Decided(self._check(Outcome.NOT_COMPARED, "failed", leak))
        if then is None:
            return True
        if then.is_accepted:
            seconds = then.cpu_seconds or 0
            # The suite may allow it a TLE, but it must not go from well within the limit to TLE.
            if is_late and seconds * max(2, 1 + self._pairs.settings.threshold) < test.time_limit:
                raise _Decided(self._too_slow(test.name, seconds))
            return True
        if then.verdict == Verdict.JE:
            raise _Decided(self._not_compared("the judge failed", then))
        if then.verdict == Verdict.TLE and then.cpu_seconds:
            self._overtaken += [] if is_late else [test]
            return False
        if doubt := next(
            completeness.reasons_to_blame_the_copy(today, old, then, self._baseline), None
        ):
            raise _Decided(self._not_compared(doubt, then))
        return self._is_excused(test, then)

    def _first_pair(self, test: Test) -> Run | None:
        """Run the two in a pair, and return None, or else the baseline's run alone.

        That is needed if the baseline does not pass, or if instructions are to be counted.
        """
        if self._pairs.settings.measure == Measure.TIME:
            try:
                self._pairs.run_pair((self._old, self._new), test, Pairing.SHARED)
                return None
            except FailedRun as failed:
                if failed.run.solution == self._new.name:
                    raise
                if failed.run.shared_seconds is None:
                    return failed.run
                if (alone := self._pairs.judge(self._old, test)).is_accepted:
                    raise
                return alone
        return self._pairs.judge(self._old, test)

    def _is_excused(self, test: Test, then: Run) -> bool:
        """Tell whether the baseline's WA was a right answer under its own commit's suite.

        Any other failure is noted for the report, or raises _Decided.
        """
        # The baseline may have needed flags or search paths that only its CI script had. So a
        # failure to build or start proves nothing.
        if then.verdict == Verdict.CE:
            raise _Decided(self._not_compared("the baseline does not build", then, "skipped"))
        is_interpreted = isinstance(self._old, FileSolution) and not self._old.language.build
        if is_interpreted and set(self._verdicts_then.values()) == {Verdict.RE}:
            raise _Decided(self._not_compared("the baseline does not start", then, "skipped"))

        verdict = self._verdicts_then.get(test.input.name)
        if verdict == Verdict.AC and then.verdict == Verdict.WA:
            self._pairs.excused.add((self._old.name, test.name))
            return True
        if verdict == Verdict.AC:
            raise _Decided(
                self._not_compared("it passed this test under its own commit's suite", then)
            )
        (self._unexplained if verdict is None else self._repaired).append(then)
        return False

    @cached_property
    def _verdicts_then(self) -> dict[str, Verdict]:
        """These are the baseline's verdicts under its own commit's suite, by each input's hash."""
        if (plan := self._ancestor.own_plan()) is None:
            return {}
        with Runner(plan.run_settings) as runner:
            verdicts = {x.input.name: runner.judge(self._old, x).verdict for x in plan.tests}
        return {name: verdict for name, verdict in verdicts.items() if verdict != Verdict.JE}

    def _unsteady(self, run: Run) -> Check:
        """Return the check for a run that failed in a pair, though the solution passed before."""
        if run.verdict == Verdict.TLE and run.solution == self._new.name:
            return self._check(Outcome.SLOWER, "failed", f"{run.test} is now far over its limit")
        return self._not_compared("it does not always pass", run)

    def _timed_check(
        self, tests: Sequence[Test], alpha: float, on_comparison: Callable[[Comparison], None]
    ) -> Check:
        result = decide(self._pairs, (self._old, self._new), tests, alpha)
        on_comparison(result)
        if not result.has_interval:  # the budget was too short to have shown a slowdown
            return self._check(Outcome.NOT_COMPARED, "failed", in_words(result))
        status = _STATUSES.get(result.outcome, "passed")
        return self._check(Outcome(result.outcome), status, in_words(result))

    def _untimed_checks(self, is_compared: bool) -> list[Check]:
        """Return checks that account for the tests on which no times were compared."""
        checks, label = [], self._baseline.label
        if self._repaired:
            detail = f"at {label} it got {self._repaired[0].verdict} on {self._repaired[0].test}"
            checks.append(self._check(Outcome.REPAIRED, "passed", detail))
        if self._overtaken and not is_compared:
            detail = f"at {label} it took over {ROOM} times the limit on {self._overtaken[0].name}"
            checks.append(self._check(Outcome.FASTER, "passed", detail))
        if self._unexplained:
            was_right = set(self._verdicts_then.values()) == {Verdict.AC}
            why = (
                f"it failed then on {len(self._unexplained)} tests that its own suite did not have"
            )
            status: Status = "failed" if was_right and not is_compared else "skipped"
            checks.append(self._not_compared(why, self._unexplained[0], status))
        if not checks and not is_compared:
            detail = f"it passes no test both today and at {label}"
            checks.append(self._check(Outcome.NOT_COMPARED, "failed", detail))
        return checks


def with_room(test: Test) -> Test:
    """Return the test with the longer time limit that timed pairs get."""
    return replace(test, time_limit=ROOM * test.time_limit)
