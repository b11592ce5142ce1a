"""A recorder gathers a command's runs and comparisons, and saves them as a results file."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_file
from judge.judging.plan import Plan
from judge.problems.base.problem import Problem
from judge.results import Comparison, Results, Run, SolutionRecord
from judge.results.machine import Machine, describe_machine, named
from judge.submissions.fingerprints import source_hash
from judge.submissions.solution import BrokenSolution, BuiltInSolution, Solution
from judge.submissions.solution_files import SolutionFiles


@dataclass
class Recorder:
    plan: Plan
    runs: list[Run] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    machines: dict[str, Machine] = field(default_factory=dict)  # empty if all ran here
    source_hashes: dict[str, str] = field(default_factory=dict)  # by the solutions' names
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
            solutions=[self._record(solution) for solution in self.plan.solutions],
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
                    try:
                        (results := self.results()).save(path)
                    finally:
                        if then is not None:
                            then(results)
            except UsageError as error:
                if self.complete:
                    raise
                console.notice(str(error))  # what ended the block matters more

    def note_source(self, solution: Solution, files: SolutionFiles | None) -> None:
        self.source_hashes[solution.name] = source_hash(solution, files)

    def _record(self, solution: Solution) -> SolutionRecord:
        """Say where the reports show the solution: as its built-in, unless the suite says else."""
        suite, name = self.plan.suite, solution.name
        record = SolutionRecord(name=name, column=name, sha256=self.source_hashes.get(name, ""))
        if isinstance(solution, BrokenSolution):
            return record
        fields: dict[str, object] = {"parameters": solution.project.parameters}
        heading, values = record.family, name.removeprefix(record.family).strip("[]")
        if isinstance(solution, BuiltInSolution):
            table, heading, exponent, cost, *_ = suite.problem.built_ins[solution.method]
            fields |= {"table": table, "exponent": exponent, "cost": cost}
        listed = (x for own, x in suite.solutions.items() if own.partition("[")[0] == record.family)
        if column := suite.solutions.get(name) or next(listed, None):
            heading = column.heading or (column.source if column.version else heading)
            fields |= {"table": _table_of(column.version, suite.problem)} if column.version else {}
        return record.model_copy(update=fields | {"column": f"{heading} {values}".strip()})


def _table_of(version: str, problem: Problem) -> str:
    """Return the title of the table of a version, such as `v2`."""
    titles = (x.table for name, x in problem.built_ins.items() if name.endswith(f"/{version}"))
    return next(titles, f"version {re.sub('^v(?=[0-9])', '', version)}")
