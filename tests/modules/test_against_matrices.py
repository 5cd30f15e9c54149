"""Every group and grading, against averages of explicit matrices."""

from random import Random

import pytest
from oracles import binary_form_coefficients, laurent_at_one, matrix_average, terms
from sage.all import QQ, CyclicPermutationGroup, E, PolynomialRing, SymmetricGroup, matrix
from samples import GROUPS, group, has_small_shell, random_representation

from sage_rank1 import DiagonalRep, O2Rep, O3Rep, SemidirectGroup, SemidirectRep, SO3Rep, SU2Group, SU2Rep, clear_cache
from sage_rank1.counting import galois


@pytest.mark.parametrize("name", GROUPS)
def test_invariants_and_covariants(name):
    rng = Random(name)
    for trial in range(4):
        V = random_representation(group(name), rng, 7)
        W = random_representation(group(name), rng, 6) if trial % 2 else None
        M = V.invariants() if W is None else V.covariants(W)
        count = len(V.summands())
        fine = [tuple(int(i == j) for j in range(count)) for i in range(count)]
        own = [(rng.randint(1, 2), rng.randint(0, 1)) for _ in range(count)]
        grading, degrees = [("total", [(1,)] * count), ("total", [(1,)] * count), ("max", fine), (own, own)][trial]
        expected = matrix_average(V, degrees, 6, W)
        H = M.hilbert_series(grading)
        assert terms(H.series(6)) == expected, (V, W)
        expanded = H.parent()(H.numerator(), H.denominator_factors())
        assert terms(expanded.series(6)) == expected, (V, W)


@pytest.mark.parametrize("name", GROUPS)
def test_shell(name):
    rng = Random(name + "shell")
    for trial in range(2):
        V = random_representation(group(name), rng, 5)
        while has_small_shell(V):
            V = random_representation(group(name), rng, 5)
        W = random_representation(group(name), rng, 4) if trial else None
        M = V.onshell() if W is None else V.onshell().covariants(W)
        count = len(V.summands())
        expected = matrix_average(V.cotangent_lift(), [(1, 0)] * count + [(0, 1)] * count, 6, W, shell=True)
        H = M.hilbert_series("cotangent")
        assert terms(H.parent()(H.numerator(), H.denominator_factors()).series(6)) == expected, (V, W)
        total = [sum(c for e, c in expected.items() if sum(e) == d) for d in range(6)]
        assert M.hilbert_series().coefficients(6) == total, (V, W)


@pytest.mark.parametrize("name", GROUPS)
def test_direct_answers_equal_those_of_the_series(name):
    rng = Random(name + "direct")
    for trial in range(6):
        V, W = (random_representation(group(name), rng, most, 4) for most in (6, 4))
        M = [V.invariants(), V.covariants(W), V.onshell(), V.onshell().covariants(W)][trial % 4]
        clear_cache()
        gammas = [M.laurent(m) for m in range(M.delta() + 3)]
        values = [M.hilbert_function(d) for d in (0, 1, 5, 31, 150)]
        far = M.hilbert_function(10**30 + 1)
        H = M.hilbert_series()
        assert gammas == laurent_at_one(H.rational_function(), -M.delta(), len(gammas)), M
        coefficients = H.coefficients(151)
        assert values == [coefficients[d] for d in (0, 1, 5, 31, 150)], M
        Q = M.quasi_polynomial()
        start = Q.valid_from()
        assert far == Q(10**30 + 1) and all(Q(d) == coefficients[d] for d in range(start, 151)), M
        assert start == 0 or Q(start - 1) != coefficients[start - 1]
        assert H.pole_order() <= M.delta() and (trial % 2 or H.pole_order() == M.krull_dimension())


def test_integrating_before_the_roots_of_unity_are_cleared(monkeypatch):
    V = SemidirectGroup(14).representation([(1, (1,)), (2, (3,)), (0, (1,))])
    W = V.group().representation([(1, (2,))])
    monkeypatch.setattr(galois, "FEW_TERMS", 0)
    assert terms(V.covariants(W).hilbert_series().series(9)) == matrix_average(V, [(1,)] * 3, 9, W)


