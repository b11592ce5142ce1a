"""This module adds up the scores of tests to the scores of groups and of the whole solution."""

from collections.abc import Callable, Mapping, Sequence
from statistics import fmean
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from judge.results.records import Record, Score

_AGGREGATIONS: dict[str, Callable[[Sequence[float]], float]] = {
    "sum": sum,
    "min": min,
    "max": max,
    "avg": fmean,
}


class Group(Record):
    """A group, such as a subtask, combines the scores of its parts: tests or smaller groups.

    With the aggregation `pass-fail`, it scores `most` if every test is accepted, and otherwise 0.
    """

    name: str
    aggregation: Literal["sum", "min", "max", "avg", "pass-fail"] = "sum"
    most: Score | None = None  # its full marks; by default these follow from its parts
    # How many of its parts must be accepted for it to score at all.
    needs: Literal["all", "any", "none"] = "none"
    stops: bool = False  # if true, the parts after the first rejected one do not count
    requires: tuple[str, ...] = ()  # earlier groups in which every test must be accepted
    is_counted: bool = True  # if false, it adds nothing to the group that holds it


WHOLE = Group(name="")


class Marking(Record):
    """A marking says what one test is worth, and which groups it belongs to."""

    groups: Annotated[tuple[Group, ...], Field(min_length=1)] = (WHOLE,)  # the outermost first
    most: Score | None = 1.0  # its full marks, or None if it has no maximum
    # Its score if accepted, unless the checker gives one; None if the checker must.
    accepted: Score | None = 1.0
    rejected: Score = 0.0


class Total(NamedTuple):
    """A total is the score of a test or a group, beside its full marks `most`."""

    score: float
    most: float | None
    is_accepted: bool
    has_passed_all: bool

    @property
    def is_short(self) -> bool:
        """Tell whether the score is below full marks. It never is where there are none."""
        return self.most is not None and self.score < self.most - 1e-9 * abs(self.most)

    @property
    def is_over(self) -> bool:
        return self.most is not None and self.score > self.most + 1e-9 * abs(self.most)

    def __str__(self) -> str:
        return f"{self.score:.8g}" + ("" if self.most is None else f" of {self.most:.8g}")


class Marked(NamedTuple):
    """This is one test's result with its marking. `score` is None if the run has no score."""

    marking: Marking
    is_accepted: bool  # with full marks or with a part of them
    score: float | None

    @property
    def total(self) -> Total:
        usual = self.marking.accepted if self.is_accepted else self.marking.rejected
        score = (usual or 0) if self.score is None else self.score
        return Total(score, self.marking.most, self.is_accepted, self.is_accepted)


def _of_group(group: Group, parts: list[Total], earlier: Mapping[str, Total]) -> Total:
    aggregate, mosts = _AGGREGATIONS.get(group.aggregation, sum), [part.most for part in parts]
    known = [most for most in mosts if most is not None]
    most = aggregate(known) if group.most is None and known and known == mosts else group.most
    if not all(name in earlier and earlier[name].has_passed_all for name in group.requires):
        return Total(0, most, False, False)
    has_passed_all = all(part.has_passed_all for part in parts)
    accepted = [part.is_accepted for part in parts]
    if group.stops and False in accepted:
        end = accepted.index(False) + 1
        parts, accepted = parts[:end], accepted[:end]
    is_accepted = {"all": all(accepted), "any": any(accepted), "none": True}[group.needs]
    if group.aggregation == "pass-fail":
        return Total((most or 0) if has_passed_all else 0, most, has_passed_all, has_passed_all)
    score = aggregate([part.score for part in parts]) if parts and is_accepted else 0
    return Total(score, most, is_accepted, has_passed_all)


def group_totals(tests: Sequence[Marked]) -> dict[str, Total]:
    """Return each group's total by its name. The total of the whole solution is named ""."""
    totals: dict[str, Total] = {}

    def add_up(members: Sequence[Marked], depth: int) -> Total:
        parts: dict[str | int, list[Marked]] = {}
        for index, test in enumerate(members):
            inner = test.marking.groups[depth + 1 : depth + 2]
            parts.setdefault(inner[0].name if inner else index, []).append(test)
        counted = []
        for key, some in parts.items():
            if isinstance(key, int):
                counted.append(some[0].total)
                continue
            total = add_up(some, depth + 1)  # this records it, even if it is not counted
            if some[0].marking.groups[depth + 1].is_counted:
                counted.append(total)
        group = members[0].marking.groups[depth]
        totals[group.name] = _of_group(group, counted, totals)
        return totals[group.name]

    if tests:
        add_up(tests, 0)
    return totals
