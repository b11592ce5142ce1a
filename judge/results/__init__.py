"""These records make up a results file, which is the only input of a report."""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, JsonValue, model_validator

from judge.common.data_files import validated
from judge.common.errors import UsageError
from judge.common.files import read_file, write_file
from judge.common.text import decode
from judge.common.units import format_seconds
from judge.results.checks import Outcome, Status
from judge.results.history import Timeline
from judge.results.records import NO_INTERVAL as NO_INTERVAL
from judge.results.records import Amount, Ending, Positive, Record, Score
from judge.results.records import Comparison as Comparison
from judge.results.records import Verdict as Verdict
from judge.results.scores import Marked, Marking, Total, group_totals

FORMAT = 1


class Run(Record):
    """A run holds the verdict and the figures of one solution on one test."""

    solution: str
    test: str
    verdict: Verdict
    cpu_seconds: Amount | None = None
    wall_seconds: Amount | None = None
    memory_bytes: Annotated[int, Field(ge=0, le=2**60)] | None = None
    message: str = ""
    preparation_seconds: Amount | None = None
    inferred: bool = False  # true for a SKIP that the failure of another test has led to
    machine: str = ""  # a key of `Results.machines`
    stderr: str = ""  # the start and the end of standard error, if the run is not AC
    instructions: Annotated[int, Field(ge=0, le=2**62)] | None = None  # if they were counted
    turn: Annotated[int, Field(ge=0, le=2**62)] | None = None  # shared by runs taken back to back
    score: Score | None = None  # where the problem has scores
    is_partial: bool = False  # a WA that the checker accepts, but with less than full marks
    # The CPU time of a run that shared its core with another. It has no `cpu_seconds`.
    shared_seconds: Amount | None = None
    ending: Ending | None = None  # None if it never started

    @property
    def is_accepted(self) -> bool:
        """Tell whether the checker accepted the output, with full or partial marks."""
        return self.verdict == Verdict.AC or self.is_partial

    @property
    def has_started(self) -> bool:
        """Tell whether the solution got as far as being given the input."""
        return self.ending is not None and self.cpu_seconds != 0

    def is_late(self, allowed: float) -> bool:
        """Tell whether the run was TLE, or passed but took more than `allowed` seconds."""
        too_close = self.verdict == Verdict.AC and (self.cpu_seconds or 0) > allowed
        return self.verdict == Verdict.TLE or too_close

    @property
    def summary(self) -> str:
        time = f" {format_seconds(self.cpu_seconds)}" if self.cpu_seconds else ""
        return f"{self.solution} {self.test}: {self.verdict}{time}"

    @property
    def was_cut_short(self) -> bool:
        """Tell whether the judge failed, or the run was killed as by a machine's shutdown."""
        return self.ending == Ending.KILLED or self.verdict == Verdict.JE


class SolutionRecord(Record):
    name: str
    table: str | None = None  # None makes it a column of every table
    column: str
    exponent: float | None = None  # its time grows as size to this power, logarithms aside
    cost: str | None = None  # the formula that its times are fitted to; a key of `TestRecord.costs`
    parameters: dict[str, str] = {}
    sha256: str = ""  # of its sources; empty if it was not recorded

    @property
    def family(self) -> str:
        """This is its name without its parameters, which its variants share."""
        return re.sub(r"\[\w+=.*\]", "", self.name)

    @property
    def values(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.parameters.items())


class TestRecord(Record):
    name: str
    row: str
    size: Annotated[int, Field(ge=1, le=2**60)] | None = None
    family: str = ""  # tests of one family differ only in size
    time_limit: Positive | None = None
    memory_limit: int | None = None
    group: str = ""
    axes: tuple[str, str] | None = None
    cases: Annotated[int, Field(ge=1, le=2**60)] = 1
    costs: dict[str, Annotated[float, Field(ge=1e-30, le=1e60)]] = {}
    marking: Marking | None = None
    sha256: str = ""  # of its input; empty if it was not recorded


def scores_of(tests: Sequence[TestRecord], runs: Iterable[Run]) -> dict[str, Total]:
    """Return one solution's total in each group of tests, taking its worst run on each test.

    The result is empty if the problem has no scores. If the tests have no markings but a checker
    gives scores, each test is worth 1.
    """
    runs = sorted(runs, key=lambda run: (run.is_accepted, run.score or 0), reverse=True)
    worst, is_marked = {run.test: run for run in runs}, any(test.marking for test in tests)
    if not is_marked and all(run.score is None for run in runs):
        return {}
    usual = Marking(most=0, accepted=0) if is_marked else Marking()
    results = ((test.marking or usual, worst.get(test.name)) for test in tests)
    return group_totals(
        [
            Marked(x, run.is_accepted, run.score) if run else Marked(x, False, None)
            for x, run in results
        ]
    )


class CheckRecord(Record):
    solution: str
    name: str
    status: Status
    detail: str = ""
    seconds: Amount = 0.0
    outcome: Outcome | None = None


class Figures(Record):
    """These sum up how one solution did at the gate."""

    solution: str
    test: str = ""  # the heavy test that the two times are from
    seconds: Amount | None = None
    baseline_seconds: Amount | None = None
    ratio: Amount | None = None  # from its comparison, and so surer than the two times
    memory_bytes: int | None = None
    share_of_limit: Amount | None = None  # the most of its time limit that any test took
    changed: list[str] = []  # the files that differ from the baseline's


class Finding(Record):
    """A finding is a published claim that some solutions are faster than others."""

    claim: str
    # Each names the solution that should be faster, and then the slower.
    pairs: list[tuple[str, str]]
    both_must_finish: bool = False
    caveat: str = ""  # how our solutions differ from those that the claim was made about


class Published(Record):
    """These are the times and findings from a publication, which a report sets beside ours."""

    source: str
    setting: str
    rows: list[str]
    time_limits: list[Positive]
    seconds: dict[str, list[Positive | None]]
    is_partial: bool = False  # if true, None in `seconds` means "not published" instead of TLE
    versions: list[str] = []
    findings: list[Finding] = []

    @model_validator(mode="after")
    def _has_every_row(self) -> Self:
        if {len(self.time_limits), *map(len, self.seconds.values())} != {len(self.rows)}:
            raise ValueError("time_limits and each list of seconds need one figure for each row")
        return self


class Results(Record):
    format: int = FORMAT
    machine: dict[str, JsonValue]
    machines: dict[str, dict[str, JsonValue]] = {}
    suite: str = ""
    started: str = ""
    complete: bool = True
    ranked: bool = False
    solutions: list[SolutionRecord] = []
    tests: list[TestRecord] = []
    runs: list[Run]
    comparisons: list[Comparison] = []
    published: Published | None = None
    checks: list[CheckRecord] = []
    figures: list[Figures] = []
    history: list[Timeline] = []

    def save(self, path: Path) -> None:
        write_file(path, json.dumps(self.model_dump(), indent=1).encode() + b"\n")


def load_results(path: Path) -> Results:
    try:
        content = json.loads(decode(read_file(path), str(path)))
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path}: damaged results file: not JSON: {error}") from None
    version = content.get("format") if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise UsageError(f'{path}: not a results file: it has no "format" number')
    if version > FORMAT:
        raise UsageError(
            f"{path}: format {version} is from a newer polyjudge, and this one reads up to "
            f"{FORMAT}; upgrade polyjudge"
        )
    return validated(Results, content, f"{path}: damaged results file")
