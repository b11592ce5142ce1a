"""This module writes to the cache folder, and deletes the entries that have gone longest unused.

An entry's modification time is the time of its last use. Every running judge holds a lease, which
is a locked file. Nothing that was used since the oldest lease began is deleted, so no running judge
loses a file that it needs.
"""

import atexit
import json
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from math import ceil
from pathlib import Path
from typing import NamedTuple

from filelock import BaseFileLock, FileLock, Timeout

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_folder, sha256, write_file
from judge.common.units import format_bytes, parse_bytes
from solutions.runtime.cache import cache_folder, kernel_folder

KINDS = (
    "tests",
    "builds",
    "kernels",
    "functions",
    "commits",
    "sources",
    "problems",
    "receipts",
    "failures",
)
DEFAULT_SIZE = "4GiB"
TIDY_SECONDS = 60  # the least time between two checks of the cache's size
CLOCK_SECONDS = 2  # the coarsest step in which a file system keeps modification times

# Only entries with such names are deleted, since the folder may hold a user's files too.
_ENTRY_NAME = re.compile(r"[0-9a-f]{16,64}(\.[\w-]+)?|tmp\w{8}")


class Entry(NamedTuple):
    used: float  # the time of its last use
    path: Path
    size: int


def _lock(folder: Path) -> BaseFileLock:
    return FileLock(folder / ".lock")


def size_limit() -> int:
    """Return the cache's size limit in bytes, from POLYJUDGE_CACHE_SIZE or the default."""
    try:
        return parse_bytes(os.environ.get("POLYJUDGE_CACHE_SIZE") or DEFAULT_SIZE)
    except ValueError as error:
        raise UsageError(f"POLYJUDGE_CACHE_SIZE: {error}") from None


@cache
def _lease(folder: Path) -> None:
    """Protect the entries that this process uses until it exits, and prune the cache then."""
    limit, path = size_limit(), folder / ".leases" / secrets.token_hex(8)
    started = time.time()
    lease, owner = FileLock(path, thread_local=False), os.getpid()
    with _lock(folder):
        lease.acquire()
        with suppress(OSError):
            os.utime(kernel_folder())

    @atexit.register
    def leave() -> None:
        if os.getpid() != owner:
            return
        with suppress(OSError):
            lease.release()
            path.unlink(missing_ok=True)
            stamp = folder / ".tidied"
            if not stamp.exists() or abs(time.time() - stamp.stat().st_mtime) > TIDY_SECONDS:
                stamp.touch()
                _tidy(folder, limit, started)


def _tidy(folder: Path, limit: int, started: float) -> None:
    """Prune the cache, and warn if this one command has used more than the cache may keep."""
    found = [entry for kind in KINDS for entry in entries(folder, kind)]
    if sum(entry.size for entry in found) <= limit:
        return
    if (
        needed := sum(entry.size for entry in found if entry.used >= started - CLOCK_SECONDS)
    ) > limit:
        console.notice(
            f"this command used {format_bytes(needed)} of tests and builds, and the cache keeps "
            f"{format_bytes(limit)}.\nThe rest would be made again on every run: to keep it all, "
            f"set POLYJUDGE_CACHE_SIZE={ceil(1.2 * needed / 2**30)}GiB"
        )
    prune(folder, limit)


def writable_cache() -> Path:
    """Return the user's cache folder, or a temporary one if that cannot be written to."""
    try:
        ensure_writable_folder(cache_folder() / ".leases")
    except UsageError as error:
        console.notice(f"{error}; nothing will be cached (set POLYJUDGE_CACHE to another folder)")
        os.environ["POLYJUDGE_CACHE"] = temporary = tempfile.mkdtemp(prefix="polyjudge-")
        atexit.register(shutil.rmtree, temporary, ignore_errors=True)
        return writable_cache()
    _lease(cache_folder())
    return cache_folder()


def used(entry: Path) -> Path:
    """Mark a cache entry as just used, and return its path.

    Call this before checking that the entry exists: if it does, no other judge will then prune it.
    """
    with _lock(entry.parents[1]), suppress(OSError):
        os.utime(entry)
    return entry


def cache_file(path: Path, data: bytes, mode: int | None = None) -> None:
    """Write a file into the cache, unless it already has this content.

    A sandbox's right to read a file does not pass to a file that replaces it.
    """

    def is_right() -> bool:
        with suppress(OSError):
            return path.read_bytes() == data
        return False

    if not is_right():
        with _lock(writable_cache()):
            if not is_right():
                write_file(path, data, mode, durable=False)


def sources_folder(digests: Mapping[str, str], keeps_order: bool = False) -> Path:
    """Return the folder in the cache for the files that have these names and hashes.

    Its name is part of the keys in users' journals, so neither way to make it may change.
    """
    listing = json.dumps(digests if keeps_order else sorted(digests.items()))
    return used(writable_cache() / "sources" / sha256(listing.encode())).resolve()


def cache_sources(files: Mapping[str, bytes], keeps_order: bool = False) -> Path:
    """Write the files, which are given by their names, into their folder, and return that."""
    folder = sources_folder({name: sha256(data) for name, data in files.items()}, keeps_order)
    for name, data in files.items():
        cache_file(folder / name, data, mode=0o755)
    return folder


def _size(path: Path) -> int:
    total = 0
    for file in [path, *(Path(parent, x) for parent, _, names in os.walk(path) for x in names)]:
        with suppress(OSError):
            total += 0 if file is path and path.is_dir() else file.lstat().st_size
    return total


def entries(folder: Path, kind: str) -> Iterator[Entry]:
    """Yield the entries of one of the KINDS, skipping links and files that we did not make."""
    for path in (folder / kind).glob("*"):
        with suppress(OSError):
            if _ENTRY_NAME.fullmatch(path.name) and not path.is_symlink():
                yield Entry(path.stat().st_mtime, path, _size(path))


def _oldest_lease(folder: Path) -> float:
    """Return when the oldest running judge took its lease, or infinity if none is running."""
    starts = [float("inf")]
    for path in (folder / ".leases").glob("*"):
        with suppress(FileNotFoundError):
            started = path.stat().st_mtime
            try:
                with FileLock(path, timeout=0):
                    pass
                path.unlink()  # it was not locked, so its judge was killed
            except Timeout:
                starts.append(started - CLOCK_SECONDS)
    return min(starts)


def prune(folder: Path, size: int) -> int:
    """Delete the least recently used entries down to `size`, and return the bytes that are left.

    Entries that a running judge may need are kept, so more than `size` may be left.
    """
    found = sorted(entry for kind in KINDS for entry in entries(folder, kind))
    total = sum(entry.size for entry in found)
    if total <= size:
        return total
    with (
        tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as trash,
        _lock(folder),
    ):
        in_use_since = _oldest_lease(folder)
        for number, (_, path, own_size) in enumerate(found):
            with suppress(OSError):
                if total > size and path.stat().st_mtime < in_use_since:
                    # A move is atomic, so no other judge sees a half-deleted entry.
                    path.rename(Path(trash, str(number)))
                    total -= own_size
    return total
