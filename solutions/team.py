"""A few threads that share the parts of one kernel after another, many thousands a second.

Waking a thread, or taking Python's lock, costs about as much as a part does. So the helpers stay in
a kernel of their own, and watch a board on which the caller posts each job. A thread claims units
of the job until none is left: the caller from the front, and the helpers from the back. Nobody
waits for a helper that has claimed nothing, so it matters little if another program has its core.
"""

import _thread
import os
import time
from collections.abc import Callable
from functools import cache
from typing import Any, Self, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from solutions import atomics
from solutions.jit import FixedKernel, inline, kernel

# The first unit that a thread has claimed, the one after its last, and the thread's number.
Part = tuple[int, int, int]
Board = NDArray[np.int64]

# The places on the board. _UNCLAIMED has the first such unit, plus 2^32 times the end of them.
_UNCLAIMED, _UNFINISHED, _ENTRY, _JOB, _SIZE, _IS_OVER = range(6)
PATIENCE = 10_000  # looks at an empty board, some milliseconds, after which a helper takes naps
NAP_SECONDS = 1e-4

_WORD = ir.IntType(64)
_ENTRY_TYPE = ir.FunctionType(ir.VoidType(), [_WORD] * 4)  # it takes a job and a part
_PART = types.UniTuple(types.int64, 3)
_give_way = types.ExternalFunction(
    "SwitchToThread" if os.name == "nt" else "sched_yield", types.int32()
)


@intrinsic  # type: ignore[untyped-decorator]
def _packed(_typing: Any, _code: Any, arguments: Any) -> Any:
    """Put a kernel's address and arguments on the stack, as a job that any thread can call.

    Return the address of a function that unpacks it, and that of the job.
    """
    kinds = (_PART, *arguments)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        job = cgutils.alloca_once_value(builder, cgutils.make_anonymous_struct(builder, values))
        entry = ir.Function(builder.module, _ENTRY_TYPE, "entry")
        entry.linkage, inside = "internal", ir.IRBuilder(entry.append_basic_block())
        code, rest = cgutils.unpack_tuple(
            inside, inside.load(inside.inttoptr(entry.args[0], job.type))
        )
        kind = context.call_conv.get_function_type(types.void, kinds).as_pointer()
        given = [
            context.make_tuple(inside, _PART, entry.args[1:]),
            *cgutils.unpack_tuple(inside, rest),
        ]
        context.call_conv.call_function(
            inside, inside.inttoptr(code, kind), types.void, kinds, given
        )
        inside.ret_void()
        addresses = [builder.ptrtoint(x, _WORD) for x in (entry, job)]
        return context.make_tuple(builder, signature.return_type, addresses)

    return types.UniTuple(types.int64, 2)(types.int64, arguments), emit


@intrinsic  # type: ignore[untyped-decorator]
def _call(_typing: Any, _entry: Any, _job: Any, _part: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        entry = builder.inttoptr(values[0], _ENTRY_TYPE.as_pointer())
        builder.call(entry, [values[1], *cgutils.unpack_tuple(builder, values[2])])
        return context.get_dummy_value()

    return types.void(types.int64, types.int64, _PART), emit


@inline
def _take_a_part(board: Board, member: int) -> bool:
    """Try to claim and do some units, fewer as they run out. Return whether there were any."""
    unclaimed = atomics.read(board, _UNCLAIMED)
    first, end = unclaimed & 0xFFFFFFFF, unclaimed >> 32
    if first == end:
        return False
    count = (end - first - 1) // (2 * board[_SIZE]) + 1
    start, left = (end - count, unclaimed - (count << 32)) if member else (first, unclaimed + count)
    if atomics.replace(board, _UNCLAIMED, unclaimed, left):
        # The job is read only now: until the claim is finished, the caller cannot post another.
        _call(board[_ENTRY], board[_JOB], (start, start + count, member))
        atomics.add(board, _UNFINISHED, -count)
    return True


@kernel
def _lead(board: Board, code: int, units: int, arguments: tuple[Any, ...]) -> None:
    board[_ENTRY], board[_JOB] = _packed(code, arguments)
    board[_UNFINISHED] = units
    atomics.replace(board, _UNCLAIMED, board[_UNCLAIMED], units << 32)
    while atomics.read(board, _UNFINISHED):
        if not _take_a_part(board, 0):
            _give_way()


@kernel
def _help(board: Board, member: int, patience: int) -> None:
    looks = 0
    while looks < patience and not atomics.read(board, _IS_OVER):
        if _take_a_part(board, member):
            looks, patience = 0, PATIENCE
        else:
            looks += 1
            _give_way()


@cache
def _leader(job: FixedKernel) -> Callable[..., None]:
    arguments = types.BaseTuple.from_types(job.types[1:])
    lead = cast(Any, _lead).compile((types.int64[::1], types.int64, types.int64, arguments))
    return cast(Callable[..., None], lead)


class Team:
    """The calling thread and size - 1 helpers, and a list of steps for them.

    Nothing runs before `finish`. A long kernel drives the interpreter out of the cache, so Python
    that lists all the steps first takes half as long. Helpers live as long as a `with` block.
    """

    def __init__(self, size: int = 1) -> None:
        self.size = size
        self._steps: list[tuple[Callable[..., object], tuple[Any, ...]]] = []
        self._board = np.zeros(_IS_OVER + 1, np.int64)

    def __enter__(self) -> Self:
        self._board[_SIZE] = self.size
        for member in range(1, self.size):
            _help(self._board, member, 0)  # so that it is this thread that compiles it
            _thread.start_new_thread(self._serve, (member,))  # `threading` would wait for it
        return self

    def __exit__(self, *_: object) -> None:
        self._board[_IS_OVER] = True

    def _serve(self, member: int) -> None:
        _help(self._board, member, PATIENCE)
        while not self._board[_IS_OVER]:
            time.sleep(NAP_SECONDS)
            _help(self._board, member, 1)

    def do(self, function: Callable[..., object], *arguments: Any) -> None:
        """Add a call for this thread alone."""
        self._steps.append((function, arguments))

    def share(self, job: FixedKernel, units: int, *arguments: Any) -> None:
        """Add calls of a kernel as `job(part, *arguments)`, whose parts cover the units once."""
        if self.size == 1 or units == 1:
            self._steps.append((job.call, ((0, units, 0), *arguments)))
        else:
            self._steps.append((_leader(job), (self._board, job.address, units, arguments)))

    def finish(self) -> None:
        """Take the steps, in their order."""
        steps, self._steps = self._steps, []
        for function, arguments in steps:
            function(*arguments)
