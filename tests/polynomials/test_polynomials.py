from itertools import combinations
from random import Random

import pytest
from oracles import count_monomials
from sage.all import QQ, ZZ, E, PolynomialRing, dumps, loads, prod, vector
from samples import GROUPS, group, random_representation
from sympy import sympify

from sage_rank1 import CircleRep, DiagonalRep, O2Rep, O3Rep, SemidirectRep, SO3Rep, SU2Rep, clear_cache, options

t = PolynomialRing(ZZ, "t").gen()


def is_equivariant(M, elements):
    """Test with the group's own matrices, at a point with large coordinates."""
    V = M.representation()
    v = V([Random(i).randint(-(10**6), 10**6) for i in range(V.dimension())])

    def value(f, point):  # the lift is invariant off the shell too
        return M.target()([part(*point) for part in f]) if hasattr(M, "target") else f.lift()(*point)

    at = value if "shell" in repr(M).lower() else lambda f, point: f(point)
    for g in V.group().topological_generators():
        moved = g * v
        if any(at(f, moved) != (g * at(f, v) if hasattr(M, "target") else at(f, v)) for f in elements):
            return False
    return True


def presented_series(R):
    """The series of the generators modulo the relations, by Singular."""
    P, degrees = R.generator_ring(), [f.degree() for f in R.gens()]
    if not R.relations():
        return 1 / prod((1 - t**d for d in degrees), t**0)
    leads = P.ideal([f.lm() for f in P.ideal(R.relations()).groebner_basis()])
    return leads.hilbert_numerator(grading=degrees) / prod(1 - t**d for d in degrees)


def check_algebra(R):
    gens, relations = R.gens(), R.relations()
    assert is_equivariant(R, gens), R
    assert presented_series(R) == R.hilbert_series(), R
    assert all(r(*gens) == 0 for r in relations), R
    assert all(sum(e) > 1 for r in relations for e in r.exponents()), "a generator is redundant"
    P = R.generator_ring()
    for i, r in enumerate(relations[:12]):
        assert r not in P.ideal(relations[:i] + relations[i + 1 :] or [0]), "a relation is redundant"


@pytest.mark.parametrize("name", GROUPS)
def test_bases_have_the_size_of_the_series(name):
    rng = Random(name + "basis")
    V, W = random_representation(group(name), rng, 6, 2), random_representation(group(name), rng, 4, 2)
    U = random_representation(group(name), rng, 4, 2)
    for M in (V.invariants(), V.covariants(W), U.onshell(), U.onshell().covariants(W)):
        for d in range(4):
            basis = M.basis(d)
            assert len(basis) == len(set(basis)) == M.hilbert_series()[d], (M, d)
            assert all(f.degree() == d and f in M for f in basis) and is_equivariant(M, basis), (M, d)
    fine = tuple(rng.randint(0, 2) for _ in V.summands())
    assert len(V.invariants().basis(fine, "max")) == V.hilbert_series("max")[fine]


ALGEBRAS = [
    lambda: CircleRep([]).invariants(),
    lambda: CircleRep([1, 2]).invariants(),
    lambda: CircleRep([0, 2, -3]).invariants(),
    lambda: CircleRep([-3, -1, 1, 2]).invariants(),
    lambda: CircleRep([1, 2, 3, -1, -2, -3]).invariants(),
    lambda: DiagonalRep([1, 1, -2, 0], [(3, [1, 0, 1, 2])]).invariants(),
    lambda: O2Rep([], det=2).invariants(),
    lambda: O2Rep([2, 3], det=1).invariants(),
    lambda: O2Rep([1, 2, 3]).invariants(),
    lambda: SemidirectRep([1]).invariants(),
    lambda: group("Z6").representation([(1, (1,)), (1, (2,))]).invariants(),
    lambda: SemidirectRep([0], group("Z4")).invariants(),
    lambda: SU2Rep([1]).invariants(),
    lambda: SU2Rep([0, 1, 1, 1, 1]).invariants(),
    lambda: SU2Rep([1, 3]).invariants(),
    lambda: group("SU2xZ3").representation([(2, (1,)), (1, (2,))]).invariants(),
    lambda: CircleRep([1]).onshell(),
    lambda: CircleRep([0]).onshell(),
    lambda: CircleRep([1, -2, 3]).onshell(),
    lambda: DiagonalRep([1, 1], [(2, [1, 0])]).onshell(),
    lambda: O2Rep([1], det=1).onshell(),
    lambda: O2Rep([1, 1]).onshell(),
    lambda: group("Z6").representation([(1, (1,))]).onshell(),
    lambda: SU2Rep([1]).onshell(),
    lambda: SU2Rep([2]).onshell(),
    lambda: SU2Rep([1, 1]).onshell(),
    lambda: SU2Rep([3]).onshell(),
    lambda: O3Rep([(1, -1), (1, -1)]).onshell(),
]


