from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from judge.cli.command import BUILDING, SolutionName, exit_after, takes
from judge.common import platforms
from judge.common.files import start_of
from judge.options.shared import Options

if TYPE_CHECKING:
    from judge.workflows.submit import Submission

EXAMPLES = """
polyjudge new mine.cpp
polyjudge submit mine.cpp
polyjudge submit mine.cpp --suite p10249 --time-limit 10s
"""


class Rivals(StrEnum):
    BEST = "best"
    ALL = "all"
    NONE = "none"


def _print_last_run(submission: "Submission") -> None:
    from judge.reports.submission import run_lines

    width = max(len(test.name) for test in submission.plan.tests)
    print(run_lines(submission.runs, width), flush=True)


def _print_verdict(submission: "Submission") -> None:
    from judge.reports.submission import closing_line, first_failure_lines, score_lines

    if submission.first_failure:
        test, run, output = submission.first_failure
        outputs = None if submission.plan.suite.is_interactive else (start_of(test.answer), output)
        print(first_failure_lines(run, start_of(test.input), outputs, test.answer_source), end="")
    closing = closing_line(submission.runs, submission.is_short_of_full_marks)
    print(score_lines(submission.totals) + closing, flush=True)


@takes(f"suite problem tolerance tests time_limit memory_limit json kind quick {BUILDING}")
def submit(
    solution: SolutionName,
    options: Options,
    rank: Annotated[
        Rivals,
        typer.Option(
            help="If your file passes, time it beside the built-in solutions: the last version of "
            "each algorithm (best), every version (all), or none."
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
    from judge.reports.ranking import against_rivals
    from judge.workflows.rank import beside_built_ins
    from judge.workflows.submit import submit as judge_solution

    submission = judge_solution(solution, options, _print_last_run)
    _print_verdict(submission)
    if submission.passed and rank != Rivals.NONE:
        ranking = beside_built_ins(submission.plan, submission.runs, rank == Rivals.ALL)
        terminal.show([against_rivals(*ranking)] if ranking else [])
    raise exit_after(submission.runs, not submission.passed)
