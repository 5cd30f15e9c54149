"""The options, and the memory limit that they set."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from math import inf
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from sage.structure.global_options import GlobalOptions

T = TypeVar("T")

SMALL = 10**8  # bytes
# So many bytes are within every limit.
NEGLIGIBLE = 10**5

_only_small: ContextVar[bool] = ContextVar("only_small", default=False)
_is_export: ContextVar[bool] = ContextVar("is_export", default=False)


class TooLargeError(ValueError):
    """
    A request that would need more memory than ``options.memory_limit``.

    It is raised before the memory is taken, so the session is unharmed.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: CircleRep([1, -1]).hilbert_series().series(10^12)
        Traceback (most recent call last):
        ...
        sage_rank1.TooLargeError: a list of 1000000000000 coefficients needs about ... GB, over the limit of 4 GB;
        raise it with sage_rank1.options.memory_limit = <GB>, or ask for one coefficient with H[d] or
        hilbert_function(d)
    """

    __module__ = "sage_rank1"  # tracebacks and pickles name it so


def _is_positive(value: object) -> bool:
    return not isinstance(value, (str, bool)) and hasattr(value, "__float__") and 0 < float(value) < float("inf")


def _is_count(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 0


class options(GlobalOptions):
    """
    The options of ``sage_rank1``.

    @OPTIONS@

    EXAMPLES::

        sage: from sage_rank1 import options
        sage: options.memory_limit
        4
        sage: options.memory_limit = 16
        sage: options.memory_limit
        16
        sage: options._reset()
    """

    NAME = "sage_rank1"
    module = "sage_rank1"
    memory_limit = {"default": 4, "description": "the memory, in GB, that one request may use", "checker": _is_positive}
    proof_time = {
        "default": 20,
        "description": "the work that a proof of generators or primary invariants may take, in nominal seconds",
        "checker": _is_positive,
    }
    threads = {"default": 0, "description": "the number of threads; 0 uses every core", "checker": _is_count}
    progress = {
        "default": True,
        "description": "whether long work shows its progress",
        "checker": lambda value: isinstance(value, bool),
    }
    display_terms = {
        "default": 60,
        "description": "numerators with more terms are abridged on screen; 0 never abridges",
        "checker": _is_count,
    }


def option(name: str) -> Any:
    """Return the current value of an option."""
    settings: Any = options
    return settings[name]


def set_option(name: str, value: object) -> None:
    """Change an option."""
    setattr(options, name, value)


def memory_limit() -> int:
    """Return the limit in bytes."""
    limit = int(float(option("memory_limit")) * 10**9)
    return min(limit, SMALL) if _only_small.get() else limit


def if_small(compute: Callable[[], T]) -> T | None:
    """Return the result if it needs little memory, else ``None``. This is for work that nobody asked for."""
    token = _only_small.set(True)
    try:
        return compute()
    except TooLargeError:
        return None
    finally:
        _only_small.reset(token)


def display_terms() -> int:
    """Return the number of terms past which ``repr`` abridges, or 0 if it must not."""
    return 0 if _is_export.get() else int(option("display_terms"))


@contextmanager
def exporting() -> Iterator[None]:
    """Let nothing be abridged, not even inside an object that prints its parts by ``repr``."""
    token = _is_export.set(True)
    try:
        with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
            yield
    finally:
        _is_export.reset(token)


def cpu_quota(membership: Path = Path("/proc/self/cgroup"), mount: Path = Path("/sys/fs/cgroup")) -> int | None:
    """Return the cores' worth of time that Linux's control groups allow this process, rounded up, if they limit it."""
    quotas = []
    for line in membership.read_text().splitlines() if membership.exists() else ():
        _, controllers, name = line.split(":", 2)
        if controllers and "cpu" not in controllers.split(","):
            continue
        # Version 2 has one tree and one file; version 1 has a tree for each controller. Every ancestor's limit holds.
        files = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
        group = Path(name.lstrip("/"))
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):  # no such file, or the word "max"
                text = " ".join([(mount / controllers / folder / file).read_text() for file in files])
                allowed, period = map(int, text.split())
                if allowed > 0:
                    quotas.append(-(-allowed // period))
    return min(quotas, default=None)


_own_quota = cache(cpu_quota)


def core_count() -> int:
    """Return the number of cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _own_quota() or cores)


def thread_count() -> int:
    """Return the number of threads to use."""
    return int(option("threads")) or core_count()


def approximately(number: int) -> str:
    """Write a count that may be too long to print."""
    return str(number) if number < 10**19 else f"10^{int(number).bit_length() * 30103 // 100000}"


CHEAPER = "ask for laurent(m) or hilbert_function(d), which do not need the whole series"
ONE_COEFFICIENT = "ask for one coefficient with H[d] or hilbert_function(d)"

ANOTHER = "name another algorithm, or none"


def over_the_limit(event: str, cheaper: str) -> TooLargeError:
    """Return the error whose message starts with ``event``, followed by the limit."""
    return TooLargeError(
        f"{event} the limit of {float(option('memory_limit')):g} GB; "
        f"raise it with sage_rank1.options.memory_limit = <GB>, or {cheaper}"
    )


def too_large(size: int, what: str, cheaper: str = CHEAPER) -> TooLargeError:
    """Return the error for ``what``, which needs ``size`` bytes."""
    gigabytes = approximately(size // 10**9) if size >= 10**11 else f"{size / 10**9:.2g}"
    return over_the_limit(f"{what} needs about {gigabytes} GB, over", cheaper)


def fits(size: int) -> bool:
    """Return whether so many bytes are within the limit; reading the option takes longer than a little memory does."""
    return size <= NEGLIGIBLE or size <= memory_limit()


def require(size: int, what: str, cheaper: str = CHEAPER) -> None:
    """Refuse work that needs more bytes than the limit. FLINT aborts the process when an allocation fails."""
    if not fits(size):
        raise too_large(int(size), what, cheaper)


class OutOfReach(Exception):
    """A proof would cost more than its budget, or none is known; then the argument says for what."""


class Budget:
    """
    The cost that a proof may still have. It is counted and never timed, so a call succeeds on every machine or on none.

    The unit is about a second on the machine of the benchmark. Lower costs let more calls succeed; higher ones would
    break programs.
    """

    def __init__(self, left: float = inf) -> None:
        self.left = left

    def foresee(self, cost: float) -> None:
        """Give up now if this much is still to come."""
        if cost > self.left:
            raise OutOfReach

    def spend(self, cost: float) -> None:
        """Pay for work before it is done."""
        self.foresee(cost)
        self.left -= cost
