"""This module runs a suite's sweep, on this machine's cores or a cluster, and saves it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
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
from judge.suites.solutions import suite_solutions
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session
from judge.workflows.tables.dispatch import Pool
from judge.workflows.tables.journal import Journal, sole_use_of
from judge.workflows.tables.local_pool import LocalPool
from judge.workflows.tables.sweep import Sweep


class Tabled(NamedTuple):
    results: Results
    larger_budget: int  # the seconds to suggest for going on


def tables(
    options: Options,
    own: TablesOptions,
    draw: Callable[[Results], RenderableType] | None = None,
    show: Callable[[Results], None] = lambda _: None,
) -> Tabled:
    """Time the suite's solutions, and save the results and the reports in `own.out`.

    On a terminal, `draw` shows the results so far. `show` gets them at the end, even after Ctrl-C.
    """

    def publish(results: Results) -> None:
        save_reports(results, own.out)
        show(results)

    session = Session(options)
    suite = session.suite(default="survey")
    solutions = suite_solutions(suite, options.only or [], session.build_options)
    for name, reason in suite.left_out.items():
        console.notice(f"{name} is left out: {reason}")
    with sole_use_of(own.out), _pool_opener(own) as open_pool:
        journal = Journal(own.out, own.resume)
        recorder = Recorder(plan := session.plan(suite, solutions, own.out))
        with recorder.saved_to(own.out / "results.json", then=publish), open_pool(plan) as pool:
            sweep = Sweep(recorder, journal, pool, own.repeat, own.budget, draw)
            if not own.mix_machines:
                sweep.refuse_other_machines()
            sweep.run()
    return Tabled(recorder.results(), sweep.larger_budget)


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
