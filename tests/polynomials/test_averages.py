"""Bases and averages on arrays, against the matrices of group elements, plain counts and a released version."""

import json
from itertools import product
from math import comb
from random import Random

import numpy as np
import pytest
import released_bases
from oracles import DATA, binary_form_coefficients
from sage.all import GF, QQ, ZZ, CyclotomicField, QuadraticField, UniversalCyclotomicField, matrix, prod, vector
from samples import GROUPS, group, random_representation

from sage_rank1 import O2Rep, O3Rep, SO3Rep, SU2Rep, TooLargeError, clear_cache
from sage_rank1.polynomials.averages import blocks, exponents, pieces
from sage_rank1.polynomials.averages.operators import components
from sage_rank1.polynomials.averages.primes import field_of, lifted

UCF = UniversalCyclotomicField()
QUBIT = SU2Rep([1])
RELEASED = json.loads((DATA / "stored" / "bases-3.json").read_text())


def harmonics(top):
    return O3Rep([(l, (-1) ** l) for l in range(top + 1)])


@pytest.mark.parametrize("name", released_bases.NAMES)
def test_bases_are_those_of_the_last_release(name):
    assert dict(released_bases.results(name)) == RELEASED[name]


@pytest.mark.parametrize("name", GROUPS)
def test_the_average_fixes_invariants_and_forgets_a_group_element(name):
    """Only one linear map does both."""
    rng = Random(name + "average")
    V = random_representation(group(name), rng, 5, 2)
    R = V.invariants()
    P, K = R.ambient(), R.base_ring()
    f = sum(QQ((rng.randint(1, 99), 7)) * prod(rng.choices(P.gens(), k=rng.choice([2, 4]))) for _ in range(30))
    average = R.reynolds(f)
    assert R.reynolds(average.lift()) == average and all(R.reynolds(g.lift()) == g for g in R.basis(4))
    v = V.an_element()
    for g in V.group().topological_generators():
        assert average(g * v) == average(v)
        m = V.matrix(g)
        L = CyclotomicField(ZZ(4).lcm(K.zeta_order()).lcm(ZZ.prod({UCF(c).conductor() for c in m.list()})))
        moved = f.change_ring(L)(*(m.change_ring(L) * vector(P.change_ring(L).gens())))
        terms = moved.monomial_coefficients().items()
        assert sum(UCF(c) * UCF(R.reynolds(P({e: 1}))(v)) for e, c in list(terms)) == UCF(average(v))


