"""The gate checks one solution at a time: first its verdicts, and then its speed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from judge.judging.runner import Runner
from judge.results import Run, Verdict, scores_of
from judge.results.checks import Check, Outcome
from judge.results.ratios import FALSE_ALARM
from judge.suites.expectations import CheckSettings
from judge.suites.rules import Ruled
from judge.testsets import Test
from judge.timing.pairs import open_pairs
from judge.workflows.gate import completeness
from judge.workflows.gate.baseline import Baseline
from judge.workflows.gate.change_finder import ChangeFinder
from judge.workflows.gate.limits import check_limits
from judge.workflows.gate.lineage import Lineage
from judge.workflows.gate.regressions import Regression
from judge.workflows.gate.rules import RuleCheck
from judge.workflows.recorder import Recorder


def alpha_for(lineages: Sequence[Lineage]) -> float:
    """Return each comparison's part of the chance that the whole command raises a false alarm."""
    return FALSE_ALARM / max(sum(len(lineage.rivals) for lineage in lineages), 1)


def unchanged(lineage: Lineage) -> Iterator[Check]:
    """Yield the checks of a solution that is the same as at the baseline."""
    yield Check.of(lineage.solution.name, Outcome.UNCHANGED, "passed")
    yield from _outside_libraries(lineage)


def _outside_libraries(lineage: Lineage) -> Iterator[Check]:
    """Yield `not compared` if the solution uses libraries from outside the repository."""
    if lineage.outside:
        detail = f"both sides use today's {', '.join(lineage.outside)}, outside the repository"
        yield Check.of(lineage.solution.name, Outcome.NOT_COMPARED, "skipped", detail)


@dataclass(frozen=True)
class Gate:
    runner: Runner
    recorder: Recorder
    settings: CheckSettings
    baseline: Baseline | None
    finder: ChangeFinder
    alpha: float  # the chance of a false alarm that each comparison is allowed

    def check(
        self, lineage: Lineage, tests: Sequence[Test], step: Callable[[str], None]
    ) -> list[Check]:
        """Judge a solution on the tests, compare it with its ancestors, and return its checks."""
        checks = list(self._checks(lineage, tests))
        for prepared in self.runner.warm:
            self.runner.release(prepared)
        words = dict.fromkeys(check.outcome or check.status for check in checks)
        if words.keys() & {"failed", "error"}:
            words.pop("passed", None)
        step(f"{lineage.solution.name}: {', '.join(words)}")
        return checks

    def _checks(self, lineage: Lineage, tests: Sequence[Test]) -> Iterator[Check]:
        solution, runs = lineage.solution, list[Run]()

        def keep(run: Run) -> None:
            runs.append(run)
            self.recorder.runs.append(run)

        if isinstance(expectation := self.settings.of(solution.name), Ruled):
            rules = RuleCheck(self.runner, solution, expectation, self.settings.retries)
            yield from rules.checks(tests, keep)
        else:
            yield from check_limits(self.runner, solution, tests, self.settings, keep)
        if total := scores_of([test.record for test in tests], runs).get(""):
            yield Check.of(solution.name, Outcome.SCORED, "passed", str(total))
        is_right = all(x.is_accepted or x.verdict in (Verdict.TLE, Verdict.SKIP) for x in runs)
        if self.baseline and expectation.is_timed and is_right:  # a wrong one has failed already
            yield from self._baseline_checks(lineage, [*zip(tests, runs, strict=True)])

    def _baseline_checks(
        self,
        lineage: Lineage,
        runs: Sequence[tuple[Test, Run]],
    ) -> Iterator[Check]:
        solution, today = lineage.solution, self.runner.contents(lineage.solution)
        baseline = self.baseline
        assert baseline
        if lineage.obstacle:
            yield lineage.obstacle
            return
        if lineage.is_new:
            yield Check.of(solution.name, Outcome.NEW, "passed", f"since {baseline.label}")
        if today and lineage.ancestors:
            if gap := next(completeness.reasons_not_to_compare(today, baseline), None):
                yield Check.of(solution.name, Outcome.NOT_COMPARED, "failed", gap)
                return
            lineage.outside = completeness.link_outside_files(today, baseline)
        if today and not lineage.is_unchanged:
            lineage.is_unchanged = self.finder.is_unchanged_by_its_runs(lineage, today)
        is_left_alone = lineage.is_unchanged and not lineage.rivals
        yield from unchanged(lineage) if is_left_alone else _outside_libraries(lineage)
        for ancestor in lineage.rivals:
            with open_pairs(self.runner, self.settings, self.recorder.runs.append) as pairs:
                regression = Regression(pairs, solution, ancestor, baseline)
                checks = regression.checks(runs, self.alpha, self.recorder.comparisons.append)
            yield from checks
