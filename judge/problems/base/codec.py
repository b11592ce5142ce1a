"""Reads and writes decimal text at the speed of a contest program's own reader and writer."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy import uint8, uint64
from numpy.typing import DTypeLike, NDArray

from judge.problems.base.source import Numbers, Text
from solutions.field import Words, on_huge_pages
from solutions.runtime.jit import inline, kernel

Bytes = NDArray[uint8]

_ZERO, _SPACE = ord("0"), ord(" ")
_EVERY_BYTE = 0x0101010101010101
# The text of each number of four digits, as a word whose lowest byte is the first digit.
_FOUR_DIGITS = np.frombuffer(b"".join(b"%04d" % k for k in range(10**4)), "<u4").astype(np.uint32)


@inline
def _eight_bytes(text: Bytes, at: int) -> uint64:
    word = uint64(0)
    for k in range(8):  # LLVM makes this one load
        word |= uint64(text[uint64(at + k)]) << uint64(8 * k)
    return word


@intrinsic  # type: ignore[untyped-decorator]
def _put_eight_bytes(_typing: Any, text: Any, at: Any, word: Any) -> Any:
    """Store a 64-bit word, lowest byte first. From a loop, LLVM would make a dozen shuffles."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start = context.make_array(text)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(start, [values[1]]), values[2].type.as_pointer())
        builder.store(values[2], address, align=1)
        return context.get_dummy_value()

    return types.void(text, types.int64, types.uint64), emit


@inline
def _value_of_digits(word: uint64) -> uint64:
    """Join neighbouring digits, then pairs, then fours."""
    word &= uint64(0x0F * _EVERY_BYTE)
    word = (word * uint64(10) + (word >> uint64(8))) & uint64(0x00FF00FF00FF00FF)
    word = (word * uint64(100) + (word >> uint64(16))) & uint64(0x0000FFFF0000FFFF)
    return (word * uint64(10**4) + (word >> uint64(32))) & uint64(0xFFFFFFFF)


@kernel
def _parse(out: Numbers, text: Bytes, at: int) -> None:
    digit_bits = uint64(0x10 * _EVERY_BYTE)  # set in the digits, clear in a space and a newline
    for i in range(len(out)):
        value = uint64(0)
        if at + 8 < len(text) and _eight_bytes(text, at) & digit_bits == digit_bits:
            value = _value_of_digits(_eight_bytes(text, at))
            at += 8
        while at < len(text) and text[uint64(at)] >= _ZERO:
            value = value * uint64(10) + uint64(text[uint64(at)] - _ZERO)
            at += 1
        out[i] = value
        at += 1


@kernel
def _write(text: Bytes, numbers: Numbers | Words, four_digits: Words) -> int:
    """Write from back to front, so that no length is needed first, and return where it starts."""
    at = len(text)
    for i in range(len(numbers) - 1, -1, -1):
        value = uint64(numbers[i])
        high, top = value // uint64(10**4), value // uint64(10**8)
        middle, low = high - top * uint64(10**4), value - high * uint64(10**4)
        last_eight = uint64(four_digits[middle]) | uint64(four_digits[low]) << uint64(32)
        _put_eight_bytes(text, at - 17, uint64(four_digits[top]) << uint64(32))
        _put_eight_bytes(text, at - 9, last_eight)
        text[uint64(at - 1)] = _SPACE
        at -= 9 + int(top >= uint64(1)) + int(top >= uint64(10))
        if value < uint64(10**7):  # rare among remainders
            for power in (10, 10**2, 10**3, 10**4, 10**5, 10**6, 10**7):
                at += int(value < uint64(power))
    return at


def parse(clean_text: Text, start: int, count: int, kind: DTypeLike = np.int64) -> Any:
    """Return an array of `count` numbers, read from byte `start` on.

    Each number is followed by one space or newline.
    """
    out = on_huge_pages(count * np.dtype(kind).itemsize // 4).view(kind)
    _parse(out, np.frombuffer(clean_text, uint8), start)
    return out


def line_of(numbers: Numbers | Words) -> memoryview:
    """Return the line of text for one or more numbers in [0, 10^10)."""
    text = on_huge_pages(3 * len(numbers) + 2).view(uint8)
    start = _write(text, numbers, _FOUR_DIGITS)
    text[-1] = ord("\n")
    return text[start:].data
