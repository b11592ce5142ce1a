"""A rule says which verdicts and score a Kattis package expects of one of its submissions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

ANY_VERDICT = frozenset({"AC", "WA", "TLE", "RTE"})  # as the package format names them


def _expand_braces(pattern: str) -> Iterator[str]:
    if (braces := re.search(r"\{([^{}]*)\}", pattern)) is None:
        yield pattern
        return
    for choice in braces[1].split(","):
        yield from _expand_braces(
            pattern[: braces.start()] + choice.strip() + pattern[braces.end() :]
        )


@cache
def _as_regex(pattern: str) -> re.Pattern[str]:
    choices = (
        "[^/]*".join(map(re.escape, x.rstrip("/").split("*"))) for x in _expand_braces(pattern)
    )
    return re.compile(f"(?:{'|'.join(choices)})(?:/|$)")


def fits(name: str, pattern: str) -> bool:
    """Tell whether a path, or a folder that it is in, matches a pattern with `*` and `{a,b}`."""
    return bool(_as_regex(pattern).match(name))


@dataclass(frozen=True)
class Rule:
    """A rule is one demand on a submission's results, over the tests that match a pattern."""

    tests: str = "*"  # a pattern of test names
    permitted: frozenset[str] = ANY_VERDICT  # each of those tests must get one of these
    required: frozenset[str] = ANY_VERDICT  # at least one test must get one of these
    score: tuple[float, float] | None = None  # the lowest and the highest allowed
    message: str = ""  # the output validator must say this on at least one test
    is_for_time_limit: bool = True  # if not, the times on these tests do not bound the limit
    is_short_of_full_marks: bool = False  # it must be accepted, but with less than full marks


@dataclass(frozen=True)
class Timing:
    """A timing says how far a package's time limit must be from its submissions' times."""

    above_accepted: float  # the limit is at least this many times an accepted run's time
    below_too_slow: float  # a run that should be TLE takes at least this many times the limit
    resolution: float  # a limit that the judge works out is a multiple of this many seconds
    is_stated: bool  # the package or the suite gives the limit
    is_binding: bool  # a stated limit must also keep to the two factors