@pytest.mark.parametrize("V", [harmonics(2) * 2, QUBIT.outer_tensor(QUBIT, SO3Rep([1, 0])), O2Rep([1, 1, 2], det=1)])
def test_a_basis_is_equivariant_and_independent(V):
    W, rng = V.summands()[-1] + V.summands()[1], Random(0)
    M = V.covariants(W)
    basis = M.basis(3)
    points = [[rng.randint(-9, 9) for _ in range(V.dimension())] for _ in range(len(basis))]
    assert len(basis) == M.hilbert_function(3) > 3
    assert matrix(QQ, [[c for point in points for c in f(point)] for f in basis]).rank() == len(basis)
    for g, f in product(V.group().topological_generators(), basis[:: len(basis) // 3]):
        assert f(g * V(points[0])) == g * f(V(points[0]))


def test_large_coefficients_and_exponents():
    R = SU2Rep([2]).invariants()
    x, y, z = R.ambient().gens()
    assert [f.lift() for f in R.basis(300)] == [(y**2 - 4 * x * z) ** 150]
    # The mean of the power 2k of a coordinate on the sphere is 1/(2k + 1).
    assert R.reynolds(y**80).lift() == (y**2 - 4 * x * z) ** 40 / 81
    assert len(SU2Rep([6]).invariants().basis(15)) == binary_form_coefficients([6], 0, 16)[15] == 1
    S = O2Rep([1, 70000]).invariants()
    a, b, c, d = S.ambient().gens()
    assert 2 * S.reynolds(a**70000 * d).lift() == a**70000 * d + b**70000 * c


def test_sage_s_polynomials_wait_until_they_are_asked_for():
    V = harmonics(2)
    basis = V.covariants((1, -1)).basis(4) + V.invariants().basis(4) + SU2Rep([4, 4]).all_covariants().basis(1)
    points = np.random.default_rng(0).normal(size=(5, 10))
    values = [(f(points[:, : f.parent().representation().dimension()]), f.degree(), bool(f)) for f in basis]
    exact = [f([GF(101)(i) for i in range(9)]) for f in basis[:-2]]
    assert not any("_value" in vars(f) for f in basis) and [f.order() for f in basis[-2:]] == [4, 4]
    for f, (batch, degree, _), residue in zip(basis[:-2], values, exact):
        parts = list(f) if hasattr(f, "__len__") and f.parent() is not V.invariants() else [f.lift()]
        assert degree == 4 and np.allclose(batch[0], [float(g(*map(QQ, points[0, :9].tolist()))) for g in parts])
        assert list(residue if len(parts) > 1 else [residue]) == [GF(101)(g(*range(9))) for g in parts]


def test_equal_summands_share_their_work(monkeypatch):
    built = []
    monkeypatch.setattr(blocks, "Piece", lambda *arguments: built.append(1) or pieces.Piece(*arguments))
    counts = []
    for n in (4, 12):
        clear_cache()
        # The scalar products of two pairs of vectors, none of which depend on each other in this degree.
        assert len(SO3Rep([1] * n).invariants().basis(4)) == comb(comb(n + 1, 2) + 1, 2)
        counts.append(len(built))
    assert counts[1] == 2 * counts[0] > 0


@pytest.mark.parametrize(
    "V, degree", [(SU2Rep([10]), 40), (harmonics(6), 8), (QUBIT.outer_tensor(*[QUBIT] * 4), 12), (SU2Rep([9, 9]), 12)]
)
def test_a_piece_that_cannot_fit_is_refused_before_its_monomials_are_listed(V, degree, monkeypatch):
    monkeypatch.setattr(blocks, "of_weight_zero", None)
    with pytest.raises(TooLargeError, match="monomials.*hilbert_function"):
        V.invariants().basis(degree)


def test_an_average_that_is_not_invariant_is_caught(monkeypatch):
    whole = pieces._casimirs
    monkeypatch.setattr(
        pieces, "_casimirs", lambda *given: [own._replace(eigenvalues=own.eigenvalues[:-1]) for own in whole(*given)]
    )
    clear_cache()
    with pytest.raises(AssertionError, match="not invariant"):
        SU2Rep([4]).invariants().basis(3)


@pytest.mark.parametrize("seed", range(20))
def test_the_list_of_monomials(seed, monkeypatch):
    monkeypatch.setattr(exponents, "SHORT_SIDE", 10)
    rng, powers, start = Random(seed), [], 0
    for size in rng.choice([[8], [6, 2], [3, 3, 1]]):
        powers.append(exponents.Power(start, size, rng.randint(1, 4), rng.random() < 0.3))
        start += size
    scale = 10**30 if seed % 5 == 0 else 1
    weights = [[rng.randint(-2, 2) * scale for _ in range(start)] for _ in range(rng.randint(1, 2))]
    parts = [
        [e for e in product(range(2 if odd else degree + 1), repeat=size) if sum(e) == degree]
        for _, size, degree, odd in powers
    ]
    every = (sum(choice, ()) for choice in product(*parts))
    expected = sorted((e for e in every if not any(np.array(weights, object) @ e)), reverse=True)
    assert list(map(tuple, exponents.of_weight_zero(powers, weights).tolist())) == expected


def test_a_collision_of_hashes_is_noticed(monkeypatch):
    honest = exponents._multipliers
    monkeypatch.setattr(exponents, "_multipliers", lambda size, seed: honest(size, seed) * np.uint64(seed > 0))
    rows = np.array([[1, 0], [0, 1], [1, 0]], np.uint8)
    found, places = exponents.distinct(rows)
    assert len(found) == 2 and (found[places] == rows).all()
    assert exponents.Monomials(rows[:2]).find(np.array([[0, 1], [1, 1]], np.uint8)).tolist() == [1, -1]


def test_components():
    firsts, seconds = np.random.default_rng(0).integers(300, size=(2, 200))
    labels = list(range(300))
    for a, b in zip(firsts, seconds):
        low, high = sorted([labels[a], labels[b]])
        labels = [low if own == high else own for own in labels]
    assert components(300, firsts, seconds).tolist() == labels


@pytest.mark.parametrize("K", [QQ, CyclotomicField(15), QuadraticField(7)])
@pytest.mark.parametrize("bits", [3, 70, 400])
def test_lifting(K, bits):
    rng, field = Random(bits), field_of(K)
    denominator = rng.getrandbits(bits) + 1
    numbers = [sum(rng.getrandbits(bits) * K.gen() ** k for k in range(field.degree)) / denominator for _ in range(6)]
    given = np.fromiter(map(K, numbers), object).reshape(3, 2)
    numerators, common = lifted(lambda batch: [own.of(given) for own in batch], field, denominator, 2**bits)
    assert list(field.numbers(numerators.reshape(6, -1), [common] + [0] * (field.degree - 1))) == numbers
