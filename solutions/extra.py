"""python-flint, which only the integer and modular problems need."""

from importlib.util import find_spec


def require_flint() -> None:
    if find_spec("flint") is None:
        raise ModuleNotFoundError(
            "this needs python-flint, the extra `flint` of polyjudge: pip install python-flint",
            name="flint",
        )
