"""These are the types that the records of a results file share."""

from enum import StrEnum
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from judge.common.measure import Measure

NO_INTERVAL = 0.0, 1e18  # the `low` and `high` of a comparison that has too few pairs

Amount = Annotated[float, Field(ge=0, le=1e18)]
Score = Annotated[float, Field(ge=-1e100, le=1e100)]
Positive = Annotated[float, Field(gt=0, le=1e18)]
Difference = Literal["faster", "slower", "same", "unclear"]  # how B compares with A


class Verdict(StrEnum):
    AC = "AC"
    WA = "WA"
    TLE = "TLE"
    MLE = "MLE"
    RE = "RE"
    OLE = "OLE"
    CE = "CE"
    JE = "JE"
    SKIP = "SKIP"


class Ending(StrEnum):
    """An ending is the way in which a run's process came to its end."""

    FINISHED = "finished"
    CRASHED = "crashed"
    KILLED = "killed"  # from outside, as by a machine's shutdown
    OVER_A_LIMIT = "over a limit"
    WALL_CLOCK_CAP = "wall-clock cap"


class Pairing(StrEnum):
    """A pairing is the way in which the two runs of a pair were taken."""

    SHARED = "shared"  # at the same time, on one core
    ALONE = "alone"  # one after the other
    LAYOUTS = "layouts"  # as SHARED, with both laid out in memory afresh for each pair


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Comparison(Record):
    """A comparison holds the median ratio B / A of two solutions, with its interval."""

    test: str
    ratio: Amount
    low: Amount
    high: Amount
    outcome: Difference
    pairs: int | None = None
    pairing: Pairing = Pairing.ALONE
    layouts: int = 0  # the number of other layouts that have confirmed a difference
    a: str = "A"
    b: str = "B"
    measure: Measure = Measure.TIME
    needed_seconds: Amount | None = None  # roughly the budget that would decide an unclear outcome
    gap_seconds: Amount | None = None  # set if the ratio is clear, but this is too little to count
    tests: int = 1  # if several tests' ratios were taken together, `test` is the heaviest
    gains: list[tuple[str, int]] = []  # the functions that gained the most instructions

    @property
    def has_interval(self) -> bool:
        return (self.low, self.high) != NO_INTERVAL
