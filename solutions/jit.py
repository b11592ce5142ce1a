"""The decorators that hand a function to numba."""

import gc
import logging
import typing
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property, partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import add_symbol
from numba.core import cgutils
from numba.core.caching import FunctionCache, NullCache
from numba.core.compiler_lock import global_compiler_lock

from solutions.cache import COMPILING, newly_compiled, writable_kernel_folder
from solutions.compiler import KERNEL_OPTIONS, compile_piece, let_kernels_call
from solutions.field import Matrix, Words

Function = TypeVar("Function", bound=Callable[..., Any])

# In a process that only fills the cache, kernels never run, so those that they call need not exist.
is_compiling_only = False
_NOWHERE = 1


def _note_compiling(function: Callable[..., Any]) -> None:
    logging.getLogger("solutions").info(COMPILING)
    newly_compiled.append(function.__name__)


class _NoCache(NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_func = function

    def load_overload(self, signature: Any, context: Any) -> None:
        _note_compiling(self._py_func)


class _SturdyCache(FunctionCache):  # type: ignore[misc]
    """A damaged file or a full disk costs a compilation, and processes may share the folder."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            loaded = super().load_overload(signature, context)
        except Exception:  # unpickling raises whatever the damage leads it to
            with suppress(OSError):
                self.flush()
            loaded = None
        if loaded is None:
            _note_compiling(self._py_func)
        return loaded

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Two writers could give one file number to two signatures.
        from filelock import FileLock  # slow to import, and only needed after compiling

        with suppress(OSError), FileLock(Path(self.cache_path, "lock")):
            super().save_overload(signature, compiled)


@contextmanager
def _compiling() -> Iterator[None]:
    """Turn numba on and the garbage collector off, which would take a twentieth of the time.

    NUMBA_DISABLE_JIT is for the user's own code: our vectors exist only when compiled.
    """
    with global_compiler_lock:
        theirs, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, False
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            numba.config.DISABLE_JIT = theirs
            if was_collecting:
                gc.enable()


def _plain(kinds: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(map(numba.types.unliteral, kinds))


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the code for later processes where there is a cache."""
    with _compiling():
        compiled = numba.njit(**KERNEL_OPTIONS)(function)
    compiled.compile = _compiling()(compiled.compile)
    # Otherwise numba compiles it again for every constant that a caller passes.
    template = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: template(_plain(kinds), named)
    folder = writable_kernel_folder()
    if folder is None:
        compiled._cache = _NoCache(function)
    else:
        # numba reads its setting here, once; other users of numba keep theirs.
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _SturdyCache(function)
        finally:
            numba.config.CACHE_DIR = theirs
    return cast(Function, compiled)


def _numba_type(annotation: Any, repeats: int) -> Any:
    if annotation in (int, bool):
        return numba.typeof(annotation())
    if annotation in (Words, Matrix):
        return numba.uint32[::1] if annotation == Words else numba.uint32[:, ::1]
    items = typing.get_args(annotation)
    items = items[:1] * repeats if items[-1] is Ellipsis else items
    return numba.types.BaseTuple.from_types([_numba_type(x, repeats) for x in items])


class FixedKernel:
    """A kernel that returns nothing, for the types in its annotations alone.

    `call` trusts them, where numba would look at every argument, which takes half of a short call.
    A tuple annotated with `...` has `repeats` items.
    """

    def __init__(self, function: Callable[..., None], repeats: int = 0) -> None:
        self.checked: Any = kernel(function)
        *arguments, _ = typing.get_type_hints(function).values()
        self.types = tuple(_numba_type(x, repeats) for x in arguments)

    @cached_property
    def call(self) -> Callable[..., None]:
        """Compile or load the kernel, and return it as a function."""
        return cast(Callable[..., None], self.checked.compile(self.types))

    @cached_property
    def address(self) -> int:
        """Compile or load the kernel, and return the address at which other kernels can call it."""
        self.checked.compile(self.types)
        code = self.checked.overloads[self.types]
        return int(code.library.get_pointer_to_function(code.fndesc.llvm_func_name))


def _converted(context: Any, builder: Any, values: Any, given: Any, wanted: Any) -> list[Any]:
    return [context.cast(builder, *x) for x in zip(values, given, wanted, strict=True)]


def linked(function: Function) -> Function:
    """Make a kernel that other kernels call by name, where numba would compile a copy into each.

    It is compiled or loaded at once, for the types in its annotations, and returns nothing.
    """
    fixed, name = FixedKernel(function), f"polyjudge.{function.__name__}"
    compiled, kinds = fixed.checked, fixed.types
    add_symbol(name, _NOWHERE if is_compiling_only else fixed.address)

    @wraps(function)
    def call(*arguments: Any) -> None:
        compiled(*arguments)

    def emit(context: Any, builder: Any, given: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(numba.void, kinds)
        callee = cgutils.get_or_insert_function(builder.module, kind, name)
        arguments = _converted(context, builder, values, given.args, kinds)
        context.call_conv.call_function(builder, callee, numba.void, kinds, arguments)
        return context.get_dummy_value()

    let_kernels_call(call, lambda *_: numba.void, emit)
    return cast(Function, call)


def inline(function: Function) -> Function:
    """Make a piece of a kernel, which is compiled into its callers. It must raise nothing."""
    compiled = cache(partial(compile_piece, function))

    def emit(context: Any, builder: Any, given: Any, values: Any) -> Any:
        code = compiled(_plain(given.args))
        context.add_linking_libs([code.library])
        arguments = _converted(context, builder, values, given.args, code.signature.args)
        _, result = context.call_internal_no_propagate(
            builder, code.fndesc, code.signature, arguments
        )
        return result

    let_kernels_call(function, lambda *kinds: compiled(_plain(kinds)).signature.return_type, emit)
    return function
