"""This module counts a run's instructions with Valgrind's tool callgrind."""

import ctypes
import mmap
import platform
import re
import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import psutil

from judge.common.errors import JudgeError, UsageError
from judge.execution import access
from judge.execution.messages import Launch, Limits

# Valgrind slows a run at most so many times while it counts, and while it does not.
SLOWDOWN, IDLE_SLOWDOWN = 200, 30

# Valgrind's client request on x86-64, which does nothing on a real processor: the address of the
# request in rax, four rotations of rdi that add up to none, and an exchange of rbx with itself.
_REQUEST = bytes.fromhex("4889f8 31d2 48c1c703 48c1c70d 48c1c73d 48c1c733 4887db c3")
_DUMP, _START = 0x43540000, 0x43540004
_OPTIONS = (
    *("--tool=callgrind", "--quiet", "--vgdb=no", "--trace-children=yes"),
    *("--dump-line=no", "--compress-strings=no", "--compress-pos=no", "--separate-recs=1"),
    "--dump-before=fork",  # or the child would count again what its parent has
    f"--main-stacksize={2**30}",
)
_HOST = re.compile(r"(?m)^cmd:.*function_host")
_OTHER_PROCESSES = "the processes that this solution starts cannot be counted; use --measure time"


def require() -> str:
    """Return the path of Valgrind, or raise UsageError if it is not installed."""
    if (found := shutil.which("valgrind")) is None:
        raise UsageError(
            "counting instructions needs Valgrind, which is not on PATH: install it, as by "
            "`apt install valgrind`, or use --measure time"
        )
    return found


def counting(launch: Launch, folder: Path) -> Launch:
    """Return the launch changed to run under Valgrind, which writes its counts into `folder`.

    A program is counted from its start, and a function only inside `counted_span`.
    """
    if launch.warm and platform.machine() != "x86_64":
        raise UsageError(
            "the instructions of a function are counted on x86-64 only; use --measure time"
        )
    options = [*_OPTIONS, f"--callgrind-out-file={str(folder).replace('%', '%%')}/%p"]
    return replace(
        launch,
        command=[
            require(),
            *options,
            *(["--instr-atstart=no"] if launch.warm else []),
            *launch.command,
        ],
        preparation_seconds=launch.preparation_seconds * IDLE_SLOWDOWN,
        readable=[*launch.readable, *access.tool_paths("valgrind")],
        writable=[*launch.writable, str(folder)],
    )


def widened(limits: Limits) -> Limits:
    """Return limits that leave room for Valgrind's own time and memory."""
    seconds, memory = SLOWDOWN * limits.cpu_seconds + 60, 2 * limits.memory_bytes + 2**30
    return replace(limits, cpu_seconds=seconds, memory_bytes=memory)


@contextmanager
def counted_span() -> Iterator[None]:
    """Count the instructions of the `with` block. A process under Valgrind calls this itself."""
    rights = mmap.PROT_READ | mmap.PROT_WRITE | mmap.PROT_EXEC
    code = mmap.mmap(-1, mmap.PAGESIZE, mmap.MAP_PRIVATE, rights)
    code.write(_REQUEST)
    address = ctypes.addressof(ctypes.c_char.from_buffer(code))
    request = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(address)
    start, dump = ((ctypes.c_uint64 * 6)(number) for number in (_START, _DUMP))
    request(start)
    yield
    request(dump)
    if psutil.Process().children():
        raise RuntimeError(_OTHER_PROCESSES)


def _own_costs(text: str) -> Iterator[tuple[str, int]]:
    """Yield each function's name and own instructions, without its callees', from a count file."""
    function, is_call = "", False
    for line in text.splitlines():
        if line.startswith("fn="):
            function = line[3:]
        elif line[:1].isdigit() and not is_call:  # the line after a call has the callee's cost
            yield function, sum(map(int, line.split()[1:2]))
        is_call = line.startswith("calls=")


def take_counts(folder: Path, has_host: bool) -> Counter[str]:
    """Return each function's instructions over all processes, and delete the count files."""
    counts = Counter[str]()
    by_process = Counter[str]()
    for path in folder.iterdir():
        text = path.read_text(errors="replace")
        path.unlink()
        for function, cost in _own_costs(text):
            counts[function] += cost
            by_process[path.stem] += cost
        # A host and its forks count nothing outside the span, and make their files at the start.
        if not has_host or (text and not _HOST.search(text)):
            by_process[path.stem] += 0
    if not counts or not all(by_process.values()):
        raise JudgeError(f"Valgrind gave no count for some process: {_OTHER_PROCESSES}")
    return counts
