"""What runs on a Dask worker."""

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
from judge.submissions.fingerprints import digests
from judge.submissions.solution import ProgramSolution
from judge.testsets import Test
from judge.testsets.store import Store
from judge.workflows.cluster.packing import PackedSolution, Sendable, is_laid_out, unpack
from judge.workflows.sweep.local_pool import Runners

IDLE_SECONDS = 10.0  # after which the warm solutions of a judge that has gone are ended


@dataclass(frozen=True)
class SweepSettings:
    """What all the jobs of one sweep share."""

    name: str
    versions: dict[str, str]
    run_settings: RunSettings
    memory_limit: int
    checkers: tuple[PackedSolution, ...] = ()


@dataclass(frozen=True)
class Reply:
    worker: str  # its address
    missing: set[str] = field(default_factory=set)
    judged: Judged | None = None
    machine: Machine = field(default_factory=dict)
    warnings: set[str] = field(default_factory=set)


@cache
def versions() -> dict[str, str]:
    """What must be the same on every machine. Two releases can share a number, hence the hash."""
    sources = repr(digests(sorted(PACKAGE.rglob("*.py")))).encode()
    return {
        "Python": ".".join(platform.python_version_tuple()[:2]),
        "distributed": metadata.version("distributed"),
        "python-flint": str(describe_machine()["python-flint"]),
        "polyjudge": f"{describe_machine()['polyjudge']}+{sha256(sources)[:8]}",
    }


def required_versions(needs_flint: bool) -> dict[str, str]:
    return {x: version for x, version in versions().items() if needs_flint or x != "python-flint"}


def require_same_versions(who: str, theirs: dict[str, str], clients: dict[str, str]) -> None:
    for package, version in clients.items():
        if theirs.get(package) != version:
            raise UsageError(
                f"version mismatch: {who} has {package} {theirs.get(package)}, and this judge has "
                f"{version}; install the same, and start it again"
            )


def identify(dask_worker: distributed.Worker) -> tuple[str, Machine]:
    return named(str(dask_worker.name), describe_machine())


def may_be_the_machines_fault(run: Run) -> bool:
    """One that is paused passes any wall-clock cap."""
    return run.was_cut_short or (run.verdict == Verdict.TLE and "wall-clock cap" in run.message)


class _Host:
    """A worker's state for one sweep."""

    def __init__(self, sweep: SweepSettings) -> None:
        self.store, self.warnings = Store(), set[str]()
        self._sweep = sweep
        self._runners: Runners | None = None
        self._retired: list[Runners] = []  # some of whose runners were busy then
        self.solutions: dict[str, Sendable] = {}
        self.users = 0
        self.expiry: threading.Timer | None = None
        self._verified: set[str] = set()

    @property
    def runners(self) -> Runners:
        """Not before the checkers' files have come."""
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
        self._verified |= {digest for digest in hashes - self._verified if self.store.get(digest)}
        return hashes - self._verified

    def has_lost_files(self, packed: PackedSolution, hashes: set[str]) -> bool:
        """Look again at all that a job needs. If any is gone, start afresh on the next job."""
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
            judged = self._while_wanted(runners, runner, job)
            if may_be_the_machines_fault(judged.run) or runner.is_interrupted:
                runner.close()
            return judged

    def _while_wanted(self, runners: Runners, runner: Runner, job: Job) -> Judged:
        """Dask cannot stop a task, but marks it cancelled when its client has gone."""
        worker = distributed.get_worker()
        task = worker.state.tasks.get(worker.get_current_task())
        with ThreadPoolExecutor(1) as thread:
            future = thread.submit(runners.judge, runner, job)
            while not wait([future], 0.2).done:
                if task is None or task.state == "cancelled" or worker.status.name == "closed":
                    runner.interrupt()
            return future.result()


_hosts: dict[str, _Host] = {}
_lock = threading.Lock()


def leave(sweep_name: str) -> None:
    with _lock:
        host = _hosts.get(sweep_name)
        if host is None or host.users:
            return
        del _hosts[sweep_name]
    host.close()


def judge(
    sweep: SweepSettings, packed: PackedSolution, test: Test, lane: int, files: list[bytes]
) -> Reply:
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
        host = _hosts[sweep.name] = _hosts.get(sweep.name) or _Host(sweep)
        host.users += 1
        if host.expiry:
            host.expiry.cancel()
    try:
        for data in files:
            host.store.put(data)  # under its own hash, so a damaged one is still missing
        hashes = {digest for program in (packed, *sweep.checkers) for digest in program.hashes}
        hashes |= {path.name for path in test.stored_files}
        if missing := host.lacking(hashes):
            return Reply(worker.address, missing)
        name, machine = identify(worker)
        try:
            judged = host.judge(packed, test, lane).on(name)
        except UsageError:
            if not host.has_lost_files(packed, hashes):
                raise
            return Reply(worker.address, host.lacking(hashes))
        if judged.run.verdict != Verdict.AC and host.has_lost_files(packed, hashes):
            return Reply(worker.address, host.lacking(hashes))  # so the job is sent again
        return Reply(worker.address, judged=judged, machine=machine, warnings=set(host.warnings))
    finally:
        with _lock:
            host.users -= 1
            if not host.users:
                host.expiry = threading.Timer(IDLE_SECONDS, leave, [sweep.name])
                host.expiry.daemon = True
                host.expiry.start()
