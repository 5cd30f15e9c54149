"""What a Sage user expects of series, groups and constructors, and what other systems receive."""

import inspect
from fractions import Fraction

import numpy as np
import pytest
import sympy
from IPython.lib.pretty import pretty
from sage.all import (
    GF,
    QQ,
    ZZ,
    E,
    LaurentPolynomialRing,
    Mod,
    PowerSeriesRing,
    gap,
    gp,
    identity_matrix,
    infinity,
    latex,
    libgap,
    matrix,
    maxima,
    pari,
    plot,
    sage_eval,
    sage_input,
    singular,
    vector,
)
from sage.misc.sageinspect import sage_getdef
from samples import GROUPS, group
from stored import objects

import sage_rank1
from sage_rank1 import (
    CircleGroup,
    CircleRep,
    DiagonalRep,
    HilbertSeriesRing,
    O2Group,
    O2Rep,
    O3Group,
    O3Rep,
    SemidirectGroup,
    SO3Group,
    SO3Rep,
    SU2Group,
    SU2Rep,
)

t = ZZ["t"].gen()
HALF = QQ((1, 2))


def test_exports_are_whole():
    H = SU2Rep([13]).hilbert_series()
    value = H.rational_function()(HALF)
    assert "terms]" in pretty(H)
    for text in (str(H), repr(H), f"{H}", H._mathematica_init_(), H._maple_init_(), H._interface_init_()):
        assert sage_eval(text, {"t": HALF}) == value
    assert pari(H).subst("t", HALF) == QQ(gp(H).subst("t", HALF).sage()) == value
    assert libgap(H).Value(HALF) == QQ(gap(H).Value(HALF)) == QQ(maxima(H).subst("t=1/2").sage()) == value
    assert singular(H) == singular(str(H), type="number") != singular(0, type="number")
    assert sage_eval(sage_input(H)) == H


def test_magma_gets_every_coefficient():
    class Magma:
        """Names each ring; Magma itself is not free."""

        def __call__(self, ring):
            return self

        def name(self):
            return "R"

        _ref = name

        def _with_names(self, text, names):
            return text

    H = SU2Rep([13]).hilbert_series()
    assert "terms]" not in H._magma_init_(Magma()) and str(max(H.numerator().list())) in H._magma_init_(Magma())


def test_exports_in_several_variables():
    H = CircleRep([-3, -1, 2, 1]).hilbert_series("max")
    point = [HALF, QQ((1, 3)), QQ((1, 5)), QQ((2, 3))]
    assert pari(H).substvec([pari(f"t{i}") for i in (1, 2, 3, 4)], point) == H(*point)
    assert libgap(H).Value([libgap(x) for x in H.parent().gens()], point) == H(*point)


def test_everything_has_a_sage_input():
    for name, item in objects().items():
        if name not in ("abelian", "S3", "SU(2) x SL(2, 3)"):  # Sage cannot write its own finite groups
            assert sage_eval(sage_input(item)) == item, name


def test_only_the_screen_abridges_a_representation():
    V = CircleRep(range(100, 200))
    assert "..." in pretty(V) and all("157" in text for text in (str(V), latex(V), str(V.onshell().covariants(1))))


def test_series_habits():
    H = CircleRep([-1, -2, 1, 2]).hilbert_series()
    f = (1 + t**3) / ((1 - t**2) ** 2 * (1 - t**3))
    for ring in (PowerSeriesRing(QQ, "t"), PowerSeriesRing(ZZ, "t", default_prec=7), PowerSeriesRing(GF(5), "t")):
        assert ring(H) == ring(f.numerator()) / ring(f.denominator()) and ring(H).prec() == ring.default_prec()
    assert PowerSeriesRing(QQ, "q")(H, 4).list() == [1, 0, 2, 2] and H[2:5] == [2, 2, 3] and H[:7:3] == [1, 2, 6]
    assert H.derivative() == f.derivative() and H.derivative(t, 2) == f.derivative(t, 2) and H.factor().value() == f
    whole, parts = H.partial_fraction_decomposition()
    assert whole + sum(parts) == f and len(parts) == 5
    assert (H - 1).valuation() == 2 and (0 * H).valuation() is infinity and H.truncate(3) == 1 + 2 * t**2
    half = Fraction(1, 2)
    assert H * half == half * H == H / Fraction(2) == f / 2 and half - H == HALF - f and half / H == HALF / f
    for picture in (plot(H, 0, HALF), plot(H, (t, 0, HALF))):
        assert picture[0][0] == (0, 1) and picture[0][-1] == pytest.approx((0.5, 16 / 7))
    assert H[10**12 : 10**12 + 2] == [H[10**12], H[10**12 + 1]]
    large = SU2Rep([13]).hilbert_series()
    assert large.factor().value() == large.rational_function()


