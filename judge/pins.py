"""The SHA-256 of each built-in test's input and answer.

`python -m judge.pins [SUITE]...` computes every answer with FLINT and with a built-in. It checks
the pins that exist, and adds those that are missing if the two agree.
"""

import json
import sys
from functools import cache
from typing import NamedTuple

from judge.errors import JudgeError
from judge.files import TESTDATA, sha256, write_file
from judge.problems import Problem
from judge.suite import Generated, built_in_suites, load_suite

PINS = TESTDATA / "sha256.json"


class Pin(NamedTuple):
    input: str
    answer: str


def pin_key(problem_name: str, problem: Problem, test: Generated) -> str:
    return f"{problem_name} {problem.describe(test.parameters).name} {test.seed}"


@cache
def pins() -> dict[str, Pin]:
    try:
        return {key: Pin(**pin) for key, pin in json.loads(PINS.read_bytes()).items()}
    except (OSError, ValueError, TypeError) as error:
        raise JudgeError(f"{PINS} is damaged: {error}") from None


def _agreed_pin(problem: Problem, test: Generated) -> Pin | None:
    data = problem.generate(test.parameters, test.seed)
    answer = problem.peer_answer(data)
    ours = problem.solve(data, test.name, problem.REFERENCES[0])
    agreed = problem.check(data, answer, ours) is None
    return Pin(sha256(data), sha256(answer)) if agreed else None


def main(suite_names: list[str]) -> int:
    known, seen, failures = dict(pins()), set(), 0
    for suite in map(load_suite, suite_names or built_in_suites()):
        for test in suite.tests + suite.quick_tests:
            if not isinstance(test, Generated):
                continue
            key = pin_key(suite.problem_name, suite.problem, test)
            if key in seen:
                continue
            seen.add(key)
            pin = _agreed_pin(suite.problem, test)
            agrees = pin is not None and known.setdefault(key, pin) == pin
            failures += not agrees
            print(f"{key}: {'agrees' if agrees else 'DIFFERS'}", flush=True)
            if agrees and key not in pins():
                listing = {key: pin._asdict() for key, pin in sorted(known.items())}
                write_file(PINS, json.dumps(listing, indent=1).encode() + b"\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
