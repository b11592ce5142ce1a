"""`solutions.compose` against FLINT, and across sizes and shapes.

To race a FLINT that you have built: POLYJUDGE_FLINT=path/to/libflint.so
To hold it to AVX2: NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES=+avx2,+fma,+bmi2
"""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from hashlib import sha256
from statistics import median

import numba
import numpy as np
from numpy.typing import NDArray

from benchmarks.turns import ROOT, Timer, show, show_machine, show_ratio, timer
from judge.common.units import format_bytes
from judge.problems.base import flint_peer
from solutions import compose
from solutions.field import P
from solutions.runtime.processor import LANES
from solutions.runtime.team import atomics, usable_cores

N = 131072
ROUND_TRIPS, NEAR_SECONDS = 20_000, 250e-9

ADDED_MEMORY = """
import os, sys
import solutions
from benchmarks.composition import dense
from judge.execution.process_tree import peak_memory, reset_peak_memory
call = getattr(solutions, sys.argv[2])
sizes = 3000, int(sys.argv[1])
small, large = (dense(n, 1) if call is solutions.compose else dense(n)[1:] for n in sizes)
call(*small)
before = reset_peak_memory(os.getpid())
call(*large)
print(peak_memory(os.getpid()) - before)
"""


def dense(n: int, constant: int = 0) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    f, g = np.random.default_rng(n).integers(1, P, (2, n))
    g[0] *= constant
    return f, g


def ours(f: NDArray[np.int64], g: NDArray[np.int64], calls: int = 1, n: int | None = None) -> Timer:
    compose(f, g, n)
    return timer(partial(compose, f, g, n), calls)


def added_memory(n: int, function: str = "compose") -> int:
    return int(
        subprocess.check_output([sys.executable, "-c", ADDED_MEMORY, str(n), function], cwd=ROOT)
    )


def in_two_threads(work: Callable[[], object], calls: int = 3) -> Timer:
    def both() -> None:
        with ThreadPoolExecutor(1) as pool:
            other = pool.submit(work)
            work()
            other.result()

    return timer(both, calls)


@numba.njit(nogil=True)  # type: ignore[untyped-decorator]
def _rally(word: NDArray[np.int64], side: int) -> None:
    for count in range(side, 2 * ROUND_TRIPS, 2):
        while atomics.read(word, 0) != count:
            pass
        atomics.add(word, 0, 1)


def round_trip() -> float:
    """Time a word's way to another core and back. It is far longer if they share no cache."""
    sides, word = iter((0, 1)), np.zeros(1, np.int64)
    return in_two_threads(lambda: _rally(word, next(sides)), 1)() / ROUND_TRIPS


def by_distance(title: str, shared: Timer, alone: Timer, rounds: int) -> None:
    """A virtual machine's cores move about, so sort the rounds by how far apart they were."""
    ratios: dict[str, list[float]] = {}
    for _ in range(rounds):
        ratio, trip = shared() / alone(), round_trip()
        ratios.setdefault("near" if trip < NEAR_SECONDS else "far", []).append(ratio)
    for distance, own in sorted(ratios.items(), reverse=True):
        show(f"{title}, {distance} cores", f"{median(own):.2f}x in {len(own)} rounds")


def threads() -> None:
    """Time by the clock. Hashing holds no lock and is light on memory: that is the limit."""
    hashing = partial(sha256, bytes(2**25))
    show_ratio("two hashes in two threads / one", in_two_threads(hashing), timer(hashing, 3), 11)
    for n, rounds in (N, 201), (10**6, 21):
        call = partial(compose, *dense(n))
        shared = partial(call, threads=2)
        shared()
        show_ratio(
            f"n = {n}, two calls in two threads / one", in_two_threads(call), timer(call, 3), 21
        )
        by_distance(f"n = {n}, threads=2 / one thread", timer(shared), timer(call), rounds)


def main() -> None:
    show_machine()
    show("FLINT", flint_peer.description())
    f, g = dense(N)
    base, answers = ours(f, g, calls=3), []
    flint = timer(lambda: answers.append(flint_peer.compose(f, g)))
    show_ratio(f"FLINT / ours at {N}, {LANES} lanes", flint, ours(f, g, calls=11), 11)
    assert (answers[0] == compose(f, g)).all()
    show_ratio(f"n = 150000 / {N}", ours(*dense(150001), 3), base, 21, "at most 1.6x")
    show_ratio("G(0) != 0 / G(0) = 0", ours(*dense(N, 1), 3), base, 21, "at most 1.15x")
    large, small = ours(*dense(2000001)), ours(*dense(200001), calls=7)
    show_ratio("n = 2000000 / 200000", large, small, 9, "at most 16x")
    growth = added_memory(2000001) / added_memory(200001)
    show("the same, in memory", f"{growth:.1f}x", "at most 13x")
    show(f"memory added at {N}", format_bytes(added_memory(N)), "at most 64MiB")
    shapes = {
        "16 terms of F": (f[:16], g),
        "2 terms of G": (f, g[1:3]),
        "8 terms of G": (f, g[1:9]),
        "G of valuation n / 10": (f, g * (np.arange(N) >= N // 10)),
        "G in powers of x^4": (f, g * (np.arange(N) % 4 == 0)),
    }
    for name, (outer, inner) in shapes.items():
        show_ratio(f"{name} / dense", ours(outer, inner, 3, N), base, 9)
    if usable_cores() > 1:
        threads()


if __name__ == "__main__":
    main()
