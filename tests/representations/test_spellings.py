"""All spellings of SU(2), SO(3) and U(1) agree in every operation, and those of one named group mix."""

from itertools import product

import pytest
from oracles import binary_form_coefficients, circle_coefficients
from sage.all import GF, QQ, QQbar, SymmetricGroup, block_diagonal_matrix, dumps, loads, matrix
from spellings import of_forms, of_weights, spin_matrices, su2_matrices

from sage_rank1 import (
    CircleGroup,
    CircleRep,
    HarmonicRep,
    LieRep,
    MatrixRep,
    O2Group,
    O3Group,
    PointGroup,
    SemidirectRep,
    SO3Group,
    SO3Rep,
    SU2Rep,
    TensorRep,
)

CASES = [
    pytest.param(spellings, name, counts, id=f"{labels}-{name}")
    for labels, spell, count in [
        ([3, 1], of_forms, binary_form_coefficients),
        ([2, 2], of_forms, binary_form_coefficients),
        ([1, 2, -2], of_weights, circle_coefficients),
    ]
    for spellings, counts in [(spell(labels), count(labels, 0, 9))]
    for name in spellings
]


def facts(V):
    R, X, M, first = V.invariants(), V.onshell(), V.covariants(V.summands()[-1]), V.summands()[0]
    return {
        "series": [V.hilbert_series("max"), M.hilbert_series(), X.hilbert_series("cotangent")],
        "odd": [V.odd([0]).hilbert_series(), len(V.odd().invariants().basis(2))],
        "fugacities": V.hilbert_series(fugacities="flavour")[4],
        "laurent": [R.delta(), R.laurent(1), X.delta(), X.laurent(2), R.quasi_polynomial()(100)],
        "generators": [[f.degree() for f in module.gens()] for module in (R, M)],
        "relations": [f.degree() for f in R.relations()],
        "bases": [len(module.basis(3)) for module in (R, M, X)],
        "ring": [R.krull_dimension(), R.is_gorenstein(), R.a_invariant()],
        "products": [V.tensor(V).multiplicity(first), V.exterior_power(2).dimension(), V.dual().hilbert_function(4)],
        "parts": [W.dimension() for W in V.decomposition()[0].summands()],
    }


@pytest.mark.parametrize("spellings, name, counts", CASES)
def test_each_operation(spellings, name, counts):
    V, model = spellings[name](), next(iter(spellings.values()))()
    assert V.hilbert_series().coefficients(9) == counts and loads(dumps(V)) is V
    assert facts(V) == facts(model)
    v = V.an_element()
    assert all(f(g * v) == f(v) for f in V.invariants().gens() for g in V.group().topological_generators())


@pytest.mark.parametrize(
    "spellings",
    [
        lambda: [SU2Rep([2]), LieRep("SU(2)", [2]), LieRep("A1", [2]).odd().even()],
        lambda: [SO3Rep([1]), LieRep("SO(3)", [2]), TensorRep(SO3Group(), "i"), HarmonicRep("1o", SO3Group())],
        lambda: [CircleRep([1, -1]), LieRep("U(1)", [1, -1]), LieRep("SO(2)", [1, -1]), TensorRep(CircleGroup(), "i")],
        lambda: [LieRep("A1xA1", [(1, 1)]), SU2Rep([1]).outer_tensor(LieRep("SU(2)", [1]))],
    ],
)
def test_spellings_mix(spellings):
    model = spellings()[0]
    for V, W in product(spellings(), repeat=2):
        both = V + W
        assert both.hilbert_series() == (2 * model).hilbert_series() and loads(dumps(both)) is both
        assert len(V.covariants(W).basis(1)) == model.covariants(model).hilbert_function(1)
        assert V.tensor(W).hilbert_function(2) == model.tensor(model).hilbert_function(2)
        # Each summand keeps its coordinates.
        first, second = (U.invariants().gen().lift() for U in (V, W))
        x, size = both.invariants().ambient().gens(), V.dimension()
        assert first(*x[:size]) in both.invariants() and second(*x[size:]) in both.invariants()


def test_other_groups_do_not_mix():
    for V, W in [(SU2Rep([2]), SO3Rep([1])), (LieRep("Spin(2)", [1]), CircleRep([1]))]:
        with pytest.raises(ValueError, match="same group"):
            V + W


def by_one_matrix(V):
    """The same action in other rational coordinates, as one summand."""
    size = V.dimension()
    change = matrix(QQ, size, size, lambda i, j: (i == j) + (j == i + 2))
    operators = zip(*[summand.lie_algebra() for summand in V.space.summands])
    return MatrixRep(lie=[change * block_diagonal_matrix(blocks, subdivide=False) * ~change for blocks in operators])


