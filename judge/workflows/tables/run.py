"""This module runs a suite's sweep, on this machine's cores or a cluster, and saves it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from importlib.util import find_spec
from typing import NamedTuple

from rich.console import RenderableType

from judge.common import console
from judge.common.errors import UsageError
from judge.judging.plan import Plan
from judge.options.shared import Options
from judge.options.tables import TablesOptions
from judge.reports.bundle import save_reports
from judge.results import Results
from judge.submissions.solution import Solution
from judge.suites.solutions import Named, named_solution, suite_solutions
from judge.suites.suite import Suite
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session
from judge.workflows.tables.dispatch import Pool
from judge.workflows.tables.journal import Journal, sole_use_of
from judge.workflows.tables.local_pool import LocalPool
from judge.workflows.tables.sweep import Sweep
from judge.workflows.variants import with_variants


class Tabled(NamedTuple):
    results: Results
    larger_budget: int  # the seconds to suggest for going on


def tables(
    options: Options,
    own: TablesOptions,
    draw: Callable[[Results], RenderableType] | None = None,
    show: Callable[[Results], None] = lambda _: None,
    added: Sequence[Named] = (),
) -> Tabled:
    """Time the suite's solutions, and save the results and the reports in `own.out`.

    On a terminal, `draw` shows the results so far. `show` gets them at the end, even after Ctrl-C.
    `added` are further solutions, besides those of --with.
    """

    def publish(results: Results) -> None:
        show(results)  # first, as saving may fail
        save_reports(results, own.out)
        console.notice(
            f"saved in {own.out}; the whole report is {own.out / 'report.html'} or tables.md"
        )

    session = Session(options)
    suite = session.suite(default="survey")
    solutions = _solutions(suite, session, [*(own.with_ or ()), *added])
    for name, reason in suite.left_out.items():
        console.notice(f"{name} is left out: {reason}")
    with sole_use_of(own.out), _pool_opener(own) as open_pool:
        journal = Journal(own.out, own.resume)
        others = _earlier_solutions(suite, session, journal, solutions)
        places = {name: place for place, name in enumerate(suite.solutions)}
        everything = (
            sorted([*solutions, *others], key=lambda x: places.get(x.name, len(places)))
            if others
            else solutions
        )
        recorder = Recorder(plan := session.plan(suite, everything, own.out))
        with recorder.saved_to(own.out / "results.json", then=publish), open_pool(plan) as pool:
            sweep = Sweep(recorder, journal, pool, own.repeat, own.budget, draw, others)
            if not own.mix_machines:
                sweep.refuse_other_machines()
            sweep.run()
    return Tabled(recorder.results(), sweep.larger_budget)


def _solutions(suite: Suite, session: Session, added: Sequence[Named]) -> list[Solution]:
    """Return the suite's solutions that --only picks, and the added ones, in all their variants."""
    build_options, only = session.build_options, session.options.only or []
    solutions = (
        suite_solutions(suite, only, build_options) if suite.solutions or only or not added else []
    )
    for solution in (named_solution(name, suite, build_options) for name in added):
        if solution not in solutions and any(x.name == solution.name for x in solutions):
            raise UsageError(f"--with {solution.name}: another solution has that name already")
        solutions.append(solution)
    families = with_variants(solutions, suite.problem, session)
    return list({solution.name: solution for family in families for solution in family}.values())


def _earlier_solutions(
    suite: Suite, session: Session, journal: Journal, chosen: Sequence[Solution]
) -> list[Solution]:
    """Return the suite's solutions that are in the journal, but are not to be run this time."""
    names, others = {solution.name for solution in chosen}, list[Solution]()
    for name in (x for x in suite.solutions if x in journal.loaded and x not in names):
        with suppress(UsageError):  # the sweep tells of every solution that it leaves out
            others += (
                x for x in suite_solutions(suite, [name], session.build_options) if x.name == name
            )
    return others


def _memory_limit(plan: Plan) -> int:
    return max(test.memory_limit for test in plan.tests)


@contextmanager
def _pool_opener(own: TablesOptions) -> Iterator[Callable[[Plan], AbstractContextManager[Pool]]]:
    """Yield a function that opens a pool for a plan.

    A scheduler is contacted at once, so that a wrong address shows before the tests are made.
    """
    if own.scheduler is None:
        yield lambda plan: LocalPool(plan.run_settings, own.jobs, _memory_limit(plan))
        return
    if find_spec("distributed") is None:
        raise UsageError(
            "--scheduler needs Dask, the extra `dask` of polyjudge: pip install 'dask[distributed]'"
        )
    from judge.workflows.tables.cluster.connection import connect
    from judge.workflows.tables.cluster.pool import ClusterPool

    with connect(own.scheduler, *own.tls_files) as client:
        yield lambda plan: ClusterPool(
            client, plan.run_settings, plan.solutions, _memory_limit(plan)
        )
