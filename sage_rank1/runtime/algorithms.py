"""Let users name a method, and tell them which one was taken. The manual lists the names."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from functools import partial
from math import inf
from typing import Generic, Protocol, TypeVar

from sage.misc.verbose import get_verbose, verbose

from .limits import TooLargeError
from .processes import isolated

T = TypeVar("T")
R = TypeVar("R", covariant=True)

# A report waits so long for each estimate.
PLANNING_SECONDS = 0.5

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
    taken = _taken.get()
    if taken is not None:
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
        verbose(_report(list(taken), methods), level=1, caller_name=call)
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

    def run() -> T:
        try:
            return methods[algorithm]().run()
        except TooLargeError as error:
            raise TooLargeError(f"{error}. That is with algorithm={algorithm!r}; without it, less may do") from None

    return run


def _report(taken: list[str], methods: Callable[[], Methods[T]]) -> str:
    """Return the methods that were taken, and the expected cost of the others."""
    names = _in_time(lambda: list(methods()), taken)
    used = [name for name in taken if name in names]
    others = [
        f"{name} ({_in_time(partial(_cost, methods, name), 'no quick estimate')})" for name in names if name not in used
    ]
    first = (
        f"took {' and '.join(used)}" if used else "took no method: the result is stored, trivial or not yet expanded"
    )
    return first + (f"; not taken: {', '.join(others)}" if others else "")


def _in_time(find: Callable[[], T], otherwise: T) -> T:
    """Planning a method that was rightly passed over can take very long, and must not hold the answer back."""
    try:
        return isolated(find, "estimating", "", PLANNING_SECONDS)
    except (TimeoutError, TooLargeError, RuntimeError):  # the last is a child that died
        return otherwise


def _cost(methods: Callable[[], Methods[T]], name: str) -> str:
    """Return an estimate in words."""
    try:
        seconds = methods()[name]().seconds
    except TooLargeError:
        seconds = inf
    if seconds is None:
        return "no estimate"
    rounded = format(float(f"{seconds:.1g}"), ",.3f" if seconds < 1 else ",.0f")
    return "under 1 ms" if seconds < 1e-3 else "out of reach" if seconds > 10**9 else f"about {rounded} s"


class Uncosted(Generic[T]):
    """An offer with no estimate."""

    seconds = None

    def __init__(self, run: Callable[[], T]) -> None:
        self.run = run
