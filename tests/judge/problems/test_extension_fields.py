"""What `extension-fields` has beyond the duties of every problem: a ring, and answers in rows."""

import numpy as np
import pytest

from judge.problems import built_in_problem
from judge.problems.extension_fields import Parameters

problem = built_in_problem("extension-fields")
INPUT, ANSWER = b"5 2\n2 0 1\n2 2\n1 2\n0 1\n0 0\n0 1\n", b"1 2\n3 0\n"  # t^2 = 3


@pytest.mark.parametrize("name", problem.built_ins)
def test_the_harness_writes_the_bytes_that_are_pinned(name):
    data = problem.generate(Parameters(20, 7, "0 0 6 0 1"), "test")
    run = problem.harness(is_built_in=True).around(problem.load(name))
    assert run(data) == problem.answer_by_definition(data)


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        ([[1, 2], [3, 0]], None),
        (np.array([[1, 3], [2, 0]]).T, None),
        ([[1, 2], [3, -5]], "x^1 t^1: expected 0, got -5"),
        ([[1, 2]], "x^1 t^0: expected 3, got the end of the output"),
        ([[1, 2], [3, 0], [0, 0]], "x^2 t^0: expected the end of the output, got 0"),
        ([[1, 2], [3]], "x^0 t^0: expected 1, got '<not-an-integer>'"),
        ([[1.0, 2.0], [3.0, 0.0]], "x^0 t^0: expected 1, got '<not-an-integer>'"),
        ([], "x^0 t^0: expected 1, got the end of the output"),
        (None, "x^0 t^0: expected 1, got '<NoneType>'"),
    ],
)
def test_what_a_function_returns_is_checked_by_place(result, fault):
    run = problem.harness(is_built_in=False).around(lambda *_: result)
    verdict = problem.check(INPUT, ANSWER, run(INPUT))
    assert verdict == (fault and f"coefficient of {fault}")


@pytest.mark.parametrize(
    ("n", "p", "h", "words"),
    [
        (1, 9, "0 1", "p must be a prime"),
        (1, 3, "1 2", "ending in 1"),
        (1, 3, "t^2 + 1", "must list its coefficients"),
        (1, 3, "3 1", "each coefficient of h must be from 0 to 2"),
        (1, 3, "0 " * 257 + "1", "the degree of h must be from 1 to 256"),
        (2**19 + 1, 3, "1 0 1", "n must be from 1 to 524288"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_parameters(n, p, h, words):
    with pytest.raises(ValueError, match=words):
        Parameters(n, p, h)


def test_each_ring_has_its_own_names():
    rings = ["1 2 0 1", "2 2 0 1", "1 " * 9 + "1", "2 " + "1 " * 8 + "1"]
    tests = [problem.describe(Parameters(5, 3, h)) for h in rings]
    assert tests[0].row == "n = 5, p = 3, h = t^3 + 2t + 1"
    assert len({test.name for test in tests}) == len({test.row for test in tests}) == len(rings)
