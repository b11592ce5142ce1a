"""This module runs the gate on a library's verification files, and skips those with a receipt."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from judge.common import console
from judge.common.errors import JudgeError, UsageError, excerpt
from judge.common.units import format_limit
from judge.execution.cores import usable_cores
from judge.expectations.settings import CheckSettings
from judge.formats.verifiers.marks import NO_TOLERANCE, says_what_to_run
from judge.judging.runner import Runner
from judge.options.shared import Options
from judge.options.verify import VerifyOptions
from judge.results import Verdict
from judge.results.checks import Check, Outcome, Status
from judge.revisions.baseline import find_baseline
from judge.revisions.matching import BaselineMatch, departures, trace
from judge.revisions.receipts import Conditions, Receipts, Search
from judge.submissions.project import repository_of
from judge.submissions.solution import BrokenSolution, FileSolution
from judge.submissions.solution_files import SolutionFiles
from judge.timing.pairs import require_tools
from judge.workflows.gate.building import Builder
from judge.workflows.gate.report import Gated, GateReport, SuiteResult, run_gate
from judge.workflows.gate.run import Gate, false_alarm_for, unchanged
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session
from judge.workflows.verify.conditions import TestSources, only_built
from judge.workflows.verify.library import Verification
from judge.workflows.verify.library_at_baseline import LibraryAtBaseline
from judge.workflows.verify.plans import NO_MARK
from judge.workflows.verify.problems import NoTests
from judge.workflows.verify.selection import Shard, find_files, left_out, open_library

# So many files for each core are built at a time. More would leave a --timeout with builds alone.
BUILDS_PER_CORE = 4


@dataclass(frozen=True)
class _Task:
    """A task is one file that is to be built, and judged if it has tests."""

    file: Verification
    solution_files: SolutionFiles
    match: BaselineMatch
    place: Path | None  # of its tests; None if it is STANDALONE, or has none
    lack: str  # why it has no tests
    conditions: Conditions
    search: Search = Search(None, "every file is judged")  # noqa: RUF009

    @property
    def has_work(self) -> bool:
        return not self.lack or bool(self.solution_files.language.build)

    @property
    def may_be_skipped(self) -> bool:
        """Tell whether it has passed as it is, and no comparison is owed either."""
        return bool(self.search.receipt) and not self.match.rivals and not self.match.obstacle

    @property
    def why_it_runs(self) -> str:
        if not self.search.receipt:
            return self.search.why_not
        if self.match.obstacle:
            return self.match.obstacle.detail
        changed = ", ".join(map(os.path.relpath, self.match.change.files))
        return f"it is to be compared with the baseline{changed and ', which differs in '}{changed}"


def _not_judged(file: Verification, why: str, status: Status = "skipped") -> Check:
    return Check.of(file.name, Outcome.NOT_JUDGED, status, why)


class Verifier:
    """A verifier reports a result for each problem, and a check for each file that is not run."""

    def __init__(self, paths: Sequence[Path] | None, options: Options, own: VerifyOptions) -> None:
        session, self._options, self._timeout = Session(options), options, own.timeout
        self._shard = shard = Shard.parsed(own.shard)
        self.subject = f"shard {own.shard}" if shard.total > 1 else ""
        library, self._plans = open_library(paths, session, own.config, own.exclude or ())
        self._downloads = own.download
        self._against, self.notes = session.baseline_ref(library.root)
        self._settings = session.check_settings(CheckSettings())
        require_tools(self._settings)
        self._baseline = (
            None if self._against is None else find_baseline(library.root, self._against)
        )
        self._uses_receipts = own.resume or bool(self._baseline and not own.everything)
        self._started, self._sources = time.monotonic(), TestSources(session)
        self._receipts = Receipts(repository_of(library.root / "file") or library.root)
        self._builder, self.report = Builder(session, self._baseline), GateReport()
        self._library = library
        if self._uses_receipts:
            self._library = replace(library, known_marks=self._known_marks)

    def _known_marks(self, solution: FileSolution) -> dict[str, str] | None:
        is_old = self._baseline and solution.project.copy.is_of_a_commit
        tree = self._baseline.tree if self._baseline and is_old else self._receipts.tree
        return self._receipts.known_marks(self._builder.solution_files(solution), tree)

    def dry_run(self) -> dict[str, str]:
        """Return the name of each file that would be run, with the reason. Nothing is built."""
        return {task.file.name: task.why_it_runs for task in self._tasks(may_build=False)}

    def run(self) -> Gated:
        """Judge the files, and return what was found, even after Ctrl-C."""
        found = run_gate(self._run, self.report, self._library.root.name, self._options)
        return Gated(self.subject, self._against, self.notes, *found, self.report)

    def _run(self) -> None:
        tasks = self._tasks(may_build=True)
        false_alarm = false_alarm_for(task.match for task in tasks)
        # No comparison leaves a receipt, so a command that is cut short would repeat the same ones
        # for ever. The files that have never passed come before them.
        unproved = [task for task in tasks if not task.search.receipt]
        to_compare = [task for task in tasks if task.search.receipt]
        for batch in (*_batches(unproved), *_batches(to_compare)):
            if self._is_out_of_time:
                break
            built = self._builder.on_all_cores("building", self._built, batch)
            with console.progress("verifying", len(built)) as step:
                for task in (x for x in built if x.lack):
                    self._without_tests(task, task.lack, step)
                for place in dict.fromkeys(task.place for task in built if not task.lack):
                    own = [task for task in built if task.place == place and not task.lack]
                    self._verify(place, own, false_alarm, step)
        if self._timeout:
            why = f"the --timeout of {format_limit(self._timeout)} came first"
            self.report.further += self.report.not_reached(why)

    @property
    def _is_out_of_time(self) -> bool:
        return time.monotonic() - self._started > (self._timeout or float("inf"))

    def _tasks(self, may_build: bool) -> list[_Task]:
        """Return the files that are to run. All others get their checks."""
        report, shard = self.report, self._shard
        found, every_file = find_files(self._library, self._options.only or ())
        paths, files = found.files, list(filter(shard.holds, every_file))
        self.notes += left_out(found, self._library)
        self._report_on_the_settings()
        for file in files if self._downloads and may_build else ():
            if file.url and not (file.excuse or self._is_out_of_time):
                self._plans.problems.fetch(file.url)
        if shard.total > 1 and not any(map(self._can_be_judged, files)):
            report.is_left_to_others = any(map(self._can_be_judged, every_file))
        for file in files:
            self._announce(file.name, file.path)
        past = None
        if self._baseline:
            past = LibraryAtBaseline(self._library, self._plans, self._baseline, files)
        if past and shard.number == 1:
            for check in departures(past, set(paths)):
                report.further.append(check)
                if (path := self._library.root / check.solution).is_file():
                    self._announce(check.solution, path)
        tasks = []
        for file in files:
            if NO_TOLERANCE in file.marks and not file.excuse:
                text = excerpt(file.marks[NO_TOLERANCE])
                words = f"its ERROR, {text}, is no literal from 0 to below 1, so it is not obeyed"
                report.further.append(Check.of(file.name, Outcome.WARNING, "passed", words))
            if file.mistake and "IGNORE" not in file.marks:
                report.further.append(_not_judged(file, file.mistake, "failed"))
            elif past and past.has_lost_its_mark(file):
                why = past.why_dropped(file.path) or ""
                report.further.append(Check.of(file.name, Outcome.DROPPED, "failed", why))
            elif file.excuse or not file.solution:
                report.further.append(_not_judged(file, file.excuse))
            elif not says_what_to_run(file.marks):  # it may be a unit test, with no main
                report.further.append(_not_judged(file, NO_MARK))
            elif (task := self._task(file, file.solution, past, set(paths))).has_work:
                tasks.append(task)
            else:
                report.further.append(_not_judged(file, task.lack))
        if not self._uses_receipts:
            return tasks
        title = "looking for receipts"
        tasks = self._builder.on_all_cores(title, lambda x: self._searched(x, may_build), tasks)
        for task in (task for task in tasks if task.may_be_skipped):
            report.further += (
                [_not_judged(task.file, task.lack)] if task.lack else unchanged(task.match)
            )
        return [task for task in tasks if not task.may_be_skipped]

    def _report_on_the_settings(self) -> None:
        settings, root = self._library.settings, self._library.root
        if settings.path is None:
            if (root / "config.toml").is_file() and b"[languages" in (
                root / "config.toml"
            ).read_bytes():
                self.notes.append(
                    "config.toml in the root is not read without --config config.toml."
                )
            return
        name = self._library.name_of(settings.path)
        self.report.further += (
            Check.of(name, Outcome.NOT_JUDGED, "failed", x) for x in settings.mistakes
        )
        if settings.unused:
            self.notes.append(f"Not used from {name}: {', '.join(settings.unused)}.")

    def _announce(self, name: str, path: Path) -> None:
        config = ["--config", os.path.relpath(self._library.config)] if self._library.config else []
        self.report.paths[name], self.report.arguments[name] = (
            path,
            [os.path.relpath(path), *config],
        )

    def _can_be_judged(self, file: Verification) -> bool:
        try:
            self._plans.place_of(file)
        except NoTests:
            return False
        return not file.excuse

    def _task(
        self,
        file: Verification,
        solution: FileSolution,
        past: LibraryAtBaseline | None,
        paths: set[Path],
    ) -> _Task:
        files, match = self._builder.solution_files(solution), BaselineMatch(solution)
        try:
            place = self._plans.place_of(file)
            conditions = self._sources.conditions(place)
        except (NoTests, UsageError) as lack:
            return _Task(file, files, match, None, str(lack), only_built())
        if past and not solution.language.is_sanitized:
            match = trace(solution, file.path, past, paths)
        return _Task(file, files, match, place, "", conditions)

    def _searched(self, task: _Task, may_build: bool) -> _Task:
        """Look for the task's receipt. If one fits, also ask whether a comparison is owed."""
        match, may_build = task.match, may_build and not self._is_out_of_time
        try:
            search = self._receipts.search(task.solution_files, task.conditions)
            if receipt := search.receipt:
                match = self._builder.classified(
                    match, task.solution_files, receipt.inputs, may_build
                )
        except (JudgeError, OSError) as error:  # if it lasts, the file's build will report it
            search = Search(None, str(error))
        return replace(task, search=search, match=match)

    def _built(self, task: _Task) -> _Task:
        if self._is_out_of_time:
            return task
        return replace(task, match=self._builder.built(task.match, task.solution_files))

    def _without_tests(self, task: _Task, why: str, step: Callable[[str], None]) -> None:
        """Count a file with no tests as not judged, or as failed if it does not compile."""
        file, files = task.file, task.solution_files
        if isinstance(broken := task.match.solution, BrokenSolution):
            status: Status = "error" if broken.verdict == Verdict.JE else "failed"
            check = Check(file.name, "builds", status, f"{broken.verdict}: {broken.description}")
            self._receipts.revoke(files, task.conditions)
        else:
            check = _not_judged(file, why)
            if task.lack and not self._is_out_of_time:
                self._receipts.issue(files, file.marks, task.conditions)
        self.report.further.append(check)
        step(f"{file.name}: {check.outcome or check.status}")

    def _verify(
        self,
        place: Path | None,
        tasks: Sequence[_Task],
        false_alarm: float,
        step: Callable[[str], None],
    ) -> None:
        """Judge the files of one problem."""
        if self._is_out_of_time:
            return
        try:
            plan = self._plans.plan(place)
        except NoTests as lack:
            for task in tasks:
                self._receipts.revoke(task.solution_files, task.conditions)
                self._without_tests(task, str(lack), step)
            return
        except JudgeError as error:
            for task in tasks:
                self._receipts.revoke(task.solution_files, task.conditions)
                self.report.further.append(_not_judged(task.file, str(error), "error"))
                step(f"{task.file.name}: error")
            return
        recorder = Recorder(replace(plan, solutions=[task.match.solution for task in tasks]))
        self.report.suite_results.append(
            result := SuiteResult(recorder, "", f"{plan.suite.name}: ")
        )
        with Runner(plan.run_settings) as runner:
            gate = Gate(runner, result, self._settings, self._builder, false_alarm, True)
            for task in (task for task in tasks if not self._is_out_of_time):
                step(f"{task.file.name}: {self._judge(gate, task)}")

    def _judge(self, gate: Gate, task: _Task) -> str:
        """Judge one file, and return its outcome in a few words. Its receipt is issued afresh."""
        file, receipts = task.file, self._receipts
        try:
            tests = self._plans.tests(file, gate.result.recorder.plan)
        except UsageError as error:
            gate.result.checks.append(_not_judged(file, str(error), "failed"))
            return "failed"
        checked = gate.check(task.match, tests)
        if (
            checked.has_passed
            and checked.solution_files
            and self._sources.is_as_digested(task.place)
        ):
            receipts.issue(checked.solution_files, file.marks, task.conditions)
        else:
            receipts.revoke(task.solution_files, task.conditions)
        return checked.words


def _batches(tasks: Sequence[_Task]) -> Iterator[list[_Task]]:
    """Join whole problems' tasks into batches that are large enough to keep every core building."""
    by_place: dict[Path | None, list[_Task]] = {}
    for task in tasks:
        by_place.setdefault(task.place, []).append(task)
    batch: list[_Task] = []
    for group in by_place.values():
        batch += group
        if len(batch) >= BUILDS_PER_CORE * len(usable_cores()):
            yield batch
            batch = []
    if batch:
        yield batch
