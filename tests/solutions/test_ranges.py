"""No kernel is given a wider word than it assumes, and every returned coefficient is in [0, q).

Random inputs cannot show that, so these tests run the library on intervals (see `intervals.py`).
"""

import pytest

from solutions.field import MAX_MODULUS, P
from solutions.moduli import LARGEST_SAFE_PRIME, has_transform
from tests.solutions.intervals import (
    LIMIT,
    MERGE_LIMIT,
    Interval,
    OutOfRange,
    around_zero,
    filled,
    hull,
    library_on_intervals,
)

SMALLEST_PRIME = 3 * 2**18 + 1
LARGEST_PRIME = next(
    p for p in range(LARGEST_SAFE_PRIME >> 17 << 17 | 1, 0, -(2**17)) if has_transform(p, 2)
)
WIDTHS = [4, pytest.param(8, marks=pytest.mark.slow), pytest.param(16, marks=pytest.mark.slow)]


def series(count, q, *first):
    a = filled(count, Interval(0, q - 1))
    a[: len(first)] = first
    return a


def assert_reduced(a, q):
    hull(a.ravel().tolist()).within(0, q - 1)


def kinoshita_li(module, q, n, terms=None):
    rings, g = module("composition.kinoshita_li_mod_q"), series(terms or n, q, 0)
    yield rings.compose(series(n, q), g, n, q)
    yield rings.project(g, series(n, q), q)


def arithmetic(module, q):
    operations, ring = module("series.operations"), module("arithmetic.residue_ring")
    ring.SHORTEST_HALVED, module("series.elementary").FIRST_TERMS = 128, 64
    for lengths in (3, 99, 101), (50, 50, 99), (70, 70, 139), (120, 120, 120):
        yield operations.multiply(series(lengths[0], q), series(lengths[1], q), lengths[2], q)
    yield operations.power(series(150, q), 10**6, 150, q)
    yield operations.taylor_shift(series(70, q), 1, q)
    yield module("composition.horner").compose(series(9, q), series(9, q), 9, q)
    yield module("composition.small_by_schoolbook").compose(series(9, q), series(9, q), 9, q)
    yield module("mod_h.brent_kung").compose_mod(series(9, q), series(40, q), series(30, q), q)


def only_mod_p(module, lanes):
    n, reversion = 64 * lanes, module("series.reversion")
    yield module("composition.small_by_transforms").compose(series(20, P), series(20, P), 20)
    yield reversion.revert(series(n, P, 0), n)
    yield reversion.by_baby_and_giant_steps(series(20, P, 0), 20)
    yield module("series.schroeder").conjugator(series(12, P, 0))
    yield module("arithmetic.short_polynomials").compose_short(
        series(8, P)[None], series(3, P), 4, 2, module("arithmetic.residue_ring").ResidueRing(P, 8)
    )
    transform = module("arithmetic.plain_transform")
    for size in 4, 16:
        yield transform.values_of(series(size, P), size, P)
        yield transform.coefficients_of(series(size, P), P)
    for name in "kinoshita_li", "chunking", "brent_kung", "naive":
        module(f"survey.{name}")
    for name in "chunking", "brent_kung":
        module(f"composition.{name}_v4")
    method = module("built_ins").unchecked_series_method
    for name in "kinoshita_li", "chunking", "brent_kung":
        for version in "v1", "v2", "v3", "v4":
            yield method(f"{name}/{version}")(series(20, P), series(20, P), 20)


# These make tables of roots, share out work or look up digits, and leave no word unreduced. The
# transforms have a test below, and the replaced products are tested as they are compiled.
PROVED_APART = (
    "mod_h.kedlaya_umans._look_up",
    *("arithmetic.roots.", "arithmetic.twiddles.", "runtime.team.", "arithmetic.vector_transform."),
    *(
        f"arithmetic.words.{x}"
        for x in ("below", "high_word", "twiddle_of", "times", "reduce_wide")
    ),
    *("arithmetic.lanes.twiddle_of", "arithmetic.butterflies.merge_shifts"),
)


