"""A check is one line of the gate's report: something that passed, failed or was left out."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Literal, NamedTuple

Status = Literal["passed", "failed", "error", "unclear", "skipped"]


class Outcome(StrEnum):
    """An outcome says what became of a solution as a whole. Reports count them in this order."""

    SLOWER = "slower"
    DROPPED = "dropped"  # it was renamed, and nothing judges it any more
    INVALID = "invalid"  # a problem package's test or validator is not as the package says
    NOTHING_JUDGED = "nothing was judged"
    NOTHING_MEASURED = "nothing was measured"
    NOT_JUDGED = "not judged"
    NOT_COMPARED = "not compared"
    WARNING = "warned"  # it has passed, but there is something that its author should know
    NOT_TIMED = "not timed"  # it is built with a sanitizer, so its time says nothing
    UNCLEAR = "unclear"
    FASTER = "faster"
    SAME = "same"
    REPAIRED = "repaired"
    SCORED = "scored"
    NEW = "new"
    REMOVED = "removed"
    UNCHANGED = "unchanged"


# These are said of a whole run and not of a solution: as it is set up, it could not have failed.
EMPTY_RUNS = frozenset({Outcome.NOTHING_JUDGED, Outcome.NOTHING_MEASURED})


class Check(NamedTuple):
    solution: str
    name: str  # the name of a test, or of whatever else was checked
    status: Status
    detail: str
    seconds: float = 0.0
    outcome: Outcome | None = None

    @classmethod
    def of(cls, solution: str, outcome: Outcome, status: Status, detail: str = "") -> "Check":
        return cls(solution, outcome.value, status, detail, outcome=outcome)

    @property
    def has_failed(self) -> bool:
        return self.status in ("failed", "error")

    def under(self, *, strict: bool, fail_on_unclear: bool) -> "Check":
        """Return this check, marked as failed if these options make its outcome a failure."""
        is_gap = self.outcome in (Outcome.NOT_JUDGED, Outcome.NOT_COMPARED)
        fails = (strict and is_gap) or (fail_on_unclear and self.outcome == Outcome.UNCLEAR)
        return self._replace(status="failed") if fails and self.status != "error" else self


def would_pass_unjudged(checks: Sequence[Check]) -> bool:
    """Tell whether nothing has failed only because nothing could be judged.

    An unchanged solution is as good as judged, since it has a receipt.
    """
    outcomes = {check.outcome for check in checks}
    has_failed = any(check.status in ("failed", "error") for check in checks)
    is_any_covered = bool(outcomes & {None, Outcome.UNCHANGED})
    return Outcome.NOT_JUDGED in outcomes and not is_any_covered and not has_failed
