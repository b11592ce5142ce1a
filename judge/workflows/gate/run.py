"""All the checks of one solution: its limits, and then its past."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from judge.judging.runner import Runner
from judge.results import Run, Verdict, scores_of
from judge.results.checks import Check, Outcome
from judge.results.ratios import ALPHA
from judge.suites.expectations import CheckSettings
from judge.suites.rules import Ruled
from judge.testsets import Test
from judge.workflows.compare.race import open_race
from judge.workflows.gate import completeness
from judge.workflows.gate.baseline import Baseline
from judge.workflows.gate.limits import check_limits
from judge.workflows.gate.lineage import Lineage
from judge.workflows.gate.regressions import Regression
from judge.workflows.gate.rules import RuleCheck
from judge.workflows.gate.survey import Survey
from judge.workflows.recorder import Recorder


def alpha_for(lineages: Sequence[Lineage]) -> float:
    """Return each comparison's part of the chance that the whole command raises a false alarm."""
    return ALPHA / max(sum(len(x.ancestors) for x in lineages if not x.is_unchanged), 1)


def unchanged(lineage: Lineage) -> Iterator[Check]:
    yield Check.of(lineage.solution.name, Outcome.UNCHANGED, "passed")
    yield from _outside(lineage)


def _outside(lineage: Lineage) -> Iterator[Check]:
    if lineage.outside:
        detail = f"both sides use today's {', '.join(lineage.outside)}, outside the repository"
        yield Check.of(lineage.solution.name, Outcome.NOT_COMPARED, "skipped", detail)


@dataclass(frozen=True)
class Gate:
    """The runner is not pinned to a core: a limit is about the solution as it normally runs."""

    runner: Runner
    recorder: Recorder
    settings: CheckSettings
    baseline: Baseline | None
    survey: Survey
    alpha: float

    def check(
        self, lineage: Lineage, tests: Sequence[Test], step: Callable[[str], None]
    ) -> list[Check]:
        solution, runs = lineage.solution, list[Run]()

        def keep(run: Run) -> None:
            runs.append(run)
            self.recorder.runs.append(run)

        if isinstance(expectation := self.settings.of(solution.name), Ruled):
            rules = RuleCheck(self.runner, solution, expectation, self.settings.retries)
            checks = list(rules.checks(tests, keep))
        else:
            checks = list(check_limits(self.runner, solution, tests, self.settings, keep))
        if total := scores_of([test.record for test in tests], runs).get(""):
            checks.append(Check.of(solution.name, Outcome.SCORED, "passed", str(total)))
        is_right = all(
            run.is_accepted or run.verdict in (Verdict.TLE, Verdict.SKIP) for run in runs
        )
        if self.baseline and expectation.is_timed and is_right:  # a wrong one has failed already
            checks += self._against(lineage, list(zip(tests, runs, strict=True)), self.baseline)
        for prepared in self.runner.warm:
            self.runner.release(prepared)
        words = dict.fromkeys(check.outcome or check.status for check in checks)
        step(f"{solution.name}: {', '.join(words)}")
        return checks

    def _against(
        self, lineage: Lineage, runs: Sequence[tuple[Test, Run]], baseline: Baseline
    ) -> Iterator[Check]:
        solution, today = lineage.solution, self.runner.contents(lineage.solution)
        if lineage.obstacle:
            yield lineage.obstacle
            return
        if lineage.is_new:
            yield Check.of(solution.name, Outcome.NEW, "passed", f"since {baseline.label}")
        if today and lineage.ancestors:
            if gap := next(completeness.gaps(today, baseline), None):
                yield Check.of(solution.name, Outcome.NOT_COMPARED, "failed", gap)
                return
            lineage.outside = completeness.link_outside_files(today, baseline)
        if lineage.is_unchanged or (today and self.survey.is_unchanged_by_its_runs(lineage, today)):
            yield from unchanged(lineage)
            return
        yield from _outside(lineage)
        for ancestor in lineage.ancestors:
            with open_race(self.runner, self.settings) as race:
                regression = Regression(race, solution, ancestor, baseline)
                checks = regression.checks(runs, self.alpha, self.recorder.comparisons.append)
                race.release(ancestor.solution)
            yield from checks
