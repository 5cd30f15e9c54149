"""Chains of transvectants against Sage's own, against published counts, and against expanded polynomials."""

import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from oracles import LITERATURE
from sage.all import GF, QQ, RBF, SR, ZZ, PolynomialRing, dumps, latex, loads, matrix, maxima, prod
from sage.rings.invariants.invariant_theory import AlgebraicForm, transvectant
from samples import group, random_representation

from sage_rank1 import CircleRep, O2Rep, O3Rep, SemidirectRep, SO3Rep, SU2Rep, TooLargeError, clear_cache, options
from sage_rank1.arithmetic.echelon import LONGEST, PRIME, Echelon, times
from sage_rank1.generators.transvectants.classical_theory import highest_order, top_degree
from sage_rank1.generators.transvectants.search import ChainSearch
from sage_rank1.runtime.limits import Budget
from sage_rank1.runtime.progress import Progress

x, y = PolynomialRing(QQ, "x, y").gens()


def random_form(order, rng):
    return sum(rng.randint(1, 9) * (-1) ** rng.randint(0, 1) * x ** (order - i) * y**i for i in range(order + 1))


def degrees(elements):
    return [f.degree() for f in elements]


def test_products_in_doubles_are_exact_at_their_bound():
    size, entry = 2 * LONGEST + 5, 2**19 + 1
    found = times(np.full((2, size), float(entry)), np.full((size, 2), float(-entry)), PRIME)
    assert (int(found[1, 1]) + size * entry**2) % PRIME == 0 and abs(found).max() <= entry


@pytest.mark.parametrize("seed", range(6))
def test_elimination_picks_the_rows_that_sage_does(seed):
    rng = np.random.RandomState(seed)
    rows = rng.randint(-9, 9, (150, 60)) @ (rng.randint(-9, 9, (60, 90)) * (rng.rand(90) < (0.3, 1)[seed % 2]))
    rows[rng.rand(150) < 0.3] = 0
    rows[:40, : 15 * seed] = 0
    span = Echelon(90, PRIME)
    chosen = span.add(rows[:100].astype(float)) + [100 + i for i in span.add(rows[100:].astype(float))]
    assert tuple(chosen) == matrix(GF(PRIME), rows.tolist()).pivot_rows()


@pytest.mark.parametrize("m, n, k", [(5, 5, 4), (6, 3, 1), (4, 7, 4), (2, 2, 0), (3, 8, 3), (2, 3, 3)])
def test_transvectants_are_sages(m, n, k):
    rng, C = random.Random(m + n), SU2Rep([m, n]).all_covariants()
    (f, g), a, b = C.forms(), random_form(m, rng), random_form(n, rng)
    expected = transvectant(AlgebraicForm(2, m, a), AlgebraicForm(2, n, b), k).form() if k <= m else 0
    assert f.transvectant(g, k)([a, b]) == expected == C(f.lift()).transvectant(g.lift(), k)(a, b)


@pytest.mark.parametrize("n", [5, 6, 7, 8, 9, 10])
def test_the_invariants_of_one_form(n):
    generators, rng = SU2Rep([n]).invariants().gens(), random.Random(n)
    assert len(generators) == LITERATURE["su2-invariant-counts"]["by_form_degree"][str(n)]
    form = random_form(n, rng)
    values = SU2Rep([n]).invariants().gens_at(form)
    assert all(values) and values == [f(form(2 * x + 3 * y, x + 2 * y)) for f in generators]


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 7, 8])
def test_the_covariants_of_one_form(n):
    generators = SU2Rep([n]).all_covariants().gens()
    assert len(generators) == LITERATURE["su2-covariant-counts"]["by_form_degree"][str(n)]
    form, last = random_form(n, random.Random(n)), generators[-2]
    assert last(form(x + y, x + 2 * y)) == x.parent()(last(form))(x + y, x + 2 * y)
    if n == 6:
        assert [[f.degree(), f.order()] for f in generators] == LITERATURE["su2-V6-covariant-generators"][
            "degree_and_order"
        ]


@pytest.mark.parametrize("name", ["su2-V10-generators", "su2-V6+V4-generators"])
def test_published_degrees(name):
    case = LITERATURE[name]
    assert Counter(map(str, degrees(SU2Rep(case["rep"]).invariants().gens()))) == case["by_degree"]


