"""From the runs of one solution on one test to the time that is reported for them.

A shared machine only ever adds to a time, so the fastest runs say the most about the solution.
docs/measurement.md has the measurement by which the estimate was chosen.
"""

from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

from judge.results.ratios import RESOLUTION_SECONDS

FEWEST_RUNS = 6  # each round adds one, so that they span more than one mood of the machine
AGREEMENT = 0.02  # of the three fastest, for further runs to be of no use


class Estimate(NamedTuple):
    seconds: float
    low: float
    high: float


def estimate(times: Sequence[float]) -> Estimate:
    """Return the mean of the faster half of the runs, between the fastest run and the median."""
    ordered = sorted(times)
    return Estimate(fmean(ordered[: (len(ordered) + 1) // 2]), ordered[0], median(ordered))


def is_settled(times: Sequence[float]) -> bool:
    """Tell whether there are enough runs, and the fastest of them agree."""
    if len(times) < FEWEST_RUNS:
        return False
    fastest, _, third = sorted(times)[:3]
    return third - fastest <= max(AGREEMENT * fastest, RESOLUTION_SECONDS / 5)
