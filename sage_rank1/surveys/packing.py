"""
Send a survey's function to an interpreter whose ``__main__`` is not ours.

Inputs and results are ordinary pickles, which only name a class. So the classes and functions of our ``__main__``
travel by value with the function, and the worker binds them under the same names.
"""

from __future__ import annotations

import io
import pickle
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from enum import Enum, EnumMeta
from functools import cached_property, lru_cache
from operator import attrgetter, getitem
from pkgutil import resolve_name
from types import FunctionType
from typing import Any

import cloudpickle
from sage.misc.cachefunc import CachedMethod, cached_method
from sage.misc.lazy_import import LazyImport

from ..runtime.limits import options
from .functions import undecorated
from .settings import option_name, set_options, shared_options

Function = Callable[[Any], object]


def _name_in_main(value: object) -> str | None:
    """Return the variable of ``__main__`` through which an ordinary pickle finds this class or function, if any."""
    if isinstance(value, (type, FunctionType)) and value.__module__ == "__main__":
        with suppress(AttributeError):
            if attrgetter(value.__qualname__)(sys.modules["__main__"]) is value:
                return value.__qualname__.partition(".")[0]
    return None


def _fill_enum(kind: type[Enum], state: tuple[Callable[..., object], object, dict[str, dict[str, object]]]) -> None:
    """Finish an enum as cloudpickle does, and give each member the attributes that its ``__init__`` had set."""
    fill, class_state, attributes = state
    fill(kind, class_state)
    for name, own in attributes.items():
        vars(kind[name]).update(own)


def _completed(kind: type, recipe: tuple[Any, ...]) -> tuple[object, ...]:
    """Add to cloudpickle's recipe for a class what it leaves out, so that both classes pickle their instances alike."""
    make, arguments, state, _, _, fill = recipe
    if isinstance(kind, EnumMeta):
        members: dict[str, Enum] = dict(kind.__members__)
        attributes = {
            name: {key: item for key, item in vars(member).items() if not (key.startswith("_") and key.endswith("_"))}
            for name, member in members.items()
        }
        return make, arguments, (fill, state, attributes), None, None, _fill_enum
    metaclass, name, bases, body, *rest = arguments
    body = body | {"__qualname__": kind.__qualname__}
    if vars(kind).get("__slots__"):
        body["__slots__"] = vars(kind)["__slots__"]
    return make, (metaclass, name, bases, body, *rest), state, None, None, fill


class _Pickler(cloudpickle.Pickler):
    """Also pickles what cloudpickle refuses of Sage's, and notes the names that it meets in ``__main__``."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.names: set[str] = set()

    def reducer_override(self, value: object) -> object:
        if isinstance(value, LazyImport):
            return getitem, ((value._get_object(),), 0)
        if value is options:
            return resolve_name, ("sage_rank1:options",)
        if name := option_name(value):
            return getattr, (options, name)
        if isinstance(value, CachedMethod):
            return cached_method, (undecorated(value),)
        if type(value) is cached_property:  # it may hold a lock
            return cached_property, (value.func,), {"attrname": value.attrname}
        if name := _name_in_main(value):
            self.names.add(name)
        recipe = super().reducer_override(value)
        is_class_by_value = isinstance(value, type) and value.__module__ == "__main__" and recipe is not NotImplemented
        return _completed(value, recipe) if is_class_by_value else recipe  # type: ignore[arg-type]


def _names_reached(value: object) -> set[str]:
    """Return the variables of ``__main__`` whose classes and functions travel with a value."""
    pickler = _Pickler(io.BytesIO())
    pickler.dump(value)
    return pickler.names


def pack(function: Function, helpers: Sequence[object]) -> bytes:
    """Return a function, the user's code in its inputs and the options, in a form that another interpreter can run."""
    main = vars(sys.modules["__main__"])
    waiting = _names_reached(function) | {name for helper in helpers if (name := _name_in_main(helper))}
    carried: dict[str, object] = {}
    while waiting:
        name = waiting.pop()
        # What cannot travel is left to its name, which a forked worker knows.
        with suppress(pickle.PicklingError, TypeError):
            reached = _names_reached(main[name])
            carried[name] = main[name]
            waiting |= reached - carried.keys()
    _Pickler(data := io.BytesIO()).dump((function, carried, shared_options()))
    return data.getvalue()


@lru_cache(maxsize=1)
def unpacked(packed: bytes) -> Function:
    """Return the function, and make this process ready for it. Only for our own workers: it rebinds their names."""
    function, carried, settings = pickle.loads(packed)
    vars(sys.modules["__main__"]).update(carried)
    set_options(settings)
    return function
