from pathlib import Path
from typing import Annotated

import typer

from judge.cli.options import Includes, JudgingSuite, ProblemName, Quick, chosen_suite

EXAMPLES = """
polyjudge gen --out tests
polyjudge gen --suite reversion --quick --with-limits --out luogu.zip
"""


def gen(
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            help="The folder to write to. A name that ends in .zip gives a zip for Luogu instead.",
        ),
    ],
    suite: JudgingSuite = None,
    problem: ProblemName = None,
    include: Includes = None,
    quick: Quick = False,
    with_limits: Annotated[
        bool,
        typer.Option(
            "--with-limits", help="Also write Luogu's config.yml, with each test's limits."
        ),
    ] = False,
) -> None:
    """Write a suite's tests to files, as NAME.in and NAME.out."""
    from judge.common import console, platforms
    from judge.common.files import ensure_writable_folder
    from judge.judging.plan import make_plan
    from judge.testsets.export import write_folder, write_luogu_zip

    loaded, is_zip = chosen_suite(suite, problem, include), out.suffix.lower() == ".zip"
    if loaded.user_problem and loaded.user_problem.reference:  # its reference runs in the sandbox
        platforms.require_judging()
    ensure_writable_folder(out.parent if is_zip else out)
    tests = make_plan(loaded, [], quick=quick).tests
    (write_luogu_zip if is_zip else write_folder)(tests, out, with_limits)
    console.notice(f"wrote {len(tests)} tests to {out}")
