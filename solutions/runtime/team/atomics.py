"""Kernels' operations on a 64-bit word that threads share. All threads see them in one order."""

from typing import Any

from numba import types
from numba.extending import intrinsic


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.gep(array.data, [values[1]])


@intrinsic  # type: ignore[untyped-decorator]
def read(_typing: Any, words: Any, _index: Any) -> Any:
    """Return words[index] as it is now, where LLVM would read it once for a whole loop."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, values), "seq_cst", 8)

    return types.int64(words, types.int64), emit


@intrinsic  # type: ignore[untyped-decorator]
def add(_typing: Any, words: Any, _index: Any, _amount: Any) -> Any:
    """Add the amount to words[index], and return what was there."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        return builder.atomic_rmw("add", address, values[2], "seq_cst")

    return types.int64(words, types.int64, types.int64), emit


@intrinsic  # type: ignore[untyped-decorator]
def replace(_typing: Any, words: Any, _index: Any, _old: Any, _new: Any) -> Any:
    """Set words[index] to the new value if it has the old one, and return whether it had."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        return builder.extract_value(builder.cmpxchg(address, *values[2:], "seq_cst"), 1)

    return types.boolean(words, types.int64, types.int64, types.int64), emit
