"""Products of groups and tori, against counts, Groebner bases, matrices and publications."""

import subprocess
import sys
from itertools import product
from random import Random

import numpy as np
import pytest
from oracles import LITERATURE, ROOT, highest_weights, laurent_at_one, terms, weight_counts
from sage.all import GF, QQ, ZZ, E, PolynomialRing, dumps, latex, loads, matrix, polygen, sage_eval
from samples import group, random_representation

from sage_rank1 import (
    CircleGroup,
    CircleRep,
    DiagonalRep,
    HarmonicRep,
    O2Rep,
    PointGroup,
    ProductGroup,
    SO3Group,
    SO3Rep,
    SU2Group,
    SU2Rep,
    TorusRep,
    survey,
)

t = polygen(ZZ, "t")
QUBIT = SU2Rep([1])


def random_torus(rng, top=2):
    rank = rng.randint(2, 3)
    return [[rng.randint(-top, top) for _ in range(rank + 3)] for _ in range(rank)]


@pytest.mark.parametrize("seed", range(25))
def test_tori_against_a_count(seed):
    rng = Random(seed)
    rows = random_torus(rng)
    rows += [[0] * len(rows[0]), [a + b for a, b in zip(*rows[:2])]][: seed % 3]
    V, columns = TorusRep(rows), list(zip(*rows))
    target = tuple(sum(own) for own in zip(*rng.sample(columns, seed % 3))) or (0,) * len(rows)
    degrees = [(rng.randint(1, 2), rng.randint(-1, 1)) for _ in columns]
    grading, x = map(list, zip(*degrees))
    expected = highest_weights(weight_counts(columns, degrees, 12), target)
    totals = [sum(c for e, c in expected.items() if e[0] == d) for d in range(12)]
    M = V.covariants(target)
    assert (
        [M.hilbert_function(d, grading) for d in range(12)] == totals == [len(M.basis(d, grading)) for d in range(12)]
    )
    laurents, H = [M.laurent(m, grading) for m in range(4)], M.hilbert_series(grading)
    assert H.coefficients(12) == totals == M.hilbert_series(grading, expand=False).coefficients(12)
    assert (
        laurents == laurent_at_one(H.rational_function(), -M.delta(), 4) and M.delta() == len(x) - matrix(rows).rank()
    )
    assert M.quasi_polynomial(grading)(10**9) == H[10**9]
    refined = M.hilbert_series(grading, fugacities={"x": x})
    for series in (refined, refined + 0):
        assert {(d, *e): c for d in range(12) for e, c in terms(series[d]).items()} == expected
    assert loads(dumps(M.hilbert_series("max")))(*[t**k for k in grading]) == H
    assert V.invariants().krull_dimension() == V.hilbert_series().pole_order()


@pytest.mark.parametrize("seed", range(12))
def test_generators_and_relations_of_tori(seed):
    rows = random_torus(Random(seed), 1)
    R, n = TorusRep(rows).invariants(), len(rows[0])
    solutions = [e for e in product(range(5), repeat=n) if any(e) and not (np.array(rows) @ e).any()]
    minimal = {e for e in solutions if not any(f != e and min(np.subtract(e, f)) >= 0 for f in solutions)}
    assert {e for f in R.gens() if max(e := tuple(f.exponents()[0])) < 5} == minimal
    if R.gens():
        assert all(r(*R.gens()) == 0 for r in R.relations())
        ideal = R.generator_ring().ideal(R.relations() or [0])
        assert not R.relations() or ideal.hilbert_series([f.degree() for f in R.gens()]) == R.hilbert_series()
    M = TorusRep(rows).covariants([row[0] - row[1] for row in rows])
    assert all(f in M for f in M.gens()) and bool(M.gens()) == bool(M.hilbert_series())


