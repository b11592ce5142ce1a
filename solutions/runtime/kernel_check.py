"""The known-answer check of newly compiled kernels, which falls back to narrower vectors.

The kernels are compiled for whatever processor they meet, and nobody has tried them on all. So a
call that compiled any is made again on small inputs of the same shape, and held against `plain`,
which has no kernels. One input is random, and one has an answer at the ends of the range.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from threading import RLock
from typing import Any

import numpy as np

from solutions.field import P, Words
from solutions.reference import plain
from solutions.reference.planting import planted
from solutions.runtime import cache
from solutions.runtime.interrupts import uninterrupted

LONGEST = 1100  # a sample of this length has every kind of level in Kinoshita-Li
_LONGEST_FOR = {"compose_mod": 100, "compose_in_extension": 40}  # their plain forms are cubic
_HAVE_KERNELS = (
    *("arithmetic", "survey", "composition", "series", "mod_h", "extension."),
    *("runtime.jit", "runtime.kernel_files", "runtime.processor", "runtime.team"),
)

_lock = RLock()
_loaded: dict[object, Callable[..., Words]] = {}
_failures: list[str] = []
_unchecked: set[str] = set()  # the functions that have compiled a kernel since their last check


def _sample(name: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Shorten each series and fill it at random, but for the ends on which an answer depends."""
    sample, longest = dict(arguments), _LONGEST_FOR.get(name, LONGEST)
    random = np.random.default_rng(0)
    for key, value in arguments.items():
        if isinstance(value, np.ndarray) and len(value) > 3:
            shape = min(len(value), longest) - 3, *value.shape[1:]
            middle = random.integers(0, arguments.get("q", P), shape, np.uint32)
            sample[key] = np.concatenate([value[:2], middle, value[-1:]])
        elif key in ("n", "count"):
            sample[key] = min(value, longest)
    if name == "iterate":
        sample["k"] = max(min(sample["k"], 3), -3)
    sample.pop("threads", None)
    return sample


def _is_right(
    function: Callable[..., Words], name: str, arguments: dict[str, Any], result: Words
) -> bool:
    """Try samples. They are too short for threads, so their result is held against one thread's."""
    sample, definition = _sample(name, arguments), getattr(plain, name)
    for own in filter(None, [sample, planted(name, sample)]):
        if not np.array_equal(function(**own), definition(**own)):
            return False
    alone = arguments | {"threads": 1}
    return arguments.get("threads", 1) == 1 or np.array_equal(function(**alone), result)


def _narrow_vectors() -> None:
    """Halve the width, and have every module with kernels imported again."""
    from solutions.runtime.processor import LANES

    cache.drop_kernels()
    _loaded.clear()
    if LANES > 4:
        cache.limit_lanes(LANES // 2)
    for module in list(sys.modules):
        if module.startswith(tuple(f"solutions.{x}" for x in _HAVE_KERNELS)):
            parent, _, child = module.rpartition(".")
            if parent in sys.modules:
                vars(sys.modules[parent]).pop(child, None)
            del sys.modules[module]
    if LANES == 4:
        raise RuntimeError(
            "the kernels compiled for this processor give a wrong answer, even with the narrowest "
            "vectors; try POLYJUDGE_PORTABLE=1 NUMBA_CPU_NAME=generic, or another version of numba"
        )


def _load(load: Callable[[], Callable[..., Words]]) -> Callable[..., Words]:
    with uninterrupted():
        import_module("solutions.runtime.jit")  # and with it, numba
    return _loaded.setdefault(load, load())


def checked_call(
    load: Callable[[], Callable[..., Words]], name: str, arguments: dict[str, Any]
) -> Words:
    """Call the function that `load` imports, which `plain` has by that name."""
    known, failures = len(cache.newly_compiled), len(_failures)
    try:
        result = (_loaded.get(load) or _load(load))(**arguments)
    finally:
        if len(cache.newly_compiled) > known:
            _unchecked.add(name)  # after a Ctrl-C, the check falls to the next call
    if name not in _unchecked and len(_failures) == failures:
        return result
    with _lock, uninterrupted():
        if len(_failures) == failures:  # or else another thread has found them wrong
            if _is_right(load(), name, arguments, result):
                _unchecked.discard(name)
                return result
            _failures.append(name)
            _narrow_vectors()
    return checked_call(load, name, arguments)
