"""The library's arithmetic on series, from products to Taylor shifts, against FLINT."""

from collections.abc import Callable
from ctypes import c_long, c_ulong
from functools import partial

import numpy as np

import solutions
from benchmarks.composition import N, dense
from benchmarks.turns import show, show_machine, show_ratio, timer
from judge.problems.base import flint_peer
from judge.problems.base.source import Numbers
from solutions.field import REUSED, P

EXPONENT, SHIFT = 10**18, 12345


def race(ours: Callable[[], Numbers], operands: list[Numbers], *steps: tuple[str, object]) -> None:
    """Time our call against those of FLINT, each of which goes on from the result before."""
    expected = ours()
    answer = np.zeros_like(expected)
    with flint_peer.polynomials(answer, operands, P) as (result, *inputs):

        def theirs() -> None:
            for index, (name, last) in enumerate(steps):
                function = getattr(flint_peer.library(), f"nmod_poly_{name}")
                function(result, *([result] if index else inputs), last)

        title = f"FLINT's {', '.join(name for name, _ in steps)} / ours"
        show_ratio(title, timer(theirs), timer(ours, 9), 11)
    assert (answer == expected).all()


def main() -> None:
    show_machine()
    show("FLINT", flint_peer.description())
    # Until glibc has freed a large block, it faults in every call's memory afresh, on both sides.
    np.empty(REUSED, np.uint32)
    f, g = dense(N)
    f[0], n = 1, c_long(N)
    race(partial(solutions.multiply, f, g), [f, g], ("mul", None))
    race(partial(solutions.inverse, f), [f], ("inv_series", n))
    race(partial(solutions.log, f), [f], ("log_series", n))
    race(partial(solutions.exp, g), [g], ("exp_series", n))
    # FLINT's own `pow_trunc` squares, which takes far longer than its logarithm and exponential.
    steps = ("log_series", n), ("scalar_mul_nmod", c_ulong(EXPONENT % P)), ("exp_series", n)
    race(partial(solutions.power, f, EXPONENT), [f], *steps)
    race(partial(solutions.taylor_shift, f, SHIFT), [f], ("taylor_shift", c_ulong(SHIFT)))


if __name__ == "__main__":
    main()
