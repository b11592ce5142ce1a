"""A user's own problem: the programs and rules that stand in for a built-in one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

from judge.problems.problem import Problem
from judge.submissions.kind import Kind
from judge.submissions.solution import Choices, ProgramSolution, file_solution
from judge.suites.entries import OwnTest
from judge.suites.expectations import Expectation
from judge.suites.user_problems.bundles import Bundler

CHECKED_OUTPUT_BYTES = 2**28  # a right output need not be like the answer, if a program checks it


class Convention(Enum):
    TESTLIB = auto()  # checker INPUT OUTPUT ANSWER
    ICPC = auto()  # validator INPUT ANSWER FEEDBACK FLAGS < OUTPUT
    NONE = auto()  # any output is right: the program checks itself, and its exit status tells


@dataclass(frozen=True)
class Checkers:
    """With no programs, tokens are compared."""

    programs: tuple[ProgramSolution, ...] = ()
    convention: Convention = Convention.TESTLIB
    is_interactive: bool = False  # the first program is the interactor
    passes: int = 1  # the most times that a solution runs on one test


@dataclass(frozen=True)
class OwnProblem:
    checkers: Checkers = Checkers()
    checker_flags: tuple[str, ...] = ()
    output_limit: int = 0
    reference: ProgramSolution | None = None
    hashes: Mapping[str, str] = field(default_factory=dict)  # by NAME.in and NAME.out
    hidden: tuple[Path, ...] = ()
    folder: Path | None = None
    includes: tuple[Path, ...] = ()  # for the solutions in that folder
    bundler: Bundler | None = None  # if the package adds to its solutions


@dataclass(frozen=True)
class InputCase:
    name: str
    input: Path
    calls: tuple[tuple[ProgramSolution, tuple[str, ...]], ...]  # each validator, with its arguments
    files: Path | None
    is_valid: bool = True


@dataclass(frozen=True)
class OutputCase:
    name: str
    input: Path
    answer: Path
    output: Path
    checker_flags: tuple[str, ...]
    is_right: bool


@dataclass(frozen=True)
class Validation:
    """What a package's own validators must accept or reject."""

    inputs: Sequence[InputCase]
    outputs: Sequence[OutputCase]
    left_out: Mapping[Path, str]  # validators and cases, each with the reason
    has_accepted: bool  # some submission, as the format demands


@dataclass(frozen=True)
class Package:
    """All that a problem's folder says."""

    problem: OwnProblem
    tests: list[OwnTest]
    solutions: dict[Path, Expectation]
    time_limit: float | None = None
    memory_limit: int | None = None
    left_out: Mapping[Path, str] = field(default_factory=dict)  # solutions, each with the reason
    preparation_limit: float | None = None
    validation: Callable[[], Validation] | None = None


def program(role: str, path: Path, includes: tuple[Path, ...] = ()) -> ProgramSolution:
    choices = Choices(Kind.PROGRAM, includes=includes)
    found = file_solution(f"the {role} {path.name}", path, Problem(), choices)
    assert isinstance(found, ProgramSolution)
    return found
