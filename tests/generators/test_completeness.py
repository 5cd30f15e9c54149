"""Generators that the series proves complete, against publications and against a search in higher degrees."""

import pytest
from sage.all import QQ

from sage_rank1 import CircleRep, O2Rep, SO3Rep, SU2Rep, TorusRep, clear_cache, options
from sage_rank1.counting.hilbert_function import TotalCounts
from sage_rank1.generators import completeness
from sage_rank1.generators.search import Search
from sage_rank1.runtime.limits import Budget

QUBIT, PHASE = SU2Rep([1]), CircleRep([1])


def degrees(generators):
    return [f.degree() for f in generators]


@pytest.mark.parametrize(
    "M, expected",
    [
        # Luque and Thibon, The polynomial invariants of four qubits.
        (QUBIT.outer_tensor(QUBIT, QUBIT, QUBIT).invariants(), [2, 4, 4, 6]),
        # Luque, Thibon and Toumazet, Unitary invariants of qubit systems.
        (QUBIT.outer_tensor(QUBIT, QUBIT, PHASE).cotangent_lift().invariants(), [2, 4, 4, 4, 6, 8, 12]),
        # The first fundamental theorem: four vectors under SO(4), and the mesons of U(2).
        ((4 * QUBIT.outer_tensor(QUBIT)).invariants(), [2] * 10 + [4]),
        ((3 * QUBIT.outer_tensor(PHASE)).cotangent_lift().invariants(), [2] * 9),
        # On shell, the mesons have trace 0.
        ((2 * QUBIT.outer_tensor(PHASE)).onshell(), [2] * 3),
        ((3 * QUBIT.outer_tensor(PHASE)).onshell(), [2] * 8),
        # A matrix M under SO(3) x SO(3): M, its cofactors, and M M^T M.
        (SO3Rep([1]).outer_tensor(SO3Rep([1])).covariants((1, 1)), [1, 2, 3]),
        (QUBIT.outer_tensor(PHASE).invariants(), []),
    ],
)
def test_known_generators(M, expected):
    assert degrees(M.gens()) == expected


@pytest.mark.parametrize(
    "M",
    [
        SU2Rep([3]).outer_tensor(QUBIT).invariants(),
        QUBIT.outer_tensor(O2Rep([1, 1])).invariants(),
        QUBIT.outer_tensor(QUBIT, QUBIT).onshell(),
        QUBIT.outer_tensor(QUBIT, QUBIT).covariants((1, 1, 1)),
        (QUBIT.outer_tensor(QUBIT) + QUBIT.outer_tensor(SU2Rep([0])).odd()).invariants(),
    ],
)
def test_nothing_lies_above(M):
    found = list(map(str, M.gens()))
    clear_cache()
    assert found == list(map(str, M.gens(max_degree=8))) != []


@pytest.mark.parametrize(
    "V", [SU2Rep([5]), SU2Rep([6]), SU2Rep([2, 3]), SO3Rep([1] * 3), O2Rep([1, 2]), SU2Rep([4, 2])]
)
def test_the_proof_agrees_with_the_other_methods(V):
    R = V.invariants()
    found = completeness.proven_generators(Search(R._action(), TotalCounts(V.space)))
    assert list(map(R._action().degree_of, found)) == degrees(R.gens())


def test_a_subalgebra_is_not_taken_for_the_whole():
    """Three vectors have a determinant. A parameter that is given twice, or a false determinant, proves nothing."""
    V = SO3Rep([1] * 3)
    search = Search(V.invariants()._action(), TotalCounts(V.space))
    search.up_to(3, Budget())
    parameters = [{(i,): 1} for i in range(6)]
    assert completeness._tried(search, parameters, [1, 0, 0, 1], Budget()) == 3
    assert completeness._tried(search, [parameters[1], *parameters[1:]], [1, 0, 0, 1], Budget()) is None
    search.found = search.found[:-1]
    assert completeness._tried(search, parameters, [1, 0, 0, 1], Budget()) is None


def test_a_reducible_characteristic_polynomial_is_no_proof():
    action = SO3Rep([1]).invariants()._action()
    points = completeness.ModularPoints(action, next(action.numbers.primes(1))[0], 1)
    verdicts = [
        completeness._is_irreducible([(0, 1, (0, 0), 1), (1, 0, square, 1)], 2, points, Budget())
        for square in [(1, 1), (2, 2), (2, 0)]
    ]
    assert verdicts == [True, False, False]


def test_three_qubits_are_a_hypersurface():
    R = QUBIT.outer_tensor(QUBIT, QUBIT, PHASE).cotangent_lift().invariants()
    t = QQ["t"].gen()
    H = R.hilbert_series().rational_function()
    for f in R.gens():
        H *= 1 - t ** f.degree()
    assert 1 - t**24 == H


@pytest.mark.parametrize("count", [6, 8])
def test_a_refusal_names_max_degree(count):
    with pytest.raises(NotImplementedError, match="max_degree.*proof_time"):
        QUBIT.outer_tensor(*[QUBIT] * (count - 1)).invariants().gens()


def test_the_proof_keeps_to_its_allowance():
    clear_cache()
    options.proof_time = 0.01
    with pytest.raises(NotImplementedError, match="within 0.01 s"):
        QUBIT.outer_tensor(QUBIT, QUBIT, QUBIT).invariants().gens()


def test_generators_that_relations_cancel_in_the_series_are_not_missed():
    """The numerator is 4t^5 + t^12, but there are generators up to degree 13. A torus alone needs no such proof."""
    V = TorusRep([[1, 5, -1, 0, 0, 0, 0], [0, 0, 0, 1, 3, -1, 0], [0, 0, 0, 0, 0, 0, 1]])
    W = TorusRep([[0, 0, 1, 3, 0], [0, 1, 0, 2, 0], [11, 8, 8, 0, 12]])
    assert degrees(V.covariants(W).gens())[-1] == 13
    with pytest.raises(NotImplementedError, match="from the series"):
        SU2Rep([0]).outer_tensor(V).covariants(SU2Rep([0]).outer_tensor(W)).gens()
