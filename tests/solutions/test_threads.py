"""One composition on several threads, and several at once."""

import _thread
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solutions import compose
from solutions.composition import kinoshita_li_mod_q as kinoshita_li
from solutions.field import Words
from solutions.reference import plain
from solutions.runtime import kernel_check
from solutions.runtime.jit import FixedKernel
from solutions.runtime.team import Part, Team
from tests.support import P, wait_until


@pytest.mark.parametrize(("threads", "q"), [(2, P), (3, P), (2, 10**9 + 7), (2, 360)])
@pytest.mark.parametrize(("n", "terms"), [(700, None), (4096, None), (20001, None), (5000, 5)])
@pytest.mark.slow
def test_threads_give_the_same_answer(monkeypatch, threads, q, n, terms):
    monkeypatch.setattr(kinoshita_li, "SHORTEST_SHARED", 0)
    monkeypatch.setattr(kinoshita_li, "usable_cores", lambda: 8)
    sizes = []
    monkeypatch.setattr(kinoshita_li, "Team", lambda size: sizes.append(size) or Team(size))
    f, g = np.random.default_rng(n).integers(0, q, (2, n))
    alone = compose(f, g[:terms], n, q)
    for _ in range(5):  # who takes which part is left to chance
        assert (compose(f, g[:terms], n, q, threads=threads) == alone).all()
    assert max(sizes) == threads


def count(part: Part, visits: Words, visitors: Words, last: int, errors: Words) -> None:
    """Visit each unit, and note if the job before has left any unvisited."""
    for unit in range(part[0], part[1]):
        errors[0] |= visits[len(visits) - 1 - unit] < last
        visits[unit] += 1
        visitors[part[2]] = 1


@pytest.fixture(scope="module")
def counting():
    return FixedKernel(count)


@pytest.mark.parametrize("size", [2, 5])
def test_each_unit_is_done_once_and_before_the_next_job(counting, size):
    threads = _thread._count()
    visits, visitors, errors = (np.zeros(k, np.uint32) for k in (5000, size, 1))
    jobs = 0

    def a_helper_has_taken_part():
        nonlocal jobs
        for _ in range(2000):
            team.share(counting, len(visits), visits, visitors, jobs, errors)
            jobs += 1
        team.finish()
        return visitors[1:].any()

    with Team(size) as team:
        wait_until(a_helper_has_taken_part)
    assert (visits == jobs).all() and not errors[0]
    wait_until(lambda: _thread._count() <= threads)


def test_the_caller_does_not_wait_for_helpers_that_never_come(counting):
    visits, visitors, errors = (np.zeros(k, np.uint32) for k in (99, 3, 1))
    team = Team(3)  # outside a `with` block it has none
    team.share(counting, len(visits), visits, visitors, 0, errors)
    assert not visits.any()
    team.finish()
    assert (visits == 1).all()


def test_after_an_error_the_helpers_end_and_no_step_is_left():
    threads, done = _thread._count(), []
    with pytest.raises(ZeroDivisionError), Team(2) as team:
        team.do(divmod, 1, 0)
        team.do(done.append, 1)
        wait_until(lambda: _thread._count() > threads)
        team.finish()
    team.finish()
    assert not done
    wait_until(lambda: _thread._count() <= threads)


def test_a_helper_that_cannot_start_ends_those_that_have(monkeypatch):
    threads, start = _thread._count(), _thread.start_new_thread
    monkeypatch.setattr(_thread, "start_new_thread", lambda f, a: 1 // (a < (2,)) and start(f, a))
    with pytest.raises(ZeroDivisionError), Team(3):
        pass
    time.sleep(0.1)
    wait_until(lambda: _thread._count() <= threads)


def test_new_kernels_that_are_wrong_only_on_threads_fail_their_check():
    arguments = {"f": np.arange(9), "g": np.arange(9), "n": 9, "threads": 2}
    right = plain.compose(arguments["f"], arguments["g"], 9)

    def alone(f, g, n, threads=1):
        return plain.compose(f, g, n)

    assert kernel_check._is_right(alone, "compose", arguments, right)
    assert not kernel_check._is_right(alone, "compose", arguments, right + 1)


def test_calls_from_several_threads_do_not_disturb_each_other():
    inputs = [np.random.default_rng(n).integers(0, 2**19, (2, n)) for n in range(600, 9000, 700)]

    def call(pair):
        return compose(*pair, modulus=595591169).tolist()  # a prime whose tables are yet to grow

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(call, inputs)) == list(map(call, inputs))


def test_no_threads_are_refused():
    with pytest.raises(ValueError, match="threads must be from 1"):
        compose([1], [1], threads=0)
