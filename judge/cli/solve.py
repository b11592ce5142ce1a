import sys
from pathlib import Path
from typing import Annotated

import typer

from judge.common import console
from judge.common.errors import UsageError, suggestion
from judge.common.files import read_file
from judge.problems import built_in_problem

EXAMPLES = """
printf '4 3\\n1 2 3 4 5\\n1 2 3 4\\n' | polyjudge solve
"""


def solve(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="The input. [default: standard input]")
    ] = None,
    solution: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The built-in to use, such as brent_kung/v2. [default: the fastest method]",
        ),
    ] = None,
    suite: Annotated[
        str | None,
        typer.Option(
            metavar="SUITE",
            help="Solve this suite's problem, in its input format. [default: p5373]",
        ),
    ] = None,
) -> None:
    """Print the right answer to one input.

    By default the input is Luogu P5373's: n and m, then the n + 1 coefficients of f, then the m + 1
    of g, lowest degree first. The answer is the first n + 1 coefficients of f(g), mod 998244353.
    """
    name = "series"
    if suite is not None:
        from judge.suites.suite import load_suite

        loaded = load_suite(suite)
        name = loaded.problem_name
        if not loaded.problem.built_ins:
            raise UsageError(
                f"suite {loaded.name}: only a built-in problem can be solved; "
                "`polyjudge list` shows them"
            )
    problem = built_in_problem(name)
    if solution is not None and solution not in problem.built_ins:
        raise UsageError(f"no built-in named {solution}; {suggestion(solution, problem.built_ins)}")
    if file is None or file == Path("-"):
        data, source = sys.stdin.buffer.read(), "standard input"
    else:
        data, source = read_file(file), str(file)
    console.show_log("solutions")
    sys.stdout.buffer.write(problem.solve(data, source, solution))
    sys.stdout.buffer.flush()