@pytest.mark.parametrize("index", range(len(ALGEBRAS)))
def test_presentations(index):
    R = ALGEBRAS[index]()
    check_algebra(R)
    f = sum(R.basis(4), R(3)) * sum(R.basis(2), R(1))
    assert R(R.express(f)(*R.gens()) if R.gens() else f) == f
    assert loads(dumps(f)) == f
    if hasattr(R, "poisson_table"):
        check_brackets(R)


def check_brackets(R):
    gens, bracket, table = R.gens(), R.poisson_bracket, R.poisson_table()
    for (i, f), (j, g) in list(combinations(enumerate(gens), 2))[::3]:
        assert table[i, j](*gens) == bracket(f, g) == -bracket(g, f)
    triples = list(combinations(gens, 3))
    for f, g, h in Random(0).sample(triples, min(len(triples), 6)):
        assert bracket(f, bracket(g, h)) + bracket(g, bracket(h, f)) + bracket(h, bracket(f, g)) == 0
        assert bracket(f, g * h) == bracket(f, g) * h + g * bracket(f, h)
    assert is_equivariant(R, [bracket(f, g) for f, g in combinations(gens[:5], 2)])


@pytest.mark.parametrize("name", ["circle", "O2", "Z6", "S3", "Q8", "SL23", "SU2", "O3", "SU2xA4"])
def test_the_moment_map_generates_the_action(name):
    rng = Random(name + "moment")
    V = random_representation(group(name), rng, 6, 2) + group(name).representation([(2, "trivial")])
    R = V.onshell()
    mu = R.moment_map() if V.group().dimension() == 3 else (R.moment_map(),)
    shell, x = R._action().shell, R.ambient().gens()
    scale = 2 if name == "O3" else 1
    assert [shell.bracket(variable, mu[0]) for variable in x] == [
        scale * a * y for a, y in zip(R.representation().weights(), x)
    ]
    assert not any(shell.bracket(f.lift(), component) for f in R.basis(2) for component in mu)
    assert all(R(component * x[0]) == 0 for component in mu)


@pytest.mark.parametrize(
    "V, generators, relations",
    [
        (SU2Rep([3]), [4], []),
        (SU2Rep([4]), [2, 3], []),
        (SU2Rep([5]), [4, 8, 12, 18], [36]),
        (SU2Rep([6]), [2, 4, 6, 10, 15], [30]),
        (SO3Rep([1, 1, 1]), [2] * 6 + [3], [6]),
        (O3Rep([(1, -1)] * 3), [2] * 6, []),
    ],
    ids=str,
)
def test_classical_generators(V, generators, relations):
    R = V.invariants()
    assert [f.degree() for f in R.gens()] == generators and is_equivariant(R, R.gens())
    assert [r.degree() for r in R.relations()] == relations and presented_series(R) == R.hilbert_series()


