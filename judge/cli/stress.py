import shlex
from pathlib import Path
from typing import Annotated

import typer

from judge.cli import options
from judge.common import console, platforms

EXAMPLES = """
polyjudge new mine.cpp
polyjudge stress mine.cpp --budget 10s
"""


def stress(
    solution: options.SolutionName,
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR", help="Save counterexample.in and counterexample.out in this folder."
        ),
    ] = Path(),
    suite: options.JudgingSuite = None,
    problem: options.ProblemName = None,
    budget: Annotated[
        float | None,
        options.duration(
            "--budget",
            "The time to spend searching. Shrinking may take as long again. [default: 25s]",
        ),
    ] = None,
    seed: Annotated[
        str, typer.Option(metavar="TEXT", help="The random seed. Another seed tries other inputs.")
    ] = "1",
    time_limit: options.TimeLimit = None,
    memory_limit: options.MemoryLimit = None,
    kind: options.KindOption = None,
    include: options.Includes = None,
    language: options.LanguageName = None,
    require_confinement: options.RequireConfinement = False,
) -> None:
    """Search for an input on which a solution fails, and shrink it.

    It tries small inputs first. If one fails, it prints and saves the smallest failing input that
    it can find, with the right answer, and the exit status is 1.
    """
    platforms.require_judging()
    from dataclasses import replace

    from judge.common.errors import JudgeError
    from judge.common.files import ensure_writable_folder, write_file
    from judge.common.units import format_limit
    from judge.judging.plan import settings_for
    from judge.reports.submission import case_lines
    from judge.results import Verdict
    from judge.suites.solutions import named_solution
    from judge.workflows.stress.opening import open_stress

    loaded = options.chosen_suite(suite, problem, include)
    judged = named_solution(solution, loaded, options.build_options(include, language, kind))
    ensure_writable_folder(out)
    settings = settings_for(loaded, require_confinement)
    settings = replace(settings, time_limit=time_limit or loaded.time_limit)
    memory = memory_limit or loaded.memory_limit
    with (
        console.progress("stress testing", lines=False) as step,
        open_stress(judged, loaded, settings, memory, lambda run: step(run.test)) as search,
    ):
        search.search(budget or 25, seed)
        if (found := search.failure) is None:
            print(f"No failure in {search.tried} inputs.")
            return
        if found.run.verdict == Verdict.JE:
            raise JudgeError(found.run.message)
        if not found.run.cpu_seconds:  # it never got as far as an input
            print(f"{found.run.verdict}: {console.printable(found.run.message)}")
            raise typer.Exit(1)
        console.notice(f"{found.run.verdict} on input {search.tried} ({found.run.test})")
        try:
            if not search.shrink(budget or 25):
                console.notice("the budget ran out; a larger --budget may find a smaller input")
        finally:
            case = search.failure or found
            write_file(out / "counterexample.in", case.input)
            write_file(out / "counterexample.out", case.answer)
    print(f"{case.run.verdict}: {console.printable(case.run.message)}")
    stderr = "" if case.run.verdict == Verdict.RE else case.run.stderr
    outputs = {} if loaded.is_interactive else {"Expected": case.answer, "Got": case.output}
    print(case_lines({"Input": case.input} | outputs, stderr), end="")
    replay = ["polyjudge", "submit", solution, "--tests", str(out / "counterexample.in")]
    replay += (["--suite", suite] if suite else []) + (["--problem", problem] if problem else [])
    replay += ["--kind", str(kind)] * (kind is not None)
    replay += [word for folder in include or [] for word in ("--include", str(folder))]
    replay += ["--language", language] if language else []
    replay += ["--time-limit", format_limit(time_limit)] if time_limit else []
    replay += ["--memory-limit", f"{memory_limit / 2**20:.10g}MiB"] if memory_limit else []
    print(f"\nReplay it with: {console.one_line(shlex.join(replay))}")
    raise typer.Exit(1)
