"""Where compiled kernels are kept between processes."""

import hashlib
import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

# They choose the instructions that kernels are compiled to.
TARGET_VARIABLES = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "POLYJUDGE_LANES", "POLYJUDGE_PORTABLE")

COMPILING = "compiling kernels, which takes about 10 s for each method; they are kept for next time"

newly_compiled: list[str] = []  # the names of the kernels that this process did not find here


def cache_folder() -> Path:
    chosen = os.environ.get("POLYJUDGE_CACHE")
    return Path(chosen).absolute() if chosen else platformdirs.user_cache_path("polyjudge")


def kernel_folder(variables: Mapping[str, str] = os.environ) -> Path:
    """A folder named after every source of this package.

    numba checks only the file that defines a kernel, so on its own it would go on serving code
    compiled from an old version of a callee.
    """
    digest = hashlib.sha256(repr([variables.get(name) for name in TARGET_VARIABLES]).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.name.encode() + b"\0" + source.read_bytes())
    return cache_folder() / "kernels" / digest.hexdigest()[:16]


@cache
def most_lanes() -> int | None:
    """Return the limit that a failed check has put on the width of vectors here, if any."""
    limits = [lanes for lanes in (4, 8) if (_folder() / f"lanes-{lanes}").is_dir()]
    return min(limits + _limits, default=None)


def limit_lanes(lanes: int) -> None:
    """Keep this process and later ones to narrower vectors, whose kernels have their own folder."""
    _limits.append(lanes)
    most_lanes.cache_clear()
    with suppress(OSError):
        own_kernel_folder().mkdir(parents=True, exist_ok=True)


def own_kernel_folder() -> Path:
    return _folder() if most_lanes() is None else _folder() / f"lanes-{most_lanes()}"


def writable_kernel_folder() -> Path | None:
    """Return `own_kernel_folder`, if it can be made and written to."""
    return own_kernel_folder() if _is_writable(own_kernel_folder()) else None


@cache
def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        os.utime(folder)  # the cache drops what has gone longest unused
    except OSError:
        return False
    return True


def drop_kernels() -> None:
    """Delete the kernels that this process would load."""
    for index in own_kernel_folder().glob("*/*.nbi"):
        with suppress(OSError):
            index.unlink()


def has_kernels(name: str = "") -> bool:
    """Return whether any has been compiled and kept whose module and name start so."""
    return any(own_kernel_folder().glob(f"*/{name}*.nbi"))


_folder = cache(kernel_folder)
_limits: list[int] = []
