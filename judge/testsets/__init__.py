"""This package turns a suite's entries into tests: an input and an answer in the cache."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from judge.execution.messages import Extras, Limits
from judge.problems.base.problem import Layout
from judge.results import TestRecord
from judge.results.scores import Marking


@dataclass(frozen=True)
class Test:
    """A test is ready to run: its input and its answer are files in the cache."""

    name: str
    row: str  # of the tables, which averages the tests that share it
    size: int  # 0 if it has none
    family: str  # the tests of one family differ only in size
    parameters: Any  # of a built-in problem's generator; None for a user's problem
    input: Path
    answer: Path
    time_limit: float
    memory_limit: int
    layout: Layout = Layout()  # noqa: RUF009
    answer_source: str = ""  # the user's file that the answer was read from
    checker_flags: tuple[str, ...] = ()
    output_limit: int = 0  # in bytes, if an output may be far longer than the answer
    arguments: tuple[str, ...] = ()  # on the solution's command line
    files: Path | None = None  # a zip of what the solution finds in its working folder
    marking: Marking | None = None

    @property
    def stored_files(self) -> list[Path]:
        return [self.input, self.answer, *filter(None, [self.files])]

    @property
    def extras(self) -> Extras:
        return Extras(self.arguments, self.files)

    @property
    def limits(self) -> Limits:
        # The output limit has room for any layout of the answer, yet is low enough that a program
        # which prints without end, even slowly, gets OLE rather than TLE.
        output = max(2 * self.answer.stat().st_size + 2**20, self.output_limit)
        return Limits(self.time_limit, self.memory_limit, output)

    @property
    def record(self) -> TestRecord:
        """Return the test as the results file describes it."""
        layout = self.layout._asdict() | {"costs": dict(self.layout.costs)}
        own = {"size": self.size or None, "sha256": self.input.name}
        return TestRecord.model_validate(vars(self) | layout | own)
