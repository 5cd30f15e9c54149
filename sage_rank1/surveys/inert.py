"""
Read a pickle without running it. Each name and call in it becomes a record, and nothing is imported or called.

The indirections of our pickles and Sage's are resolved here, so that a call has the name of what it would really call.
"""

from __future__ import annotations

import io
import pickle
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, ClassVar


@dataclass(eq=False)
class Name:
    """A class or function, such as ``sage.ComplexField``. Its package stands for its module, since Sage moves those."""

    text: str

    def __call__(self, *arguments: Any) -> Name | Record:
        match self.text, arguments:
            case "pkgutil.resolve_name", (str(path),):
                return Name(path.replace(":", "."))
            case "sage.lookup_global", (str(path),):
                return Name(f"sage.{path.rpartition('.')[2]}")
            case "sage.dynamic_class", (_, (Name() as base, *_), *_):
                return base
            case "sage.unreduce", (Name() as kind, tuple(given), dict(named)):
                return Record(kind, given, named)
            case "sage.generic_factory_unpickle", (Name() as factory, _, key, _):
                return Record(factory, (key,))
        return Record(self, arguments)


@dataclass(eq=False, repr=False)
class Record:
    """A call that was not made, with the state and the items that its result was to get."""

    function: Name | Record
    arguments: tuple[Any, ...]
    named: dict[str, Any] = field(default_factory=dict)
    state: Any = None
    items: list[Any] = field(default_factory=list)

    def __call__(self, *arguments: Any) -> Record:
        return Record(self, arguments)

    def __setstate__(self, state: object) -> None:
        self.state = state

    def __setitem__(self, key: object, value: object) -> None:
        self.items.append((key, value))

    def extend(self, entries: Iterable[object]) -> None:
        """Take the entries of a list."""
        self.items += entries

    def name(self) -> str | None:
        """Return the name of what is called, or ``None`` if that is the result of another call."""
        return self.function.text if isinstance(self.function, Name) else None


class _InertUnpickler(pickle._Unpickler):
    """The unpickler in Python, since that in C makes instances only of real classes."""

    stack: list[Any]

    def find_class(self, module: str, name: str) -> Name:
        return Name(f"{module.partition('.')[0]}.{name}")

    def _refuse(self) -> None:
        raise pickle.UnpicklingError("it has an instruction that no export has")

    def _set_state(self) -> None:
        state = self.stack.pop()
        self.stack[-1].__setstate__(state)

    # Extension codes would go through a cache that all unpicklers share.
    dispatch: ClassVar[dict[int, Any]] = dict.fromkeys(range(256), _refuse) | pickle._Unpickler.dispatch
    dispatch |= dict.fromkeys(pickle.EXT1 + pickle.EXT2 + pickle.EXT4 + pickle.NEWOBJ_EX, _refuse)
    dispatch |= {pickle.NEWOBJ[0]: dispatch[pickle.REDUCE[0]], pickle.BUILD[0]: _set_state}


def records_of(data: bytes) -> object:
    """Return the value of a pickle as Python's plain data, names and records."""
    return _InertUnpickler(io.BytesIO(data)).load()
