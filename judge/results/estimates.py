"""This module decides which time is reported for repeated runs of one solution on one test.

A shared machine only ever adds to a time, so the fastest run says the most about the solution.
docs/reference/measurement.md has the measurement by which the estimate was chosen.
"""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from judge.results.ratios import RESOLUTION_SECONDS

# Runs also agree when all of them are slow. If a shared core is at full speed a fifth of the time,
# eight runs all miss that for one test in six, and sixteen for one in 35.
FEWEST_RUNS = 16
MOST_RUNS = 32  # or one lucky run, which no other comes near, would use up the whole budget
AGREEMENT = 0.03  # once the two fastest runs are this close, further runs are of no use


class Estimate(NamedTuple):
    seconds: float
    low: float
    high: float


def estimate(times: Sequence[float]) -> Estimate:
    """Return the fastest time as the estimate, with a spread from it up to the median."""
    return Estimate(min(times), min(times), median(times))


def is_settled(times: Sequence[float]) -> bool:
    """Tell whether there are enough runs, and the two fastest agree or never will."""
    if not FEWEST_RUNS <= len(times) < MOST_RUNS:
        return len(times) >= MOST_RUNS
    fastest, second = sorted(times)[:2]
    return second - fastest <= max(AGREEMENT * fastest, RESOLUTION_SECONDS / 5)
