"""
The whole series: the table :data:`WHOLE_SERIES`, and the problems that it takes.

In one variable each term is a problem of its own, a :class:`.one_circle.TermPlanner` or a
:class:`.several_circles.TorusPlanner`, and the series of the terms are added. In several variables the problem is the
whole integral. :class:`Residues` makes that split, and callers may keep it for other questions.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from math import inf
from typing import Any

from ...runtime.algorithms import note
from ...runtime.limits import ANOTHER, CHEAPER, TooLargeError, approximately, fits, memory_limit, require, too_large
from ...runtime.progress import steps
from .. import costs
from ..analysis.poles import Pole, poles
from ..arithmetic.dense import BYTES_PER_COEFFICIENT
from ..arithmetic.fraction import Fraction
from ..arithmetic.integrals import ChargeShear
from ..arithmetic.sparse import Sparse, require_terms
from ..costs import capped
from ..methods.first_coefficients import FromCoefficients
from ..methods.packing import Packing
from ..methods.sum_of_fractions import SumOfResidues
from ..plans import Estimate, Method, Plan, Route, choose, names_that_apply
from ..problem import ConstantTerm, Integral, Section
from .one_circle import TermPlanner
from .several_circles import TorusPlanner, elimination_cost

Planner = TermPlanner | TorusPlanner


# One variable and one circle


def _has_few_factors(problem: object) -> bool:
    return isinstance(problem, TermPlanner) and len(problem.term.factors) <= costs.MOST_SIMPLE_FACTORS


def _is_done_before_planning(part: TermPlanner, best: Plan) -> bool:
    plan = part.simple_poles
    return plan is not None and plan.seconds <= costs.WORTH_PLANNING and fits(plan.bytes)


def _by_simple_poles(part: TermPlanner) -> Route[Fraction]:
    assert part.simple_poles is not None
    return Route([part.simple_poles], part.simple_poles.fraction)


def _within_memory(part: TermPlanner, plan: FromCoefficients | SumOfResidues) -> Route[Fraction]:
    """Return the route that runs a plan, or refuses it by the length of the numerator."""

    def run() -> Fraction:
        if plan.bytes > memory_limit() and part.algorithm != "residues":  # that sum refuses by itself
            length = part.from_coefficients().length
            raise too_large(plan.bytes, f"a numerator of degree up to {approximately(length - 1)}", CHEAPER)
        return plan.run().compact()

    return Route([plan], run)


def _fractions_may_win(part: TermPlanner, best: Plan) -> bool:
    count = len(part.term.factors)
    return count <= costs.MOST_FACTORS_TO_ADD and best.seconds > costs.FRACTION_FACTOR * count**2


# Several variables


def _poles_of(integral: Integral) -> list[list[Pole]]:
    """Return the poles of each term."""
    return [poles(term.faithful()) for term in integral.terms]


class SeveralVariables:
    """The problem of the series of an integral in several variables and one circle."""

    def __init__(self, integral: Integral) -> None:
        self._integral, self._poles = integral, _poles_of(integral)

    @cached_property
    def _sums(self) -> list[SumOfResidues]:
        """A plan to add the residues of each term."""
        return [SumOfResidues(term_poles, self._integral.rank) for term_poles in self._poles]

    def by_fractions(self) -> Route[Fraction]:
        """Return the route that adds the residues. The largest term comes first, so that a refusal comes early."""

        def run() -> Fraction:
            total = Fraction(Sparse.from_terms({}, self._integral.rank), {})
            for plan in steps(sorted(self._sums, key=lambda plan: -plan.terms), "components"):
                total += plan.run()
            return total.divided(self._integral.divisor).reduced()

        return Route(self._sums, run)

    def can_pack(self) -> bool:
        """Return whether there is a residue, and any charges can be traded for grades."""
        return any(self._poles) and not (self._integral.charges and self._integral.has_slack())

    @cached_property
    def _shear(self) -> ChargeShear | None:
        """The change of variables that trades the charges for grades, if there are any."""
        return ChargeShear(self._integral) if self._integral.charges else None

    @cached_property
    def _packing(self) -> Packing:
        """The plan that packs the grades into one variable."""
        integral = self._shear.integral if self._shear else self._integral
        residues = _poles_of(integral) if self._shear else self._poles
        return Packing(integral, residues, lambda term, length, height: TermPlanner(term).coefficients(length, height))

    def packing_wins(self) -> bool:
        """Return whether packing beats the sum of fractions, whose own estimate is far too high in a small box."""
        integral = self._integral
        if integral.charges and integral.rank > costs.MOST_PACKED_VARIABLES:
            return False
        moving = max([sum([r for e, r in term.factors.items() if e[-1]]) for term in integral.terms])
        if moving <= 2 * integral.rank:
            return False  # the numerator lies near a subspace of the box
        packing = self._packing
        # A sum that fills the box passes over it once for each factor.
        terms = min(sum([plan.terms for plan in self._sums]), packing.size * moving)
        rival = costs.FRACTION_TERM * capped(terms)
        if packing.size * BYTES_PER_COEFFICIENT > memory_limit() or costs.PACKED_ENTRY * packing.size > rival:
            return False
        return packing.seconds < rival and packing.bytes <= memory_limit()

    def by_packing(self) -> Route[Fraction]:
        """Return the route that packs the variables into one."""
        packing = self._packing
        require(packing.size * BYTES_PER_COEFFICIENT, f"a box of {approximately(packing.size)} terms", ANOTHER)
        require(packing.bytes, "packing this series", ANOTHER)
        route = Route([packing], packing.run)
        return route.then(self._shear.undone) if self._shear else route


def one_by_one(integral: Integral) -> Fraction:
    """Return the reduced fraction of an integral by taking its circles in turn; those that wait count as charges."""
    note("elimination")
    rank = integral.rank
    if integral.circles == 1:
        return whole_series(integral)
    if integral.has_slack():
        # One more grade, which only the factors of degree 0 have, says on which side of each circle their poles lie.
        terms = [
            ConstantTerm(
                {(0, *e): c for e, c in term.numerator.items()},
                {(0 if any(e[: integral.grades]) else 1, *e): r for e, r in term.factors.items()},
            )
            for term in integral.terms
        ]
        images = [tuple([1 if i == j else 0 for j in range(rank)]) for i in range(-1, rank)]
        return one_by_one(replace(integral, terms=tuple(terms), rank=rank + 1)).regraded(images).reduced()
    terms = []
    for term in steps(integral.terms, "components"):
        for waiting in range(integral.circles - 1, 0, -1):
            term = _smallest_last(term, rank)
            fraction = whole_series(Integral((term,), 1, rank + waiting, charges=integral.charges + waiting))
            require_terms(len(fraction.numerator), rank + waiting)
            term = ConstantTerm(dict(steps(fraction.numerator.items(), "the next circle")), fraction.factors)
        terms.append(term)
    return whole_series(replace(integral, terms=tuple([term for term in terms if term.numerator]), circles=1))


def _smallest_last(term: ConstantTerm, rank: int) -> ConstantTerm:
    """Move the circle with the fewest pairs of poles to the end, where it is taken first."""
    circles = list(zip(*term.factors))[rank:]
    pairs = [sum([a for a in weights if a > 0]) * sum([-a for a in weights if a < 0]) for weights in circles]
    i = rank + pairs.index(min(pairs)) if pairs else rank
    numerator, factors = (
        {(*e[:i], *e[i + 1 :], e[i]): c for e, c in terms.items()} for terms in (term.numerator, term.factors)
    )
    return ConstantTerm(numerator, factors)


# Each row takes one kind of problem, and its first test is for that kind.
WHOLE_SERIES: tuple[Method[Any, Route[Fraction]], ...] = (
    # One variable, one circle. The first row is waves again, for a term so small that the kernel lists them.
    Method((), applies=_has_few_factors, may_win=_is_done_before_planning, plan=_by_simple_poles, is_decisive=True),
    Method(
        ("multisection", "waves"),
        applies=lambda problem: isinstance(problem, TermPlanner),
        plan=lambda part: _within_memory(part, part.from_coefficients()),
    ),
    Method(
        ("residues",),
        applies=lambda problem: isinstance(problem, TermPlanner),
        may_win=_fractions_may_win,
        plan=lambda part: _within_memory(part, SumOfResidues(part.poles, 1)),
    ),
    # One variable, several circles. The first row is a refusal, which comes before a long search for the vertices.
    Method(
        (),
        applies=lambda problem: isinstance(problem, TorusPlanner),
        may_win=lambda part, best: part.is_out_of_reach(),
        plan=lambda part: Route([Estimate(inf)], part.refuse),
        is_decisive=True,
    ),
    Method(
        ("vertices",),
        applies=lambda problem: isinstance(problem, TorusPlanner) and problem.has_vertices(),
        may_win=lambda part, best: part.cones_win(),
        plan=TorusPlanner.by_cones,
        is_decisive=True,
    ),
    Method(
        ("elimination",),
        applies=lambda problem: isinstance(problem, TorusPlanner),
        plan=TorusPlanner.by_elimination,
    ),
    # Several variables, one circle.
    Method(
        ("packing",),
        applies=lambda problem: isinstance(problem, SeveralVariables) and problem.can_pack(),
        may_win=lambda problem, best: problem.packing_wins(),
        plan=SeveralVariables.by_packing,
        is_decisive=True,
    ),
    Method(
        ("residues",),
        applies=lambda problem: isinstance(problem, SeveralVariables),
        plan=SeveralVariables.by_fractions,
    ),
    # Several variables, several circles.
    Method(
        ("elimination",),
        applies=lambda problem: isinstance(problem, Integral),
        plan=lambda integral: Route([elimination_cost(integral)], partial(one_by_one, integral)),
    ),
)


class Residues:
    """An integral, split into the problems for which a method is chosen. Their poles, cones and plans are kept."""

    def __init__(self, integral: Integral, algorithm: str | None = None) -> None:
        self.integral, self._algorithm = integral, algorithm
        # In one variable, a planner for each term.
        self.planners = [self._planner(term) for term in integral.terms] if integral.rank == 1 else []
        self._series: Route[Fraction] | None = None

    def _planner(self, term: ConstantTerm) -> Planner:
        if self.integral.circles == 1:
            return TermPlanner(term, self._algorithm)
        return TorusPlanner(term, one_by_one, self._algorithm)

    def problems(self) -> list[Planner] | list[SeveralVariables | Integral]:
        """Return the problems for the table. An empty sum has the methods of a constant."""
        if self.integral.rank == 1:
            origin = (0,) * (1 + self.integral.circles)
            return self.planners or [self._planner(ConstantTerm({origin: 1}, {}))]
        return [SeveralVariables(self.integral) if self.integral.circles == 1 else self.integral]

    def sections(self) -> list[Section]:
        """Return sections that add up to a series in one variable, times the divisor of the integral."""
        return [section for part in self.planners for section in part.sections]

    def series(self) -> Route[Fraction]:
        """Return the route to the reduced fraction."""
        if self._series is None and self.integral.rank == 1:
            routes = [choose(WHOLE_SERIES, part, self._algorithm) for part in self.planners]
            self._series = Route(routes, partial(_add_up, routes, self.integral.divisor))
        elif self._series is None:
            (problem,) = self.problems()
            self._series = choose(WHOLE_SERIES, problem, self._algorithm)
        return self._series


def _add_up(routes: list[Route[Fraction]], divisor: int) -> Fraction:
    """Return the reduced sum of series in one variable, divided by ``divisor``."""
    if not routes:
        return Fraction.from_terms({}, {}, 1).compact()
    total = routes[-1].run()
    if len(routes) > 1:
        for route in steps(routes[:-1], "components"):
            total += route.run()
    return total.divided(divisor).reduced().compact()


def whole_series(integral: Integral) -> Fraction:
    """
    Return the reduced fraction of an integral.

    INPUT:

    - ``integral`` -- the problem, an :class:`~sage_rank1.residues.problem.Integral`

    OUTPUT: a :class:`~sage_rank1.residues.arithmetic.fraction.Fraction`

    EXAMPLES::

        sage: from sage_rank1.residues.problem import ConstantTerm, Integral
        sage: from sage_rank1.residues import whole_series
        sage: term = ConstantTerm({(0r, 0r): 1r}, {(1r, 2r): 1r, (1r, -3r): 1r})
        sage: fraction = whole_series(Integral((term,), 1r, 1r))
        sage: dict(fraction.numerator.items()), fraction.factors
        ({(0,): 1}, {(5,): 1})
    """
    return Residues(integral).series().run()


def series_methods(integral: Integral) -> dict[str, Callable[[], Route[Fraction]]]:
    """Return the methods that apply to the whole series, by the names that users give."""

    def plan(name: str) -> Route[Fraction]:
        return Residues(integral, name).series()

    problems = Residues(integral).problems()
    return {name: partial(plan, name) for name in names_that_apply(WHOLE_SERIES, lambda name: problems)}


def series_cost(integral: Integral) -> Estimate:
    """Return the time that the quickest method for the whole series is expected to take."""
    seconds = inf
    for plan in series_methods(integral).values():
        with suppress(TooLargeError):
            seconds = min(seconds, plan().seconds)
    return Estimate(seconds)


def by_a_new_series(integral: Integral) -> Route[Fraction]:
    """Return the route of the method ``'series'`` where a user names it: it shares nothing with other questions."""
    return Route([series_cost(integral)], partial(whole_series, integral))
