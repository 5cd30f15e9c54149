"""Where polynomials meet Normaliz, the user's own rings, and the methods that Sage hands down."""

from itertools import combinations_with_replacement
from random import Random

import pytest
from sage.all import GF, QQ, RR, SR, ZZ, LaurentPolynomialRing, PolynomialRing, PowerSeriesRing, gcd, vector

from sage_rank1 import CircleRep, DiagonalRep, O2Rep, SemidirectRep, SO3Rep, SU2Rep, clear_cache
from sage_rank1.polynomials import monomials


def exponents(polynomials):
    return sorted(tuple(f.exponents()[0]) for f in polynomials)


def listed(weights, target, d, residues=None, order=1):
    n = len(weights)
    return sorted(
        tuple(m.count(i) for i in range(n))
        for m in combinations_with_replacement(range(n), d)
        if sum(weights[i] for i in m) == target and not sum((residues or weights)[i] for i in m) % order
    )


def test_weights_near_a_machine_word():
    assert str(CircleRep([0, -(2**61), -1, 2**61 + 1]).invariants().basis(4)) == "[x1^4, x1*x2*x3*x4]"
    rng = Random(61)
    for _ in range(40):
        scale = 2 ** rng.choice([0, 15, 30, 31, 60, 61, 62, 63, 64])
        weights = [rng.randint(-2, 2) * scale + rng.randint(-1, 1) for _ in range(rng.choice([3, 5, 14]))]
        target, d = rng.choice([0, weights[0]]), rng.randint(2, 4)
        basis = CircleRep(weights).covariants(target).basis(d)
        assert exponents(f[0] for f in basis) == listed(weights, target, d), weights
    R = CircleRep([2**62, -(2**62), 2**63, 2**62]).invariants()
    assert exponents(R.gens()) == exponents(R.gens(max_degree=3)) == [(0, 1, 0, 1), (0, 2, 1, 0), (1, 1, 0, 0)]


def test_what_normaliz_returns_is_checked(monkeypatch):
    clear_cache()
    monkeypatch.setattr(monomials, "_ask", lambda *arguments, **data: [(1, 0, 0)])
    with pytest.raises(AssertionError, match="does not solve"):
        CircleRep([1, -1, 2]).invariants().gens()
    monkeypatch.setattr(monomials, "_ask", lambda *arguments, **data: [])
    with pytest.raises(AssertionError, match="dimension 2"):
        CircleRep([1, -1, 2]).invariants().basis(6)


def test_generators_are_the_minimal_solutions():
    rng = Random(3)
    for _ in range(30):
        weights, residues = ([rng.randint(-3, 3) for _ in range(4)] * 2 for _ in range(2))
        weights, residues, order, target = weights[:5], residues[:5], rng.choice([1, 2, 3]), rng.choice([0, 0, 2, -3])
        V = DiagonalRep(weights, [(order, residues)])
        minimal = []
        for d in range(1, 8):
            solutions = listed(weights, target, d, residues, order)
            minimal += [e for e in solutions if not any(all(a <= b for a, b in zip(f, e)) for f in minimal)]
        M = V.covariants(target) if target else V.invariants()
        for gens in (M.gens(max_degree=7), [f for f in M.gens() if f.degree() <= 7]):
            assert exponents(f[0] if target else f for f in gens) == sorted(minimal), V


def test_a_thin_knapsack():
    M = CircleRep([12223, 12224, 36674, 61119, 85569]).covariants(89643482)
    assert str(M.basis(7334)) == "[x1^7334]"


@pytest.mark.parametrize(
    "make, top",
    [
        (lambda: SO3Rep([2, 1, 1]).invariants(), 8),
        (lambda: SemidirectRep([1]).onshell(), 6),
        (lambda: CircleRep([1, 2, 3, -1, -2, -3]).invariants(), 6),
        (lambda: O2Rep([1, 1, 1]).covariants("det"), 4),
        (lambda: SO3Rep([1, 1, 1]).covariants(1), 4),
    ],
)
def test_relations_up_to_a_degree(make, top):
    M = make()
    is_module = hasattr(M, "target")
    gens, low = M.gens(max_degree=top), M.relations(max_degree=top)
    if is_module:
        invariants = M.base_ring().gens(max_degree=top)
        assert all(sum(M.base_ring()(c(*invariants)) * f for c, f in zip(r, gens)) == 0 for r in low)
    else:
        assert all(r(*gens) == 0 and r.parent() is M.generator_ring(max_degree=top) for r in low)

    def degree(r):
        return max(c.degree() + f.degree() for c, f in zip(r, M.gens()) if c) if is_module else r.degree()

    assert low and list(map(degree, low)) == [d for d in map(degree, M.relations()) if d <= top]


def test_the_first_relation_of_the_octic_needs_no_proof_of_the_generators():
    # Shioda: the relations have degrees 16 to 20.
    assert SU2Rep([8]).invariants().relations(max_degree=9) == []


def test_substitution_goes_by_name():
    f = O2Rep([1]).covariants(2).gen()
    x1, x2 = f.parent().base_ring().ambient().gens()
    for value in (f.subs(x1=3), f.substitute({x1: 3}), f.subs(SR("x1") == 3), f(x1=3)):
        assert value == vector([9, x2**2])
    g = O2Rep([1]).invariants().gen()
    assert g.subs({QQ["x0, x1, x2"].gen(1): 3}) == 3 * x2 and g.subs(x1=g) == x1 * x2**2
    with pytest.raises(ValueError, match="x7 is not among"):
        g.subs(x7=1)


