"""Shells whose moment map is no regular sequence, against linear algebra and against Koszul's formula."""

from itertools import combinations_with_replacement
from random import Random

import pytest
from oracles import laurent_at_one, terms
from sage.all import GF, matrix, prod
from samples import group, random_representation

from sage_rank1 import CircleRep, O2Rep, O3Rep, SU2Rep, TorusRep, clear_cache
from sage_rank1.groups.interface import Space
from sage_rank1.polynomials import initial_ideal

QUBIT, PHASE = SU2Rep([1]), CircleRep([1])
IRREGULAR = [
    QUBIT.outer_tensor(QUBIT),
    2 * QUBIT.outer_tensor(PHASE),
    QUBIT.outer_tensor(CircleRep([2, 2])) + SU2Rep([0]).outer_tensor(CircleRep([0])),
    QUBIT.outer_tensor(O2Rep([1])),
    O3Rep([(1, -1)]).outer_tensor(QUBIT),
    group("SU2xZ3").representation([(1, (1,)), (1, (0,))]).outer_tensor(PHASE),
    QUBIT.outer_tensor(group("Z4").representation([(1, (1,))])),
]


def by_linear_algebra(V, W, degree):
    """The rank that the maps off shell add to the multiples of the moment map, modulo a prime."""
    S, field = V.onshell(), GF(30241)  # it is 1 modulo 12
    P, lift = S.ambient(), V.cotangent_lift()
    root = P.base_ring().polynomial().change_ring(field).any_root() if P.base_ring().degree() > 1 else 1

    def row(components):
        pairs = [((j, e), c) for j, f in components for e, c in terms(f).items()]
        return {key: sum(field(q) * root**k for k, q in enumerate(c.list())) for key, c in pairs}

    maps = [row(enumerate(f)) for f in lift.covariants(W).basis(degree)]
    factors = [prod(own, P.one()) for own in combinations_with_replacement(P.gens(), degree - 2)] if degree > 1 else []
    ideal = [row([(j, mu * m)]) for mu in S.moment_map() for m in factors for j in range(W.dimension())]
    columns = {key: k for k, key in enumerate({key for own in maps + ideal for key in own})}
    entries = {(i, columns[key]): c for i, own in enumerate(ideal + maps) for key, c in own.items()}
    whole = matrix(field, len(ideal + maps), len(columns), entries, sparse=False)
    return whole.rank() - whole[: len(ideal)].rank()


@pytest.mark.parametrize("V", IRREGULAR, ids=range(len(IRREGULAR)))
def test_against_linear_algebra(V):
    S, trivial = V.onshell(), V.target("trivial")
    assert S._space.needs_initial_ideal()
    for M, W, top in [(S, trivial, 4), (S.covariants(V.summands()[0]), V.summands()[0], 3)]:
        expected = [by_linear_algebra(V, W, d) for d in range(top + 1)]
        clear_cache()
        assert [M.hilbert_function(d) for d in range(top + 1)] == expected
        assert M.hilbert_series().coefficients(top + 1) == expected == [len(M.basis(d)) for d in range(top + 1)]
        H = M.hilbert_series()
        assert H.pole_order() <= M.delta()
        assert [M.laurent(m) for m in range(3)] == laurent_at_one(H.rational_function(), -M.delta(), 3)


def test_two_gauge_theories():
    first, second = QUBIT.outer_tensor(QUBIT, QUBIT).onshell(), (2 * QUBIT.outer_tensor(PHASE)).onshell()
    assert first.hilbert_series().coefficients(9)[::2] == [1, 1, 3, 3, 5]
    assert second.hilbert_series().coefficients(9)[::2] == [1, 3, 5, 7, 9]
    # The mesons of the second are the 2 by 2 matrices of square 0: one irreducible of each integer spin.
    z1, z2 = (refined := second.hilbert_series(fugacities="flavour")[4]).parent().gens()
    assert refined == sum((z1 / z2) ** k for k in range(-2, 3))
    assert second.hilbert_function((3, 3), "cotangent") == 7 and second.hilbert_function(10**9) == 10**9 + 1
    assert second.krull_dimension() == second.delta() == 2


@pytest.mark.parametrize("seed", range(12))
def test_against_koszul_s_formula_and_the_small_shells(seed, monkeypatch):
    rng = Random(seed)
    name = ["O2", "Z6", "S3", "Q8", "SU2", "O3", "SU2xZ3", "SU2xA4", "circle"][seed % 9]
    V = random_representation(group(name), rng, 6, 2) + group(name).representation([(2, "trivial")])
    V = [
        V,
        4 * QUBIT.outer_tensor(PHASE),
        TorusRep([[1, 1, 0, 2], [0, 1, 1, -1]]),
        O2Rep([1]).outer_tensor(O2Rep([1, 2])),
    ][max(seed - 8, 0)]
    modules = V.onshell(), V.onshell().covariants(V.summands()[0])

    def answers():
        clear_cache()
        return [(M.hilbert_function(5), M.hilbert_series(), M.hilbert_function((3, 2), "cotangent")) for M in modules]

    expected = answers()
    monkeypatch.setattr(Space, "needs_initial_ideal", lambda space: space.on_shell)
    assert answers() == expected
    clear_cache()


def test_low_degrees_need_only_the_start_of_a_groebner_basis(monkeypatch):
    whole = initial_ideal.groebner_basis
    monkeypatch.setattr(initial_ideal, "groebner_basis", lambda f, e, degree: whole(f, e, degree) if degree else 1 / 0)
    clear_cache()
    S = QUBIT.outer_tensor(QUBIT, QUBIT).onshell()
    assert S.hilbert_function(4) == 3 and S.hilbert_series(expand=False).coefficients(5) == [1, 0, 1, 0, 3]
    with pytest.raises(ZeroDivisionError):
        S.hilbert_series()


@pytest.mark.parametrize("first", [SU2Rep([1, 1, 1]), QUBIT, O2Rep([1])])
def test_each_factor_may_have_its_own_degree(first):
    second = CircleRep([1, -2])
    V = first.outer_tensor(second.target("trivial")) + first.target("trivial").outer_tensor(second)
    n = len(first.summands())
    expected = first.onshell().hilbert_series() * second.onshell().hilbert_series([1, 2, 3, 2])
    assert V.onshell().hilbert_series([1] * n + [1, 2] + [1] * n + [3, 2]) == expected
    with pytest.raises(ValueError, match="not homogeneous"):
        V.onshell().hilbert_series([1] * n + [1, 2] + [1] * n + [3, 3])
