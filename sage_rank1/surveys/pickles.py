"""Write and read the pickles of a survey's inputs and results. They name classes, which a later session may lack."""

from __future__ import annotations

import copyreg
import io
import pickle
from collections.abc import Iterable
from contextlib import suppress
from operator import getitem
from typing import Any

from sage.structure.global_options import Option

from ..runtime.parents import Call
from .sameness import PROTOCOL, same


class MissingDefinitionError(ImportError):
    """A pickle names a class or function that this session does not have."""


def _current_value(handle: Option) -> Call:
    """Reduce an option to its value."""
    return getitem, ((handle(),), 0)


def result_pickle(value: object) -> bytes:
    """Return the pickle of a result. An option in it, such as ``options.memory_limit``, is stored as its value."""
    pickler = pickle.Pickler(data := io.BytesIO(), PROTOCOL)
    pickler.dispatch_table = copyreg.dispatch_table | {Option: _current_value}
    pickler.dump(value)
    return data.getvalue()


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> object:
        try:
            return super().find_class(module, name)
        except (AttributeError, ImportError) as error:
            remedy = "run its definition first" if module == "__main__" else f"importing it failed ({error})"
            message = f"the survey needs {module}.{name}, which this session lacks; {remedy}"
            raise MissingDefinitionError(message, name=f"{module}.{name}") from None


def loaded(data: bytes) -> Any:
    """Return the value of a pickle, or say which definition it lacks."""
    return _Unpickler(io.BytesIO(data)).load()


class StandIn:
    """Takes the place of an instance of a missing class, and prints what its pickle holds."""

    _arguments: list[object]
    _fields: dict[str, object]

    def __new__(cls, *arguments: object, **fields: object) -> StandIn:
        self = super().__new__(cls)
        self._arguments, self._fields = list(arguments), fields
        return self

    def __setstate__(self, state: object) -> None:
        # A class with slots has a pair for its state.
        for part in state if isinstance(state, tuple) else [state]:
            if isinstance(part, dict):
                self._fields |= part
            elif part is not None:
                self._arguments.append(part)

    def __setitem__(self, key: object, value: object) -> None:
        self._arguments.append((key, value))

    def extend(self, entries: Iterable[object]) -> None:
        """Take the entries of a list."""
        self._arguments += entries

    def __repr__(self) -> str:
        parts = [*map(repr, self._arguments), *(f"{name}={value!r}" for name, value in self._fields.items())]
        return f"{type(self).__name__}({', '.join(parts)})"


class _LenientUnpickler(_Unpickler):
    def find_class(self, module: str, name: str) -> object:
        try:
            return super().find_class(module, name)
        except MissingDefinitionError:
            return type(name, (StandIn,), {"__module__": module})


def outline(data: bytes) -> tuple[Any, str | None]:
    """Return the value of a pickle and ``None``, or a likeness of it and the name of a definition that it lacks."""
    try:
        return loaded(data), None
    except MissingDefinitionError as error:
        missing = error.name
    try:
        return _LenientUnpickler(io.BytesIO(data)).load(), missing
    except Exception:  # the rest of the pickle asked more of the class than a stand-in can do
        return f"<a value that needs {missing}>", missing


def same_pickles(first: bytes, second: bytes) -> bool:
    """Return whether two pickles hold the same value. One that lacks a definition is the same only as its copy."""
    with suppress(MissingDefinitionError):
        return first == second or same(loaded(first), loaded(second))
    return False
