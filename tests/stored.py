"""What the files in tests/data/stored hold. Those files are never rewritten: a new format adds files beside them."""

import inspect

import numpy as np
from sage.all import GF, QQ, SL, AbelianGroup, E, QQbar, SymmetricGroup

import sage_rank1
from sage_rank1 import (
    CircleRep,
    DiagonalRep,
    HarmonicRep,
    LieGroup,
    LieRep,
    MatrixRep,
    O2Group,
    O2Rep,
    O3Group,
    O3Rep,
    PointGroup,
    SemidirectGroup,
    SemidirectRep,
    SO3Rep,
    SU2Group,
    SU2Rep,
    TensorRep,
    TorusRep,
    count_operators,
    formulas,
)


def objects():
    S3, binary = SemidirectGroup(SymmetricGroup(3), [1, -1]), SU2Group(SL(2, GF(3)))
    turn = S3.sign_kernel()((1, 2, 3))
    omega = next(chi for chi in S3.sign_kernel().irreducible_characters() if chi(turn) == E(3))
    three = next(chi for chi in binary.finite_group().irreducible_characters() if chi.degree() == 3)
    V = CircleRep([-1, -2, 1, 2])
    return {
        "circle": V,
        "O(2)": O2Rep([1, 2], det=1).cotangent_lift(),
        "Z/4": SemidirectRep([1, 0]),
        "diagonal": DiagonalRep([1, -1], [(3, [1, 0]), (2, [1, 1])]),
        "abelian": SemidirectGroup(AbelianGroup([6, 2]), [-1, 1]).representation([(1, (1, 1))]),
        "S3": S3.representation([(2, omega)]),
        "SU(2)": SU2Rep([5]),
        "SU(2) x SL(2, 3)": binary.representation([(1, three)]),
        "SO(3)": SO3Rep([2]),
        "O(3)": O3Rep([(1, -1), (0, -1)]),
        "element": O2Group().reflection(E(5)),
        "vector": V([1, 2, E(3), 0]),
        "shell covariants": O2Rep([1]).onshell().covariants("det"),
        "all covariants": SU2Rep([3]).all_covariants(),
        "invariant": V.invariants().gen(2),
        "covariant": O2Rep([1]).covariants(2).gen(),
        "series": SU2Rep([5]).hilbert_series().over([4, 8, 12]),
        "maximal series": V.hilbert_series("max"),
        "unexpanded series": CircleRep([a for a in range(-9, 10) if a]).hilbert_series("max"),
        "quasi-polynomial": V.invariants().quasi_polynomial(),
    }


def ideals():
    R = CircleRep([1, -1, -2]).invariants()
    ideal = R.ideal(R.gen())
    return [ideal, R.quotient(ideal)(R.gen(1))]


def short_forms():
    V = CircleRep([-1000000007, -2000000011, 1000000009, 3000000019])
    return [V.hilbert_series(expand=False), SU2Rep([3]).all_covariants().hilbert_series(expand=False)]


INPUTS = [CircleRep([1, -2]), CircleRep([1, 2]), O2Rep([1, 2]), SU2Rep([4])]


def facts(V):
    return {"order": 1 / V.laurent(0), "series": V.hilbert_series()}


def chains():
    V = TensorRep(O3Group(), ["(ij)", "i"], traceless=[True, False], pseudo=[False, True])
    (f,) = SU2Rep([7]).all_covariants().forms()
    return [V, f.transvectant(f, 2).transvectant(f, 3), TensorRep(O3Group(), "(ij)").invariants().gen()]


def products():
    T, V = TorusRep([[1, -1, 0, 2], [0, 1, -1, -1]]), SU2Rep([1]).outer_tensor(O2Rep([1]))
    H = CircleRep([1, 1, 1]).onshell().hilbert_series(fugacities="flavour")
    return {
        "torus": T,
        "product": V,
        "element": V.group()(1, O2Group().reflection(E(5))),
        "torus shell": T.onshell(),
        "torus invariant": T.invariants().gen(),
        "torus series": T.hilbert_series("max"),
        "odd": SU2Rep([1, 2]).odd([0]),
        "odd covariants": T.odd([1]).covariants((1, 0)),
        "refined series": H,
        "expanded refined series": H + 1,
    }


def every_kind():
    """One of each kind of object that the second release could store."""
    S, V, odd = TensorRep(O3Group(), "(ij)"), CircleRep([1, -1, -2]), SU2Rep([2, 1]).odd([1])
    (F,), qubits = SU2Rep([4]).all_covariants().forms(), SU2Rep([1]).outer_tensor(SU2Rep([1]))
    Q, refined = V.invariants().quasi_polynomial(), V.hilbert_series(fugacities={"x": [1, 0, -1]})
    quotient = V.invariants().quotient(V.invariants().gen())
    groups = [own.group() for own in (V, S, qubits, SO3Rep([]), SemidirectRep([]), DiagonalRep([], [(3, [])]))]
    return {
        **objects(),
        **products(),
        "groups": [*groups, O2Group(), SU2Group(), TorusRep([[1, 0], [0, 1]]).group()],
        "elements": [G.an_element() for G in groups],
        "chains": chains(),
        "ideals": [*ideals(), quotient],
        "tensor": [S([1, 2, 3, 4, 5, 6]), S.covariants(S), S.covariants(S).gen(2), S.odd(), S.onshell()],
        "classical": [F, F.transvectant(F, 2) + 1, F.parent()(F.lift()), F.transvectant(F, 4).formula()],
        "shell": [V.onshell(), V.onshell().gen(1), V.onshell().covariants(1).gen()],
        "qubits": [qubits.invariants(), qubits.invariants().basis(2), qubits([1, 2, 3, 4])],
        "fermions": [odd.invariants(), odd.all_covariants(), odd.invariants().gens(), odd.hilbert_series(signed=True)],
        "periodic": [Q, Q.coefficient(0), V.hilbert_series().quasi_polynomial()],
        "rings": [V.hilbert_series("max").parent(), refined.parent(), refined, ~V.hilbert_series()],
        "by order": F.parent().hilbert_series(order=True),
        "residue sum": formulas.residue_sum([-2, 3]),
    }


