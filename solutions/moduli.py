"""What a modulus q allows: which numbers it can divide by, and which transforms it has."""

from functools import lru_cache
from itertools import count

from solutions.field import PRIMES

# A butterfly of the vector transform gives at most 2.5p, whatever its roots are, and up to here
# that fits a signed word. The PRIMES are larger, so tests bound their butterflies root by root.
LARGEST_SAFE_PRIME = 858_000_000
SMALLEST_SAFE_PRIME = 2**19  # a product can exceed p by 2^17, which must stay well below p / 2
LEAST_ORDER = 2**17  # the signed arithmetic needs p = K 2^16 + 1, and halves K


@lru_cache(256)
def prime_powers(q: int) -> tuple[tuple[int, int], ...]:
    """Return each prime factor of q with its exponent, the least first."""
    found, p = [], 2
    while q > 1:
        p, k = p if p * p <= q else q, 0
        while q % p == 0:
            q, k = q // p, k + 1
        if k:
            found.append((p, k))
        p += 1
    return tuple(found)


def least_prime_factor(q: int) -> int:
    return prime_powers(q)[0][0]


def can_divide_below(bound: int, q: int) -> bool:
    """Return whether every number from 1 to bound - 1 has an inverse mod q."""
    return bound <= least_prime_factor(q)


def has_transform(q: int, size: int) -> bool:
    """Return whether the vector transform of that size, a power of two, works mod q itself."""
    is_safe = q in PRIMES or SMALLEST_SAFE_PRIME < q < LARGEST_SAFE_PRIME
    return is_safe and (q - 1) % max(size, LEAST_ORDER) == 0 and least_prime_factor(q) == q


@lru_cache(256)
def non_square(p: int) -> int:
    """Return a number whose powers include every root of unity of order 2^k mod the prime p."""
    return PRIMES.get(p) or next(a for a in count(2) if pow(a, p // 2, p) > 1)


def small_exponent(k: int, n: int, q: int) -> int:
    """Return an exponent of a few words that gives the same power of any series mod x^n and q.

    Mod p^e, a series is either nilpotent, with f^(n + e) = 0, or a unit, whose order divides
    (p - 1) p^(e - 1) times the least power of p from n on. A negative k is for units alone.
    """
    period, least = 1, n + q.bit_length()
    for p, e in prime_powers(q):
        period *= (p - 1) * p ** (e - 1) * next(p**i for i in count() if p**i >= n)
    if k < 0:
        return -(-k % period)
    return k if k < least else least + (k - least) % period
