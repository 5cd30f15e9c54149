"""Values that others have published; tests/data/published.json credits each."""

import pytest
from oracles import PUBLISHED
from sage.all import ZZ, PolynomialRing

from sage_rank1 import CircleRep, DiagonalRep, SU2Rep


def module_of(case):
    if case["group"] == "circle_x_cyclic":
        rep = case["rep"]
        V = DiagonalRep(rep["weights"], [(rep["order"], rep["cyclic_weights"])])
    else:
        V = {"circle": CircleRep, "SU2": SU2Rep}[case["group"]](case["rep"])
    if case["kind"] == "covariants":
        return V.covariants(case["covariant"])
    return V.onshell() if case["kind"] == "onshell" else V.invariants()


@pytest.mark.parametrize("name", PUBLISHED)
def test_published(name):
    case = PUBLISHED[name]
    M, grading = module_of(case), case.get("grading", "total")
    assert case.keys() & {"coefficients", "series", "coefficient_at", "count"}
    if "coefficients" in case:
        assert M.hilbert_series(grading).coefficients(len(case["coefficients"])) == case["coefficients"]
    if "series" in case:
        assert M.hilbert_series(grading) == PolynomialRing(ZZ, "t").fraction_field()(case["series"].replace("**", "^"))
    for degree, value in case.get("coefficient_at", {}).items():
        assert M.hilbert_function(int(degree)) == value
    if "count" in case:
        assert len(M.gens()) == case["count"]
    if "exponents" in case:
        assert sorted(list(f.exponents()[0]) for f in M.gens()) == sorted(case["exponents"])
