"""python-flint, which only the integer and modular problems need."""

import sys
from importlib import import_module
from importlib.util import find_spec

from solutions.runtime.interrupts import uninterrupted


def require_flint() -> None:
    if find_spec("flint") is None:
        raise ModuleNotFoundError(
            "this needs python-flint, the extra `flint` of polyjudge: pip install python-flint",
            name="flint",
        )
    if "flint" not in sys.modules:
        with uninterrupted():
            import_module("flint")
