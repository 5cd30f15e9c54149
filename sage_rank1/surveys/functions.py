"""
Write down everything that decides what a function returns: its instructions, and the values that they read.

The result is a dict from a name, for messages, to plain data and pickles, which are compared with :func:`same`. The
user's own helpers, classes and modules are followed. Installed libraries count by name.
"""

from __future__ import annotations

import dis
import io
import os
import pickle
import sys
import sysconfig
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from hashlib import sha256
from importlib import import_module
from importlib.util import find_spec
from threading import Lock, RLock
from types import CodeType, FunctionType, MethodType, ModuleType, NotImplementedType
from typing import Any, NamedTuple

from sage.misc.cachefunc import CachedFunction, CachedMethod
from sage.misc.lazy_import import LazyImport

from ..runtime.limits import options
from .instructions import GLOBAL_LOADS, JUMPS, PICKLED, UNKNOWN, Reads, is_code, same_steps, with_literals
from .sameness import PROTOCOL, same
from .settings import option_name, shared_options

PLAIN = (type(None), bool, int, str, bytes)
# A function that calls one of these may read anything.
INDIRECT = {"eval", "exec", "globals", "sage_eval", "__import__"}
CYTHON_TYPES = ("cython_function_or_method", "fused_cython_function")
# Sage adds these to a ``UniqueRepresentation`` class once it is in use.
LATE_METHODS = [
    ("tuple", ("str", name), ("library", "sage.structure.unique_representation", f"WithPicklingByInitArgs.{name}"))
    for name in ("__getstate__", "__setstate__")
]

# The entry for ``sage_rank1.options``, and the start of the label of an option that the function reads.
OPTIONS, AN_OPTION = ("library", "sage_rank1", "options"), "the option "


class Description(NamedTuple):
    """What a function does, for one version of Python."""

    python: str
    reads: Reads

    def difference(self, other: Description) -> str | None:
        """Say why this may be another function than the stored ``other``, or return ``None``."""
        if self.python != other.python:
            return f"its function ran in {other.python}, whose code cannot be compared with that of {self.python}"
        now, stored = with_literals(self.reads), with_literals(other.reads)
        for name in now | stored:
            entry, stored_entry = now.get(name, UNKNOWN), stored.get(name, UNKNOWN)
            # Older files could describe neither the options nor their values.
            is_of_options = name.startswith(AN_OPTION) or (entry == OPTIONS and name.rstrip("'").endswith("options"))
            if not (is_of_options and stored_entry == UNKNOWN) and not _agree(entry, stored_entry):
                return f"{name} is different, or cannot be compared"
        return None


def _agree(a: object, b: object) -> bool:
    if not (isinstance(a, tuple) and isinstance(b, tuple)):
        return type(a) is type(b) and a == b != UNKNOWN
    if a[:1] == b[:1] == (PICKLED,):
        try:
            return a == b or same(pickle.loads(a[1]), pickle.loads(b[1]))
        except Exception:
            return False
    if a[:2] == b[:2] and a[:1] == ("class",) and a[1] in CYTHON_TYPES:
        return True
    if is_code(a) and is_code(b):
        return a[1] == b[1] and same_steps(a[2:], b[2:], _agree)
    first, second = ([part for part in entry if part not in LATE_METHODS] for entry in (a, b))
    return len(first) == len(second) and all(map(_agree, first, second))


def pickle_noting_code(value: object, note: Callable[[str, object], None]) -> bytes:
    """Return the pickle of a value; ``note`` gets the user's classes and functions, which it only names."""
    _Pickler(data := io.BytesIO(), note).dump(value)
    return data.getvalue()


def describe(function: object, helpers: Sequence[object] = (), like: Description | None = None) -> Description:
    """
    Return the description of a function, and of the code in its inputs, as they are now.

    Older files have a library's Cython function, such as ``RealNumber``, as an object of a class of the user's. If the
    stored description ``like`` does, so does this one.
    """
    walk = _Walk(spells_out_cython=like is not None and any(f"the code of {n}" in like.reads for n in CYTHON_TYPES))
    walk.read("its function", function)
    for helper in helpers:
        walk.read(f"the code of {getattr(helper, '__qualname__', helper)}", helper)
    walk.read_options()
    return Description(str(sys.implementation.cache_tag), walk.reads)


