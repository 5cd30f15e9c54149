"""Degrees that are 0, negative or no integers, for each spelling of a group."""

from random import Random

import pytest
from any_degrees import questions
from sage.all import QQ, RR, polygens
from spellings import of_forms, of_weights

from sage_rank1 import LieRep, SU2Rep, TorusRep

a, b = polygens(QQ, "a,b")
QUARKS = LieRep("SU(3)", [(1, 0), (1, 0), (0, 1), (0, 1)])


def test_the_volume_of_a_free_algebra_is_one_over_the_product_of_its_degrees():
    # Two linear forms and their determinant.
    assert SU2Rep([1, 1]).all_covariants().laurent(0, [QQ(3) / 10, QQ(7) / 10]) == QQ(100) / 21
    assert abs(SU2Rep([1, 1]).all_covariants().laurent(0, [0.3, 0.7]) - RR(100) / 21) < 1e-14
    assert SU2Rep([1, 1]).laurent(0, [a, 0]) == 1 / a
    assert QUARKS.laurent(0, [1, -2, 3, 3]) == QQ(1) / (4 * 4 * 1 * 1)
    assert LieRep("SU(3)", [(1, 0), (0, 1)]).laurent(0, [0, b]) == 1 / b


def test_a_moment_map_may_have_the_degree_zero():
    point = TorusRep([[1, 0], [0, 1]]).onshell()
    assert point.laurent(0, [1, 1, -1, -1]) == point.hilbert_series([0, 0, 0, 0]) == 1


@pytest.mark.parametrize("first", [0.3, QQ(1) / 2, a])
def test_an_invariant_of_degree_zero_is_refused(first):
    with pytest.raises(ValueError, match="not positive on the invariants"):
        SU2Rep([2]).onshell().laurent(0, [first, 0])


@pytest.mark.parametrize("spelling", of_forms([2, 1]))
def test_a_linear_form_may_have_the_degree_zero(spelling):
    V, (t1, _), t = of_forms([2, 1])[spelling](), polygens(QQ, "t1,t2"), polygens(QQ, "t")[0]
    assert V.hilbert_series([(1, 0), (0, 0)]).rational_function() == 1 / ((1 - t1) * (1 - t1**2))
    assert V.hilbert_series([1, 0]).rational_function() == 1 / ((1 - t) * (1 - t**2))
    assert V.hilbert_function(6, [1, 0]) == 4


def test_all_covariants_have_a_least_volume():
    # A quadratic form and its discriminant generate freely, so the least volume gives both the degree 1.
    assert SU2Rep([2]).all_covariants().minimal_volume() == (1, [QQ(1) / 2, QQ(1) / 4])
    assert SU2Rep([1, 2]).all_covariants().minimal_volume() == SU2Rep([1, 2, 1]).invariants().minimal_volume()


@pytest.mark.parametrize("seed", range(24))
def test_random_degrees_in_each_spelling(seed):
    rng, on_shell = Random(seed), seed % 4 == 3
    if seed % 3:
        spellings = of_forms([rng.randint(1, 3 - on_shell) for _ in range(rng.randint(2, 3 - on_shell))])
    else:
        spellings = of_weights([rng.choice([-2, -1, 1, 3]) for _ in range(rng.randint(2, 3))])
    rings = [make().onshell() if on_shell else make().invariants() for make in spellings.values()]
    for M in rings:
        for name, found, right in questions(Random(seed), M, rings[0], on_shell):
            assert found == right, (name, M)
