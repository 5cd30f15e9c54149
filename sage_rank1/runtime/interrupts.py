"""
Raise an interrupt that compiled code has dropped.

Some of Sage's conversions, as that of a number field's elements to Singular, cannot raise. They report the interrupt as
unraisable and go on with a wrong value. So it is raised in the Python frame that called them, before that takes a step.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from types import FrameType
from typing import NoReturn


def _raise_again(earlier: Callable[[sys.UnraisableHookArgs], object], dropped: sys.UnraisableHookArgs) -> None:
    interrupt, caller = dropped.exc_value, sys._getframe().f_back
    if not isinstance(interrupt, KeyboardInterrupt) or caller is None:
        earlier(dropped)
        return

    def trace(frame: FrameType, event: str, argument: object) -> NoReturn:
        raise interrupt

    # A signal would be handled within this hook, and dropped again. Python stops tracing once a tracer has raised.
    caller.f_trace, caller.f_trace_opcodes = trace, True
    sys.settrace(lambda frame, event, argument: None)


def keep_interrupts() -> None:
    """Put that in place."""
    sys.unraisablehook = partial(_raise_again, sys.unraisablehook)
