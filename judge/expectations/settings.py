"""This model reads a suite's `check` section, which says what each solution should get."""

import re
from fnmatch import fnmatchcase
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from judge.common.measure import Measure
from judge.common.units import parse_seconds, parse_share
from judge.expectations.expectation import Expectation, Headroom


class CheckSettings(BaseModel):
    """These are the keys of the `check` section, with their defaults."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    headroom: Headroom = 1.0  # a time, multiplied by this, must still be within the limit
    retries: int = Field(default=2, ge=0, le=100)
    threshold: Annotated[float, BeforeValidator(parse_share)] = 0.05
    budget: Annotated[float, BeforeValidator(parse_seconds)] = 18.0
    measure: Annotated[Measure, BeforeValidator(lambda x: str(x).lower())] = Measure.TIME
    expect: dict[str, Expectation] = {}

    @property
    def is_budget_chosen(self) -> bool:
        """Tell whether the user set the budget. The default grows if it is too short to decide."""
        return "budget" in self.model_fields_set

    def is_timed(self, solution: str) -> bool:
        """Tell whether the solution is meant to be right, so that its speed matters."""
        return self.of(solution).is_timed

    def of(self, solution: str) -> Expectation:
        """Return the solution's expectation: that of the last name or pattern that matches it."""
        matching = [x for name, x in self.expect.items() if matches(solution, name)]
        return matching[-1] if matching else Expectation()


def matches(solution: str, choice: str) -> bool:
    """Tell whether `choice` is the solution's name, a part between slashes, or a glob for it.

    What fits `mine.py` also fits its variants, such as `mine.py[block=16]`.
    """
    names = {solution, re.sub(r"\[\w+=.*\]$", "", solution)}
    return any(choice == x or choice in x.split("/") or fnmatchcase(x, choice) for x in names)
