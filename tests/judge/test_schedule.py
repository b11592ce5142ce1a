from pathlib import Path

import pytest

from judge import testsets
from judge.results import Run, Verdict
from judge.schedule import Inference, Job
from judge.solution import BuiltInSolution


def job(size, seconds, family="dense", solution="a"):
    name = f"{family}{size}"
    test = testsets.Test(name, name, size, family, None, Path(), Path(), seconds, 1)
    return Job(BuiltInSolution(solution, solution), test)


@pytest.mark.parametrize(
    ("later", "is_skipped"),
    [
        (job(300, 4), True),
        (job(300, 2), True),
        (job(300, 10), False),
        (job(100, 4), False),
        (job(300, 4, family="zero"), False),
        (job(300, 4, solution="b"), False),
    ],
)
def test_what_follows_from_a_tle(later, is_skipped):
    inference = Inference()
    inference.learn(job(200, 4), Run(solution="a", test="dense200", verdict=Verdict.TLE))
    skipped = inference.skipped(later)
    assert (skipped is not None and skipped.inferred) == is_skipped
