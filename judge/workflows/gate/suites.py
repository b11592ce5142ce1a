"""`polyjudge check` runs the gate on each of its suites through this module."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from judge.common import console
from judge.common.units import format_limit
from judge.expectations.settings import CheckSettings
from judge.judging.plan import Plan, make_plan, settings_for
from judge.judging.runner import Runner
from judge.results.checks import Check, Outcome
from judge.revisions.baseline import find_baseline
from judge.revisions.matching import BaselineMatch, departures, trace
from judge.submissions.solution import BuildOptions, FileSolution, Solution
from judge.suites.solutions import suite_solutions
from judge.suites.suite import Suite
from judge.workflows.gate.building import Builder
from judge.workflows.gate.parts import GateReport, Part
from judge.workflows.gate.run import Gate, false_alarm_for
from judge.workflows.gate.suite_past import SuiteAtBaseline, key_of
from judge.workflows.gate.trial import RunnerTrial
from judge.workflows.gate.validation import check_validation
from judge.workflows.recorder import Recorder


@dataclass
class SuiteGate:
    """This checks one suite.

    Making one looks up the baseline, so that a mistake such as an unknown ref shows before any run.
    """

    prefix: str  # before each name, if the command has several suites
    suite: Suite
    solutions: Sequence[Solution]
    settings: CheckSettings
    build_options: BuildOptions
    against: str | None
    require_confinement: bool

    def __post_init__(self) -> None:
        suite, self._baseline = self.suite, None
        self._matches = [BaselineMatch(solution) for solution in self.solutions]
        self._notes = [
            Check.of(name, Outcome.NOT_JUDGED, "skipped", why)
            for name, why in suite.left_out.items()
        ]
        if self.against is not None:
            self._baseline = find_baseline(suite.path.resolve().parent, self.against)
            past = SuiteAtBaseline(
                suite, self._baseline, self.build_options, self.require_confinement
            )
            keys = {name: key_of(name, suite) for name in (*suite.solutions, *suite.left_out)}
            listed = set(keys.values())
            self._matches = [trace(x, keys[x.name], past, listed) for x in self.solutions]
            self._notes += departures(past, listed)

    def announce(self, report: GateReport, arguments: Sequence[str]) -> None:
        """Tell the report which solutions are to come. `arguments` pick this suite."""
        for solution in self.solutions:
            name = self.prefix + solution.name
            report.arguments[name] = [*arguments, "--only", solution.name]
            if isinstance(solution, FileSolution):
                report.paths[name] = solution.path

    def run(self, quick: bool, report: GateReport, suites: int) -> None:
        """Check the suite, which is one of `suites` in the command."""
        confined = self.require_confinement
        builder = Builder(self._baseline, settings_for(self.suite, confined).hidden, confined)
        plan = make_plan(self.suite, self.solutions, quick=quick, require_confinement=confined)
        matches = builder.on_all_cores("building", builder.built, self._matches)
        plan = self._with_a_limit(plan)
        report.parts.append(part := Part(Recorder(plan), self.prefix, self.prefix))
        if self.suite.validation and self.suite.user_problem:
            part.checks += check_validation(
                self.suite.validation(), self.suite.user_problem, plan.run_settings
            )
        with (
            Runner(plan.run_settings) as runner,
            console.progress("checking", len(matches)) as step,
        ):
            gate = Gate(runner, part, self.settings, builder, false_alarm_for(matches) / suites)
            for match in matches:
                step(f"{match.solution.name}: {gate.check(match, plan.tests).words}")
        part.checks += self._notes
        if self._baseline and self._has_no_past(part.checks):
            detail = f"no solution can be compared with its version at {self._baseline.label}"
            part.checks.append(Check.of(self.suite.name, Outcome.NOTHING_MEASURED, "error", detail))

    def _with_a_limit(self, plan: Plan) -> Plan:
        """Work out the time limit of a package that states none, if any verdict depends on it."""
        if not any(self.settings.of(x.name).lacks_a_time_limit for x in self.solutions):
            return plan
        console.notice("working out the time limit from the submissions that must be within it")
        limit = 0.0
        with Runner(plan.run_settings) as runner:
            for solution in suite_solutions(self.suite, [], self.build_options):
                trial = RunnerTrial(runner, solution, plan.tests)
                limit = max(limit, self.settings.of(solution.name).least_time_limit(trial))
                runner.release(solution)
        console.notice(f"the time limit is {format_limit(limit)}")
        return replace(plan, tests=[replace(test, time_limit=limit) for test in plan.tests])

    def _has_no_past(self, checks: Sequence[Check]) -> bool:
        """Tell whether the gate would pass though `--against` could not have made it fail."""
        timed = (x for x in self._matches if self.settings.is_timed(x.solution.name))
        has_failed = any(check.status in ("failed", "error") for check in checks)
        return not has_failed and all(match.obstacle for match in timed)
