from pathlib import Path
from typing import Annotated

import typer

from judge.cli.command import BUILDING, takes
from judge.cli.gating import GATING, report_and_exit, title
from judge.common import platforms
from judge.options.shared import Options
from judge.options.verify import VerifyOptions

EXAMPLES = """
polyjudge verify
polyjudge verify --against main... --junit junit.xml
polyjudge verify --ci --shard 1/4 --timeout 30min --strict
"""


@takes(
    f"problems {GATING} time_limit memory_limit {BUILDING}",
    memory_limit="The memory allowed on each test, such as 4GiB, for files with no MLE comment. "
    "[default: the problem's]",
    only="Run only the files of this name or pattern, or only this compiler. May be repeated.",
    time_limit="The CPU time allowed on each test, such as 2s, for files that have no TLE comment. "
    "[default: the problem's]",
)
def verify(
    options: Options,
    own: VerifyOptions,
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="PATH",
            help="The files to verify, or folders to search for them. [default: the current "
            "folder]",
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List the files that would run and why, and run none.")
    ] = False,
) -> None:
    """Check a library in CI, by judging its verification files.

    A verification file is a solution that names its problem, as in `#define PROBLEM
    "https://judge.yosupo.jp/problem/unionfind"`. Files written for verification-helper or
    competitive-verifier work as they are. With a baseline, a file that has changed is also
    timed beside its version there, and one that has passed as it is, is skipped. The exit status is
    1 if any line of the report says FAIL, but 2 if the only fault is that no file could be judged.
    """
    platforms.require_judging()
    from judge.reports.checks import dry_run_lines
    from judge.workflows.verify.run import Verifier

    verifier = Verifier(paths, options, own)
    if not dry_run:
        report_and_exit("verify", verifier.run(), options)
    reasons, heading = verifier.dry_run(), title("verify", verifier.subject)
    print(*dry_run_lines(heading, verifier.notes, reasons, verifier.report.checks), sep="\n")
