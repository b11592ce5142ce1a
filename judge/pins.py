"""Check the pinned hashes of the built-in suites' tests, and pin the tests that have none.

Each answer is computed twice, with FLINT and with a built-in solution. A missing pin is added only
if the two agree.
"""

import argparse
import json
import sys
from typing import Any

from judge.common.errors import UsageError
from judge.common.files import sha256, write_file
from judge.problems import built_in_problem
from judge.problems.base.problem import BuiltInProblem
from judge.suites.entries import Generated
from judge.suites.suite import built_in_suites, load_suite
from judge.testsets.pins import PINS, Pin, pin_key, pins


def _agreed_pin(problem: BuiltInProblem[Any, Any], test: Generated) -> Pin | None:
    """Return the test's hashes if FLINT and a built-in agree on its answer, and otherwise None."""
    data = problem.generate(test.parameters, test.seed)
    answer = problem.peer_answer(data)
    ours = problem.solve(data, test.name, problem.references[0])
    agreed = problem.check(data, answer, ours) is None
    return Pin(sha256(data), sha256(answer)) if agreed else None


def main(suite_names: list[str]) -> int:
    known, seen, failures = dict(pins()), set(), 0
    for suite in map(load_suite, suite_names or built_in_suites()):
        for test in suite.tests + suite.quick_tests:
            if not isinstance(test, Generated):
                continue
            problem = built_in_problem(suite.problem_name)
            key = pin_key(suite.problem_name, problem, test)
            if key in seen:
                continue
            seen.add(key)
            pin = _agreed_pin(problem, test)
            agrees = pin is not None and known.setdefault(key, pin) == pin
            failures += not agrees
            print(f"{key}: {'agrees' if agrees else 'DIFFERS'}", flush=True)
            if agrees and key not in pins():
                listing = {key: pin._asdict() for key, pin in sorted(known.items())}
                write_file(PINS, json.dumps(listing, indent=1).encode() + b"\n")
    return 1 if failures else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m judge.pins", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    try:
        sys.exit(main(parser.parse_args().suites))
    except UsageError as error:
        parser.error(str(error))
