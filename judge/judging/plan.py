"""This module makes a plan, from which every judging command starts: solutions and ready tests."""

import threading
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError, suggestion
from judge.common.files import TESTDATA
from judge.expectations.settings import matches
from judge.formats.package import UserProblem
from judge.judging.answers import References
from judge.judging.helpers import GeneratorRunner
from judge.judging.sandboxes import Sandboxes, on_all_cores
from judge.judging.settings import RunSettings
from judge.submissions.solution import Solution
from judge.suites.entries import Entry, Stored
from judge.suites.suite import Suite
from judge.testsets import Test
from judge.testsets.built_in_problem_tests import make_tests
from judge.testsets.layouts import places_of_tests
from judge.testsets.user_problem_tests import UserTests

TESTS_AT_A_TIME = 3


@dataclass(frozen=True)
class Plan:
    suite: Suite
    solutions: Sequence[Solution]
    tests: list[Test]
    run_settings: RunSettings
    left_out: int = 0  # the number of tests that --only has passed over


def places_to_hide(suite: Suite, entries: Sequence[Entry] = ()) -> tuple[Path, ...]:
    """Return the files and folders that hold tests or answers, which no solution may read."""
    everything = *entries, *suite.tests, *suite.quick_tests
    stored = dict.fromkeys(entry.path for entry in everything if isinstance(entry, Stored))
    places = (place for path in stored for place in places_of_tests(path))
    return TESTDATA, *places, *(suite.user_problem.hidden if suite.user_problem else ())


def settings_for(suite: Suite, sandboxes: Sandboxes, entries: Sequence[Entry] = ()) -> RunSettings:
    """Return the run settings of a suite, as far as they are known before its tests are made."""
    return RunSettings(
        suite.problem_name,
        time_limit=suite.time_limit,
        preparation_limit=suite.preparation_limit,
        hidden=places_to_hide(suite, entries),
        require_confinement=sandboxes.require_confinement,
        checkers=suite.user_problem.checkers if suite.user_problem else None,
    )


def _user_tests(
    problem: UserProblem, entries: Sequence[Entry], seconds: float, sandboxes: Sandboxes
) -> Generator[tuple[Entry, list[Test]], None, None]:
    """Make the tests of a user's problem on all cores, and yield each entry with its tests.

    A thread takes up to TESTS_AT_A_TIME entries that have the same generator.
    """
    alike = (list(x) for _, x in groupby(entries, lambda entry: getattr(entry, "source", entry)))
    shares = [x[i : i + TESTS_AT_A_TIME] for x in alike for i in range(0, len(x), TESTS_AT_A_TIME)]
    with ExitStack() as stack:

        @cache
        def maker(thread: int) -> UserTests:
            generators = GeneratorRunner(seconds, sandboxes.start)
            return UserTests(problem, stack.enter_context(generators).stored)

        def make(share: list[Entry]) -> list[tuple[Entry, list[Test]]]:
            return [(entry, list(maker(threading.get_ident()).of(entry))) for entry in share]

        with closing(on_all_cores(make, shares, sandboxes)) as all_made:
            for made in all_made:
                yield from made


def _built_in_tests(
    suite: Suite, entries: Sequence[Entry]
) -> Generator[tuple[Entry, list[Test]], None, None]:
    with References(suite.problem_name) as references:
        yield from ((x, list(make_tests(suite, references.answer, x))) for x in entries)


def _make_named_tests(suite: Suite, entries: Sequence[Entry], sandboxes: Sandboxes) -> list[Test]:
    """Make the tests of the entries, and give each a name that no other has."""
    tests: dict[str, Test] = {}
    if suite.user_problem:
        made = _user_tests(suite.user_problem, entries, suite.preparation_limit, sandboxes)
    else:
        made = _built_in_tests(suite, entries)
    title = f"preparing the tests of {suite.name}"
    with closing(made), console.progress(title, len(entries), lines=False) as step:
        for entry, its_tests in made:
            for test in its_tests:
                name, copy = test.name, 1
                while name in tests:  # two folders may both have a 1.in
                    name = f"{test.name}~{(copy := copy + 1)}"
                row = name if isinstance(entry, Stored) else test.row
                tests[name] = replace(test, name=name, row=row)
            step(its_tests[-1].name if its_tests else "")
    return list(tests.values())


def _chosen_tests(
    suite: Suite, entries: Sequence[Entry], sandboxes: Sandboxes, choices: Sequence[str]
) -> tuple[list[Test], int]:
    """Return the tests that match a name or pattern, if any is given, and the number of others."""

    def is_chosen(name: str) -> bool:
        return not choices or any(matches(name, choice) for choice in choices)

    unmade = [x.name for x in entries if not isinstance(x, Stored) and not is_chosen(x.name)]
    needed = [x for x in entries if isinstance(x, Stored) or is_chosen(x.name)]
    made = _make_named_tests(suite, needed, sandboxes)
    names = [*(test.name for test in made), *unmade]
    for choice in choices:
        if not any(matches(name, choice) for name in names):
            raise UsageError(f"--only: there is no test {choice}; {suggestion(choice, names)}")
    tests = [test for test in made if is_chosen(test.name)]
    return tests, len(names) - len(tests)


def make_plan(
    suite: Suite,
    solutions: Sequence[Solution],
    *,
    quick: bool = False,
    own_tests: Path | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    sandboxes: Sandboxes | None = None,
    out: Path | None = None,
    test_names: Sequence[str] = (),
) -> Plan:
    entries = suite.quick_tests if quick else suite.tests
    if own_tests is not None:
        entries = [Stored(own_tests, suite.time_limit, suite.memory_limit)]
    if not entries:
        raise UsageError("the problem `any` has no tests of its own: give --tests, or a --suite")
    sandboxes = sandboxes or Sandboxes()
    run_settings = settings_for(suite, sandboxes, entries)
    chosen, left_out = _chosen_tests(suite, entries, sandboxes, test_names)
    tests = [
        replace(
            t, time_limit=time_limit or t.time_limit, memory_limit=memory_limit or t.memory_limit
        )
        for t in chosen
    ]
    run_settings = replace(
        run_settings,
        test_parameters=tuple(dict.fromkeys(test.parameters for test in tests)),
        test_hashes=frozenset(test.input.name for test in tests),
        time_limit=max(test.time_limit for test in tests),
    )
    if suite.user_problem and not suite.is_interactive:
        smallest = min((test.input for test in tests), key=lambda path: path.stat().st_size)
        run_settings = replace(run_settings, smallest_input=smallest)
    if out is not None:  # the reports in this folder quote the answers
        run_settings = replace(run_settings, hidden=(*run_settings.hidden, out.resolve()))
    return Plan(suite, solutions, tests, run_settings, left_out)
