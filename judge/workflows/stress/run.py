"""This module runs the search that suits the suite's problem: built in, or the user's own."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from judge.common import console
from judge.common.errors import JudgeError, UsageError
from judge.common.files import ensure_writable_folder, write_file
from judge.formats.package import UserTest
from judge.judging.answers import References
from judge.judging.helpers import GeneratorRunner
from judge.judging.plan import settings_for
from judge.judging.runner import Runner
from judge.judging.settings import RunSettings
from judge.options.shared import Options
from judge.results import Run, Verdict
from judge.submissions.solution import Solution
from judge.suites.entries import Generated
from judge.suites.solutions import named_solution
from judge.suites.suite import Suite
from judge.testsets.user_problem_tests import UserTests
from judge.workflows.session import Session
from judge.workflows.stress import Case
from judge.workflows.stress.shrinking import ShrinkingStress
from judge.workflows.stress.size_bands import coverage_of
from judge.workflows.stress.smallest_input import SmallestInputStress

USUAL_SECONDS = 25.0  # for the search, and again for shrinking


class Stressed(NamedTuple):
    """This is what `stress` has found, after trying so many inputs."""

    tried: int
    failure: Case | None
    is_interactive: bool
    coverage: list[tuple[int, int, int]]  # the least and greatest size in a band, and their number
    is_in_bytes: bool  # a user's problem has no other size


def stress(name: str, options: Options, out: Path, seed: str) -> Stressed:
    """Search for an input that fails the solution. Shrink it, and save it in the folder `out`."""
    session = Session(options)
    suite, seconds = session.suite(), options.budget or USUAL_SECONDS
    solution = named_solution(name, suite, session.build_options)
    if options.tests and suite.user_problem:
        raise UsageError("--tests: only an input of a built-in problem can be shrunk")
    ensure_writable_folder(out)
    settings = settings_for(suite, session.sandboxes)
    settings = replace(settings, time_limit=options.time_limit or suite.time_limit)
    memory = options.memory_limit or suite.memory_limit
    with (
        console.progress("stress testing", lines=False) as step,
        _open_search(solution, suite, settings, memory, lambda run: step(run.test)) as search,
    ):
        if options.tests and isinstance(search, ShrinkingStress):
            search.try_given(options.tests)
        else:
            search.search(seconds, seed)
        if (found := search.failure) and found.run.verdict == Verdict.JE:
            raise JudgeError(found.run.message)
        if found and found.run.has_started:
            console.notice(f"{found.run.verdict} on input {search.tried} ({found.run.test})")
            try:
                if not search.shrink(seconds):
                    console.notice("the budget ran out; a larger --budget may find a smaller input")
            finally:
                case = search.failure or found
                write_file(out / "counterexample.in", case.input)
                write_file(out / "counterexample.out", case.answer)
    return Stressed(
        search.tried,
        search.failure,
        suite.is_interactive,
        coverage_of(search.passed_sizes),
        bool(suite.user_problem),
    )


@contextmanager
def _open_search(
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
        Runner(
            replace(settings, test_parameters=parameters, is_stress=True, warns_of_warm_ups=False)
        ) as runner,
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
