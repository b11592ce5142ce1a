import threading
import time
from collections import Counter
from itertools import count
from pathlib import Path

import pytest

from judge import testsets
from judge.execution.cores import claim, usable_cores
from judge.judging.jobs import TleSkipper, batches_of, jobs_in_order
from judge.judging.runner import Judged
from judge.results import Run, Verdict
from judge.submissions.solution import BuiltInSolution
from judge.workflows.tables.dispatch import dispatch


class Imaginary:
    """Solution k is too slow from size k on. The first jobs wait until every core has one."""

    def __init__(self, cores):
        self.cores, self.started, self.lanes = cores, 0, {}
        self.together, self.lock = threading.Barrier(cores, timeout=60), threading.Lock()

    def capacity(self):
        return self.cores

    def judge(self, job, lane):
        with self.lock:
            self.lanes.setdefault(job.turn, set()).add(lane)
            self.started += 1
            is_first = self.started <= self.cores
        if is_first:
            self.together.wait()
        verdict = Verdict.TLE if job.test.size >= int(job.solution.name) else Verdict.AC
        return Judged(Run(solution=job.solution.name, test=job.test.name, verdict=verdict))


@pytest.mark.parametrize(("solutions", "cores"), [(1, 1), (1, 3), (9, 1), (9, 5), (30, 2), (9, 25)])
def test_every_core_works_and_every_job_ends_once(solutions, cores):
    tests = [testsets.Test(str(n), "", n, "dense", None, Path(), Path(), 1, 1) for n in range(1, 9)]
    named = [BuiltInSolution(str(k % 9 + 4).zfill(k // 9 + 2), "") for k in range(solutions)]
    jobs = jobs_in_order(batches_of(named, 24, cores), tests, 3, count())
    pool = Imaginary(cores)
    done = [(job, x.run) for job, x, _ in dispatch(pool, jobs, TleSkipper())]
    assert all(len(lanes) == 1 for lanes in pool.lanes.values())  # a turn stays on one core
    assert Counter(job for job, _ in done) == Counter(jobs) and len(jobs) == solutions * 24
    for job, run in done:
        assert (run.verdict == Verdict.AC) == (job.test.size < int(job.solution.name))
    assert any(run.inferred for _, run in done)


def test_a_core_has_one_holder_at_a_time():
    cores, holders, most = usable_cores()[:2], Counter(), Counter()

    def hold():
        for _ in range(5):
            with claim(cores, lambda: False) as core:
                holders[core] += 1
                time.sleep(0.02)
                most[core] = max(most[core], holders[core])
                holders[core] -= 1

    threads = [threading.Thread(target=hold) for _ in range(5)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert set(most.values()) == {1}
