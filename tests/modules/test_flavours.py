"""Series with fugacities, and their characters."""

from random import Random

import pytest
import sympy
from oracles import highest_weights, terms, weight_counts
from sage.all import QQ, SR, ZZ, LaurentPolynomialRing, WeylCharacterRing, dumps, latex, loads, pari, polygen, sage_eval
from samples import GROUPS, group, random_representation

from sage_rank1 import CircleRep, HilbertSeries, O2Rep, RefinedSeriesRing, SU2Rep, clear_cache

t = polygen(ZZ, "t")


def flat(H, below):
    return {(d, *e): c for d in range(below) for e, c in terms(H[d]).items()}


@pytest.mark.parametrize("seed", range(20))
def test_against_a_count_of_monomials(seed):
    rng = Random(seed)
    is_su2 = seed % 2
    labels = [rng.randint(0 if is_su2 else -3, 3) for _ in range(3 if is_su2 else 5)]
    V, target = (SU2Rep if is_su2 else CircleRep)(labels), rng.randint(0, 2)
    degrees = [(rng.randint(1, 2), rng.randint(-2, 2), rng.randint(-2, 2)) for _ in labels]
    grading, x, y = map(list, zip(*degrees))
    H = V.covariants(target).hilbert_series(grading, fugacities={"x": x, "y": y})
    spread = [degree for degree, U in zip(degrees, V.summands()) for _ in U.weights()]
    expected = highest_weights(weight_counts([(a,) for a in V.weights()], spread, 8), (target,), [0] * is_su2)
    assert flat(H, 8) == expected == flat(H + 0, 8) == flat(loads(dumps(H)), 8)
    assert H.subs(x=1, y=1) == (H + 0).unrefined() == V.covariants(target).hilbert_series(grading)


@pytest.mark.parametrize("name", GROUPS)
def test_every_group_against_its_maximal_grading(name):
    rng = Random(name)
    V = random_representation(group(name), rng, 5, 2)
    charges = [rng.randint(-2, 2) for _ in V.summands()]
    W = random_representation(group(name), rng, 3, 2)
    H, fine = V.covariants(W).hilbert_series(fugacities={"x": charges}), V.covariants(W).hilbert_series("max")
    expected = {}
    for e, c in terms(fine.truncate(7)).items():
        key = sum(e), sum(k * q for k, q in zip(e, charges))
        expected[key] = expected.get(key, 0) + c
    assert flat(H, 7) == expected == flat(H + 0, 7)
    shell = V.onshell().hilbert_series(fugacities={"x": charges})
    assert [c(1) for c in shell.coefficients(7)] == V.onshell().hilbert_series().coefficients(7)
    assert all(c == c(c.parent().gen() ** -1) for c in shell.coefficients(7))


