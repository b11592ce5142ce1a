"""This module reads a problem's folder of Library Checker, as its own generate.py does.

Such folders are in the repository yosupo06/library-checker-problems.
"""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field

from judge.common.cache import cache_sources
from judge.common.data_files import read_data
from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.expectations.expectation import Expectation
from judge.formats.package import (
    CHECKED_OUTPUT_BYTES,
    Checkers,
    Package,
    UserProblem,
    UserTest,
    program,
)
from judge.submissions.solution import ProgramSolution

MARK = "info.toml"  # a folder with this file is such a problem
GENERATED = "in", "out"  # generate.py writes the tests to these folders, which we never read
MEMORY_LIMIT = 2**30  # Library Checker has this limit for every problem

_SOURCES = (".cpp", ".cc", ".h", ".hpp", ".inc", ".py")
# There is no -march=native, since fused multiply-add would change the geometry problems' tests.
_BUILD = ["g++", "-O2", "-std=c++17", "-o", "{program}", "{source}"]


class _Tests(BaseModel):
    name: str
    number: int = Field(ge=0, le=10000)


class _Solution(BaseModel):
    name: str
    expect: Literal["AC", "WA", "TLE", "RE"] = "AC"
    allow_tle: bool = False
    allow_re: bool = False
    allow_wa: bool = False
    function: bool = False  # it is a function, not a whole program


class _Info(BaseModel):
    timelimit: float = Field(gt=0, le=1e6)
    checker: str = "checker.cpp"
    tests: list[_Tests] = Field(min_length=1)
    solutions: list[_Solution] = []
    params: dict[str, int | float | str] = {}


def _params_header(params: dict[str, int | float | str]) -> bytes:
    """Return the text of params.h, which defines a macro for each of the problem's parameters."""
    forms = {int: "(long long){}", float: "{}", str: '"{}"'}
    return "".join(f"#define {x} {forms[type(v)].format(v)}\n" for x, v in params.items()).encode()


def _sources_in(folder: Path, name: str) -> dict[str, bytes]:
    files = sorted(x for x in folder.rglob("*") if x.suffix in _SOURCES and x.is_file())
    return {f"{name}/{path.relative_to(folder)}": read_file(path) for path in files}


def common_folder(folder: Path) -> Path | None:
    """Return the folder of the headers that a problem shares with the others, if there is one."""
    return next((x / "common" for x in folder.parents if (x / "common/testlib.h").is_file()), None)


def _copy_to_cache(folder: Path, info: _Info) -> Path:
    """Copy the problem's sources into the cache, where params.h can be written beside them."""
    common = common_folder(folder)
    files = _sources_in(folder, "problem") | (_sources_in(common, "common") if common else {})
    files |= dict.fromkeys(("problem/params.h", "include/params.h"), _params_header(info.params))
    files["include/sol/README"] = b'From here, "../params.h" is found.\n'
    return cache_sources(files, keeps_order=True)


def _expectation(solution: _Solution) -> Expectation:
    may_exceed = solution.allow_tle and solution.expect == "AC"
    return Expectation(verdict="may_exceed" if may_exceed else solution.expect)


def _why_left_out(solution: _Solution) -> str | None:
    if solution.function:
        return "it is a function, not a whole program"
    return f"{MARK} lets it either pass or fail" if solution.allow_re or solution.allow_wa else None


def read_package(folder: Path, includes: tuple[Path, ...]) -> Package:
    info = read_data(folder / MARK, _Info)
    hashes = read_data(folder / "hash.json", dict[str, str])
    copy = _copy_to_cache(folder, info)

    def own_program(role: str, name: str) -> ProgramSolution:
        read_file(folder / name)  # so that an error names the user's file, and not the copy
        found = program(role, copy / "problem" / name, (copy / "common", *includes))
        build = {"build": _BUILD, "list_files_with": ["-M", "-MG"]} if name.endswith(".cpp") else {}
        return replace(found, language=found.language.model_copy(update=build))

    tests = []
    for entry in info.tests:
        stem, is_file = Path(entry.name).stem, entry.name.endswith(".in")
        generator = None if is_file else own_program("generator", f"gen/{entry.name}")
        for number in range(entry.number):
            name = f"{stem}_{number:02}"
            if not {f"{name}.in", f"{name}.out"} <= set(hashes):
                raise UsageError(
                    f"{folder / 'hash.json'} has no hashes of the test {name}; refresh it with "
                    "Library Checker's generate.py"
                )
            source = generator or folder / "gen" / f"{name}.in"
            tests.append(UserTest(name, source, arguments=(str(number),)))
    problem = UserProblem(
        Checkers((own_program("checker", info.checker),)),
        output_limit=CHECKED_OUTPUT_BYTES,
        reference=own_program("reference", "sol/correct.cpp"),
        hashes=hashes,
        hidden=tuple(folder / name for name in GENERATED),
        folder=folder,
        includes=(copy / "common", copy / "include/sol"),
    )
    listed = {folder / "sol" / x.name: x for x in (_Solution(name="correct.cpp"), *info.solutions)}
    left_out = {path: why for path, x in listed.items() if (why := _why_left_out(x))}
    solutions = {path: _expectation(x) for path, x in listed.items() if path not in left_out}
    return Package(problem, tests, solutions, info.timelimit, MEMORY_LIMIT, left_out)
