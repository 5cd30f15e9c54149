"""Odd summands, against counts, explicit exterior algebras and published multiplicities."""

from collections import Counter
from itertools import combinations
from random import Random

import pytest
from oracles import LITERATURE, highest_weights, terms, weight_counts
from sage.all import QQ, dumps, loads, matrix, prod
from samples import GROUPS, group, random_representation

from sage_rank1 import CircleRep, O2Rep, O3Group, SO3Rep, SU2Rep, TensorRep, TorusRep, survey


@pytest.mark.parametrize("seed", range(20))
def test_against_a_count_of_monomials(seed):
    rng, is_su2 = Random(seed), seed % 2
    labels = [rng.randint(0 if is_su2 else -3, 3) for _ in range(3 if is_su2 else 6)]
    places = rng.sample(range(len(labels)), rng.randint(1, 3))
    V, target = (SU2Rep if is_su2 else CircleRep)(labels).odd(places), rng.randint(0, 2)
    degrees = [(rng.randint(1, 2), rng.randint(-2, 2)) for _ in labels]
    owners = [i for i, U in enumerate(V.summands()) for _ in U.weights()]
    odd, (grading, x) = [j for j, i in enumerate(owners) if i in places], map(list, zip(*degrees))
    M = V.covariants(target)
    for signed in (False, True):
        counts = weight_counts([(a,) for a in V.weights()], [degrees[i] for i in owners], 8, odd, 1 - 2 * signed)
        expected = highest_weights(counts, (target,), [0] * is_su2)
        H = M.hilbert_series(grading, fugacities={"x": x}, signed=signed)
        for series in (H, H + 0):
            assert {(d, *e): c for d in range(8) for e, c in terms(series[d]).items()} == expected
        totals = [sum(c for e, c in expected.items() if e[0] == d) for d in range(8)]
        assert [M.hilbert_function(d, grading, signed) for d in range(8)] == totals
        assert M.hilbert_series(grading, signed=signed).coefficients(8) == totals
        assert loads(dumps(M.hilbert_series(grading, False, signed=signed))).coefficients(8) == totals
    assert [len(M.basis(d, grading)) for d in range(5)] == M.hilbert_series(grading).coefficients(5)


def fixed_in_an_exterior_power(V, k):
    subsets = list(combinations(range(V.dimension()), k))
    matrices = [V.matrix(g) for g in V.group().topological_generators()]
    minors = [
        matrix([[m.matrix_from_rows_and_columns(a, b).det() for b in subsets] for a in subsets]) for m in matrices
    ]
    return len(subsets) - matrix([row for m in minors for row in m - 1]).rank()


@pytest.mark.parametrize("name", GROUPS)
def test_every_group(name):
    rng = Random(name)
    V = random_representation(group(name), rng, 4, 2)
    expected = [1] + [fixed_in_an_exterior_power(V, k) for k in range(1, V.dimension() + 1)]
    R = V.odd().invariants()
    assert R.hilbert_series().coefficients(len(expected) + 1) == [*expected, 0] and R.dimension() == sum(expected)
    both = V + V.odd()
    assert both.hilbert_series(signed=True) == 1 and loads(dumps(both)) is both and both.even() is 2 * V
    R = both.invariants()
    generators, spans = R.gens(max_degree=3), {0: [R.ambient().one()]}
    for d in range(1, 4):
        # Sage's own products of the generators span each degree, and none of them is redundant.
        def degree(f):
            return sum(next(iter(f.monomial_coefficients())))

        def rank(elements):
            keys = list({e for f in elements for e in f.monomial_coefficients()})
            return matrix([[f.monomial_coefficients().get(e, 0) for e in keys] for f in elements]).rank() if keys else 0

        products = [g * f for g in generators if degree(g) < d for f in spans[d - degree(g)]]
        new = [g for g in generators if degree(g) == d]
        spans[d] = R.basis(d)
        assert rank(products) + len(new) == rank(products + new + spans[d]) == R.hilbert_function(d)
        assert all(f in R for f in products)


def test_a_rotation_fixes_the_generators():
    V = TensorRep(O3Group(), ["i", "(ij)", "i"]).odd([0, 2])
    R = V.invariants()
    m, x = V.matrix(O3Group()(matrix([[1, 2, 2], [2, 1, -2], [2, -2, 1]]) / 3)).change_ring(QQ), R.ambient().gens()
    images = [sum(c * y for c, y in zip(row, x)) for row in m]
    for f in R.gens(max_degree=4):
        assert sum(c * prod(y**k for y, k in zip(images, e)) for e, c in f.monomial_coefficients().items()) == f != 0
    assert x[0] not in R and x[0] * x[1] == -x[1] * x[0]


