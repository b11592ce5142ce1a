"""The gate checks one solution at a time: first its verdicts, and then its speed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from judge.common import console
from judge.expectations.settings import CheckSettings
from judge.judging.causes import SANITIZED
from judge.judging.runner import Runner
from judge.results import Run, Verdict, scores_of
from judge.results.checks import Check, Outcome
from judge.results.ratios import FALSE_ALARM
from judge.revisions import completeness
from judge.revisions.baseline import Baseline
from judge.revisions.matching import BaselineMatch
from judge.submissions.solution import Solution
from judge.submissions.solution_files import SolutionFiles
from judge.testsets import Test
from judge.timing.pairs import open_pairs
from judge.workflows.gate.building import Builder
from judge.workflows.gate.regressions import Regression
from judge.workflows.gate.report import SuiteResult, figures_of
from judge.workflows.gate.trial import RunnerTrial


def false_alarm_for(matches: Iterable[BaselineMatch]) -> float:
    """Return each comparison's part of the chance that the whole command raises a false alarm."""
    return FALSE_ALARM / max(sum(len(match.rivals) for match in matches), 1)


def unchanged(match: BaselineMatch) -> Iterator[Check]:
    """Yield the checks of a solution that needs no comparison."""
    yield Check.of(match.solution.name, Outcome.UNCHANGED, "passed")
    yield from _outside_libraries(match.solution, match.change.outside)


def _outside_libraries(solution: Solution, outside: Sequence[str]) -> Iterator[Check]:
    """Yield `not compared` if the solution uses libraries from outside the repository."""
    if outside:
        detail = f"both sides use today's {', '.join(outside)}, outside the repository"
        yield Check.of(solution.name, Outcome.NOT_COMPARED, "skipped", detail)


class Checked(NamedTuple):
    """This is what the gate has found for one solution."""

    checks: list[Check]
    solution_files: SolutionFiles | None  # with what its runs have loaded
    has_passed: bool  # it ran on every test, and was right in every run, whatever its speed

    @property
    def words(self) -> str:
        words = dict.fromkeys(check.outcome or check.status for check in self.checks)
        if words.keys() & {"failed", "error"}:
            words.pop("passed", None)
        return ", ".join(words)


@dataclass(frozen=True)
class Gate:
    runner: Runner
    result: SuiteResult  # it gets the runs, the checks and the figures
    settings: CheckSettings
    builder: Builder
    false_alarm: float  # the chance that each comparison is allowed
    stops_at_a_failure: bool = False

    def check(self, match: BaselineMatch, tests: Sequence[Test]) -> Checked:
        """Judge a solution on the tests, and compare it with its ancestors."""
        solution, recorder = match.solution, self.result.recorder
        first_run, first_comparison = len(recorder.runs), len(recorder.comparisons)
        checks = list(self._verdict_checks(solution, tests))
        has_passed = all(check.status == "passed" for check in checks)
        last_runs = {run.test: run for run in recorder.runs[first_run:]}
        if total := scores_of([test.record for test in tests], last_runs.values()).get(""):
            checks.append(Check.of(solution.name, Outcome.SCORED, "passed", str(total)))
        if reported := next((x for x in last_runs.values() if SANITIZED in x.message), None):
            words = f"on {reported.test}, {reported.message}"
            checks.append(Check.of(solution.name, Outcome.WARNING, "passed", words))
        self.result.checks += checks

        today, baseline = self.runner.solution_files(solution), self.builder.baseline
        if today and today.language.is_python and not match.change.is_same:
            match = self.builder.classified(match, today)  # now by the files that it has loaded
        verdicts = {run.verdict for run in last_runs.values() if not run.is_accepted}
        is_right = verdicts <= {Verdict.TLE, Verdict.SKIP}  # a wrong one has failed already
        if baseline and is_right and self.settings.is_timed(solution.name):
            runs = [(test, last_runs[test.name]) for test in tests if test.name in last_runs]
            compared = list(self._baseline_checks(match, baseline, runs))
            self.result.checks += compared
            checks += compared
        for prepared in self.runner.warm:
            self.runner.release(prepared)

        recorder.note_source(solution, today)
        runs_since = recorder.runs[first_run:]
        comparisons = recorder.comparisons[first_comparison:]
        self.result.figures.append(figures_of(match, tests, runs_since, comparisons))
        own_runs = (run for run in runs_since if run.solution == solution.name)
        is_steady = all(run.is_accepted or run.verdict == Verdict.TLE for run in own_runs)
        return Checked(checks, today, has_passed and is_steady and not reported)

    def _verdict_checks(self, solution: Solution, tests: Sequence[Test]) -> Iterator[Check]:
        settings = self.settings
        trial = RunnerTrial(self.runner, solution, tests, self.result.recorder.runs.append)
        for check in settings.of(solution.name).checks(trial, settings.headroom, settings.retries):
            yield check
            if self.stops_at_a_failure and check.has_failed:
                return

    def _baseline_checks(
        self, match: BaselineMatch, baseline: Baseline, runs: Sequence[tuple[Test, Run]]
    ) -> Iterator[Check]:
        solution, today = match.solution, self.runner.solution_files(match.solution)
        recorder, outside = self.result.recorder, list[str]()
        if today and today.language.is_sanitized and not match.change.is_same:
            why = "it is built with a sanitizer"
            yield Check.of(solution.name, Outcome.NOT_TIMED, "skipped", why)
            return
        if match.obstacle:
            yield match.obstacle
            return
        if match.is_new:
            yield Check.of(solution.name, Outcome.NEW, "passed", f"since {baseline.label}")
        if today and match.ancestors:
            if gap := next(completeness.reasons_not_to_compare(today, baseline), None):
                yield Check.of(solution.name, Outcome.NOT_COMPARED, "failed", gap)
                return
            outside = completeness.link_outside_files(today, baseline)
        if match.change.is_same and not match.rivals:
            yield Check.of(solution.name, Outcome.UNCHANGED, "passed")
        yield from _outside_libraries(solution, outside)
        for ancestor in match.rivals:
            with (
                console.working_on(f"timing {solution.name} against {ancestor.solution.name}"),
                open_pairs(self.runner, self.settings, recorder.runs.append) as pairs,
            ):
                regression = Regression(pairs, solution, ancestor, baseline)
                checks = regression.checks(runs, self.false_alarm, recorder.comparisons.append)
            yield from checks
