from pathlib import Path
from typing import Annotated

import typer

from judge.cli import gating, options
from judge.common import platforms

EXAMPLES = """
polyjudge verify
polyjudge verify --against main... --junit junit.xml
"""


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
    everything: Annotated[
        bool,
        typer.Option("--all", help="With --against, also judge the files that have not changed."),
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
    competitive-verifier work as they are. With --against, only the files that have changed are run,
    and each is also timed beside its version at that commit. The exit status is 1 if any line of
    the report says FAIL, but 2 if the only fault is that no file could be judged.
    """
    platforms.require_judging()
    from judge.results.checks import Check
    from judge.suites.expectations import CheckSettings
    from judge.timing.pairs import require_tools
    from judge.workflows.gate.baseline import find_baseline
    from judge.workflows.gate.parts import Part
    from judge.workflows.verify.opening import open_library
    from judge.workflows.verify.run import Verifier

    gating.require_against(against, measure)
    settings = CheckSettings().overridden(threshold=threshold, budget=budget, measure=measure)
    require_tools(settings)
    choices = options.choices(include, language)
    library, plans = open_library(paths, problems, choices, require_confinement, quick, time_limit)
    baseline = None if against is None else find_baseline(library.root, against)

    def work(parts: list[Part], checks: list[Check]) -> None:
        Verifier(library, plans, settings, baseline, everything, parts, checks).run(only or [])

    ending = gating.Ending(junit, json, strict, fail_on_unclear)
    ending.after("polyjudge verify", library.root.name, work)
