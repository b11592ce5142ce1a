"""These are the options that several commands share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from judge.common.errors import UsageError
from judge.common.measure import Measure
from judge.common.units import format_limit, parse_bytes, parse_seconds, parse_share
from judge.submissions.kind import Kind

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

# How a value is written on a command line, where `str` would not do.
_AS_WRITTEN: dict[str, Callable[[Any], str]] = {
    "time_limit": format_limit,
    "budget": format_limit,
    "memory_limit": lambda size: f"{size / 2**20:.10g}MiB",
    "threshold": lambda share: f"{100 * share:g}%",
}


@dataclass(frozen=True)
class Options:
    """A field is the option of the same name. A command lists those that it takes."""

    # The tests
    suite: Annotated[
        str | None,
        typer.Option(
            "--suite", metavar="SUITE", help=f"{SUITE_HELP} [default: p5373, or that of --problem]"
        ),
    ] = None
    problem: Annotated[
        str | None,
        typer.Option(
            "--problem",
            metavar="PROBLEM",
            help="The problem: a name that `polyjudge list` shows, the folder of a Library Checker "
            "problem or an ICPC package, or `any` if you bring the tests.",
        ),
    ] = None
    problems: Annotated[
        list[Path] | None,
        typer.Option(
            "--problems",
            metavar="DIR",
            help="Take each problem's tests from the folder under DIR that is named like the last "
            "part of its URL. May be repeated. Without it, Library Checker's problems are cloned "
            "from GitHub when a file needs one.",
        ),
    ] = None
    tolerance: Annotated[
        float | None,
        typer.Option(
            min=0,
            max=0.999,
            metavar="ERROR",
            help="With --problem any, accept numbers within this absolute or relative error, such "
            "as 1e-6.",
        ),
    ] = None
    tests: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="Use your own tests in place of the suite's: an input file, or a folder or zip of "
            "NAME.in and NAME.out files.",
        ),
    ] = None
    quick: Annotated[
        bool, typer.Option("--quick", help="Use only the smaller tests, for a first look.")
    ] = False
    time_limit: Annotated[
        float | None,
        duration(
            "--time-limit", "The CPU time allowed on each test, such as 2s. [default: the suite's]"
        ),
    ] = None
    memory_limit: Annotated[
        int | None,
        typer.Option(
            parser=parsed_by(parse_bytes, "--memory-limit"),
            metavar="SIZE",
            help="The memory allowed on each test, such as 256MiB. [default: the suite's]",
        ),
    ] = None

    # The solutions
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Run only the solutions or files that match: a whole name (naive/v1), a part "
            "between slashes (naive), or a pattern ('*.cpp'). May be repeated.",
        ),
    ] = None
    param: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=V1,V2",
            help="Try each value of this parameter: a keyword argument of a function, a macro in C "
            "and C++, or else a variable of the environment. The built-in Chunking and Brent-Kung "
            "take `block`. May be repeated.",
        ),
    ] = None
    kind: Annotated[
        Kind | None,
        typer.Option(
            "--kind",
            help="Say whether a Python file defines a function to call, such as compose(f, g), or "
            "is a program that reads standard input. [default: guessed from its text]",
        ),
    ] = None
    include: Annotated[
        list[Path] | None,
        typer.Option(
            "--include",
            metavar="DIR",
            help="Also look for headers and modules in this folder. May be repeated.",
        ),
    ] = None
    env: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[=VALUE]",
            help="Pass this variable of your shell, or this value, to the solutions' builds and "
            "runs. May be repeated.",
        ),
    ] = None
    language: Annotated[
        str | None,
        typer.Option(
            "--language",
            metavar="NAME",
            help="Treat source files as this language, such as pypy, whatever their suffix. "
            "`polyjudge list` shows the names.",
        ),
    ] = None
    require_confinement: Annotated[
        bool,
        typer.Option(
            "--require-confinement",
            help="Refuse to run if this machine lacks any part of the sandbox, instead of warning.",
        ),
    ] = False

    # Comparing
    against: Annotated[
        str | None,
        typer.Option(
            metavar="GIT_REF",
            help="Also fail if a solution is slower than it was at this commit, the baseline. With "
            "three dots, as in main..., the baseline is where your branch left main.",
        ),
    ] = None
    ci: Annotated[
        bool,
        typer.Option(
            "--ci",
            help="Take the baseline from GitHub's or GitLab's variables: a pull request's base, "
            "or the commit before a push.",
        ),
    ] = False
    threshold: Annotated[
        float | None,
        typer.Option(
            parser=parsed_by(parse_share, "--threshold"),
            metavar="PERCENT",
            help="The smallest difference that counts as slower or faster. [default: 5%, unless "
            "the suite sets it]",
        ),
    ] = None
    budget: Annotated[
        float | None,
        duration(
            "--budget",
            "With --against, the time to spend measuring each changed solution, such as 30s. "
            "[default: 18s, unless the suite sets it]",
        ),
    ] = None
    measure: Annotated[
        Measure | None,
        typer.Option(
            "--measure",
            help="Compare CPU time, or the number of instructions, which needs Valgrind and is "
            "steady on a busy machine. [default: time, unless the suite sets it]",
        ),
    ] = None

    # The report
    strict: Annotated[
        bool,
        typer.Option(
            "--strict", help="Also fail if anything is reported as `not judged` or `not compared`."
        ),
    ] = False
    fail_on_unclear: Annotated[
        bool,
        typer.Option(
            "--fail-on-unclear", help="Also fail if the budget ends before a comparison is decided."
        ),
    ] = False
    json: Annotated[
        Path | None,
        typer.Option(
            "--json",
            metavar="FILE",
            help="Save the results as JSON, which `polyjudge report` reads.",
        ),
    ] = None
    junit: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the outcomes as JUnit XML, for a CI server."),
    ] = None

    def as_arguments(self, names: str) -> Iterator[str]:
        """Yield the words that give these options again. Spaces separate the names."""
        for name in names.split():
            value, flag = getattr(self, name), f"--{name.replace('_', '-')}"
            for item in filter(None, value if isinstance(value, list) else [value]):
                yield flag
                if item is not True:
                    yield _AS_WRITTEN.get(name, str)(item)
