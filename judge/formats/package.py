"""This is the plain data of a user's problem, from a problem's folder or from a suite's keys."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from judge.expectations.expectation import Expectation
from judge.formats.icpc.bundles import Bundler
from judge.formats.rulings import Convention
from judge.formats.testlib import TESTLIB
from judge.problems.base.problem import Problem
from judge.results.scores import Marking
from judge.submissions.kind import Kind
from judge.submissions.solution import BuildOptions, ProgramSolution, file_solution

# The output limit where a program checks the output, which may then be far longer than the answer.
CHECKED_OUTPUT_BYTES = 2**28


@dataclass(frozen=True)
class UserTest:
    """This test belongs to a user's problem. Its input is a file, or a generator's output."""

    name: str
    source: Path | ProgramSolution  # the input file, or the generator that prints it
    time_limit: float = 0.0
    memory_limit: int = 0
    arguments: tuple[str, ...] = ()  # for the generator; the last one is the seed
    answer: Path | None = None  # if None, the reference solution computes it
    checker_flags: tuple[str, ...] = ()
    row: str = ""  # in the tables; by default the name
    size: int = 0
    solutions_arguments: tuple[str, ...] = ()  # on the solution's command line
    files: Path | None = None  # a folder of files for the solution's working folder
    marking: Marking | None = None


@dataclass(frozen=True)
class Checkers:
    """These programs judge an output. If there are none, its tokens are compared instead."""

    programs: tuple[ProgramSolution, ...] = ()
    convention: Convention = TESTLIB
    is_interactive: bool = False  # the first program is the interactor
    passes: int = 1  # the most times that a solution runs on one test
    accepts_any_output: bool = False  # the program checks itself, and its exit status tells


@dataclass(frozen=True)
class UserProblem:
    """A user's problem has these programs and limits in place of a built-in problem's code."""

    checkers: Checkers = Checkers()
    checker_flags: tuple[str, ...] = ()
    output_limit: int = 0  # in bytes; a test with a long answer allows more
    reference: ProgramSolution | None = None  # the solution that computes missing answers
    hashes: Mapping[str, str] = field(default_factory=dict)  # the SHA-256 of NAME.in and NAME.out
    hidden: tuple[Path, ...] = ()  # folders of tests, which the sandbox keeps from solutions
    folder: Path | None = None
    includes: tuple[Path, ...] = ()  # header folders for the solutions in `folder`
    bundler: Bundler | None = None  # it adds the package's files and constants to a solution
    settings_files: tuple[Path, ...] = ()  # those that say how the bundler does so


@dataclass(frozen=True)
class InputCase:
    """The input validators must all accept this input, or one must reject it if it is invalid."""

    name: str
    input: Path
    calls: tuple[tuple[ProgramSolution, tuple[str, ...]], ...]  # each validator, with its arguments
    files: Path | None
    accepting_status: int  # the exit status with which a validator accepts an input
    is_valid: bool = True


@dataclass(frozen=True)
class OutputCase:
    """The output validator must accept this output if it is right, and otherwise reject it."""

    name: str
    input: Path
    answer: Path
    output: Path
    checker_flags: tuple[str, ...]
    is_right: bool


@dataclass(frozen=True)
class Validation:
    """These are the cases that a package's own validators must accept or reject."""

    inputs: Sequence[InputCase]
    outputs: Sequence[OutputCase]
    left_out: Mapping[Path, str]  # the validators and cases that are not run, each with the reason
    faults: Mapping[str, str]  # what the format demands and the package lacks, by its place


@dataclass(frozen=True)
class Package:
    """A package is all that was read from a problem's folder: its tests, solutions and limits."""

    problem: UserProblem
    tests: list[UserTest]
    solutions: dict[Path, Expectation]
    time_limit: float | None = None
    memory_limit: int | None = None
    left_out: Mapping[Path, str] = field(default_factory=dict)  # why a solution is not judged
    preparation_limit: float | None = None
    validation: Callable[[], Validation] | None = None


def program(role: str, path: Path, includes: tuple[Path, ...] = ()) -> ProgramSolution:
    """Return one of the problem's programs. Messages call it by its role, such as "checker"."""
    build_options = BuildOptions(Kind.PROGRAM, includes=includes)
    found = file_solution(f"the {role} {path.name}", path, Problem(), build_options)
    assert isinstance(found, ProgramSolution)
    return found
