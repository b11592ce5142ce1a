"""This module sets up the search that suits the suite's problem: built in, or the user's own."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from judge.common.errors import UsageError
from judge.formats.package import UserTest
from judge.judging.answers import References
from judge.judging.helpers import GeneratorRunner
from judge.judging.runner import Runner
from judge.judging.settings import RunSettings
from judge.results import Run
from judge.submissions.solution import Solution
from judge.suites.entries import Generated
from judge.suites.suite import Suite
from judge.testsets.user_problem_tests import UserTests
from judge.workflows.stress.built_in import ShrinkingStress
from judge.workflows.stress.smallest_input import SmallestInputStress


@contextmanager
def open_stress(
    solution: Solution,
    suite: Suite,
    settings: RunSettings,
    memory: int,
    on_case: Callable[[Run], None],
) -> Iterator[ShrinkingStress | SmallestInputStress]:
    parameters = tuple(test.parameters for test in suite.tests if isinstance(test, Generated))
    entries = [
        replace(test, time_limit=settings.time_limit, memory_limit=memory)
        for test in (*suite.quick_tests, *suite.tests)
        if isinstance(test, UserTest)
    ]
    if not parameters and not entries:
        raise UsageError(
            f"suite {suite.name} generates no tests, so stress has no sizes to try; choose a "
            "--suite that does"
        )
    with (
        Runner(replace(settings, test_parameters=parameters, forgiving=True)) as runner,
        tempfile.TemporaryDirectory(dir=runner.store.folder) as folder,
    ):
        if suite.user_problem is None:
            with References(suite.problem_name) as references:
                yield ShrinkingStress(solution, runner, references, memory, Path(folder), on_case)
        else:
            with GeneratorRunner(settings.preparation_limit, runner.sandboxes.start) as generators:
                tests = UserTests(suite.user_problem, generators.stored)
                yield SmallestInputStress(
                    solution, runner, generators, tests, entries, Path(folder), on_case
                )
