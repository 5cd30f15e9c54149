r"""
Laurent coefficients for degrees that are no integers: rational, algebraic, floating, balls or symbols.

Each distinct degree becomes a variable, and :mod:`..series.homogeneous` gives the series near 1 as a function of those.
Exact numbers go straight into its leaves. Symbols and balls go into the sum in lowest terms, whose poles are true ones.

The leaves have a pole wherever an invariant of the torus has the degree 0, even if Weyl's factor or the moment map
cancels it. So degrees that are not positive go into the sum too, and if need be the total degree is one more variable,
with the value 0.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from math import lcm
from typing import NamedTuple, cast

from flint import fmpq
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..arithmetic.exponents import Exponent
from ..groups.interface import Quotient, Space
from ..reading.lists import as_container, is_container, settled
from ..reading.reals import (
    are_equal,
    as_mpfr,
    has_balls,
    is_algebraic,
    is_constant,
    is_floating,
    is_natural,
    is_positive,
    is_rational,
    may_be_real,
    with_its_precision,
)
from ..reading.scalars import as_sage, in_one_ring, is_scalar, scalar, shown
from ..residues import Residues, expansion_at_one, in_one_minus_t
from ..residues.analysis.vertices import in_an_invariant
from ..residues.problem import Integral
from ..runtime.kinds import RealGradingLike, Value
from ..runtime.limits import approximately, require
from ..series.conversions import rational
from ..series.homogeneous import OverForms, Undetermined, added, linear, symbolic_parts, values_of_parts
from .degrees import Grading, require_homogeneous, require_one_for_each
from .hilbert_function import delta
from .molien import molien_integral

# With up to so many variables, the sum in lowest terms is quicker than arithmetic on algebraic numbers in each leaf.
FEW_VARIABLES = 5
# A multiple of rational degrees that stays below this is taken as an integer grading, which has the kernel.
SMALL_DEGREE = 1000
# Floating degrees of a summand and its dual may miss their common sum by so many units in the last place.
ROUNDING = 8
# An expansion takes about so many bytes, times the cube of its order.
EXPANSION_BYTES = 1000


class Formal(NamedTuple):
    """The degree of each summand as a vector of integers, times the ``values`` of some variables."""

    vectors: list[Exponent]
    values: list[Value]

    def is_integral(self) -> bool:
        """Return whether the degrees are a multiple of a small integer grading."""
        return len(self.values) == 1 and all([0 <= k < SMALL_DEGREE for (k,) in self.vectors])

    def integral(self, space: Space) -> Integral:
        """Return the series with the variables as charges. Its one grade only says on which side each pole lies."""
        names = ("t",) * (len(self.values) + 1)
        grades = [1] * (len(self.vectors) - space.auxiliary) + [0] * space.auxiliary
        degrees = tuple([(grade, *vector) for grade, vector in zip(grades, self.vectors)])
        return molien_integral(space, Grading(names, degrees, len(self.values)))

    def with_total_degree(self, space: Space) -> Formal:
        """Return the same degrees, with the total degree as a last variable whose value is 0."""
        count = len(self.vectors) - space.auxiliary
        vectors = [(*vector, int(i < count)) for i, vector in enumerate(self.vectors)]
        return Formal(vectors, [*self.values, 0 * self.values[0]])

    def has_product_of_degree_zero(self, space: Space) -> bool:
        """Return whether some monomial in the even coordinates has the degree 0, whatever the values."""
        summands = space.summands[: len(space.summands) - space.auxiliary]
        return bool(in_an_invariant({vector for vector, s in zip(self.vectors, summands) if not s.is_odd}))

    def parts(self, space: Space, orders: range) -> dict[int, list[OverForms]]:
        """Return some homogeneous parts of the series, as sums of fractions in the variables."""
        if not self.is_integral():
            return symbolic_parts(self.integral(space), orders)
        integral, b = molien_integral(space, Grading(("t",), tuple(self.vectors))), PolynomialRing(QQ, 1, "b").gen()
        coefficients = expansion_at_one(Residues(integral), orders[-1]).in_logarithm()
        parts: dict[int, list[OverForms]] = {k: [] for k in orders}
        for k in orders:
            if k in coefficients:
                numerator = rational(coefficients[k]) / integral.divisor * b ** max(k, 0)
                parts[k].append(OverForms(numerator, {(1,): -k} if k < 0 else {}))
        return parts


def grading_or_degrees(grading: RealGradingLike, degrees: RealGradingLike | None) -> RealGradingLike:
    """Return what was given under one of the two names of an argument."""
    if degrees is not None and not (isinstance(grading, str) and grading == "total"):
        raise TypeError("degrees is another name for grading; give one of them")
    return cast(RealGradingLike, settled(grading if degrees is None else degrees))


def real_degrees(space: Space, grading: object) -> list[Value] | None:
    """Return a degree for each summand in one ring; or ``None`` for a grading of the series, or what is no list."""
    listed = None if isinstance(grading, (str, Mapping)) else as_container(grading)
    given = [] if listed is None else list(map(settled, listed))
    if not given or any(map(is_container, given)) or not all([is_scalar(as_sage(b)) for b in given]):
        return None
    ring, degrees = in_one_ring([scalar(with_its_precision(b), "each degree") for b in given])
    if all(map(is_natural, degrees)):
        return None
    require_one_for_each(space, len(degrees))
    if ring.characteristic() or not all(map(may_be_real, degrees)):
        raise ValueError(
            "each degree must be a finite real number or a symbol; a polynomial needs exact coefficients, and a number "
            f"field a real embedding. These are {shown(degrees)}, in {ring}"
        )
    return degrees


def _have_one_sum(a: Value, b: Value) -> bool:
    """Return whether two degrees of the moment map are meant to be equal."""
    if has_balls(a.parent()):
        return bool(a.overlaps(b))
    if is_floating(a.parent()):
        return bool(abs(a - b) <= ROUNDING * a.ulp())
    return are_equal(a, b) or (isinstance(a, Expression) and bool((a - b).simplify_full().is_trivial_zero()))


def formal(space: Space, degrees: Sequence[Value]) -> Formal:
    """
    Take a variable for each distinct degree, or one for all that are rational. A dual has what its moment map leaves.
    """
    duals, values = {j: i for i, j in space.moving_pairs()}, list[Value]()
    sums: list[Value] = []
    for j, i in duals.items():
        total = degrees[i] + degrees[j]
        sums.append(next((earlier for earlier in sums if _have_one_sum(earlier, total)), total))
    given = [*[b for i, b in enumerate(degrees) if i not in duals], *sums]
    given = [b.exact_rational() if is_floating(b.parent()) else b for b in map(as_mpfr, given)]
    exact = [QQ(b) for b in given if is_rational(b)]
    unit = lcm(*[int(b.denominator()) for b in exact])
    if exact:
        values.append(given[0].parent()(QQ((1, unit))))

    def variable(b: Value, known: Callable[[Value, Value], bool]) -> dict[int, int]:
        if exact and is_rational(b):
            return {0: int(QQ(b) * unit)}
        for place in range(1 if exact else 0, len(values)):
            if known(values[place], b):
                return {place: 1}
        values.append(b)
        return {len(values) - 1: 1}

    remaining = iter(given)
    rows = [{} if i in duals else variable(next(remaining), are_equal) for i in range(len(degrees))]
    for (j, i), total in zip(duals.items(), remaining):
        moment = variable(total, lambda a, b: a is b or are_equal(a, b))
        rows[j] = {k: moment.get(k, 0) - rows[i].get(k, 0) for k in {*moment, *rows[i]}}
    vectors = [tuple([row.get(k, 0) for k in range(len(values))]) for row in rows]
    vectors += [(0,) * len(values)] * space.auxiliary
    if space.on_shell:
        require_homogeneous(space, tuple(vectors))
    return Formal(vectors, values)


def _of_even_summands(space: Space, degrees: Sequence[Value]) -> list[Value]:
    return [b for b, summand in zip(degrees, space.summands) if not summand.is_odd]


def _leaves_apply(space: Space, degrees: Sequence[Value]) -> bool:
    """Return whether numbers that are positive on the invariants are surely so on those of the torus."""
    is_plain_torus = space.group.dimension == space.group.rank and not space.moving_pairs()
    return is_plain_torus or all(map(is_positive, _of_even_summands(space, degrees)))


def _is_known_domain(space: Space) -> bool:
    """Return whether the invariants are proven to have no zero divisors."""
    with suppress(NotImplementedError):
        return not space.moving_pairs() or space.group.symplectic_quotient(space.base()) is Quotient.DOMAIN
    return False


def _require_positive(space: Space, degrees: Sequence[Value]) -> None:
    """Refuse numbers that are not positive on the invariants: the poles of their volume bound the gradings that are."""
    invariants = space._replace(target=None, summands=tuple([s for s in space.summands if not s.is_odd]))
    grading = formal(invariants, _of_even_summands(space, degrees)).with_total_degree(invariants)
    integral = grading.integral(invariants)
    for k in range(-delta(invariants), 0):
        part = added(symbolic_parts(integral, range(k, k + 1))[k])
        if part is None or not part.numerator:
            continue
        for form in part.forms:
            # Each pole is the degree of an invariant, up to the sign that makes its total degree positive.
            degree = linear(grading.values, form) * (1 if form[-1] > 0 else -1)
            if is_constant(degree) and not is_positive(degree):
                raise _not_positive(degrees)
        if _is_known_domain(invariants):  # otherwise a smaller component may have poles of its own
            return


def _not_positive(degrees: Sequence[Value]) -> ValueError:
    return ValueError(
        f"the degrees {shown(list(degrees))} are not positive on the invariants, so a graded piece would be "
        "infinite-dimensional"
    )


def laurent_coefficients(space: Space, degrees: Sequence[Value], indices: range) -> list[Value]:
    r"""Return some `\gamma_m`, in the field of the degrees."""
    ring, shift = degrees[0].parent(), delta(space)
    require(
        EXPANSION_BYTES * indices.stop**3, f"an expansion to order {approximately(indices.stop)}", "lower the index"
    )
    if any([is_constant(b) and not is_positive(b) for b in _of_even_summands(space, degrees)]):
        _require_positive(space, degrees)
    grading, orders = formal(space, degrees), range(-shift, indices.stop - shift)
    if not grading.is_integral() and grading.has_product_of_degree_zero(space):
        grading = grading.with_total_degree(space)
    field = ring if isinstance(degrees[0], Expression) or not ring.is_exact() else ring.fraction_field()
    values = [QQ(b) if is_floating(ring) else field(b) for b in grading.values]
    # The coefficient of each power of 1 - t in each power of x.
    shares = {k: in_one_minus_t({k: fmpq(1)}, orders[-1]) for k in orders}
    rows = [{k: rational(shares[k].get(m - shift, fmpq(0))) for k in orders} for m in indices]
    is_quick = values[0].parent() is QQ or (is_algebraic(ring) and ring not in (AA, QQbar))
    is_quick = is_quick or (len(values) > FEW_VARIABLES and (is_algebraic(ring) or has_balls(ring)))
    if is_quick and not grading.is_integral() and _leaves_apply(space, degrees):
        with suppress(Undetermined):
            homogeneous = values_of_parts(grading.integral(space), orders, values)
            return [field(sum([c * homogeneous[k] for k, c in row.items()])) for row in rows]
    parts = {k: added(listed) for k, listed in grading.parts(space, orders).items()}
    sums = []
    for row in rows:
        terms = [(c, parts[k]) for k, c in row.items() if c]
        sums.append(added([OverForms(c * part.numerator, part.forms) for c, part in terms if part]))
    if any([are_equal(linear(values, form), 0 * values[0]) for total in sums if total for form in total.forms]):
        raise _not_positive(degrees)
    return [field(0 if total is None else total.at(values)) for total in sums]
