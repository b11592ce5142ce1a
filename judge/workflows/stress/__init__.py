"""`stress` searches for an input that a solution fails on, and then for a simpler one."""

from dataclasses import dataclass

from judge.results import Run


@dataclass(frozen=True)
class Case:
    input: bytes
    answer: bytes
    output: bytes
    run: Run
