"""Reversion, power projection and iteration, in compositions of the same length."""

from functools import partial
from math import log2

from benchmarks.composition import N, added_memory, dense, ours
from benchmarks.turns import show, show_machine, show_ratio, timer
from judge.common.units import format_bytes
from judge.problems.base import flint_peer
from solutions import iterate, power_projection, revert


def main() -> None:
    show_machine()
    show("FLINT", flint_peer.description())
    f, g = dense(N)
    composition, tangent = ours(f, g, calls=3), g.copy()
    tangent[1] = 1
    calls = {
        "power projection": (partial(power_projection, g, f, N), ""),
        "reversion": (partial(revert, g), "at most 1.3x"),
        **{
            f"k = {k}": (partial(iterate, g, k), f"at most {1.6 * log2(k):.1f}x")
            for k in (3, 63, 1000)
        },
        "k = 10^18": (partial(iterate, g, 10**18), "at most 20x"),
        "k = 10^18, g[1] = 1": (partial(iterate, tangent, 10**18), "at most 96x"),
    }
    for name, (call, target) in calls.items():
        call()
        is_quick = not name.startswith("k")
        show_ratio(
            f"{name} / composition",
            timer(call, 3 if is_quick else 1),
            composition,
            21 if is_quick else 5,
            target,
        )
    show("memory added by reversion", format_bytes(added_memory(N, "revert")), "at most 32MiB")
    answers = []
    flint = timer(lambda: answers.append(flint_peer.revert(g)))
    show_ratio("FLINT's reversion / ours", flint, timer(partial(revert, g), 21), 3)
    assert (answers[0] == revert(g)).all()


if __name__ == "__main__":
    main()
