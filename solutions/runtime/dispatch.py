"""Who answers a call: the kernels, or for a small input plain NumPy, until they are compiled."""

import os
from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solutions.field import Words
from solutions.reference import plain
from solutions.runtime.cache import has_kernels
from solutions.runtime.kernel_check import checked_call

# In units of n^2 for each composition. One call then takes under a second, and all together less
# than compiling, after which a program that keeps calling has the kernels.
LEAST_WORK, MOST_WORK, ALL_WORK = 2**12, 2**22, 2**24

# For each function, a kernel that it compiles when little else is left to compile.
_LATE_KERNELS = {
    "compose": "grid._to_rows",
    "revert": "elementary._recur",
    "iterate": "grid._to_rows",
    "power_projection": "projection._odd_parts",
    "compose_mod": "residues._chain",
    "compose_in_extension": "residue_ring._combine",
    "multiply": "residue_ring._merged_product",
    "inverse": "elementary._recur",
    "log": "elementary._recur",
    "exp": "elementary._recur",
    "power": "elementary._recur",
    "taylor_shift": "sequences._fill",
}
_work_left = dict.fromkeys(_LATE_KERNELS, ALL_WORK)

Importer = Callable[[], ModuleType]


@cache
def _loader(module: Importer, name: str) -> Callable[[], Callable[..., Words]]:
    return lambda: getattr(module(), name)


def call(
    module: Importer, name: str, length: int, compositions: float, **arguments: Any
) -> NDArray[np.int64]:
    """Call the function of that name, from the compiled `module` or from `plain`.

    In `plain` it costs so many compositions of that length.
    """
    if _work_left[name] and _is_for_numpy(name, length, compositions):
        arguments.pop("threads", None)
        return np.array(getattr(plain, name)(**arguments), np.int64)
    return checked_call(_loader(module, name), name, arguments).astype(np.int64)


def _is_for_numpy(name: str, length: int, compositions: float) -> bool:
    work = int(max(length * length * compositions, LEAST_WORK * max(compositions, 1)))
    if work > min(MOST_WORK, _work_left[name]):
        return False
    is_compiled = has_kernels(_LATE_KERNELS[name]) or os.environ.get("POLYJUDGE_ALWAYS_COMPILE")
    _work_left[name] = 0 if is_compiled else _work_left[name] - work
    return not is_compiled
