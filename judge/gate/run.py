"""All the checks of a suite, a solution at a time."""

from judge import console
from judge.bench import Bench
from judge.expectations import CheckSettings
from judge.gate import Check
from judge.gate.baseline import Baseline
from judge.gate.limits import check_limits
from judge.gate.regressions import Regressions
from judge.sweep.cores import usable_cores
from judge.trial import Trial

NOTHING_MEASURED = "nothing was measured"


def run_gate(
    trial: Trial, settings: CheckSettings, baseline: Baseline | None, unclear_fails: bool
) -> list[Check]:
    checks: list[Check] = []
    with (
        # Pinning is for fair turns. A limit is about the solution as it normally runs.
        Bench(trial.setting) as bench,
        Bench(trial.setting, usable_cores()[0]) as pinned,
        console.progress("checking", len(trial.solutions)) as step,
    ):
        regressions = baseline and Regressions(
            pinned,
            baseline,
            settings,
            most_comparisons=len(trial.solutions) * len(trial.tests),
            unclear_fails=unclear_fails,
            on_comparison=trial.comparisons.append,
        )
        for solution in trial.solutions:
            first_run = len(trial.runs)
            own = list(check_limits(bench, solution, trial.tests, settings, trial.runs.append))
            bench.release(solution)
            is_timed = settings.of(solution.name)[0] in ("AC", "may_exceed")
            if regressions and is_timed:
                runs = list(zip(trial.tests, trial.runs[first_run:], strict=True))
                own += regressions.check(solution, runs)
                pinned.release(solution)
            checks += own
            step(f"{solution.name}: {', '.join(sorted({check.status for check in own}))}")
    if regressions and baseline:
        checks += regressions.removed()
        if not trial.comparisons:
            detail = f"no solution passes a test both today and at {baseline.label}"
            checks.append(Check(trial.suite.name, NOTHING_MEASURED, "error", detail))
    return checks
