"""Several commands share these options, and the functions that interpret them."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from judge.common.errors import UsageError
from judge.common.measure import Measure
from judge.common.units import parse_bytes, parse_seconds, parse_share
from judge.submissions.kind import Kind

if TYPE_CHECKING:
    from judge.submissions.solution import BuildOptions
    from judge.suites.suite import Suite

Value = TypeVar("Value")


def parsed_by(parse: Callable[[str], Value], flag: str) -> Callable[[str], Value]:
    """Return `parse` with its ValueError turned into a usage error that names the flag."""

    def parser(text: str) -> Value:
        try:
            return parse(text)
        except ValueError as error:
            raise UsageError(f"{flag}: {error}") from None

    return parser


def duration(flag: str, help_text: str) -> typer.models.OptionInfo:
    """Return an option that takes a time with its unit, and gives it in seconds."""
    option: typer.models.OptionInfo = typer.Option(
        flag, parser=parsed_by(parse_seconds, flag), metavar="TIME", help=help_text
    )
    return option


SUITE_HELP = "The suite to use: a name that `polyjudge list` shows, or a YAML file."
SuiteName = Annotated[str, typer.Option("--suite", metavar="SUITE", help=SUITE_HELP)]
JudgingSuite = Annotated[
    str | None,
    typer.Option(
        "--suite", metavar="SUITE", help=f"{SUITE_HELP} [default: p5373, or that of --problem]"
    ),
]
TimingSuite = Annotated[
    str | None,
    typer.Option(
        "--suite", metavar="SUITE", help=f"{SUITE_HELP} [default: timing, or that of --problem]"
    ),
]
ProblemName = Annotated[
    str | None,
    typer.Option(
        "--problem",
        metavar="PROBLEM",
        help="The problem: a name that `polyjudge list` shows, the folder of a Library Checker "
        "problem or an ICPC package, or `any` if you bring the tests.",
    ),
]
Tolerance = Annotated[
    float | None,
    typer.Option(
        min=0,
        max=0.999,
        metavar="ERROR",
        help="With --problem any, accept numbers within this absolute or relative error, such as "
        "1e-6.",
    ),
]
SolutionName = Annotated[
    str,
    typer.Argument(
        metavar="SOLUTION", help="Your source file, or a built-in such as kinoshita_li/v3."
    ),
]
Quick = Annotated[
    bool, typer.Option("--quick", help="Use only the smaller tests, for a first look.")
]
Only = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME",
        help="Run only the solutions or files that match: a whole name (naive/v1), a part between "
        "slashes (naive), or a pattern ('*.cpp'). May be repeated.",
    ),
]
Tests = Annotated[
    Path | None,
    typer.Option(
        metavar="PATH",
        help="Use your own tests in place of the suite's: an input file, or a folder or zip of "
        "NAME.in and NAME.out files.",
    ),
]
JsonFile = Annotated[
    Path | None,
    typer.Option(
        "--json", metavar="FILE", help="Save the results as JSON, which `polyjudge report` reads."
    ),
]
TimeLimit = Annotated[
    float | None,
    duration(
        "--time-limit", "The CPU time allowed on each test, such as 2s. [default: the suite's]"
    ),
]
MemoryLimit = Annotated[
    int | None,
    typer.Option(
        parser=parsed_by(parse_bytes, "--memory-limit"),
        metavar="SIZE",
        help="The memory allowed on each test, such as 256MiB. [default: the suite's]",
    ),
]
KindOption = Annotated[
    Kind | None,
    typer.Option(
        "--kind",
        help="Say whether a Python file defines a function to call, such as compose(f, g), or is "
        "a program that reads standard input. [default: guessed from its text]",
    ),
]
RequireConfinement = Annotated[
    bool,
    typer.Option(
        "--require-confinement",
        help="Refuse to run if this machine lacks any part of the sandbox, instead of warning.",
    ),
]
Threshold = Annotated[
    float | None,
    typer.Option(
        parser=parsed_by(parse_share, "--threshold"),
        metavar="PERCENT",
        help="The smallest difference that counts as slower or faster. [default: 5%, unless the "
        "suite sets it]",
    ),
]
MeasureOption = Annotated[
    Measure | None,
    typer.Option(
        "--measure",
        help="Compare CPU time, or the number of instructions, which needs Valgrind and is steady "
        "on a busy machine. [default: time, unless the suite sets it]",
    ),
]
Includes = Annotated[
    list[Path] | None,
    typer.Option(
        "--include",
        metavar="DIR",
        help="Also look for headers and modules in this folder. May be repeated.",
    ),
]
Problems = Annotated[
    list[Path] | None,
    typer.Option(
        "--problems",
        metavar="DIR",
        help="Take each problem's tests from the folder under DIR that is named like the last part "
        "of its URL. May be repeated. Without it, Library Checker's problems are cloned from "
        "GitHub when a file needs one.",
    ),
]
LanguageName = Annotated[
    str | None,
    typer.Option(
        "--language",
        metavar="NAME",
        help="Treat source files as this language, such as pypy, whatever their suffix. "
        "`polyjudge list` shows the names.",
    ),
]


def build_options(
    includes: list[Path] | None, language: str | None, kind: Kind | None = None
) -> "BuildOptions":
    """Return what --include, --language and --kind say about how to build a solution."""
    from judge.submissions.languages import language_named, languages
    from judge.submissions.project import include_folders
    from judge.submissions.solution import BuildOptions

    if language is not None:
        language_named(languages(), language)
    return BuildOptions(kind, language, include_folders(includes))


def chosen_suite(
    suite: str | None,
    problem: str | None,
    includes: list[Path] | None,
    tolerance: float | None = None,
    default: str = "p5373",
) -> "Suite":
    """Load the suite that --suite and --problem ask for.

    Without --suite, series composition has the suite `default`, any other built-in problem has the
    suite of its own name, and `any` or a problem's folder has one made for it.
    """
    from judge.problems import PROBLEMS
    from judge.submissions.project import include_folders
    from judge.suites.suite import Overrides, load_suite, suite_of_problem

    overrides = Overrides(problem, tolerance, include_folders(includes))
    name = (problem or "series").lower()
    if suite is None and name not in PROBLEMS:
        return suite_of_problem(overrides)
    return load_suite(suite or (default if name == "series" else name), overrides)
