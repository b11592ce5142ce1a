"""Luogu's config.yml gives each test's limits, score and subtask."""

from collections.abc import Mapping, Sequence

import yaml
from pydantic import BaseModel, Field

from judge.common.yaml_file import YamlFile
from judge.results.scores import WHOLE, Group, Marking

CONFIG = "config.yml"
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


def read_config(data: bytes, source: str) -> dict[str, LuoguEntry]:
    """Return the entries of a config.yml, each under the name of the file that it is for."""
    config = YamlFile(data, source)
    return {
        name: config.validate(LuoguEntry, entry, [name])
        for name, entry in config.validate(dict[str, object], config.content).items()
        if isinstance(entry, dict)
    }


def config_for(limits: Mapping[str, tuple[float, int]]) -> bytes:
    """Return a config.yml, given each input's name with its seconds and its bytes of memory."""
    entries = {
        name: {"timeLimit": round(seconds * 1000), "memoryLimit": memory // 1024}
        for name, (seconds, memory) in limits.items()
    }
    return yaml.safe_dump(entries, sort_keys=False).encode()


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
