"""Each operation works wherever the manual names no exception, and its API page has each class once."""

import re

import numpy as np
import pytest
from oracles import ROOT

from sage_rank1 import (
    CircleRep,
    HarmonicRep,
    LieRep,
    MatrixRep,
    O2Rep,
    O3Group,
    PointGroup,
    SemidirectRep,
    SU2Rep,
    TensorRep,
    TorusRep,
)

KINDS = {
    "Diagonal": [CircleRep([1, -2, 1]), TorusRep([[1, -1, 0, 0], [0, 1, 1, -1]])],
    "S¹ ⋊ F": [O2Rep([1, 2]), SemidirectRep([1])],
    "Binary forms": [SU2Rep([2, 2])],
    "Tensors": [TensorRep(O3Group(), ["i", "i"]), TensorRep(PointGroup("32"), "i")],
    "Harmonics": [HarmonicRep("2e"), HarmonicRep("1o", PointGroup("inf/m"))],
    "Matrices": [
        MatrixRep([[[0, -1], [1, -1]]]),
        MatrixRep([], [np.kron(np.diag(row), [[0, -1], [1, 0]]) for row in np.eye(2)]),
    ],
    "Products with SU(2)": [
        SU2Rep([1]).outer_tensor(SU2Rep([1, 1])),
        SU2Rep([1]).outer_tensor(CircleRep([1, 1, -1, -1])),
    ],
    "Any rank": [
        LieRep("SU(3)", [(1, 0), (0, 1)] * 2),
        LieRep("U(2)", [(1, 0), (0, -1)] * 2).outer_tensor(O2Rep([], det=1)),
    ],
    "Odd summands": [SU2Rep([2]) + SU2Rep([1]).odd(), CircleRep([1, -1]).odd()],
}


def invariant(V):
    return V.invariants().gens(4)[0]


OPERATIONS = {
    "hilbert_series, hilbert_function": lambda V: (
        V.hilbert_series("max")[(1,) * len(V.summands())],
        V.hilbert_function(4),
    ),
    "laurent, quasi_polynomial": lambda V: (V.laurent(1), V.invariants().quasi_polynomial()(9)),
    "fugacities=": lambda V: V.hilbert_series(fugacities="flavour").series(3),
    "covariants(W)": lambda V: V.covariants(V.even()).gens(2),
    "all_covariants": lambda V: V.all_covariants().gens(2),
    "onshell, moment_map": lambda V: (V.onshell().hilbert_function(2), V.moment_map()),
    "basis": lambda V: V.invariants().basis(2),
    "basis_array": lambda V: V.invariants().basis_array(2).tensor(),
    "gens(max_degree=d)": lambda V: V.invariants().gens(4),
    "gens()": lambda V: V.invariants().gens(),
    "relations(max_degree=d), express": lambda V: (
        V.invariants().relations(4),
        V.invariants().express(invariant(V), 4),
    ),
    "primary_invariants": lambda V: V.invariants().primary_invariants(),
    "krull_dimension, is_gorenstein": lambda V: (
        V.invariants().krull_dimension(),
        V.invariants().is_gorenstein(),
    ),
    "minimal_volume": lambda V: V.invariants().minimal_volume(20),
    "reynolds, ideal": lambda V: (V.invariants().reynolds(1), V.invariants().ideal(invariant(V))),
    "gens_at, gradients_at": lambda V: (
        V.invariants().gens_at(V.an_element(), max_degree=4),
        V.invariants().gradients_at(V.an_element(), max_degree=4),
    ),
    "formula": lambda V: invariant(V).formula(),
    "tensor, dual, fixed_space": lambda V: (V.tensor(V.dual()), V.fixed_space()),
    "symmetric_power, exterior_power": lambda V: (V.symmetric_power(2), V.exterior_power(2)),
    "outer_tensor": lambda V: V.outer_tensor(V),
    "restrict_to_circle": lambda V: V.restrict_to_circle(),
}
# The exceptions of doc/operations.rst, as the kinds for which no example works, or only the first.
NOT_FOR_ODD = ("onshell", "relations", "primary", "krull", "minimal_volume", "reynolds", "gens_at", "symmetric_power")
LACKING = {name: {"Odd summands"} for name in OPERATIONS if name.startswith(NOT_FOR_ODD)} | {
    "all_covariants": set(KINDS) - {"Binary forms", "Odd summands"},
    "formula": set(KINDS) - {"Binary forms", "Tensors", "Harmonics"},
    "restrict_to_circle": {"Products with SU(2)", "Any rank"},
}
ONLY_THE_FIRST = {
    "all_covariants": {"Odd summands"},
    "formula": {"Tensors", "Harmonics"},
    "restrict_to_circle": {"Diagonal", "Matrices"},
}


def works(operation, V):
    try:
        operation(V)
    except (NotImplementedError, ValueError, TypeError, AttributeError):
        return False
    return True


@pytest.mark.parametrize("name", OPERATIONS)
def test_what_works_where(name):
    for kind, examples in KINDS.items():
        is_lacking, is_partial = kind in LACKING.get(name, ()), kind in ONLY_THE_FIRST.get(name, ())
        expected = [not is_lacking and not (is_partial and i) for i in range(len(examples))]
        assert [works(OPERATIONS[name], V) for V in examples] == expected, kind


def test_the_manual_shows_no_deep_path_and_each_class_once():
    names = re.findall(r"autoclass:: (\S+)", (ROOT / "doc/api.rst").read_text())
    assert len(set(names)) == len(names) > 40 and all(name.isidentifier() for name in names)
    pages = "".join(page.read_text() for page in [ROOT / "README.md", *ROOT.glob("doc/**/*.rst")])
    assert set(re.findall(r"sage_rank1\.(\w+)\.\w", pages)) <= {"formulas", "options"}
