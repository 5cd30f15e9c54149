"""Let users name a method, and tell them which one was taken. The manual lists the names."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from math import inf
from typing import Generic, Protocol, TypeVar

from sage.misc.verbose import get_verbose, verbose

from .limits import TooLargeError

T = TypeVar("T")
R = TypeVar("R", covariant=True)

_taken: ContextVar[dict[str, None] | None] = ContextVar("taken", default=None)


class Offer(Protocol[R]):
    """What one method would cost, and the call that runs it. It refuses by itself what is too large."""

    @property
    def seconds(self) -> float | None: ...

    @property
    def run(self) -> Callable[[], R]: ...


# The methods that apply, by name. Each is planned only on demand, which may take a while.
Methods = Mapping[str, Callable[[], Offer[T]]]


def note(name: str) -> None:
    """Record that a method has a part in the answer."""
    if (taken := _taken.get()) is not None:
        taken[name] = None


def is_reporting() -> bool:
    """Return whether the user will be told which methods are taken."""
    return _taken.get() is not None


def answer(call: str, algorithm: object, default: Callable[[], T], methods: Callable[[], Methods[T]]) -> T:
    """Return the result of the method that a user named, or of the ``default``. Report if Sage is verbose."""
    run = default if algorithm is None else _named(call, algorithm, methods())
    if get_verbose() < 1 or is_reporting():
        return run()
    taken: dict[str, None] = {}
    token = _taken.set(taken)
    try:
        result = run()
        names = list(taken)
        verbose(_report(names, methods()), level=1, caller_name=call)
    finally:
        _taken.reset(token)
    return result


def _named(call: str, algorithm: object, methods: Methods[T]) -> Callable[[], T]:
    """Return the call that plans and runs one method, or refuse its name."""
    if not isinstance(algorithm, str) or algorithm not in methods:
        raise ValueError(
            f"{call} has no algorithm {algorithm!r} that applies here; use None, which chooses by cost, "
            f"or one of {', '.join(map(repr, methods))}"
        )
    return lambda: methods[algorithm]().run()


def _report(taken: list[str], methods: Methods[T]) -> str:
    """Return the methods that were taken, and the expected cost of the others."""
    own = [name for name in taken if name in methods]
    others = [f"{name} ({_cost(plan)})" for name, plan in methods.items() if name not in own]
    first = f"took {' and '.join(own)}" if own else "took no method: the result is stored, trivial or not yet expanded"
    return first + (f"; not taken: {', '.join(others)}" if others else "")


def _cost(plan: Callable[[], Offer[T]]) -> str:
    """Return an estimate in words."""
    try:
        seconds = plan().seconds
    except TooLargeError:
        seconds = inf
    return "no estimate" if seconds is None else "out of reach" if seconds > 10**9 else f"about {seconds:.1g} s"


class Uncosted(Generic[T]):
    """An offer with no estimate."""

    seconds = None

    def __init__(self, run: Callable[[], T]) -> None:
        self.run = run
