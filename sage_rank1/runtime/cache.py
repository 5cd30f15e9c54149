"""One bounded cache for finished results. Nothing enters it half-made, so an interrupt cannot spoil it."""

from __future__ import annotations

import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, TypeVar, cast

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., object])

ENTRIES = 128
BYTES = 256 * 10**6

_results: OrderedDict[Hashable, object] = OrderedDict()
_forgetters: list[Callable[[], None]] = []
_lock = threading.RLock()
# A child must not inherit the lock from a thread that it does not have.
os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)


def remembered(key: Hashable) -> Any:
    """Return the result stored under ``key``, or ``None``."""
    with _lock:
        if key in _results:
            _results.move_to_end(key)
        return _results.get(key)


def remember(key: Hashable, compute: Callable[[], T]) -> T:
    """Return the result under ``key``, computing it if need be. A large result has a method ``_memory_``."""
    result = remembered(key)
    if result is None:
        result = compute()
        with _lock:
            _results[key] = result
            if len(_results) > ENTRIES:
                _results.popitem(last=False)
        if _size(result) > BYTES // ENTRIES:
            trim()
    return result


def cached(entries: int) -> Callable[[F], F]:
    """Return a decorator that keeps the last so many small results of a function, until :func:`clear_cache`."""

    def decorate(function: F) -> F:
        remembering = lru_cache(entries)(function)
        _forgetters.append(remembering.cache_clear)
        return cast(F, remembering)

    return decorate


def _size(result: object) -> int:
    """Return the bytes that a result says it holds."""
    measure = getattr(type(result), "_memory_", None)
    return measure(result) if measure else 0


def trim() -> None:
    """Drop the oldest results until the rest fit; the newest always stays."""
    with _lock:
        total = sum(map(_size, _results.values()))
        while total > BYTES and len(_results) > 1:
            total -= _size(_results.popitem(last=False)[1])


def clear_cache() -> None:
    """
    Forget every stored result.

    The cache is bounded, so this is needed only for timing.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = CircleRep([1, -2])
        sage: H = V.hilbert_series()
        sage: H is V.hilbert_series()
        True
        sage: clear_cache()
        sage: H is V.hilbert_series()
        False
    """
    with _lock:
        _results.clear()
    for forget in _forgetters:
        forget()
