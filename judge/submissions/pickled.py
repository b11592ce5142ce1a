"""This module turns a function of this process, as from a notebook, into a file to be judged."""

import inspect
import sys
from base64 import b64encode
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import cloudpickle

from judge.common.cache import cache_sources
from judge.common.errors import UsageError
from judge.common.paths import is_within
from judge.problems.base.problem import Problem
from judge.submissions.interpreters import is_polyjudge, our_interpreter
from judge.submissions.solution import FUNCTIONS, BuildOptions, FunctionSolution

# numba looks a function's module up by its name, even if the function was sent whole.
_LOADER = """import base64, pickle, sys, types

for name in {modules!r}:
    sys.modules.setdefault(name, types.ModuleType(name))
{function} = pickle.loads(base64.b64decode({data!r}))
"""


def _keywords(function: Callable[..., Any]) -> frozenset[str] | None:
    with suppress(TypeError, ValueError):
        parameters = inspect.signature(function).parameters
        if all(x.kind != x.VAR_KEYWORD for x in parameters.values()):
            return frozenset(parameters)
    return None


def pickled_solution(
    function: Callable[..., Any], problem: Problem, build_options: BuildOptions
) -> FunctionSolution:
    """Return a solution that loads a copy of the function, with the globals that it uses.

    The function's own module is not imported again, since that may be a script or a file of tests.
    """
    inner = getattr(function, "func", function)  # of a partial
    name = getattr(inner, "__name__", type(inner).__name__)
    if not problem.function:
        raise UsageError(f"{name}: only a built-in problem takes a function; give a program's path")
    module = sys.modules.get(getattr(inner, "__module__", None) or "")
    file = Path(getattr(module, "__file__", None) or "/").resolve()
    is_own = file.is_file() and not is_within(file, our_interpreter().libraries)
    is_own = is_own and not any(
        x.name == "solutions" and is_polyjudge(x.parent) for x in file.parents
    )
    with ExitStack() as stack:
        if is_own:
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            data = b64encode(cloudpickle.dumps(function))
        except Exception as error:
            raise UsageError(f"{name} cannot be sent to the sandbox: {error}") from None
    modules = [module.__name__] if module and is_own else []
    text = _LOADER.format(modules=modules, function=problem.function, data=data)
    path = cache_sources({"pickled_function.py": text.encode()}) / "pickled_function.py"
    project = build_options.project(path, FUNCTIONS)
    beside = [file.parent] if is_own else []
    folders = (*beside, Path.cwd(), *project.variables.get("PYTHONPATH", ()))
    project = replace(project, variables=project.variables | {"PYTHONPATH": folders})
    return FunctionSolution(name, path, project, keywords=_keywords(function))
