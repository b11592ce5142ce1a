"""These helpers give a command its options, and work out its exit status."""

import inspect
import sys
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext, redirect_stdout
from copy import copy
from dataclasses import Field, fields, is_dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from judge.common.errors import UsageError
from judge.common.files import STANDARD_OUTPUT
from judge.options.shared import SUITE_HELP, Options

if TYPE_CHECKING:
    from judge.results import Run

Command = Callable[..., None]

BUILDING = "include env language require_confinement"  # every command that judges takes these
TIMING_SUITE_HELP = f"{SUITE_HELP} [default: timing, or that of --problem]"
SolutionName = Annotated[
    str,
    typer.Argument(
        metavar="SOLUTION", help="Your source file, or a built-in such as kinoshita_li/v3."
    ),
]


def takes(names: str, **helps: str) -> Callable[[Command], Command]:
    """Give a command these fields of `Options`, with spaces between the names, as its options.

    The command receives them together, in its parameter of that type. A parameter of any other
    dataclass gets all its fields in the same way. `helps` replace the help of some options.
    """

    def fields_of(group: Any) -> list[Field[Any]]:
        by_name = {field.name: field for field in fields(group)}
        return [by_name[name] for name in (names.split() if group is Options else by_name)]

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters.values()

        @wraps(command)
        def with_groups(**given: Any) -> None:
            for group in (x for x in own if is_dataclass(x.annotation)):
                values = {
                    field.name: given.pop(field.name) for field in fields_of(group.annotation)
                }
                given[group.name] = group.annotation(**values)
            with _leaving_standard_output(given.get("options")):
                command(**given)

        flat: list[inspect.Parameter] = []
        for parameter in own:
            if is_dataclass(parameter.annotation):
                flat += (
                    _as_parameter(x, helps.get(x.name)) for x in fields_of(parameter.annotation)
                )
            else:
                flat.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))
        flat.sort(key=lambda parameter: parameter.name in BUILDING.split())  # last in the help
        with_groups.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
        return with_groups

    return decorate


def _leaving_standard_output(options: Options | None) -> AbstractContextManager[object]:
    """Send the report to standard error, if a file is to go to standard output."""
    files = (options.json, options.junit) if options else ()
    if files.count(STANDARD_OUTPUT) > 1:
        raise UsageError("only one of --json and --junit can go to standard output")
    return redirect_stdout(sys.stderr) if STANDARD_OUTPUT in files else nullcontext()


def _as_parameter(field: Field[Any], help_text: str | None) -> inspect.Parameter:
    kind, option = get_args(field.type)
    option = copy(option)
    option.help = help_text or option.help
    annotation: Any = Annotated[kind, option]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(field.name, keyword, default=field.default, annotation=annotation)


def exit_after(runs: "Iterable[Run]", has_failed: bool) -> typer.Exit:
    """Return the exit with status 3 if the judge failed in any run; otherwise with 1 or 0."""
    from judge.results import Verdict

    return typer.Exit(3 if any(run.verdict == Verdict.JE for run in runs) else int(has_failed))
