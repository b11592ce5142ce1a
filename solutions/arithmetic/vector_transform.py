"""The transform in vector instructions, on signed words.

At every multiple of `pitch`, `a` has a matrix of `length` words, in 2^k >= 2 rows of `width`. Each
column is transformed, from `node` of the tree of roots down. `width` is a multiple of LANES, or 1
with at least LEAF rows. Only then does a butterfly have both its ends in one vector, and the values
come in the order of `leaves`.

A pass does two stages in registers; an odd one is done alone, at the top. Passes go depth first.
"""

from functools import cache

from solutions.arithmetic import leaves, passes
from solutions.arithmetic.butterflies import DRIFTED, SAFE_NODES, merge_shifts
from solutions.arithmetic.leaves import LEAF
from solutions.arithmetic.passes import Run
from solutions.arithmetic.signed import shrinkage
from solutions.arithmetic.twiddles import Prime
from solutions.field import Words
from solutions.runtime.jit import inline, linked
from solutions.runtime.processor import LANES

BLOCK = 4096  # words finished at a time, so that the late stages stay in the first cache

_ODD_POWERS_OF_TWO = 0x2AAAAAAA


@cache
def gain(rows: int, width: int, p: int) -> int:
    """The factor that `split` leaves. That of `merge` is `rows` times as much."""
    if width == 1:
        return shrinkage((rows // LANES).bit_length() // 2 + len(leaves.STEPS), p)
    return shrinkage(rows.bit_length() // 2, p)


@inline
def _shape(length: int, width: int) -> tuple[int, int, int, int]:
    """A row's words, all the rows, those below the odd stage, and those of a block."""
    row = max(width, LANES)
    rows = length // row
    block = top = rows // 2 if rows & _ODD_POWERS_OF_TWO else rows
    while block * row > BLOCK and block > 4:
        block //= 4
    return row, rows, top, block


@linked
def split(
    a: Words,
    source: Words,
    length: int,
    pitches: tuple[int, int],
    width: int,
    node: int,
    prime: Prime,
) -> None:
    """Coefficients in `source`, which may be `a`, to values in `a`, both biased."""
    (row, rows, top, block), (pitch, source_pitch) = _shape(length, width), pitches
    if top < rows:
        run = Run(node, 0, length, length // 2, pitch, source_pitch, len(a))
        if node:
            passes.split_two(a, source, run, prime)
        else:
            passes.split_two_at_zero(a, source, run, prime[0])
        source, source_pitch = a, pitch
    for done in range(0, rows, block):
        start, stop, size = done * row, (done + block) * row, top
        while size > 1:
            if done & (size - 1) == 0:  # the node's first block
                first = (node * rows + done) // size
                end = start + max(size, block) * row
                run = Run(first, start, end, size * row // 4, pitch, source_pitch, len(a))
                if first >= SAFE_NODES:
                    passes.tame(a, run, prime)
                if first == 0:
                    passes.split_four_at_zero(a, source, run, prime)
                    run = Run(1, size * row, end, run.step, pitch, source_pitch, len(a))
                if run.start < end:
                    if run.step == LANES:
                        passes.split_last_four(a, source, run, prime)
                    else:
                        passes.split_four(a, source, run, prime)
                source, source_pitch = a, pitch
            size //= 4
        if width == 1:
            leaf = (node * length + start) // LEAF
            passes.split_leaves(a, Run(leaf, start, stop, LANES, pitch, pitch, len(a)), prime)


@linked
def merge(
    a: Words,
    source: Words,
    length: int,
    pitch: int,
    width: int,
    node: int,
    offset: int,
    prime: Prime,
) -> None:
    """Values in `source`, which may be `a`, to coefficients in `a`.

    The values have a small `offset`, and are within 1.07p. The coefficients are drifted.
    """
    row, rows, top, block = _shape(length, width)
    p, (half_i, _, _) = prime
    fresh, drifted = merge_shifts(2 * offset, half_i, p), merge_shifts(DRIFTED, half_i, p)
    for done in range(block, rows + 1, block):
        start, stop, size = (done - block) * row, done * row, 4
        if width == 1:
            run = Run((node * length + start) // LEAF, start, stop, LANES, pitch, pitch, len(a))
            passes.merge_leaves(a, source, run, (fresh, drifted), prime)
        while size <= top and done & (size - 1) == 0:  # the node's last block
            is_fresh, first = size == 4 and width > 1, done - max(size, block)
            known, shifts = (source, fresh) if is_fresh else (a, drifted)
            step = size * row // 4
            run = Run((node * rows + first) // size, first * row, stop, step, pitch, pitch, len(a))
            if run.node == 0:
                passes.merge_four_at_zero(a, known, run, 2 * offset if is_fresh else DRIFTED, prime)
                run = Run(1, size * row, stop, step, pitch, pitch, len(a))
            if run.start < stop:
                if step == LANES:
                    passes.merge_last_four(a, known, run, shifts, prime)
                else:
                    passes.merge_four(a, known, run, shifts, prime)
            size *= 4
    if top < rows:
        known, offsets = (source, 2 * offset) if rows == 2 else (a, DRIFTED)
        run = Run(node, 0, length, length // 2, pitch, pitch, len(a))
        if node:
            passes.merge_two(a, known, run, offsets, prime)
        else:
            passes.merge_two_at_zero(a, known, run, offsets, p)
