"""This module hashes all that numba puts into a function's machine code.

numba freezes globals and closures at their values, and links in the functions that are called. So
the hash is of those values, wherever they came from, and not of files. Whatever it cannot be sure
of raises `Unknown`, and such a function is compiled every time.
"""

from __future__ import annotations

import dis
import hashlib
import os
import random
import sys
from functools import lru_cache
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import imputils
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic
from numba.core.typing import templates

LARGEST_FROZEN_ARRAY = 10**6  # bytes; numba refers to a larger one by its address

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, range, slice)
_VERSIONED = tuple(os.path.dirname(x.__file__ or "") + "/" for x in (llvmlite, numba, np))
_STANDARD = os.path.dirname(os.__file__) + "/"
_OURS = tuple(x + "/" for x in os.environ["POLYJUDGE_PACKAGES"].split(os.pathsep))
_CODE_FIELDS = (
    *("co_code", "co_consts", "co_names", "co_varnames", "co_freevars", "co_cellvars"),
    *("co_argcount", "co_posonlyargcount", "co_kwonlyargcount", "co_flags", "co_exceptiontable"),
)


class Unknown(Exception):
    """A function depends on something whose content cannot be hashed."""


def is_versioned(file: str) -> bool:
    """Tell whether the versions of Python, NumPy and numba say what this file holds."""
    is_standard = file.startswith((_STANDARD, "<frozen ")) and "-packages/" not in file
    return is_standard or file.startswith(_VERSIONED)


def is_the_users(function: Any) -> bool:
    file = function.__code__.co_filename
    return not is_versioned(file) and not file.startswith(_OURS)


def _is_versioned_module(module: Any) -> bool:
    name = getattr(module, "__name__", None)
    return name in sys.builtin_module_names or is_versioned(getattr(module, "__file__", None) or "")


def _closure_of(function: FunctionType) -> list[Any]:
    try:
        return [cell.cell_contents for cell in function.__closure__ or ()]
    except ValueError:  # a variable that has no value yet
        raise Unknown from None


def _users_functions(holder: Any, depth: int = 3) -> list[FunctionType]:
    """Return the user's functions in an entry of numba's registries, or in what that wraps."""
    holder = getattr(holder, "__func__", holder)
    if isinstance(holder, FunctionType) and is_the_users(holder):
        return [holder]
    inner: Any = ()
    if isinstance(holder, FunctionType):
        inner = (
            cell.cell_contents for cell in holder.__closure__ or () if "empty" not in repr(cell)
        )
    elif isinstance(holder, (type, tuple)):
        inner = vars(holder).values() if isinstance(holder, type) else holder
    return [x for item in inner for x in _users_functions(item, depth - 1)] if depth else []


class _Extensions:
    """These are the user's overloads and the like, which change what other code compiles to."""

    def __init__(self) -> None:
        typing, lowering = templates.builtin_registry, imputils.builtin_registry
        self._lists = [typing.functions, typing.attributes]
        self._lists += [x for x in vars(lowering).values() if isinstance(x, list)]
        self._read = [0] * len(self._lists)
        self._found: list[tuple[Any, list[Any]]] = []

    def of(self, target: Any) -> list[Any]:
        """Return those of one of the user's functions; or for None, those of everything else."""
        for index, entries in enumerate(self._lists):
            for entry in entries[self._read[index] :]:
                if functions := _users_functions(entry):
                    key = getattr(entry, "key", None)
                    key = getattr(key, "_defn", key)
                    is_own = isinstance(key, FunctionType) and is_the_users(key)
                    options = [
                        getattr(entry, x, None) for x in ("_jit_options", "_attr", "prefer_literal")
                    ]
                    inlining = getattr(getattr(entry, "_inline", None), "value", None)
                    rest = entry[1:] if isinstance(entry, tuple) else key
                    self._found.append(
                        (key if is_own else None, [functions, options, inlining, rest])
                    )
            self._read[index] = len(entries)
        return [facts for key, facts in self._found if key is target]


_EXTENSIONS = _Extensions()


@lru_cache(None)
def _globals_read_by(code: CodeType) -> list[str]:
    loads = ("LOAD_GLOBAL", "LOAD_NAME")
    names = {x.argval for x in dis.get_instructions(code) if x.opname in loads}
    inner = (x for x in code.co_consts if isinstance(x, CodeType))
    return sorted(names.union(*map(_globals_read_by, inner)))


