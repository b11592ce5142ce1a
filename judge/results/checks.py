"""One thing that a gate has held against an expectation, or could not."""

from enum import StrEnum
from typing import Literal, NamedTuple

Status = Literal["passed", "failed", "error", "unclear", "skipped"]


class Outcome(StrEnum):
    """What became of a solution, beyond its tests. The report counts these, in this order."""

    SLOWER = "slower"
    DROPPED = "dropped"  # it was renamed, and nothing judges it any more
    INVALID = "invalid"  # a package's test, or its own validator, is not as the package says
    NOTHING_MEASURED = "nothing was measured"
    NOT_JUDGED = "not judged"
    NOT_COMPARED = "not compared"
    UNCLEAR = "unclear"
    FASTER = "faster"
    SAME = "same"
    REPAIRED = "repaired"
    SCORED = "scored"
    NEW = "new"
    REMOVED = "removed"
    UNCHANGED = "unchanged"


class Check(NamedTuple):
    solution: str
    name: str  # of a test, or of what else was checked
    status: Status
    detail: str
    seconds: float = 0.0
    outcome: Outcome | None = None

    @classmethod
    def of(cls, solution: str, outcome: Outcome, status: Status, detail: str = "") -> "Check":
        return cls(solution, outcome.value, status, detail, outcome=outcome)

    def under(self, *, strict: bool, fail_on_unclear: bool) -> "Check":
        """Return it as failed if these options make its outcome a failure."""
        is_gap = self.outcome in (Outcome.NOT_JUDGED, Outcome.NOT_COMPARED)
        fails = (strict and is_gap) or (fail_on_unclear and self.outcome == Outcome.UNCLEAR)
        return self._replace(status="failed") if fails and self.status != "error" else self
