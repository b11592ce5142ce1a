"""A second process, which compiles half the kernels of a first composition into the cache.

The caller meanwhile compiles the transforms, which come first. It never waits: whatever it does not
find in the cache in time, it compiles itself. So it is no error if this process fails.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from solutions.cache import cache_folder, writable_kernel_folder
from solutions.cores import usable_cores

KERNELS = (  # of `kinoshita_li_vector`, in the order of their first use
    "rows.norms",
    "y_axis._move_lines",
    "columns.norms",
    "columns.mirror_times",
    "rows.mirror_times",
)


def _can_help() -> bool:
    is_python = Path(sys.executable or "").name.lower().startswith("python")  # and not its host
    return is_python and usable_cores() > 1 and writable_kernel_folder() is not None


@contextmanager
def head_start() -> Iterator[None]:
    """Run the process beside the block, and end it with the block."""
    process = None
    if _can_help():
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-m", __name__],
                cwd=Path(__file__).parents[1],
                env=os.environ | {"POLYJUDGE_CACHE": str(cache_folder())},  # it may be relative
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
    try:
        yield
    finally:
        if process is not None:
            process.kill()
            process.wait()


def _compile() -> None:
    from solutions import jit

    jit.is_compiling_only = True
    for module, name in (kernel.split(".") for kernel in KERNELS):
        kernel = getattr(import_module(f"solutions.series.kinoshita_li_vector.{module}"), name)
        kernel.checked.compile(kernel.types)


if __name__ == "__main__":
    _compile()
