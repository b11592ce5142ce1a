"""What every judging command starts from: a suite's tests, made, and a record of the runs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

from judge import console
from judge.bench import Setting
from judge.errors import UsageError
from judge.files import ensure_writable_file
from judge.machine import Machine, describe_machine, named
from judge.results import Comparison, Results, Run, SolutionRecord, Verdict
from judge.solution import Solution
from judge.suite import Generated, Stored, Suite
from judge.testsets import Test
from judge.testsets.preparation import make_tests, setting_for
from judge.units import format_seconds


@dataclass
class Trial:
    suite: Suite
    solutions: Sequence[Solution]
    tests: list[Test]
    setting: Setting
    runs: list[Run] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    machines: dict[str, Machine] = field(default_factory=dict)  # empty if all ran here
    complete: bool = False
    started: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="seconds"))

    def results(self) -> Results:
        machines, runs = self.machines, self.runs
        if not machines:
            name, here = named("local", describe_machine())
            machines = {name: here}
            runs = [r if r.inferred else r.model_copy(update={"machine": name}) for r in runs]
        return Results(
            machine=next(iter(machines.values())),
            machines=machines,
            ranked=bool(self.suite.gathered),
            suite=self.suite.name,
            started=self.started,
            complete=self.complete,
            solutions=[self._record(solution.name) for solution in self.solutions],
            tests=[test.record for test in self.tests],
            runs=runs,
            comparisons=self.comparisons,
            published=self.suite.published,
        )

    @contextmanager
    def saved_to(
        self, path: Path | None, then: Callable[[Results], None] | None = None
    ) -> Iterator[None]:
        """However the block ends, the finished runs are kept."""
        ensure_writable_file(path)
        try:
            yield
            self.complete = True
        finally:
            try:
                if path is not None and self.runs:
                    (results := self.results()).save(path)
                    if then is not None:
                        then(results)
            except UsageError as error:
                if self.complete:
                    raise
                console.notice(str(error))  # what ended the block matters more

    def exit_status(self, failed: bool) -> int:
        return 3 if any(run.verdict == Verdict.JE for run in self.runs) else int(failed)

    def _record(self, name: str) -> SolutionRecord:
        built_in = self.suite.problem.BUILT_INS.get(name)
        return SolutionRecord(name=name, **built_in._asdict() if built_in else {"column": name})


def open_trial(
    suite: Suite,
    solutions: Sequence[Solution],
    *,
    quick: bool = False,
    own_tests: Path | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    require_confinement: bool = False,
) -> Trial:
    entries: list[Generated | Stored] = suite.quick_tests if quick else suite.tests
    if own_tests is not None:
        entries = [Stored(own_tests, suite.time_limit, suite.memory_limit)]
    with console.progress("preparing the tests", len(entries), lines=False) as step:
        tests = make_tests(suite, entries, lambda: step(""))
    tests = [
        replace(
            t, time_limit=time_limit or t.time_limit, memory_limit=memory_limit or t.memory_limit
        )
        for t in tests
    ]
    setting = replace(setting_for(suite, entries, tests), require_confinement=require_confinement)
    return Trial(suite, solutions, tests, setting)


def summary(run: Run) -> str:
    time = f" {format_seconds(run.cpu_seconds)}" if run.cpu_seconds else ""
    return f"{run.solution} {run.test}: {run.verdict}{time}"
