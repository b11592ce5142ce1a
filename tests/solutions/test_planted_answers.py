"""Each input is worked out backwards from an answer that is near 0 and near the modulus."""

import numpy as np
import pytest

import solutions
from judge.problems import problem_named
from judge.problems.series import planting
from solutions.built_ins import series_method
from solutions.field import MAX_MODULUS
from solutions.reference import plain
from solutions.reference.planting import REACH, edge_answer, planted
from tests.support import P, composition_mod, series

slow = pytest.mark.slow
# The smaller a transform's prime, the more often a lazy word is past it.
MODULI = [P, 3 * 2**18 + 1, 7340033, 10**9 + 7, MAX_MODULUS]
SIZES = [
    *((q, n) for q in MODULI for n in (9, 300, 4096)),
    *(pytest.param(q, 131072, marks=slow) for q in [*MODULI, 469762049, 897581057]),
    pytest.param(P, 1_500_000, marks=slow),
]


def random(n, q, seed=0):
    return np.random.default_rng([n, seed]).integers(1, q, n)


def edges(n, q, *first, seed=0):
    answer = edge_answer(n, q, seed).astype(np.int64)
    answer[: len(first)] = first
    return answer


def assert_equal(got, answer):
    assert len(got) == len(answer) and not len(np.flatnonzero(got != answer))


def outer_for(answer, g, q):
    without_constant = np.append(0, g[1:])
    f = solutions.compose(answer, solutions.revert(without_constant, len(answer), q), modulus=q)
    return solutions.taylor_shift(f, -int(g[0]), q)


@pytest.mark.parametrize(("q", "n"), SIZES)
def test_composition(q, n):
    for seed, terms in enumerate([n, n, 2, 7]):
        answer, g = edges(n, q, seed=seed), random(terms, q, seed)
        g[0] *= seed % 2
        assert_equal(solutions.compose(outer_for(answer, g, q), g, n, q, threads=1 + seed), answer)


@pytest.mark.parametrize(
    ("q", "n", "seeds"),
    [(3 * 2**18 + 1, 4096, 5), (7340033, 16384, 30), pytest.param(P, 131072, 12, marks=slow)],
)
def test_a_series_of_its_reversion_is_x_and_never_the_modulus(q, n, seeds):
    for seed in range(seeds):
        g = np.append(0, random(n - 1, q, seed))
        h = solutions.compose(g, solutions.revert(g, modulus=q), modulus=q)
        assert_equal(h, np.eye(1, n, 1, int)[0])


@pytest.mark.parametrize("q", [2, 3, 9, 360])
@pytest.mark.parametrize("n", [500, pytest.param(60000, marks=slow)])
def test_composition_in_small_rings(q, n):
    answer, g = edges(n, q), np.append([1, 1], random(n - 2, q))
    assert_equal(solutions.compose(outer_for(answer, g, q), g, n, q), answer)


@pytest.mark.parametrize(("q", "n"), SIZES)
def test_reversion_and_iteration(q, n):
    answer = edges(n, q, 0, 1)
    inverse = solutions.revert(answer, n, q)
    assert_equal(solutions.revert(inverse, n, q), answer)
    assert_equal(solutions.iterate(inverse, -1, n, q), answer)
    if n < q and (n < 10**4 or (q, n) == (P, 131072)):  # x + ... has order q
        root = solutions.iterate(answer, pow(3, -1, q), n, q)
        assert_equal(solutions.iterate(root, 3, n, q), answer)


@pytest.mark.parametrize("n", [300, 2000, pytest.param(131072, marks=slow)])
def test_iteration_by_schroeders_equation(n):
    answer, k = edges(n, P, 0, 3), 10**18 + 3  # 3 has order P - 1, and so has the series
    assert_equal(solutions.iterate(solutions.iterate(answer, pow(k, -1, P - 1)), k), answer)


@pytest.mark.parametrize(("q", "n"), SIZES)
def test_power_projection(q, n):
    """The weights are found by projecting the answer on the powers of the inverse."""
    answer, g = edges(n, q), np.append(0, random(n - 1, q))
    weights = solutions.power_projection(solutions.revert(g, n, q), answer, n, q)
    assert_equal(solutions.power_projection(g, weights, n, q), answer)


