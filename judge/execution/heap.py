"""This module gives each run that is forked from one prepared process a heap layout of its own.

Where a warm-up leaves its holes depends on the addresses that the process happened to get. That
decides whether an array is reused or faulted in again, and whether on huge pages, so without this
each preparation has a speed of its own, which all its forks inherit.
"""

import ctypes
import mmap
import os
from contextlib import suppress

_HUGE_PAGE = 2**21
_PIECE = 2**16
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _LARGEST_ON_HEAP = -1, -3, 2**25
_KEEPCOST = 9  # the field of mallinfo2 that has the size of the heap's free end

_libc = ctypes.CDLL(None)
_padding: list[mmap.mmap] = []


class _Statistics(ctypes.Structure):
    _fields_ = (("fields", ctypes.c_size_t * 10),)


def _random_below(bound: int) -> int:
    return int.from_bytes(os.urandom(4)) % bound  # a fork would repeat a seeded generator


def _free_end() -> int:
    return int(_libc.mallinfo2().fields[_KEEPCOST])


def settle() -> None:
    """Fill the heap's holes, so that further blocks of a page or more come from its end.

    Call this once, before the forks.
    """
    with suppress(AttributeError):  # it is not glibc
        # glibc raises these as large blocks are freed. This is as far as they go.
        _libc.mallopt(_MMAP_THRESHOLD, _LARGEST_ON_HEAP)
        _libc.mallopt(_TRIM_THRESHOLD, 2 * _LARGEST_ON_HEAP)
        _libc.mallinfo2.restype, _libc.sbrk.restype = _Statistics, ctypes.c_size_t
        _libc.malloc.restype = ctypes.c_size_t
        release()
        for size in (_PIECE, _PIECE // 4, _PIECE // 16):
            end = _libc.sbrk(ctypes.c_long(0)) - _free_end()
            while 0 < _libc.malloc(size) < end:
                pass


def shift() -> None:
    """Move the end of the heap, and the next mapping, by random amounts."""
    for _ in range(_random_below(_HUGE_PAGE // _PIECE)):
        _libc.malloc(_PIECE)
    _libc.malloc(_PIECE // 4 + _random_below(_PIECE))
    _padding.append(mmap.mmap(-1, 1 + _random_below(_HUGE_PAGE), mmap.MAP_PRIVATE))


def release() -> None:
    """Give free memory back to the system, so that a run which reuses it pays for it."""
    with suppress(AttributeError):
        _libc.malloc_trim(0)
