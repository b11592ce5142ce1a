"""This module chooses where `tables` runs its jobs: on this machine's cores, or on a cluster."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib.util import find_spec
from pathlib import Path

from judge.common.errors import UsageError
from judge.judging.plan import Plan
from judge.workflows.sweep.local_pool import LocalPool
from judge.workflows.sweep.pool import Pool


def _memory_limit(plan: Plan) -> int:
    return max(test.memory_limit for test in plan.tests)


@contextmanager
def pool_opener(
    jobs: int, scheduler: str | None, tls_files: tuple[Path | None, Path | None, Path | None]
) -> Iterator[Callable[[Plan], AbstractContextManager[Pool]]]:
    """Yield a function that opens a pool for a plan.

    A scheduler is contacted at once, so that a wrong address shows before the tests are made.
    """
    if scheduler is None:
        yield lambda plan: LocalPool(plan.run_settings, jobs, _memory_limit(plan))
        return
    if find_spec("distributed") is None:
        raise UsageError(
            "--scheduler needs Dask, the extra `dask` of polyjudge: pip install 'dask[distributed]'"
        )
    from judge.workflows.cluster.connection import connect
    from judge.workflows.cluster.pool import ClusterPool

    with connect(scheduler, *tls_files) as client:
        yield lambda plan: ClusterPool(
            client, plan.run_settings, plan.solutions, _memory_limit(plan)
        )
