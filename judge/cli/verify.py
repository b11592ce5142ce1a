import re
from pathlib import Path
from typing import Annotated

import typer

from judge.cli import gating, options
from judge.common import platforms
from judge.common.errors import UsageError

EXAMPLES = """
polyjudge verify
polyjudge verify --against main... --junit junit.xml
polyjudge verify --ci --shard 1/4 --timeout 30min --strict
"""


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise ValueError(f"{text!r} is not K/N with K from 1 to N, like 1/4")
    return int(match[1]), int(match[2])


def verify(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="PATH",
            help="The files to verify, or folders to search for them. [default: the current "
            "folder]",
        ),
    ] = None,
    problems: options.Problems = None,
    against: gating.Against = None,
    ci: gating.Ci = False,
    everything: Annotated[
        bool,
        typer.Option("--all", help="With a baseline, also judge the files that have a receipt."),
    ] = False,
    resume: Annotated[
        bool,
        typer.Option(
            "--resume", help="Skip the files that have passed as they are, even without a baseline."
        ),
    ] = False,
    shard: Annotated[
        str,
        typer.Option(
            metavar="K/N", help="Judge only the Kth of N parts, such as 1/4, for one of N CI jobs."
        ),
    ] = "1/1",
    timeout: Annotated[
        float | None,
        options.duration(
            "--timeout",
            "Start nothing new after this time, such as 30min. The rest is `not judged`.",
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List the files that would run and why, and run none.")
    ] = False,
    junit: gating.Junit = None,
    json: options.JsonFile = None,
    quick: options.Quick = False,
    only: options.Only = None,
    strict: gating.Strict = False,
    fail_on_unclear: gating.FailOnUnclear = False,
    threshold: options.Threshold = None,
    budget: gating.Budget = None,
    measure: options.MeasureOption = None,
    time_limit: Annotated[
        float | None,
        options.duration(
            "--time-limit",
            "The CPU time allowed on each test, such as 2s, for files that have no TLE comment. "
            "[default: the problem's]",
        ),
    ] = None,
    include: options.Includes = None,
    language: options.LanguageName = None,
    require_confinement: options.RequireConfinement = False,
) -> None:
    """Check a library in CI, by judging its verification files.

    A verification file is a solution that names its problem, as in `#define PROBLEM
    "https://judge.yosupo.jp/problem/unionfind"`. Files written for verification-helper or
    competitive-verifier work as they are. With a baseline, a file that has changed is also
    timed beside its version there, and one that has passed as it is, is skipped. The exit status is
    1 if any line of the report says FAIL, but 2 if the only fault is that no file could be judged.
    """
    platforms.require_judging()
    from judge.expectations.settings import CheckSettings
    from judge.reports.checks import dry_run_lines
    from judge.revisions.baseline import find_baseline
    from judge.timing.pairs import require_tools
    from judge.workflows.gate.parts import GateReport
    from judge.workflows.verify.opening import open_library
    from judge.workflows.verify.run import Verifier, VerifyOptions
    from judge.workflows.verify.selection import Shard

    if everything and resume:
        raise UsageError("--all judges every file, and --resume skips some; give only one")
    part = Shard(*options.parsed_by(_shard, "--shard")(shard))
    build_options = options.build_options(include, language)
    library, plans = open_library(
        paths, problems, build_options, require_confinement, quick, time_limit
    )
    against, notes = gating.baseline_ref(against, ci, measure, library.root)
    settings = CheckSettings().overridden(threshold=threshold, budget=budget, measure=measure)
    require_tools(settings)
    baseline = None if against is None else find_baseline(library.root, against)
    uses_receipts = resume or bool(baseline and not everything)
    chosen = VerifyOptions(settings, only or (), uses_receipts, part, timeout)
    title = f"polyjudge verify, shard {shard}" if part.total > 1 else "polyjudge verify"
    if dry_run:
        reasons = Verifier(library, plans, baseline, chosen, report := GateReport()).dry_run()
        print(*dry_run_lines(title, notes, reasons, report.checks), sep="\n")
        return

    repeated = gating.as_arguments(
        problems=problems,
        against=against,
        quick=quick,
        strict=strict,
        fail_on_unclear=fail_on_unclear,
        threshold=threshold and f"{100 * threshold:g}%",
        budget=budget and f"{budget:g}s",
        measure=against and measure,
        time_limit=time_limit and f"{time_limit:g}s",
        include=include,
        language=language,
    )
    command = ["polyjudge", "verify", *repeated]
    gating.GateOutput(junit, json, strict, fail_on_unclear, command, notes).run_and_report(
        title, library.root.name, lambda x: Verifier(library, plans, baseline, chosen, x).run()
    )
