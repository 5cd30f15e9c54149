"""
Pickle a survey's inputs and results, decide whether two are the same, and find an input among the rows.

A pickle only names its classes, which a later session may lack.

Neither equality nor the printed form makes two values the same: ``GF(5)(2)`` prints as ``GF(7)(2)`` does, and is equal
to ``2``. The type, the parent, the value and the printed form must all agree, and doubt means no.

A row's key is a text that its input always gives. Different inputs may give the same text, so it only narrows the
search: the stored inputs with that text are compared with the given one, and later ones get a number after the text.
"""

from __future__ import annotations

import copyreg
import io
import os
import pickle
import sys
import sysconfig
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cache
from importlib.util import find_spec
from itertools import count
from operator import getitem
from types import FunctionType, NotImplementedType
from typing import Any

import numpy as np
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.global_options import Option

from ..modules.graded_module import GradedModule
from ..modules.odd import MixedModule
from ..representations.representation import Representation
from ..runtime.parents import Call
from .store import Row, escaped

PROTOCOL = 4


class MissingDefinitionError(ImportError):
    """A pickle names a class or function that this session does not have."""


def _current_value(handle: Option) -> Call:
    """Reduce an option to its value."""
    return getitem, ((handle(),), 0)


def result_pickle(value: object) -> bytes:
    """Return the pickle of a result. An option in it, such as ``options.memory_limit``, is stored as its value."""
    data = io.BytesIO()
    pickler = pickle.Pickler(data, PROTOCOL)
    pickler.dispatch_table = copyreg.dispatch_table | {Option: _current_value}
    pickler.dump(value)
    return data.getvalue()


# Where the definitions of a script land. From SageMath 10.9 on, the sage command runs a file inside sage.all.
SCRIPTS = ("__main__", "sage.all")


class _Unpickler(pickle.Unpickler):
    """Says which definition is missing, and what to do about it."""

    def find_class(self, module: str, name: str) -> object:
        try:
            return super().find_class(module, name)
        except (AttributeError, ImportError) as error:
            for other in SCRIPTS if module in SCRIPTS else ():
                with suppress(AttributeError):
                    return super().find_class(other, name)
            remedy = "run its definition first" if module in SCRIPTS else f"importing it failed ({error})"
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
    """Puts a :class:`StandIn` in the place of each missing class."""

    def find_class(self, module: str, name: str) -> object:
        try:
            return super().find_class(module, name)
        except MissingDefinitionError:
            return type(name, (StandIn,), {"__module__": module})


def loaded_leniently(data: bytes) -> tuple[Any, str | None]:
    """Return the value of a pickle and ``None``, or a stand-in for it and the name of a definition that it lacks."""
    try:
        return loaded(data), None
    except MissingDefinitionError as error:
        missing = error.name
    try:
        return _LenientUnpickler(io.BytesIO(data)).load(), missing
    except Exception:  # the rest of the pickle asked more of the class than a stand-in can do
        return f"<a value that needs {missing}>", missing


@cache
def _library_folders() -> tuple[str, ...]:
    paths = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    return tuple(os.path.join(os.path.realpath(path), "") for path in paths)


def is_users(module: object) -> bool:
    """Return whether the module of this name is the user's own work."""
    top = str(module).partition(".")[0]
    if top in ("sage", "sage_rank1") or top in sys.stdlib_module_names:
        return False
    if top == "__main__":
        return True
    if top in sys.modules:
        path = getattr(sys.modules[top], "__file__", None)
    else:
        path = getattr(find_spec(top), "origin", None)
    is_installed = path and (os.path.realpath(path).startswith(_library_folders()) or "-packages" in path)
    return not is_installed


def is_users_code(definition: Any) -> bool:
    """Return whether a function or a class is the user's own work."""
    return definition.__module__ in SCRIPTS or is_users(definition.__module__)


def pickle_noting_code(value: object, note: Callable[[str, object], None]) -> bytes:
    """Return the pickle of a value; ``note`` gets the user's classes and functions, which it only names."""

    class Pickler(pickle.Pickler):
        def reducer_override(self, part: object) -> NotImplementedType:
            if isinstance(part, (FunctionType, type)) and is_users_code(part):
                note(f"the code of {part.__qualname__}", part)
            return NotImplemented

    data = io.BytesIO()
    Pickler(data, PROTOCOL).dump(value)
    return data.getvalue()


