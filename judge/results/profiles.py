"""A profile says where a solution's time goes on one test."""

from pathlib import Path
from typing import NamedTuple


class Line(NamedTuple):
    file: str
    number: int
    text: str

    def __str__(self) -> str:
        path, here = Path(self.file), Path.cwd()
        return (
            f"{path.relative_to(here) if here in path.parents else path}:{self.number}: {self.text}"
        )


class HotFunction(NamedTuple):
    name: str
    share: float  # of the time: in its own lines if it is the user's, or else in the whole call
    lines: list[tuple[Line, float | None]]  # the hottest first, with their shares where known


class Profile(NamedTuple):
    test: str
    functions: list[HotFunction]  # the hottest first
    text_share: float | None = None  # of a function solution's time, in parsing and printing
    remarks: tuple[str, ...] = ()