@pytest.mark.parametrize("N", [2, 3, 5])
def test_higgs_branches_of_u1(N):
    A = WeylCharacterRing(["A", N - 1])
    H = CircleRep([1] * N).onshell().hilbert_series(fugacities="flavour")
    assert H.characters(A, 8) == [A(d // 2, *[0] * (N - 2), -d // 2) if d % 2 == 0 else 0 for d in range(8)]
    B = WeylCharacterRing(["A", N - 1], style="coroots")
    assert H.characters(B, 3)[2] == B.adjoint_representation()


@pytest.mark.parametrize("N", [3, 4, 5])
def test_higgs_branches_of_su2(N):
    D = WeylCharacterRing(["D", N])
    H = SU2Rep([1] * N).onshell().hilbert_series(fugacities="flavour")
    assert H.characters(D, 7)[::2] == [D(k, k, *[0] * (N - 2)) for k in range(4)]
    adjoint, logarithm = D(1, 1, *[0] * (N - 2)), H.plethystic_log(5, D)
    assert logarithm == [0, 0, adjoint, 0, D(2, 2, *[0] * (N - 2)) - adjoint.symmetric_square()]


@pytest.mark.parametrize("kind", ["B2", "C3", "G2", "A1xA2", "F4"])
def test_characters_of_symmetric_powers(kind):
    ring = WeylCharacterRing(kind)
    chi = ring(2 * ring.fundamental_weights()[1]) if kind != "F4" else ring(ring.fundamental_weights()[1])
    weights = [w.to_vector() for w, r in chi.weight_multiplicities().items() for _ in range(r)]
    scale = max(w.denominator() for w in weights)
    charges = {f"z{i}": row for i, row in enumerate(zip(*weights))}
    if scale == 1:
        H = CircleRep([0] * len(weights)).hilbert_series(fugacities=charges)
        assert H.characters(ring, 3) == [chi.symmetric_power(k) for k in range(3)]
    else:
        with pytest.raises(TypeError, match="scale"):
            CircleRep([0] * len(weights)).hilbert_series(fugacities=charges)


def test_a_coefficient_that_is_no_character_is_named():
    H = CircleRep([1, 1, 2]).onshell().hilbert_series(fugacities="flavour")
    with pytest.raises(ValueError, match="degree 2 is not symmetric"):
        H.characters(WeylCharacterRing("A2"), 4)
    with pytest.raises(ValueError, match="5 ambient coordinates or 4 Dynkin labels"):
        H.characters(WeylCharacterRing("A4"), 4)


def test_beside_other_gradings():
    H = CircleRep([1, 1]).onshell().hilbert_series("cotangent", fugacities={"x": [1, -1]})
    (x,) = H.fugacities()
    assert H[1, 1] == x**2 + 1 + x**-2 and H[2, 1] == 0 and terms(H.series(3)) == {(0, 0): 1, (1, 1): H[1, 1]}
    C = WeylCharacterRing("C1")
    assert H.characters(C, 5) == {(0, 0): C([0]), (1, 1): C([2]), (2, 2): C([4])}
    assert H.subs(s=t) == CircleRep([1, 1]).onshell().hilbert_series(fugacities={"x": [1, -1]})
    # A summand of degree 0 may carry a charge: p - 2q is the power of the last coordinate.
    slack = CircleRep([1, -2, -1]).hilbert_series([1, 1, 0], fugacities={"x": [0, 0, -1]})
    assert slack[3] == (slack + 0)[3] == x**-3 + 1
    forms = SU2Rep([3]).all_covariants().hilbert_series(order=True, fugacities={"x": [-1]})
    assert forms[2, 2] == x**-2 and forms[4, 0] == x**-4 and forms[2, 0] == 0


def test_the_closed_form_prints_converts_and_is_stored():
    H = CircleRep([1, 1, 1]).onshell().hilbert_series(fugacities="flavour")
    field = H.parent().fraction_field()
    point, function = [QQ(1) / 10, QQ(2), QQ(3), QQ(5) / 7], H.rational_function()
    assert sage_eval(str(H), locals=field.gens_dict()) == function == H and H.parent()(function) == H
    value = H(*point)
    names = dict(zip(field.variable_names(), point))
    assert value == function(*point) == SR(H)(**names) == H.numerator()(*point) / H.denominator()(*point)
    assert value == QQ(str(sympy.sympify(H).subs(names))) == QQ(pari(H).substvec(list(names), point))
    assert r"z_{1}^{-1}" in latex(H) and isinstance(H, HilbertSeries) and hash(loads(dumps(H))) == hash(H)
    assert H(t, 1, 1, 1) == H.unrefined() == CircleRep([1, 1, 1]).onshell().hilbert_series()
    assert H(QQ(1) / 2, 1, 1, 1) == H.unrefined()(QQ(1) / 2)
    x = LaurentPolynomialRing(ZZ, "x").gen()
    assert H.subs(z1=x, z2=1, z3=~x) == CircleRep([1, 1, 1]).onshell().hilbert_series(fugacities={"x": [1, 0, -1]})
    assert (H * H)[2] == 2 * H[2] and (H - H) == 0 and ((1 - t**2) * H)[2] == H[2] - 1
    assert H[60](1, 1, 1) == 31**3
    with pytest.raises(ValueError, match="divides no product"):
        RefinedSeriesRing("t", "x")(1 / (1 - polygen(ZZ, "x")))


def test_coefficients_need_no_closed_form():
    H = CircleRep([a for a in range(-9, 10) if a]).hilbert_series(fugacities="flavour")
    assert "kept as" in repr(H) and len(terms(H[2])) == 9 and H.plethystic_log(4)[3] == H[3]
    data = dumps(H)
    clear_cache()
    assert loads(data)[3] == H[3] and H.unrefined()[3] == H[3](*[1] * 18)


@pytest.mark.parametrize(
    "fugacities, message",
    [
        ({"t": [1, 2]}, "clashes"),
        ({"a b": [1, 2]}, "identifier"),
        ({"lambda": [1, 2]}, "identifier"),
        ({1: [1, 2]}, "identifier"),
        ({"x": [1, 2, 3, 4]}, "each of the 2 summands, not 4"),
        ({"x": [1, QQ(1) / 2]}, "integer"),
        ("colour", "'flavour'"),
        ([1, 2], "dict"),
    ],
)
def test_bad_fugacities(fugacities, message):
    with pytest.raises((TypeError, ValueError), match=message):
        O2Rep([1, 2]).onshell().hilbert_series(fugacities=fugacities)


def test_series_with_different_fugacities_meet():
    V = CircleRep([1, -1])
    A, B = (V.hilbert_series(fugacities={name: [1, 0]}) for name in "xy")
    both = (V + V).hilbert_series(fugacities={"x": [1, 0, 0, 0], "y": [0, 0, 1, 0]})
    x, y = both.fugacities()
    assert A * B == B * A and (A * B)[4] == x**2 + x * y + y**2 and A != B
    assert V.hilbert_series(fugacities={"x": [1, -1]}) == V.hilbert_series(fugacities={"y": [1, -1]})


def test_a_quotient_that_is_no_series_is_a_fraction():
    for H in (
        CircleRep([1, 1, 1]).onshell().hilbert_series(fugacities="flavour"),
        CircleRep([-1, 2, 2, -1]).hilbert_series([2, 2, 2, 1], fugacities={"a": [-2, 1, 0, 2]}),
        CircleRep([1, 1, -1, -1, 2]).hilbert_series("max"),
        CircleRep([101, -211, 307, -401]).hilbert_series(),
    ):
        assert H / H == 1 == (1 / H) * H.rational_function()