@pytest.mark.parametrize(
    "make",
    [
        lambda: TensorRep(CircleGroup(), ["(ij)", "(ijk)", "(ijkl)"]),
        lambda: TensorRep(SO3Group(), ["(ij)", "i"]),
        lambda: TensorRep(SO3Group(), "(ijk)", traceless=True),
    ],
)
def test_a_users_matrices_get_the_chains(make):
    V = by_one_matrix(make())
    generators, v, g = V.invariants().gens(), V.an_element(), V.group().an_element()
    assert [f.degree() for f in generators] == [f.degree() for f in make().invariants().gens()]
    assert generators[-1].formula() and V.invariants().gens_at(g * v) == V.invariants().gens_at(v)
    maps = V.covariants(V).gens(1)
    assert len(maps) == len(make().covariants(make()).gens(1)) and all(f(g * v) == g * f(v) for f in maps)


@pytest.mark.parametrize(
    "make",
    [
        lambda: TensorRep(O2Group(), "ijk", pseudo=True),
        lambda: TensorRep(O3Group(), ["(ij)", "i"]).odd([1]),
        lambda: HarmonicRep("2e + 1o"),
        lambda: TensorRep(PointGroup("Td"), "(ij)"),
        lambda: TensorRep(PointGroup("inf/mm"), "ij"),
        lambda: MatrixRep(SymmetricGroup(4)),
        lambda: by_one_matrix(TensorRep(SO3Group(), ["i", "i", ""])),
        lambda: SemidirectRep([1, 0]),
        lambda: TensorRep(O2Group(), "ij").outer_tensor(SU2Rep([1])),
    ],
)
def test_a_decomposition_intertwines(make):
    V = make()
    W, P = V.decomposition()
    assert P.is_invertible() and all(part.even().is_irreducible() for part in W.summands())
    assert all(P * V.matrix(g) == W.matrix(g) * P for g in V.group().topological_generators())
    assert W.hilbert_function(3) == V.hilbert_function(3)


@pytest.mark.parametrize(
    "symbol, of_vectors, of_rotations",
    [
        ("C1", "A", "A"),
        ("Cs", "A' A''", "A' A''"),
        ("C2h", "Au Bu", "Ag Bg"),
        ("C2v", "A1 B1 B2", "A2 B1 B2"),
        ("D2h", "B1u B2u B3u", "B1g B2g B3g"),
        ("C3h", "1E' 2E' A''", "1E'' 2E'' A'"),
        ("S4", "1E 2E B", "1E 2E A"),
        ("D2d", "B2 E", "A2 E"),
        ("D3h", "A2'' E'", "A2' E''"),
        ("D4d", "B2 E1", "A2 E3"),
        ("D6h", "A2u E1u", "A2g E1g"),
        ("Th", "Tu", "Tg"),
        ("Td", "T2", "T1"),
        ("Ih", "T1u", "T1g"),
    ],
)
def test_mulliken_s_names_are_those_of_the_character_tables(symbol, of_vectors, of_rotations):
    G = PointGroup(symbol)
    named = G.irreducibles()
    assert sum(W.dimension() ** 2 for W in named.values()) == G.order()
    for pseudo, expected in [(False, of_vectors), (True, of_rotations)]:
        assert sorted(name for name in named if TensorRep(G, "i", pseudo=pseudo).multiplicity(name)) == expected.split()


def test_names_by_their_polynomials():
    for symbol, name, degree, expected in [
        ("C2v", "B1", 1, "x1"),
        ("D2", "B₁", 1, "x3"),
        ("C4v", "B_1", 2, "x1^2 - x2^2"),
        ("Td", "A1", 3, "x1*x2*x3"),
    ]:
        assert [str(f[0]) for f in TensorRep(PointGroup(symbol), "i").covariants(name).basis(degree)] == [expected]
    assert PointGroup("Td").irreducible("F2") is PointGroup("Td").irreducibles()["T2"]
    with pytest.raises(ValueError, match="A1, A2, E, T1, T2"):
        PointGroup("Td").irreducible("B1")


@pytest.mark.parametrize("G", [O3Group(), O2Group(), CircleGroup()], ids=str)
@pytest.mark.parametrize("shape", ["", "ij", "[ij]", "(ij)k", "ijk", "(ij)(kl)", "ijkl"])
def test_the_character_of_a_tensor_is_that_of_its_coordinates(G, shape):
    for traceless, pseudo in product([False, True, *["ij"] * (len(shape) > 4)], [False, True]):
        (tensor,) = TensorRep(G, shape, traceless, pseudo).space.summands
        parts = [model for part in tensor.harmonics() for model in part.model]
        assert sorted(map(str, tensor.models())) == sorted(map(str, parts))


def test_a_count_builds_no_coordinates():
    # The invariants of O(3) in six vectors are the ways to pair them.
    assert TensorRep(O3Group(), "ijklmn").hilbert_function(1) == 15
    V = TensorRep(O3Group(), "i").outer_tensor(TensorRep(O3Group(), "i"))
    assert [f.degree() for f in V.invariants().gens(6)] == [2, 4, 6] and loads(dumps(V)) is V


