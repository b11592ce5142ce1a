"""This module runs on a Dask worker, and judges the jobs that it is sent."""

import platform
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from typing import cast

import distributed

from judge.common.errors import UsageError
from judge.common.files import PACKAGE, TESTDATA, sha256
from judge.execution.cores import affordable_cores, affordable_warm
from judge.judging.jobs import Job
from judge.judging.runner import Judged, Runner
from judge.judging.sandboxes import Unconfined
from judge.judging.settings import RunSettings
from judge.results import Run, Verdict
from judge.results.machine import Machine, describe_machine, named
from judge.results.records import Ending
from judge.submissions.fingerprints import digests
from judge.submissions.solution import ProgramSolution
from judge.testsets import Test
from judge.testsets.store import Store
from judge.workflows.tables.cluster.packing import PackedSolution, Sendable, is_laid_out, unpack
from judge.workflows.tables.local_pool import Runners

IDLE_SECONDS = 10.0  # with no job for so long, a worker ends a sweep's warm solutions


@dataclass(frozen=True)
class SweepSettings:
    """All the jobs of one sweep share these settings."""

    name: str
    versions: dict[str, str]
    run_settings: RunSettings
    memory_limit: int
    checkers: tuple[PackedSolution, ...] = ()


@dataclass(frozen=True)
class Reply:
    """A worker answers a job either with its run, or with the hashes of the files that it lacks."""

    worker: str  # its address
    missing: set[str] = field(default_factory=set)
    judged: Judged | None = None
    machine: Machine = field(default_factory=dict)
    warnings: set[str] = field(default_factory=set)


@cache
def versions() -> dict[str, str]:
    """Return the versions that must be the same on every machine.

    Two builds of polyjudge can share a number, so a hash of its sources is added.
    """
    sources = repr(digests(sorted(PACKAGE.rglob("*.py")))).encode()
    return {
        "Python": ".".join(platform.python_version_tuple()[:2]),
        "distributed": metadata.version("distributed"),
        "python-flint": str(describe_machine()["python-flint"]),
        "polyjudge": f"{describe_machine()['polyjudge']}+{sha256(sources)[:8]}",
    }


def required_versions(needs_flint: bool) -> dict[str, str]:
    return {x: version for x, version in versions().items() if needs_flint or x != "python-flint"}


