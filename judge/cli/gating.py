"""`check` and `verify` share this way to report and exit."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from judge.common.files import write_file
from judge.options.shared import Options

if TYPE_CHECKING:
    from judge.results.checks import Check
    from judge.workflows.gate.report import Gated

GATING = "against ci junit json quick only strict fail_on_unclear threshold budget measure"
# The command that repeats one solution's check has these options too.
_REPEATED = (
    "problems against quick strict fail_on_unclear threshold budget measure time_limit include "
    "memory_limit env language"
)
STEP_SUMMARY_BYTES = 10**6  # GitHub drops a summary of over 1 MiB


def title(command: str, subject: str) -> str:
    return f"polyjudge {command}, {subject}" if subject else f"polyjudge {command}"


def report_and_exit(command: str, gated: "Gated", options: Options) -> NoReturn:
    """Print the summary, then write the results, JUnit and GitHub's summary, and exit."""
    from judge.reports import checks as plain
    from judge.results.checks import EMPTY_RUNS

    checks, is_complete = gated.checks, gated.results.complete
    here = re.compile(rf"(?<![\w/.]){re.escape(str(Path.cwd()))}/")
    brief = [check._replace(detail=here.sub("", check.detail)) for check in checks]
    opening = [plain.headline(title(command, gated.subject), checks, is_complete), *gated.notes]
    print(*plain.summary(opening, brief), sep="\n")
    if options.json is not None and (is_complete or checks or gated.results.runs):
        gated.results.save(options.json)
    if options.junit is not None:
        write_file(options.junit, plain.junit(gated.results.suite, checks))
    measure = options.measure if gated.against else None
    repeated = replace(options, against=gated.against, measure=measure).as_arguments(_REPEATED)
    _tell_github(opening, brief, gated, ["polyjudge", command, *repeated])
    errors = {check.outcome for check in checks if check.status == "error"}
    if not is_complete:
        raise typer.Exit(130)
    if errors - EMPTY_RUNS:
        raise typer.Exit(3)
    raise typer.Exit(1 if any(x.status == "failed" for x in checks) else 2 if errors else 0)


def _tell_github(
    opening: Sequence[str], checks: "Sequence[Check]", gated: "Gated", command: Sequence[str]
) -> None:
    from judge.reports import github

    report, figures = gated.report, gated.results.figures
    if os.environ.get("GITHUB_ACTIONS"):
        root = os.environ.get("GITHUB_WORKSPACE") or Path.cwd()
        files = {name: os.path.relpath(path, root) for name, path in report.paths.items()}
        for line in github.annotations(checks, files):
            print(line)
    if step_summary := os.environ.get("GITHUB_STEP_SUMMARY"):
        commands = {x: shlex.join([*command, *own]) for x, own in report.arguments.items()}
        with Path(step_summary).open("a", encoding="utf-8") as file:
            room = STEP_SUMMARY_BYTES - file.tell()
            file.write(f"\n{github.job_summary(opening, checks, figures, commands, room)}")
