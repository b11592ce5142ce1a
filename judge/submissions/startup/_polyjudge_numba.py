"""This module gives every numba function of a solution a cache, in which nothing can be stale.

A file is named after the hash of all that its code depends on. A run reads the files that the
judge has kept, and writes new ones to its scratch folder. The judge keeps those only from a warm-up
or a rehearsal, so no run passes anything on.

numba has no public way to change its cache. If these private names change, nothing is kept.
"""

from __future__ import annotations

import hashlib
import itertools
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import numba
import numpy as np
from _polyjudge_code import packed, unpacked
from _polyjudge_digest import Digest, Unknown, is_the_users
from numba.core import bytecode, caching, event, sigutils, targetconfig
from numba.core.cpu_options import FastMathOptions
from numba.core.dispatcher import Dispatcher

FORMAT = 1  # raise it if the files change, or the way in which a mode compiles

_KEPT, _NEW = os.environ["POLYJUDGE_FUNCTIONS"], os.environ["POLYJUDGE_NEW_FUNCTIONS"]
_MODE = os.environ.get("POLYJUDGE_MODE", "")  # "debug", "profile" or nothing
_HARMLESS_SETTINGS = re.compile("CUDA|THREAD|CACHE")
_CHECKSUM_BYTES = hashlib.sha256().digest_size

_INHERITED = {"fastmath": False, "error_model": "python"}  # from the first caller, with defaults

_first_digests: dict[Any, str] = {}  # of each function that some code in memory was made from
_made_from: dict[str, list[Any]] = {}  # those functions, for each file that was saved or loaded
_inherited_by: dict[Any, set[tuple[str, str]]] = {}  # the options that each was compiled under


def _checksum(name: str, contents: bytes) -> bytes:
    return hashlib.sha256(name.encode() + contents).digest()


def _digest_of(function: Any) -> str:
    try:
        return str(Digest([function], bool(_MODE)).text)
    except (Unknown, RecursionError):
        return ""


def _write(name: str, contents: bytes) -> None:
    with suppress(OSError):
        os.makedirs(_NEW, exist_ok=True)
        with open(os.path.join(_NEW, name), "wb") as file:
            file.write(contents)


def _have_changed(functions: list[Any]) -> bool:
    """Tell whether a global of these functions has changed since code was first made from them.

    Under plain numba they would keep the old value, which only compiling them at the same moment
    repeats. So every file that was made from them is barred for good, by being emptied.
    """
    digests = {function: _digest_of(function) for function in functions}
    changed = {x for x, text in digests.items() if _first_digests.setdefault(x, text) != text}
    for name in (x for x, sources in _made_from.items() if not changed.isdisjoint(sources)):
        _write(name, b"")
    return bool(changed)


def _options_in_effect(options: dict[str, Any]) -> set[tuple[str, str]]:
    """Return those that change results, and that a function takes from its caller unless set."""
    caller = targetconfig.ConfigStack.top_or_none()
    values = {x: options.get(x, getattr(caller, x, usual)) for x, usual in _INHERITED.items()}
    values["fastmath"] = sorted(FastMathOptions(values["fastmath"]).flags)
    return {(name, str(value)) for name, value in values.items()}


def _setting(context: Any) -> list[Any]:
    """Return what decides a function's code besides the function."""
    config = vars(numba.config)
    settings = sorted(
        (x, config[x]) for x in config if x.isupper() and not _HARMLESS_SETTINGS.search(x)
    )
    versions = FORMAT, sys.version, numba.__version__, llvmlite.__version__, np.__version__
    return [versions, context.codegen().magic_tuple(), settings, _MODE]


