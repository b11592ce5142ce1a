"""This is the launcher of a function solution: it imports and warms up once, then forks each run.

Usage: function_host ORDER again|once, where ORDER is an `Order` in JSON.
"""

import faulthandler
import fcntl
import gc
import json
import mmap
import os
import re
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import psutil

from judge.execution import heap, valgrind
from judge.execution.function_import import function_in, use_library
from judge.execution.messages import (
    COMPILED_CODE,
    COMPILED_KERNEL,
    FAILED_WARM_UP,
    INPUT,
    NOTES,
    OUTPUT,
    PREPARED,
    WARMING_UP,
    Order,
)
from judge.problems import built_in_problem

QUICK_SECONDS = 0.02
MOST_FAILURES = 3  # in one list of warm-up inputs; each may be a whole compilation that fails

Solver = Callable[[mmap.mmap], bytes | memoryview]


def _mapped(path: str) -> mmap.mmap:
    """Map an input, as a fast reader in C++ would: a copy has to fault in memory of its own."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        return mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ)
    finally:
        os.close(descriptor)


def _seconds_of(solve: Solver, path: str, folder: Path) -> float | None:
    """Return the time of a call in the warm-up, or None if it raises. The judge hears of both."""
    _note(folder, f"{WARMING_UP} {path}\0".encode(errors="surrogateescape"))
    started = time.perf_counter()
    try:
        solve(_mapped(path))
    except Exception:
        _note(folder, f"{FAILED_WARM_UP} {path}\0".encode(errors="surrogateescape"))
        return None
    return time.perf_counter() - started


def _warm_up(solve: Solver, order: Order, folder: Path) -> str | None:
    """Call the function on its warm-up inputs. Return the largest small, quick one, or None."""
    quick = None
    for inputs in order.ladder, order.corners:
        failures = 0
        for path in inputs:
            seconds = _seconds_of(solve, path, folder)
            if seconds is not None and seconds > order.slow_seconds:
                seconds = _seconds_of(solve, path, folder)  # the first call may have compiled
            failures += seconds is None
            if failures == MOST_FAILURES or (seconds or 0) > order.slow_seconds:
                break
            is_small = inputs is order.ladder and Path(path).stat().st_size < 2**12
            if is_small and seconds is not None and seconds < QUICK_SECONDS:
                quick = path
    for path in order.rehearsals:
        _seconds_of(solve, path, folder)
    return quick


def _survives_fork() -> bool:
    """Tell whether a fork would be whole: threads and child processes are not copied into it.

    numba's work queue is the exception, since it starts its threads again.
    """
    me = psutil.Process()
    if threading.active_count() > 1 or me.children():
        return False
    with suppress(KeyError, ValueError):  # numba is not imported, or has started no threads
        return bool(sys.modules["numba"].threading_layer() == "workqueue")
    return me.num_threads() == 1


def _writable_descriptors() -> set[int]:
    found = set()
    for descriptor in (int(path.name) for path in Path("/dev/fd").iterdir()):
        with suppress(OSError):
            is_writable = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
            if is_writable and not os.path.sameopenfile(descriptor, 2):
                found.add(descriptor)
    return found


def _shares_with_forks(opened_before: set[int]) -> bool:
    """Tell whether forks would share memory or an open file, and so could pass data on."""
    with suppress(OSError):
        if re.search(rb"(?m)^\S+ rw.s ", Path("/proc/self/maps").read_bytes()):
            return True
    return bool(_writable_descriptors() - opened_before)


def _note(folder: Path, text: bytes) -> None:
    with (folder / NOTES).open("ab") as notes:
        notes.write(text)


def _watch_numba(folder: Path) -> None:
    """Note when numba takes its compiler lock, as it does to compile or to load from its cache."""
    if (event := sys.modules.get("numba.core.event")) is not None:
        noted = cache(partial(_note, folder, COMPILED_KERNEL))
        handlers = {"on_start": lambda *_: noted(), "on_end": lambda *_: None}
        event.register("numba:compiler_lock", type("Watch", (event.Listener,), handlers)())


def _run(solve: Solver, folder: Path, order: Order) -> NoReturn:
    _watch_numba(folder)
    _note(folder, PREPARED)
    heap.release()
    input_path, output_path, modules = str(folder / INPUT), folder / OUTPUT, len(sys.modules)
    span = valgrind.counted_span() if order.is_counted else nullcontext()
    os.kill(os.getpid(), signal.SIGSTOP)
    with span:
        answer = solve(_mapped(input_path))
        output = output_path.open("wb")  # never closed, which would have ext4 start on the disk
        output.write(answer)
        output.flush()
    if order.function and len(sys.modules) > modules:
        _note(folder, COMPILED_CODE)
    while True:
        os.kill(os.getpid(), signal.SIGSTOP)


def _serve(order: Order, may_fork: bool) -> None:
    folder = Path.cwd().parent
    os.chdir(os.environ["POLYJUDGE_WORKING_FOLDER"])
    requests, replies = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    faulthandler.register(signal.SIGUSR1)

    problem = built_in_problem(order.problem)
    harness = problem.harness(is_built_in=order.function is None)
    opened_before = _writable_descriptors()
    if order.library is not None:
        use_library(order.library)
    if order.function is None:
        function = problem.load(order.solution)
    else:
        path = Path(order.solution)
        function = function_in(path, order.function, order.own_folders, order.module_path)
    if order.parameters:
        function = partial(function, **order.parameters)
    solve = harness.around(function)
    rehearsal = _warm_up(solve, order, folder)
    if order.is_profiled:
        solve = import_module("_polyjudge_profile").repeatedly(harness.around, function)
        rehearsal = None
    gc.collect()
    gc.freeze()  # a collection in a run would copy every page that holds an object

    if not order.is_counted:  # Valgrind counts no page faults, and has its own idea of the heap
        heap.settle()
    if not may_fork or not _survives_fork() or _shares_with_forks(opened_before):
        _run(solve, folder, order)
    while os.read(requests, 1):
        if (parent := os.fork()) == 0:
            parent = os.getpid()
            if os.fork():
                os._exit(0)
            while os.getppid() == parent:
                time.sleep(0.0005)
            if not order.is_counted:
                heap.shift()
            if rehearsal is not None and not order.is_counted:
                with suppress(Exception):
                    solve(_mapped(rehearsal))  # pays for the page faults that the fork causes
            _run(solve, folder, order)
        with suppress(ChildProcessError):  # the solution may have chosen to ignore its children
            os.waitpid(parent, 0)
        os.write(replies, b"\n")


def _print_own_traceback(error: BaseException) -> None:
    report = traceback.TracebackException.from_exception(error)
    ours = (str(Path(__file__).parents[1]) + os.sep, "<frozen ")
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(ours)]
    os.write(2, "".join(report.format()).encode(errors="backslashreplace"))


if __name__ == "__main__":
    try:
        _serve(Order(**json.loads(sys.argv[1])), may_fork=sys.argv[2] == "again")
    except BaseException as error:
        _print_own_traceback(error)
    os._exit(1)
