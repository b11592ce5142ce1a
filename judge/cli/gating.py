"""`check` and `verify` share these options, and this way to report and exit."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from judge.cli import options
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_file, write_file
from judge.common.measure import Measure

if TYPE_CHECKING:
    from judge.results.checks import Check
    from judge.workflows.gate.parts import Part

STEP_SUMMARY_BYTES = 10**6  # GitHub drops a summary of over 1 MiB

Against = Annotated[
    str | None,
    typer.Option(
        metavar="GIT_REF",
        help="Also fail if a solution is slower than it was at this commit, the baseline. With "
        "three dots, as in main..., the baseline is where your branch left main.",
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


def require_against(against: str | None, measure: Measure | None) -> None:
    if against is None and measure is not None:
        raise UsageError("--measure says how to compare with a baseline, so it goes with --against")


@dataclass(frozen=True)
class Ending:
    """These options say where a command saves its outcomes, and which of them fail it."""

    junit: Path | None
    json: Path | None
    strict: bool
    fail_on_unclear: bool

    def after(
        self, title: str, name: str, work: "Callable[[list[Part], list[Check]], None]"
    ) -> NoReturn:
        """Call `work`, which fills a list of parts and one of further checks; then report and exit.

        The runs so far are saved even if it is interrupted. `title` opens the printed summary, and
        `name` is the suite's name in the saved files.
        """
        from judge.reports import checks as report
        from judge.results.checks import EMPTY_RUNS, Check, Outcome, would_pass_unjudged
        from judge.workflows.gate.parts import joined_results

        ensure_writable_file(self.junit)
        ensure_writable_file(self.json)
        parts: list[Part] = []
        further: list[Check] = []
        is_complete = False
        try:
            work(parts, further)
            is_complete = True
        finally:
            checks = [
                check.under(strict=self.strict, fail_on_unclear=self.fail_on_unclear)
                for check in (*(x for part in parts for x in part.named_checks), *further)
            ]
            if is_complete and would_pass_unjudged(checks):
                checks.append(Check.of(name, Outcome.NOTHING_JUDGED, "error", "no test could run"))
            if self.json is not None and (is_complete or any(x.recorder.runs for x in parts)):
                joined_results(name, parts, checks, is_complete).save(self.json)

        here = re.compile(rf"(?<![\w/.]){re.escape(str(Path.cwd()))}/")
        brief = [check._replace(detail=here.sub("", check.detail)) for check in checks]
        print(*(lines := report.summary(title, brief)), sep="\n")
        if self.junit is not None:
            write_file(self.junit, report.junit(name, checks))
        if step_summary := os.environ.get("GITHUB_STEP_SUMMARY"):
            with Path(step_summary).open("a", encoding="utf-8") as file:
                file.write(f"\n{report.as_markdown(lines, STEP_SUMMARY_BYTES - file.tell())}")
        errors = {check.outcome for check in checks if check.status == "error"}
        if errors - EMPTY_RUNS:
            raise typer.Exit(3)
        raise typer.Exit(1 if any(x.status == "failed" for x in checks) else 2 if errors else 0)
