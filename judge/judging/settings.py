"""These are the settings that a runner needs before its first run."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from judge.formats.package import Checkers


@dataclass(frozen=True)
class RunSettings:
    problem_name: str
    test_parameters: tuple[Any, ...] = ()  # the warm-up is modelled on them
    # The hashes of the tests' inputs, which the warm-up must not use.
    test_hashes: frozenset[str] = frozenset()
    time_limit: float = 10.0
    preparation_limit: float = 60.0
    hidden: tuple[Path, ...] = ()  # files and folders that hold tests or answers
    require_confinement: bool = False
    is_stress: bool = False  # its inputs are many and mostly small, so the warm-up is short
    warns_of_warm_ups: bool = True  # unless the command shows such a failure in its own way
    smallest_input: Path | None = None  # of a user's problem, for which we can make no other
    checkers: Checkers | None = None  # for a user's own problem
