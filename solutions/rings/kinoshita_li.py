"""Kinoshita-Li over Z/q: version 4 mod up to three primes, in step.

A level never divides, so what it makes of integers below q is a polynomial over the integers, whose
coefficients are sums of about 2n products. The primes together tell them, and they are reduced mod
q before the next level can make them any larger.
"""

from solutions.arithmetic import vector
from solutions.arithmetic.roots import Prime, prime_with_roots
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import Words, power_of_two_from, reciprocal, resized
from solutions.jit import kernel
from solutions.rings.residues import primes_for, recombine
from solutions.rings.taylor_shift import without_constant_term
from solutions.series.kinoshita_li_vector import walk


@kernel
def _to_coefficients(lines: Words, points: int, width: int, scale: int, prime: Prime) -> None:
    """[0, 4p) -> [0, 2p)."""
    for index in range(len(lines)):
        line = lines[index][: points * width]
        vector.scale_mod(line, line, scale, prime.p)
        merge(line, len(line), len(line), width, 0, prime)


@kernel
def _to_values(lines: Words, points: int, width: int, prime: Prime) -> None:
    """[0, 4p) -> [0, 4p)."""
    for index in range(len(lines)):
        line = lines[index][: points * width]
        split(line, len(line), len(line), width, 0, prime)


def compose(f: Words, g: Words, n: int, q: int) -> Words:
    """f(g) mod x^n, in O(M(n) log n) time and about 16 n log2(n) bytes for each prime."""
    f, g = without_constant_term(f, g, n, q)
    size = max(power_of_two_from(n), 1024)  # that the levels are padded to, at most
    primes = [prime_with_roots(p, size) for p in primes_for(2 * size, q)]
    for grids in zip(*(walk(f, g, n, prime.p) for prime in primes), strict=True):
        for (lines, points, width), prime in zip(grids, primes, strict=True):
            _to_coefficients(lines, points, width, reciprocal(points, prime.p), prime)
        recombine([grid.lines for grid in grids], points * width, q)
        for grid, prime in zip(grids, primes, strict=True):
            _to_values(grid.lines, points, width, prime)
    return resized(lines[0], n)