def undecorated(value: CachedFunction | CachedMethod) -> object:
    """Return the function whose values Sage caches."""
    # A method shows it only once it is looked up on a class.
    return (value.__get__(None, object) if isinstance(value, CachedMethod) else value).f


@cache
def _libraries() -> tuple[str, ...]:
    paths = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    return tuple(os.path.join(os.path.realpath(path), "") for path in paths)


def _is_users(name: object) -> bool:
    """Return whether the module of this name is the user's own work."""
    top = str(name).partition(".")[0]
    if top in ("sage", "sage_rank1") or top in sys.stdlib_module_names:
        return False
    if top == "__main__" or (top not in sys.modules and find_spec(top) is None):
        return True
    path = (
        getattr(sys.modules[top], "__file__", None) if top in sys.modules else getattr(find_spec(top), "origin", None)
    )
    return not (path and os.path.realpath(path).startswith(_libraries()) or "-packages" in str(path))


def _library_entry(value: Any) -> object:
    """Describe a function or class by its name, which says nothing of the user's own, or of a closure."""
    if "<locals>" in value.__qualname__ or _is_users(value.__module__):
        return UNKNOWN
    return ("library", value.__module__, value.__qualname__)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


class _Pickler(pickle.Pickler):
    """A pickle has only the name of a function or class, so the user's own are described beside it."""

    def __init__(self, file: io.BytesIO, read: Callable[[str, object], None]) -> None:
        super().__init__(file, PROTOCOL)
        self._read = read

    def reducer_override(self, value: object) -> NotImplementedType:
        if isinstance(value, (FunctionType, type)) and _is_users(value.__module__):
            self._read(f"the code of {value.__qualname__}", value)
        return NotImplemented


