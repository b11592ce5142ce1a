"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from judge.common.errors import UsageError
from judge.common.measure import Measure
from judge.common.units import parse_bytes, parse_seconds, parse_share
from judge.submissions.kind import Kind

if TYPE_CHECKING:
    from judge.submissions.solution import Choices
    from judge.suites.suite import Suite

Value = TypeVar("Value")


def parsed_by(parse: Callable[[str], Value], flag: str) -> Callable[[str], Value]:
    def parser(text: str) -> Value:
        try:
            return parse(text)
        except ValueError as error:
            raise UsageError(f"{flag}: {error}") from None

    return parser


def duration(flag: str, help_text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        flag, parser=parsed_by(parse_seconds, flag), metavar="2s", help=help_text
    )
    return option


SuiteName = Annotated[
    str, typer.Option("--suite", metavar="S", help="A built-in suite, or the path of a YAML file.")
]
OptionalSuite = Annotated[
    str | None,
    typer.Option(
        "--suite", metavar="S", help="A built-in suite or a YAML file; by default the problem's."
    ),
]
ProblemName = Annotated[
    str | None,
    typer.Option(
        "--problem", metavar="P", help="A built-in problem, `any`, or a problem's folder."
    ),
]
Tolerance = Annotated[
    float | None,
    typer.Option(
        min=0,
        max=0.999,
        metavar="1e-6",
        help="For `any`: the absolute or relative error of a decimal.",
    ),
]
SolutionName = Annotated[
    str, typer.Argument(metavar="SOLUTION", help="A built-in such as kinoshita_li/v3, or a file.")
]
Quick = Annotated[bool, typer.Option("--quick", help="Use the suite's small tests.")]
Only = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="A solution, algorithm, version or pattern; repeatable."),
]
Tests = Annotated[
    Path | None,
    typer.Option(metavar="PATH", help="Your own tests instead: a file, a folder or a zip."),
]
JsonFile = Annotated[
    Path | None, typer.Option("--json", metavar="FILE", help="Save the results here.")
]
TimeLimit = Annotated[float | None, duration("--time-limit", "CPU time for each test.")]
MemoryLimit = Annotated[
    int | None,
    typer.Option(
        parser=parsed_by(parse_bytes, "--memory-limit"),
        metavar="256MiB",
        help="Memory for each test.",
    ),
]
KindOption = Annotated[
    Kind | None, typer.Option("--kind", help="What a Python file is, if not as guessed.")
]
RequireConfinement = Annotated[
    bool,
    typer.Option("--require-confinement", help="Refuse to run if any protection is missing."),
]
Threshold = Annotated[
    float | None,
    typer.Option(
        parser=parsed_by(parse_share, "--threshold"),
        metavar="5%",
        help="The least difference that matters; by default the suite's.",
    ),
]
Budget = Annotated[
    float | None, duration("--budget", "Time to decide each test; by default the suite's.")
]
MeasureOption = Annotated[
    Measure | None,
    typer.Option("--measure", help="What to compare; by default the suite's, or time."),
]
Includes = Annotated[
    list[Path] | None,
    typer.Option(
        "--include", metavar="DIR", help="A folder of your headers and modules; repeatable."
    ),
]
Problems = Annotated[
    list[Path] | None,
    typer.Option(
        "--problems",
        metavar="DIR",
        help="Has a folder named like each URL's last part; repeatable. By default, Library "
        "Checker's problems are cloned.",
    ),
]
LanguageName = Annotated[
    str | None,
    typer.Option("--language", metavar="NAME", help="Whatever the suffix: one that `list` shows."),
]


def choices(
    includes: list[Path] | None, language: str | None, kind: Kind | None = None
) -> "Choices":
    from judge.submissions.languages import language_named, languages
    from judge.submissions.project import include_folders
    from judge.submissions.solution import Choices

    if language is not None:
        language_named(languages(), language)
    return Choices(kind, language, include_folders(includes))


def chosen_suite(
    suite: str | None,
    problem: str | None,
    includes: list[Path] | None,
    tolerance: float | None = None,
    default: str = "p5373",
) -> "Suite":
    """`default` is for the main problem. Each other built-in one has a suite of its own name."""
    from judge.problems import PROBLEMS
    from judge.submissions.project import include_folders
    from judge.suites.suite import Overrides, load_suite, suite_of_problem

    overrides = Overrides(problem, tolerance, include_folders(includes))
    name = (problem or "series").lower()
    if suite is None and name not in PROBLEMS:
        return suite_of_problem(overrides)
    return load_suite(suite or (default if name == "series" else name), overrides)
