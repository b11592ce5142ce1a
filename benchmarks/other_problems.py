"""The libraries of the further problems, against FLINT and against each other.

FLINT here is always python-flint's wheel, which lacks `fft_small`, since our methods call that too.
Arguments choose among moduli, extensions, integers, divisions and evaluation.
"""

import sys
from collections.abc import Callable
from functools import partial
from operator import floordiv
from unittest.mock import patch

import numpy as np
from flint import fmpz, fmpz_poly

from benchmarks.turns import Timer, show, show_machine, show_ratio, timer
from judge.problems.base.generating import random_integers
from solutions import compose, integer
from solutions.built_ins import ring_method
from solutions.extension import bernstein as extension_bernstein
from solutions.extension import kinoshita_li as extension_kinoshita_li
from solutions.field import P
from solutions.integer import division, short_products
from solutions.integer.methods import composition_method


def _warm(work: Callable[[], object], calls: int) -> Timer:
    work()
    return timer(work, calls)


def moduli() -> None:
    rng = np.random.default_rng(1)
    for constant in (0, 1):
        f, g = rng.integers(1, P, (2, 131072))
        g[0] *= constant
        for q in (167772161, 469762049, 7340033, 10**9 + 7):
            other, default = (_warm(partial(compose, f % x, g % x, modulus=x), 3) for x in (q, P))
            show_ratio(f"modulus {q} / the default, G(0) {'!' * constant}= 0", other, default, 15)
    for q in (2, 3, 4, 5, 6, 7, 11):
        for n in (1000, 10**4, 30000, 10**5, 300000, 10**6):
            f, g = rng.integers(0, q, (2, n), np.uint32)
            for constant in (0, 1):
                g[:2] = constant, 1
                bernstein, kinoshita_li = (
                    _warm(partial(ring_method(name), f, g, n, q), max(10**4 // n, 1))
                    for name in ("bernstein", "kinoshita_li")
                )
                title = f"q = {q}, n = {n}, G(0) = {constant}, Bernstein / Kinoshita-Li"
                show_ratio(title, bernstein, kinoshita_li, 3)


def extensions() -> None:
    for p in (2, 13, 31, 61, 127):
        for n in (1000, 30000):
            f, g = np.random.default_rng(p).integers(0, p, (2, n, 2), np.uint32)
            first, second = (
                _warm(partial(method.compose, f, g, n, p, (1, 1, 1)), 1)
                for method in (extension_bernstein, extension_kinoshita_li)
            )
            show_ratio(f"p = {p}, k = 2, n = {n}, Bernstein / Kinoshita-Li", first, second, 3)


def integers() -> None:
    for n, rounds in ((80, 9), (160, 3)):
        f, g = random_integers("f", n, n), random_integers("g", n + 1, n)
        flint = timer(partial(fmpz_poly(f), fmpz_poly(g)))  # with no conversion to or from int
        ours = timer(partial(integer.compose, f, g))
        show_ratio(
            f"integer.compose / FLINT's wheel, n = m = {n}", ours, flint, rounds, "at most 1.1x"
        )


def _products(method: division.Quotient, f: fmpz_poly, g: fmpz_poly) -> int:
    """Of coefficients, as if FLINT took each of its own products by the schoolbook method."""
    counts = []

    def counted(a: fmpz_poly, b: fmpz_poly | fmpz) -> fmpz_poly:
        counts.append(len(a) * (len(b) if isinstance(b, fmpz_poly) else 1))
        return a * b

    with (
        patch.object(division, "product", counted),
        patch.object(short_products, "product", counted),
    ):
        method(f, g)
    return sum(counts)


def divisions() -> None:
    """Bare calls, with no text and no lists."""
    for n, bits in ((64, 8), (64, 64), (512, 8), (512, 64), (512, 1024), (64, 8192)):
        f = fmpz_poly(random_integers("f", 2 * n - 1, 2 * bits))
        g, calls = fmpz_poly(random_integers("g", n, bits)), 11 if bits < 100 else 1
        short, products = (
            timer(partial(division.short, f, g), calls),
            _products(division.short, f, g),
        )
        for method in (division.improved_even, division.improved_short):
            title = f"n = {n}, {bits} bits, {method.__name__} / short"
            show_ratio(title, timer(partial(method, f, g), calls), short, 15)
            show(f"{title}, in products", f"{_products(method, f, g) / products:.3f}")
        show_ratio(
            f"n = {n}, {bits} bits, short / FLINT's wheel",
            short,
            timer(partial(floordiv, f, g), calls),
            9,
        )


def evaluation() -> None:
    for n, m in ((20, 20), (20, 80), (40, 40), (80, 20), (160, 20)):
        f, g = random_integers("f", n, m), random_integers("g", m + 1, m)
        ours, horner, halves = (
            timer(partial(composition_method(name), f, g))
            for name in ("evaluation", "horner", "divide_and_conquer")
        )
        show_ratio(f"n = {n}, m = {m}, evaluation / divide and conquer", ours, halves, 1)
        show_ratio(f"n = {n}, m = {m}, Horner / divide and conquer", horner, halves, 3)


def main() -> None:
    show_machine()
    for part in (moduli, extensions, integers, divisions, evaluation):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()


if __name__ == "__main__":
    main()
