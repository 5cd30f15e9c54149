"""Input that may mean two things is refused, and no answer leaves out what its question depends on."""

import re
from io import StringIO
from itertools import product

import cuequivariance as cue
import numpy as np
import pytest
from sage.all import (
    GF,
    QQ,
    RBF,
    SR,
    CartanMatrix,
    CartanType,
    DynkinDiagram,
    I,
    QQbar,
    diagonal_matrix,
    dumps,
    fast_callable,
    loads,
    matrix,
    polygen,
    polygens,
    vector,
)
from sage.repl.display.pretty_print import SagePrettyPrinter

from sage_rank1 import (
    CircleRep,
    HarmonicRep,
    LieGroup,
    LieRep,
    MatrixRep,
    O2Rep,
    O3Group,
    PointGroup,
    SO3Group,
    SO3Rep,
    SU2Rep,
    TensorRep,
    TorusRep,
    count_operators,
    formulas,
)

a, b, c = polygens(QQ, "a,b,c")


def test_names_that_overlap_in_part():
    R, (x0, x1, x2) = CircleRep([1, -1, -2]).invariants(), polygens(QQ, "x", 3)
    calls = [lambda: x0 * x1 in R, lambda: x1 * x2 in R, lambda: SR(x0 * x1) in R, lambda: R.gen().subs({x1: 1})]
    for call in [*calls, lambda: x0.parent()(R.gen()), lambda: R.reynolds(x1 * x2), lambda: R.gen() == x0 * x1]:
        with pytest.raises(TypeError, match="agree only in part"):
            call()
    assert a * b in R and b * c not in R and x0**0 in R and QQ["x1, x2"]("x1*x2") in R


@pytest.mark.parametrize(
    "shape, given, expected",
    [
        ("(ij)", (6, 6), (6, 3, 3)),
        ("(ij)", (3, 6), (3, 3, 3)),
        ("i(jk)", (6, 3, 6), (6, 3, 3, 3)),
        ("((ij)(kl))", (6, 6, 6), (6, 3, 3, 3, 3)),
        ("((ij)(kl)(mn))", (6, 6, 6), (3,) * 6),
    ],
)
def test_the_shape_of_the_representation_decides(shape, given, expected):
    V, array = TensorRep(O3Group(), shape), np.arange(np.prod(given), dtype=float).reshape(given)
    assert V.from_voigt(array).shape == V.from_kelvin(array).shape == expected
    assert np.array_equal(V.to_voigt(V.from_voigt(array)), array)


def test_two_shapes_that_fit():
    V = TensorRep(O3Group(), ["(ij)", "((ij)(kl))"])
    with pytest.raises(ValueError, match="pass shape='.ij.' or shape='.ij..kl.'"):
        V.from_voigt(np.eye(6))
    assert V.from_voigt(np.eye(6), shape="(ij)").shape == (6, 3, 3)


def test_an_interleaved_layout():
    def irreps(text, layout):
        return cue.IrrepsAndLayout(cue.Irreps("O3", text), layout)

    for call in (HarmonicRep, HarmonicRep("1o").covariants):
        with pytest.raises(ValueError, match="ir_mul"):
            call(irreps("2x1o", cue.ir_mul))
    assert HarmonicRep(irreps("2x1o", cue.mul_ir)) is HarmonicRep("2x1o")
    assert HarmonicRep(irreps("2x0e + 1o", cue.ir_mul)) is HarmonicRep("2x0e + 1o")


@pytest.mark.parametrize("name", ["3 2 2", "3 2/m", "-4 3 2/m", "221", "322", 221])
def test_symbols_that_name_no_point_group(name):
    with pytest.raises((TypeError, ValueError)) as refusal:
        PointGroup(name)
    assert "'221')" not in str(refusal.value) and "screw" not in str(refusal.value)


def test_the_monoclinic_axes():
    assert PointGroup("1 1 1").order() == 1 and PointGroup("C221").order() == 221
    for name, axis in [("2", (0, 1, 0)), ("121", (0, 1, 0)), ("C2", (0, 0, 1)), ("112", (0, 0, 1))]:
        for G in (PointGroup(name), loads(dumps(PointGroup(name)))):
            assert [tuple(v) for v in TensorRep(G, "i").fixed_space()] == [axis]
    assert [tuple(v) for v in TensorRep(PointGroup("m"), "i").fixed_space()] == [(1, 0, 0), (0, 0, 1)]