def test_classical_covariants_of_the_quartic():
    A = SU2Rep([4]).all_covariants()
    assert sorted((f.degree(), f.order()) for f in A.gens()) == [(1, 4), (2, 0), (2, 4), (3, 0), (3, 6)]
    assert [r.degree() for r in A.relations()] == [6] and A.relations()[0](*A.gens()) == 0
    form, (X, Y) = A.gen().lift(), A.ambient().gens()[-2:]
    assert form.derivative(X, X) * form.derivative(Y, Y) - form.derivative(X, Y) ** 2 in A


def test_past_the_reach_of_the_proof():
    options.proof_time = 1
    R = SU2Rep([12]).invariants()
    with pytest.raises(NotImplementedError, match="max_degree"):
        R.gens()
    # Shioda: the octic has one generator in each degree from 2 to 10.
    assert [f.degree() for f in SU2Rep([8]).invariants().gens(max_degree=10)] == list(range(2, 11))


@pytest.mark.parametrize(
    "make",
    [
        lambda: CircleRep([-1, -2, 1, 2]).covariants(-2),
        lambda: CircleRep([1, 2]).covariants(CircleRep([3, 0, -1])),
        lambda: CircleRep([2, -4]).covariants(1),
        lambda: CircleRep([1, -1]).covariants(CircleRep([])),
        lambda: CircleRep([1, 2]).onshell().covariants(1),
        lambda: DiagonalRep([1, -1, 0], [(3, [1, 0, 1])]).covariants(2),
        lambda: O2Rep([1, 2]).covariants(O2Rep([1], det=1)),
        lambda: O2Rep([1]).onshell().covariants("det"),
        lambda: SemidirectRep([1]).covariants(group("Z4").representation([(0, (1,))])),
        lambda: SU2Rep([3]).covariants(3),
        lambda: SO3Rep([1, 1]).covariants(1),
        lambda: SU2Rep([2]).onshell().covariants(2),
        lambda: SU2Rep([1]).covariants(4),
    ],
)
def test_modules(make):
    M = make()
    R, gens, relations = M.base_ring(), M.gens(), M.relations()
    assert is_equivariant(M, gens)

    def combine(coefficients):
        terms = [
            c * (prod((x**k for x, k in zip(R.gens(), e)), R.one()) * f)
            for p, f in zip(coefficients, gens)
            for e, c in p.monomial_coefficients().items()
        ]
        return sum(terms, M.zero())

    assert all(combine(r) == 0 and not any(c.constant_coefficient() for c in r) for r in relations)
    for d in range(7):
        assert all(combine(M.express(f)) == f and loads(dumps(f)) == f for f in M.basis(d))
    if not relations:
        assert M.hilbert_series() == R.hilbert_series() * sum(t ** f.degree() for f in gens)


def test_generators_up_to_a_degree_start_the_whole_list():
    for M in (CircleRep(range(-7, 8)).invariants(), O2Rep([2, 3]).covariants(1), SU2Rep([1, 2]).invariants()):
        clear_cache()
        low = M.gens(max_degree=3)
        assert low and low == tuple(f for f in M.gens() if f.degree() <= 3)


def test_the_papers_first_example():
    R = CircleRep([-1, -2, 1, 2]).invariants()
    x1, x2, x3, x4 = R.ambient().gens()
    assert R.gens() == (x1 * x3, x2 * x4, x1**2 * x4, x2 * x3**2)
    g1, g2, g3, g4 = R.generator_ring().gens()
    assert R.relations() == [g1**2 * g2 - g3 * g4]


def test_exponents_past_singulars_limit():
    R = CircleRep([1, -1, 70000, -70000]).invariants()
    assert [tuple(f.exponents()[0]) for f in R.gens()] == [
        (1, 1, 0, 0),
        (0, 0, 1, 1),
        (70000, 0, 0, 1),
        (0, 70000, 1, 0),
    ]
    assert [sorted(map(tuple, r.exponents())) for r in R.relations()] == [[(0, 0, 1, 1), (70000, 1, 0, 0)]]
    small = CircleRep([1, -1, 2, 2]).invariants()
    f = small.gen()
    assert (f**70000 + f).degree() == 140000 and f**70000 in small and small.express(f**70000).degree() == 140000
    assert [f.degree() for f in CircleRep([1, -1, 0, 0]).invariants().basis((70000, 70000, 0, 0), "max")] == [140000]
    assert [f.degree() for f in CircleRep([10923, -54614]).invariants().basis(65537)] == [65537]
    with pytest.raises(ValueError, match="past 2\\^31"):
        CircleRep([2**31, -1]).invariants().gens()
    assert [f.degree() for f in O2Rep([1, 70000]).invariants().gens()] == [2, 2, 70001]


