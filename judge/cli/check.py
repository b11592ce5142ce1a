from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from judge.cli import gating, options
from judge.common import platforms

EXAMPLES = """
polyjudge check --only kinoshita_li/v4
polyjudge check --suite suite.yaml --against main...
"""


def check(
    suite: Annotated[
        list[str] | None,
        typer.Option(metavar="SUITE", help=f"{options.SUITE_HELP} May be repeated. [default: ci]"),
    ] = None,
    problem: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PROBLEM",
            help="Check the solutions that come with this problem: a name that `polyjudge list` "
            "shows, or the folder of a Library Checker problem or an ICPC package. May be "
            "repeated.",
        ),
    ] = None,
    against: gating.Against = None,
    ci: gating.Ci = False,
    junit: gating.Junit = None,
    json: options.JsonFile = None,
    quick: options.Quick = False,
    only: options.Only = None,
    strict: gating.Strict = False,
    fail_on_unclear: gating.FailOnUnclear = False,
    threshold: options.Threshold = None,
    budget: gating.Budget = None,
    measure: options.MeasureOption = None,
    include: options.Includes = None,
    language: options.LanguageName = None,
    require_confinement: options.RequireConfinement = False,
) -> None:
    """Check a suite's solutions in CI, for verdicts and slowdowns.

    Each solution must pass every test, unless the suite expects another verdict of it. With
    --against, a solution that has changed is also timed beside its version at that commit. The exit
    status is 1 if any line of the report says FAIL.
    """
    platforms.require_judging()
    from judge.expectations.settings import matches
    from judge.suites.solutions import suite_solutions
    from judge.timing.pairs import require_tools
    from judge.workflows.gate.parts import GateReport
    from judge.workflows.gate.suites import SuiteGate

    def fits(choice: str, names: Iterable[str]) -> bool:
        return any(matches(name, choice) for name in names)

    suites = {x: options.chosen_suite(x, None, include) for x in suite or ["ci"] * (not problem)}
    suites |= {x: options.chosen_suite(None, x, include, default="ci") for x in problem or ()}
    folder = next(iter(suites.values())).path.resolve().parent
    against, notes = gating.baseline_ref(against, ci, measure, folder)
    build_options, gates = options.build_options(include, language), {}
    names = [name for loaded in suites.values() for name in loaded.solutions]
    for label, loaded in suites.items():  # refuse any mistake before the first suite runs
        # A name that fits no suite is kept too, so that it is refused.
        own_only = [x for x in only or () if fits(x, loaded.solutions) or not fits(x, names)]
        if own_only or not only:
            settings = loaded.check.overridden(threshold=threshold, budget=budget, measure=measure)
            if against is not None:
                require_tools(settings)
            prefix, solutions = (
                f"{label}: " * (len(suites) > 1),
                suite_solutions(loaded, own_only, build_options),
            )
            gates[label] = SuiteGate(
                prefix, loaded, solutions, settings, build_options, against, require_confinement
            )

    def work(report: GateReport) -> None:
        for label, gate in gates.items():
            gate.announce(report, ["--problem" if label in (problem or ()) else "--suite", label])
        for gate in gates.values():
            gate.run(quick, report, len(gates))

    name = ", ".join(loaded.name for loaded in suites.values())
    repeated = gating.as_arguments(
        against=against,
        quick=quick,
        strict=strict,
        fail_on_unclear=fail_on_unclear,
        threshold=threshold and f"{100 * threshold:g}%",
        budget=budget and f"{budget:g}s",
        measure=against and measure,
        include=include,
        language=language,
    )
    command = ["polyjudge", "check", *repeated]
    output = gating.GateOutput(junit, json, strict, fail_on_unclear, command, notes)
    titles = (
        x.path.name if x.path.name == Path(given).name else f"suite {x.name}"
        for given, x in suites.items()
    )
    output.run_and_report(f"polyjudge check, {', '.join(titles)}", name, work)
