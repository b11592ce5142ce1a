"""The libraries of the further problems, against FLINT and against each other.

Arguments choose among moduli, integers and divisions.
"""

import sys
from collections.abc import Callable
from functools import partial
from operator import floordiv

import numpy as np
from flint import fmpz_poly

from benchmarks.turns import Timer, show_machine, show_ratio, timer
from judge.problems.randomness import random_integers
from solutions import compose, integer, rings
from solutions.field import P
from solutions.integer import division


def _warm(work: Callable[[], object], calls: int) -> Timer:
    work()
    return timer(work, calls)


def moduli() -> None:
    rng = np.random.default_rng(1)
    for constant in (0, 1):
        f, g = rng.integers(1, P, (2, 131072))
        g[0] *= constant
        other, default = (_warm(partial(compose, f, g, modulus=q), 3) for q in (10**9 + 7, P))
        title = f"modulus 10^9 + 7 / the default, G(0) {'!' * constant}= 0"
        show_ratio(title, other, default, 15, "at most 5x")
    for q in (2, 3, 4, 5, 6, 7, 11, 13):
        for n in (100, 1000, 10**4, 10**5, 10**6):
            f, g = rng.integers(0, q, (2, n), np.uint32)
            g[:2] = 1
            bernstein, kinoshita_li = (
                _warm(partial(rings.method(name), f, g, n, q), max(10**4 // n, 1))
                for name in ("bernstein", "kinoshita_li")
            )
            show_ratio(f"q = {q}, n = {n}, Bernstein / Kinoshita-Li", bernstein, kinoshita_li, 3)


def integers() -> None:
    for n, rounds in ((80, 9), (160, 3)):
        f, g = random_integers("f", n, n), random_integers("g", n + 1, n)
        flint = timer(partial(fmpz_poly(f), fmpz_poly(g)))  # with no conversion to or from int
        ours = timer(partial(integer.compose, f, g))
        show_ratio(f"integer.compose / FLINT, n = m = {n}", ours, flint, rounds, "at most 1.1x")


def divisions() -> None:
    """Bare calls, with no text and no lists."""
    for n, bits in ((64, 8), (512, 8), (64, 8192), (512, 1024)):
        f, g = (
            fmpz_poly(random_integers("f", 2 * n - 1, 2 * bits)),
            fmpz_poly(random_integers("g", n, bits)),
        )
        ours, short, flint = (
            timer(partial(method, f, g), 1 + 50 * (bits == 8))
            for method in (division.improved_short, division.short, floordiv)
        )
        show_ratio(f"n = {n}, {bits} bits, improved short / short", ours, short, 9)
        show_ratio(f"n = {n}, {bits} bits, improved short / FLINT", ours, flint, 9)


def main() -> None:
    show_machine()
    for part in (moduli, integers, divisions):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()


if __name__ == "__main__":
    main()
