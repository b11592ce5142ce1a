"""This module takes files out of a scratch folder, so that they last for later commands."""

import os
import re
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

_PLAIN_NAME = re.compile(r"[\w-]+\.\w+")


class Keeper:
    """A keeper moves the files of some private folders to lasting ones, which runs may only read.

    Make it before the mounts become read-only: it reaches the lasting folders by descriptors.
    """

    def __init__(self, places: Mapping[Path, str]) -> None:
        self._places = {x: os.open(y, os.O_RDONLY | os.O_DIRECTORY) for x, y in places.items()}

    def collect(self) -> None:
        """Move the plain files that are there now. A solution made them, so follow no link."""
        for private, lasting in self._places.items():
            with suppress(OSError):
                source = os.open(private, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
                try:
                    for name in filter(_PLAIN_NAME.fullmatch, os.listdir(source)):
                        _move(name, source, lasting)
                finally:
                    os.close(source)


def _move(name: str, source: int, target: int) -> None:
    with open(
        os.open(name, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK, dir_fd=source), "rb"
    ) as file:
        if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            return
        draft = os.urandom(8).hex()  # another judge may be reading the folder
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT, 0o644, dir_fd=target), "wb") as copy:
            copy.write(file.read())
    os.replace(draft, name, src_dir_fd=target, dst_dir_fd=target)
    os.unlink(name, dir_fd=source)