def test_binary_icosahedral_average():
    # That group of order 120 has no invariant binary form of degree 1 to 11, so it stands in for SU(2) below that.
    G, e = SU2Group(), E(5)
    a, b = e - e**4, e**2 - e**3
    generators = [G([[e**3, 0], [0, e**2]]), G(matrix([[-a, b], [b, a]]) / (e + e**4 - e**2 - e**3))]
    elements = [G.one()]
    for g in elements:
        elements += [h for h in (g * f for f in generators) if h not in elements]
    assert len(elements) == 120
    V, W = SU2Rep([1, 2]), SU2Rep([1])
    total = sum(V.matrix(g).charpoly().reverse().inverse_series_trunc(6) * W.character(~g) for g in elements)
    assert total.padded_list(6) == [120 * c for c in V.covariants(W).hilbert_series().coefficients(6)]


def test_binary_forms_against_cayley_and_sylvester():
    rng = Random(5)
    for _ in range(25):
        degrees, order = [rng.randint(0, 7) for _ in range(rng.randint(1, 3))], rng.randint(0, 9)
        found = SU2Rep(degrees).covariants(order).hilbert_series().coefficients(14)
        assert found == binary_form_coefficients(degrees, order, 14)


@pytest.mark.parametrize("degrees", [[], [0], [1], [3], [2, 2], [1, 4], [5]])
def test_all_covariants_by_degree_and_order(degrees):
    A = SU2Rep(degrees).all_covariants()
    by_order = [binary_form_coefficients(degrees, order, 7) for order in range(31)]
    assert A.hilbert_series().coefficients(7) == list(map(sum, zip(*by_order)))
    H = A.hilbert_series(order=True)
    assert all(H[d, order] == by_order[order][d] for d in range(7) for order in range(0, 31, 3))
    assert H(q=1) == A.hilbert_series() or H(H.parent().gens()[0], 1) == A.hilbert_series()


def test_isomorphic_groups_agree():
    z2 = SemidirectGroup(SymmetricGroup(2), [-1])
    trivial, sign = sorted(z2.finite_group().irreducible_characters(), key=lambda chi: -int(sum(chi.values())))
    V = z2.representation([(2, "trivial"), (3, "trivial"), (0, sign), (0, trivial)])
    assert V.hilbert_series("max") == O2Rep([2, 3], det=1, trivial=1).hilbert_series("max")
    assert (
        SemidirectRep([1, 4], SemidirectGroup(2)).onshell().hilbert_series() == O2Rep([1, 4]).onshell().hilbert_series()
    )
    assert SO3Rep([1, 3]).covariants(2).hilbert_series("max") == SU2Rep([2, 6]).covariants(4).hilbert_series("max")
    product = SU2Group(CyclicPermutationGroup(2)).representation([(2, (1,)), (4, (0,)), (0, (1,))])
    assert product.onshell().hilbert_series() == O3Rep([(1, -1), (2, 1), (0, -1)]).onshell().hilbert_series()
    assert DiagonalRep([1, -2, 3]).hilbert_series("max") == DiagonalRep([1, -2, 3], [(5, [1, 3, 3])]).hilbert_series(
        "max"
    )


@pytest.mark.parametrize("degree", [1, 2])
def test_shells_that_are_no_complete_intersection(degree):
    t = PolynomialRing(QQ, "t").gen()
    true = (1 + t**2) / (1 - t**2) ** (2 * degree - 2)
    assert SU2Rep([degree]).onshell().hilbert_series() == true
    assert SU2Rep([0, degree]).onshell().hilbert_series() == true / (1 - t) ** 2
    # Singular counts the quotient by the moment map, which is the sum of all covariants with their dimensions.
    R = SU2Rep([degree]).onshell()
    quotient = R.ambient().ideal(R.moment_map()).hilbert_series()
    total = sum((k + 1) * R.covariants(k).hilbert_series().series(6) for k in range(12))
    assert total == total.parent().change_ring(QQ)(quotient).add_bigoh(6)
