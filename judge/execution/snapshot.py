"""This module saves and restores a run's writable folders, so that every run starts alike."""

import os
import shutil
import stat
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class _Entry(NamedTuple):
    mode: int
    content: bytes  # a file's content, or a link's target


def _content(path: Path, mode: int) -> bytes:
    if stat.S_ISLNK(mode):
        return os.fsencode(path.readlink())
    return path.read_bytes() if stat.S_ISREG(mode) else b""


def _walk(folder: Path) -> Iterator[tuple[Path, int]]:
    """Yield each path under the folder with its mode, parents first, unlocking any that is locked.

    A folder that the caller removes meanwhile is not entered.
    """
    for path in list(folder.iterdir()):
        mode = path.lstat().st_mode
        if not stat.S_ISLNK(mode) and ~mode & (0o700 if stat.S_ISDIR(mode) else 0o600):
            path.chmod(mode | 0o700)
        yield path, mode
        if stat.S_ISDIR(mode) and path.is_dir():
            yield from _walk(path)


def _remove(path: Path, mode: int) -> None:
    if stat.S_ISDIR(mode):
        for _ in _walk(path):  # this restores the permissions that the run has taken away
            pass
        shutil.rmtree(path)
    else:
        path.unlink()


def _put_back(path: Path, entry: _Entry) -> None:
    if stat.S_ISDIR(entry.mode):
        path.mkdir()
    elif stat.S_ISLNK(entry.mode):
        path.symlink_to(os.fsdecode(entry.content))
    elif stat.S_ISREG(entry.mode):
        path.write_bytes(entry.content)
        path.chmod(stat.S_IMODE(entry.mode))


class Snapshot:
    """A snapshot holds the contents of `folders`, or just of the paths under `only` if given."""

    def __init__(self, folders: Sequence[Path], only: Sequence[Path] | None = None) -> None:
        self._folders = folders
        self._entries = {
            path: _Entry(mode, _content(path, mode))
            for folder in folders
            for path, mode in _walk(folder)
            if only is None
            or any(
                path.is_relative_to(x) or (path in x.parents and stat.S_ISDIR(mode)) for x in only
            )
        }

    def restore(self) -> list[Path]:
        """Put the folders back as they were, and return the new files that were deleted.

        Files are compared by content and mode, and not by their times.
        """
        new, intact = [], set()
        for folder in self._folders:
            with suppress(OSError):
                folder.chmod(folder.stat().st_mode | 0o700)
            for path, mode in _walk(folder):
                entry = self._entries.get(path)
                if entry and entry.mode == mode and entry.content == _content(path, mode):
                    intact.add(path)
                else:
                    if entry is None and stat.S_ISREG(mode):
                        new.append(path)
                    _remove(path, mode)
        for path, entry in self._entries.items():
            if path not in intact:
                _put_back(path, entry)
        return new
