"""Two questions about paths that pathlib answers slowly, or not as a compiler would."""

import os
from collections.abc import Iterable
from pathlib import Path


def absolute(path: Path | str) -> Path:
    """Return the path without `..`, and with its links kept wherever that names the same file."""
    plain, path = Path(os.path.abspath(path)), Path(path)
    is_same = ".." not in path.parts or os.path.realpath(plain) == os.path.realpath(path)
    return plain if is_same else path.parent.resolve() / path.name


def is_within(path: Path, folders: Iterable[Path]) -> bool:
    parts = path.parts
    return any(parts[: len(folder.parts)] == folder.parts for folder in folders)
