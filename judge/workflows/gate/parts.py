"""One command may check several suites or problems. This module joins their results."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from judge.results import CheckRecord, Figures, Results
from judge.results.checks import Check, Outcome
from judge.results.machine import describe_machine
from judge.workflows.recorder import Recorder

Record = TypeVar("Record", bound=BaseModel)


@dataclass
class Part:
    """A part holds the runs and checks of one suite or problem.

    Its prefixes keep its names apart from those of the other parts.
    """

    recorder: Recorder
    solution_prefix: str
    test_prefix: str
    checks: list[Check] = field(default_factory=list)
    figures: list[Figures] = field(default_factory=list)

    @property
    def named_checks(self) -> list[Check]:
        """These are its checks, with the prefix before each solution's name."""
        return [x._replace(solution=self.solution_prefix + x.solution) for x in self.checks]

    def renamed(self, record: Record, solution_keys: str, test_keys: str = "") -> Record:
        """Return the record with prefixes before the named fields, whose names spaces separate."""
        prefixes = dict.fromkeys(solution_keys.split(), self.solution_prefix)
        prefixes |= dict.fromkeys(test_keys.split(), self.test_prefix)
        return record.model_copy(update={x: prefixes[x] + getattr(record, x) for x in prefixes})


@dataclass
class GateReport:
    """This gathers what a command finds as it goes, so that an interruption loses nothing."""

    parts: list[Part] = field(default_factory=list)
    further: list[Check] = field(default_factory=list)  # those that belong to no part
    # By solution: its file, if it has one, and the arguments that pick it alone.
    paths: dict[str, Path] = field(default_factory=dict)
    arguments: dict[str, list[str]] = field(default_factory=dict)
    is_left_to_others: bool = False  # this shard has nothing to judge, but another has

    @property
    def checks(self) -> list[Check]:
        return [*(check for part in self.parts for check in part.named_checks), *self.further]

    def not_reached(self, why: str) -> list[Check]:
        """Return `not judged` for each solution that has no check yet."""
        reached = {check.solution for check in self.checks}
        left = (name for name in self.arguments if name not in reached)
        return [Check.of(name, Outcome.NOT_JUDGED, "skipped", why) for name in left]


def joined_results(
    name: str, parts: Sequence[Part], checks: Sequence[Check], is_complete: bool
) -> Results:
    each = [(part, part.recorder.results()) for part in parts]
    joined: dict[str, object] = {
        "solutions": [part.renamed(x, "name column") for part, own in each for x in own.solutions],
        "tests": [part.renamed(x, "", "name row group") for part, own in each for x in own.tests],
        "runs": [part.renamed(x, "solution", "test") for part, own in each for x in own.runs],
        "comparisons": [
            part.renamed(x, "a b", "test") for part, own in each for x in own.comparisons
        ],
        "figures": [part.renamed(x, "solution") for part in parts for x in part.figures],
        "checks": [CheckRecord(**check._asdict()) for check in checks],
    }
    first = each[0][1] if each else Results(machine=describe_machine(), runs=[])
    return first.model_copy(update=joined | {"suite": name, "complete": is_complete})
