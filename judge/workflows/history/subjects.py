"""`history` follows either a suite's solutions or a library's verification files."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from judge.common.paths import absolute
from judge.formats.verifiers.settings import SETTINGS_FOLDERS
from judge.judging.plan import Plan, places_to_hide
from judge.revisions.baseline import Baseline
from judge.revisions.matching import BaselineCatalog, Key
from judge.submissions.languages import user_table
from judge.submissions.solution import Solution
from judge.suites.solutions import suite_solutions
from judge.suites.suite import Suite
from judge.workflows.gate.suite_at_baseline import SuiteAtBaseline, key_of
from judge.workflows.session import Session
from judge.workflows.verify.library import Library, Verification
from judge.workflows.verify.library_at_baseline import LibraryAtBaseline
from judge.workflows.verify.plans import Plans
from judge.workflows.verify.selection import find_files


@dataclass(frozen=True)
class Subject:
    """A subject is one of today's solutions, with the means to find its versions and tests."""

    today: Solution
    key: Key
    past_at: Callable[[Baseline], BaselineCatalog]
    plan: Callable[[], Plan]  # returns today's tests, and makes them on its first call
    settings_files: Sequence[Path]  # the files that say how it is built
    hidden: Sequence[Path] = ()  # the places that it must not read, such as the answers


@dataclass(frozen=True)
class LeftOut:
    """This solution cannot be followed, and is reported as not judged."""

    name: str
    why: str


def of_suite(suite: Suite, session: Session) -> Iterator[Subject | LeftOut]:
    """Yield the suite's solutions that --only picks and that are expected to be right."""
    only, plan = session.options.only or (), cache(partial(session.plan, suite))
    past_at = partial(SuiteAtBaseline, suite, session)
    files = [suite.path.resolve(), absolute(user_table())]
    if suite.user_problem:
        files += suite.user_problem.settings_files
    hidden = places_to_hide(suite)
    for solution in suite_solutions(suite, only, session.build_options):
        if suite.check.is_timed(solution.name):
            yield Subject(solution, key_of(solution.name, suite), past_at, plan, files, hidden)
    yield from (LeftOut(name, why) for name, why in suite.left_out.items() if not only)


def of_library(library: Library, plans: Plans, only: Sequence[str]) -> Iterator[Subject | LeftOut]:
    """Yield the library's verification files that `only` picks, once for each compiler."""
    _, files = find_files(library, only)
    past_at = partial(LibraryAtBaseline, library, plans, today=files)
    settings = [
        absolute(user_table()),
        *(library.root / x / "config.toml" for x in SETTINGS_FOLDERS),
    ]
    plan_at = cache(plans.plan)

    def plan_of(file: Verification) -> Plan:
        plan = plan_at(plans.place_of(file))
        return replace(plan, tests=plans.tests(file, plan))

    for file in files:
        if file.solution is None or file.excuse:
            yield LeftOut(file.name, file.excuse)
        elif file.solution.language.is_sanitized:
            yield LeftOut(file.name, "it is built with a sanitizer, so its time says nothing")
        else:
            yield Subject(file.solution, file.path, past_at, partial(plan_of, file), settings)
