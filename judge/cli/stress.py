import shlex
from pathlib import Path
from typing import Annotated

import typer

from judge.cli.command import BUILDING, SolutionName, takes
from judge.common import console, platforms
from judge.options.shared import Options

EXAMPLES = """
polyjudge new mine.cpp
polyjudge stress mine.cpp --budget 10s
"""


@takes(
    f"suite problem tests budget time_limit memory_limit kind {BUILDING}",
    tests="Do not search, but shrink this input, or the first in this folder that fails.",
    budget="The time to spend searching. Shrinking may take as long again. [default: 25s]",
)
def stress(
    solution: SolutionName,
    options: Options,
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR", help="Save counterexample.in and counterexample.out in this folder."
        ),
    ] = Path(),
    seed: Annotated[
        str, typer.Option(metavar="TEXT", help="The random seed. Another seed tries other inputs.")
    ] = "1",
) -> None:
    """Search for an input on which a solution fails, and shrink it.

    It spreads its time over all the suite's sizes. If an input fails, it prints and saves the
    smallest failing input that it can find, with the right answer, and the exit status is 1.
    """
    platforms.require_judging()
    from judge.reports.submission import case_lines
    from judge.results import Verdict
    from judge.workflows.stress.run import stress as search

    tried, case, is_interactive, coverage, is_in_bytes = search(solution, options, out, seed)
    if case is None:
        print(f"No failure in {tried} input{'s' if tried != 1 else ''}.")
        for least, most, count in coverage:
            sizes = f"{least} to {most}" if least < most else least
            print(f"{count:>7} of {f'{sizes} bytes' if is_in_bytes else f'size {sizes}'}")
        return
    print(f"{case.run.verdict}: {console.printable(case.run.message)}")
    if case.run.has_started:
        stderr = "" if case.run.verdict == Verdict.RE else case.run.stderr
        outputs = {} if is_interactive else {"Expected": case.answer, "Got": case.output}
        print(case_lines({"Input": case.input} | outputs, stderr), end="")
        replay = ["polyjudge", "submit", solution, "--tests", str(out / "counterexample.in")]
        replay += options.as_arguments(
            "suite problem kind include env language time_limit memory_limit"
        )
        print(f"\nReplay it with: {console.one_line(shlex.join(replay))}")
    raise typer.Exit(1)
