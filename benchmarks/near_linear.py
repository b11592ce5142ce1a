"""`compose_mod` against FLINT, and the growth of the two near-linear algorithms."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.turns import show, show_machine, show_ratio, timer
from judge.problems.base import flint_peer
from judge.reports.growth import fitted_exponent
from solutions import compose_mod
from solutions.built_ins import ring_method
from solutions.field import P, Words
from solutions.mod_h import brent_kung, kedlaya_umans


def _dense(q: int, *lengths: int) -> list[Words]:
    rng = np.random.default_rng(lengths)
    return [rng.integers(q > 2, q, length, np.uint32) for length in lengths]


def _growth(title: str, calls: dict[int, Callable[[], object]]) -> None:
    calls[min(calls)]()
    curve = [(n, timer(call)()) for n, call in calls.items()]
    times = ", ".join(f"{n}: {seconds:.3g}s" for n, seconds in curve)
    show(title, f"{times}; exponent {fitted_exponent(curve):.2f}")


def main() -> None:
    show_machine()
    show("FLINT", flint_peer.description())
    for n in (4096, 32768):
        f, g, h = (a.astype(np.int64) for a in _dense(P, n, n, n + 1))
        assert (compose_mod(f, g, h) == flint_peer.compose_mod(f, g, h)).all()
        flint, ours = (
            timer(partial(x, f, g, h), calls)
            for x, calls in ((flint_peer.compose_mod, 1), (compose_mod, 5))
        )
        show_ratio(f"FLINT / compose_mod at degree {n}", flint, ours, 5)
    for method in (kedlaya_umans, brent_kung):
        sizes = (256, 512, 1024, 2048, 4096)
        _growth(
            method.__name__,
            {n: partial(method.compose_mod, *_dense(P, n, n, n + 1)) for n in sizes},
        )
    for q, lengths in (2, (16, 32, 64, 100)), (3, (16, 32, 64, 100)):
        for name in ("umans", "chunking"):
            calls: dict[int, Callable[[], object]] = {
                n: partial(ring_method(name), _dense(q, n)[0], _dense(q, n, n)[1], n, q)
                for n in lengths
            }
            _growth(f"{name}, q = {q}", calls)


if __name__ == "__main__":
    main()
