"""What a problem package demands of one of its submissions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from judge.suites.expectations import Expectation

ANY_VERDICT = frozenset({"AC", "WA", "TLE", "RTE"})  # as the package format names them


def _expanded(pattern: str) -> Iterator[str]:
    if (braces := re.search(r"\{([^{}]*)\}", pattern)) is None:
        yield pattern
        return
    for choice in braces[1].split(","):
        yield from _expanded(pattern[: braces.start()] + choice.strip() + pattern[braces.end() :])


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    choices = ("[^/]*".join(map(re.escape, x.rstrip("/").split("*"))) for x in _expanded(pattern))
    return re.compile(f"(?:{'|'.join(choices)})(?:/|$)")


def fits(name: str, pattern: str) -> bool:
    """Tell whether a path, or a folder that it is in, fits a pattern with `*` and `{a,b}`."""
    return bool(_compiled(pattern).match(name))


@dataclass(frozen=True)
class Rule:
    tests: str = "*"  # a pattern
    permitted: frozenset[str] = ANY_VERDICT  # on each of those tests
    required: frozenset[str] = ANY_VERDICT  # on at least one
    score: tuple[float, float] | None = None
    message: str = ""  # that the validator must give on at least one
    is_for_time_limit: bool = True
    is_short_of_full_marks: bool = False  # and yet accepted as a whole


@dataclass(frozen=True)
class Timing:
    """How far a package's time limit must be from the times of its submissions."""

    above_accepted: float  # as a factor
    below_too_slow: float
    resolution: float  # of a limit that is worked out
    is_stated: bool  # by the package or the suite
    is_binding: bool  # the factors hold for a stated limit too


class Ruled(Expectation):
    """The expectation of a package's submission. The rules take the place of one verdict."""

    rules: tuple[Rule, ...]
    timing: Timing

    @property
    def is_timed(self) -> bool:
        return any(rule.tests == "*" and rule.permitted == {"AC"} for rule in self.rules)

    @property
    def minds_the_limit(self) -> bool:
        """Whether it may be too slow, so that its verdicts depend on where the limit is."""
        return not any(x.tests == "*" and "TLE" not in x.permitted for x in self.rules)

    def bounds_from_below(self, test: str) -> bool:
        """Tell whether the limit must be well above its time on this test."""
        rules = (x for x in self.rules if x.is_for_time_limit and fits(test, x.tests))
        return any("TLE" not in rule.permitted for rule in rules)
