"""The choice of a venue."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib.util import find_spec
from pathlib import Path

from judge.errors import UsageError
from judge.sweep import Venue
from judge.sweep.local import ThisMachine
from judge.trial import Trial


def _memory_limit(trial: Trial) -> int:
    return max(test.memory_limit for test in trial.tests)


@contextmanager
def venue_opener(
    jobs: int, scheduler: str | None, tls_files: tuple[Path | None, Path | None, Path | None]
) -> Iterator[Callable[[Trial], AbstractContextManager[Venue]]]:
    """A scheduler is reached now, so that a mistake shows before the tests are made."""
    if scheduler is None:
        yield lambda trial: ThisMachine(trial.setting, jobs, _memory_limit(trial))
        return
    if find_spec("distributed") is None:
        raise UsageError(
            "--scheduler needs Dask, the extra `dask` of polyjudge: pip install 'dask[distributed]'"
        )
    from judge.cluster.connection import connect
    from judge.cluster.venue import Cluster

    with connect(scheduler, *tls_files) as client:
        yield lambda trial: Cluster(client, trial.setting, trial.solutions, _memory_limit(trial))
