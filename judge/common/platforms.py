"""This module holds what differs between systems. Linux-only code elsewhere checks IS_LINUX."""

import os
import platform
import re
import signal
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from judge.common.errors import UsageError

IS_LINUX, IS_MACOS = sys.platform == "linux", sys.platform == "darwin"
CPU_INFORMATION = Path("/proc/cpuinfo")

_MACOS_SOFTWARE = ("/Library/Developer", "/Applications/Xcode.app", "/opt/homebrew", "/System")
_MACOS_STACK = "-Wl,-stack_size,0x20000000"  # the most that its linker allows on ARM


def can_judge() -> bool:
    """Tell whether this system can fork, stop and resume processes, which Windows cannot."""
    try:
        import fcntl  # noqa: F401
    except ImportError:
        return False
    return hasattr(os, "fork")


def require_judging() -> None:
    if not can_judge():
        raise UsageError(
            "judging needs Linux or macOS. On Windows, run this command under WSL "
            "(`wsl --install`). The library and the commands solve, new, list and report work "
            "without it, and so does gen for a built-in problem"
        )


def stopping_signals() -> list[signal.Signals]:
    """Return the signals that stop a command. SIGHUP is left out if ignored, as under nohup."""
    is_heard = hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM, *([signal.SIGHUP] if is_heard else [])]


def peak_memory_unit() -> int:
    """Return the number of bytes in one unit of `ru_maxrss`."""
    return 1 if IS_MACOS else 1024


def has_own_pid_limit() -> bool:
    """Tell whether a process namespace has a pid_max of its own, as from Linux 6.14 on.

    Before that, setting pid_max in a namespace would change it for the whole machine.
    """
    return IS_LINUX and tuple(map(int, re.findall(r"\d+", os.uname().release)[:2])) >= (6, 14)


def allowed_cores() -> set[int]:
    return os.sched_getaffinity(0) if IS_LINUX else set(range(os.cpu_count() or 1))


def pin(pid: int, cores: set[int]) -> None:
    """Restrict a process to these cores. Only Linux can, so elsewhere this does nothing."""
    if IS_LINUX:
        os.sched_setaffinity(pid, cores)


def is_noexec(path: Path) -> bool:
    return IS_LINUX and bool(os.statvfs(path).f_flag & os.ST_NOEXEC)


def further_software() -> tuple[str, ...]:
    """Return the folders outside the usual prefixes that hold compilers and their headers."""
    return _MACOS_SOFTWARE if IS_MACOS else ()


def toolchain_variables() -> tuple[str, ...]:
    return ("DEVELOPER_DIR", "SDKROOT") if IS_MACOS else ()


def text_locale() -> str:
    return "en_US.UTF-8" if IS_MACOS else "C.UTF-8"


def with_large_stack(command: list[str]) -> list[str]:
    """Return a C or C++ build command that asks for a large stack, if linking fixes its size."""
    return [*command, _MACOS_STACK] if IS_MACOS else command


def adapted_build(command: list[str]) -> list[str]:
    """Return a g++ or gcc command adapted to macOS, and any other command unchanged.

    Apple's g++ is clang, which defaults to an old standard and fixes the stack's size when linking.
    """
    if not IS_MACOS or command[:1] not in (["g++"], ["gcc"]):
        return command
    native = "-mcpu=native" if platform.machine() == "arm64" else "-march=native"
    words = [native if word == "-march=native" else word for word in command]
    standard = ["-std=gnu++17"] if command[0] == "g++" else []
    return [*words, _MACOS_STACK, *standard]


def _cpuinfo_of_each_core() -> list[dict[str, str]]:
    with suppress(OSError):
        cores = CPU_INFORMATION.read_text().split("\n\n")
        pairs = ((line.partition(":") for line in core.splitlines()) for core in cores)
        return [{key.strip(): value.strip() for key, _, value in core} for core in pairs]
    return [{}]


def processor_features() -> list[str]:
    first = _cpuinfo_of_each_core()[0]
    return first.get("flags", first.get("Features", "")).split()


@cache
def _macos_processor_name() -> str:
    with suppress(OSError, subprocess.SubprocessError):
        return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True)
    return ""


def processor_name() -> str:
    """Return the processor's name, with the numbers that identify its model.

    The name alone says little on a virtual machine, and ARM processors report none.
    """
    cores = _cpuinfo_of_each_core()
    name = _macos_processor_name().strip() if IS_MACOS else cores[0].get("model name")
    name = name or platform.processor() or platform.machine()
    if "cpu family" in cores[0]:
        return f"{name} (family {cores[0]['cpu family']}, model {cores[0].get('model')})"
    kinds = {
        f"implementer {x.get('CPU implementer')}, part {x['CPU part']}"
        for x in cores
        if "CPU part" in x
    }
    return f"{name} ({'; '.join(sorted(kinds))})" if kinds else name
