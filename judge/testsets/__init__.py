"""From a suite to tests on disk: generated or read, with their answers, and cached by content."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from judge.execution.messages import Extras, Limits
from judge.problems.problem import Layout
from judge.results import TestRecord
from judge.results.scores import Marking


@dataclass(frozen=True)
class Test:
    name: str
    row: str
    size: int  # 0 if it has none
    family: str
    parameters: Any
    input: Path
    answer: Path
    time_limit: float
    memory_limit: int
    layout: Layout = Layout()  # noqa: RUF009
    answer_source: str = ""  # the user's file that it was read from
    checker_flags: tuple[str, ...] = ()
    output_limit: int = 0  # if it may be far longer than the answer
    arguments: tuple[str, ...] = ()  # for the solution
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
        # Room for any layout of the answer, yet a slow endless printer meets it before the clock.
        output = max(2 * self.answer.stat().st_size + 2**20, self.output_limit)
        return Limits(self.time_limit, self.memory_limit, output)

    @property
    def record(self) -> TestRecord:
        layout = self.layout._asdict() | {"costs": dict(self.layout.costs)}
        return TestRecord.model_validate(vars(self) | layout | {"size": self.size or None})