@pytest.mark.parametrize("seed", range(12))
def test_products_with_su2_against_a_count(seed):
    rng = Random(seed)
    kinds = [SU2Rep, rng.choice([SU2Rep, CircleRep])]
    parts = [[kind([rng.randint(-2 * (kind is CircleRep), 2)]) for kind in kinds] for _ in range(2)]
    V = sum(a.outer_tensor(b) for a, b in parts).odd([0] * (seed % 3 == 0))
    odd, target = range(V.summands()[0].dimension() * (seed % 3 == 0)), (rng.randint(0, 2), rng.randint(0, 2))
    degrees = [(1, i) for i, U in enumerate(V.summands()) for _ in U.weights()]
    simple = [i for i, kind in enumerate(kinds) if kind is SU2Rep]
    expected = highest_weights(weight_counts(V.weights(), degrees, 8, odd), target, simple)
    M = V.covariants(target)
    for H in (M.hilbert_series("max"), M.hilbert_series("max") + 0):
        assert {(a + b, b): c for (a, b), c in terms(H.truncate(8)).items()} == expected
    totals = [sum(c for e, c in expected.items() if e[0] == d) for d in range(8)]
    assert M.hilbert_series().coefficients(8) == totals and [len(M.basis(d)) for d in range(4)] == totals[:4]


