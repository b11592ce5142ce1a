"""Which solutions of the baseline each of today's is held against.

- One that was there then, under its name or one that git says it was renamed from: that one.
- One that is new to its suite: also each that has been removed from it, which it may replace.
"""

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol

from judge.common.errors import UsageError
from judge.judging.plan import Plan
from judge.results.checks import Check, Outcome, Status
from judge.submissions.solution import Solution
from judge.workflows.gate import git
from judge.workflows.gate.baseline import Baseline

Key = Path | str  # a file's path in the work tree, or a built-in's name


class Foreign(UsageError):
    """The solution is no part of this repository, so it has no past here."""


class Past(Protocol):
    """A suite, or a library's verification files, as they were at the baseline."""

    @property
    def baseline(self) -> Baseline: ...

    @property
    def listed(self) -> Collection[Key]:
        """The solutions that were judged then."""

    def name_of(self, key: Key) -> str: ...

    def version(self, key: Key, heir: Solution) -> Solution | None:
        """Return it as it was, or None if it was not there. Raises UsageError if it is unusable."""

    def is_rival(self, removed: Key, new: Solution) -> bool:
        """Tell whether the two solve one problem."""

    def own_plan(self, key: Key) -> Plan | None:
        """Return the tests and answers that it was judged by then, if they can be had."""


class Ancestor(NamedTuple):
    solution: Solution
    own_plan: Callable[[], Plan | None]
    other_name: str = ""  # if it was renamed or removed


@dataclass
class Lineage:
    """One of today's solutions, and what is known of its past before anything has run."""

    solution: Solution
    ancestors: list[Ancestor] = field(default_factory=list)
    is_new: bool = False
    obstacle: Check | None = None  # why it cannot be compared
    is_unchanged: bool = False
    outside: list[str] = field(default_factory=list)  # its libraries outside the repository

    @property
    def rivals(self) -> list[Ancestor]:
        """The ancestors that it has to be timed against."""
        return self.ancestors[self.is_unchanged :]

    @property
    def own_past(self) -> Solution | None:
        """The same solution at the baseline, if it was there and can be used."""
        return self.ancestors[0].solution if self.ancestors and not self.is_new else None


def _removed(past: Past, listed_today: Collection[Key]) -> Iterator[tuple[Key, Key | None]]:
    """Yield each solution that is no longer judged, with its new path if it was renamed."""
    later: dict[Key, Key] = {then: today for today, then in past.baseline.renames.items()}
    for key in past.listed:
        if key not in listed_today and later.get(key) not in listed_today:
            yield key, later.get(key)


def departures(past: Past, listed_today: Collection[Key]) -> Iterator[Check]:
    """Yield a note for each solution that was removed, and a failure for one that was mislaid."""
    for key, renamed in _removed(past, listed_today):
        if renamed is None:
            detail = f"since {past.baseline.label}"
            yield Check.of(past.name_of(key), Outcome.REMOVED, "skipped", detail)
        else:
            detail = f"it was renamed to {past.name_of(renamed)}, which nothing judges"
            yield Check.of(past.name_of(key), Outcome.DROPPED, "failed", detail)


def trace(solution: Solution, key: Key, past: Past, listed_today: Collection[Key]) -> Lineage:
    """Find what a solution is to be held against."""
    baseline, lineage = past.baseline, Lineage(solution)
    earlier = baseline.earlier(key) if isinstance(key, Path) else key

    def descend_from(keys: Sequence[Key]) -> None:
        for old_key in keys:
            if (old := past.version(old_key, solution)) is not None:
                name = past.name_of(old_key) * (old_key != key)
                lineage.ancestors.append(Ancestor(old, partial(past.own_plan, old_key), name))

    try:
        if isinstance(earlier, Path) and not os.path.lexists(baseline.copy.of(earlier)):
            if lack := baseline.lack_of(earlier):
                raise UsageError(lack)
            if git.ignored([earlier]):
                raise UsageError("git ignores it, so there is no old version; list its source")
        descend_from([earlier])
        lineage.is_new = not lineage.ancestors
        if lineage.is_new or earlier not in past.listed:
            descend_from([x for x, _ in _removed(past, listed_today) if past.is_rival(x, solution)])
    except UsageError as error:
        status: Status = "skipped" if isinstance(error, Foreign) else "failed"
        lineage.obstacle = Check.of(solution.name, Outcome.NOT_COMPARED, status, str(error))
    return lineage
