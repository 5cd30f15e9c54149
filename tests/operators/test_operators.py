"""Operators of field theories, against published counts, against lists by hand, and the total against the contents."""

from random import Random

import pytest
from sage.all import CyclicPermutationGroup

from sage_rank1 import CircleRep, DiagonalRep, LieGroup, LieRep, O2Rep, SU2Group, SU2Rep, TooLargeError, count_operators


def standard_model(generations=1):
    def charged(colour, isospin, hypercharge):
        return LieRep("SU(3)", [colour]).outer_tensor(SU2Rep([isospin]), CircleRep([hypercharge]))

    return [
        ("H", "scalar", charged((0, 0), 1, 3)),
        ("Q", "left spinor", charged((1, 0), 1, 1), generations),
        ("u", "right spinor", charged((1, 0), 0, 4), generations),
        ("d", "right spinor", charged((1, 0), 0, -2), generations),
        ("L", "left spinor", charged((0, 0), 1, -3), generations),
        ("e", "right spinor", charged((0, 0), 0, -6), generations),
        ("G", "field strength", charged((1, 1), 0, 0)),
        ("W", "field strength", charged((0, 0), 2, 0)),
        ("B", "field strength"),
    ]


def test_the_standard_model():
    """The counts of Henning, Lu, Melia and Murayama, arXiv:1512.03433."""
    fields = standard_model()
    assert [count_operators(fields, d) for d in range(5, 13)] == [2, 84, 30, 993, 560, 15456, 11962, 261485]
    assert [sum(count_operators(fields, d, True).coefficients()) for d in range(5, 10)] == [2, 84, 30, 993, 560]
    for d, count in [(6, 3045), (8, 44807)]:
        assert (
            count_operators(standard_model(3), d)
            == count
            == sum(count_operators(standard_model(3), d, True).coefficients())
        )


def test_low_dimensions_by_hand():
    assert [count_operators(standard_model()[:1], d) for d in (2, 4, 6, 8)] == [1, 1, 3, 6]
    # The Higgs potential, three Yukawa couplings with their conjugates, and two terms for each field strength.
    assert [count_operators(standard_model(), d) for d in range(5)] == [1, 0, 1, 0, 1 + 6 + 6]
    assert count_operators(standard_model(3), 4) == 1 + 6 * 9 + 6
    # Three real scalars have only their potential; a neutral spinor has a mass, and a Yukawa coupling to each.
    assert [count_operators([("a", "real scalar", None, 3)], d) for d in range(6)] == [1, 3, 6, 10, 15, 21]
    both = [("a", "real scalar", None, 3), ("N", "left spinor", None, 2), ("F", "field strength", None, 2)]
    assert [count_operators(both, d) for d in (3, 4)] == [10 + 2 * 3, 15 + 2 * 3 * 3 + 2 * 3]
    assert [count_operators([], d) for d in range(6)] == [1, 0, 0, 0, 0, 0]
    assert str(count_operators({"p": "real scalar"}, 8, by_content=True)) == "p^8 + p^4*D^4"


@pytest.mark.parametrize("seed", range(8))
def test_the_contents_add_up_to_the_total(seed):
    rng, G = Random(seed), SU2Group(CyclicPermutationGroup(3))
    omega = G.finite_group().irreducible_characters()[1]
    choices = [
        [O2Rep([1]), O2Rep([], det=1), O2Rep([2])],
        [DiagonalRep([1], [(3, [1])]), DiagonalRep([0], [(3, [1])]), DiagonalRep([-1, 2], [(3, [0, 2])])],
        [LieGroup("G2").standard(), LieGroup("G2").trivial()],
        [G.representation([(1, omega)]), G.representation([(0, omega), (2, "trivial")])],
    ][seed % 4]
    kinds = ["scalar", "left spinor", "right spinor"]
    fields = [(name, rng.choice(kinds), rng.choice(choices), rng.randint(1, 2)) for name in "abc"] + [
        ("F", "field strength")
    ]
    for d in range(8):
        listed = count_operators(fields, d, by_content=True)
        assert min(listed.coefficients(), default=1) > 0 and sum(listed.coefficients()) == count_operators(fields, d)


@pytest.mark.parametrize(
    "fields, words",
    [
        ([("H", "scaler")], "did you mean 'scalar'"),
        ([("D", "scalar")], "D is the derivative"),
        ([("H", "scalar"), ("H_bar", "scalar")], "H_bar stands twice"),
        ([("2x", "scalar")], "identifier"),
        ([("H", "scalar", 2)], "representation of the gauge group"),
        ([("H", "real scalar", CircleRep([1]))], "must be real"),
        ([("H", "scalar", CircleRep([1])), ("K", "scalar", SU2Rep([1]))], "one gauge group"),
        ([("H", "scalar", CircleRep([1]).odd())], "must be even"),
        (["H"], "a field is"),
    ],
)
def test_bad_fields_are_explained(fields, words):
    with pytest.raises((TypeError, ValueError), match=words):
        count_operators(fields, 4)


def test_a_huge_dimension_is_refused():
    with pytest.raises(TooLargeError, match="lower dimension"):
        count_operators(standard_model(), 1000)


def test_too_many_contents_are_refused():
    with pytest.raises(TooLargeError, match="ask for the total"):
        count_operators([(f"f{i}", "scalar", LieGroup("SU(3)").standard()) for i in range(30)], 8, by_content=True)
