"""This module profiles a Python solution from within, and writes what it finds as a note.

cProfile times the Python functions, but sees only the outermost of numba's. So the C library's
sampling profiler also counts where in numba's machine code the time goes.
"""

from __future__ import annotations

import atexit
import base64
import cProfile
import ctypes
import json
import mmap
import os
import re
import signal
import time
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

SECONDS = 3.0  # a function is called again and again for this long
_COUNTER_EACH_PAIR = 65536  # the scale at which `profil` has a counter for each two bytes of code
_NO_RESERVE = 0x4000
_NOT_THE_USERS = (os.path.dirname(os.__file__) + "/", "<frozen ")
_OURS = tuple(x + "/" for x in os.environ["POLYJUDGE_PACKAGES"].split(os.pathsep))
_STEPS = {"_find_and_load": "importing modules", "_compile_for_args": "loading numba functions"}


class _Sampler:
    """This counts the samples at each address of code that was made while the process ran."""

    def __init__(self) -> None:
        self.samples: Counter[int] = Counter()
        self.is_running = False
        self._regions: list[tuple[int, int]] = []
        self._profil: Any = getattr(ctypes.CDLL(None), "profil", None)

    def start(self) -> None:
        self.stop()
        self.is_running = True
        if self._profil is None or not os.path.exists("/proc/self/maps"):
            return
        with open("/proc/self/maps") as maps:
            found = re.findall(r"(?m)^(\w+)-(\w+) r.xp \w+ \S+ 0 *$", maps.read())
        self._regions = [(int(first, 16), int(end, 16)) for first, end in found]
        if self._regions:  # one buffer spans them all, but few of its pages are ever touched
            first, end = self._regions[0][0], self._regions[-1][1]
            self._counters = mmap.mmap(-1, end - first, mmap.MAP_PRIVATE | _NO_RESERVE)
            address = ctypes.addressof(ctypes.c_char.from_buffer(self._counters))
            self._profil(*map(ctypes.c_size_t, (address, end - first, first, _COUNTER_EACH_PAIR)))
            signal.setitimer(signal.ITIMER_PROF, 0.001, 0.001)  # or as often as the kernel ticks

    def stop(self) -> None:
        if self._regions:
            self._profil(None, 0, 0, 0)
        for first, end in self._regions:
            offset = first - self._regions[0][0]
            counters = memoryview(self._counters[offset : offset + end - first]).cast("H")
            self.samples.update({first + 2 * i: x for i, x in enumerate(counters) if x})
        self.is_running, self._regions = False, []


_profile, _sampler = cProfile.Profile(), _Sampler()
_objects: list[tuple[str, str, int]] = []  # an object file, a symbol in it, and that one's address
_compiled: set[tuple[str, int]] = set()  # the file and first line of each numba function


def add_compiled(function: Any, machine_code: bytes, compiled: Any) -> None:
    """Take note of a numba function that is now in memory."""
    symbol = compiled.fndesc.llvm_func_name
    address = compiled.library.get_pointer_to_function(symbol)
    _objects.append((base64.b64encode(machine_code).decode(), symbol, address))
    _compiled.add((function.__code__.co_filename, function.__code__.co_firstlineno))
    if _sampler.is_running:
        _sampler.start()


def _is_the_users(code: Any) -> bool:
    file = getattr(code, "co_filename", "<frozen ")
    return not file.startswith((*_NOT_THE_USERS, *_OURS)) and "-packages/" not in file


def _name_in_a_library(code: Any) -> str:
    if isinstance(code, str):  # such as <method 'astype' of 'numpy.ndarray' objects>
        method = re.fullmatch(r"<method '(\w+)' of '(.+)' objects>", code)
        return f"{method[2]}.{method[1]}" if method else code.split()[-1].rstrip(">")
    package = re.search(r".*(?:-packages/|/(?=solutions/))(\w+)", code.co_filename)
    owner = package[1] if package else os.path.basename(code.co_filename).partition(".")[0]
    return _STEPS.get(code.co_name, f"{owner}.{code.co_name}")


def _write(text_share: float | None, more: str = "") -> None:
    """Write the time in each of the user's functions, and in each library call that they make."""
    _profile.disable()
    _sampler.stop()
    own = []
    calls: dict[str, float] = defaultdict(float)
    entry: Any
    for entry in _profile.getstats():  # type: ignore[attr-defined,unused-ignore]
        code = entry.code
        if _is_the_users(code) and (code.co_filename, code.co_firstlineno) in _compiled:
            own.append((code.co_filename, code.co_firstlineno, entry.inlinetime, True))
        elif _is_the_users(code):
            own.append((code.co_filename, code.co_firstlineno, entry.inlinetime, False))
        elif code is not _call.__code__:
            continue
        for call in (x for x in entry.calls or () if not _is_the_users(x.code)):
            # A built-in such as `sum` may call back into the user's code, which is counted there.
            seconds = call.inlinetime if isinstance(call.code, str) else call.totaltime
            calls[_name_in_a_library(call.code)] += seconds
    found = {"own": own, "calls": calls, "objects": _objects, "samples": _sampler.samples}
    with open(os.environ["POLYJUDGE_NOTES"], "a") as notes:
        notes.write(f"profile {json.dumps({**found, 'text_share': text_share})}\0{more}")


def _call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return function(*arguments)


def repeatedly(around: Callable[..., Any], function: Callable[..., Any]) -> Callable[[Any], Any]:
    """Return a solver that profiles many calls. `around` adds the parsing and the printing."""
    inside = []

    def timed(*arguments: Any) -> Any:
        started = time.process_time()
        answer = function(*arguments)
        inside.append(time.process_time() - started)
        return answer

    def solve(text: Any) -> Any:
        profiled = around(lambda *arguments: _profile.runcall(_call, function, arguments))
        _sampler.start()
        deadline = time.process_time() + SECONDS
        while time.process_time() < deadline:
            _end_in_time()
            profiled(text)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        _sampler.stop()
        started = time.process_time()
        while not inside or time.process_time() < started + SECONDS / 10:
            answer = around(timed)(text)
        _write(1 - sum(inside) / (time.process_time() - started))
        return answer

    return solve


def _end_in_time() -> None:
    """Arrange to write the profile so far, and to exit, if the solution takes too long."""

    def cut_short(_: int, frame: Any) -> None:
        if all(x.name != "_compile_for_args" for x in traceback.extract_stack(frame)):
            _write(None, "cut short\0")
            os._exit(0)

    signal.signal(signal.SIGVTALRM, cut_short)
    signal.setitimer(signal.ITIMER_VIRTUAL, int(os.environ["POLYJUDGE_PROFILE_SECONDS"]), 1)


def until_exit() -> None:
    """Profile the whole of a program."""
    atexit.register(_write, None)
    atexit.register(signal.setitimer, signal.ITIMER_VIRTUAL, 0)
    _end_in_time()
    _sampler.start()
    _profile.enable()
