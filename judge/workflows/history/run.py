"""This module makes each solution's timeline: it finds the versions, and has them measured."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_file
from judge.expectations.settings import CheckSettings
from judge.judging.runner import Runner
from judge.options.shared import Options
from judge.reports.bundle import save_reports
from judge.results import Results
from judge.results.checks import Outcome
from judge.results.history import Timeline
from judge.revisions.git import repository_around
from judge.revisions.matching import NotInRepository
from judge.timing.pairs import open_pairs, require_tools
from judge.workflows.gate.report import SuiteResult, joined_results
from judge.workflows.history.commits import Range
from judge.workflows.history.subjects import LeftOut, Subject, of_library, of_suite
from judge.workflows.history.version_timer import VersionTimer
from judge.workflows.history.versions import Version, VersionFinder
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session
from judge.workflows.verify.problems import NoTests
from judge.workflows.verify.selection import open_library


def history(
    commits: str,
    options: Options,
    paths: Sequence[Path],
    bisects: bool,
    out: Path | None,
    show: Callable[[Results], None] = lambda _: None,
) -> Results:
    """Follow the verification files under `paths`, or else a suite's solutions, through a range.

    What has been measured is saved even after Ctrl-C.
    """
    if bool(paths) == bool(options.suite or options.problem):
        raise UsageError(
            "say what to follow: either a suite's solutions, with --suite or --problem, or "
            "verification files, with --verify"
        )
    if options.problems and not paths:
        raise UsageError("--problems is for verification files, so it goes with --verify")
    session = Session(options)
    if paths:
        library, plans = open_library(paths, session)
        folder, settings = library.root, CheckSettings()
        found = of_library(library, plans, options.only or ())
    else:
        suite = session.suite(default="timing")
        folder, settings, found = suite.path.resolve().parent, suite.check, of_suite(suite, session)
    require_tools(settings := session.check_settings(settings))
    maker = TimelineMaker(Range(repository_around(folder), commits), settings, bisects, session)
    if not (subjects := list(found)):
        raise UsageError("the suite expects none of these solutions to be right, so none is timed")
    files = list(filter(None, [options.json, out and out / "results.json"]))
    for file in files:
        ensure_writable_file(file)
    is_complete = False
    try:
        maker.follow(subjects)
        is_complete = True
    finally:
        results = maker.results(commits, is_complete)
        if is_complete:
            show(results)  # first, as saving may fail
        for file in files if results.history else ():
            results.save(file)
        if out and results.history:
            save_reports(results, out)
    return results


@dataclass
class TimelineMaker:
    """This follows solutions through a range of commits, and keeps their timelines.

    With `bisects`, it times only the versions that lead to the first slower one.
    """

    commits: Range
    settings: CheckSettings
    bisects: bool
    session: Session
    timelines: list[Timeline] = field(default_factory=list)
    _suite_results: list[SuiteResult] = field(default_factory=list)

    def results(self, name: str, is_complete: bool) -> Results:
        results = joined_results(name, self._suite_results, [], is_complete)
        return results.model_copy(update={"history": self.timelines})

    def follow(self, subjects: Sequence[Subject | LeftOut]) -> None:
        with console.progress(f"following {len(self.commits.commits) - 1} commits") as tell:
            for subject in subjects:
                name = subject.name if isinstance(subject, LeftOut) else subject.today.name
                try:
                    if isinstance(subject, LeftOut):
                        raise NoTests(subject.why)
                    timeline = self._timeline(subject, tell)
                except (NoTests, NotInRepository) as lack:
                    outcome = (
                        Outcome.NOT_JUDGED if isinstance(lack, NoTests) else Outcome.NOT_COMPARED
                    )
                    timeline = Timeline(solution=name, outcome=outcome, note=str(lack))
                self.timelines.append(timeline)
                tell(f"{name}: {timeline.outcome}")

    def _timeline(self, subject: Subject, tell: Callable[[str], None]) -> Timeline:
        finder = VersionFinder(subject, self.commits, self.session)
        if not (indexes := finder.commits_with_it()):
            raise NotInRepository("no commit of the range has it")
        versions = finder.versions([indexes[0], indexes[-1]] if self.bisects else indexes)
        if len(versions) > 1 and not self.bisects:
            subject.plan()  # a file with no tests is not worth building
            tell(f"{subject.today.name}: building {len(versions)} versions")
            versions = finder.without_equal_builds(versions)
        timeline = Timeline(
            solution=subject.today.name,
            outcome=Outcome.NEW if indexes[0] else Outcome.UNCHANGED,
            added=self.commits.commits[indexes[0]].hash if indexes[0] else "",
            outside=sorted(finder.outside),
        )
        if len(versions) == 1:
            return timeline
        return self._measured(timeline, subject, finder, indexes, versions, tell)

    def _measured(
        self,
        timeline: Timeline,
        subject: Subject,
        finder: VersionFinder,
        indexes: range,
        versions: Sequence[Version],
        tell: Callable[[str], None],
    ) -> Timeline:
        plan = replace(subject.plan(), solutions=[version.solution for version in versions])
        self._suite_results.append(SuiteResult(recorder := Recorder(plan), "", ""))
        with (
            Runner(plan.run_settings) as runner,
            open_pairs(runner, self.settings, recorder.runs.append) as pairs,
        ):
            timer, culprit = VersionTimer(pairs, plan.tests, tell), ""
            if self.bisects:
                whole, index = timer.bisect(finder.at, indexes)
                culprit = "" if index is None else self.commits.commits[index].hash
                versions = finder.visited(indexes)
                recorder.plan = replace(plan, solutions=[x.solution for x in versions])
            else:
                whole = timer.compare_all(versions)
        recorder.comparisons += timer.comparisons
        update = {
            "outcome": Outcome(whole.outcome) if whole else Outcome.NOT_COMPARED,
            "note": "" if whole else "fewer than two of its versions pass",
            "test": timer.shown.name,
            "measure": self.settings.measure,
            "time_limit": timer.time_limit,
            "points": list(timer.points(versions)),
            "whole": whole,
            "first_slower": culprit,
        }
        return timeline.model_copy(update=update)
