"""What a suite lists as its tests, before any is made."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from judge.results.scores import Marking
from judge.submissions.solution import ProgramSolution


@dataclass(frozen=True)
class Generated:
    """By a built-in problem."""

    name: str
    parameters: Any
    seed: str
    time_limit: float
    memory_limit: int
    size: int = 0


@dataclass(frozen=True)
class Stored:
    """A user's file, folder or zip of tests."""

    path: Path
    time_limit: float
    memory_limit: int
    size = 0


@dataclass(frozen=True)
class OwnTest:
    """One test of a user's own problem."""

    name: str
    source: Path | ProgramSolution  # the input, or its generator
    time_limit: float = 0.0
    memory_limit: int = 0
    arguments: tuple[str, ...] = ()  # the last is the seed
    answer: Path | None = None  # or else the reference computes it
    checker_flags: tuple[str, ...] = ()
    row: str = ""
    size: int = 0
    solutions_arguments: tuple[str, ...] = ()
    files: Path | None = None  # a folder of files for the solution's working folder
    marking: Marking | None = None


Entry = Generated | Stored | OwnTest