def test_the_shell_past_singulars_limit():
    R = CircleRep([1, -1]).onshell()
    x1, x2, y1, y2 = R.ambient().gens()
    assert R.express((x1 * y1 * x2 * y2) ** 33000) == R.express(R(x2 * y2) ** 66000)
    assert R.express((x1 * y1 * x2 * y2) ** 33000).degree() == 132000
    R = CircleRep([70001, -2, 0]).onshell()
    (relation,) = R.relations()
    assert relation.degree() == 2 * 70003 and R.poisson_table().is_skew_symmetric()


def test_express_in_high_degrees():
    for V, index, k in [(O2Rep([1]), 0, 1000), (O2Rep([1, 70000]), 2, 2), (SU2Rep([1, 1, 0]), 1, 120)]:
        R = V.invariants()
        assert R.express(R.gen(index) ** k) == R.generator_ring().gen(index) ** k


def test_a_target_may_need_a_larger_field():
    G = group("Z4")
    V = G.representation([(1, "trivial")])
    M = V.covariants(G.representation([(1, "trivial"), (0, (1,))]))
    assert M.express(M.gen())[0](*V.invariants().gens()) == 1
    assert E(4) * V.invariants().gen() == E(4) * V.invariants().gen().lift()


def test_elements_mix_with_plain_polynomials():
    S = CircleRep([1, 2]).onshell()
    x1, x2, y1, y2 = S.ambient().gens()
    u, mu = S(x2 * y2), S.moment_map()
    assert u == x2 * y2 == u and u + mu == mu + u == u and u * mu == 0 and 2 * u == -x1 * y1 and S(u + mu) == u
    M = CircleRep([1, -1]).covariants(1)
    x1, x2 = M.base_ring().ambient().gens()
    f = M.gen()
    assert f == x1 == f != x2 and f / 2 + f / 2 == f and (x1 * x2 * f).parent() is M and x1 * f == x1**2
    assert O2Rep([1]).covariants(1).gen() == vector([x1, x2]) == O2Rep([1]).covariants(1).gen()
    assert str(sympify(M.base_ring().gen())) == "x1*x2"


def test_what_is_not_invariant_is_refused():
    R = O2Rep([1, 1]).invariants()
    x1, x2, x3, x4 = R.ambient().gens()
    for f, reason in [(x1, "weight 1, not 0"), (x1 * x4, "finite part changes it")]:
        assert f not in R
        with pytest.raises(ValueError, match=reason):
            R(f)
    assert R.reynolds(x1 * x4 + x1) == (x1 * x4 + x2 * x3) / 2 and R(x1 * x2) + x1 == x1 * x2 + x1
    assert R.ambient()(R(x1 * x2)) == x1 * x2 and QQ["a"].gen() not in R and "x1*x2" not in R
    with pytest.raises(ValueError, match="rest of the group"):
        SU2Rep([2]).invariants()(SU2Rep([2]).invariants().ambient().gen(1))
    with pytest.raises(ValueError, match="not equivariant"):
        O2Rep([1, 1]).covariants(1)(vector([x1, x4]))


def test_slack_gradings_have_bases():
    M = CircleRep([1, 1, -2, -1]).covariants(-1)
    assert len(M.basis(4, [1, 1, 1, 0])) == count_monomials([1, 1, -2, -1], [1, 1, 1, 0], -1, 5)[4,]
