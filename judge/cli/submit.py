import shlex
from collections.abc import Iterator
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from judge.cli.command import BUILDING, SolutionName, exit_after, takes
from judge.common import console, platforms
from judge.common.files import start_of
from judge.options.shared import Options
from judge.options.submit import SubmitOptions

if TYPE_CHECKING:
    from judge.workflows.submit import Submission, Submitted

EXAMPLES = """
polyjudge new mine.cpp
polyjudge submit mine.cpp
polyjudge submit mine.cpp --suite p10249 --time-limit 10s
polyjudge submit mine.cpp --only n255_1 --debug
"""


class Rivals(StrEnum):
    BEST = "best"
    ALL = "all"
    NONE = "none"


def _print_last_run(is_verbose: bool, submission: "Submission") -> None:
    from judge.reports.submission import printed_lines, run_lines

    if len(submission.runs) == 1 and "[" in submission.runs[0].solution:
        print(f"{console.one_line(submission.runs[0].solution)}:")
    width = max(len(test.name) for test in submission.plan.tests)
    print(run_lines(submission.runs, width), flush=True)
    # The message of an RE has both ends of it already.
    if is_verbose and submission.printed and submission.printed not in submission.runs[-1].message:
        print(printed_lines(submission.printed), flush=True)


def _print_verdict(submission: "Submission", is_verbose: bool) -> None:
    from judge.reports.submission import closing_line, first_failure_lines, score_lines

    if submission.first_failure:
        test, run, output, _ = submission.first_failure
        run = run.model_copy(update={"stderr": ""}) if is_verbose else run  # it has been shown
        outputs = None if submission.plan.suite.is_interactive else (start_of(test.answer), output)
        print(first_failure_lines(run, start_of(test.input), outputs, test.answer_source), end="")
    left_out = submission.plan.left_out
    closing = closing_line(submission.runs, submission.is_short_of_full_marks, left_out)
    print(score_lines(submission.totals) + closing, flush=True)


def _next_steps(
    submission: "Submission", solution: str, options: Options, is_debug: bool
) -> Iterator[str]:
    """Yield the lines that say what the user can do next, each with its command."""
    from judge.results import Verdict
    from judge.submissions.solution import BrokenSolution

    [judged] = submission.plan.solutions
    parameters = () if isinstance(judged, BrokenSolution) else judged.project.parameters.items()

    def command(name: str, kept: str, *more: str | Path) -> str:
        same = [*options.as_arguments(f"{kept} kind include env language time_limit memory_limit")]
        same += (word for pair in parameters for word in ("--param", "=".join(pair)))
        return shlex.join(["polyjudge", name, solution, *map(str, more), *same])

    if submission.fitting_suite:
        fitting = command("submit", "quick", "--suite", submission.fitting_suite)
        yield f"It passes a small test in another suite's format. To use that: {fitting}"
    if (failure := submission.first_failure) and failure.saved:
        only = ["--only", failure.test.name, *(["--debug"] if is_debug else [])]
        yield f"Its input is saved as {failure.saved}"
        yield "Run it again with: " + command(
            "submit", "suite problem tolerance tests quick", *only
        )
        can_shrink = not submission.plan.suite.user_problem and not is_debug and not parameters
        if can_shrink and failure.run.verdict in (Verdict.WA, Verdict.RE):
            yield f"Shrink it with: {command('stress', 'suite problem', '--tests', failure.saved)}"
    if submission.failed_warm_up:
        again = command("submit", "suite problem", "--tests", submission.failed_warm_up)
        yield f"But it failed on an input of its warm-up, which is no test. See how: {again}"


@takes(
    f"suite problem tolerance tests only time_limit memory_limit json kind quick param {BUILDING}",
    only="Run only the tests of this name (n255_1) or pattern ('n20000*'). May be repeated.",
)
def submit(
    solution: SolutionName,
    options: Options,
    wanted: SubmitOptions,
    rank: Annotated[
        Rivals,
        typer.Option(
            help="If your file passes, time it beside the built-in solutions: the last version of "
            "each algorithm (best), every version (all), or none. --debug and --profile mean none."
        ),
    ] = Rivals.BEST,
) -> None:
    """Judge one solution, and print its verdict on each test.

    A solution is a program that reads standard input and writes standard output, or a Python file
    that defines the problem's function, such as compose(f, g). The exit status is 1 unless it
    passes every test.
    """
    platforms.require_judging()
    from judge.reports import terminal
    from judge.reports.comparisons import comparisons_section
    from judge.reports.profile import profile_lines
    from judge.reports.ranking import against_rivals
    from judge.reports.sweeps import sweeps_section
    from judge.results.grid import Grid
    from judge.workflows.submit import submit_variants

    def conclude(submission: "Submission") -> None:
        _print_verdict(submission, wanted.verbose)
        for line in _next_steps(submission, solution, options, wanted.debug):
            print(console.one_line(line), flush=True)
        if submission.profile:
            print(profile_lines(submission.profile), end="", flush=True)

    def show_times(submitted: "Submitted") -> None:
        _, results, ranking = submitted
        if ranking:
            terminal.show([against_rivals(*ranking)])
        elif compared := list(comparisons_section(results.comparisons)):
            terminal.show([*compared, *sweeps_section(results, Grid(results))])

    on_run = partial(_print_last_run, wanted.verbose)
    submissions, results, _ = submit_variants(
        solution, options, wanted, rank, on_run, conclude, show_times
    )
    raise exit_after(results.runs, not all(submission.passed for submission in submissions))
