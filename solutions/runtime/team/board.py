"""The board through which threads share the parts of one kernel after another.

Waking a thread, or taking Python's lock, costs about as much as a part does. So the helpers stay in
a kernel of their own, and watch the board, on which the caller posts each job. A thread claims
units of the job until none is left: the caller from the front, and the helpers from the back.
Nobody waits for a helper that has claimed nothing, so it matters little if it has lost its core.
"""

import os
from collections.abc import Callable
from functools import cache
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from solutions.runtime.jit import FixedKernel, inline, kernel
from solutions.runtime.team import atomics

# The first unit that a thread has claimed, the one after its last, and the thread's number.
Part = tuple[int, int, int]
Board = NDArray[np.int64]

# The places on the board. _UNCLAIMED has the first such unit, plus 2^32 times the end of them.
_UNCLAIMED, _UNFINISHED, _ENTRY, _JOB, _SIZE, IS_OVER = range(6)
PATIENCE = 10_000  # looks at an empty board, some milliseconds, after which a helper takes naps

_WORD = ir.IntType(64)
_ENTRY_TYPE = ir.FunctionType(ir.VoidType(), [_WORD] * 4)  # it takes a job and a part
_PART = types.UniTuple(types.int64, 3)
_give_way = types.ExternalFunction(
    "SwitchToThread" if os.name == "nt" else "sched_yield", types.int32()
)


def new(threads: int) -> Board:
    board = np.zeros(IS_OVER + 1, np.int64)
    board[_SIZE] = threads
    return board


def _entry(context: Any, module: ir.Module, job_type: ir.Type, kinds: tuple[Any, ...]) -> Any:
    """Define the function that unpacks a job, and calls its kernel on a part."""
    entry = ir.Function(module, _ENTRY_TYPE, "entry")
    entry.linkage, builder = "internal", ir.IRBuilder(entry.append_basic_block())
    job, *part = entry.args
    code, rest = cgutils.unpack_tuple(builder, builder.load(builder.inttoptr(job, job_type)))
    arguments = [context.make_tuple(builder, _PART, part), *cgutils.unpack_tuple(builder, rest)]
    code_type = context.call_conv.get_function_type(types.void, kinds).as_pointer()
    callee = builder.inttoptr(code, code_type)
    context.call_conv.call_function(builder, callee, types.void, kinds, arguments)
    builder.ret_void()
    return entry


@intrinsic  # type: ignore[untyped-decorator]
def _packed(_typing: Any, _code: Any, arguments: Any) -> Any:
    """Put a kernel's address and arguments on the stack, as a job that any thread can call.

    Return the address of a function that unpacks it, and that of the job.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        job = cgutils.alloca_once_value(builder, cgutils.make_anonymous_struct(builder, values))
        entry = _entry(context, builder.module, job.type, (_PART, *arguments))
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
def assist(board: Board, member: int, patience: int) -> None:
    """Take parts of jobs until it is over, or there has been none for so many looks."""
    looks = 0
    while looks < patience and not atomics.read(board, IS_OVER):
        if _take_a_part(board, member):
            looks, patience = 0, PATIENCE
        else:
            looks += 1
            _give_way()


@cache
def leader(job: FixedKernel) -> Callable[..., None]:
    """Return `lead(board, job.address, units, arguments)`, which posts a job and sees it done."""
    arguments = types.BaseTuple.from_types(job.types[1:])
    lead = cast(Any, _lead).compile((types.int64[::1], types.int64, types.int64, arguments))
    return cast(Callable[..., None], lead)
