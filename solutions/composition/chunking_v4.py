"""Baby steps and giant steps (Ye Kai's survey, section 4), tuned: version 4.

With f cut into blocks f_i of B coefficients,

    f(g) = sum over i of f_i(g) * g^(iB)

The f_i(g) are a matrix product with the baby steps g^0 .. g^(B-1). They are taken GROUP at a time,
so that one pass over the baby steps and one inverse transform serve the whole group, and Horner's
rule joins the groups. As g(0) = 0, what multiplies g^k is needed only mod x^(n - k).
"""

from math import isqrt

from solutions.arithmetic.ring import Factor, Products, Ring
from solutions.arithmetic.taylor_shift import without_constant_term
from solutions.arithmetic.words import PRODUCTS_PER_REDUCTION
from solutions.field import Words, resized, round_up
from solutions.survey.steps.power_table import PowerTable

GROUP = 12  # each giant step costs three transforms, and saves a pass over the table per group


def _block_length(count: int) -> int:
    # A baby step costs two full transforms; a block costs one, of two thirds the size on average.
    best = max(isqrt(count // 2), 1)
    return best if best < PRODUCTS_PER_REDUCTION else round_up(best, PRODUCTS_PER_REDUCTION)


def compose(f: Words, g: Words, n: int, ring: Ring, block: int | None = None) -> Words:
    """f(g) mod x^n, in O(sqrt(m) M(n) + mn) time and O(sqrt(m) n) memory for m = len(f)."""
    return compose_shifted(*without_constant_term(f, g, n, ring), n, ring, block)


def compose_shifted(f: Words, g: Words, n: int, ring: Products, block: int | None = None) -> Words:
    """The same, once g(0) = 0 and neither is longer than n."""
    block = min(block, len(f)) if block else _block_length(len(f))
    group = min(GROUP, isqrt(len(f) // block))
    baby_steps = PowerTable(g, block, n, ring)
    giant_steps = [Factor(baby_steps.next_power)]
    while len(giant_steps) < group:
        giant_steps.append(Factor(ring.times(giant_steps[-1].coefficients, giant_steps[0], n)))

    higher: list[Words] = []  # what the groups above have come to, once there are any
    for start in reversed(range(0, len(f), group * block)):
        length = n - start
        lowest, *parts = baby_steps.compose_blocks(f[start : start + group * block], length)
        terms = list(zip(parts + higher, giant_steps, strict=False))
        total = ring.sum_of_products(terms, length) if terms else resized(f[:0], length)
        ring.add(total[: len(lowest)], lowest)
        higher = [total]
    return total
