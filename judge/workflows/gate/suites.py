"""`polyjudge check` runs the gate on each of its suites through this module."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from judge.common import console
from judge.common.units import format_limit
from judge.judging.plan import Plan, make_plan, settings_for
from judge.judging.runner import Runner
from judge.results.checks import Check, Outcome
from judge.submissions.solution import Choices, Solution
from judge.suites.expectations import CheckSettings
from judge.suites.rules import Ruled
from judge.suites.solutions import suite_solutions
from judge.suites.suite import Suite
from judge.workflows.gate.baseline import find_baseline
from judge.workflows.gate.change_finder import ChangeFinder
from judge.workflows.gate.lineage import Lineage, departures, trace
from judge.workflows.gate.parts import Part
from judge.workflows.gate.rules import worked_out_limit
from judge.workflows.gate.run import Gate, alpha_for
from judge.workflows.gate.suite_past import SuitePast, key_of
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
    choices: Choices
    against: str | None
    require_confinement: bool

    def __post_init__(self) -> None:
        suite, self._baseline = self.suite, None
        self._lineages = [Lineage(solution) for solution in self.solutions]
        self._notes = [
            Check.of(name, Outcome.NOT_JUDGED, "skipped", why)
            for name, why in suite.left_out.items()
        ]
        if self.against is not None:
            self._baseline = find_baseline(suite.path.resolve().parent, self.against)
            past = SuitePast(suite, self._baseline, self.choices, self.require_confinement)
            keys = {name: key_of(name, suite) for name in (*suite.solutions, *suite.left_out)}
            listed = set(keys.values())
            self._lineages = [trace(x, keys[x.name], past, listed) for x in self.solutions]
            self._notes += departures(past, listed)

    def run(self, quick: bool, parts: list[Part], suites: int) -> None:
        """Check the suite, which is one of `suites` in the command.

        Its part is added to `parts` before the first check, so that an interruption keeps the runs.
        """
        confined = self.require_confinement
        hidden = settings_for(self.suite, confined).hidden
        finder = ChangeFinder(self._baseline, hidden, confined, builds_all=True)
        plan = make_plan(self.suite, self.solutions, quick=quick, require_confinement=confined)
        finder.run(self._lineages)
        parts.append(
            part := Part(Recorder(plan := self._with_a_limit(plan)), self.prefix, self.prefix)
        )
        if self.suite.validation and self.suite.own:
            part.checks += check_validation(
                self.suite.validation(), self.suite.own, plan.run_settings
            )
        alpha = alpha_for(self._lineages) / suites
        with (
            Runner(plan.run_settings) as runner,
            console.progress("checking", len(self._lineages)) as step,
        ):
            gate = Gate(runner, part.recorder, self.settings, self._baseline, finder, alpha)
            for lineage in self._lineages:
                part.checks += gate.check(lineage, plan.tests, step)
        part.checks += self._notes
        if self._baseline and self._has_no_past(part.checks):
            detail = f"no solution can be compared with its version at {self._baseline.label}"
            part.checks.append(Check.of(self.suite.name, Outcome.NOTHING_MEASURED, "error", detail))

    def _with_a_limit(self, plan: Plan) -> Plan:
        """Work out the time limit of a package that states none, if any verdict depends on it."""
        expected = (self.settings.of(solution.name) for solution in self.solutions)
        if not any(
            isinstance(x, Ruled) and x.minds_the_limit and not x.timing.is_stated for x in expected
        ):
            return plan
        every = (
            (x, self.settings.of(x.name)) for x in suite_solutions(self.suite, [], self.choices)
        )
        console.notice("working out the time limit from the submissions that must be within it")
        with Runner(plan.run_settings) as runner:
            ruled = [(solution, x) for solution, x in every if isinstance(x, Ruled)]
            limit = worked_out_limit(runner, ruled, plan.tests)
        console.notice(f"the time limit is {format_limit(limit)}")
        return replace(plan, tests=[replace(test, time_limit=limit) for test in plan.tests])

    def _has_no_past(self, checks: Sequence[Check]) -> bool:
        """Tell whether the gate would pass though `--against` could not have made it fail."""
        timed = (x for x in self._lineages if self.settings.is_timed(x.solution.name))
        has_failed = any(check.status in ("failed", "error") for check in checks)
        return not has_failed and all(lineage.obstacle for lineage in timed)
