"""The decorators that hand a function to numba."""

import gc
import logging
import typing
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import add_symbol
from numba.core import cgutils, event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import lower_builtin, register_jitable, type_callable

from solutions.field import Matrix, Words
from solutions.runtime.cache import COMPILING, newly_compiled
from solutions.runtime.interrupts import uninterrupted
from solutions.runtime.kernel_files import KernelFiles

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so they do without reference counting on every slice.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@contextmanager
def _compiling() -> Iterator[None]:
    """Turn numba on and the garbage collector off, which would take a twentieth of the time.

    NUMBA_DISABLE_JIT and NUMBA_BOUNDSCHECK are for the user's own code: our vectors exist only when
    compiled, and our kernels cannot raise.
    """
    with global_compiler_lock, uninterrupted():
        numba.config.reload_config()  # or else the compiler does, after the cache has been asked
        theirs = numba.config.DISABLE_JIT, numba.config.BOUNDSCHECK
        numba.config.DISABLE_JIT, numba.config.BOUNDSCHECK = False, None
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            numba.config.DISABLE_JIT, numba.config.BOUNDSCHECK = theirs
            if was_collecting:
                gc.enable()


class _Announcer(event.Listener):  # type: ignore[misc]
    """numba tells this listener when it compiles a kernel, and not when it loads one."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def on_start(self, compiling: Any) -> None:
        if compiling.data["dispatcher"] is self._dispatcher:
            logging.getLogger("solutions").info(COMPILING)
            newly_compiled.append(self._dispatcher.__name__)

    def on_end(self, compiling: Any) -> None:
        pass


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the code for later processes where there is a cache."""
    with _compiling():
        dispatcher = numba.njit(**_OPTIONS, nogil=True)(function)
    compile_or_load = dispatcher.compile

    def compile_for(kinds: tuple[Any, ...]) -> Any:
        with _compiling(), event.install_listener("numba:compile", _Announcer(dispatcher)):
            # Otherwise numba compiles it again for every constant that a calling kernel passes.
            return compile_or_load(tuple(map(numba.types.unliteral, kinds)))

    dispatcher.compile = compile_for
    # numba has no public way to change its cache. Without this name, it would compile every time.
    dispatcher._cache = KernelFiles(function)
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """Make a piece of a kernel, which is compiled into its callers. It must raise nothing."""
    register_jitable(**_OPTIONS, forceinline=True)(function)
    return function


def let_kernels_call(
    function: Callable[..., Any], result_type: Callable[..., Any], emit: Callable[..., Any]
) -> None:
    """Tell numba the type of a call from its arguments' types, and how to emit its instructions."""
    typer = wraps(function)(lambda *kinds: result_type(*kinds))  # numba reads the parameters
    type_callable(function)(lambda _context: typer)
    lower_builtin(function, numba.types.VarArg(numba.types.Any))(emit)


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


def linked(function: Function) -> Function:
    """Make a kernel that other kernels call by name, where numba would compile a copy into each.

    It is compiled or loaded at once, for the types in its annotations, and returns nothing.
    """
    fixed, name = FixedKernel(function), f"polyjudge.{function.__name__}"
    compiled, kinds = fixed.checked, fixed.types
    add_symbol(name, fixed.address)

    @wraps(function)
    def call(*arguments: Any) -> None:
        compiled(*arguments)

    def emit(context: Any, builder: Any, given: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(numba.void, kinds)
        callee = cgutils.get_or_insert_function(builder.module, kind, name)
        arguments = [context.cast(builder, *x) for x in zip(values, given.args, kinds, strict=True)]
        context.call_conv.call_function(builder, callee, numba.void, kinds, arguments)
        return context.get_dummy_value()

    let_kernels_call(call, lambda *_: numba.void, emit)
    return cast(Function, call)
