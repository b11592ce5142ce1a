"""This module spreads a search over sizes: each band of sizes gets the same share of its time."""

import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from random import Random
from typing import Any

from judge.problems.base.problem import BuiltInProblem

BAND_BITS = 3  # the sizes in a band are within a factor of 2^this
MOST_DRAWS = 5000  # random cases in a row outside a band, after which it counts as exhausted
MOST_CHARGED = 0.1  # of the budget for the first input of a band, which may wait for compiling


def band_of(size: int) -> int:
    return max(size.bit_length() - 1, 0) // BAND_BITS


def coverage_of(sizes: Iterable[int]) -> list[tuple[int, int, int]]:
    """Return the least and the greatest of the sizes in each band, and how many it has."""
    bands = (list(own) for _, own in groupby(sorted(sizes), band_of))
    return [(own[0], own[-1], len(own)) for own in bands]


class SizeBands:
    """Each band starts with the suite's own tests and the edge cases, and goes on at random."""

    def __init__(self, problem: BuiltInProblem[Any, Any], tests: Sequence[Any]) -> None:
        self._problem, self._tests, self._random = problem, tests, Random(0)
        self._waiting: dict[int, deque[Any]] = {}
        for case in dict.fromkeys([*problem.edge_cases(tests), *tests]):
            self._waiting.setdefault(self._band(case), deque()).append(case)
        # Not all may get their turn, so they come in no order, after the two extremes.
        smallest = self._waiting[min(self._waiting)].popleft()
        largest = max(reversed(tests), key=lambda test: problem.describe(test).size)
        for cases in self._waiting.values():
            self._random.shuffle(cases)
        for case in largest, smallest:
            self._waiting[self._band(case)].appendleft(case)
        least, *others = sorted(self._waiting)
        self._spent = dict.fromkeys([least, *others[-1:], *others], 0.0)

    def _band(self, case: Any) -> int:
        return band_of(self._problem.describe(case).size)

    def _next_in(self, band: int) -> Any:
        if self._waiting[band]:
            return self._waiting[band].popleft()
        drawn = iter(lambda: self._problem.random_case(self._tests, self._random), None)
        return next((x for x in islice(drawn, MOST_DRAWS) if self._band(x) == band), None)

    def drop_from(self, least: int) -> None:
        """Try no more inputs of this band, or of a larger."""
        self._spent = {band: spent for band, spent in self._spent.items() if band < least}

    def within(self, seconds: float) -> Iterator[tuple[int, Any]]:
        """Yield a band and a case of it, until the time is spent and every band has had a case.

        The time until the next is asked for is charged to the band. The first case is free, as it
        waits for the build.
        """
        deadline = None
        while self._spent:
            band = min(self._spent, key=self._spent.__getitem__)
            if self._spent[band] and deadline and time.monotonic() > deadline:
                return
            if (case := self._next_in(band)) is None:
                del self._spent[band]
                continue
            started = time.monotonic()
            yield band, case
            taken = time.monotonic() - started if deadline else 1e-9
            charged = taken if self._spent.get(band) else min(taken, MOST_CHARGED * seconds + 1e-9)
            deadline = deadline + taken - charged if deadline else time.monotonic() + seconds
            if band in self._spent:
                self._spent[band] += charged
