"""
What every method offers to the planner, and the one loop that chooses among the methods.

Building a *plan* only estimates its ``seconds`` and ``bytes`` from :mod:`.costs`; ``run()`` does the work. Each
question has a *table*, a tuple of :class:`Method`, and :func:`choose` walks down it.

A wrong estimate makes an answer slow, but never wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..runtime.limits import TooLargeError, fits, memory_limit
from .costs import BYTES_PER_SECOND, HOPELESS, UNBOUNDED

# The names that users give, in the order in which messages list them.
NAMES = (
    "truncation",
    "quadrature",
    "flattening",
    "multisection",
    "waves",
    "residues",
    "packing",
    "roots",
    "reciprocity",
    "vertices",
    "elimination",
    "series",
)


class Plan(Protocol):
    """An estimate of the time and memory that a method needs."""

    @property
    def seconds(self) -> float: ...

    @property
    def bytes(self) -> int: ...


P = TypeVar("P", bound=Plan)
Q = TypeVar("Q")
T = TypeVar("T")


class Estimate(NamedTuple):
    """The cost of work that is not yet planned."""

    seconds: float
    bytes: int = 0


# What the first method of a table has to beat.
NO_PLAN = Estimate(inf, UNBOUNDED)


class Route(Generic[T]):
    """A way to an answer, which costs what its plans do together."""

    def __init__(self, plans: Sequence[Plan], run: Callable[[], T]) -> None:
        self.run = run
        self.seconds, self.bytes = 0.0, 0
        for plan in plans:
            self.seconds += plan.seconds
            self.bytes = max(self.bytes, plan.bytes)

    def then(self, read: Callable[[T], Q]) -> Route[Q]:
        """Return the route that also reads something off the answer, at no further cost."""
        return Route([self], lambda: read(self.run()))


def is_quick(plan: Plan, seconds: float) -> bool:
    """Return whether a plan is done within this time, and takes no more memory than that time allows."""
    return plan.seconds <= seconds and plan.bytes <= BYTES_PER_SECOND * seconds and fits(plan.bytes)


def is_hopeful(plan: Plan) -> bool:
    """Return whether a plan is better than a refusal."""
    return plan.seconds < HOPELESS and fits(plan.bytes)


def seconds_to_beat(plan: Plan) -> float:
    """Return the time within which a rival is better than both this plan and a refusal."""
    return plan.seconds if is_hopeful(plan) else HOPELESS


def cheapest(plans: Sequence[P]) -> P:
    """Return the fastest plan that fits in memory or, if none does, the smallest."""
    limit = memory_limit()
    fitting = [plan for plan in plans if plan.bytes <= limit]
    return min(fitting, key=lambda plan: plan.seconds) if fitting else min(plans, key=lambda plan: plan.bytes)


def always(*arguments: object) -> bool:
    """The condition that every problem meets."""
    return True


@dataclass(frozen=True)
class Method(Generic[Q, P]):
    """
    One row of a table: a way to answer the problems of type ``Q`` to which it ``applies``.

    Users ask for it by any of its ``names``. It has several if it hands the name down to a table for the parts of its
    work, and none if it is a short cut that only the default takes. ``plan`` may be slow, so the default has two
    ways to avoid it:

    - ``may_win`` is a cheap test against the best plan of the rows above, such as a lower bound on the time.
    - ``enough`` gives a time. If the best plan is so quick once this row is planned, no row below is looked at.

    A row ``is_decisive`` if its estimate cannot be compared with the others. Then ``may_win`` alone decides for it.
    """

    names: tuple[str, ...]
    applies: Callable[[Q], bool]
    plan: Callable[[Q], P]
    may_win: Callable[[Q, Plan], bool] = always
    enough: Callable[[Q], float] | None = None
    is_decisive: bool = False


def choose(table: Sequence[Method[Q, P]], problem: Q, algorithm: str | None = None) -> P:
    """
    Return the plan of the first row that applies and is named ``algorithm``, or else the cheapest that is planned.

    So a part of the work for which a named method has no meaning goes to another. A row that is too large even to
    plan ends the search; its refusal stands unless a row above it has a hopeful plan.
    """
    is_named = algorithm is not None
    best: P | None = None
    for method in table:
        if is_named and algorithm not in method.names:
            continue
        try:
            if not method.applies(problem):
                continue
            if not is_named and not method.may_win(problem, NO_PLAN if best is None else best):
                continue
            plan = method.plan(problem)
        except TooLargeError:
            if best is None or not is_hopeful(best):
                raise
            break
        if is_named or method.is_decisive:
            return plan
        best = plan if best is None else cheapest([best, plan])
        if method.enough is not None and is_quick(best, method.enough(problem)):
            break
    if best is None:
        assert is_named, "every table has a row for every problem"
        return choose(table, problem)
    return best


def names_that_apply(table: Sequence[Method[Q, P]], problems: Callable[[str], Iterable[Q]]) -> list[str]:
    """Return the names that a user may give: those with a row that applies to one of the ``problems`` for that name."""
    found = []
    for name in sorted({name for method in table for name in method.names}, key=NAMES.index):
        rows = [method for method in table if name in method.names]
        if any(method.applies(problem) for problem in problems(name) for method in rows):
            found.append(name)
    return found


def offers(table: Sequence[Method[Q, P]], problem: Callable[[str], Q]) -> dict[str, Callable[[], P]]:
    """Return a call that plans each method that a user may name. ``problem`` makes the problem for a name."""

    def plan(name: str) -> P:
        return choose(table, problem(name), name)

    return {name: partial(plan, name) for name in names_that_apply(table, lambda name: [problem(name)])}