def same(first: object, second: object) -> bool:
    """Return whether nothing can tell two values apart, except that Python's integers count as Sage's."""
    try:
        return _same(first, second)
    except Exception:  # a comparison that fails establishes nothing
        return False


def _all_same(first: Iterable[object], second: Iterable[object]) -> bool:
    return all(_same(a, b) for a, b in zip(first, second, strict=True))


def _same(a: object, b: object) -> bool:
    """Compare as :func:`same` does, but raise if a comparison fails."""
    if a is b or (type(a) in (int, Integer) and type(b) in (int, Integer) and a == b):
        return True
    if type(a) is not type(b):
        return False
    if isinstance(a, (list, tuple)) and isinstance(b, (list, tuple)):
        return _all_same(a, b)
    if isinstance(a, dict) and isinstance(b, dict):
        return _all_same(a.items(), b.items())
    if isinstance(a, (set, frozenset)) and isinstance(b, (set, frozenset)):
        twins = {entry: entry for entry in b}
        return len(a) == len(b) and all(_same(entry, twins[entry]) for entry in a)
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return (a.dtype, a.shape) == (b.dtype, b.shape) and _same(a.tolist(), b.tolist())
    if pickle.dumps(a, PROTOCOL) == pickle.dumps(b, PROTOCOL):
        return True
    if isinstance(a, Element) and isinstance(b, Element):
        return bool(a.parent() == b.parent() and a == b) and str(a) == str(b)
    if type(a).__eq__ is object.__eq__ or hasattr(a, "__dataclass_fields__"):
        return _same(a.__reduce_ex__(PROTOCOL), b.__reduce_ex__(PROTOCOL))
    return bool(a == b) and repr(a) == repr(b)


def same_pickles(first: bytes, second: bytes) -> bool:
    """Return whether two pickles hold the same value. One that lacks a definition is the same only as its copy."""
    with suppress(MissingDefinitionError):
        return first == second or same(loaded(first), loaded(second))
    return False


def recurs(stored: object, first: object, second: object) -> bool:
    """Return whether a stored value has every part on which two fresh ones agree."""
    if same(first, second):
        return same(stored, first)
    old, new, newer = map(_parts, (stored, first, second))
    if not new or len(new) != len(newer):
        return True
    return len(old) == len(new) and all(map(recurs, old, new, newer))


def _parts(value: object) -> list[object]:
    """Return the entries of a list or tuple, or the items of a dict or dataclass; other values have none."""
    if is_dataclass(value) and hasattr(value, "__dict__"):
        value = vars(value)
    if isinstance(value, dict):
        return list(value.items())
    return list(value) if isinstance(value, (list, tuple)) else []


def input_text(value: object) -> str:
    """Return the text of an input. Survey files depend on it."""
    if isinstance(value, (Representation, GradedModule)) and not isinstance(value, MixedModule):  # as first released
        return value._survey_key_()
    if isinstance(value, (tuple, list)):
        return f"[{', '.join(map(input_text, value))}]"
    if " at 0x" in repr(value):
        raise TypeError(f"{value!r} cannot be recognised in a later session; survey representations, or tuples of them")
    return escaped(repr(value))


def new_row(value: object, data: bytes) -> Row:
    """Return the row of an input with this pickle, under a key that :func:`place` has yet to make its own."""
    return Row(input_text(value), escaped(str(value)), data)


def _keys(text: str) -> Iterator[str]:
    """Yield the keys that inputs with this text get, in order."""
    yield text
    yield from (f"{text}\x1f{number}" for number in count(2))


def text_of(key: str) -> str:
    """Return a key without its number."""
    return key.partition("\x1f")[0]


def place(row: Row, rows: Mapping[str, Row]) -> str:
    """Return the key under which ``rows`` has the input of ``row``, or else a free key for it."""
    candidates = _keys(text_of(row.key))
    return next(key for key in candidates if key not in rows or same_pickles(rows[key].input, row.input))


def find(value: object, rows: Mapping[str, Row], keys_by_text: Mapping[str, list[str]]) -> Row | None:
    """Return the row of ``value`` or, as a dict would, of an input that is equal to it."""
    stored = [(loaded(rows[key].input), rows[key]) for key in keys_by_text.get(input_text(value), ())]
    exact = (row for item, row in stored if same(item, value))
    equal = (row for item, row in stored if item == (tuple(value) if isinstance(value, list) else value))
    return next(exact, None) or next(equal, None)