@pytest.mark.parametrize(
    "V",
    [
        CircleRep([1, -3]) + CircleRep([2, -1]).odd(),
        SU2Rep([2]) + SU2Rep([1, 2]).odd(),
        O2Rep([1]) + O2Rep([3]).odd(),
        TorusRep([[1, -1, 0, 2], [0, -1, 1, -1]]).odd([3]),
    ],
)
def test_the_proven_list_is_all_that_a_search_finds(V):
    assert V.invariants().gens() == V.invariants().gens(max_degree=9) != ()
    M = V.covariants(V.summands()[0].even())
    assert M.gens() == M.gens(max_degree=8) and all(f in M for f in M.gens())


def test_published_multiplicities():
    for case in LITERATURE["fermions-in-a-shell"]["values"]:
        V, spin = SU2Rep([2 * QQ(case["j"])]), 2 * QQ(case["J"])
        assert V.exterior_power(case["n"]).multiplicity(SU2Rep([spin])) == case["multiplicity"]
        assert V.odd().covariants(spin).hilbert_function(case["n"]) == case["multiplicity"]
        assert V.odd().all_covariants().hilbert_series(order=True)[case["n"], spin] == case["multiplicity"]


def test_multiplicities_against_a_count():
    for power, odd in (SU2Rep([7]).exterior_power(4), range(8)), (SU2Rep([7]).symmetric_power(4), ()):
        counts = weight_counts([(a,) for a in range(-7, 8, 2)], [(1,)] * 8, 5, odd)
        assert [power.multiplicity(k) for k in range(30)] == [
            highest_weights(counts, (k,), [0]).get((4,), 0) for k in range(30)
        ]
    assert O2Rep([1]).tensor_square().multiplicity("det") == 1 == TensorRep(O3Group(), "ij").multiplicity(2)
    with pytest.raises(ValueError, match="irreducible"):
        SO3Rep([1]).multiplicity(SO3Rep([1, 1]))
    with pytest.raises(ValueError, match="same group"):
        SO3Rep([1]).multiplicity(SU2Rep([2]))


def test_parity_follows_the_operations():
    V = CircleRep([1, 2]).odd([1])
    assert V.dual() is CircleRep([-1, -2]).odd([1]) and V.summands() == [CircleRep([1]), CircleRep([2]).odd()]
    assert V.tensor(V) is CircleRep([2, 4, 3, 3]).odd([2, 3]) and V.odd() is V.even().odd() and 0 * V is CircleRep([])
    assert V.outer_tensor(V) is TorusRep([[1, 1, 2, 2], [1, 2, 1, 2]]).odd([1, 2])
    assert V.covariants(V).hilbert_series(signed=True) == V.covariants(1).hilbert_series(signed=True) - V.covariants(
        2
    ).hilbert_series(signed=True)
    results = survey([V, V.even()], lambda U: U.covariants(4).hilbert_function(2))
    assert (results[V], results[V.even()]) == (0, 1)


def test_what_has_no_meaning_says_so():
    V = SU2Rep([1]) + SU2Rep([2]).odd()
    for call in (V.onshell, V.moment_map, V.invariants().relations, lambda: V.symmetric_power(2)):
        with pytest.raises(NotImplementedError, match="odd|commuting"):
            call()
    with pytest.raises(TypeError, match="True or False"):
        V.hilbert_series(signed="no")


def test_low_terms_do_not_expand_the_whole_exterior_algebra():
    V = CircleRep([1, -1] * 20).odd()
    H = V.hilbert_series("max")
    assert H.truncate(3).number_of_terms() == 1 + 20 * 20 and H[(1,) * 6 + (0,) * 34] == 1
    degrees = [1000 + k**3 for k in range(40)]
    pairs = [a + b for a in degrees[::2] for b in degrees[1::2]]
    assert V.hilbert_series(degrees, expand=False)[2009] == pairs.count(2009) == 1


def test_many_odd_summands_to_the_first_power():
    orders = [1, 2, 3, 4, 5] * 2
    weights = Counter([0])
    for n in [*orders, 2]:
        weights = sum((Counter({a + b: c for a, c in weights.items()}) for b in range(-n, n + 1, 2)), Counter())
    assert (SU2Rep(orders).odd() + SU2Rep([2])).hilbert_function([1] * 11, "max") == weights[0] - weights[2]