def flattened(kinds):
    """Each object of a dict of nested lists, under a name of its own."""
    found = {}
    for name, value in kinds.items():
        found |= (
            flattened({f"{name} {i}": own for i, own in enumerate(value)})
            if type(value) in (list, tuple)
            else {name: value}
        )
    return found


def arguments(function):
    """The parameters of a callable, as text without annotations."""
    parameters = inspect.signature(function).parameters.values()
    return ", ".join(str(p.replace(annotation=p.empty)) for p in parameters)


def own_methods(value):
    """The public methods that this package gives an object, with their parameters."""
    methods = {name: inspect.getattr_static(type(value), name, None) for name in dir(type(value)) if name[0] != "_"}
    functions = {name: getattr(getattr(m, "_cachedfunc", m), "f", m) for name, m in methods.items()}
    return {
        name: arguments(f) for name, f in functions.items() if inspect.isfunction(f) and "sage_rank1" in f.__module__
    }


def own_coordinates():
    plane = MatrixRep([[[1, 0], [0, -1]]], [[[0, -1], [1, 0]]], names="x, y")
    triangle = MatrixRep([[[-0.5, -(0.75**0.5)], [0.75**0.5, -0.5]]])
    harmonics, quartz = HarmonicRep("2x1o + 2e"), TensorRep(PointGroup("32"), "(ij)k", traceless="ij")
    return {
        "representations": [plane + plane.dual(), triangle, harmonics, quartz, HarmonicRep("1o", PointGroup("inf m"))],
        "groups": [triangle.group(), PointGroup([[[0, 1, 0], [0, 0, 1], [1, 0, 0]]])],
        "elements": [plane.group().an_element(), PointGroup("6").an_element()],
        "polynomials": [plane.invariants().gen(), *triangle.invariants().gens(), *harmonics.invariants().basis(3)],
        "chains": harmonics.invariants().gens(3),
    }


def any_rank():
    V, G = LieRep("SU(3)", [(1, 1), (2, 0)]), LieGroup("G2")
    return {
        "representations": [V, LieRep("U(2)", [(1, -1)]).odd(), LieRep("SO(4)", [(1, 1)]).outer_tensor(CircleRep([2]))],
        "groups": [G, LieGroup("Spin(7)"), LieGroup("A2xA1")],
        "elements": [G.root_element(2, [[0, 1], [-1, 0]]), V.group()([[0, 1, 0], [0, 0, 1], [1, 0, 0]])],
        "polynomials": [*V.invariants().basis(3), *G.standard().invariants().gens(), *V.covariants((1, 1)).basis(2)],
        "series": [V.hilbert_series(), V.hilbert_series("max"), G.adjoint().hilbert_series(expand=False)],
    }


def third_release(axes=("112", "11m", "112/m")):
    """The kinds of object that came with the third release. It spelt the groups with the unique axis z 2, m and 2/m."""
    groups = [PointGroup(name) for name in axes]
    (F,), plane = SU2Rep([4]).all_covariants().forms(), MatrixRep([[[0, -1], [1, -1]]], names="x, y")
    turn = [[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]] @ np.array([[1, 0, 0], [0, 0.28, -0.96], [0, 0.96, 0.28]])
    root, vectors = QQbar(2) ** QQ((1, 3)), TensorRep(groups[0], "i")
    clash = MatrixRep([[[0, root], [1 / root, 0]]], names="a, b")
    R, (a, b) = CircleRep([-1, -2, 1, 2]).invariants(), clash.invariants().ambient().gens()
    return {
        "monoclinic": [*groups, *[TensorRep(G, "(ij)") for G in groups], groups[2].an_element()],
        "monoclinic invariants": [vectors.invariants()(vectors.invariants().ambient().gen(2)), vectors([1, 2, 3])],
        "other settings": [PointGroup("121"), PointGroup("C221"), PointGroup([turn @ np.diag([1, -1, -1]) @ turn.T])],
        "formula": F.transvectant(F, 4).formula(),
        "arrays": [plane.invariants().basis_array(3), HarmonicRep("2e").covariants("2e").basis_array(2)],
        "matrices": [plane, plane.dual(), plane.tensor(plane), plane.covariants(plane), plane.odd()],
        "number field": [clash, clash.invariants()(a * b), clash.invariants()(a + a.base_ring().gen() * b)],
        "products": [HarmonicRep("1o").outer_tensor(plane), LieRep("G2", [(1, 0)]).outer_tensor(O2Rep([1])).onshell()],
        "fractions": [R.fraction_field(), R.gen(0) / R.gen(1), R.defining_ideal()],
        "operators": count_operators([("H", "scalar", SU2Rep([1]))], 4),
    }


def interface():
    """The parameters of each public function, and of the methods of one object of each class."""
    found = {}
    for module in (sage_rank1, formulas):
        members = {name: getattr(module, name) for name in module.__all__}
        calls = {name: f for name, f in members.items() if inspect.isfunction(f) or hasattr(f, "__classcall_private__")}
        found[module.__name__] = {name: arguments(f) for name, f in calls.items()}
    kinds = every_kind() | own_coordinates() | third_release() | {"lie": list(any_rank().values())}
    for name, value in flattened(kinds | {"survey": sage_rank1.survey([], facts)}).items():
        found[name] = own_methods(value)
    return found
