"""This module reads Luogu's config.yml, which gives each test's limits, score and subtask."""

from collections.abc import Sequence

from pydantic import BaseModel, Field

from judge.results.scores import WHOLE, Group, Marking

FULL_MARKS = 100


class LuoguEntry(BaseModel, frozen=True):
    """These are the keys that config.yml has for one test."""

    milliseconds: float | None = Field(None, alias="timeLimit", gt=0, le=1e8)
    kibibytes: int | None = Field(None, alias="memoryLimit", ge=1024, le=2**30)
    score: float | None = Field(None, ge=0, le=1e9)
    subtask: int = Field(0, alias="subtaskId", ge=0)

    def or_else(self, seconds: float, memory_bytes: int) -> tuple[float, int]:
        """Return the test's time and memory limits, or the given ones where it has none."""
        own_seconds, own_bytes = (self.milliseconds or 0) / 1000, (self.kibibytes or 0) * 1024
        return own_seconds or seconds, own_bytes or memory_bytes


NO_ENTRY = LuoguEntry.model_validate({})


def markings(entries: Sequence[LuoguEntry]) -> list[Marking | None]:
    """Return what each test is worth.

    Whether a subtask takes the sum or the least of its scores is set on Luogu's site, and not in
    the file. It is taken to be the least if that, and not the sum, makes the full marks 100.
    """
    if all(entry.score is None for entry in entries):
        return [None] * len(entries)
    subtasks: dict[int, list[float]] = {}
    for entry in entries:
        subtasks.setdefault(entry.subtask, []).append(entry.score or 0)
    by_least, by_sum = (sum(map(way, subtasks.values())) for way in (min, sum))
    takes_the_least = by_least == FULL_MARKS != by_sum

    def marking(entry: LuoguEntry) -> Marking:
        group = Group(
            name=f"subtask {entry.subtask}", aggregation="min" if takes_the_least else "sum"
        )
        return Marking(groups=(WHOLE, group), most=entry.score or 0, accepted=entry.score or 0)

    return [*map(marking, entries)]
