"""The one call into Normaliz. It ignores Sage's alarm and our memory limit, so long work belongs in a child process."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Callable, Sequence
from functools import cache
from signal import SIGINT
from typing import Any

import PyNormaliz_cpp as normaliz
from cysignals.pysignals import getossignal, setossignal

from .limits import thread_count
from .threads import on_new_threads

# Normaliz trusts machine integers up to this size.
TRUSTED = 2**52


@cache
def _interrupt_flag() -> ctypes.c_int:
    """Return ``libnormaliz::nmz_interrupted``, or a stand-in if this build hides it."""
    try:
        return ctypes.c_int.in_dll(ctypes.CDLL(normaliz.__file__), "_ZN11libnormaliz15nmz_interruptedE")
    except (OSError, ValueError):
        return ctypes.c_int(0)


def _call(function: Callable[..., Any], *arguments: object, **named: object) -> Any:
    """
    Call PyNormaliz, and pass on a Ctrl-C that it took.

    During a call its own handler only sets a flag, which goes unread if the work is nearly done. It then puts back
    Sage's handler without that handler's settings. Normaliz clears the flag as it starts, so a Ctrl-C in those few
    microseconds is still lost. A child process would prevent that, but takes ten times as long as a quick call.
    """
    handler, flag = getossignal(SIGINT), _interrupt_flag()
    try:
        return function(*arguments, **named)
    finally:
        setossignal(SIGINT, handler)
        if flag.value:
            flag.value = 0
            os.kill(os.getpid(), SIGINT)


def ask(goal: str, modes: Sequence[str], is_quick: bool, **data: Sequence[Sequence[int]]) -> Any:
    """Return one property of the cone with this input."""

    def compute(pulse: object) -> object:
        threads = normaliz.NmzSetNumberOfNormalizThreads(1 if is_quick else thread_count())
        try:
            cone = _call(normaliz.NmzCone, **{name: list(map(list, rows)) for name, rows in data.items() if rows})
            _call(normaliz.NmzCompute, cone, [goal, *modes])
            return _call(normaliz.NmzResult, cone, goal)
        finally:
            normaliz.NmzSetNumberOfNormalizThreads(threads)

    # After a fork, OpenMP hangs in a thread that had workers before. The dual algorithm takes four, whatever the limit.
    return on_new_threads([compute], 1)[0]
