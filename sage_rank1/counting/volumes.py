r"""
The least volume among the gradings of a Gorenstein domain ([MSY]_).

The *volume* `V(b)` is `\gamma_0` as a function of the degrees. It is the Laplace transform of the uniform measure on a
convex cone, that of Okounkov, so `\log V` is self-concordant (see [Barrier]_). Stanley's reciprocity gives minus the
a-invariant as the linear form `\kappa = -2 G_{1 - \delta}/G_{-\delta}`. Since `V` has the degree `-\delta`, the minimum
of `F = \log V + \kappa` lies on `\kappa = \delta`.

Let `\lambda` be the length of Newton's step for `F` in the norm of its Hessian. A step that is shortened by
`1/(1 + \lambda)` keeps the grading positive. If `\lambda \le 1/2`, the minimum is within `2\lambda` in that norm, and
`F` within `\lambda^2` of its least value. So one evaluation in balls certifies both. An exact minimum is proposed by
lattice reduction, and proven by its gradient.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import chain, islice
from random import Random
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix, identity_matrix
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBallField
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.rings.real_mpfr import RR
from sage.structure.element import Matrix, Vector
from scipy.optimize import linprog

from ..groups.interface import Group, Space
from ..groups.summand import Odd, Summand
from ..runtime.kinds import Value
from ..runtime.limits import TooLargeError, require
from ..runtime.progress import Progress, steps
from ..runtime.threads import require_pari
from ..series.homogeneous import OverForms, linear
from ..series.recognition import recognised
from .hilbert_function import delta, maximal_dimension
from .real_degrees import Formal

# Each shortened step lowers F by a fixed amount, so after so many it has no minimum in reach.
MOST_STEPS = 5000
# An exact minimum is looked for with so many bits, one after another.
EXACT_BITS = (128, 512, 2048, 8192)
# No ball has more bits than this.
MOST_BITS = 10**6
# The certificate has so many bits to spare.
SPARE_BITS = 30
# Memory for each bit of each entry of a Hessian, with the fractions that add up to it.
BYTES_PER_BIT = 100

# What makes a representation of some summands.
Named = Callable[[Sequence[Summand]], object]

NO_MINIMUM = "no positive grading has a least volume: the a-invariant is not negative on all of them"


def _moment_classes(space: Space) -> list[list[Summand]]:
    """Return the finest classes of summands whose moment maps may have different degrees."""
    dimension, classes = space.group.acting_dimension, list[list[Summand]]()
    for summand in dict.fromkeys([space.summands[i] for i, _ in space.moving_pairs()]):
        every = [summand, *[s for members in classes for s in members]]
        apart = [
            members
            for members in classes
            if dimension(members) + dimension([s for s in every if s not in members]) == dimension(every)
        ]
        classes = [*apart, [s for s in every if not any([s in members for members in apart])]]
    return classes


def _variables(space: Space) -> Formal:
    """Return a variable for each distinct summand and each moment map, with its value in the total grading."""
    # The minimum is unique, so equal summands have equal degrees there.
    duals, classes = {j: i for i, j in space.moving_pairs()}, _moment_classes(space)
    summands = space.summands
    distinct = list(dict.fromkeys([summand for i, summand in enumerate(summands) if i not in duals]))
    vectors = []
    for i, summand in enumerate(summands):
        if i in duals:  # its degree is that of the moment map, less that of its partner
            partner = summands[duals[i]]
            of_summands = [-1 if s == partner else 0 for s in distinct]
            of_moment_maps = [1 if partner in members else 0 for members in classes]
        else:
            of_summands = [1 if s == summand else 0 for s in distinct]
            of_moment_maps = [0] * len(classes)
        vectors.append((*of_summands, *of_moment_maps))
    return Formal(vectors, [QQ(1)] * len(distinct) + [QQ(2)] * len(classes))


class Derivatives(NamedTuple):
    """The value of a function at a point, its gradient, and perhaps its Hessian."""

    value: Value
    gradient: Vector
    hessian: Matrix


class FractionsOverForms:
    """A sum of fractions over linear forms in so many variables, and its derivatives."""

    def __init__(self, parts: Sequence[OverForms], count: int) -> None:
        self._parts = [(part, matrix(QQ, len(part.forms), count, list(part.forms))) for part in parts]
        #: The highest order of a pole that one fraction or its gradient may have.
        self.order = max([sum(part.forms.values()) for part in parts], default=0) + 1

    def forms(self) -> Matrix:
        """Return a row for each form."""
        return matrix(QQ, list({form for part, _ in self._parts for form in part.forms}))

    def at(self, point: Vector, has_hessian: bool = True) -> Derivatives:
        """Return the value and the derivatives. A form that is no pole of the sum must not vanish either."""
        ring, count = point.base_ring(), len(point)
        total, gradient, hessian = ring.zero(), 0 * point, matrix(ring, count, count)
        for (numerator, powers), rational_forms in steps(self._parts, "the volume"):
            forms = rational_forms.change_ring(ring)
            inverses = [~value for value in forms * point]
            scale = ring.prod([inverse**r for inverse, r in zip(inverses, powers.values())])
            slope = -vector(ring, [inverse * r for inverse, r in zip(inverses, powers.values())]) * forms
            value = ring(numerator(*point)) * scale
            partials = [] if numerator.is_constant() else numerator.gradient()
            from_numerator = vector(ring, [f(*point) * scale for f in partials] or [0] * count)
            total, gradient = total + value, gradient + value * slope + from_numerator
            if has_hessian:
                curvature = diagonal_matrix(
                    ring, [value * r * inverse**2 for inverse, r in zip(inverses, powers.values())], sparse=False
                )
                hessian += forms.T * curvature * forms + (value * slope + from_numerator).column() * slope.row()
                if partials:
                    second_partials = matrix(ring, [[g(*point) for g in f.gradient()] for f in partials])
                    hessian += slope.column() * from_numerator.row() + scale * second_partials
        return Derivatives(total, gradient, hessian)


class Certificate(NamedTuple):
    """
    A ``point`` near the minimum, the Hessian of `F` there, and balls that hold the ``volume`` and the ``minimum``.
    """

    point: Vector
    hessian: Matrix
    volume: RealBall
    minimum: Vector


class Volume:
    """The volume of the invariants of a space, as a function of the variables of ``degrees``."""

    def __init__(self, space: Space) -> None:
        self.degrees, self._delta, self._random = _variables(space), delta(space), Random(0)
        count, parts = len(self.degrees.values), self.degrees.parts(space, range(-self._delta, 2 - self._delta))
        # At its leading order, x is t - 1.
        signed = [
            [part._replace(numerator=(-1) ** self._delta * part.numerator) for part in fractions]
            for fractions in parts.values()
        ]
        self._volume, following = (FractionsOverForms(fractions, count) for fractions in signed)
        points, ratios = list[Vector](), list[Value]()
        while len(points) <= count or matrix(points).rank() < count:
            point = vector([b * 1024 + self._random.randrange(256) for b in self.degrees.values])
            try:
                values = [function.at(point, False).value for function in (self._volume, following)]
            except ZeroDivisionError:  # a form that is no pole vanishes here
                continue
            if not values[0]:
                raise ValueError("the volume is 0 in every grading, since the dimension of this ring is below delta()")
            points.append(point)
            ratios.append(-2 * values[1] / values[0])
        # There are more points than unknowns, so this confirms that the ratio is linear.
        self.kappa = matrix(points).solve_right(vector(ratios))
        self._point = points[0]

    @cached_property
    def _flat(self) -> Matrix:
        """A row for each direction that changes no degree of an invariant."""
        # As a rule these are the directions that change no form, and balls show that there are no others.
        flat = self._volume.forms().right_kernel_matrix()
        free = [i for i in range(flat.ncols()) if i not in flat.pivots()]
        hessian = self._volume.at(self._point.change_ring(ComplexBallField(256 + 16 * self._volume.order))).hessian
        if not hessian[free, free].determinant().contains_zero():
            return flat
        return self._volume.at(self._point).hessian.right_kernel_matrix()

    def _newton(self, point: Vector, bits: int) -> tuple[Vector, Matrix, Vector, Vector, RealBall]:
        """
        Return the value of `V`, the Hessian of `F`, Newton's step, how far the unit ball reaches, and the decrement.
        """
        free = [i for i in range(len(point)) if i not in self._flat.pivots()]
        value, gradient, hessian = self._volume.at(point.change_ring(ComplexBallField(bits)))
        gradient = gradient / value
        hessian, gradient = hessian / value - gradient.column() * gradient.row(), gradient + self.kappa
        chosen = identity_matrix(hessian.base_ring(), len(point)).matrix_from_columns(free)
        inverse = chosen * ~(chosen.T * hessian * chosen) * chosen.T
        step = inverse * gradient
        reach = vector([c.real().sqrtpos() for c in inverse.diagonal()])
        return value.real(), hessian, vector([c.real() for c in step]), reach, (gradient * step).real().sqrtpos()

    def certificate(self, prec: int) -> Certificate:
        """Return the minimum to so many bits. The next call starts from there."""
        if (scale := self.kappa * self._point) <= 0:
            raise ValueError(NO_MINIMUM)
        point, goal = self._point * self._delta / scale, QQ(2) ** -(prec + SPARE_BITS)
        bits, error = 128, QQ(1)
        with Progress("minimising") as progress:
            for _ in range(MOST_STEPS):
                progress.advance()
                try:
                    value, hessian, step, reach, decrement = self._newton(point, bits)
                    # The fractions cancel heavily where a form that is no pole nearly vanishes.
                    error = max(min(error, decrement.upper().exact_rational()) ** 2, goal) / 64
                    is_sharp = all([c.rad() <= error * r.lower() for c, r in zip(step, reach)])
                    is_sharp = is_sharp and value.rad() < error * value.lower() and decrement.rad() ** 2 < error
                except (ZeroDivisionError, ValueError):
                    is_sharp = False
                if not is_sharp:
                    bits, error = 2 * bits, QQ(1)
                    size = BYTES_PER_BIT * bits * len(point) ** 2
                    require(size, f"a Hessian with {bits} bits", "ask for fewer bits")
                    continue
                if decrement < goal * 64:
                    break
                is_far = 4 * decrement > 1
                damping = 1 + decrement.upper().exact_rational() if is_far else QQ(1)
                # A small generic shift keeps off the zeros of the forms that are no poles.
                shifts = [r.lower() * error * self._random.randrange(1024) / 1024 for r in reach]
                moves = [(s - c.mid() / damping).exact_rational() for c, s in zip(step, shifts)]
                point = point + vector(QQ, moves)
                if self.kappa * point <= 0:
                    raise ValueError(NO_MINIMUM)
            else:
                raise ValueError(NO_MINIMUM)
        self._point, balls = point, RealBallField(bits)
        lowest = value * balls(self.kappa * point - self._delta).add_error(decrement**2).exp()
        return Certificate(
            point, hessian, lowest, vector([balls(b).add_error(2 * decrement * r) for b, r in zip(point, reach)])
        )

    def normalised(self, minimum: Vector) -> Vector:
        """
        Return the same grading of the invariants with the least sum of squares of degrees, up to a rational shift.
        """
        flat, vectors = self._flat, matrix(QQ, self.degrees.vectors)
        gram = flat * vectors.T * vectors
        return (1 - flat.T * ~(gram * flat.T) * gram) * minimum if flat.nrows() else minimum

    def summand_degrees(self, values: Sequence[Value]) -> list[Value]:
        """Return the degree of each summand. A shift that changes no invariant makes them positive, if one can."""
        vectors = self.degrees.vectors
        degrees, shifts = [linear(values, form) for form in vectors], matrix(QQ, vectors) * self._flat.T
        if min(map(float, degrees)) > 0 or not shifts.ncols():
            return degrees
        # This only chooses among right answers: it raises the least degree as far as it goes, up to 1.
        rows = np.hstack([-shifts.numpy(float), np.ones((len(degrees), 1))])
        bounds = [(None, None)] * shifts.ncols() + [(None, 1)]
        best = linprog([0] * shifts.ncols() + [-1], rows, list(map(float, degrees)), bounds=bounds)
        if not best.success or best.x[-1] <= 0:
            return degrees
        error = best.x[-1] / 4 / float(max([sum(map(abs, row)) for row in shifts]))
        shift = shifts * vector([RR(x).nearby_rational(max_error=error) for x in best.x[:-1]])
        return [b + c for b, c in zip(degrees, shift)]

    def exact_value(self, candidate: Sequence[Value], embedded: Vector, near: Certificate) -> Value | None:
        """Return the volume at a point of a number field, if that is the minimum. In the reals it is ``embedded``."""
        difference = (embedded - near.point).change_ring(near.hessian.base_ring())
        if not (difference * near.hessian * difference).real() < 1:  # within that ball, every grading is positive
            return None
        field, point = candidate[0].parent(), vector(candidate)
        try:
            value, gradient, _ = self._volume.at(point, False)
        except ZeroDivisionError:
            # Approach it along a line. The point of the certificate lies on no form, so it gives a direction.
            series = LaurentSeriesRing(field, "tau", default_prec=self._volume.order + 1)
            on_line = self._volume.at(vector(series, [b + series.gen() * c for b, c in zip(point, near.point)]), False)
            value, gradient = on_line.value[0], vector([c[0] for c in on_line.gradient])
        return None if gradient + value * self.kappa else value


def _exact(volume: Volume) -> tuple[Value, list[Value]]:
    """Return the least volume and the variables that attain it, as algebraic reals."""
    require_pari("an exact volume")
    for bits in steps(EXACT_BITS, "recognising the minimum"):
        near = volume.certificate(bits)
        for candidate, embedding in recognised(list(volume.normalised(near.minimum)), bits):
            embedded = vector([RealBallField(bits)(embedding(b)) for b in candidate])
            if (value := volume.exact_value(candidate, embedded, near)) is not None:
                return embedding(value), list(map(embedding, candidate))
    raise TooLargeError(
        "the minimum has too high an algebraic degree to be found exactly; ask for balls, as with prec=100"
    )


def _parts(group: Group, summand: Summand) -> Sequence[Summand]:
    """Return the parts of a summand that may get different degrees."""
    even = summand.even()
    if even.is_plainly_irreducible() or maximal_dimension(Space(group, (even,), (even,)), (1,)) == 1:
        return [summand]
    return [Odd(part) if summand.is_odd else part for part in group.isotypic(even)]


def _entry(parts: Sequence[Summand], degrees: Sequence[Value], named: Named) -> Value:
    """Return the degree of a summand if its parts have one, and else that of each part."""
    first = degrees[0]
    if isinstance(first, RealBall) and all([first.overlaps(b) for b in degrees]):
        return reduce(RealBall.union, degrees)
    return first if all([b == first for b in degrees[1:]]) else {named([s.even()]): b for s, b in zip(parts, degrees)}


def minimal_volume(
    space: Space, prec: int | None, is_gorenstein: Callable[[], bool], named: Named
) -> tuple[Value, list[Value]]:
    """Return the least volume and the degrees in each summand, exactly or to so many bits."""
    space = space._replace(auxiliary=False)  # the order of a covariant is one more grading
    if not delta(space):
        raise ValueError("this ring has the dimension 0, so it has no positive grading and no volume to minimise")
    if not is_gorenstein():
        raise ValueError("this ring is not Gorenstein, so no a-invariant fixes the scale of a grading")
    known = {summand: _parts(space.group, summand) for summand in set(space.base())}
    parts = [known[summand] for summand in space.base()]
    if space.on_shell:
        parts += [[part.dual() for part in of_summand] for of_summand in parts]
    volume = Volume(space._replace(summands=tuple(chain(*parts))))
    if prec is None:
        value, variables = _exact(volume)
        degrees = iter(volume.summand_degrees(variables))
    else:
        near, balls = volume.certificate(prec), RealBallField(prec)
        value = balls(near.volume)
        degrees = map(balls, volume.summand_degrees(list(volume.normalised(near.minimum))))
    return value, [_entry(of_summand, list(islice(degrees, len(of_summand))), named) for of_summand in parts]
