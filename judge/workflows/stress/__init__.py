"""`stress` searches for an input that a solution fails on, and then for a simpler one."""

from dataclasses import dataclass

from judge.results import Run


@dataclass(frozen=True)
class Case:
    input: bytes
    answer: bytes
    output: bytes
    run: Run

    @property
    def has_started(self) -> bool:
        """Tell whether the solution got as far as reading the input."""
        return bool(self.run.cpu_seconds)