class _Walk:
    def __init__(self, spells_out_cython: bool) -> None:
        self.reads: Reads = {}
        self._spells_out_cython = spells_out_cython
        self._seen: dict[int, tuple[int, object]] = {}
        # The user's modules that were met, and all attribute names in the user's code: any pair may be a read.
        self._modules: dict[str, ModuleType] = {}
        self._names: dict[str, None] = {}
        # The attributes that are loaded and the strings, any of which may name an option.
        self._words: set[str] = set()
        self._has_options = False

    def read(self, name: str, value: object) -> None:
        while name in self.reads:
            name += "'"
        self.reads[name] = None
        try:
            self.reads[name] = self._value(value)
        except RecursionError:
            self.reads[name] = UNKNOWN
        for module in list(self._modules.values()):
            for attribute in list(self._names):
                label = f"the value of {module.__name__}.{attribute}"
                if attribute in vars(module) and label not in self.reads:
                    self.read(label, vars(module)[attribute])

    def read_options(self) -> None:
        """Add the options that the code reads. The others only limit the work, and may change between runs."""
        if self._has_options or "options" in self._names:
            for name, value in shared_options().items():
                if name in self._words:
                    self.reads[AN_OPTION + name] = (PICKLED, pickle.dumps(value, PROTOCOL))

    def _value(self, value: object) -> object:
        if type(value) in PLAIN:
            return (type(value).__name__, value)
        if isinstance(value, LazyImport):
            value = value._get_object()
        if value is options:
            self._has_options = True
            return OPTIONS
        if name := option_name(value):
            self._has_options = True
            self._words.add(name)
            return ("option", name)
        if isinstance(value, ModuleType):
            if _is_users(value.__name__):
                self._modules[value.__name__] = value
            return ("module", value.__name__)
        if type(value) in (tuple, set, frozenset):
            items = value if isinstance(value, tuple) else sorted(value, key=repr)  # type: ignore[call-overload]
            return (type(value).__name__, *map(self._value, items))
        if isinstance(value, CodeType):
            return self._code(value)
        if isinstance(value, partial):
            return ("partial", *map(self._value, (value.func, value.args, value.keywords)))
        if isinstance(value, MethodType):
            return ("method", self._value(value.__func__), self._value(value.__self__))
        if isinstance(value, (CachedFunction, CachedMethod)):
            return self._value(undecorated(value))
        if isinstance(value, property):
            return self._value(value.fget)
        if isinstance(value, cached_property):
            return self._value(value.func)
        if (
            not isinstance(value, (FunctionType, type))
            and hasattr(type(value), "__get__")
            and hasattr(value, "__wrapped__")
        ):
            return self._value(value.__wrapped__)
        if type(value).__name__ in CYTHON_TYPES:
            entry = _library_entry(value)
            if entry == UNKNOWN or not self._spells_out_cython:
                return entry
        kind = value if isinstance(value, (FunctionType, type)) else type(value)
        if isinstance(value, (list, dict)) or "<locals>" in kind.__qualname__ or _is_users(kind.__module__):
            # These can hold the user's functions, and themselves.
            if id(value) in self._seen:
                return ("seen", self._seen[id(value)][0])
            self._seen[id(value)] = len(self._seen), value
            return self._followed(value)
        if kind is value:
            return _library_entry(kind)
        if isinstance(value, (io.IOBase, type(Lock()), type(RLock()))):
            return (kind.__name__, str(getattr(value, "name", "")))
        try:
            return (PICKLED, pickle_noting_code(value, self.read))
        except Exception:
            return UNKNOWN

    def _followed(self, value: object) -> object:
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            own = {name: item for name, item in vars(value).items() if callable(item) or not name.startswith("_")}
            own |= {name: item for name, item in vars(value).items() if not name.startswith(("__", "_abc_"))}
            return ("class", value.__qualname__, self._value(value.__bases__), self._value(own))
        if type(value) in (list, dict):
            items = value.items() if isinstance(value, dict) else value
            return (type(value).__name__, *map(self._value, items))  # type: ignore[call-overload]
        try:
            parts = value.__reduce_ex__(PROTOCOL)
        except Exception:
            return UNKNOWN
        state = [list(part) if isinstance(part, Iterator) else part for part in parts[1:]]
        return ("object", self._value(type(value)), *map(self._value, state))

    def _code(self, code: CodeType) -> object:
        steps = [step for step in dis.get_instructions(code) if step.opname not in ("NOP", "EXTENDED_ARG")]
        offsets = [step.offset for step in steps]
        instructions = [
            (step.opname, sum(o < step.argval for o in offsets) if step.opname in JUMPS else self._operand(step, code))
            for step in steps
        ]
        arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        return ("code", arguments, *instructions)

    def _operand(self, step: dis.Instruction, code: CodeType) -> object:
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD", "LOAD_CONST") and isinstance(step.argval, str):
            self._words.add(step.argval)
        if step.opcode in dis.hasconst and step.arg is not None:
            return self._value(code.co_consts[step.arg])  # Python 3.11 has no argval for the keywords of a call
        return step.argrepr or step.arg

    def _function(self, function: FunctionType) -> object:
        codes = list(_codes(function.__code__))
        self._names |= dict.fromkeys(name for code in codes for name in code.co_names)
        variables = {}
        for step in (step for code in codes for step in dis.get_instructions(code)):
            if step.opname in GLOBAL_LOADS and step.argval in INDIRECT:
                self.reads[f"what {step.argval}() reads"] = UNKNOWN
            elif step.opname in GLOBAL_LOADS and step.argval in function.__globals__:
                variables[step.argval] = function.__globals__[step.argval]
            elif step.opname == "IMPORT_NAME" and step.argval and _is_users(step.argval):
                try:
                    variables[step.argval] = import_module(step.argval)
                except ImportError:
                    variables[step.argval] = None
        if any({"environ", "getenv"} & set(code.co_names) for code in codes):
            for text in (c for code in codes for c in code.co_consts if isinstance(c, str) and c.isidentifier()):
                # Only a digest: the value may be a secret.
                variables[f"${text}"] = sha256(repr(os.environ.get(text)).encode()).hexdigest()
        for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
            try:
                variables[name] = cell.cell_contents
            except ValueError:  # not yet assigned
                variables[name] = None
        for name, value in variables.items():
            self.read(f"the value of {name}", value)
        own = {name: item for name, item in vars(function).items() if name != "__wrapped__"}
        return ("function", *map(self._value, (function.__code__, function.__defaults__, function.__kwdefaults__, own)))
