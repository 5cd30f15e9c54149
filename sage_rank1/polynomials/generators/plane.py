"""
Generators of tensors in the plane.

The harmonic parts are complex numbers `z`, and the generators in those and their conjugates are averages of monomials
(:mod:`.king`). For SO(2) the real generators are their real and imaginary parts. For O(2) a reflection conjugates, so
the average is the real part, once each pseudoscalar is multiplied by `i`.
"""

from __future__ import annotations

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ...forms import chains
from ...forms.chains import Chain, Kind
from ...groups.space import Space
from ...reading.polynomials import terms_of
from ..action import Action
from ..frames import Frame
from .finite_part import Map
from .king import averaged_generators
from .method import in_a_child
from .monomials import diagonal_generators


def plane_generators(frame: Frame, bound: int | None) -> list[Map]:
    """Return the generators up to a degree, or all of them."""
    space, trivial = frame.action.space, frame.action.space.group.summand(0, "trivial")
    source, target = (tuple([s for own in parts for s in own.part.model]) for parts in (frame.forms, frame.slots))
    model = Action(Space(space.group, source, None if space.target is None else target))
    has_reflections = space.group.finite.size > 1
    if has_reflections:
        ring = Action(Space(space.group, source))

        def search() -> list[MPolynomial]:
            invariants = averaged_generators(ring, bound, [])
            return (
                averaged_generators(model, bound, list(map(model.embed, invariants))) if model.is_module else invariants
            )

        monomials = [list(terms_of(f)) for f in in_a_child(search, model)]
    else:
        monomials = [[e] for e in diagonal_generators(model, bound)]
    # For each variable of the model: its form or slot, its weight, and whether it is a pseudoscalar.
    variables = [
        (i, a, not part.order and summand != trivial)
        for parts in (frame.forms, frame.slots)
        for i, (part, _, _) in enumerate(parts)
        for summand in part.model
        for a in summand.weights()[0]
    ]
    found: list[Map] = []
    for exponents in monomials:
        for exponent in sorted(exponents, reverse=True):
            own = [(*variable, k) for variable, k in zip(variables[: model.count], exponent) if k]
            slot, weight, is_odd = next(
                (v for v, k in list(zip(variables, exponent))[model.count :] if k), (None, 0, False)
            )
            left, right, scalar = (
                chains.product([(chains.form(i, abs(a)), k) for i, a, _, k in own if (a > 0) - (a < 0) == sign])
                for sign in (1, -1, 0)
            )
            if weight < 0 or (not weight and not has_reflections and right.key < left.key):
                continue  # the conjugate monomial stands for this one
            turns = [(is_odd + sum([k for _, _, odd, k in own if odd])) % 2]
            for turn in turns if has_reflections else range(2 if weight or left is not right else 1):
                turned: Chain = chains.made(Kind.TURN, (), [left]) if turn else left
                found.append(
                    [(slot, chains.product([(chains.transvectant(turned, right, right.order), 1), (scalar, 1)]))]
                )
            break
    return found
