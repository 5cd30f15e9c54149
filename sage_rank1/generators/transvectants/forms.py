"""Read the coordinates of a space as binary forms or harmonic tensors, on which chains are evaluated."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import accumulate
from math import comb, prod
from operator import add, pos
from typing import NamedTuple, cast

import numpy as np
from flint import fmpz_mpoly_ctx
from sage.structure.element import Matrix

from ...arithmetic.echelon import Rows, reduced, times
from ...groups.interface import Space
from ...groups.summand import Harmonic, Summand
from ...polynomials.action import Action, tensor_letters
from ...runtime.kinds import Scalar
from .chains import Chain, Kind, degrees, form
from .classical_theory import Dimensions
from .evaluation import UNIT, Coordinates, InDoubles, InRing, Number, WithDerivatives, as_double


class Placed(NamedTuple):
    """A part of the summand at ``place``, whose coordinates begin at ``start``."""

    part: Harmonic
    place: int
    start: int


def _placed(summands: Sequence[Summand]) -> list[Placed]:
    """Return the harmonic parts of all summands, each with its place."""
    starts = [0, *accumulate([summand.dimension() for summand in summands])]
    return [Placed(part, i, starts[i]) for i, summand in enumerate(summands) for part in summand.harmonics()]


def form_coordinates(space: Space) -> Coordinates | None:
    """Return how the forms of a space are written, if all its summands offer forms of one kind."""
    every, group = space.summands + (space.target or ()), space.group
    offered = {summand.form_coordinates() for summand in every}
    if len(offered) != 1 or None in offered:
        return None
    # A mean of covariants is one of chains only if the finite part is known to commute with SU(2).
    if space.target is not None and group.untwisted != group.simple and any([s.mixes_forms() for s in every]):
        return None
    return offered.pop()


class FormSystem:
    """
    The ``forms`` of a space off shell, and its ``slots``, which are the forms of its target.

    Chains are evaluated in the unscaled coordinates of the summands. If ``has_means``, the finite part mixes forms,
    and invariants are averages of chains.
    """

    def __init__(self, action: Action) -> None:
        space, self.action = action.space, action
        self.summands = space.summands[: len(space.summands) - space.auxiliary]
        self.forms, self.slots = _placed(self.summands), _placed(space.target or ())
        self.orders, self.places = [f.part.order for f in self.forms], [f.place for f in self.forms]
        self.count = action.count - 2 * space.auxiliary
        self.coordinates = cast(Coordinates, form_coordinates(space))
        sizes = [self.coordinates.size(placed.part.order) for placed in self.forms + self.slots]
        if sum(sizes) != action.size - 2 * space.auxiliary:
            raise AssertionError("the forms do not fill the summands")
        self.is_cartesian = self.coordinates is not Coordinates.BINARY
        #: Whether the coordinates are the coefficients of the forms themselves.
        self.is_plain = not self.is_cartesian and all(action.has_weight_basis)
        self.has_means = any([summand.mixes_forms() for summand in space.summands + (space.target or ())])

    @cached_property
    def names(self) -> list[tuple[str, str]]:
        """The name of each form, in text and in LaTeX."""
        if not self.is_cartesian:
            if len(self.forms) < 2:
                return [("f", "f")]
            return [(f"f{i + 1}", f"f_{{{i + 1}}}") for i in range(len(self.forms))]
        letters = [letter.upper() for letter in tensor_letters(len(self.summands), False)]
        names = []
        for part, place, _ in self.forms:
            name = (letters[place] if len(letters) > 1 else "H") + part.name
            subscript = name[1:].replace("_", ",")
            names.append((name, f"{name[0]}_{{{subscript}}}"))
        return names

    @cached_property
    def dimensions(self) -> Dimensions:
        """The dimensions under SU(2) alone, by the degree in each summand of binary forms."""
        parts = [summand.harmonics() for summand in self.summands]
        return Dimensions([harmonics[0].order for harmonics in parts], list(map(len, parts)))

    def monomials(self, degree: tuple[int, ...]) -> int:
        """Estimate the number of terms of one component of this degree in each summand, from above."""
        count = prod([comb(summand.dimension() + d - 1, d) for summand, d in zip(self.summands, degree) if d])
        if not self.is_plain:
            half_turns = 4 if self.coordinates is Coordinates.SPACE else 2
            # In Cartesian components, those about the axes leave only a share of the monomials.
            return count // half_turns + 1 if self.action.factors[0].summand.lie_basis() else count
        return self.dimensions.monomials(degree) if sum(degree) * max([0, *self.orders]) < 5000 else count

    def terms(self, chain: Chain) -> int:
        """Estimate the number of terms in all components of a chain, from above."""
        found: dict[Chain, int] = {}
        for step, degree in degrees(chain, self.places).items():
            found[step] = self.monomials(degree) * self.coordinates.size(step.order)
            if step.kind is Kind.PRODUCT:
                powers = [comb(found[part] + k - 1, min(k, found[part] - 1)) for part, k in zip(step.parts, step.data)]
                found[step] = min(found[step], prod(powers))
            elif step.kind is Kind.SUM:
                found[step] = min(found[step], sum([found[part] for part in step.parts]))
        return found[chain]

    def _weight(self, m: Matrix | Rows, data: tuple[int, ...]) -> Number:
        """Return the weight of a group element in a mean; ``m`` is its matrix on all variables."""
        if not data:
            return 1
        slots = [self.slots[k] for k in data]
        column, row = [self.action.count + slot.start + min(slot.part.read[0]) for slot in slots]
        return m[row, column]

    def in_ring(self, point: Sequence[Number], one: Number = 1, factor: Callable[[Scalar], Number] = pos) -> InRing:
        """Return the evaluation at some coordinates. ``factor`` makes an entry of a matrix fit to multiply them."""

        def forms(i: int) -> tuple[Fraction, list[Number]]:
            part, _, start = self.forms[i]
            rows = ([point[start + j] if c == 1 else point[start + j] * c for j, c in row.items()] for row in part.read)
            return UNIT, [reduce(add, row) for row in rows]

        @cache
        def images() -> list[InRing]:
            found = []
            for m in self.action.matrices:
                rows = m.rows()[: self.count]
                image = [reduce(add, [point[j] * factor(c) for j, c in row.dict().items()]) for row in rows]
                found.append(self.in_ring(image, one, factor))
            return found

        def orbit(data: tuple[int, ...]) -> list[tuple[Number, InRing]]:
            return [(factor(self._weight(m, data)), image) for m, image in zip(self.action.matrices, images())]

        return InRing(self.coordinates, forms, [one], orbit)

    def generic(self) -> InRing:
        """Return the evaluation whose components are FLINT's polynomials in the coordinates."""
        context = fmpz_mpoly_ctx.get(("x", max(self.count, 1)), "degrevlex")
        return self.in_ring(context.gens(), context.constant(1))

    def in_doubles(self, points: Rows, p: int, matrices: Sequence[Rows] = ()) -> InDoubles:
        """Return the evaluation at some columns. For a mean, ``matrices`` are those of the finite part modulo ``p``."""

        def forms(i: int) -> tuple[Fraction, Rows]:
            part, _, start = self.forms[i]
            return UNIT, _applied(part.read, points[start:], p)

        @cache
        def images() -> list[InDoubles]:
            return [self.in_doubles(times(m[: self.count, : self.count], points[: self.count], p), p) for m in matrices]

        def orbit(data: tuple[int, ...]) -> list[tuple[Number, InDoubles]]:
            return [(float(self._weight(m, data)), image) for m, image in zip(matrices, images())]

        found = InDoubles(self.coordinates, forms, np.ones((1, points.shape[1]), points.dtype), orbit)
        found.p = p
        return found

    def with_derivatives(self, points: Rows) -> WithDerivatives:
        """Return the evaluation at some columns that also gives the gradients. The finite part must not mix forms."""
        values, unit = self.in_doubles(points, 0), self.in_doubles(np.eye(self.count), 0)

        def forms(i: int) -> tuple[Fraction, Rows]:
            at_points, derivatives = values(form(i, self.orders[i]))[1], unit(form(i, self.orders[i]))[1]
            return UNIT, np.concatenate(
                [at_points[:, None], np.repeat(derivatives[..., None], points.shape[1], axis=2)], axis=1
            )

        one = np.zeros((1, 1 + self.count, points.shape[1]), points.dtype)
        one[0, 0] = 1
        return WithDerivatives(self.coordinates, forms, one)

    def residues(self, reduction: Callable[[Scalar], int], p: int) -> list[Rows]:
        """Return the matrices of the finite part modulo ``p``."""
        arrays = [np.array([list(map(reduction, row)) for row in m], np.float64) for m in self.action.matrices]
        return [reduced(array, p) for array in arrays]


def _applied(rows: Sequence[Mapping[int, int]], points: Rows, p: int) -> Rows:
    """Apply a sparse integer matrix to points, modulo ``p`` unless that is 0."""
    used = sorted({j for row in rows for j in row})
    matrix = np.array([[as_double(Fraction(row.get(j, 0)), p) for j in used] for row in rows], np.float64)
    return times(matrix, points[used], p) if p else matrix @ points[used]


def form_system(action: Action) -> FormSystem | None:
    """Return the coordinates as a system of forms, if chains serve this space."""
    space = action.space
    return FormSystem(action) if not space.on_shell and form_coordinates(space) else None
