"""This module gives a supervisor namespaces: its own processes, no network, read-only mounts."""

import ctypes
import os
import re
import socket
import struct
from contextlib import suppress
from pathlib import Path

from judge.common import platforms

MOST_TASKS = 256 + 2 * (os.cpu_count() or 1)
SHARED_MEMORY = Path("/dev/shm")

_NEW_MOUNTS, _NEW_IPC, _NEW_USER = 0x00020000, 0x08000000, 0x10000000
_NEW_PIDS, _NEW_NETWORK = 0x20000000, 0x40000000
_NO_SUID_OR_DEVICES, _NO_EXEC, _BIND, _RECURSIVE, _PRIVATE = 0x6, 0x8, 0x1000, 0x4000, 0x40000
_MOUNT_SETATTR, _AT_CWD, _AT_RECURSIVE = 442, -100, 0x8000
_SET_CHILD_SUBREAPER, _SET_NO_NEW_PRIVILEGES, _CAPABILITY_VERSION_3 = 36, 38, 0x20080522
_RESERVED_PIDS = 300  # the kernel does not reuse these once its numbers have wrapped around
_USER = 1000  # the user ID that an ordinary user has inside the namespace
_OVERRIDE_MODES, _READ_ANY_FILE = 1 << 1, 1 << 2  # CAP_DAC_OVERRIDE, CAP_DAC_READ_SEARCH


def libc(function: str, *arguments: int | bytes | None) -> int:
    """Call a function of the C library, and raise OSError if its result is negative."""
    words = [ctypes.c_long(x) if isinstance(x, int) else x for x in arguments]
    result: int = getattr(ctypes.CDLL(None, use_errno=True), function)(*words)
    if result < 0:
        raise OSError(ctypes.get_errno(), f"{function}: {os.strerror(ctypes.get_errno())}")
    return result


def adopt_orphans() -> bool:
    """Become the parent of every descendant whose own parent exits. Return whether that works."""
    if platforms.IS_LINUX:
        with suppress(OSError):
            libc("prctl", _SET_CHILD_SUBREAPER, 1, 0, 0, 0)
            return True
    return False


def drop_privileges(has_landlock: bool) -> None:
    """Drop this process's capabilities, so that no later exec can regain them.

    Under Landlock, root keeps the one that lets it into other users' folders, since Landlock still
    decides which files it may open there.
    """
    if not platforms.IS_LINUX:
        return
    kept = 0
    if os.geteuid() == 0 and has_landlock:
        held = int(re.findall(r"CapPrm:\s*(\w+)", Path("/proc/self/status").read_text())[0], 16)
        kept = held & _READ_ANY_FILE or held & _OVERRIDE_MODES
    libc("prctl", _SET_NO_NEW_PRIVILEGES, 1, 0, 0, 0)  # so exec cannot bring back the rest
    sets = struct.pack("6I", kept, kept, 0, 0, 0, 0)
    libc("capset", struct.pack("Ii", _CAPABILITY_VERSION_3, 0), sets)


def _mount(source: Path | str, target: Path | str, flags: int, options: str = "") -> None:
    kind = os.fsencode(source)  # a virtual file system is its own type; a bind ignores the type
    libc("mount", kind, os.fsencode(target), kind, flags, options.encode())


def _set_read_only(path: Path | str, read_only: bool, flags: int = 0) -> None:
    attributes = struct.pack("4Q", read_only, not read_only, 0, 0)
    libc("syscall", _MOUNT_SETATTR, _AT_CWD, os.fsencode(path), flags, attributes, len(attributes))


def _arrange_mounts(private: list[Path], writable: list[Path], private_bytes: int) -> None:
    _mount("none", "/", _RECURSIVE | _PRIVATE)
    _mount("proc", "/proc", _NO_SUID_OR_DEVICES | _NO_EXEC)
    for path in writable:
        _mount(path, path, _BIND)
    for path in private:
        _mount("tmpfs", path, _NO_SUID_OR_DEVICES, f"size={private_bytes},nr_inodes=16k")
    # Landlock does not cover chmod, chown or timestamps, but a read-only mount does.
    _set_read_only("/", True, _AT_RECURSIVE)
    for path in (Path("/proc"), *writable, *private):
        _set_read_only(path, False)


def _bound_processes() -> None:
    """Limit the namespace's processes through pid_max, since RLIMIT_NPROC does not bind root."""
    if platforms.has_own_pid_limit():
        with suppress(OSError):
            Path("/proc/sys/kernel/pid_max").write_text(str(_RESERVED_PIDS + MOST_TASKS))


def _map_users(pid: int) -> None:
    """Write the user and group ID maps of the child's new user namespace.

    An ordinary user maps only itself. Root maps everyone, because its capabilities cover only the
    files of users who are mapped.
    """
    Path(f"/proc/{pid}/setgroups").write_text("deny")
    for name, own in (("uid_map", os.geteuid()), ("gid_map", os.getegid())):
        ranges = map(str.split, Path("/proc/self", name).read_text().splitlines())
        everyone = "".join(f"{first} {first} {count}\n" for first, _, count in ranges)
        with suppress(PermissionError):
            if os.geteuid() == 0:
                Path(f"/proc/{pid}/{name}").write_text(everyone)
                continue
        Path(f"/proc/{pid}/{name}").write_text(f"{_USER} {own} 1")


def enter(private: list[Path], writable: list[Path], private_bytes: int) -> bool:
    """Continue as process 1 of new namespaces and return True, or as before and return False.

    Each of `private` becomes an empty folder in memory, of at most `private_bytes`. All other
    mounts but /proc and `writable` become read-only. The attempt is made in a child, since a system
    may allow the first steps and refuse a later one.
    """
    if not platforms.IS_LINUX:
        return False
    outside, inside = socket.socketpair()  # a byte for each step that has succeeded
    if (child := os.fork()) == 0:
        outside.close()
        with suppress(OSError), inside:
            libc("unshare", _NEW_USER | _NEW_PIDS | _NEW_MOUNTS | _NEW_NETWORK | _NEW_IPC)
            inside.send(b"!")
            if inside.recv(1) and os.fork() == 0:
                _arrange_mounts(private, writable, private_bytes)
                _bound_processes()
                inside.send(b"!")
                return True
            os.wait()
        os._exit(0)
    inside.close()
    has_entered = False
    with suppress(OSError), outside:
        if outside.recv(1):
            _map_users(child)
            outside.send(b"!")
            has_entered = bool(outside.recv(1))
    os.waitpid(child, 0)
    if has_entered:
        os._exit(0)
    return False
