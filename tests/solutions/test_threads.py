"""One composition on several threads, and several at once."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solutions import compose
from solutions.rings import kinoshita_li
from solutions.series.kinoshita_li_vector import shares
from solutions.team import FIRST_PAUSE, Team
from tests.support import P, wait_until


def no_helper_is_left():
    return not any("polyjudge helper" in thread.name for thread in threading.enumerate())


@pytest.mark.parametrize(("threads", "q"), [(2, P), (3, P), (2, 10**9 + 7)])
@pytest.mark.parametrize(("n", "terms"), [(700, None), (4096, None), (20001, None), (5000, 5)])
@pytest.mark.slow
def test_threads_give_the_same_answer(monkeypatch, threads, q, n, terms):
    monkeypatch.setattr(kinoshita_li, "SHORTEST_SHARED", 0)
    monkeypatch.setattr(shares, "usable_cores", lambda: 8)
    sizes, run = [], Team.run
    monkeypatch.setattr(
        Team, "run", lambda team, tasks: sizes.append(len(tasks)) or run(team, tasks)
    )
    f, g = np.random.default_rng(n).integers(0, q, (2, n))
    assert (compose(f, g[:terms], n, q, threads=threads) == compose(f, g[:terms], n, q)).all()
    assert max(sizes) == threads
    wait_until(no_helper_is_left)


@pytest.mark.parametrize("failing", [0, 1])
def test_an_error_in_any_thread_reaches_the_caller(failing):
    tasks = [lambda: None] * 2
    tasks[failing] = lambda: 1 // 0
    with pytest.raises(ZeroDivisionError), Team(2) as team:
        team.run(tasks)
    wait_until(no_helper_is_left)


def test_after_waiting_for_a_helper_the_caller_works_alone_for_a_while():
    threads = []
    with Team(2) as team:
        team.run([lambda: None, lambda: time.sleep(0.3)])
        for _ in range(FIRST_PAUSE + 1):
            team.run([lambda: None, lambda: threads.append(threading.current_thread())])
    assert [x is threading.current_thread() for x in threads] == [True] * FIRST_PAUSE + [False]


def test_calls_from_several_threads_do_not_disturb_each_other():
    inputs = [np.random.default_rng(n).integers(0, 2**19, (2, n)) for n in range(600, 9000, 700)]

    def call(pair):
        return compose(*pair, modulus=595591169).tolist()  # a prime whose tables are yet to grow

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(call, inputs)) == list(map(call, inputs))


def test_no_threads_are_refused():
    with pytest.raises(ValueError, match="threads must be from 1"):
        compose([1], [1], threads=0)