@pytest.mark.parametrize("name", ["SU2", "SO3", "O3", "SU2xZ3", "SU2xA4"])
@pytest.mark.parametrize("seed", range(3))
def test_against_the_search_on_polynomials(name, seed):
    rng = random.Random(seed)
    V, W = (random_representation(group(name), rng, size) for size in (7, 4))
    R, M = V.invariants(), V.covariants(W)
    assert degrees(R.gens(max_degree=4)) == degrees(R.gens(4, algorithm="linear_algebra"))
    assert degrees(M.gens(max_degree=3)) == degrees(M.gens(3, algorithm="linear_algebra"))
    v, g = V.an_element(), V.group().an_element()
    for f in R.gens(max_degree=4):
        assert f(g * v) == f(v) == f.lift()(*v) and R(f.lift()) == f == loads(dumps(f))
    for f in M.gens(max_degree=3):
        assert f(g * v) == g * f(v) and M(list(f)) == f


@pytest.mark.parametrize(
    "module",
    [
        lambda: SU2Rep([1, 2, 3]).invariants(),
        lambda: SU2Rep([3, 3]).all_covariants(),
        lambda: SU2Rep([2, 4]).covariants(4),
        lambda: O3Rep([(1, -1), (2, -1), (0, -1)]).invariants(),
        lambda: O3Rep([(1, -1), (2, 1)]).covariants("det"),
        lambda: group("SU2xZ3").representation([(1, (1,)), (3, (2,))]).invariants(),
    ],
)
def test_a_proven_list_is_that_of_a_longer_search(module):
    clear_cache()
    complete = module().gens()
    for bound in (complete[-1].degree() + 3, 3):
        clear_cache()
        found = [f.formula() for f in module().gens(max_degree=bound)]
        assert found == [f.formula() for f in complete if f.degree() <= bound]


@pytest.mark.parametrize("n, expected", [(5, [36]), (6, [30]), (8, [16, 17, 18, 19, 20])])
def test_relations_vanish_at_other_forms(n, expected):
    R = SU2Rep([n]).invariants()
    values = R.gens_at(random_form(n, random.Random(1)) * 1000 + x**n)
    assert degrees(R.relations()) == expected and not any(r(*values) for r in R.relations())
    assert not R.relations()[0](*R.gens()) and (R.relations()[0] + R.generator_ring().gen() ** 9)(*R.gens())


def test_express():
    R, (f,) = SU2Rep([6]).invariants(), SU2Rep([6]).all_covariants().forms()
    X = PolynomialRing(R.ambient(), "X").gen()
    discriminant = sum(c * X ** (6 - i) for i, c in enumerate(R.ambient().gens())).discriminant()
    form = random_form(6, random.Random(2))
    assert R.express(discriminant)(*R.gens_at(form)) == form(x, 1).univariate_polynomial().discriminant()
    h = f.transvectant(f, 2) ** 2
    assert R.express(h.transvectant(h, 16) + 1)(*R.gens_at(form)) == h.transvectant(h, 16)(form) + 1
    M = SU2Rep([6]).covariants(16)
    assert sum(c(*R.gens()) * g for c, g in zip(M.express(h), M.gens())) == M(h)
    with pytest.raises(ValueError, match="order 16, not 0"):
        R(h)
    twelve = SU2Rep([12]).invariants()
    assert str(twelve.express(twelve.gens(max_degree=3)[1] ** 2, max_degree=6)) == "g2^2"


def test_values_over_other_rings():
    f, coefficients = SU2Rep([7]).invariants().gen(6), [3, -1, 0, 2, 5, 1, -4, 2]
    exact, t = f.lift()(*coefficients), ZZ["t"].gen()
    assert exact and f(coefficients) == f(np.array(coefficients)) == f(ZZ["x"](coefficients[::-1])) == exact
    assert f([c * t for c in coefficients]) == exact * t ** f.degree()
    assert f(SR(sum(c * x ** (7 - i) * y**i for i, c in enumerate(coefficients)))) == exact
    assert f(list(map(RBF, coefficients))).contains_exact(exact) and f(list(map(GF(101), coefficients))) == GF(101)(
        exact
    )
    assert f(list(map(float, coefficients))) == pytest.approx(float(exact))
    assert SU2Rep([4]).invariants().gen()([GF(3)(c) for c in (1, 1, 1, 0, 0)]) == 1
    for bad, message in [(x**6, "homogeneous of degree 7"), ([1, 2], "one form or 8"), ("f", "a form of degree 7")]:
        with pytest.raises((TypeError, ValueError), match=message):
            f(bad)


