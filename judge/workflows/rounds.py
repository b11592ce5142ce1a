"""This module decides, for every command, which runs come next and when enough is known.

A command supplies a question: a function that returns its doubts, which are the solutions and tests
that it would like to see run again. They are run in rounds, until no doubt is left or the budget is
spent.

- In a round, all that is in doubt on one test runs back to back, in random order. That is a turn. A
  slow minute of the machine falls on all of a turn, so the ratios within it can be trusted.
- Doubts share the budget by time, not by runs. One whose run is cheap is in every round, and one
  whose run costs ten times its share is in every tenth.
"""

import random
import time
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

from judge.submissions.solution import Solution
from judge.testsets import Test

ROUNDS = 16  # a budget is cut into so many, so that cheap runs are spread over all of its time


class Doubt(NamedTuple):
    """A doubt asks for one more run of these solutions on this test."""

    test: Test
    solutions: tuple[Solution, ...]
    weight: float = 1.0  # its claim on the budget, beside the other doubts
    is_owed: bool = False  # it runs even if the budget is spent


@dataclass(frozen=True, eq=False)
class Turn:
    """A turn runs these solutions back to back, in this order, on one test and one core."""

    test: Test
    solutions: tuple[Solution, ...]


Question = Callable[[], Iterable[Doubt]]
# A taker runs the turns, and yields each as it ends, with the seconds that each of its runs cost.
Taker = Callable[[Sequence[Turn]], Generator[tuple[Turn, Sequence[float]], None, None]]


def one_by_one(take: Callable[[Turn], object]) -> Taker:
    """Return a taker that calls `take` on each turn, and charges its time evenly to its runs."""

    def taker(turns: Sequence[Turn]) -> Generator[tuple[Turn, Sequence[float]], None, None]:
        for turn in turns:
            started, count = time.monotonic(), len(turn.solutions)
            take(turn)
            yield turn, [(time.monotonic() - started) / count] * count

    return taker


class Rounds:
    """This spends a budget, in seconds of one core, on the doubts of a question."""

    def __init__(self, budget: float) -> None:
        self.budget, self.spent = budget, 0.0
        self._next_cost = defaultdict[tuple[str, str], float](float)
        self._spent_on = defaultdict[tuple[str, str], float](float)
        self._allowance = 0.0  # what a doubt of weight 1 may have had by the end of this round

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

    def settle(self, question: Question, taker: Taker) -> None:
        """Run rounds until the question has no doubt left that the budget can pay for."""
        while doubts := self._due(list(question())):
            is_owed = any(doubt.is_owed for doubt in doubts)
            with closing(taker(_turns(doubts))) as taken:
                for turn, costs in taken:
                    for solution, seconds in zip(turn.solutions, costs, strict=True):
                        self.charge(solution, turn.test, seconds)
                    if self.spent >= self.budget and not is_owed:
                        break

    def _due(self, doubts: Sequence[Doubt]) -> list[Doubt]:
        """Return the next round's doubts: the owed ones, and those that have had the least time.

        A doubt that is not owed is left out if the rest of the budget cannot pay for it.
        """
        left = self.budget - self.spent
        owed = [doubt for doubt in doubts if doubt.is_owed]
        left -= sum(self.cost(doubt.test, doubt.solutions) for doubt in owed)
        others = [x for x in doubts if not x.is_owed and self.cost(x.test, x.solutions) < left]
        if not others:
            return owed
        others.sort(key=self._share_after)
        step = self.budget / ROUNDS / sum(doubt.weight for doubt in others)
        self._allowance = max(self._allowance + step, self._share_after(others[0]))
        chosen = []
        for doubt in others:
            cost = self.cost(doubt.test, doubt.solutions)
            if self._share_after(doubt) <= self._allowance and cost < left:
                chosen.append(doubt)
                left -= cost
        return owed + chosen

    def _share_after(self, doubt: Doubt) -> float:
        """Return the seconds that a doubt will have had after one more turn, over its weight."""
        had = sum(self._spent_on[solution.name, doubt.test.name] for solution in doubt.solutions)
        return (had + self.cost(doubt.test, doubt.solutions)) / doubt.weight


def _turns(doubts: Sequence[Doubt]) -> list[Turn]:
    """Return one turn for each test in doubt.

    Its order is random, so that no rhythm in the machine's speed can favour a solution.
    """
    tests = {doubt.test.name: doubt.test for doubt in doubts}
    entrants: dict[str, dict[Solution, None]] = {name: {} for name in tests}
    for doubt in doubts:
        entrants[doubt.test.name] |= dict.fromkeys(doubt.solutions)
    return [
        Turn(tests[name], tuple(random.sample(list(solutions), len(solutions))))
        for name, solutions in entrants.items()
    ]