@pytest.mark.parametrize("lanes", WIDTHS)
def test_every_kernel_from_the_input_to_the_returned_array(lanes):
    shortest = lanes * lanes * 16
    with library_on_intervals(lanes) as (module, kernels):
        for result in [
            *kinoshita_li(module, P, shortest),
            *kinoshita_li(module, P, 5 * shortest // 2),  # two unequal pieces in x
            *arithmetic(module, P),
            *only_mod_p(module, lanes),
        ]:
            assert_reduced(result, P)
        for q in SMALLEST_PRIME, LARGEST_PRIME, 7, 2**20 + 1, MAX_MODULUS:  # one, two, three primes
            for result in [*kinoshita_li(module, q, shortest), *arithmetic(module, q)]:
                assert_reduced(result, q)
    assert [
        x for x, has_run in kernels.items() if not has_run and not x.startswith(PROVED_APART)
    ] == []


@pytest.mark.parametrize("lanes", WIDTHS)
def test_the_longest_schoolbook_sums(lanes):
    """A sum is folded every 28 terms, so its bound repeats from the third fold on."""
    with library_on_intervals(lanes) as (module, _):
        columns, projection = (
            module(f"composition.kinoshita_li_v4.{x}") for x in ("columns", "projection")
        )
        chunk, scratch = 2 * lanes, filled(1000 * lanes, None)
        for terms in *range(2, 13), 29, 30, 57, 58, 91:
            q, out = filled((terms - 1, chunk), around_zero(LIMIT)), filled((terms, chunk), 0)
            w = filled((terms, chunk), around_zero(LIMIT))
            half = (terms + 1) // 2
            for job, arguments in [
                (columns.norms.call, ((0, 1, 0), scratch, out[: half - 1], q, 1, P)),
                (columns.mirror_times.call, ((0, 1, 0), scratch, out, q, 1, w[:half], P)),
                (projection._last_terms, (out[:half], w, q, 1, chunk, scratch, P)),
            ]:
                job(*arguments)
                hull(out.ravel().tolist()).within(-MERGE_LIMIT, MERGE_LIMIT)


@pytest.mark.parametrize("lanes", [4, 8, 16])
@pytest.mark.parametrize("p", [SMALLEST_PRIME, LARGEST_PRIME, P])
def test_the_transforms_keep_their_promises(lanes, p):
    """The splits of the largest primes need their real roots: see `test_butterfly_ranges.py`."""
    with library_on_intervals(lanes, transforms={}) as (module, _):
        transform = module("arithmetic.vector_transform")
        for half_i in -(p // 2), p // 2:
            prime = p, (half_i, None, None)
            for rows, width in (2, lanes), (4, lanes), (32, lanes), (4 * lanes, 1), (32 * lanes, 1):
                size = rows * width
                for node, offset in (0, 0), (0, 2**15), (1, 0), (1, 2**15):
                    a = filled(size, around_zero(MERGE_LIMIT))
                    transform.merge(a, a, size, size, width, node, offset, prime)
                    hull(a.tolist()).within(-p - 2**17, p + 2**17)
                    if p != P:
                        a.fill(around_zero(LIMIT))
                        transform.split(a, a, size, (size, size), width, node, prime)
                        hull(a.tolist()).within(-LIMIT, LIMIT)


def test_a_last_reduction_that_falls_short_is_seen():
    with library_on_intervals(4) as (module, _):
        module("composition.kinoshita_li_v4.grid").finish = lambda x, p: x
        with pytest.raises(OutOfRange):
            assert_reduced(next(kinoshita_li(module, P, 256)), P)


def test_a_kernel_that_is_given_wider_words_is_seen():
    with library_on_intervals(4) as (module, _):
        module("composition.kinoshita_li_v4.planes")._carried = lambda low, high: low + high + high
        with pytest.raises(OutOfRange):
            list(kinoshita_li(module, 2**20 + 1, 256))