def fixed_polynomials(V, d):
    """The dimension of the forms of degree d that the topological generators fix, modulo a prime."""
    field, ring = GF(241), PolynomialRing(GF(241), V.dimension(), "x")
    root = field.multiplicative_generator()

    def reduced(x):
        x = x.to_cyclotomic_field()
        return x.polynomial().change_ring(field)(root ** (240 // x.parent().gen().multiplicative_order()))

    monomials, rows = ring.monomials_of_degree(d), []
    for g in V.group().topological_generators():
        images = list(V.matrix(g).apply_map(reduced, field) * matrix(ring.gens()).T)
        changes = [m(*[image[0] for image in images]) - m for m in monomials]
        rows += [[f.monomial_coefficient(m) for f in changes] for m in monomials]
    return len(monomials) - matrix(field, rows).rank()


@pytest.mark.parametrize(
    "names", [("O2", "O2"), ("Z4", "Z6"), ("S3", "diagonal"), ("SU2xZ3", "Z6"), ("O3", "Q8"), ("Z10", "D5")]
)
def test_finite_parts_against_matrices(names):
    rng = Random(str(names))
    first, second = (random_representation(group(name), rng, 3, 2).summands()[0] for name in names)
    U = first.outer_tensor(second)
    V = U + U.dual() if U.dimension() < 5 else U
    R = V.invariants()
    expected = [fixed_polynomials(V, d) for d in range(1, 5)]
    assert V.hilbert_series().coefficients(5)[1:] == expected == [len(R.basis(d)) for d in range(1, 5)]
    assert all(f in R for f in R.gens(max_degree=3)) and loads(dumps(V)) is V
    g, h = V.group().an_element(), V.group().topological_generators()[-1]
    assert V.matrix(g * ~h) == V.matrix(g) * ~V.matrix(h) and loads(dumps(g)) == g
    assert U.tensor(V).character(g) == U.character(g) * V.character(g) == U.matrix(g).trace() * V.character(g)
    assert V.symmetric_power(2).multiplicity("trivial") == expected[1]


def test_complex_characters_of_two_factors_can_cancel():
    V = DiagonalRep([0], [(5, [1])]).outer_tensor(DiagonalRep([0, 0], [(10, [2, 5])]))
    counts = [sum((a + b) % 5 == 0 == (2 * a + 5 * b) % 10 for a in range(d + 1) for b in [d - a]) for d in range(30)]
    assert V.hilbert_series().coefficients(30) == counts and not V.is_faithful()
    assert TorusRep([[1, 0], [1, 1]]).is_faithful() and not QUBIT.outer_tensor(QUBIT).is_faithful()
    assert (SO3Rep([1]).outer_tensor(CircleRep([1]))).is_faithful() and not O2Rep([1]).outer_tensor(
        O2Rep([1])
    ).is_faithful()


def test_published_values():
    case = LITERATURE["bicubic-series"]
    assert SU2Rep([3]).outer_tensor(SU2Rep([3])).hilbert_series() == sage_eval(case["series"], locals={"t": t})
    case = LITERATURE["torus-rank2-generators"]
    assert [list(f.exponents()[0]) for f in TorusRep(case["rep"]).invariants().gens()] == case["exponents"]
    # Three qubits have Cayley's hyperdeterminant alone.
    (f,) = QUBIT.outer_tensor(QUBIT, QUBIT).invariants().gens(max_degree=8)
    assert f.degree() == 4 and f(1, 0, 0, 0, 0, 0, 0, 1) != 0 == f(0, 1, 1, 0, 1, 0, 0, 0)


@pytest.mark.parametrize("seed", range(10))
def test_the_shell_of_a_torus_against_standard_monomials(seed):
    rng = Random(seed)
    rows = [[rng.randint(-2, 2) for _ in range(4)] for _ in range(2)]
    rows.append([a - b for a, b in zip(*rows)] if seed % 2 else [0] * 4)
    ring = PolynomialRing(QQ, 8, "x")
    x = ring.gens()
    ideal = ring.ideal([sum(a * x[i] * x[i + 4] for i, a in enumerate(row)) for row in rows])
    weights = np.array([row + [-a for a in row] for row in rows])
    expected = [sum(not (weights @ m.exponents()[0]).any() for m in ideal.normal_basis(d)) for d in range(7)]
    R = TorusRep(rows).onshell()
    assert R.hilbert_series().coefficients(7) == expected == [len(R.basis(d)) for d in range(7)]
    assert (
        R.hilbert_series("cotangent")(t, t) == R.hilbert_series()
        and R.krull_dimension() == R.hilbert_series().pole_order()
    )
    assert all(R.express(f)(*R.gens()) == f for f in R.basis(4))


def two(*pairs, second=CircleRep):
    return sum(SU2Rep([a]).outer_tensor(second([b])) for a, b in pairs)


@pytest.mark.parametrize(
    "V",
    [
        *(two(*[(1, 1)] * k) for k in (1, 2, 3, 4)),
        two((1, 1), (1, -1)),
        two((2, 1)),
        two((2, 1), (0, 1)),
        two((3, 1)),
        two((1, 0), (1, 0), (0, 1)),
        two((2, 0), (1, 1)),
        two((0, 1), (0, 2)),
        two((1, 1), second=SU2Rep),
        two((1, 1), (1, 1), second=SU2Rep),
        two((2, 1), second=SU2Rep),
        two((1, 1), (1, 0), (0, 1), second=SU2Rep),
        two((1, 0), (1, 0), (0, 1), (0, 1), second=SU2Rep),
    ],
)
def test_koszul_s_formula_serves_exactly_if_the_moment_map_is_regular(V):
    moment = [f.change_ring(GF(32003)) for f in V.moment_map() if f]
    ideal = moment[0].parent().ideal(moment)
    is_regular = ideal.dimension() == 2 * V.dimension() - len(moment)
    assert V.onshell()._space.needs_initial_ideal() != is_regular
    simple = [i for i, G in enumerate(V.group().factors()) if G is SU2Group()]
    weights, counts = np.array(V.weights() + V.dual().weights()).T, {}
    for d in range(5):
        for m in ideal.normal_basis(d):
            key = (d,), tuple(weights @ m.exponents()[0])
            counts[key] = counts.get(key, 0) + 1
    expected = highest_weights(counts, (0, 0), simple)
    assert terms(V.onshell().hilbert_series().truncate(5)) == expected
    assert len(V.onshell().basis(2)) == expected.get((2,), 0)


def test_the_shell_where_a_reflection_inverts_the_circle():
    V, W = O2Rep([1, 2]), CircleRep([1, 1])
    both = V.outer_tensor(CircleRep([0])) + O2Rep([], trivial=1).outer_tensor(W)
    assert both.onshell().hilbert_series() == V.onshell().hilbert_series() * W.onshell().hilbert_series()
    assert V.outer_tensor(CircleRep([0])).onshell().hilbert_series() == V.onshell().hilbert_series()


def test_summands_of_degree_zero():
    # The solutions of p >= q >= 2r, with two slack variables.
    V = TorusRep([[1, -1, 0, -1, 0], [0, 1, -2, 0, -1]])
    grading = [1, 1, 1, 0, 0]
    counts = [sum(d - q - r >= q >= 2 * r for q in range(d + 1) for r in range(d + 1)) for d in range(12)]
    assert V.hilbert_series(grading).coefficients(12) == counts == [V.hilbert_function(d, grading) for d in range(12)]
    assert V.hilbert_series([(k, 0) for k in grading])[7, 0] == counts[7] == len(V.invariants().basis(7, grading))
    assert TorusRep([[1, 1, 1], [0, 1, 2]]).covariants((100, 100)).dimension() == 51
    with pytest.raises(ValueError, match="infinite-dimensional"):
        TorusRep([[1, -1, 0], [1, -1, 1]]).hilbert_series([0, 0, 1])
    # With a linear form of degree 0 in each factor, these are all covariants of a bilinear form.
    W = two((1, 1), (1, 0), (0, 1), second=SU2Rep)
    assert W.hilbert_series([1, 0, 0]) == 1 / ((1 - t) * (1 - t**2))


def test_large_weights():
    a, b = 10**9 + 7, 10**9 + 9
    V = TorusRep([[a, -b, 0, 0], [0, 0, 2, -3]])
    assert V.laurent(0) == QQ(1) / (5 * (a + b)) and V.hilbert_function(10 * (a + b)) == 3


@pytest.mark.parametrize(
    "rows, count",
    [
        ([[671738, -849149, -708984, 295885, 294891], [-67112, -734293, -722671, -996278, 827468]], 45784951058751875),
        ([[421513, 312251, -570547, -619014, -619014], [448381, -587115, 874312, -196323, -196323]], 68765210063449432),
    ],
)
def test_large_weights_against_the_counts_of_latte(rows, count):
    assert TorusRep(rows).hilbert_function(10**15) == count


def test_matrices_of_every_kind():
    rows = [[1, 0, -1], [0, 0, 2]]
    V = TorusRep(rows)
    for given in (
        matrix(rows),
        matrix(QQ, rows, sparse=True),
        np.array(rows),
        tuple(map(tuple, rows)),
        matrix(rows).rows(),
    ):
        assert TorusRep(given) is V
    assert V.group() is ProductGroup(CircleGroup(), CircleGroup()) and V.weights() == list(zip(*rows))
    assert TorusRep([[1, -2]]) is CircleRep([1, -2]) and TorusRep([[1, -2]]).covariants([3]) is CircleRep(
        [1, -2]
    ).covariants(3)
    assert TorusRep(matrix(0, 2)).hilbert_series() == TorusRep(matrix(3, 2)).hilbert_series() == 1 / (1 - t) ** 2
    assert TorusRep([[], []]).hilbert_series() == 1 and V.character(V.group()(E(3), 1)) == 0
    results = survey([V, 2 * V + V.dual()], lambda U: U.hilbert_function(2))
    assert (results[V], results[2 * V + V.dual()]) == (1, 10)


@pytest.mark.parametrize(
    "given, message",
    [
        ([[1, 2], [3]], "one length"),
        ([[1, QQ(1) / 2], [0, 1]], "common denominator"),
        (np.array([[1.5, 2], [0, 1]]), "integer"),
        ([1, 2], "a row for each circle"),
        (matrix(GF(5), 2, 2), "representative"),
        ("12", "matrix"),
    ],
)
def test_bad_matrices(given, message):
    with pytest.raises((TypeError, ValueError), match=message):
        TorusRep(given)


def test_generators_in_a_session_that_has_not_started_gap():
    V = "SU2Rep([0]).outer_tensor(DiagonalRep([0], [(3, [1])]))"
    command = [sys.executable, "-c", f"from sage_rank1 import *; print({V}.invariants().gens(max_degree=3))"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=100).stdout == "(x1^3,)\n"


def test_a_long_quiver_takes_its_circles_in_turn():
    """An invariant takes each of the 20 triple arrows of a cycle equally often."""
    V = TorusRep([[(i == j) - (i == (j + 1) % 20) for j in range(20) for _ in range(3)] for i in range(20)])
    k = 5 * 10**8
    assert V.hilbert_function(20 * k) == ((k + 1) * (k + 2) // 2) ** 20 == V.hilbert_series()[20 * k]


def test_a_finite_module_with_large_weights_needs_no_numerator():
    M = TorusRep([[1011, 1009, 1011, 3027, 1011], [1008, 0, -1009, 1010, -1009]]).covariants((7067, -1008))
    H = M.hilbert_series(expand=False)
    assert (H(1), H.degree(), H.valuation(), H(QQ(1) / 2), M.dimension()) == (3, 5, 5, QQ(3) / 32, 3)


@pytest.mark.parametrize("symmetry", [None, "SO3", "m-3m"])
def test_products_with_harmonics_print_and_pickle(symmetry):
    W = HarmonicRep("1o + 2e", symmetry and (SO3Group() if symmetry == "SO3" else PointGroup(symmetry)))
    V = QUBIT.outer_tensor(W)
    assert "(V_1, 2e)" in repr(V.invariants()) and "2" in latex(V)
    assert loads(dumps(V)) is V and loads(dumps(V.odd([1]))) is V.odd([1])
    assert V.covariants("trivial").hilbert_function(4) == V.hilbert_function(4)
    assert len(V.covariants((1, "1o")).basis(1)) == 1