@pytest.mark.parametrize("name, degrees", [("SU(2)", [3, 1]), ("SO(3)", [4]), ("A1", [2, 2])])
def test_classical_covariants_need_only_binary_forms(name, degrees):
    V, model = LieRep(name, degrees), SU2Rep(degrees)
    for A, B in [
        (V.all_covariants(), model.all_covariants()),
        (V.odd().covariants("all"), model.odd().covariants("all")),
    ]:
        assert A.hilbert_series(order=True) == B.hilbert_series(order=True) and loads(dumps(A)) is A
        assert str(A.gens(3)) == str(B.gens(3)) and str(A.basis(2)) == str(B.basis(2))
    for other in (TensorRep(SO3Group(), "i"), LieRep("SU(3)", [(1, 0)]), CircleRep([1]), CircleRep([1]).odd()):
        with pytest.raises(NotImplementedError, match="only binary forms"):
            other.all_covariants()


def require_right_chains(V, counts):
    """The generators of the ring and of the maps to ``V`` have these degrees, and their polynomials are equivariant."""
    R, v = V.invariants(), V.an_element()
    for M, degrees in zip((R, V.covariants(V)), counts):
        assert [f.degree() for f in M.gens(max(degrees))] == degrees
        assert [f.degree() for f in M.gens(2, "linear_algebra")] == [d for d in degrees if d <= 2]
    for g in V.group().topological_generators():
        assert R.gens_at(g * v, max_degree=6) == R.gens_at(v, max_degree=6)
        assert all(f(g * v) == g * f(v) for f in V.covariants(V).gens(2))
    assert all(f.formula() and R(f.lift()) == f and loads(dumps(f)) == f for f in R.gens(4))
    assert all(QQbar(f.lift()(*map(QQ, v))) == QQbar(f(v)) for f in R.gens(4))


def degrees_of(V, top=3):
    return [[f.degree() for f in gens] for gens in (V.invariants().gens(), V.covariants(V).gens(top))]


@pytest.mark.parametrize("d", [3, 4, 7])
def test_the_matrices_of_a_spin_get_the_chains(d):
    V = MatrixRep(lie=spin_matrices(d))
    require_right_chains(V, degrees_of(SU2Rep([d])))
    if d == 3:
        require_right_chains(V + V.dual(), degrees_of(SU2Rep([d, d])))


@pytest.mark.parametrize(
    "element, shapes, pseudo",
    [
        ((-1, -1, -1), ["i", "(ij)", "(ij)"], False),
        ((1, 1, -1), ["i", "(ij)", "i"], [False, False, True]),
        ((-1, 1, 1), ["i", "ij"], [False, True]),
    ],
)
def test_o3_by_any_improper_matrix_gets_the_chains(element, shapes, pseudo):
    model = TensorRep(O3Group(), shapes, pseudo=pseudo)
    operators = zip(*[summand.lie_algebra() for summand in model.space.summands])
    lie = [block_diagonal_matrix(blocks, subdivide=False) for blocks in operators]
    require_right_chains(MatrixRep([model.matrix(O3Group()(matrix.diagonal(element)))], lie), degrees_of(model, 2))


def test_matrices_that_mix_forms_get_means_of_chains():
    cycle, one = matrix([[0, -1], [1, -1]]), matrix.identity(3)
    V = MatrixRep([cycle.tensor_product(one)], [matrix.identity(2).tensor_product(m) for m in su2_matrices(2)])
    # For vectors u, v of the weights 1, 2 modulo 3: (uv), (uu)(vv), (uu)^3, (vv)^3; and u, v, (uu)v, (vv)u.
    require_right_chains(V, [[2, 4, 6, 6], [1, 1, 3, 3]])


def test_real_matrices_of_a_half_integer_spin_are_no_harmonics():
    i = matrix([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]])
    j = matrix([[0, 0, -1, 0], [0, 0, 0, 1], [1, 0, 0, 0], [0, -1, 0, 0]])
    quaternions, model = MatrixRep(lie=[i, j, i * j]), SU2Rep([1, 1])
    turns = [2 * matrix(3, {(b, a): 1, (a, b): -1}) for a, b in [(1, 2), (2, 0), (0, 1)]]
    vectors = MatrixRep(lie=[m.dense_matrix() for m in turns], group=quaternions.group())
    assert quaternions.invariants().gens_at([1, 2, 3, 4]) == [30]
    assert degrees_of(quaternions) == degrees_of(model)
    assert degrees_of(quaternions + vectors, 2) == degrees_of(model + SU2Rep([2]), 2)
    assert [f.degree() for f in quaternions.covariants(vectors).gens()] == [2, 2, 2]


def test_chains_avoid_the_primes_of_a_denominator():
    cycle = matrix([[0, -QQ(1) / 1048573], [1048573, 0]])
    V = MatrixRep(
        [cycle.tensor_product(matrix.identity(3))], [matrix.identity(2).tensor_product(m) for m in su2_matrices(2)]
    )
    assert [f.degree() for f in V.invariants().gens()] == [2, 4, 4, 4]


def test_a_gradient_needs_only_the_denominators_of_its_polynomial():
    f = TensorRep(SO3Group(), "i").invariants().gen()
    assert not any(f.gradient_at([GF(2)(1)] * 3))