@pytest.mark.parametrize("rows", [[[1, 2], [3, 4]], [[1, 0, -1], [0, 1, -1]], [[1], [2]]])
def test_weights_are_columns(rows):
    T = TorusRep(matrix(rows))
    assert TorusRep(T.weights()) is TorusRep(T.weight_matrix()) is T
    for given in ([(1, 2), (3, 4)], ((1, 2), (3, 4)), np.array([[1, 0], [-1, 1], [0, -1]])):
        with pytest.raises(ValueError, match="may be the rows"):
            TorusRep(given)


@pytest.mark.parametrize(
    "entry, names", [(QQbar(2) ** QQ("1/3"), "a,b"), (QQbar(I), "I,J"), (QQbar.zeta(3), "zeta3,y")]
)
def test_a_field_is_named_apart_from_the_coordinates(entry, names):
    R = MatrixRep([[[0, entry], [1 / entry, 0]]], names=names).invariants()
    assert R.base_ring().variable_name() not in names.split(",") and loads(dumps(R.gen())) == R.gen()
    assert complex(R.gen()(1.0, 2.0)) == pytest.approx(1 + 2 * complex(entry))


def test_an_element_on_shell_takes_only_points_of_the_shell():
    X = CircleRep([1, -2]).onshell()
    x1, x2, y1, y2 = X.ambient().gens()
    f, g = X(x1 * y1), X(2 * x2 * y2)
    for ring in (QQ, GF(5), RBF, float):
        assert f(*map(ring, (2, 1, 1, 1))) == g(*map(ring, (2, 1, 1, 1))) == 2
    off, calls = (1, 1, 1, 1), [f, X.gens_at, X.gradients_at, X.basis_array(2), X.covariants(1).gen()]
    for call in [*calls, fast_callable(f, vars=X.ambient().gens()), lambda *_: f.subs(x1=1), f.gradient_at]:
        with pytest.raises(ValueError, match="lift"):
            call(*off)
    with pytest.raises(ValueError, match="lift"):
        f(1e6, 1.0, 0.0, 1.0)
    with pytest.raises(NotImplementedError, match="lift"):
        f.derivative()
    assert f(2.001, 1, 1, 1, tolerance=0.01) == pytest.approx(2, abs=0.01) and f.subs(x1=0, x2=0) == 0


def test_a_real_field_needs_a_real_representation():
    for kind, gauge in product(["real scalar", "field strength"], [SU2Rep([1]), SU2Rep([1, 2]), SU2Rep([1, 1, 1])]):
        with pytest.raises(ValueError, match="must be real"):
            count_operators([("h", kind, gauge)], 4)
    assert count_operators([("h", "real scalar", SU2Rep([1, 1]))], 4) == 1


def test_the_names_of_lie_groups():
    assert LieGroup(["D", 2]).dimension() == LieGroup(CartanType("D2")).dimension() == 6
    assert LieGroup(CartanMatrix("B3")) is LieGroup(DynkinDiagram("B3")) is LieGroup("B3")


def test_a_reducible_summand_hides_no_grading():
    for V, parts in [
        (MatrixRep([], [I * diagonal_matrix([2, 2, -1, -3])]), CircleRep([2, 2, -1, -3])),
        (TensorRep(SO3Group(), "ij"), SO3Rep([0, 1, 2])),
    ]:
        volume, (degrees,) = V.invariants().minimal_volume(40)
        assert volume.overlaps(parts.invariants().minimal_volume(40)[0]) and len(degrees) == 3
    assert MatrixRep([], [I * diagonal_matrix([1, 1, -1, -1])]).invariants().minimal_volume() == (QQ("16/27"), [0.75])


