from random import Random

import numpy as np
import pytest
from sage.all import (
    GL,
    QQ,
    ZZ,
    AbelianGroup,
    CoxeterGroup,
    CyclicPermutationGroup,
    E,
    FreeGroup,
    I,
    MatrixGroup,
    PermutationGroup,
    SymmetricGroup,
    dumps,
    exp,
    latex,
    loads,
    matrix,
    pi,
    vector,
)
from sage.all import TestSuite as SageTestSuite
from samples import GROUPS, group, random_representation

from sage_rank1 import (
    CircleGroup,
    CircleRep,
    DiagonalRep,
    O2Group,
    O2Rep,
    O3Rep,
    SemidirectGroup,
    SemidirectRep,
    SO3Group,
    SO3Rep,
    SU2Group,
    SU2Rep,
)


@pytest.mark.parametrize("name", GROUPS)
def test_parents_pass_sages_test_suite(name):
    G, rng = group(name), Random(name)
    V, W = random_representation(G, rng, 4), random_representation(G, rng, 4)
    for parent in (G, V, V.invariants(), V.covariants(W), V.onshell(), V.hilbert_series(), V.hilbert_series().parent()):
        SageTestSuite(parent).run(catch=False, raise_on_failure=True, max_runs=20)
    printed = [G, G.an_element(), V, V.an_element(), V.onshell(), V.covariants(W), V.invariants().quasi_polynomial()]
    assert not any("texttt" in latex(item) for item in printed)
    assert loads(dumps(V)) is V and loads(dumps(G)) is G


@pytest.mark.parametrize("name", GROUPS)
def test_matrices_are_a_representation(name):
    G, rng = group(name), Random(name)
    V = random_representation(G, rng, 9) + random_representation(G, rng, 6)
    g, h = (G.prod(rng.choices(G.topological_generators(), k=5)) for _ in range(2))
    assert V.matrix(g * h) == V.matrix(g) * V.matrix(h) and V.matrix(G.one()) == 1
    assert V.character(g) == V.matrix(g).trace() == V.dual().character(~g)
    v = V.an_element()
    assert g * (h * v) == (g * h) * v and vector(g * v) == V.matrix(g) * vector(v)
    assert V.matrix(g) * v == vector(g * v) and v == vector(v) and I * v == E(4) * v
    assert V.dual().dual() is V and V.restrict_to_circle().dimension() == V.dimension()
    assert sum(V.summands()) is V and 2 * V is V * ZZ(2) is ZZ(2) * V is V + V


@pytest.mark.parametrize("name", GROUPS)
def test_tensor_operations_have_the_right_characters(name):
    G, rng = group(name), Random(name + "tensor")
    V, W = random_representation(G, rng, 6), random_representation(G, rng, 6)
    products = [V.tensor(W), V.symmetric_power(3), V.exterior_power(2), V.exterior_power(7), V.symmetric_power(0)]
    for g in [*G.some_elements(), G.prod(rng.choices(G.topological_generators(), k=6))]:
        p1, p2, p3 = (V.character(g**k) for k in (1, 2, 3))
        expected = [p1 * W.character(g), (p1**3 + 3 * p1 * p2 + 2 * p3) / 6, (p1**2 - p2) / 2, 0, 1]
        assert [U.character(g) for U in products] == expected
    assert all(U.covariants(U).hilbert_function(1) == 1 for U in products[0].summands())


def test_elasticity_tensors():
    assert O2Rep([1]).symmetric_power(2).symmetric_power(2) is O2Rep([2, 4], trivial=2)
    assert SO3Rep([1]).symmetric_power(2).symmetric_power(2) is SO3Rep([0, 0, 2, 2, 4])


def test_the_papers_matrices():
    z, V = E(7), SemidirectRep([2])
    a, b = z**2, z**-2
    assert [V.matrix(V.group()(z, j)) for j in range(4)] == [
        matrix([[a, 0, 0, 0], [0, b, 0, 0], [0, 0, a, 0], [0, 0, 0, b]]),
        matrix([[0, a, 0, 0], [0, 0, b, 0], [0, 0, 0, a], [b, 0, 0, 0]]),
        matrix([[0, 0, a, 0], [0, 0, 0, b], [a, 0, 0, 0], [0, b, 0, 0]]),
        matrix([[0, 0, 0, a], [b, 0, 0, 0], [0, a, 0, 0], [0, 0, b, 0]]),
    ]
    assert O2Rep([2]).matrix(O2Group()([[0, 1], [1, 0]])) == matrix([[0, -1], [-1, 0]])


