"""
Averaging over the group, and the test of invariance.

The average is taken in three steps that commute: keep the terms of weight 0; take the mean over the finite part; and
for each factor SU(2), project from weight 0 to its invariants with the raising and lowering operators.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import mul, sub
from string import ascii_lowercase

from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..groups.interface import Entries
from ..groups.space import Space
from ..reading.polynomials import terms_of
from ..residues.problem import Exponent
from ..runtime.isolation import isolated
from ..runtime.progress import steps
from .matrices import LinearAction
from .rings import aligned, groebner_basis, polynomial
from .symplectic import Shell


class Action(LinearAction):
    """The action on the polynomials of a space; on shell, on their classes modulo the moment map."""

    _NOT_FIXED = "the maximal torus fixes it, but the rest of the group does not"

    @cached_property
    def shell(self) -> Shell:
        """The moment map and the Poisson bracket."""
        return Shell(self)

    def normal_form(self, f: MPolynomial) -> MPolynomial:
        """Return the remainder modulo the moment map, which off shell is ``f``."""
        return self.shell.normal_form(f) if self.space.on_shell else f

    def trimmed(self, f: MPolynomial) -> MPolynomial:
        """Drop the homogeneous parts that vanish on shell, so that the degrees of ``f`` are those of its class."""
        normal = self.normal_form(f)
        if normal is f:
            return f
        kept, terms = set(map(self.multidegree, terms_of(normal))), terms_of(f)
        rest = {e: c for e, c in terms.items() if self.multidegree(e) in kept}
        return f if len(rest) == len(terms) else f.parent()(rest)

    def ideal(self, generators: Sequence[MPolynomial]) -> list[MPolynomial]:
        """Return a Groebner basis of some polynomials and, on shell, the moment map."""
        given = [f for f in (*generators, *(self.shell.ideal if self.space.on_shell else ())) if f]
        if len(given) < 2:
            return given
        found = isolated(lambda: list(map(terms_of, groebner_basis(given))), "a Groebner basis", "use fewer generators")
        return [polynomial(self.ring, terms) for terms in found]

    def quotient(self, f: MPolynomial, g: MPolynomial) -> MPolynomial:
        """Return an invariant whose product with the invariant ``g`` is ``f``; there must be one."""
        f, g, *moment = aligned([f, g, *(self.shell.ideal if self.space.on_shell else ())])
        return self.reynolds(f.lift([g, *moment])[0]) if moment and f else f // g

    @cached_property
    def _slice(self) -> list[int]:
        moving = [place for place, summand in enumerate(self.space.summands) if summand.is_moved()]
        if self.space.on_shell or not moving:
            return []
        return [self.places.index(moving[0]) + i for i in self.space.summands[moving[0]].slice()]

    def restricted(self, f: MPolynomial) -> MPolynomial:
        """Restrict an invariant to a subspace that meets a generic orbit: it has fewer terms and the same relations."""
        ends = self._slice
        if not ends:
            return f
        return f.parent()({e: c for e, c in terms_of(f).items() if not any(e[i] for i in ends)})

    def _substituted(self, f: MPolynomial, m: Matrix) -> MPolynomial:
        (f,) = aligned([f], f.total_degree())
        x = f.parent().gens()
        return f(*[sum(c * x[j] for j, c in row.dict().items()) for row in m.rows()]) if not f.is_constant() else f

    def _derivative(self, f: MPolynomial, entries: Entries) -> MPolynomial:
        (f,) = aligned([f], f.total_degree())
        x = f.parent().gens()
        degrees = f.degrees()
        return sum((c * x[j] * f.derivative(x[i]) for (i, j), c in entries.items() if degrees[i]), f.parent().zero())

    def is_fixed(self, exponent: Exponent) -> bool:
        """Return whether the diagonal part of the group fixes a monomial."""
        rows = self.congruences or ()
        if any(sum(map(mul, row, exponent)) for row in self.torus):
            return False
        return not any(sum(map(mul, angles, exponent)) % order for order, angles in rows)

    def reynolds(self, f: MPolynomial) -> MPolynomial:
        """Return the average over the group."""
        f = f.parent()({e: c for e, c in terms_of(f).items() if self.is_fixed(e)})
        if self.congruences is not None or not f:
            return f
        if len(self.matrices) > 1:
            f = sum(self._substituted(f, m) for m in steps(self.matrices, "averaging")) * QQ((1, len(self.matrices)))
        return self._over_the_identity_component(f)

    def raising_operators(self) -> list[Entries]:
        """Return operators whose common kernel, within weight 0, is the invariants of the identity component."""
        return [self.lie_algebra[raising] for raising, _ in self.space.group.roots]

    def _over_the_identity_component(self, f: MPolynomial) -> MPolynomial:
        for raising, lowering in self.space.group.roots:
            f = self._projected(f, self.lie_algebra[raising], self.lie_algebra[lowering])
        return f

    def _projected(self, f: MPolynomial, raising: Entries, lowering: Entries) -> MPolynomial:
        """On weight 0, the sum of the `(-1)^k F^k E^k/(k! (k + 1)!)` is the projection to the invariants of SU(2)."""
        raised = [f]
        while raised[-1]:
            raised.append(self._derivative(raised[-1], raising))
        total, scale = raised.pop(), 1
        for k in reversed(range(len(raised))):
            scale *= -(k + 1) * (k + 2)  # kept apart, since Singular is much faster on integers
            total = sum(aligned([raised[k] * scale, self._derivative(total, lowering)]))
        return total * QQ((1, scale))

    def invariant(self, f: MPolynomial) -> MPolynomial:
        """Return an invariant polynomial in the class of ``f``, or say why there is none."""
        if self._obstruction(f, lambda g: g) is None:
            return f
        reason = self._obstruction(f, self.normal_form)
        if reason is None:
            return self.reynolds(f)
        shown = tuple(self.components(f)) if self.is_module else (f,)
        text = str(shown[0] if len(shown) == 1 else shown)
        text = text if len(text) < 200 else "the polynomial"
        raise ValueError(f"{text} is not {'equivariant' if self.is_module else 'invariant'}: {reason}")

    def _obstruction(self, f: MPolynomial, reduce: Callable[[MPolynomial], MPolynomial]) -> str | None:
        for e in terms_of(reduce(f)):
            if not self.is_fixed(e):
                term = polynomial(self.coordinate_ring, {e[: self.count]: 1})
                own, total = ([sum(map(mul, row[:end], e)) for row in self.torus] for end in (self.count, self.size))
                if not any(total):
                    return f"the finite part multiplies its term {term} by the wrong root of unity"
                has, needs = (
                    ", ".join(str(QQ(pair)) for pair in zip(weight, self.space.group.windings()))
                    for weight in (own, map(sub, own, total))
                )
                return f"its term {term} has weight {has}, not {needs}"
        if self.congruences is None:
            for i, m in enumerate(self.generators):
                if reduce(sum(aligned([self._substituted(f, m), -f]))):
                    return f"generator {i + 1} of the finite part changes it"
            if any(reduce(self._derivative(f, operator)) for operator in self.raising_operators()):
                return self._NOT_FIXED
        return None


class CartesianAction(Action):
    """The action on the components of tensors. Those are no weight vectors, so Casimir's operator takes the average."""

    _NOT_FIXED = "a rotation changes it"

    def __init__(self, space: Space) -> None:
        super().__init__(space)
        (self._weights,), self.torus = self.torus, [[0] * self.size]

    def coordinate_names(self) -> list[str]:
        shapes = [shape for summand in self.space.summands if (shape := summand.layout())]
        letters = tensor_letters(len(shapes), self.space.on_shell)
        return [(letter + name).rstrip("_") for letter, shape in zip(letters, shapes) for name in shape.names()]

    def raising_operators(self) -> list[Entries]:
        return self.lie_algebra

    def _over_the_identity_component(self, f: MPolynomial) -> MPolynomial:
        highest = {place: abs(a) for place, a in sorted(zip(self.places, self._weights), key=lambda pair: abs(pair[1]))}
        top = max([sum([highest[place] * k for place, k in zip(self.places, e)]) for e in terms_of(f)], default=0)
        for spin in steps(range(top // self.space.group.winding, 0, -1), "averaging"):
            casimir = -sum(self._derivative(self._derivative(f, turn), turn) for turn in self.lie_algebra)
            f -= casimir * QQ((1, spin * (spin + bool(self.space.group.roots))))
        return f


def tensor_letters(count: int, on_shell: bool) -> list[str]:
    """Return what stands before the indices in the coordinates of each tensor."""
    if count == 1 + on_shell:
        return ["x", "y"][:count]
    return list(ascii_lowercase[:count]) if count < 23 else [f"x{i + 1}_" for i in range(count)]


def action_on(space: Space) -> Action:
    """Return the action that suits the coordinates of a space."""
    kinds = {summand.layout() is not None for summand in space.summands + (space.target or ())}
    if len(kinds) > 1:
        raise NotImplementedError(
            "polynomial maps need a source and a target that are both a TensorRep, or neither; "
            "harmonic_representation() turns a TensorRep into the other kind"
        )
    return CartesianAction(space) if True in kinds else Action(space)
