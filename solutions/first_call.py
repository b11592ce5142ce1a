"""Who answers a call: the kernels, or for a small input plain NumPy, until they are compiled."""

import os
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solutions.cache import has_kernels
from solutions.kernel_check import checked_call

# In units of n^2 for each composition. One call then takes under a second, and all together less
# than compiling, after which a program that keeps calling has the kernels.
LEAST_WORK, MOST_WORK, ALL_WORK = 2**12, 2**22, 2**24

_FUNCTIONS = {  # the module of each, and a kernel that it compiles when little else is left
    "compose": ("series.fastest", "grid._to_rows"),
    "revert": ("series.reversion", "elementary._recur"),
    "iterate": ("series.iteration", "grid._to_rows"),
    "power_projection": ("series.power_projection", "projection._odd_parts"),
    "compose_mod": ("mod_h.brent_kung", "residues._chain"),
    "compose_in_extension": ("extension.fastest", "residue_ring._combine"),
    "multiply": ("series.operations", "residue_ring._merged_product"),
    "inverse": ("series.operations", "elementary._recur"),
    "log": ("series.operations", "elementary._recur"),
    "exp": ("series.operations", "elementary._recur"),
    "power": ("series.operations", "elementary._recur"),
    "taylor_shift": ("series.operations", "sequences._fill"),
}
_work_left = dict.fromkeys(_FUNCTIONS, ALL_WORK)


def _function(module: str, name: str) -> Any:
    return getattr(import_module(f"solutions.{module}"), name)


_LOADERS = {name: partial(_function, module, name) for name, (module, _) in _FUNCTIONS.items()}


def answer(name: str, length: int, compositions: float, **arguments: Any) -> NDArray[np.int64]:
    """Call the function of that name, which in NumPy costs so many compositions of that length."""
    if _work_left[name] and _is_for_numpy(name, length, compositions):
        arguments.pop("threads", None)
        return np.array(_function("plain", name)(**arguments), np.int64)
    return checked_call(_LOADERS[name], name, arguments).astype(np.int64)


def _is_for_numpy(name: str, length: int, compositions: float) -> bool:
    work = int(max(length * length * compositions, LEAST_WORK * max(compositions, 1)))
    if work > min(MOST_WORK, _work_left[name]):
        return False
    is_compiled = has_kernels(_FUNCTIONS[name][1]) or os.environ.get("POLYJUDGE_ALWAYS_COMPILE")
    _work_left[name] = 0 if is_compiled else _work_left[name] - work
    return not is_compiled