def test_a_users_polynomial_is_read_by_name():
    R, P = CircleRep([1, -1, -2]).invariants(), QQ["x0, x1, x2, z"]
    x0, x1, x2, _ = P.gens()
    assert x1 * x2 in R and x0 * x1 not in R and P(R.gen()) == x1 * x2 and R.reynolds(x1 * x2 + x1) == R.gen()
    assert x1 * x2**2 / x2 in R and x0 * x1**2 / x1 not in R and QQ["x1"]["x2"]("x1*x2") in R
    a, b, _ = QQ["a, b, c"].gens()
    assert R(a * b) == R.gen() and x1 in CircleRep([1, -1, -2]).covariants(1)
    with pytest.raises(TypeError, match="x3 is not among"):
        P(R.gen(1))
    shell, lift = CircleRep([1, 2]).onshell(), CircleRep([1, 2]).cotangent_lift().invariants()
    assert shell(lift.gen(0) + 2 * lift.gen(1)) == 0 and shell.gen() not in lift


def test_what_is_no_polynomial_is_refused():
    R, names = CircleRep([1, -1]).invariants(), ["x1", "x2"]
    s, l = (ring(QQ, names).gens() for ring in (PowerSeriesRing, LaurentPolynomialRing))
    quotient = QQ["x1, x2"].quotient([QQ["x1, x2"].gen() ** 5], names)
    others = [1 / (1 - s[0] * s[1]), ~(l[0] * l[1]), GF(5)(2), RR(2), PolynomialRing(GF(5), names)(1), quotient(1)]
    assert [f for f in [*others, PowerSeriesRing(QQ, "x1")(1, 3)] if f in R] == [] and l[0] * l[1] in R


def test_degrees_on_shell_are_those_of_the_class():
    for V in (CircleRep([1, 2]), SU2Rep([1, 1, 1])):
        R = V.onshell()
        mu = R.moment_map()
        zero = mu if V.group().dimension() == 1 else mu[0] ** 2 + 4 * mu[1] * mu[2]
        f = R(zero + 1)
        assert f == 1 and f.degree() == 0 and f.is_constant() and f.is_unit() and QQ(f) == 1 and hash(f) == hash(1)
        assert R(zero**2 + R.gen().lift()).degree() == 2
    M = CircleRep([1, 2]).onshell().covariants(1)
    assert M(M.gen()[0] * (1 + M.base_ring().moment_map())).degree() == 1


def test_divisibility_stays_in_the_algebra():
    R = CircleRep([1, -1, -2]).invariants()
    f, g = R.gens()
    assert gcd(f, g) == 1 and (f**2 * g).gcd(f * g**3) == f * g and (f * g / f).parent() is R
    assert dict((3 * f**2 * g).factor()) == {f: 2, g: 1} and (3 * f**2 * g).factor().value() == 3 * f**2 * g
    a, b, c, d = CircleRep([1, 1, -1, -1]).invariants().gens()
    assert a * d == b * c and a.is_irreducible() and not a.divides(b) and a.divides(b * c)
    for call in ((a * d).factor, lambda: (a * d).gcd(a * b)):
        with pytest.raises(ArithmeticError):
            call()
    u, v, w = CircleRep([1, 2]).onshell().gens()
    assert u.divides(v * w) and v * w / u == 4 * u**2 and not u.divides(v)


def test_ideals_and_quotients():
    for R in (CircleRep([1, -1, -2]).invariants(), SO3Rep([1, 1]).invariants(), O2Rep([1, 1]).onshell()):
        f, g = R.gens()[:2]
        Q = R.quotient(R.ideal(f))
        assert Q(f) == 0 and Q(g + f * g) == Q(g) != 0 and hash(Q(g + f * g)) == hash(Q(g)) and Q(g).lift() in R
        assert f * g in R.ideal(f) and g not in R.ideal(f) and R.ideal(f, g) == R.ideal(f + g, g) > R.ideal(f)
        assert f * g in R.ideal(f) * R.ideal(g) and g in R.ideal(f) + R.ideal(g) and f * g in R * f
        assert R.is_noetherian() and R.is_integral_domain() and not R.is_field() and R.random_element() in R


@pytest.mark.parametrize("degrees", [[1], [2], [3], [1, 1], [1, 2]])
def test_which_shells_are_domains(degrees):
    R = SU2Rep(degrees).onshell()
    ideal = R.generator_ring().ideal(R.relations())
    plain = ideal.change_ring(PolynomialRing(QQ, R.generator_ring().variable_names()))
    assert R.is_integral_domain() == plain.is_prime() and R.nilradical().is_zero() == (plain.radical() == plain)


def test_equal_things_hash_alike():
    R, M, N = O2Rep([1]).invariants(), O2Rep([1]).covariants(2), CircleRep([1, -1]).covariants(1)
    pairs = [(R(2), ZZ(2)), (R.gen(), R.gen().lift()), (N.gen(), N.gen()[0]), (M.gen(), tuple(M.gen()))]
    assert all(a == b and hash(a) == hash(b) for a, b in pairs)


def test_injected_variables():
    scope = {}
    CircleRep([1, 2]).onshell().inject_variables(scope, verbose=False)
    assert scope["x1"] ** 2 * scope["y2"] in CircleRep([1, 2]).onshell()
