"""Groups of any rank with a finite part, which are only data for the one structure."""

from itertools import combinations, permutations

import pytest
from oracles import coset_average
from sage.all import QQ, block_diagonal_matrix, diagonal_matrix, dumps, identity_matrix, loads, matrix, polygen
from spellings import su2_matrices

from sage_rank1 import MatrixRep

t = polygen(QQ, "t")


def unit(size, i, j):
    return matrix(QQ, size, {(i, j): 1}, sparse=False)


def orthogonal(n):
    """O(n) on its vectors."""
    rotations = [unit(n, i, j) - unit(n, j, i) for i, j in combinations(range(n), 2)]
    return MatrixRep([diagonal_matrix([-1] + [1] * (n - 1))], rotations)


def on_party(m, k, n):
    return identity_matrix(2**k).tensor_product(m).tensor_product(identity_matrix(2 ** (n - k - 1))).dense_matrix()


def moving_parties(order):
    n = len(order)
    images = [sum((i >> k & 1) << order[k] for k in range(n)) for i in range(2**n)]
    return sum(unit(2**n, image, i) for i, image in enumerate(images))


def qubits(n):
    """SU(2) on each of n qubits, and their permutations."""
    generators = [moving_parties([1, 0, *range(2, n)]), moving_parties([*range(1, n), 0])]
    return MatrixRep(generators, [on_party(m, k, n) for k in range(n) for m in su2_matrices(1)])


def test_o4_on_vectors_and_matrices():
    V = orthogonal(4)
    assert (5 * V).hilbert_series().rational_function() == (1 - t**10) / (1 - t**2) ** 15  # Gram's determinant is 0
    # In the weight basis the metric is antidiagonal, and a reflection swaps the middle vectors.
    weights = [(1, 0), (0, 1), (0, -1), (-1, 0)]
    roots = [unit(4, 0, 1) - unit(4, 2, 3), unit(4, 0, 2) - unit(4, 1, 3)]
    one, swap = identity_matrix(QQ, 4), unit(4, 0, 0) + unit(4, 1, 2) + unit(4, 2, 1) + unit(4, 3, 3)
    expected = coset_average(
        weights + [(a + c, b + d) for a, b in weights for c, d in weights],
        [block_diagonal_matrix(m, m.tensor_product(one) + one.tensor_product(m)) for m in roots],
        [block_diagonal_matrix(f, f.tensor_product(f)) for f in (one, swap)],
        4,
    )
    assert (V + V.tensor(V)).hilbert_series(expand=False).coefficients(4) == expected


def test_o4_has_polynomials_a_shell_and_a_pickle():
    V = orthogonal(4)
    R, g = (2 * V).invariants(), V.group().an_element()
    v = (2 * V).an_element()
    assert [f.degree() for f in R.gens()] == [2, 2, 2] and all(f(g * v) == f(v) for f in R.gens())
    # By the first fundamental theorem, 8 vectors have 36 products. Those of the moment map with each two are 28.
    assert [(4 * V).onshell().hilbert_function(d) for d in (2, 4)] == [36, 36 * 37 // 2 - 28]
    assert loads(dumps(V)) is V and V.is_faithful() and V.is_irreducible()


def test_two_states_of_two_qubits_in_any_order():
    weights = [(1, 1), (1, -1), (-1, 1), (-1, -1)] * 2
    roots = [block_diagonal_matrix([on_party(unit(2, 0, 1), k, 2)] * 2) for k in range(2)]
    cosets = [block_diagonal_matrix([moving_parties(order)] * 2) for order in permutations(range(2))]
    assert (2 * qubits(2)).hilbert_series().coefficients(5) == coset_average(weights, roots, cosets, 5)


def test_three_qubits_in_any_order():
    V = qubits(3)
    assert V.hilbert_series().rational_function() == 1 / (1 - t**4)  # Cayley's hyperdeterminant
    # The norm, and the sum of the three purities.
    assert [V.cotangent_lift().hilbert_function((d, d), "cotangent") for d in (1, 2)] == [1, 2]


def test_four_qubits_in_any_order():
    # The invariants of Weyl's group of the type F4.
    assert qubits(4).hilbert_series().rational_function() == 1 / ((1 - t**2) * (1 - t**6) * (1 - t**8) * (1 - t**12))


@pytest.mark.parametrize("n", [3, 5])
def test_a_skew_matrix_has_the_traces_of_its_even_powers(n):
    H = orthogonal(n).exterior_power(2).hilbert_series().rational_function()
    assert 1 / ((1 - t**2) * (1 - t**4 if n == 5 else 1)) == H
