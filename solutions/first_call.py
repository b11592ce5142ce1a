"""Who answers a call: the kernels, or for a small input plain NumPy, until they are compiled."""

import os
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solutions.cache import has_kernels
from solutions.kernel_check import checked_call

# In units of n^2 for each composition. One call then takes under a second, and all together less
# than compiling, after which a program that keeps calling has the kernels.
LEAST_WORK, MOST_WORK, ALL_WORK = 2**12, 2**22, 2**24

_FUNCTIONS = {  # the module of each, and the kernel that it compiles last
    "compose": ("series.fastest", "rows.mirror_times"),
    "revert": ("series.reversion", "elementary._recur"),
    "iterate": ("series.iteration", "rows.mirror_times"),
    "power_projection": ("series.power_projection", "projection._odd_parts"),
    "compose_mod": ("mod_h.brent_kung", "residues._chain"),
    "compose_in_extension": ("extension.fastest", "residue_ring._combine"),
    "multiply": ("series.operations", "vector.multiply_spectra"),
    "inverse": ("series.operations", "elementary._recur"),
    "log": ("series.operations", "elementary._recur"),
    "exp": ("series.operations", "elementary._recur"),
    "power": ("series.operations", "elementary._recur"),
    "taylor_shift": ("series.operations", "sequences._fill"),
}
_work_left = dict.fromkeys(_FUNCTIONS, ALL_WORK)


def answer(name: str, length: int, compositions: float, **arguments: Any) -> NDArray[np.int64]:
    """Call the function of that name, which in NumPy costs so many compositions of that length."""
    module, last_kernel = _FUNCTIONS[name]
    work = max(int(length * length * compositions), LEAST_WORK * max(int(compositions), 1))
    if work <= min(MOST_WORK, _work_left[name]):
        if not has_kernels(last_kernel) and not os.environ.get("POLYJUDGE_ALWAYS_COMPILE"):
            _work_left[name] -= work
            arguments.pop("threads", None)
            return np.array(getattr(import_module("solutions.plain"), name)(**arguments), np.int64)
        _work_left[name] = 0

    def load() -> Any:
        return getattr(import_module(f"solutions.{module}"), name)

    return np.array(checked_call(load, name, **arguments), np.int64)
