"""These calls are the judge's commands for Python. They print nothing, and never exit."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from enum import Enum
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack, get_args, get_origin

from judge.common import console, platforms
from judge.common.errors import UsageError
from judge.options.shared import Options
from judge.options.submit import SubmitOptions
from judge.options.tables import TablesOptions
from judge.reports import html
from judge.reports.sections import notebook_summary
from judge.results import Results, load_results
from judge.results.passing import first_fault
from judge.workflows.compare import compare as compare_solutions
from judge.workflows.submit import submit_variants
from judge.workflows.tables.run import tables as time_the_suite

File = str | PathLike[str]
Solution = File | Callable[..., Any]  # a built-in's name, a path, or a function
Seconds = str | float  # with its unit, as in "500ms", or a number of seconds
SHOWN_CHARACTERS = 230  # of a fault; pytest cuts the middle out of a longer `repr`


class _Shared(TypedDict, total=False):
    suite: File
    quick: bool
    param: Mapping[str, object]  # a value or a list of them, for each name
    include: File | Iterable[File]
    env: str | Iterable[str] | Mapping[str, object]
    language: str
    require_confinement: bool


class _OnTests(_Shared, total=False):
    problem: File
    tolerance: float
    tests: File
    time_limit: Seconds
    memory_limit: str | int  # with its unit, or a number of bytes
    json: File


class SubmitKeywords(_OnTests, total=False):
    only: str | Iterable[str]
    kind: Literal["function", "program"]
    fail_fast: bool
    debug: bool
    rank: Literal["best", "all", "none"]


class CompareKeywords(_OnTests, total=False):
    threshold: str
    budget: Seconds
    measure: Literal["time", "instructions"]


class TablesKeywords(_Shared, total=False):
    only: str | Iterable[str]
    with_: Solution | Iterable[Solution]
    out: File
    repeat: int
    budget: Seconds
    resume: bool
    mix_machines: bool
    jobs: int
    scheduler: str
    tls_ca_file: File
    tls_cert: File
    tls_key: File


class Result(Results):
    """A result has the fields of a results file, and shows as a table in Jupyter."""

    notices: list[str] = []  # noqa: RUF012  # what the command would have said on standard error

    @property
    def passed(self) -> bool:
        """Tell whether the command would have exited with 0."""
        return first_fault(self) is None

    def __repr__(self) -> str:
        return f"<{(first_fault(self) or f'passed, in {len(self.runs)} runs')[:SHOWN_CHARACTERS]}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return html.fragment(notebook_summary(self))


def submit(solution: Solution, **options: Unpack[SubmitKeywords]) -> Result:
    """Judge one solution on every test. It is ranked among the built-ins only if `rank` says so."""
    given = _checked(options, SubmitKeywords)
    rank = given.pop("rank", "none")
    if rank not in ("best", "all", "none"):
        raise UsageError(f"rank must be best, all or none, not {rank!r}")
    wanted = SubmitOptions(**_taken(given, SubmitOptions))
    shared = Options(**_taken(given, Options))
    return _quietly(lambda: submit_variants(_named(solution), shared, wanted, rank).results)


def compare(a: Solution, b: Solution, **options: Unpack[CompareKeywords]) -> Result:
    """Time two solutions in pairs. Each of the result's `comparisons` has the ratio B / A."""
    shared = Options(**_taken(_checked(options, CompareKeywords), Options))
    return _quietly(lambda: compare_solutions(_named(a), _named(b), shared).results)


def tables(**options: Unpack[TablesKeywords]) -> Result:
    """Time all of a suite's solutions, and save the reports in `out`. `with_` is --with."""
    given = _checked(options, TablesKeywords)
    added = [_named(solution) for solution in _as_list(given.pop("with_", ()))]
    own = TablesOptions(**_taken(given, TablesOptions))
    shared = Options(**_taken(given, Options))
    return _quietly(lambda: time_the_suite(shared, own, added=added).results)


def load(path: File) -> Result:
    """Return the results that a command has saved."""
    return Result(**dict(load_results(Path(path))))


def _quietly(work: Callable[[], Results]) -> Result:
    platforms.require_judging()
    with console.kept_quiet() as notices:
        return Result(**dict(work()), notices=notices)


def _named(solution: Solution) -> str | Callable[..., Any]:
    return solution if callable(solution) else fspath(solution)


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _param_option(name: str, values: object) -> str:
    texts = [str(value) for value in _as_list(values)]
    if any("," in text for text in texts):
        raise UsageError(f"param {name}: a value must be a number, or a text without a comma")
    return f"{name}={','.join(texts)}"


def _checked(options: Mapping[str, Any], keywords: Any) -> dict[str, Any]:
    for name in options.keys() - keywords.__optional_keys__:
        known = ", ".join(sorted(keywords.__optional_keys__))
        raise TypeError(f"there is no option {name}; choose from {known}")
    given = {name: value for name, value in options.items() if value is not None}
    if "param" in given:
        given["param"] = [_param_option(name, values) for name, values in given["param"].items()]
    if isinstance(given.get("env"), Mapping):
        given["env"] = [f"{name}={value}" for name, value in given["env"].items()]
    return given


def _taken(given: dict[str, Any], group: Any) -> dict[str, Any]:
    """Take the options of a dataclass out of `given`, and read them as the command line would."""
    own = (field for field in fields(group) if field.name in given)
    return {x.name: _value(x.name, given.pop(x.name), *get_args(x.type)) for x in own}


def _value(name: str, value: Any, annotation: Any, option: Any) -> Any:
    kind = next(iter(get_args(annotation)), annotation)  # without `| None`
    if option.parser and not isinstance(value, str) and name != "threshold":
        number, unit = (value / 2**20, "MiB") if name == "memory_limit" else (value, "s")
        value = f"{number:f}{unit}" if number else f"0{unit}"
    if option.parser:
        return option.parser(str(value))
    if get_origin(kind) is list:
        return [get_args(kind)[0](item) for item in _as_list(value)]
    if issubclass(kind, Enum) and value not in list(kind):
        raise UsageError(f"{name} must be one of {', '.join(kind)}, not {value!r}")
    if option.min is not None and not option.min <= value <= (option.max or value):
        raise UsageError(f"{name} must be from {option.min} to {option.max or 'any'}, not {value}")
    return kind(value)
