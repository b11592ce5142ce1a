from pathlib import Path
from typing import Annotated

import typer

from judge.cli.command import takes
from judge.common import console, platforms
from judge.options.shared import Options

EXAMPLES = """
polyjudge gen --out tests
polyjudge gen --suite reversion --quick --with-limits --out luogu.zip
"""


@takes("suite problem include quick")
def gen(
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            help="The folder to write to. A name that ends in .zip gives a zip for Luogu instead.",
        ),
    ],
    options: Options,
    with_limits: Annotated[
        bool,
        typer.Option(
            "--with-limits", help="Also write Luogu's config.yml, with each test's limits."
        ),
    ] = False,
) -> None:
    """Write a suite's tests to files, as NAME.in and NAME.out."""
    from judge.common.files import ensure_writable_folder
    from judge.testsets.export import write_folder, write_luogu_zip
    from judge.workflows.session import Session

    session, is_zip = Session(options), out.suffix.lower() == ".zip"
    suite = session.suite()
    if suite.user_problem and suite.user_problem.reference:  # its reference runs in the sandbox
        platforms.require_judging()
    ensure_writable_folder(out.parent if is_zip else out)
    tests = session.plan(suite).tests
    (write_luogu_zip if is_zip else write_folder)(tests, out, with_limits)
    console.notice(f"wrote {len(tests)} tests to {out}")