def require_same_versions(who: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
    for package, version in ours.items():
        if theirs.get(package) != version:
            raise UsageError(
                f"version mismatch: {who} has {package} {theirs.get(package)}, and this judge has "
                f"{version}; install the same, and start it again"
            )


def identify(dask_worker: distributed.Worker) -> tuple[str, Machine]:
    """Return the name under which this worker's runs are recorded, and its machine."""
    return named(str(dask_worker.name), describe_machine())


def may_be_the_machines_fault(run: Run) -> bool:
    """Tell whether the run was cut short, or met the wall-clock cap, as on a paused machine."""
    return run.was_cut_short or run.ending == Ending.WALL_CLOCK_CAP


class _SweepState:
    """A worker keeps these files, runners and solutions for one sweep."""

    def __init__(self, sweep: SweepSettings) -> None:
        self.store, self.warnings = Store(), set[str]()
        self._sweep = sweep
        self._runners: Runners | None = None
        self._retired: list[Runners] = []  # replaced while some of their runners were busy
        self.solutions: dict[str, Sendable] = {}
        self.users = 0
        self.expiry: threading.Timer | None = None
        self._verified: set[str] = set()

    @property
    def runners(self) -> Runners:
        """The runners are made on first use, since they need the checkers' files."""
        with _lock:
            sweep, settings = self._sweep, self._sweep.run_settings
            if self._runners is None:
                programs = tuple(
                    cast(ProgramSolution, unpack(x, self.store)) for x in sweep.checkers
                )
                checkers = settings.checkers and replace(settings.checkers, programs=programs)
                settings = replace(settings, hidden=(*settings.hidden, TESTDATA), checkers=checkers)
                cores = affordable_cores(sweep.memory_limit)
                most_warm = affordable_warm(len(cores), sweep.memory_limit)
                self._runners = Runners(settings, most_warm, cores, self.warnings.add)
            return self._runners

    def close(self) -> None:
        for runners in filter(None, [self._runners, *self._retired]):
            runners.close()

    def lacking(self, hashes: set[str]) -> set[str]:
        """Return those of the hashes whose files are not in the store."""
        self._verified |= {digest for digest in hashes - self._verified if self.store.get(digest)}
        return hashes - self._verified

    def has_lost_files(self, packed: PackedSolution, hashes: set[str]) -> bool:
        """Tell whether any file that the job needs is gone. If so, start afresh on the next job."""
        self._verified -= hashes
        programs = packed, *self._sweep.checkers
        if not self.lacking(hashes) and all(map(is_laid_out, programs)):
            return False
        with _lock:
            runners, self._runners, self.solutions = self._runners, None, {}
            self._retired += [runners] if runners else []
        if runners:
            runners.close()
        return True

    def judge(self, packed: PackedSolution, test: Test, lane: int) -> Judged:
        name, folder, runners = packed.solution.name, self.store.folder, self.runners
        solution = self.solutions.get(name) or unpack(packed, self.store)
        self.solutions[name] = solution
        test = replace(
            test,
            input=folder / test.input.name,
            answer=folder / test.answer.name,
            files=test.files and folder / test.files.name,
        )
        job = Job(solution, test)
        with runners.lend(lane) as runner:
            judged = self._judge_until_cancelled(runners, runner, job)
            if may_be_the_machines_fault(judged.run) or runner.is_interrupted:
                runner.close()
            return judged

    def _judge_until_cancelled(self, runners: Runners, runner: Runner, job: Job) -> Judged:
        """Run the job, and interrupt it if its client goes away.

        Dask cannot stop a task. It only marks the task as cancelled.
        """
        worker = distributed.get_worker()
        task = worker.state.tasks.get(worker.get_current_task())
        with ThreadPoolExecutor(1) as thread:
            future = thread.submit(runners.judge, runner, job)
            while not wait([future], 0.2).done:
                if task is None or task.state == "cancelled" or worker.status.name == "closed":
                    runner.interrupt()
            return future.result()


_sweeps: dict[str, _SweepState] = {}
_lock = threading.Lock()


def leave(sweep_name: str) -> None:
    """End a sweep's warm solutions on this worker, unless one of its jobs is running."""
    with _lock:
        state = _sweeps.get(sweep_name)
        if state is None or state.users:
            return
        del _sweeps[sweep_name]
    state.close()


def judge(
    sweep: SweepSettings, packed: PackedSolution, test: Test, lane: int, files: list[bytes]
) -> Reply:
    """Store `files`, and run the job or ask for more files. This is the task that Dask runs."""
    worker = distributed.get_worker()
    require_same_versions(f"the worker {worker.address}", versions(), sweep.versions)
    try:
        return _reply(worker, sweep, packed, test, lane, files)
    except Unconfined:
        raise
    except Exception as error:  # such as a full disk, which must not end the others' work
        name, machine = identify(worker)
        run = Job(packed.solution, test).judge_error(f"on the worker {worker.address}: {error}")
        return Reply(worker.address, judged=Judged(run).on(name), machine=machine)


def _reply(
    worker: distributed.Worker,
    sweep: SweepSettings,
    packed: PackedSolution,
    test: Test,
    lane: int,
    files: list[bytes],
) -> Reply:
    with _lock:
        state = _sweeps[sweep.name] = _sweeps.get(sweep.name) or _SweepState(sweep)
        state.users += 1
        if state.expiry:
            state.expiry.cancel()
    try:
        for data in files:
            state.store.put(data)  # under its own hash, so a damaged one is still missing
        hashes = {digest for program in (packed, *sweep.checkers) for digest in program.hashes}
        hashes |= {path.name for path in test.stored_files}
        if missing := state.lacking(hashes):
            return Reply(worker.address, missing)
        name, machine = identify(worker)
        try:
            judged = state.judge(packed, test, lane).on(name)
        except UsageError:
            if not state.has_lost_files(packed, hashes):
                raise
            return Reply(worker.address, state.lacking(hashes))
        if judged.run.verdict != Verdict.AC and state.has_lost_files(packed, hashes):
            return Reply(worker.address, state.lacking(hashes))  # so the job is sent again
        return Reply(worker.address, judged=judged, machine=machine, warnings=set(state.warnings))
    finally:
        with _lock:
            state.users -= 1
            if not state.users:
                state.expiry = threading.Timer(IDLE_SECONDS, leave, [sweep.name])
                state.expiry.daemon = True
                state.expiry.start()
