"""`check` and `verify` share these options, and this way to report and exit."""

import os
import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from judge.cli import options
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_file, write_file
from judge.common.measure import Measure

if TYPE_CHECKING:
    from judge.results import Figures
    from judge.results.checks import Check
    from judge.workflows.gate.parts import GateReport

STEP_SUMMARY_BYTES = 10**6  # GitHub drops a summary of over 1 MiB

Against = Annotated[
    str | None,
    typer.Option(
        metavar="GIT_REF",
        help="Also fail if a solution is slower than it was at this commit, the baseline. With "
        "three dots, as in main..., the baseline is where your branch left main.",
    ),
]
Ci = Annotated[
    bool,
    typer.Option(
        "--ci",
        help="Take the baseline from GitHub's or GitLab's variables: a pull request's base, or the "
        "commit before a push.",
    ),
]
Junit = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Save the outcomes as JUnit XML, for a CI server."),
]
FailOnUnclear = Annotated[
    bool,
    typer.Option(
        "--fail-on-unclear", help="Also fail if the budget ends before a comparison is decided."
    ),
]
Strict = Annotated[
    bool,
    typer.Option(
        "--strict", help="Also fail if anything is reported as `not judged` or `not compared`."
    ),
]
Budget = Annotated[
    float | None,
    options.duration(
        "--budget",
        "With --against, the time to spend measuring each changed solution, such as 30s. "
        "[default: 18s, unless the suite sets it]",
    ),
]


def baseline_ref(
    against: str | None, is_ci: bool, measure: Measure | None, folder: Path
) -> tuple[str | None, list[str]]:
    """Return the commit to compare with, if any, and a note for the report if CI names none."""
    if is_ci and against is not None:
        raise UsageError("--ci finds the baseline by itself, so leave out --against")
    if not is_ci and against is None and measure is not None:
        raise UsageError("--measure says how to compare with a baseline, so it goes with --against")
    if not is_ci:
        return against, []
    from judge.revisions.ci import ci_baseline

    commit, why_none = ci_baseline(folder)
    return commit, [] if commit else [f"There is no baseline to compare with, as {why_none}."]


def as_arguments(**given: object) -> list[str]:
    """Return the options that were given, as the words of a command line."""
    words = []
    for name, value in given.items():
        flag = f"--{name.replace('_', '-')}"
        for item in filter(None, value if isinstance(value, list) else [value]):
            words += [flag] if item is True else [flag, str(item)]
    return words


@dataclass(frozen=True)
class GateOutput:
    """These options say where a command saves its outcomes, and which of them fail it."""

    junit: Path | None
    json: Path | None
    strict: bool
    fail_on_unclear: bool
    command: Sequence[str]  # it repeats a solution's check, given the arguments that pick that one
    notes: Sequence[str] = ()

    def run_and_report(
        self, title: str, name: str, work: "Callable[[GateReport], None]"
    ) -> NoReturn:
        """Call `work`, which fills a report; then print and save that, and exit.

        That is done even if it is interrupted. `title` opens the printed summary, and `name` is
        the suite's name in the saved files.
        """
        from judge.reports import checks as plain
        from judge.results.checks import EMPTY_RUNS, Check, Outcome, would_pass_unjudged
        from judge.workflows.gate.parts import GateReport, joined_results

        ensure_writable_file(self.junit)
        ensure_writable_file(self.json)
        report, is_complete = GateReport(), False
        try:
            work(report)
            is_complete = True
        except KeyboardInterrupt:
            report.further += report.not_reached("the command was interrupted")
        finally:
            strictness = {"strict": self.strict, "fail_on_unclear": self.fail_on_unclear}
            checks = [check.under(**strictness) for check in report.checks]
            if is_complete and not report.is_left_to_others and would_pass_unjudged(checks):
                checks.append(Check.of(name, Outcome.NOTHING_JUDGED, "error", "no test could run"))
            results = joined_results(name, report.parts, checks, is_complete)
            if self.json is not None and (is_complete or checks or results.runs):
                results.save(self.json)

        here = re.compile(rf"(?<![\w/.]){re.escape(str(Path.cwd()))}/")
        brief = [check._replace(detail=here.sub("", check.detail)) for check in checks]
        opening = [plain.headline(title, checks, is_complete), *self.notes]
        print(*plain.summary(opening, brief), sep="\n")
        if self.junit is not None:
            write_file(self.junit, plain.junit(name, checks))
        self._tell_github(opening, brief, results.figures, report)
        errors = {check.outcome for check in checks if check.status == "error"}
        if not is_complete:
            raise typer.Exit(130)
        if errors - EMPTY_RUNS:
            raise typer.Exit(3)
        raise typer.Exit(1 if any(x.status == "failed" for x in checks) else 2 if errors else 0)

    def _tell_github(
        self,
        opening: Sequence[str],
        checks: "Sequence[Check]",
        figures: "Sequence[Figures]",
        report: "GateReport",
    ) -> None:
        from judge.reports import github

        if os.environ.get("GITHUB_ACTIONS"):
            root = os.environ.get("GITHUB_WORKSPACE") or Path.cwd()
            files = {name: os.path.relpath(path, root) for name, path in report.paths.items()}
            for line in github.annotations(checks, files):
                print(line)
        if step_summary := os.environ.get("GITHUB_STEP_SUMMARY"):
            commands = {x: shlex.join([*self.command, *own]) for x, own in report.arguments.items()}
            with Path(step_summary).open("a", encoding="utf-8") as file:
                room = STEP_SUMMARY_BYTES - file.tell()
                file.write(f"\n{github.job_summary(opening, checks, figures, commands, room)}")
