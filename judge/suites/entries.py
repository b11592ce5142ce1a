"""An entry describes a test that a suite lists, before its input and answer are made."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from judge.formats.package import UserTest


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


Entry = Generated | Stored | UserTest
