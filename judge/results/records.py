"""What the records of a results file share."""

from enum import StrEnum
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from judge.common.measure import Measure

NO_INTERVAL = 0.0, 1e18  # of a comparison with too few pairs

Amount = Annotated[float, Field(ge=0, le=1e18)]
Score = Annotated[float, Field(ge=-1e100, le=1e100)]
Positive = Annotated[float, Field(gt=0, le=1e18)]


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


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Comparison(Record):
    test: str
    ratio: Amount
    low: Amount
    high: Amount
    outcome: Literal["faster", "slower", "same", "unclear"]
    pairs: int | None = None
    a: str = "A"
    b: str = "B"
    measure: Measure = Measure.TIME
    needed_seconds: Amount | None = None  # if unclear: about what budget would decide it
    tests: int = 1  # if more, `test` is the heaviest of those whose ratios were taken together
    gains: list[tuple[str, int]] = []  # the functions that gained the most instructions

    @property
    def has_interval(self) -> bool:
        return (self.low, self.high) != NO_INTERVAL