def test_habits_in_two_variables():
    H = CircleRep([1, 2]).onshell().hilbert_series("cotangent")
    s, u = ZZ["s, t"].gens()
    assert H.derivative(s, u) == H.rational_function().derivative(s, u) and H == H.series(6) != H + 1
    b, a = PowerSeriesRing(QQ, "t, s").gens()
    assert a.parent()(H, 4) == 1 + a * b + a**2 * b + a * b**2
    with pytest.raises(TypeError, match="no power series"):
        PowerSeriesRing(QQ, "t, u")(H)


def test_equal_series_hash_alike():
    H, S = CircleRep([1, 1, -3]).hilbert_series(), HilbertSeriesRing("s, t")
    vast = CircleRep([10**6, -1]).hilbert_series()
    pairs = [(H, H.rational_function()), (H, H.over([4, 8])), (H, S(H)), (S(1 + t), 1 + t), (vast, S(vast))]
    assert all(a == b and hash(a) == hash(b) for a, b in pairs)


def test_a_power_series_is_no_polynomial():
    H, q = CircleRep([1, -1]).hilbert_series(), PowerSeriesRing(QQ, "t").gen()
    assert H(q.add_bigoh(3)).prec() == 4 and (1 + q).add_bigoh(2) not in H.parent()
    assert GF(5)["t"].gen() * 2 not in H.parent()


def test_matrices_are_in_their_groups():
    for G, size in [(SU2Group(), 2), (SO3Group(), 3), (O3Group(), 3), (O2Group(), 2)]:
        one = identity_matrix(size)
        assert (
            one in G
            and G(one) == one
            and G(one) == G(1) == G.one()
            and 2 * one not in G
            and (-one in G) == (SO3Group() != G)
        )
    one = identity_matrix(3)
    for G, m in [(SO3Group(), one), (O3Group(), -one), (O2Group(), matrix([[0, 1], [1, 0]]))]:
        assert G(m) == m and hash(G(m)) == hash(matrix(m, immutable=True))
    assert O2Group().rotation(E(4)) != E(4) and SemidirectGroup(4)(E(4), 1) != (E(4), 1)
    assert E(5) in CircleGroup() and 2 not in CircleGroup() and Mod(1, 5) not in CircleGroup()
    assert hash(CircleGroup()(E(5))) == hash(E(5)) and O2Group().one() not in CircleGroup()


@pytest.mark.parametrize("name", GROUPS)
def test_orders_and_irreducibility(name):
    G = group(name)
    generators = G.topological_generators()
    assert generators[0].order() is infinity and G.is_abelian() == (name in ("circle", "diagonal"))
    z = E(12)
    c, s = (z + ~z) / 2, (z - ~z) / 2 / E(4)
    turn = G(z if G.dimension() == 1 else [[z, 0], [0, ~z]] if "SU2" in name else [[c, -s, 0], [s, c, 0], [0, 0, 1]])
    for g in [turn, turn**4, turn**6, *(turn * f for f in generators[1 + (G.dimension() == 3) :])]:
        assert g.order() == next(k for k in range(1, 200) if g**k == G.one())
    for V in (G.representation([(2, "regular")]), G.representation([(2, "trivial")])):
        assert V.is_irreducible() == (V.covariants(V).hilbert_function(1) == 1) and V.random_element() in V


