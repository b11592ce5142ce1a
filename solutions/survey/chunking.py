"""Baby steps and giant steps (Ye Kai's survey, section 4.1).

With f cut into blocks f_i of B = sqrt(len(f)) coefficients,

    f(g) = sum over i of f_i(g) * g^(iB)

The f_i(g) are a matrix product with the baby steps g^0 .. g^(B-1).
"""

from math import isqrt

from solutions.arithmetic.ring import Ring
from solutions.field import Words
from solutions.survey.steps.power_table import PowerTable
from solutions.survey.steps.products import AT_ONCE, powers, sum_of_products


def compose(f: Words, g: Words, n: int, ring: Ring, block: int | None = None) -> Words:
    """f(g) mod x^n, in O(sqrt(m) M(n) + mn) time and O(sqrt(m) n) memory for m = len(f)."""
    block = min(block or isqrt(len(f)), len(f))
    baby_steps = PowerTable(g[:n], block, n, ring)  # step 1
    giant_steps = powers(baby_steps.next_power, n, ring)  # step 2
    parts = (  # step 3
        part
        for start in range(0, len(f), AT_ONCE * block)
        for part in baby_steps.compose_blocks(f[start : start + AT_ONCE * block], n)
    )
    return sum_of_products(zip(parts, giant_steps, strict=False), n, ring)  # step 4
