"""How the scores of tests add up to the score of a solution."""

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
    """Some tests or smaller groups, such as a subtask. `pass-fail` gives `most`, or nothing."""

    name: str
    aggregation: Literal["sum", "min", "max", "avg", "pass-fail"] = "sum"
    most: Score | None = None  # by default it follows from its parts
    needs: Literal["all", "any", "none"] = "none"  # of its parts to be accepted, to score at all
    stops: bool = False  # the parts after the first that is rejected do not count
    requires: tuple[str, ...] = ()  # earlier groups in which every test must be accepted
    is_counted: bool = True


WHOLE = Group(name="")


class Marking(Record):
    """What one test is worth."""

    groups: Annotated[tuple[Group, ...], Field(min_length=1)] = (WHOLE,)  # the outermost first
    most: Score | None = 1.0  # None if there are no full marks
    accepted: Score | None = 1.0  # its score unless the checker gives one; None if that must
    rejected: Score = 0.0


class Total(NamedTuple):
    score: float
    most: float | None
    is_accepted: bool
    has_passed_all: bool

    @property
    def is_short(self) -> bool:
        """Whether there are full marks, and this is less."""
        return self.most is not None and self.score < self.most - 1e-9 * abs(self.most)

    @property
    def is_over(self) -> bool:
        return self.most is not None and self.score > self.most + 1e-9 * abs(self.most)

    def __str__(self) -> str:
        return f"{self.score:.8g}" + ("" if self.most is None else f" of {self.most:.8g}")


class Marked(NamedTuple):
    """One test's result."""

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
        return Total((most or 0) * has_passed_all, most, has_passed_all, has_passed_all)
    score = aggregate([part.score for part in parts]) if parts and is_accepted else 0
    return Total(score, most, is_accepted, has_passed_all)


def group_totals(tests: Sequence[Marked]) -> dict[str, Total]:
    """Return each group's total by its name. That of the whole solution is named ""."""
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
            elif (total := add_up(some, depth + 1)) and some[0].marking.groups[
                depth + 1
            ].is_counted:
                counted.append(total)
        group = members[0].marking.groups[depth]
        totals[group.name] = _of_group(group, counted, totals)
        return totals[group.name]

    if tests:
        add_up(tests, 0)
    return totals
