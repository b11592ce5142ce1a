"""These path functions replace pathlib's where it is slow, or treats links unlike a compiler."""

import os
from collections.abc import Iterable
from pathlib import Path


def absolute(path: Path | str) -> Path:
    """Return an absolute path without `..`, keeping its links if it still names the same file."""
    plain, path = Path(os.path.abspath(path)), Path(path)
    is_same = ".." not in path.parts or os.path.realpath(plain) == os.path.realpath(path)
    return plain if is_same else path.parent.resolve() / path.name


def tidied(path: Path) -> Path:
    """Return the path without each `FOLDER/..`, if it then still names the same file."""
    plain = Path(os.path.normpath(path))
    return plain if os.path.realpath(plain) == os.path.realpath(path) else path


def is_within(path: Path, folders: Iterable[Path]) -> bool:
    """Tell whether the path is one of the folders or lies in one. Links are not followed."""
    parts = path.parts
    return any(parts[: len(folder.parts)] == folder.parts for folder in folders)
