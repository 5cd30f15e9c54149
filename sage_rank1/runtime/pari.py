"""PARI keeps its stack with the thread that imported Sage. On any other thread, a call of it ends the process."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable
from functools import cache, wraps

from cypari2 import pari_instance

# Sage builds a cyclotomic field in each of these methods of a finite group.
CHARACTER_METHODS = ("irreducible_characters", "character_table", "trivial_character", "character")


@cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL(pari_instance.__file__)


def has_pari() -> bool:
    """Return whether PARI works on this thread."""
    try:
        # The loader resolves a thread-local symbol for the thread that asks.
        return bool(ctypes.c_void_p.in_dll(_library(), "pari_mainstack").value)
    except (OSError, ValueError):
        return threading.current_thread() is threading.main_thread()


def require_pari(what: str) -> None:
    """Refuse work that would crash on this thread."""
    if not has_pari():
        raise RuntimeError(
            f"{what} needs PARI, which works only on the thread that imported Sage; "
            "call it there, or use processes, as survey() does"
        )


def guard_characters(group: object) -> None:
    """On a thread without PARI, make the methods of Sage's group that would crash there raise an error instead."""
    for name in () if has_pari() else CHARACTER_METHODS:
        owner = next((kind for kind in type(group).__mro__ if name in vars(kind)), None)
        if owner is not None and not hasattr(vars(owner)[name], "is_guarded"):
            setattr(owner, name, _guarded(vars(owner)[name], name))


def _guarded(method: Callable[..., object], name: str) -> Callable[..., object]:
    @wraps(method)
    def checked(group: object, *arguments: object, **named: object) -> object:
        require_pari(f"{name}()")
        return method.__get__(group, type(group))(*arguments, **named)

    vars(checked)["is_guarded"] = True
    return checked
