from collections import Counter

import pytest

from judge.workflows.rounds import Doubt, Rounds
from tests.judge.judging.test_jobs import job

TEST = job(1, 1).test
CHEAP, DEAR = (job(1, 1, solution=name).solution for name in ("cheap", "dear"))
COSTS = {CHEAP: 0.1, DEAR: 2.0}


def spend(budget, question, expected=COSTS):
    """Returns the rounds, and the solutions of each turn."""
    rounds, taken = Rounds(budget), []

    def taker(turns):
        for turn in turns:
            taken.append(turn.solutions)
            yield turn, [COSTS[solution] for solution in turn.solutions]

    for solution, seconds in expected.items():
        rounds.expect(solution, TEST, seconds)
    rounds.settle(lambda: question(taken), taker)
    return rounds, taken


def both(_):
    return [Doubt(TEST, (CHEAP,)), Doubt(TEST, (DEAR,))]


@pytest.mark.parametrize("budget", [0, 1, 10, 100])
def test_the_budget_is_used_and_kept(budget):
    rounds, _ = spend(budget, both)
    assert budget - 0.11 <= rounds.spent <= budget


def test_cheap_doubts_get_more_runs_and_doubts_on_one_test_share_turns():
    _, taken = spend(10, both)
    runs = Counter(solution for turn in taken for solution in turn)
    assert runs[CHEAP] > 5 * runs[DEAR] > 0
    assert all(CHEAP in turn for turn in taken)


def test_it_stops_when_no_doubt_is_left():
    _, taken = spend(100, lambda taken: [Doubt(TEST, (CHEAP, DEAR))] * (len(taken) < 30))
    assert len(taken) == 30 and set(taken) == {(CHEAP, DEAR), (DEAR, CHEAP)}


def test_what_is_owed_runs_without_a_budget():
    _, taken = spend(0, lambda taken: [Doubt(TEST, (DEAR,), is_owed=len(taken) < 2)])
    assert len(taken) == 2
