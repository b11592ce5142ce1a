"""This module makes the tests of a built-in problem, by generating them or from users' files."""

from collections.abc import Callable, Iterator
from pathlib import Path

from judge.common.errors import JudgeError
from judge.problems import built_in_problem
from judge.suites.entries import Entry, Generated, Stored
from judge.suites.suite import Suite
from judge.testsets import Test
from judge.testsets.layouts import find_tests, report_computed_answers
from judge.testsets.pins import PINS, pin_key, pins
from judge.testsets.store import Store

# It computes an answer, given the input, the test's name and the answer's pinned hash, if any.
Answerer = Callable[[bytes, str, str | None], bytes]


def _answer(
    suite: Suite, compute: Answerer, input_path: Path, name: str, pinned: str | None = None
) -> Path:
    """Return the path of the input's answer in the store, computing it only if it is not there."""
    store, problem = Store(), suite.problem_name
    cached = store.get(pinned) if pinned else store.answer_to(problem, input_path)
    return cached or store.put_answer(
        problem, input_path, compute(input_path.read_bytes(), name, pinned)
    )


def _generated_test(suite: Suite, entry: Generated, compute: Answerer) -> Test:
    problem, store = built_in_problem(suite.problem_name), Store()
    pin = pins().get(pin_key(suite.problem_name, problem, entry))
    cached = store.get(pin.input) if pin else None
    path = cached or store.put(problem.generate(entry.parameters, entry.seed))
    if pin and path.name != pin.input:
        raise JudgeError(
            f"the generator no longer makes the pinned input of {entry.name}: its SHA-256 is "
            f"not the one in {PINS}"
        )
    _, row, size, family, layout = problem.describe(entry.parameters)
    answer = _answer(suite, compute, path, entry.name, pin.answer if pin else None)
    limits = entry.time_limit, entry.memory_limit
    return Test(entry.name, row, size, family, entry.parameters, path, answer, *limits, layout)


def _stored_tests(suite: Suite, entry: Stored, compute: Answerer) -> Iterator[Test]:
    problem, store = built_in_problem(suite.problem_name), Store()
    computed = []
    for found in find_tests(entry.path):
        data, parameters = problem.clean_input(found.input.read(), found.input.source)
        path = store.put(data)
        if found.answer:
            answer = store.put(problem.clean_answer(found.answer.read(), found.answer.source, data))
        else:
            answer = _answer(suite, compute, path, found.name)
            computed.append(found.name)
        size = problem.describe(parameters).size
        yield Test(
            found.name,
            found.name,
            size,
            "",
            parameters,
            path,
            answer,
            *found.limits.or_else(entry.time_limit, entry.memory_limit),
            answer_source=found.answer.source if found.answer else "",
            marking=found.marking,
        )
    report_computed_answers(entry.path, computed)


def make_tests(suite: Suite, compute: Answerer, entry: Entry) -> Iterator[Test]:
    """Yield the tests that one entry of the suite stands for."""
    if isinstance(entry, Stored):
        yield from _stored_tests(suite, entry, compute)
    else:
        assert isinstance(entry, Generated)
        yield _generated_test(suite, entry, compute)