def test_reductions_that_may_not_generate():
    R, x = SU2Rep([6]).invariants(), polygen(GF(5))
    with pytest.raises(ValueError, match=re.escape("[f(point) for f in R.gens()]")):
        R.gens_at(x**5 - x)
    assert [f(x**5 - x) for f in R.gens()] == [GF(5)(f(polygen(QQ) ** 5 - polygen(QQ))) for f in R.gens()]


def test_a_symbolic_formula_holds_at_all_weights():
    cases = [
        (formulas.circle_gamma0([-a, b, c]), lambda p, q, r: CircleRep([-p, q, r]).laurent(0)),
        (formulas.circle_gamma1([-a, b, c]), lambda p, q, r: CircleRep([-p, q, r]).laurent(1)),
        (formulas.circle_gamma1([-a, -b, 2 * c, 4]), lambda p, q, r: CircleRep([-p, -q, 2 * r, 4]).laurent(1)),
        (formulas.cotangent_gamma1([a, b, c]), lambda *w: CircleRep(w).cotangent_lift().laurent(1)),
        (formulas.onshell_gamma(2, [a, b, c]), lambda *w: CircleRep(w).onshell().laurent(2)),
        (formulas.o2_gamma(1, [a, b, c]), lambda *w: O2Rep(w).laurent(1)),
        (formulas.o2_onshell_gamma(2, [a, b]), lambda p, q, _: O2Rep([p, q]).onshell().laurent(2)),
    ]
    for (formula, count), weights in product(cases, [(2, 3, 6), (6, 4, 3), (2, 3, 5), (4, 6, 12), (3, 3, 3)]):
        assert formula(*weights) == count(*weights)
    gamma = formulas.onshell_gamma(2, [a, b, c])
    assert gamma(2, 3, 6) == loads(dumps(gamma))(2, 3, 6) == (gamma * (a + b))(a=2, b=3, c=6) / 5 == QQ("1/8")


def test_a_formula_for_coprime_weights_must_be_told():
    for call in [
        lambda **told: formulas.principal_gamma(1, [-a, b, c], **told),
        lambda **told: formulas.iterated_gamma([-a, b, c], 0, 0, **told),
        lambda **told: formulas.circle_gamma0([-a, b, c], 1, **told),
    ]:
        with pytest.raises(ValueError, match="coprime=True"):
            call()
        assert call(coprime=True).parent() is a.parent().fraction_field()


def test_the_bracket_is_that_of_poisson():
    X = CircleRep([1, -2]).onshell()
    x1, x2, _, y2 = X.ambient().gens()
    assert X.bracket(x1**2 * x2, x2 * y2) == X(x1**2 * x2)
    with pytest.raises(NotImplementedError, match="onshell"):
        CircleRep([1, -2]).invariants().bracket(1, 1)


def test_the_defining_ideal_has_the_degrees_of_the_generators():
    ideal, t = CircleRep([-1, -2, 1, 2]).invariants().defining_ideal(), polygen(QQ, "t")
    for own in (ideal, loads(dumps(ideal))):
        assert own.graded_free_resolution().shifts(1) == [6] and own.hilbert_numerator() == 1 - t**6
        assert own.hilbert_series() == (1 - t**6) / ((1 - t**2) * (1 - t**3)) ** 2


def test_only_the_screen_abridges():
    H, V = SU2Rep([14]).hilbert_series(), CircleRep(range(100))
    assert not any("..." in str(own) for own in ([H], vector([H]), matrix([[H]]), {V: V.invariants()}))
    for value in (H, [H], V, V.invariants()):
        printer = SagePrettyPrinter(stream := StringIO(), 78, "\n")
        printer.pretty(value)
        printer.flush()
        assert "..." in stream.getvalue()


def test_advice_can_be_followed():
    assert len(PointGroup("3m").group_generators()) == 2
    with pytest.raises(TypeError, match="adjoint") as refusal:
        LieRep("SU(3)", [3, 8])
    advised = [eval(text) for text in re.findall(r"\[.*?\]", str(refusal.value))]
    assert [LieRep("SU(3)", weights).dimension() for weights in advised] == [3, 8]
    with pytest.raises(NotImplementedError, match="max_degree") as refusal:
        SU2Rep([11]).onshell().gens()
    assert not hasattr(refusal.value, "__notes__")