class Digest:
    """This is the hash of some values, and of all that they lead to.

    Line numbers count only `with_lines`, or where an exception would show them, so that an edit
    does not change the functions below it.
    """

    def __init__(self, values: list[Any], with_lines: bool) -> None:
        self.functions: list[FunctionType] = []  # the user's that were reached
        self.codes: set[CodeType] = set()  # their code, and that of the functions within them
        self._with_lines, self._hash = with_lines, hashlib.sha256()
        self._modules: list[ModuleType] = []
        self._names: set[str] = set()  # any of these may be read from any of the modules
        self._add([values, _EXTENSIONS.of(None)])
        done: set[tuple[int, str]] = set()
        while todo := sorted(self._attributes() - done):
            done.update(todo)
            for index, name in todo:
                self._add_attribute(self._modules[index], name)
        self.text = self._hash.hexdigest()

    def _attributes(self) -> set[tuple[int, str]]:
        return {
            (i, x)
            for i, module in enumerate(self._modules)
            for x in self._names
            if x in vars(module)
        }

    def _add_attribute(self, module: ModuleType, name: str) -> None:
        value = vars(module)[name]
        is_data = isinstance(
            value, (*_PLAIN, tuple, np.ndarray, np.generic, Dispatcher, ModuleType)
        )
        is_patched = isinstance(value, FunctionType) and is_the_users(value)
        if is_data or is_patched or value is numba.objmode or not _is_versioned_module(module):
            self._add([module.__name__, name, value])

    def _put(self, *facts: object) -> None:
        self._hash.update(ascii(facts).encode())

    def _add(self, value: Any) -> None:
        kind = type(value)
        self._put(kind.__module__, kind.__qualname__)
        if kind in _PLAIN:
            self._put(hex(value) if kind is int else value)
            if kind is str:  # as in getattr(module, "name")
                self._names.add(value)
        elif kind in (tuple, list, dict, set, frozenset):
            self._put(len(value))
            items = sorted(value, key=repr) if kind in (set, frozenset) else value
            for item in value.items() if kind is dict else items:
                self._add(item)
        elif kind is np.ndarray or isinstance(value, np.generic):
            if value.dtype.hasobject or value.nbytes > LARGEST_FROZEN_ARRAY:
                raise Unknown
            self._put(value.dtype, value.shape, value.strides)
            self._hash.update(value.tobytes())
        elif isinstance(value, np.dtype):
            self._put(value)
        elif isinstance(value, numba.types.Omitted):
            self._add(value.value)
        elif isinstance(value, (numba.types.ClassType, numba.types.ClassInstanceType)):
            raise Unknown  # its name says nothing of its methods
        elif isinstance(value, numba.types.Type):
            self._put(value.name)
            self._add(value.key)
        elif isinstance(value, Dispatcher):
            self._add_dispatcher(value)
        elif isinstance(value, _Intrinsic):
            self._add(value._defn)
        elif kind is CodeType:
            self._add_code(value)
        elif kind is FunctionType:
            self._add_function(value)
        elif kind is ModuleType:
            self._add_module(value)
        else:
            self._add_by_name(value)

    def _add_dispatcher(self, dispatcher: Any) -> None:
        """Add a numba function. If it was given signatures, its callers must cast to those."""
        given = [] if dispatcher._can_compile else dispatcher.nopython_signatures
        options = dispatcher.targetoptions, dispatcher.locals, dispatcher._compiler.pipeline_class
        self._add([dispatcher.py_func, options, [(x.args, x.return_type) for x in given]])

    def _add_code(self, code: CodeType) -> None:
        self.codes.add(code)
        self._add([getattr(code, field, None) for field in _CODE_FIELDS])
        if self._with_lines or dis.opmap["RAISE_VARARGS"] in code.co_code[::2]:
            self._put(code.co_filename, list(dis.findlinestarts(code)))

    def _add_function(self, function: FunctionType) -> None:
        self._put(function.__module__, function.__qualname__)
        if function in self.functions:
            return self._put(self.functions.index(function))
        if is_versioned(function.__code__.co_filename):
            return self._add(_users_functions(function))
        if not is_the_users(function):  # our kernels are private, and hold vectors of their own
            raise Unknown
        self.functions.append(function)
        code, variables = function.__code__, function.__globals__
        used = {name: variables[name] for name in _globals_read_by(code) if name in variables}
        # A recursive function with a signature is compiled before its name is bound.
        if getattr(used.get(function.__name__), "py_func", None) is function:
            del used[function.__name__]
        defaults = function.__defaults__, function.__kwdefaults__
        return self._add([code, used, defaults, _closure_of(function), _EXTENSIONS.of(function)])

    def _add_module(self, module: ModuleType) -> None:
        if "__getattr__" in vars(module) and not _is_versioned_module(module):
            raise Unknown
        self._put(module.__name__)
        if module not in self._modules:
            self._modules.append(module)

    def _add_by_name(self, value: Any) -> None:
        """Add a class or a function that comes with Python, NumPy or numba."""
        if isinstance(getattr(value, "__self__", None), random.Random):  # as is `random.randint`
            return self._put("random", value.__name__)
        is_numpys = type(value).__module__.startswith("numpy") and callable(value)
        module = getattr(value, "__module__", None) or ("numpy" if is_numpys else "")
        is_free = isinstance(value, BuiltinFunctionType) and isinstance(value.__self__, ModuleType)
        if not (is_numpys or is_free or isinstance(value, type)):
            raise Unknown
        if not _is_versioned_module(sys.modules.get(module)) or not hasattr(value, "__name__"):
            raise Unknown
        return self._put(module, getattr(value, "__qualname__", value.__name__))