def test_misread_inputs_are_refused():
    z = LaurentPolynomialRing(ZZ, "z").gen()
    for weights, message in [
        (z**2 + 2 * z**-1, "monomial_coefficients"),
        (1 + t, "must be a list"),
        (PowerSeriesRing(ZZ, "z")([1, 2]), "must be a list"),
        (E(5).to_cyclotomic_field(), "must be a list"),
        (ZZ(12).factor(), "must be a list"),
        ([Mod(-1, 5)], "representative"),
        (vector(GF(5), [1, -1]), "representative"),
        (matrix([[1, 2], [3, 4]]), "one row"),
    ]:
        with pytest.raises(TypeError, match=message):
            CircleRep(weights)
    assert sorted(CircleRep((z**2 + 2 * z**-1).monomial_coefficients()).weights()) == [-1, -1, 2]
    assert DiagonalRep([1, -1], [(3, [Mod(-1, 3), Mod(1, 6)])]) is DiagonalRep([1, -1], [(3, [2, 1])])
    with pytest.raises(TypeError, match="modulo 3"):
        DiagonalRep([1], [(3, [Mod(-1, 5)])])
    Q = CircleRep([1, 1, -1]).invariants().quasi_polynomial()
    assert Q.polynomial(Mod(0, 2)) == Q.polynomial(0)


def test_matrices_and_vectors_as_lists():
    V = CircleRep([1, -1, 2])
    assert all(CircleRep(w) is V for w in (matrix([1, -1, 2]), matrix([1, -1, 2]).T, np.array([[1, -1, 2]])))
    assert V.hilbert_series(vector([1, 2, 3])) == V.hilbert_series(matrix([1, 2, 3])) == V.hilbert_series([1, 2, 3])


@pytest.mark.parametrize(
    "call, expected",
    [
        ("CircleRep(1, -1, 2)", CircleRep([1, -1, 2])),
        ("SU2Rep(3)", SU2Rep([3])),
        ("SU2Rep(3, 4)", SU2Rep([3, 4])),
        ("SO3Rep(1, 1)", SO3Rep([1, 1])),
        ("O2Rep(1, 2)", O2Rep([1, 2])),
        ("O3Rep(1, -1)", O3Rep([(1, -1)])),
        ("O3Rep((1, -1), (2, 1))", O3Rep([(1, -1), (2, 1)])),
    ],
)
def test_the_advice_works(call, expected):
    with pytest.raises(TypeError) as error:
        eval(call, vars(sage_rank1))
    assert eval(str(error.value).split("write ")[1], vars(sage_rank1)) is expected


def test_help_shows_the_real_signatures():
    for describe in (inspect.signature, sage_getdef):
        assert str(describe(O2Rep)) == "(alphas=(), det=0, trivial=0)" and str(describe(SU2Group)) == "(F=None)"
        assert str(describe(O2Group)).startswith("()")
    with pytest.raises(TypeError, match=r"CircleRep\(weights\): missing"):
        CircleRep()


def test_other_systems_give_numbers_but_no_polynomials():
    assert (
        CircleRep([libgap(1), gp(-2)]) is CircleRep(pari("[1, -2]")) is CircleRep(gp("[1, -2]")) is CircleRep([1, -2])
    )
    for weights in (pari("x^2 + 2"), gp("x^2 + 2"), np.poly1d([1, 0, 2]), sympy.Matrix([[1, 2], [3, 4]])):
        with pytest.raises(TypeError):
            CircleRep(weights)
    Q = CircleRep([7, -11, 130]).invariants().quasi_polynomial()
    for export in (lambda: pari(Q.coefficient(0)), lambda: gp(Q), Q._maple_init_):
        with pytest.raises(NotImplementedError, match="periodic"):
            export()


def test_invariants_take_fractions_and_high_powers():
    R = SU2Rep([4]).invariants()
    assert 2 * R(Fraction(1, 2)) == 1 and R.gen()(0, 0, Fraction(1, 2), 0, 0) == QQ(1) / 4
    assert ((R.gen() ** 4) ** 20).number_of_terms() == 82 * 81 // 2
