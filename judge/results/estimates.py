"""From the runs of one solution on one test to the time that is reported for them.

A shared machine only ever adds to a time, so the fastest run says the most about the solution.
docs/reference/measurement.md has the measurement by which the estimate was chosen.
"""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from judge.results.ratios import RESOLUTION_SECONDS

FEWEST_RUNS = 8  # each round adds one, so that they span more than one mood of the machine
AGREEMENT = 0.03  # of the two fastest, for further runs to be of no use


class Estimate(NamedTuple):
    seconds: float
    low: float
    high: float


def estimate(times: Sequence[float]) -> Estimate:
    """Return the fastest run, and the spread from there to the median."""
    return Estimate(min(times), min(times), median(times))


def is_settled(times: Sequence[float]) -> bool:
    """Tell whether there are enough runs, and the fastest of them agree."""
    if len(times) < FEWEST_RUNS:
        return False
    fastest, second = sorted(times)[:2]
    return second - fastest <= max(AGREEMENT * fastest, RESOLUTION_SECONDS / 5)
