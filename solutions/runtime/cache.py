"""Where compiled kernels are kept between processes."""

import hashlib
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

# They choose the instructions that kernels are compiled to.
TARGET_VARIABLES = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "POLYJUDGE_LANES", "POLYJUDGE_PORTABLE")

COMPILING = "compiling kernels, which takes about 10 s for each method; they are kept for next time"

_DOCSTRING = re.compile(rb'(\A|:(?:  #[^\n]*)?\r?\n) *""".*?"""', re.DOTALL)

newly_compiled: list[str] = []  # the names of the kernels that this process did not find here


def cache_folder() -> Path:
    chosen = os.environ.get("POLYJUDGE_CACHE")
    return Path(chosen).absolute() if chosen else platformdirs.user_cache_path("polyjudge")


def code_of(source: Path) -> bytes:
    """Return a source file without its docstrings, its lines of comment and its blank lines.

    Parsing the package would take a tenth of a second in every process. A test holds these
    patterns to the parser on each of our files.
    """
    code = _DOCSTRING.sub(rb"\1", source.read_bytes())
    return b"\n".join(x for x in code.splitlines() if x.lstrip()[:1] not in (b"", b"#"))


def _package_digest() -> bytes:
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for source in sorted(package.rglob("*.py")):
        digest.update(b"%b\0%b\0" % (bytes(source.relative_to(package)), code_of(source)))
    return digest.digest()


def kernel_folder(variables: Mapping[str, str] = os.environ) -> Path:
    """Return the folder that is named after the code of this whole package, and the target.

    A kernel takes in functions and constants from other files, so an edit to any may change it.
    """
    target = repr([variables.get(name) for name in TARGET_VARIABLES]).encode()
    return cache_folder() / "kernels" / hashlib.sha256(target + _first_digest()).hexdigest()[:16]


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


def may_keep_kernels() -> bool:
    """Make this process's folder, and return whether the code that it is named after is the same.

    After an upgrade, a long process would otherwise store the new code under the old name.
    """
    own_kernel_folder().mkdir(parents=True, exist_ok=True)
    return _package_digest() == _first_digest()


def drop_kernels() -> None:
    """Delete the kernels that this process would load."""
    for file in own_kernel_folder().glob("*.nbc"):
        with suppress(OSError):
            file.unlink()


def has_kernels(name: str = "") -> bool:
    """Return whether any has been compiled and kept whose module and name start so."""
    return any(own_kernel_folder().glob(f"{name}*.nbc"))


@cache
def _folder() -> Path:
    folder = kernel_folder()
    with suppress(OSError):
        os.utime(folder)  # the cache drops what has gone longest unused
    return folder


_first_digest = cache(_package_digest)
_limits: list[int] = []
