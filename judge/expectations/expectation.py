"""An expectation says what one solution should get, and checks its verdicts and times."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, Literal, Protocol, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from judge.common.units import format_limit, format_seconds
from judge.results import Run, Verdict
from judge.results.checks import Check, Outcome, Status
from judge.results.scores import Total

Headroom = Annotated[float, Field(ge=1, le=1e6)]


class Trial(Protocol):
    """A trial runs one solution on the tests that an expectation asks for, by their names."""

    solution: str
    time_limits: Mapping[str, float]  # of every test, in order
    feedback: str  # the checker's whole message on the last run

    def attempts(self, test: str, allowed: float, retries: int) -> list[Run]:
        """Run the test, and up to `retries` more times while it takes over `allowed` seconds."""

    def skipped(self, test: str) -> Run | None:
        """Return a SKIP run if an earlier TLE rules the test out, or else None."""

    def passes_within(self, test: str, seconds: float) -> bool:
        """Run the test under another time limit. That run is no part of the results."""

    def scores(self, runs: Iterable[Run]) -> dict[str, Total]:
        """Return the total in each group of tests, which is empty if the problem has no scores."""


class Expectation(BaseModel):
    """An expectation is the verdict that `check` demands of one solution.

    `may_exceed` is for a right solution that is allowed to be too slow.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    verdict: Literal["AC", "may_exceed", "WA", "TLE", "MLE", "RE", "OLE", "CE"] = "AC"
    headroom: Headroom | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_one_word(cls, value: Any) -> Any:
        return {"verdict": value} if isinstance(value, str) else value

    @property
    def is_timed(self) -> bool:
        """Tell whether the solution is meant to be right, so that its speed matters."""
        return self.verdict in ("AC", "may_exceed")

    @property
    def lacks_a_time_limit(self) -> bool:
        """Tell whether the verdicts depend on a time limit that has yet to be worked out."""
        return False

    def with_stated_limit(self) -> Self:
        """Return the expectation for a suite that gives the time limit."""
        return self

    def least_time_limit(self, trial: Trial) -> float:
        """Run the solution if need be, and return the least time limit that it calls for."""
        return 0

    def checks(self, trial: Trial, headroom: float, retries: int) -> Iterator[Check]:
        """Run the solution on the tests, and yield checks of its verdicts and times.

        There is a check for each test. But a solution that is expected to get WA, say, has one
        check of that, and stops at the first test that gives it.
        """
        solution, expected, must_pass = trial.solution, self.verdict, self.verdict == "AC"
        headroom = self.headroom or headroom
        for test, limit in trial.time_limits.items():
            allowed, skipped = limit / headroom, trial.skipped(test)
            runs = (
                [skipped] if skipped else trial.attempts(test, allowed, retries if must_pass else 0)
            )
            run, figures = runs[-1], _description(runs, limit, headroom if must_pass else 1)
            if run.verdict == Verdict.SKIP and not run.inferred:
                yield Check(solution, test, "skipped", run.message, 0, Outcome.NOT_JUDGED)
                continue
            is_late = run.inferred or run.is_late(allowed)
            status: Status = "error" if run.verdict == Verdict.JE else "failed"
            if run.verdict == expected and not must_pass:
                yield Check(solution, f"gets {expected}", "passed", f"{test}: {figures}")
                return
            if (is_late and not must_pass) or (run.verdict == Verdict.AC and not is_late):
                status = "passed"
            if status != "passed" or self.is_timed:
                yield Check(solution, test, status, figures, run.cpu_seconds or 0)
        if not self.is_timed:
            detail = f"expected {expected}, but none of the {len(trial.time_limits)} tests gave it"
            yield Check(solution, f"gets {expected}", "failed", detail)


def _description(runs: list[Run], limit: float, headroom: float) -> str:
    run = runs[-1]
    if run.inferred or run.verdict not in (Verdict.AC, Verdict.TLE):
        return f"{'TLE' if run.inferred else run.verdict}: {run.message}"
    times = ", then ".join(format_seconds(run.cpu_seconds or 0) for run in runs)
    figures = f"{times} under a limit of {format_limit(limit)}"
    if headroom > 1:
        figures += f", of which headroom {headroom:g} allows {format_seconds(limit / headroom)}"
    return figures if run.verdict == Verdict.AC else f"TLE: {figures}: {run.message}"
