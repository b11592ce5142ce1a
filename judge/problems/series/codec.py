"""Decimal text at the speed of a contest program's own reader and writer."""

import numpy as np
from numpy import uint8, uint64
from numpy.typing import NDArray

from judge.problems.source import Numbers
from solutions.field import arena
from solutions.jit import inline, kernel

Bytes = NDArray[uint8]

_ZERO, _SPACE = ord("0"), ord(" ")
_EVERY_BYTE = 0x0101010101010101
_FOUR_DIGITS = (np.arange(10**4)[:, None] // [1000, 100, 10, 1] % 10 + _ZERO).astype(uint8)


@inline
def _eight_bytes(text: Bytes, at: int) -> uint64:
    word = uint64(0)
    for k in range(8):  # LLVM makes this one load
        word |= uint64(text[uint64(at + k)]) << uint64(8 * k)
    return word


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
def _write(text: Bytes, numbers: Numbers, four_digits: Bytes) -> int:
    """Back to front, so that no number's length is needed first. Returns where the text starts."""
    at = len(text)
    for i in range(len(numbers) - 1, -1, -1):
        value = uint64(numbers[i])
        text[uint64(at - 1)] = _SPACE
        high, low = divmod(value, uint64(10**4))
        top, middle = divmod(high, uint64(10**4))
        for k in range(2):
            text[uint64(at - 11 + k)] = four_digits[top, 2 + k]
        for k in range(4):
            text[uint64(at - 9 + k)] = four_digits[middle, k]
            text[uint64(at - 5 + k)] = four_digits[low, k]
        at -= 2
        for power in (10, 10**2, 10**3, 10**4, 10**5, 10**6, 10**7, 10**8, 10**9):
            at -= numbers[i] >= power
    return at


def parse(clean_text: bytes, start: int, count: int) -> Numbers:
    """`count` numbers from byte `start` on, each followed by one space or newline."""
    out = arena((2 * count,))[0].view(np.int64)
    _parse(out, np.frombuffer(clean_text, uint8), start)
    return out


def line_of(numbers: Numbers) -> memoryview:
    """One or more numbers in [0, 10^10)."""
    text = arena((3 * len(numbers),))[0].view(uint8)
    start = _write(text, numbers, _FOUR_DIGITS)
    text[-1] = ord("\n")
    return text[start:].data
