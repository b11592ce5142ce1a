"""This module lets a run connect to its own socket files, as multiprocessing does, and no others.

Neither Landlock nor a seccomp filter can see which file a `connect` names. So the filter hands the
call to the supervisor, which reads the address once, checks it, and connects the caller's socket
itself: nothing that the caller changes afterwards matters. See seccomp_unotify(2).
"""

import errno
import fcntl
import os
import re
import select
import socket
import struct
from contextlib import ExitStack, suppress
from pathlib import Path

from judge.execution.namespaces import libc

_RECEIVE, _SEND, _IS_WAITING = 0xC0502100, 0xC0182101, 0x40082102
_REQUEST = struct.Struct("QI20x3Q24x")  # its id, the thread, and the call's first three arguments
_PIDFD_OPEN, _PIDFD_GETFD = 434, 438  # conda's Python has no os.pidfd_open
_ADDRESS_BYTES = 110


def own_listener() -> int | None:
    """Return the descriptor of this process's seccomp listener, or None if it has none."""
    for entry in os.scandir("/proc/self/fd"):
        with suppress(OSError):
            if Path(entry).readlink().name == "anon_inode:seccomp notify":
                return int(entry.name)
    return None


def _connect(listener: int, request: bytearray, folders: list[Path]) -> None:
    """Carry out a run's `connect` for it, or raise OSError if the socket is outside `folders`."""
    _, thread, descriptor, address_at, length = _REQUEST.unpack(request)
    with ExitStack() as stack:

        def closed_later(opened: int) -> int:
            stack.callback(os.close, opened)
            return opened

        memory = closed_later(os.open(f"/proc/{thread}/mem", os.O_RDONLY))
        address = os.pread(memory, min(length, _ADDRESS_BYTES), address_at)
        name = os.fsdecode(address[2:].partition(b"\0")[0])
        file = closed_later(os.open(Path(f"/proc/{thread}/cwd", name), os.O_PATH))
        handle = Path(f"/proc/self/fd/{file}")
        if not name or not any(map(handle.readlink().is_relative_to, folders)):
            raise PermissionError(errno.EACCES, name)
        [group] = re.findall(rb"(?m)^Tgid:\s*(\d+)", Path(f"/proc/{thread}/status").read_bytes())
        process = closed_later(libc("syscall", _PIDFD_OPEN, int(group), 0))
        # This fails if the caller has gone, and its pid may have been reused.
        fcntl.ioctl(listener, _IS_WAITING, bytes(request[:8]))
        theirs = closed_later(libc("syscall", _PIDFD_GETFD, process, descriptor, 0))
        with socket.socket(fileno=os.dup(theirs)) as end:
            end.connect(str(handle))


def serve(listener: int, folders: list[Path]) -> None:
    """Answer `connect` calls until no filtered process is left, allowing sockets in `folders`."""
    waiting = select.poll()
    waiting.register(listener, select.POLLIN)
    while waiting.poll()[0][1] & select.POLLIN:
        request, error = bytearray(_REQUEST.size), 0
        with suppress(OSError):  # the caller was killed or interrupted meanwhile
            fcntl.ioctl(listener, _RECEIVE, request)
            try:
                _connect(listener, request, folders)
            except (OSError, OverflowError, TypeError) as failure:
                error = getattr(failure, "errno", None) or errno.EACCES
            fcntl.ioctl(listener, _SEND, bytes(request[:8]) + struct.pack("qiI", 0, -error, 0))
    os.close(listener)
