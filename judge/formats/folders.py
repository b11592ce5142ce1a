"""This module tells the formats of a problem's folder apart, each by the file that marks it."""

import os
from pathlib import Path

from judge.formats import library_checker
from judge.formats.icpc import metadata, reading
from judge.formats.package import Package

_READERS = {
    library_checker.MARK: library_checker.read_package,
    metadata.MARK: reading.read_package,
}


def is_package(folder: Path) -> bool:
    return any(os.path.isfile(folder / mark) for mark in _READERS)


def read_package(folder: Path, includes: tuple[Path, ...]) -> Package | None:
    """Read the problem in this folder, or return None if it is in no format that we know."""
    for mark, read in _READERS.items():
        if (folder / mark).is_file():
            return read(folder.resolve(), includes)
    return None
