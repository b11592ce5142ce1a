"""A pin is the committed SHA-256 of a built-in test's input and of its answer."""

import json
from functools import cache
from typing import Any, NamedTuple

from judge.common.errors import JudgeError
from judge.common.files import TESTDATA
from judge.problems.base.problem import BuiltInProblem
from judge.suites.entries import Generated

PINS = TESTDATA / "sha256.json"


class Pin(NamedTuple):
    input: str
    answer: str


def pin_key(problem_name: str, problem: BuiltInProblem[Any, Any], test: Generated) -> str:
    return f"{problem_name} {problem.describe(test.parameters).name} {test.seed}"


@cache
def pins() -> dict[str, Pin]:
    """Return all the pins, each under its test's `pin_key`."""
    try:
        return {key: Pin(**pin) for key, pin in json.loads(PINS.read_bytes()).items()}
    except (OSError, ValueError, TypeError) as error:
        raise JudgeError(f"{PINS} is damaged: {error}; restore it or reinstall polyjudge") from None
