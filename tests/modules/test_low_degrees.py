"""A low degree never costs the whole series: these tests fail if a residue is so much as listed."""

from itertools import combinations_with_replacement
from random import Random

import pytest
from oracles import binary_form_coefficients, circle_coefficients, count_monomials
from samples import GROUPS, group, random_representation

from sage_rank1 import CircleRep, DiagonalRep, O2Rep, O3Rep, SO3Rep, SU2Rep, clear_cache
from sage_rank1.counting import galois
from sage_rank1.residues.analysis.poles import Pole


@pytest.fixture
def no_residues(monkeypatch):
    clear_cache()
    for method in ("section", "fraction"):
        monkeypatch.setattr(Pole, method, lambda self: pytest.fail("a residue was computed"))


def test_many_summands(no_residues):
    assert SO3Rep(range(13)).hilbert_function(3) == 195
    assert O3Rep([(l, (-1) ** l) for l in range(7)] * 8).hilbert_function(3) == 9760
    assert SU2Rep([9]).exterior_power(4).covariants(16).hilbert_function(1) == 2
    assert SO3Rep(range(30)).hilbert_function(3) == binary_form_coefficients(range(0, 60, 2), 0, 4)[3]
    assert SO3Rep(range(9)).hilbert_function(12) == binary_form_coefficients(range(0, 18, 2), 0, 13)[12]
    weights = [a for d in range(12) for a in range(-d, d + 1, 2)]
    highest = sum(circle_coefficients(weights, w, 5)[4] for w in (0, 1))
    assert SU2Rep(range(12)).all_covariants().hilbert_function(4) == highest


@pytest.mark.parametrize("order", [101, 10007, 10**4])
def test_a_large_cyclic_factor(order, request):
    if order != 10**4:  # its small subgroups may well take residues
        request.getfixturevalue("no_residues")
    weights, residues = [1, 2, -3, 4, -1, 0], [1, 2, 5, 7, -1, order // 2]
    V = DiagonalRep(weights, [(order, residues)])
    for d in (4, 6):
        monomials = [
            m
            for m in combinations_with_replacement(range(6), d)
            if not sum(weights[i] for i in m) and not sum(residues[i] for i in m) % order
        ]
        assert monomials and V.hilbert_function(d) == len(monomials)
        assert V.hilbert_function((d - 2, 2), [(1, 0)] * 4 + [(0, 1)] * 2) == sum(m[-3] < 4 <= m[-2] for m in monomials)


@pytest.mark.parametrize("name", GROUPS)
def test_expanding_the_roots_of_unity_gives_the_same_dimensions(name, monkeypatch):
    rng = Random(name + "low")
    V, W = random_representation(group(name), rng, 8), random_representation(group(name), rng, 4)
    modules = [V.covariants(W), W.onshell()]
    expected = [M.hilbert_series().coefficients(5) for M in modules]
    clear_cache()
    monkeypatch.setattr(galois, "size_bound", lambda terms, spans, *rest: 10**9 * (terms == 1 and not any(spans)))
    monkeypatch.setattr(galois, "_size", lambda *arguments: 0)
    assert [[M.hilbert_function(d) for d in range(5)] for M in modules] == expected


def test_knapsacks_and_slack():
    weights = [12, 17, 17, 30]
    for target in (0, 1, 121):
        expected = count_monomials(weights, [0] * 4, target, 1).get((0,), 0)
        assert CircleRep(weights).covariants(target).hilbert_function(0, [0] * 4) == expected
    weights, degrees = [5, -7, 3, 3, -2, 4, -1, -1], [1, 2, 1, 1, 1, 3, 0, 0]
    assert (
        CircleRep(weights).covariants(2).hilbert_function(14, degrees) == count_monomials(weights, degrees, 2, 15)[14,]
    )


def test_low_generators_and_relations_among_very_many(no_residues):
    weights = [a for a in range(-16, 17) if a]
    R = CircleRep(weights).invariants()
    dimensions = circle_coefficients(weights, 0, 4)
    assert len(R.gens(max_degree=3)) == dimensions[2] + dimensions[3] and R.relations(max_degree=4) == []
    assert len(O2Rep(range(1, 17)).invariants().gens(max_degree=3)) == 16 + dimensions[3] // 2
