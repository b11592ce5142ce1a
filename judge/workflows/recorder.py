"""A recorder gathers a command's runs and comparisons, and saves them as a results file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_file
from judge.judging.plan import Plan
from judge.results import Comparison, Results, Run, SolutionRecord
from judge.results.machine import Machine, describe_machine, named


@dataclass
class Recorder:
    plan: Plan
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
            ranked=bool(self.plan.suite.gathered),
            suite=self.plan.suite.name,
            started=self.started,
            complete=self.complete,
            solutions=[self._record(solution.name) for solution in self.plan.solutions],
            tests=[test.record for test in self.plan.tests],
            runs=runs,
            comparisons=self.comparisons,
            published=self.plan.suite.published,
        )

    @contextmanager
    def saved_to(
        self, path: Path | None, then: Callable[[Results], None] | None = None
    ) -> Iterator[None]:
        """Save the finished runs to `path` however the block ends, and then pass them to `then`."""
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

    def _record(self, name: str) -> SolutionRecord:
        built_in = self.plan.suite.problem.built_ins.get(name)
        return SolutionRecord(name=name, **built_in._asdict() if built_in else {"column": name})
