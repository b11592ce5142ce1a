"""An entry describes a test that a suite lists, before its input and answer are made."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from judge.results.scores import Marking
from judge.submissions.solution import ProgramSolution


@dataclass(frozen=True)
class Generated:
    """A built-in problem's generator makes this test from the parameters and the seed."""

    name: str
    parameters: Any
    seed: str
    time_limit: float
    memory_limit: int
    size: int = 0


@dataclass(frozen=True)
class Stored:
    """The user keeps these tests in a file, a folder or a zip at `path`."""

    path: Path
    time_limit: float
    memory_limit: int
    size = 0


@dataclass(frozen=True)
class OwnTest:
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


Entry = Generated | Stored | OwnTest
