from pathlib import Path

import pytest

from judge import testsets
from judge.judging.jobs import Job, TleSkipper, as_on_one_core
from judge.results import Run, Verdict
from judge.submissions.solution import BuiltInSolution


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
    skipper = TleSkipper()
    skipper.learn(job(200, 4), Run(solution="a", test="dense200", verdict=Verdict.TLE))
    skipped = skipper.skipped(later)
    assert (skipped is not None and skipped.inferred) == is_skipped


def test_a_run_that_overtook_a_tle_is_skipped_all_the_same():
    jobs = [job(size, 4) for size in (100, 200, 300)]
    verdicts = [Verdict.AC, Verdict.TLE, Verdict.WA]
    runs = [Run(solution="a", test="t", verdict=verdict) for verdict in verdicts]
    finished = dict(reversed(list(zip(jobs, runs, strict=True))))
    assert [run.verdict for run in as_on_one_core(jobs, finished)] == ["AC", "TLE", "SKIP"]
