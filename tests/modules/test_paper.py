"""The examples of Barringer, Herbig, Herden, Khalid, Seaton and Walker, and their formulas for O(2) and Z/4."""

import pytest
from oracles import count_monomials, terms
from sage.all import ZZ, PolynomialRing, prod

from sage_rank1 import CircleRep, O2Rep, SemidirectRep, formulas

t1, t2, t3, t4 = PolynomialRing(ZZ, "t1, t2, t3, t4").gens()
FIRST = (1 - t1 * t3) * (1 - t2 * t3**2) * (1 - t1**2 * t4) * (1 - t2 * t4)


@pytest.mark.parametrize(
    "weights, b, series",
    [
        ([-1, -2, 1, 2], 0, (1 - t1**2 * t2 * t3**2 * t4) / FIRST),
        ([-1, -2, 1, 2], 2, (t1**2 + t2 - t1**2 * t2 * t3**2 - t1**2 * t2 * t4) / FIRST),
        ([-2, 2, 5], -4, (t2**2 + t1**3 * t3**2 - t1**5 * t2**2 * t3**2) / ((1 - t1 * t2) * (1 - t1**5 * t3**2))),
        ([-2, -5, 2], 4, (t1**2 + t2**2 * t3**3 - t1**2 * t2**2 * t3**5) / ((1 - t1 * t3) * (1 - t2**2 * t3**5))),
        ([-1, 2, 3], 3, t1**3 / ((1 - t1**2 * t2) * (1 - t1**3 * t3))),
        ([-1, 2, 3, 3], 0, 1 / ((1 - t1**2 * t2) * (1 - t1**3 * t3) * (1 - t1**3 * t4))),
    ],
)
def test_examples(weights, b, series):
    H = CircleRep(weights).covariants(-b).hilbert_series("max")
    assert series == H and formulas.residue_sum(weights, b).rational_function() == H
    fine = [tuple(int(i == j) for j in range(len(weights))) for i in range(len(weights))]
    counted = count_monomials(weights, fine, -b, 5 * len(weights) + 1)
    assert terms(H.taylor(5)) == {e: c for e, c in counted.items() if max(e) <= 5}


@pytest.mark.parametrize("target, beta, c1, c2", [("trivial", 0, 1, 1), ("det", 0, 1, -1), (3, 3, 2, 0)])
def test_o2_through_the_circle(target, beta, c1, c2):
    circle = formulas.residue_sum([-2, -3, 2, 3], beta).rational_function()(t1, t2, t1, t2)
    expected = c1 * circle / (2 * (1 - t3)) + c2 / (2 * (1 - t1**2) * (1 - t2**2) * (1 + t3))
    assert O2Rep([2, 3], det=1).covariants(target).hilbert_series("max") == expected


def test_o2_shell_through_the_circle():
    s, t = PolynomialRing(ZZ, "s, t").gens()
    circle = CircleRep([-1, -2, 1, 2]).onshell().hilbert_series("cotangent").rational_function()
    reflections = (1 + s * t) / prod((1 - x**2) ** 2 * (1 + x) for x in (s, t))
    assert O2Rep([1, 2], det=1).onshell().hilbert_series("cotangent") == (circle / (1 - s) / (1 - t) + reflections) / 2


def test_z4_by_its_four_components():
    circle = CircleRep([1, -1, 1, -1]).hilbert_series("max").rational_function()
    expected = (circle(t1, t1, t1, t1) + circle(t1, t1, -t1, -t1) + 2 / (1 - t1**4)) / 4
    assert SemidirectRep([1]).hilbert_series("max") == expected
