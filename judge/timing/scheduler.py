"""This module decides, for every command, which runs come next and when enough is known.

A command supplies a question: a function that returns requests for the runs that it would still
like to see. They are run in rounds, until no request is left or the budget is spent. Requests share
the budget by time, not by runs. One whose run is cheap is in every round, and one whose run costs
ten times its share is in every tenth.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from typing import NamedTuple

from judge.results.records import Pairing
from judge.submissions.solution import Solution
from judge.testsets import Test

ROUNDS = 16  # a budget is cut into so many, so that cheap runs are spread over all of its time


class RunRequest(NamedTuple):
    """This asks for one more run of these solutions on this test."""

    test: Test
    solutions: tuple[Solution, ...]
    weight: float = 1.0  # its claim on the budget, beside the other requests
    is_owed: bool = False  # it runs even if the budget is spent
    pairing: Pairing = Pairing.ALONE


class Turn(NamedTuple):
    """A turn is a run of each of these solutions on one test and one core, close in time."""

    test: Test
    solutions: tuple[Solution, ...]


Question = Callable[[], Iterable[RunRequest]]
# These are the turns of a round, as each ends, with the seconds that each of its runs cost.
Finished = Generator[tuple[Turn, Sequence[float]], None, None]


def turns_of(requests: Sequence[RunRequest]) -> list[Turn]:
    """Join the requests into one turn for each test, so that a slow minute falls on all of it.

    A turn's order is random, so that no rhythm in the machine's speed can favour a solution.
    """
    tests = {request.test.name: request.test for request in requests}
    entrants: dict[str, dict[Solution, None]] = {name: {} for name in tests}
    for request in requests:
        entrants[request.test.name] |= dict.fromkeys(request.solutions)
    return [
        Turn(tests[name], tuple(random.sample(list(solutions), len(solutions))))
        for name, solutions in entrants.items()
    ]


class Scheduler:
    """This spends a budget, in seconds of one core, on the requests of a question."""

    def __init__(self, budget: float) -> None:
        self.budget, self.spent = budget, 0.0
        self._next_cost = defaultdict[tuple[str, str], float](float)
        self._spent_on = defaultdict[tuple[str, str], float](float)
        self._allowance = 0.0  # what a request of weight 1 may have had by the end of this round

    def expect(self, solution: Solution, test: Test, seconds: float) -> None:
        """Note what one more run is likely to cost."""
        self._next_cost[solution.name, test.name] = seconds

    def charge(self, solution: Solution, test: Test, seconds: float) -> None:
        """Take a finished run from the budget."""
        self.expect(solution, test, seconds)
        self._spent_on[solution.name, test.name] += seconds
        self.spent += seconds

    def cost(self, test: Test, solutions: Iterable[Solution]) -> float:
        """Return the seconds that a turn of these solutions is likely to take."""
        return sum(self._next_cost[solution.name, test.name] for solution in solutions)

    def settle(self, question: Question, run: Callable[[Sequence[RunRequest]], Finished]) -> None:
        """Have `run` do rounds, until the question has no request left that the budget can pay."""
        while requests := self._due(list(question())):
            is_owed = any(request.is_owed for request in requests)
            with closing(run(requests)) as finished:
                for turn, costs in finished:
                    for solution, seconds in zip(turn.solutions, costs, strict=True):
                        self.charge(solution, turn.test, seconds)
                    if self.spent >= self.budget and not is_owed:
                        break

    def _due(self, requests: Sequence[RunRequest]) -> list[RunRequest]:
        """Return the next round's requests: the owed ones, and those that have had the least time.

        One that is not owed is left out if the rest of the budget cannot pay for it.
        """
        left = self.budget - self.spent
        owed = [request for request in requests if request.is_owed]
        left -= sum(self.cost(request.test, request.solutions) for request in owed)
        others = [x for x in requests if not x.is_owed and self.cost(x.test, x.solutions) < left]
        if not others:
            return owed
        others.sort(key=self._share_after)
        step = self.budget / ROUNDS / sum(request.weight for request in others)
        self._allowance = max(self._allowance + step, self._share_after(others[0]))
        chosen = []
        for request in others:
            cost = self.cost(request.test, request.solutions)
            if self._share_after(request) <= self._allowance and cost < left:
                chosen.append(request)
                left -= cost
        return owed + chosen

    def _share_after(self, request: RunRequest) -> float:
        """Return the seconds that a request will have had after one more turn, over its weight."""
        had = sum(self._spent_on[x.name, request.test.name] for x in request.solutions)
        return (had + self.cost(request.test, request.solutions)) / request.weight
