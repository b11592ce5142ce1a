from collections import Counter

import pytest

from judge.timing.scheduler import RunRequest, Scheduler, turns_of
from tests.judge.judging.test_jobs import job

TEST = job(1, 1).test
CHEAP, DEAR = (job(1, 1, solution=name).solution for name in ("cheap", "dear"))
COSTS = {CHEAP: 0.1, DEAR: 2.0}


def spend(budget, question, expected=COSTS):
    """Returns the scheduler, and the solutions of each turn."""
    scheduler, taken = Scheduler(budget), []

    def taker(requests):
        for turn in turns_of(requests):
            taken.append(turn.solutions)
            yield turn, [COSTS[solution] for solution in turn.solutions]

    for solution, seconds in expected.items():
        scheduler.expect(solution, TEST, seconds)
    scheduler.settle(lambda: question(taken), taker)
    return scheduler, taken


def both(_):
    return [RunRequest(TEST, (CHEAP,)), RunRequest(TEST, (DEAR,))]


@pytest.mark.parametrize("budget", [0, 1, 10, 100])
def test_the_budget_is_used_and_kept(budget):
    scheduler, _ = spend(budget, both)
    assert budget - 0.11 <= scheduler.spent <= budget


def test_cheap_requests_get_more_runs_and_requests_on_one_test_share_turns():
    _, taken = spend(10, both)
    runs = Counter(solution for turn in taken for solution in turn)
    assert runs[CHEAP] > 5 * runs[DEAR] > 0
    assert all(CHEAP in turn for turn in taken)


def test_it_stops_when_no_request_is_left():
    _, taken = spend(100, lambda taken: [RunRequest(TEST, (CHEAP, DEAR))] * (len(taken) < 30))
    assert len(taken) == 30 and set(taken) == {(CHEAP, DEAR), (DEAR, CHEAP)}


def test_what_is_owed_runs_without_a_budget():
    _, taken = spend(0, lambda taken: [RunRequest(TEST, (DEAR,), is_owed=len(taken) < 2)])
    assert len(taken) == 2