class FunctionFiles(caching.NullCache):  # type: ignore[misc]
    """This is one function's cache. Without a key, it defers to the one that was asked for."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher, self._asked_for = dispatcher, dispatcher._cache
        self._names: dict[Any, str | None] = {}  # compiling may change what a name was made from

    def _name(self, signature: Any, context: Any) -> str | None:
        """Return the name of the file for this signature, or None if no name would be safe."""
        function, options = self._dispatcher.py_func, self._dispatcher.targetoptions
        passed_on = _options_in_effect(options)
        own = _inherited_by.setdefault(function, set())
        own.update(option for option in passed_on if option[0] not in options)
        more = self._dispatcher.locals, self._dispatcher._compiler.pipeline_class
        try:
            types = sigutils.normalize_signature(signature)
            digest = Digest([function, options, more, types], bool(_MODE))
        except (Unknown, RecursionError):
            _have_changed([function])
            return None
        if _have_changed(digest.functions):
            return None
        # A function that was compiled earlier is linked in as it was then.
        earlier = (x for x in _inherited_by if x.__code__ in digest.codes)
        unlike = sorted((x.__qualname__, y) for x in earlier for y in _inherited_by[x] - passed_on)
        key = repr([digest.text, sorted(passed_on), unlike, _setting(context)]).encode()
        stem = re.sub("[^0-9A-Za-z_]", "", function.__name__)[:60]
        _made_from[name := f"{stem}-{hashlib.sha256(key).hexdigest()[:32]}.nbc"] = digest.functions
        is_barred = os.path.exists(kept := os.path.join(_KEPT, name)) and not os.path.getsize(kept)
        return None if is_barred else name

    def _tell_the_profiler(self, machine_code: bytes, compiled: Any) -> None:
        if _MODE == "profile" and is_the_users(self._dispatcher.py_func):
            from _polyjudge_profile import add_compiled

            add_compiled(self._dispatcher.py_func, machine_code, compiled)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        self._names[signature] = name = self._name(signature, context)
        if name is None:
            return self._asked_for.load_overload(signature, context)
        for folder in _KEPT, _NEW:
            with suppress(Exception), open(os.path.join(folder, name), "rb") as file:
                checksum, contents = file.read(_CHECKSUM_BYTES), file.read()
                if checksum == _checksum(name, contents):
                    compiled, machine_code = unpacked(contents, context)
                    self._tell_the_profiler(machine_code, compiled)
                    return compiled
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if _MODE == "profile":
            self._tell_the_profiler(compiled.library._get_compiled_object(), compiled)
        if (name := self._names.pop(signature, None)) is None:
            self._asked_for.save_overload(signature, compiled)
        with suppress(Exception):
            if name and (contents := packed(compiled)):
                _write(name, _checksum(name, contents) + contents)

    def flush(self) -> None:
        self._asked_for.flush()


def after(owner: Any, method: str, then: Callable[..., None]) -> None:
    """Make each call of a method go on to `then`, with the same arguments."""
    original = getattr(owner, method)

    def extended(*arguments: Any, **named: Any) -> Any:
        result = original(*arguments, **named)
        then(*arguments, **named)
        return result

    setattr(owner, method, extended)


def _adopt(dispatcher: Any, *_: Any, **__: Any) -> None:
    # numba compiles the methods of its typed lists and dictionaries as a user's functions are.
    function = dispatcher.py_func
    is_typed = (function.__module__ or "").startswith(
        "numba.typed.typed"
    ) and "<" not in function.__qualname__
    if is_the_users(function) or is_typed:
        dispatcher._cache = FunctionFiles(dispatcher)
    if is_the_users(function) and _MODE == "debug":
        dispatcher.targetoptions["boundscheck"] = True
    if is_the_users(function) and _MODE == "profile":
        dispatcher.targetoptions.setdefault("boundscheck", False)
        dispatcher.targetoptions.update(debug=True, _dbg_extend_lifetimes=False)
        dispatcher._enable_sysmon = True  # from Python 3.12 on, cProfile sees no call without it


def _give_errors_their_lines() -> None:
    """Make an index out of bounds, or a division by zero, show its line as `raise` does."""
    from numba.core import callconv, lowering

    lower, fail = lowering.Lower.lower_inst, callconv.CPUCallConv.return_user_exc
    places: list[Any] = []

    def lower_inst(self: Any, instruction: Any) -> Any:
        places.append((instruction.loc, self.func_ir.func_id.func_name))
        try:
            return lower(self, instruction)
        finally:
            places.pop()

    def return_user_exc(
        self: Any,
        builder: Any,
        exc: Any,
        exc_args: Any = None,
        loc: Any = None,
        func_name: Any = None,
    ) -> Any:
        place = places[-1] if places and loc is None else (loc, func_name)
        return fail(self, builder, exc, exc_args, *place)

    lowering.Lower.lower_inst, callconv.CPUCallConv.return_user_exc = lower_inst, return_user_exc


def _emit_lines_only() -> None:
    """Make `debug=True` write the table of lines, without its usual ban on inlining."""
    from numba.core import cpu, debuginfo

    def keep_inlining(_options: Any, flags: Any, *_: Any) -> None:
        flags.dbg_directives_only = flags.debuginfo

    after(cpu.CPUTargetOptions, "finalize", keep_inlining)
    start = debuginfo.DIBuilder.__init__
    debuginfo.DIBuilder.__init__ = lambda self, **named: start(
        self, **named | {"directives_only": False}
    )


def install(on_compiling: Callable[[], None]) -> None:
    """Take over the caches of the functions that are defined from now on."""
    handlers = {"on_start": lambda *_: on_compiling(), "on_end": lambda *_: None}
    event.register("numba:run_pass", type("Watch", (event.Listener,), handlers)())
    # A symbol's name ends in this count. Code from two processes must never share a name.
    bytecode.FunctionIdentity._unique_ids = itertools.count(int(os.urandom(7).hex(), 16) | 1 << 56)
    after(Dispatcher, "__init__", _adopt)
    after(Dispatcher, "enable_caching", _adopt)
    if _MODE == "debug":
        _give_errors_their_lines()
    if _MODE == "profile":
        _emit_lines_only()