@pytest.mark.parametrize(("q", "n"), SIZES)
def test_arithmetic(q, n):
    g, unit, without_constant = random(n, q), edges(n, q, 1), edges(n, q, 0)
    quotient = solutions.multiply(unit, solutions.inverse(g, n, q), n, q)
    assert_equal(solutions.multiply(quotient, g, n, q), unit)
    assert_equal(solutions.inverse(solutions.inverse(unit, n, q), n, q), unit)
    assert_equal(solutions.exp(solutions.log(unit, n, q), n, q), unit)
    assert_equal(solutions.log(solutions.exp(without_constant, n, q), n, q), without_constant)
    assert_equal(solutions.taylor_shift(solutions.taylor_shift(unit, -5, q), 5, q), unit)
    for k in 3, 10**6 + 1:
        assert_equal(solutions.power(solutions.power(unit, pow(k, -1, q), n, q), k, n, q), unit)


def long_outer_mod_h(answer, q):
    """With g = x + 5, f(g) is the answer plus a random multiple of h."""
    h = np.append(random(len(answer), q), 1)
    whole = solutions.multiply(h, random(len(answer), q, 1), modulus=q)
    whole[: len(answer)] += answer
    return solutions.taylor_shift(whole, -5, q), np.array([5, 1]), h


@pytest.mark.parametrize("q", MODULI)
@pytest.mark.parametrize("n", [9, 300, pytest.param(8192, marks=slow)])
def test_composition_mod_h(q, n):
    """With f = x^2 + x and any g, h = f(g) - answer leaves the answer as the remainder."""
    g, answer = random(n // 2 + 1, q), edges(n // 2 * 2, q)
    h = solutions.compose([0, 1, 1], g, len(answer) + 1, q) - np.append(answer, 0)
    assert_equal(solutions.compose_mod([0, 1, 1], g, h, q), answer)
    assert_equal(solutions.compose_mod(*long_outer_mod_h(answer, q), q), answer)


@pytest.mark.parametrize(("p", "h"), [(2, [1, 1, 1]), (P, [-3, 0, 1]), (MAX_MODULUS, [1, 0, 1])])
@pytest.mark.parametrize("n", [200, pytest.param(20000, marks=slow)])
def test_extension_fields(p, h, n):
    """A g over the prime field acts on each power of t apart."""
    g, answer = np.append([1, 1], random(n - 2, p)), edges(2 * n, p).reshape(n, 2)
    f = np.stack([outer_for(column, g, p) for column in answer.T], 1)
    assert_equal(solutions.extension.compose(f, g[:, None], p, h), answer)


def test_exact_answers_that_cancel():
    """These have no modulus, so the end of their range is where all but a little cancels."""
    pytest.importorskip("flint")
    answer, g = (edge_answer(60, 2 * REACH).astype(int) - REACH).tolist(), [10**9, 1]
    answer[-1] = 1
    f = solutions.integer.compose(answer, [-(10**9), 1])
    assert solutions.integer.compose(f, g) == answer
    product = np.convolve(np.array(answer, object), np.array(f, object)).tolist()
    assert solutions.integer.divide(product, f) == (answer, [])
    h = [3, *[0] * 7, 1]
    for way in solutions.modular.METHODS:
        balls = solutions.modular.compose(f, g, h, 40, way)
        exact = composition_mod(answer, [0, 1], h)
        assert all(x.contains(int(real)) for x, (real, _) in zip(balls, exact, strict=True))


@pytest.mark.parametrize("n", [40, pytest.param(160, marks=slow)])
def test_the_integer_built_ins(n):
    methods = pytest.importorskip("solutions.integer.methods")
    answer, g = (edge_answer(n, 2 * REACH).astype(int) - REACH).tolist(), [1000, 1]
    answer[-1] = 1
    f = solutions.integer.compose(answer, [-1000, 1])
    for name in problem_named("integer-composition").built_ins:
        assert methods.composition_method(name)(f, g) == answer, name
    product = np.convolve(np.array(answer, object), np.array(f, object)).tolist()
    for name in problem_named("integer-division").built_ins:
        assert methods.quotient_method(name)(product, f) == answer, name


def full_size(name):
    algorithm, _ = name.split("/")
    return {"naive": 2000, "kinoshita_li": 200000}.get(algorithm, 20000)


@pytest.mark.parametrize("is_full", [False, pytest.param(True, marks=slow)])
@pytest.mark.parametrize("name", series.built_ins)
def test_built_ins(name, is_full):
    n = full_size(name) if is_full else 300
    for seed in range(2):
        answer, g = edges(n, P, seed=seed), random(n, P, seed)
        g[0] *= seed
        f = outer_for(answer, g, P)
        assert_equal(series_method(name)(f.astype(np.uint32), g.astype(np.uint32), n), answer)


def text(*lines):
    return "".join(" ".join(map(str, np.ravel(line))) + "\n" for line in lines).encode()


@pytest.mark.parametrize("n", [1, 2, 3, 500, pytest.param(2**21, marks=slow)])
@pytest.mark.parametrize("constant", [0, 12345])
def test_the_shape_of_test_has_the_answer_that_it_was_made_from(n, constant):
    answer = planting.edge_answer("key", n)
    f, g = planting.planted(answer, "key", constant)
    assert len(f) == len(g) == n and g[0] == constant and g[1:].all()
    assert_equal(plain.compose(f, g, n) if n < 1000 else solutions.compose(f, g), answer)


@pytest.mark.parametrize(
    "name", ["compose", "multiply", "taylor_shift", "revert", "inverse", "exp", "log"]
)
def test_the_check_of_new_kernels_plants_its_answer(name):
    f, g = (random(50, P, seed).astype(np.uint32) for seed in range(2))
    given = {"compose": {"f": f, "g": g}, "multiply": {"f": f, "g": g}, "revert": {"g": g}}
    arguments = given.get(name, {"f": f}) | ({"c": 5} if name == "taylor_shift" else {"n": 50})
    answer = getattr(plain, name)(**planted(name, arguments))
    assert (np.minimum(answer, P - answer) <= REACH).all() and (answer == 0).sum() > 15


def planted_texts(problem, n):
    """Yield inputs of that problem, each with its answer."""
    answer, g = edges(n, P, 0, 1), np.append([1, 1], random(n - 2, P))
    if problem == "reversion":
        yield text(n, solutions.revert(answer)), answer
    elif problem == "compose-mod":
        g = g[: n // 2 + 1]
        h = (solutions.compose([0, 1, 1], g, n + 1) - np.append(answer, 0)) % P
        yield text([3, len(g), len(h)], [0, 1, 1], g, h), answer
        polynomials = long_outer_mod_h(answer[: n // 2], P)
        yield text([*map(len, polynomials)], *polynomials), answer[: n // 2]
    elif problem == "finite-rings":
        for q in 2, 5, 360:
            yield text([n, q], outer_for(answer := edges(n, q), g % q, q), g % q), answer
    else:
        answer = edges(2 * n, 7).reshape(n, 2)
        f = np.stack([outer_for(column, g % 7, 7) for column in answer.T], 1)
        yield text([7, 2], [1, 0, 1], [n, n], f, np.stack([g % 7, 0 * g], 1)), answer


@pytest.mark.parametrize("n", [8, pytest.param(2000, marks=slow)])
@pytest.mark.parametrize("name", ["reversion", "compose-mod", "finite-rings", "extension-fields"])
def test_the_other_problems_built_ins(name, n):
    problem = problem_named(name)
    for built_in in problem.built_ins:
        judged = 0
        for data, answer in planted_texts(name, min(n, 16) if "umans" in built_in else n):
            if not problem.refusal(built_in, problem.clean_input(data, "input")[1]):
                assert problem.solve(data, "input", built_in).split() == text(answer).split()
                judged += 1
        assert judged, built_in
