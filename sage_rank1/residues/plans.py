"""
What every method offers to the planner.

A method is a class, or a function that returns the plan of another method. Building a plan only estimates its
``seconds`` and ``bytes`` from :mod:`.costs`; ``run()`` does the work.

A wrong estimate makes an answer slow, but never wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..runtime.limits import fits, memory_limit
from .costs import BYTES_PER_SECOND


class Plan(Protocol):
    """An estimate of the time and memory that a method needs."""

    @property
    def seconds(self) -> float: ...

    @property
    def bytes(self) -> int: ...


P = TypeVar("P", bound=Plan)

T = TypeVar("T")


class Estimate(NamedTuple):
    """The cost of work that is not yet planned."""

    seconds: float
    bytes: int = 0


class Route(Generic[T]):
    """A way to an answer, which costs what its plans do together."""

    def __init__(self, plans: Sequence[Plan], run: Callable[[], T]) -> None:
        self.run = run
        self.seconds: float = sum(plan.seconds for plan in plans)
        self.bytes: int = max((plan.bytes for plan in plans), default=0)


def is_quick(plan: Plan, seconds: float) -> bool:
    """Return whether a plan is done within this time, and takes no more memory than that time allows."""
    return plan.seconds <= seconds and plan.bytes <= BYTES_PER_SECOND * seconds and fits(plan.bytes)


def cheapest(plans: Sequence[P]) -> P:
    """Return the fastest plan that fits in memory or, if none does, the smallest."""
    limit = memory_limit()
    fitting = [plan for plan in plans if plan.bytes <= limit]
    return min(fitting, key=lambda plan: plan.seconds) if fitting else min(plans, key=lambda plan: plan.bytes)
