"""This module imports a function solution so that its imports resolve as under `python FILE`."""

import importlib.util
import os
import sys
from collections.abc import Collection
from contextlib import suppress
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_NEVER_THE_USERS = ("__main__", "__mp_main__", "sitecustomize", "encodings")


def _is_the_users(name: str, folders: list[str], solution: Path) -> bool:
    """Tell whether the user's folders have their own module by the name of a loaded one."""
    loaded = getattr(sys.modules[name], "__spec__", None)
    if name in _NEVER_THE_USERS or loaded is None or loaded.origin in ("built-in", "frozen"):
        return False
    spec = PathFinder.find_spec(name, folders)
    if spec is None or spec.origin in (loaded.origin, str(solution)):
        return False
    if spec.origin is None:  # a folder without __init__.py displaces only our package `solutions`
        return name == "solutions"
    # The sandbox refuses another author's file.
    with suppress(OSError), Path(spec.origin).open("rb"):
        return True
    return False


def _unload_shadowed_modules(folders: list[str], solution: Path) -> None:
    """Drop from `sys.modules` each module of which the user has a version of their own.

    Code that has already imported ours keeps it, and the solution imports the user's.
    """
    packages = [name for name in sys.modules if "." not in name]
    _unload({name for name in packages if _is_the_users(name, folders, solution)})


def _unload(packages: Collection[str]) -> None:
    for name in [name for name in sys.modules if name.partition(".")[0] in packages]:
        del sys.modules[name]


def use_library(folder: str) -> None:
    """Make `solutions` mean the package in this folder, such as an old commit's, from now on.

    The harness keeps what it has imported from ours, so that it needs nothing of the other.
    """
    _unload({"solutions"})
    sys.path.insert(0, folder)


def function_in(path: Path, name: str, own_folders: list[str], module_path: list[str]) -> Any:
    """Import the solution's file, and return its function `name`."""
    is_importable = path.suffix == ".py" and "." not in path.stem and path.stem not in sys.modules
    is_name_free = is_importable and importlib.util.find_spec(path.stem) is None
    _unload_shadowed_modules(own_folders, path)
    os.environ["PYTHONPATH"] = os.pathsep.join(module_path)
    sys.path[:] = dict.fromkeys([str(path.parent), *module_path, *sys.path])
    sys.argv = [str(path)]
    if start_watching := getattr(sys.modules.get("sitecustomize"), "start_watching", None):
        start_watching()

    # A process that multiprocessing spawns finds the file again by its name, or as the main module.
    module = ModuleType(path.stem if is_name_free else "__mp_main__")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.modules["__main__"] = ModuleType("__main__") if is_name_free else module
    SourceFileLoader(module.__name__, str(path)).exec_module(module)
    if not callable(getattr(module, name, None)):
        raise NameError(f"{path.name} defines no function {name}")
    return getattr(module, name)