def test_a_long_generator_is_expanded_only_on_demand():
    f = SU2Rep([10]).invariants().gens()[-1]
    options.memory_limit = 0.05
    g = loads(dumps(2 * f**2 - f))
    assert g == f * (2 * f - 1) != f and g.degree() == 42 and len({f, f + 0, g}) == 2
    assert repr(f) == f.formula() and len(f.formula()) < 300 and ")_{" in latex(f.formula())
    with pytest.raises(TooLargeError, match="formula"):
        f.lift()
    short = SU2Rep([5]).invariants().gen(1)
    assert repr(short) != str(short) == str(short.lift()) and maxima(short) == maxima(short.lift())


def test_a_refusal_depends_on_the_budget_alone():
    for V in (SU2Rep([11]), SU2Rep([7, 7]), SU2Rep([8, 6])):
        with pytest.raises(NotImplementedError, match=r"max_degree.*\ndegree \d+ is within"):
            V.invariants().gens()
    clear_cache()
    options.proof_time = 0.01
    with pytest.raises(NotImplementedError, match="proof_time"):
        SU2Rep([5, 2]).invariants().gens()
    options.proof_time = 20
    assert SU2Rep([5, 2]).invariants().ngens() == 29


@pytest.mark.parametrize(
    "algebra",
    [
        lambda: CircleRep([1, 2, -3, -1]).invariants(),
        lambda: CircleRep([1, 2]).invariants(),
        lambda: CircleRep([1, 2]).onshell(),
        lambda: O2Rep([1, 2], det=1).invariants(),
        lambda: SemidirectRep([1]).invariants(),
        lambda: SU2Rep([1]).onshell(),
        lambda: SU2Rep([1] * 4).invariants(),
        lambda: SO3Rep([2, 1]).invariants(),
        lambda: SU2Rep([3]).all_covariants(),
    ],
)
def test_hironaka_decompositions_span_freely(algebra):
    R = algebra()
    primary, secondary, t = R.primary_invariants(), R.secondary_invariants(), ZZ["t"].gen()
    assert R.hilbert_series() * prod(1 - t ** f.degree() for f in primary) == sum(t ** f.degree() for f in secondary)
    level = [(f, 0) for f in secondary if f.degree() <= 8]
    for f, first in level:
        level += [(f * g, i) for i, g in enumerate(primary) if i >= first and f.degree() + g.degree() <= 8]
    rows = [f._normal().monomial_coefficients() for f, _ in level]
    columns = list({e for row in rows for e in row})
    assert matrix([[row.get(e, 0) for e in columns] for row in rows]).rank() == len(rows)


def test_degrees_of_parameters():
    assert degrees(SU2Rep([8]).invariants().primary_invariants()) == [2, 3, 4, 5, 6, 7]
    assert degrees(SU2Rep([5]).invariants().secondary_invariants([4, 8, 18])) == [0, 12, 24]
    with pytest.raises(ValueError, match="no primary invariants"):
        SU2Rep([5]).invariants().primary_invariants([4, 8, 10])
    with pytest.raises(ValueError, match="Cohen-Macaulay"):
        SU2Rep([1, 1]).onshell().primary_invariants()
    with pytest.raises(NotImplementedError, match="proof_time"):
        SU2Rep([9]).invariants().primary_invariants()


@pytest.mark.parametrize("orders, top", [([4], 8), ([5], 21), ([6], 17), ([8], 14), ([3, 2], 9), ([4, 3], 8)])
def test_nothing_lies_past_the_published_bounds(orders, top):
    """Products alone must span every block: in degrees above the published one, and orders above Grace and Young's."""
    search = ChainSearch(orders, Progress("test"), Budget())
    for degree in range(2, min(top, top_degree(orders, None) or top) + 1):
        search.run(search.blocks(degree, None))
    beyond = 0
    for degree in product(range(top + 1), repeat=len(orders)):
        for order in search.dimensions.by_order(degree) if 0 < sum(degree) <= top else ():
            if order <= highest_order(max(orders)) + 8:
                assert len(search.products.basis((*degree, order))) == search.dimensions((*degree, order))
                beyond += order > highest_order(max(orders)) or sum(degree) > (top_degree(orders, None) or top)
    assert beyond > 10