def test_spin_one_has_the_trace_of_the_rotation():
    G = SO3Group()
    for m in (
        [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
        [[0, 1, 0], [1, 0, 0], [0, 0, -1]],
        [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
    ):
        assert SO3Rep([1]).matrix(G(m)).charpoly() == matrix(m).charpoly()


def test_every_way_to_write_a_list():
    V = CircleRep([1, 2, 3])
    forms = [
        (1, 2, 3),
        range(1, 4),
        vector(ZZ, [1, 2, 3]),
        vector(QQ, [1, 2, 3]),
        np.array([1, 2, 3]),
        {1: 1, 2: 1, 3: 1},
    ]
    assert all(CircleRep(form) is V for form in forms)
    assert CircleRep([2, 1, 3]) is not V
    assert O2Rep([0, -2]) is O2Rep([2], det=1, trivial=1)
    assert CircleGroup()(exp(2 * pi * I / 5)) == CircleGroup()(E(5))


def test_faithfulness():
    faithful = [O2Rep([2, 3]), SemidirectRep([1]), SU2Rep([3]), O3Rep([(1, -1)]), DiagonalRep([1, 1], [(3, [0, 1])])]
    kernel = [O2Rep([2], det=1), CircleRep([]), SO3Rep([0]), O3Rep([(1, 1)]), DiagonalRep([1, 2], [(3, [1, 2])])]
    kernel += [
        SU2Group(CyclicPermutationGroup(2)).representation([(1, (1,))]),
        SemidirectGroup(4).representation([(1, (1,))]),
    ]
    assert all(V.is_faithful() for V in faithful) and not any(V.is_faithful() for V in kernel)


def test_signs_follow_the_generators():
    a, b = [(1, 2)], [(3, 4)]
    first, second = (PermutationGroup(gens, canonicalize=False) for gens in ([a, b], [b, a]))
    G, H = SemidirectGroup(first, [-1, 1]), SemidirectGroup(second, [-1, 1])
    assert G is not H and first(b) in G.sign_kernel() and first(a) in H.sign_kernel()
    assert loads(dumps(H)) is H


def test_every_kind_of_finite_group():
    from sage.groups.abelian_gps.abelian_group_gap import AbelianGroupGap

    rotation = MatrixGroup([matrix(QQ, [[0, -1], [1, 0]])])
    for F in (rotation, AbelianGroup([4]), AbelianGroupGap([4]), PermutationGroup([(1, 2, 3, 4)])):
        G = SemidirectGroup(F, [-1])
        assert SemidirectRep([1, 2], G).hilbert_series("max") == SemidirectRep([1, 2]).hilbert_series("max")
        V = G.representation([(1, chi) for chi in G.sign_kernel().irreducible_characters()])
        assert V.hilbert_series() == SemidirectRep([1]).hilbert_series() and loads(dumps(V)) is V
        assert V.character(G(1, F.gens()[0] ** 2)) == 0
    G = SemidirectGroup(CoxeterGroup(["A", 2]), [-1, -1])
    assert SemidirectRep([1], G).hilbert_series() == SemidirectRep([1], group("S3")).hilbert_series()
    H2 = CoxeterGroup(["I", 5])
    assert (
        SemidirectRep([1], SemidirectGroup(H2, [-1, -1])).hilbert_series()
        == SemidirectRep([1], group("D5")).hilbert_series()
    )
    assert SU2Group(H2)([[1, 0], [0, 1]], H2.gens()[0]) ** 2 == SU2Group(H2).one()
    A = AbelianGroup([3])
    V = SemidirectGroup(A, [1]).representation([(1, A.dual_group().gen()), (-1, "trivial")])
    assert V.hilbert_series().denominator_factors() == [(6, 1)]


def characters_of_s3():
    return SymmetricGroup(3).irreducible_characters()


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: CircleRep([QQ(1) / 2]), TypeError, "common denominator"),
        (lambda: CircleRep([1.5]), TypeError, "must be an integer"),
        (lambda: CircleRep("12"), TypeError, "must be a list"),
        (lambda: CircleRep(["1"]), TypeError, "without quotes"),
        (lambda: CircleRep(3), TypeError, "must be a list"),
        (lambda: CircleRep({1: -2}), ValueError, "multiplicity of 1 must be non-negative"),
        (lambda: -1 * CircleRep([1]), ValueError, "non-negative"),
        (lambda: O2Rep([1], det=-1), ValueError, "det must be non-negative"),
        (lambda: SU2Rep([-1]), ValueError, "non-negative"),
        (lambda: SO3Rep([QQ(1) / 2]), TypeError, "SU2Rep"),
        (lambda: O3Rep([1]), TypeError, "pair"),
        (lambda: O3Rep([(1, 0)]), ValueError, "1 or -1"),
        (lambda: DiagonalRep([1, 2], [(3, [1])]), ValueError, "each of the 2 weights"),
        (lambda: DiagonalRep([1], [(0, [1])]), ValueError, "positive"),
        (lambda: CircleRep([1]).covariants(O2Rep([1])), ValueError, "same group"),
        (lambda: CircleRep([1]) + O2Rep([1]), ValueError, "same group"),
        (lambda: CircleRep([1]).covariants("det"), ValueError, "unknown target"),
        (lambda: CircleRep([1]).hilbert_series("maximal"), ValueError, "did you mean 'max'"),
        (lambda: CircleRep([1, -1]).hilbert_series([1, -1]), ValueError, "non-negative"),
        (lambda: CircleRep([1, -1]).hilbert_series([0, 0]), ValueError, "infinite-dimensional"),
        (lambda: O2Rep([1, 1]).hilbert_series([0, 1]), ValueError, "infinite-dimensional"),
        (lambda: CircleRep([1, -1]).hilbert_series([1]), ValueError, "each of the 2 summands"),
        (lambda: CircleRep([1, -1]).hilbert_series([1, (1, 0)]), ValueError, "all be tuples"),
        (lambda: CircleRep([1, 2]).hilbert_series("cotangent"), ValueError, "cotangent_lift"),
        (lambda: CircleRep([1, 2]).onshell().hilbert_series("max"), ValueError, "not homogeneous"),
        (lambda: CircleRep([1, -1]).laurent(-1), ValueError, "non-negative"),
        (lambda: CircleRep([1, -1]).laurent(0, "max"), ValueError, "one variable"),
        (lambda: CircleRep([1, 2]).invariants().iterated_laurent(0, 0), ValueError, "cotangent"),
        (lambda: CircleGroup()(2), ValueError, "unit circle"),
        (lambda: CircleGroup()(0.6 + 0.8j), TypeError, "exact"),
        (lambda: CircleRep([1]).matrix(O2Group().one()), TypeError, "not of S"),
        (lambda: SemidirectGroup(3), ValueError, "even"),
        (lambda: SemidirectGroup(SymmetricGroup(3), [-1, -1]), ValueError, "no homomorphism"),
        (lambda: SemidirectGroup(AbelianGroup([3]), [-1]), ValueError, "no homomorphism"),
        (lambda: SemidirectGroup(SymmetricGroup(3), [1]), ValueError, "each of the 2"),
        (lambda: SemidirectGroup(AbelianGroup([0]), [1]), ValueError, "infinite"),
        (lambda: SU2Group(GL(2, ZZ)), ValueError, "infinite"),
        (lambda: SU2Group(GL(2, QQ)), ValueError, "finite"),
        (lambda: SU2Group(MatrixGroup([matrix(QQ, [[1, 1], [0, 1]])])), ValueError, "infinite"),
        (lambda: SU2Group(FreeGroup(1)), TypeError, "finite"),
        (lambda: group("S3").representation([(1, characters_of_s3()[0])]), ValueError, "sign_kernel"),
        (lambda: group("S4").representation([(0, characters_of_s3()[0])]), ValueError, "wrong group"),
        (
            lambda: group("S3").representation([(0, characters_of_s3()[1] - characters_of_s3()[0])]),
            ValueError,
            "virtual",
        ),
        (lambda: group("S3").representation([(0, characters_of_s3()[0] * QQ((1, 2)))]), ValueError, "no character"),
    ],
)
def test_bad_input_is_explained(call, error, message):
    with pytest.raises(error, match=message):
        call()
