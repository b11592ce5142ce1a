"""This package reads users' problems: from a suite's keys, or from a problem's folder.

The folder is Library Checker's (`library_checker`) or a Kattis package (`icpc`). This module holds
the plain data that those readers return.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

from judge.problems.base.problem import Problem
from judge.submissions.kind import Kind
from judge.submissions.solution import Choices, ProgramSolution, file_solution
from judge.suites.entries import OwnTest
from judge.suites.expectations import Expectation
from judge.suites.user_problems.bundles import Bundler

# The output limit where a program checks the output, which may then be far longer than the answer.
CHECKED_OUTPUT_BYTES = 2**28


class Convention(Enum):
    """A convention is the way in which a checker is called."""

    TESTLIB = auto()  # checker INPUT OUTPUT ANSWER
    ICPC = auto()  # validator INPUT ANSWER FEEDBACK FLAGS < OUTPUT
    NONE = auto()  # any output is right: the program checks itself, and its exit status tells


@dataclass(frozen=True)
class Checkers:
    """These programs judge an output. If there are none, its tokens are compared instead."""

    programs: tuple[ProgramSolution, ...] = ()
    convention: Convention = Convention.TESTLIB
    is_interactive: bool = False  # the first program is the interactor
    passes: int = 1  # the most times that a solution runs on one test


@dataclass(frozen=True)
class OwnProblem:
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


@dataclass(frozen=True)
class InputCase:
    """The input validators must all accept this input, or one must reject it if it is invalid."""

    name: str
    input: Path
    calls: tuple[tuple[ProgramSolution, tuple[str, ...]], ...]  # each validator, with its arguments
    files: Path | None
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
    has_accepted: bool  # submissions/accepted is not empty, as the format demands


@dataclass(frozen=True)
class Package:
    """A package is all that was read from a problem's folder: its tests, solutions and limits."""

    problem: OwnProblem
    tests: list[OwnTest]
    solutions: dict[Path, Expectation]
    time_limit: float | None = None
    memory_limit: int | None = None
    left_out: Mapping[Path, str] = field(default_factory=dict)  # why a solution is not judged
    preparation_limit: float | None = None
    validation: Callable[[], Validation] | None = None


def program(role: str, path: Path, includes: tuple[Path, ...] = ()) -> ProgramSolution:
    """Return one of the problem's programs. Messages call it by its role, such as "checker"."""
    choices = Choices(Kind.PROGRAM, includes=includes)
    found = file_solution(f"the {role} {path.name}", path, Problem(), choices)
    assert isinstance(found, ProgramSolution)
    return found
