"""This module finds the baseline's solutions that each of today's is compared with.

- A solution is compared with the one that had its name, or that git says it was renamed from.
- One that is new to its suite is also compared with each removed one, which it may replace.
"""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol

from judge.common.errors import UsageError
from judge.judging.plan import Plan
from judge.results.checks import Check, Outcome, Status
from judge.revisions import git
from judge.revisions.baseline import Baseline
from judge.revisions.changes import Change
from judge.submissions.solution import Solution

Key = Path | str  # a file's path in the work tree, or a built-in's name


class NotInRepository(UsageError):
    """The solution has no past in this repository, so there is nothing to compare it with."""


class BaselineCatalog(Protocol):
    """A catalog is a suite, or a library's verification files, as it was at the baseline."""

    @property
    def baseline(self) -> Baseline: ...

    @property
    def listed(self) -> Collection[Key]:
        """These are the solutions that were judged at the baseline."""

    def name_of(self, key: Key) -> str: ...

    def version(self, key: Key, successor: Solution) -> Solution | None:
        """Return the baseline's solution `key`, to be compared with today's `successor`.

        Return None if it was not there, and raise UsageError if it cannot be used.
        """

    def is_rival(self, removed: Key, new: Solution) -> bool:
        """Tell whether a new solution may have replaced a removed one, and can be timed with it."""

    def why_dropped(self, removed: Key) -> str | None:
        """Return why it is a fault that this solution is no longer judged, or None if it is not."""

    def own_plan(self, key: Key) -> Plan | None:
        """Return the solution's tests at the baseline, or None if they cannot be made."""


class BaselineSolution(NamedTuple):
    """This is a solution of the baseline, an ancestor, that one of today's is compared with."""

    solution: Solution
    own_plan: Callable[[], Plan | None]
    other_name: str = ""  # its name at the baseline, if it was renamed or removed since


@dataclass(frozen=True)
class BaselineMatch:
    """A match is one of today's solutions, with those of the baseline that it is compared with."""

    solution: Solution
    ancestors: Sequence[BaselineSolution] = ()
    is_new: bool = False
    obstacle: Check | None = None  # why it cannot be compared
    change: Change = Change()  # noqa: RUF009  # from `own_past`, once it has been classified

    @property
    def rivals(self) -> Sequence[BaselineSolution]:
        """These are the ancestors to time it against. An unchanged own past is left out."""
        return self.ancestors[1:] if self.change.is_same else self.ancestors

    @property
    def own_past(self) -> Solution | None:
        """This is the same solution at the baseline, if it was there and can be used."""
        return self.ancestors[0].solution if self.ancestors and not self.is_new else None


def _removed(
    past: BaselineCatalog, listed_today: Collection[Key]
) -> Iterator[tuple[Key, Key | None]]:
    """Yield each solution that is no longer judged, with its new path if it was renamed."""
    later: dict[Key, Key] = {then: today for today, then in past.baseline.renames.items()}
    for key in past.listed:
        if key not in listed_today and later.get(key) not in listed_today:
            yield key, later.get(key)


def departures(past: BaselineCatalog, listed_today: Collection[Key]) -> Iterator[Check]:
    """Yield a note for each removed solution, and a failure for each that is left unjudged."""
    for key, renamed in _removed(past, listed_today):
        why = past.why_dropped(key)
        if renamed is not None:
            why = f"it was renamed to {past.name_of(renamed)}, which nothing judges"
        if why:
            yield Check.of(past.name_of(key), Outcome.DROPPED, "failed", why)
        else:
            detail = f"since {past.baseline.label}"
            yield Check.of(past.name_of(key), Outcome.REMOVED, "skipped", detail)


def trace(
    solution: Solution, key: Key, past: BaselineCatalog, listed_today: Collection[Key]
) -> BaselineMatch:
    """Return the solution with its ancestors, or with the reason why it cannot be compared."""
    baseline = past.baseline
    earlier = baseline.earlier(key) if isinstance(key, Path) else key

    def versions_of(keys: Iterable[Key]) -> Iterator[BaselineSolution]:
        for old_key in keys:
            if (old := past.version(old_key, solution)) is not None:
                name = past.name_of(old_key) if old_key != key else ""
                yield BaselineSolution(old, partial(past.own_plan, old_key), name)

    try:
        if isinstance(earlier, Path) and not os.path.lexists(baseline.copy.of(earlier)):
            if lack := baseline.lack_of(earlier):
                raise UsageError(lack)
            if git.ignored([earlier]):
                raise UsageError("git ignores it, so there is no old version; list its source")
        own, replaced = list(versions_of([earlier])), []
        if not own or earlier not in past.listed:
            replaced = [x for x, _ in _removed(past, listed_today) if past.is_rival(x, solution)]
        return BaselineMatch(solution, [*own, *versions_of(replaced)], is_new=not own)
    except UsageError as error:
        status: Status = "skipped" if isinstance(error, NotInRepository) else "failed"
        obstacle = Check.of(solution.name, Outcome.NOT_COMPARED, status, str(error))
        return BaselineMatch(solution, obstacle=obstacle)
