"""`polyjudge check` runs the gate on each of its suites through this module."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from judge.common import console
from judge.common.units import format_limit
from judge.expectations.settings import CheckSettings, matches
from judge.judging.plan import Plan, places_to_hide
from judge.judging.runner import Runner
from judge.options.shared import Options
from judge.results.checks import Check, Outcome
from judge.revisions.baseline import find_baseline
from judge.revisions.matching import BaselineMatch, departures, trace
from judge.submissions.solution import FileSolution, Solution
from judge.suites.solutions import suite_solutions
from judge.suites.suite import Suite
from judge.timing.pairs import require_tools
from judge.workflows.gate.building import Builder
from judge.workflows.gate.report import Gated, GateReport, SuiteResult, run_gate
from judge.workflows.gate.run import Gate, false_alarm_for
from judge.workflows.gate.suite_at_baseline import SuiteAtBaseline, key_of
from judge.workflows.gate.trial import RunnerTrial
from judge.workflows.gate.validation import check_validation
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session
from judge.workflows.variants import require_obeyed


def check(suites: Sequence[str], problems: Sequence[str], options: Options) -> Gated:
    """Check the solutions of these suites and problems, by default those of the suite `ci`."""
    session, report = Session(options), GateReport()
    loaded = {x: session.suite_for(x, None, "ci") for x in suites or ([] if problems else ["ci"])}
    loaded |= {x: session.suite_for(None, x, "ci") for x in problems}
    against, notes = session.baseline_ref(next(iter(loaded.values())).path.resolve().parent)
    names, gates = [name for suite in loaded.values() for name in suite.solutions], []
    for label, suite in loaded.items():  # refuse any mistake before the first suite runs
        # A name that fits no suite is kept too, so that it is refused.
        only = [x for x in options.only or () if _fits(x, suite.solutions) or not _fits(x, names)]
        if only or not options.only:
            settings = session.check_settings(suite.check)
            if against is not None:
                require_tools(settings)
            prefix = f"{label}: " if len(loaded) > 1 else ""
            solutions = suite_solutions(suite, only, session.build_options)
            require_obeyed(solutions, suite.problem, session)
            gates.append(gate := SuiteGate(session, prefix, suite, solutions, settings, against))
            gate.announce(report, ["--problem" if label in problems else "--suite", label])

    def work() -> None:
        for gate in gates:
            gate.run(report, len(gates))

    name = ", ".join(suite.name for suite in loaded.values())
    titles = (
        x.path.name if x.path.name == Path(given).name else f"suite {x.name}"
        for given, x in loaded.items()
    )
    return Gated(", ".join(titles), against, notes, *run_gate(work, report, name, options), report)


def _fits(choice: str, names: Iterable[str]) -> bool:
    return any(matches(name, choice) for name in names)


@dataclass
class SuiteGate:
    """This checks one suite.

    Making one looks up the baseline, so that a mistake such as an unknown ref shows before any run.
    """

    session: Session
    prefix: str  # before each name, if the command has several suites
    suite: Suite
    solutions: Sequence[Solution]
    settings: CheckSettings
    against: str | None

    def __post_init__(self) -> None:
        suite, self._baseline = self.suite, None
        self._matches = [BaselineMatch(solution) for solution in self.solutions]
        self._notes = [
            Check.of(name, Outcome.NOT_JUDGED, "skipped", why)
            for name, why in suite.left_out.items()
        ]
        if self.against is not None:
            self._baseline = find_baseline(suite.path.resolve().parent, self.against)
            past = SuiteAtBaseline(suite, self.session, self._baseline)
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

    def run(self, report: GateReport, suites: int) -> None:
        """Check the suite, which is one of `suites` in the command."""
        builder = Builder(self.session, self._baseline, places_to_hide(self.suite))
        plan = self.session.plan(self.suite, self.solutions)
        matches = builder.on_all_cores("building", builder.built, self._matches)
        plan = self._with_a_limit(plan)
        report.suite_results.append(result := SuiteResult(Recorder(plan), self.prefix, self.prefix))
        if self.suite.validation and self.suite.user_problem:
            result.checks += check_validation(
                self.suite.validation(),
                self.suite.user_problem,
                self.suite.preparation_limit,
                self.session.sandboxes.start,
            )
        with (
            Runner(plan.run_settings) as runner,
            console.progress("checking", len(matches)) as step,
        ):
            gate = Gate(runner, result, self.settings, builder, false_alarm_for(matches) / suites)
            for match in matches:
                step(f"{match.solution.name}: {gate.check(match, plan.tests).words}")
        result.checks += self._notes
        if self._baseline and self._has_no_past(result.checks):
            detail = f"no solution can be compared with its version at {self._baseline.label}"
            result.checks.append(
                Check.of(self.suite.name, Outcome.NOTHING_MEASURED, "error", detail)
            )

    def _with_a_limit(self, plan: Plan) -> Plan:
        """Work out the time limit of a package that states none, if any verdict depends on it."""
        if not any(self.settings.of(x.name).lacks_a_time_limit for x in self.solutions):
            return plan
        console.notice("working out the time limit from the submissions that must be within it")
        limit = 0.0
        with Runner(plan.run_settings) as runner:
            for solution in suite_solutions(self.suite, [], self.session.build_options):
                trial = RunnerTrial(runner, solution, plan.tests)
                limit = max(limit, self.settings.of(solution.name).least_time_limit(trial))
                runner.release(solution)
        console.notice(f"the time limit is {format_limit(limit)}")
        return replace(plan, tests=[replace(test, time_limit=limit) for test in plan.tests])

    def _has_no_past(self, checks: Sequence[Check]) -> bool:
        """Tell whether the gate would pass though `--against` could not have made it fail."""
        timed = (x for x in self._matches if self.settings.is_timed(x.solution.name))
        has_failed = any(x.has_failed for x in checks)
        return not has_failed and all(match.obstacle for match in timed)
