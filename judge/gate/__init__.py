"""The checks of `polyjudge check`."""

from typing import Literal, NamedTuple

Status = Literal["passed", "failed", "error", "unclear", "skipped"]


class Check(NamedTuple):
    solution: str
    name: str
    status: Status
    detail: str
    seconds: float = 0.0
