"""This module takes rights from a launcher and its runs, by Landlock, seccomp and rlimits."""

import errno
import os
import resource
import socket
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from judge.common import platforms
from judge.execution import local_sockets, namespaces

MOST_FILE_BYTES = 512 * 2**20

_DEVICES = [Path("/dev", name) for name in ("null", "zero", "random", "urandom")]
_REFUSED_CALLS = (
    "io_uring_setup",  # it could open sockets past this filter
    "open_by_handle_at",  # with it, root could open a file without a path
    *("add_key", "keyctl", "request_key"),  # they reach the user's keyring
    *("memfd_create", "shmget"),  # their memory would be counted for no process
    *("msgget", "semget", "mq_open"),  # their queues and semaphores would outlast a run
    *("unshare", "setns", "bpf", "perf_event_open", "userfaultfd"),
)


def _landlock_version() -> int:
    if platforms.IS_LINUX:
        with suppress(ImportError, OSError):
            import landlockpy

            return landlockpy.abi_version()
    return 0


def _has_seccomp() -> bool:
    if not platforms.IS_LINUX:
        return False
    try:
        import pyseccomp
    except (ImportError, OSError, RuntimeError):  # the last is for a missing libseccomp
        return False
    return bool(pyseccomp.get_api() >= 2)


def restricts_files() -> bool:
    """Tell whether this system can keep a solution from the files that it may not read."""
    return bool(_landlock_version())


def missing_protections(isolated: bool) -> list[str]:
    """Return what this system cannot stop a solution from doing, as phrases for a warning.

    `isolated` says whether the supervisor got namespaces of its own.
    """
    landlock, missing = _landlock_version(), []
    if not landlock:
        missing.append("read the answers and your files (no Landlock)")
    if not isolated:
        verb = "write to" if landlock < 3 else "change the permissions of"
        missing.append(f"{verb} your files and fill the disk (no user namespaces)")
        missing.append("start processes faster than they are counted (no user namespaces)")
    elif os.geteuid() == 0 and not platforms.has_own_pid_limit():
        missing.append("start processes faster than they are counted (root, before Linux 6.14)")
    if not isolated and landlock < 6:
        missing.append("signal your processes (no user namespaces, no Landlock 6)")
    if not _has_seccomp():
        missing.append(
            f"{'reach local servers' if isolated else 'use the network'} (no libseccomp)"
        )
    return missing


def _parts_avoiding(path: Path, hidden: list[Path]) -> Iterator[tuple[Path, bool]]:
    """Yield paths that cover `path` except the hidden ones, each with whether it may be read.

    Landlock can only allow, and never deny. So a folder that holds a hidden path may only be
    listed, and its other children are allowed one by one.
    """
    inside = [secret for secret in hidden if secret.is_relative_to(path)]
    if not inside:
        yield path, True
    elif path not in inside:
        yield path, False
        for child in path.iterdir():
            if not child.is_symlink():
                yield from _parts_avoiding(child, inside)


def _restrict_files(
    readable: Iterable[Path], listable: Iterable[Path], writable: Iterable[Path], hidden: list[Path]
) -> None:
    from landlockpy import AccessFS, Ruleset, Scope

    read = AccessFS.READ_FILE | AccessFS.READ_DIR | AccessFS.EXECUTE
    on_files = AccessFS.READ_FILE | AccessFS.EXECUTE | AccessFS.WRITE_FILE | AccessFS.TRUNCATE
    with Ruleset(scoped=Scope.SIGNAL | Scope.ABSTRACT_UNIX_SOCKET) as rules:
        grants = [(path, rules.handled_fs) for path in (*writable, *_DEVICES)]
        grants += [(path, AccessFS.READ_DIR) for path in listable]
        for root in readable:
            parts = _parts_avoiding(root.resolve(), hidden)
            grants += [(path, read if whole else AccessFS.READ_DIR) for path, whole in parts]
        for path, rights in grants:
            with suppress(FileNotFoundError, NotADirectoryError, PermissionError):
                rules.allow_path(path, rights if path.is_dir() else rights & on_files)
        rules.restrict()


def _restrict_calls(own_sockets: bool) -> None:
    """Install the seccomp filter. If `own_sockets`, the supervisor decides on each `connect`."""
    import pyseccomp

    calls, refuse = pyseccomp.SyscallFilter(pyseccomp.ALLOW), pyseccomp.ERRNO(errno.EACCES)
    for name in _REFUSED_CALLS if own_sockets else (*_REFUSED_CALLS, "socket"):
        with suppress(OSError):  # a name that this libseccomp does not know
            calls.add_rule(refuse, name)
    if own_sockets:
        calls.add_rule(refuse, "socket", pyseccomp.Arg(0, pyseccomp.NE, socket.AF_UNIX))
        calls.add_rule(pyseccomp.NOTIFY, "connect")
    # These can send to any address without `connect`.
    for kind in (socket.SOCK_DGRAM, socket.SOCK_RAW):
        for name in ("socketpair", "socket")[: 1 + own_sockets]:
            calls.add_rule(refuse, name, pyseccomp.Arg(1, pyseccomp.MASKED_EQ, 0xF, kind))
    calls.load()


def _limit(kind: int, value: int, may_be_raised: bool = False) -> None:
    _, ceiling = resource.getrlimit(kind)
    value = value if ceiling == resource.RLIM_INFINITY else min(value, ceiling)
    resource.setrlimit(kind, (value, ceiling if may_be_raised else value))


def set_limits(isolated: bool, stack_bytes: int | None) -> None:
    _limit(resource.RLIMIT_CORE, 0)
    _limit(resource.RLIMIT_FSIZE, MOST_FILE_BYTES)
    if isolated:  # otherwise this would count all the user's processes
        _limit(resource.RLIMIT_NPROC, namespaces.MOST_TASKS)
    if stack_bytes is not None:  # deep recursion asks for more; what it touches counts as memory
        with suppress(ValueError, OSError):  # macOS refuses, and its programs are linked with one
            _limit(resource.RLIMIT_STACK, stack_bytes, may_be_raised=True)


def confine(
    readable: Iterable[Path], listable: Iterable[Path], writable: Iterable[Path], hidden: list[Path]
) -> int | None:
    """Apply to this process, irreversibly, whichever protections the system has.

    Return the seccomp listener that `local_sockets.serve` has to answer, or None if there is none.
    """
    has_seccomp = _has_seccomp()  # importing it needs files that Landlock is about to forbid
    if has_landlock := bool(_landlock_version()):
        _restrict_files(readable, listable, writable, hidden)
    namespaces.drop_privileges(has_landlock)
    if not has_seccomp:
        return None
    try:
        _restrict_calls(own_sockets=has_landlock)
    except OSError:  # an old kernel, or one whose only listener is taken, as on WSL
        _restrict_calls(own_sockets=False)
    return local_sockets.own_listener()
