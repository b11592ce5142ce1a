"""This module gathers what the gate finds, in one or several suites, and saves it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from judge.common.files import ensure_writable_file
from judge.options.shared import Options
from judge.results import CheckRecord, Comparison, Figures, Results, Run
from judge.results.checks import Check, Outcome, would_pass_unjudged
from judge.results.machine import describe_machine
from judge.revisions.matching import BaselineMatch
from judge.submissions.solution import FileSolution
from judge.testsets import Test
from judge.workflows.recorder import Recorder

Record = TypeVar("Record", bound=BaseModel)


@dataclass
class SuiteResult:
    """These are the runs and checks of one suite or problem.

    The prefixes keep its names apart from those of the command's other suites.
    """

    recorder: Recorder
    solution_prefix: str
    test_prefix: str
    checks: list[Check] = field(default_factory=list)
    figures: list[Figures] = field(default_factory=list)

    @property
    def named_checks(self) -> list[Check]:
        """These are its checks, with the prefix before each solution's name."""
        return [x._replace(solution=self.solution_prefix + x.solution) for x in self.checks]

    def renamed(self, record: Record, solution_keys: str, test_keys: str = "") -> Record:
        """Return the record with prefixes before the named fields, whose names spaces separate."""
        prefixes = dict.fromkeys(solution_keys.split(), self.solution_prefix)
        prefixes |= dict.fromkeys(test_keys.split(), self.test_prefix)
        return record.model_copy(update={x: prefixes[x] + getattr(record, x) for x in prefixes})


@dataclass
class GateReport:
    """This gathers what a command finds as it goes, so that an interruption loses nothing."""

    suite_results: list[SuiteResult] = field(default_factory=list)
    further: list[Check] = field(default_factory=list)  # those that belong to no suite
    # By solution: its file, if it has one, and the arguments that pick it alone.
    paths: dict[str, Path] = field(default_factory=dict)
    arguments: dict[str, list[str]] = field(default_factory=dict)
    is_left_to_others: bool = False  # this shard has nothing to judge, but another has

    @property
    def checks(self) -> list[Check]:
        return [
            *(check for result in self.suite_results for check in result.named_checks),
            *self.further,
        ]

    def not_reached(self, why: str) -> list[Check]:
        """Return `not judged` for each solution that has no check yet."""
        reached = {check.solution for check in self.checks if check.outcome != Outcome.WARNING}
        left = (name for name in self.arguments if name not in reached)
        return [Check.of(name, Outcome.NOT_JUDGED, "skipped", why) for name in left]


@dataclass(frozen=True)
class Gated:
    """This is what `check` or `verify` has found. `results.complete` is false after Ctrl-C."""

    subject: str  # the suites or the shard, for a title
    against: str | None  # the baseline's ref
    notes: Sequence[str]
    checks: Sequence[Check]  # with those failed that --strict or --fail-on-unclear fails
    results: Results
    report: GateReport


def run_gate(
    work: Callable[[], None], report: GateReport, name: str, options: Options
) -> tuple[list[Check], Results]:
    """Call `work`, which fills the report, and return the checks and the results of suite `name`.

    If it is interrupted, they are what it has found. If it fails, that is saved.
    """
    ensure_writable_file(options.junit)
    ensure_writable_file(options.json)
    is_complete = is_interrupted = False
    try:
        work()
        is_complete = True
    except KeyboardInterrupt:
        is_interrupted = True
        report.further += report.not_reached("the command was interrupted")
    finally:
        strictness = {"strict": options.strict, "fail_on_unclear": options.fail_on_unclear}
        checks = [check.under(**strictness) for check in report.checks]
        if is_complete and not report.is_left_to_others and would_pass_unjudged(checks):
            checks.append(Check.of(name, Outcome.NOTHING_JUDGED, "error", "no test could run"))
        results = joined_results(name, report.suite_results, checks, is_complete)
        if options.json and not (is_complete or is_interrupted) and (checks or results.runs):
            results.save(options.json)
    return checks, results


def joined_results(
    name: str, suite_results: Sequence[SuiteResult], checks: Sequence[Check], is_complete: bool
) -> Results:
    each = [(result, result.recorder.results()) for result in suite_results]
    joined: dict[str, object] = {
        "solutions": [
            result.renamed(x, "name column") for result, own in each for x in own.solutions
        ],
        "tests": [
            result.renamed(x, "", "name row group") for result, own in each for x in own.tests
        ],
        "runs": [result.renamed(x, "solution", "test") for result, own in each for x in own.runs],
        "comparisons": [
            result.renamed(x, "a b", "test") for result, own in each for x in own.comparisons
        ],
        "figures": [
            result.renamed(x, "solution") for result in suite_results for x in result.figures
        ],
        "checks": [CheckRecord(**check._asdict()) for check in checks],
    }
    first = each[0][1] if each else Results(machine=describe_machine(), runs=[])
    return first.model_copy(update=joined | {"suite": name, "complete": is_complete})


def figures_of(
    match: BaselineMatch,
    tests: Sequence[Test],
    runs: Sequence[Run],
    comparisons: Sequence[Comparison],
) -> Figures:
    """Return the figures from the runs of a solution and its baseline. Times are of runs alone."""
    solution, limits = match.solution, {test.name: test.time_limit for test in tests}
    worst = max(comparisons, key=lambda x: (x.outcome == "slower", x.ratio), default=None)

    def fastest_by_test(name: str) -> dict[str, float]:
        timed = (run for run in runs if run.solution == name and run.cpu_seconds)
        slowest_first = sorted(timed, key=lambda run: -(run.cpu_seconds or 0))
        return {run.test: run.cpu_seconds or 0 for run in slowest_first}

    after, before = fastest_by_test(solution.name), fastest_by_test(worst.a) if worst else {}
    both = [test for test in after if test in before]
    shown = max(
        both or after, key=lambda x: (bool(worst and x == worst.test), after[x]), default=""
    )
    memory = [run.memory_bytes or 0 for run in runs if run.solution == solution.name]
    root = (solution.project.repository if isinstance(solution, FileSolution) else None) or Path()
    return Figures(
        solution=solution.name,
        test=shown,
        seconds=after.get(shown),
        baseline_seconds=before.get(shown),
        ratio=worst.ratio if worst else None,
        memory_bytes=max(memory, default=0) or None,
        share_of_limit=max((x / limits[test] for test, x in after.items()), default=None),
        changed=[]
        if match.change.is_same
        else [os.path.relpath(x, root) for x in match.change.files],
    )
