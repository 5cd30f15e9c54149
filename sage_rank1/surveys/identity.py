"""
Decide whether a file belongs to a survey. A wrong yes would publish wrong values, so doubt means no.

A file belongs to a survey if the function has the same fingerprint, gives two stored values again, and the input lists
nest. The fingerprint holds the function's code and all that it reads: the user's own helpers, classes and modules are
followed, and installed libraries count by name. The stored values catch what it cannot hold, such as a data file.
The file holds the fingerprint only as digests.
"""

from __future__ import annotations

import dis
import io
import os
import pickle
import sys
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from functools import cached_property, partial
from hashlib import sha256
from importlib import import_module
from threading import Lock, RLock
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from sage.misc.cachefunc import CachedFunction, CachedMethod
from sage.misc.lazy_import import LazyImport
from sage.misc.prandom import getrandbits
from sage.rings.complex_mpfr import ComplexNumber, create_ComplexNumber
from sage.rings.integer import Integer
from sage.rings.real_mpfr import RealNumber, create_RealNumber

from ..runtime.limits import options
from ..runtime.progress import Progress
from .digests import PICKLED, UNKNOWN, Fingerprint, difference, is_sealed, sealed
from .pickles import PROTOCOL, is_users, is_users_code, loaded_leniently, pickle_noting_code, recurs, same_pickles
from .results import Survey
from .store import Facts, Outcome, Row
from .workers import Function, Runner, option_name, shared_options, task_of, undecorated

# How many values are computed again; after the first, only so many seconds' worth.
REPEATS, REPEAT_SECONDS = 2, 5.0
# The fingerprint when the survey began, and as the function's own changes to its variables left it.
AT_START, AT_END = "fingerprint", "fingerprint after running"
NO_FUNCTION = "see the fingerprint"

PLAIN = (type(None), bool, int, str, bytes)
CYTHON_TYPES = ("cython_function_or_method", "fused_cython_function")
# A function that calls one of these may read anything.
INDIRECT = {"eval", "exec", "globals", "sage_eval", "__import__"}
# The types of Sage's literals, and what its prompt calls to make them.
LITERALS, CONSTRUCTORS = (Integer, RealNumber, ComplexNumber), (Integer, create_RealNumber, create_ComplexNumber)

JUMPS = {*dis.hasjrel, *dis.hasjabs}
GOTOS = {"JUMP_FORWARD", "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT"}
ENDS = GOTOS | {"RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS", "RERAISE"}
GLOBAL_LOADS = {"LOAD_GLOBAL", "LOAD_NAME"}
# Padding, and the preparations for a call, which depend on whether the same file imports the callee's module.
DROPPED = {"NOP", "EXTENDED_ARG", "PUSH_NULL", "PRECALL"}

# A function's global variables.
Scope = Mapping[str, object]


def new_facts(name: str, fingerprint: Fingerprint) -> Facts:
    """Return the facts of a new file. Earlier releases compare ``function``, and so refuse to go on with it."""
    return {"name": name, "function": NO_FUNCTION, AT_START: sealed(fingerprint), "seed": str(getrandbits(64))}


def fingerprint_of(function: Function, helpers: Sequence[object] = ()) -> Fingerprint:
    """Return the fingerprint of a function and of the code in its inputs. A file gets it only sealed."""
    reader = _FingerprintReader()
    reader.read("its function", function)
    for helper in helpers:
        reader.read(f"the code of {getattr(helper, '__qualname__', helper)}", helper)
    reader.read_options()
    return Fingerprint(sys.implementation.cache_tag, reader.trees)


def _fingerprints(facts: Facts) -> dict[str, bytes]:
    given = {kind: facts.get(kind) for kind in (AT_START, AT_END)}
    return {kind: stored for kind, stored in given.items() if isinstance(stored, bytes)}


def is_in_clear(facts: Facts) -> bool:
    """Return whether a file says what its function reads, as earlier releases wrote it."""
    has_description = not facts.keys() <= {"name", "function", "seed", AT_START, AT_END}
    return has_description or not all(map(is_sealed, _fingerprints(facts).values()))


def sealed_facts(fingerprint: Fingerprint, facts: Facts) -> Facts:
    """Return the facts with nothing in clear. Where they fit the present fingerprint, that takes their place."""
    kept: Facts = {kind: facts[kind] for kind in ("name", "seed") if kind in facts}
    for kind, stored in _fingerprints(facts).items():
        if is_sealed(stored):
            kept[kind] = stored
        elif difference(fingerprint, stored) is None:
            kept[kind] = sealed(fingerprint)
        else:
            kept[kind] = sealed(Fingerprint(*pickle.loads(stored)))
    return kept | {"function": NO_FUNCTION}


def other_function(facts: Facts, fingerprint: Fingerprint) -> str | None:
    """Say why the file's fingerprints may be those of another function, or return ``None``."""
    reasons = [difference(fingerprint, stored) for stored in _fingerprints(facts).values()]
    return reasons[0] if all(reasons) else None


def other_values(facts: Facts, rows: Mapping[str, Row], times: Mapping[str, float], run: Runner) -> str | None:
    """Compute a few stored values again, and say which differs, or return ``None``."""
    spent = 0.0
    with Progress("checking stored values") as progress:

        def again(row: Row) -> Outcome:
            with closing(run({row.key: task_of(row, facts)})) as batches:
                for batch in batches:
                    progress.advance(0)
                    if batch:
                        break
            return batch[row.key]

        for stored, row in _rows_to_repeat(rows, times):
            if spent and spent + times.get(row.key, 0.0) > REPEAT_SECONDS:
                break
            fresh = again(row)
            spent += fresh.seconds
            if fresh.value is None:
                # The message of the error might quote what the function reads.
                return f"the function now fails on {row.label}, with {str(fresh.error).partition(':')[0]}"
            if same_pickles(fresh.value, stored):
                continue
            # What a function never repeats, such as a time, is left out.
            old, first, second = (
                loaded_leniently(data)[0] for data in (stored, fresh.value, again(row).value or stored)
            )
            if not recurs(old, first, second):
                return f"the function now gives another value for {row.label}"
    return None


def _rows_to_repeat(rows: Mapping[str, Row], times: Mapping[str, float]) -> list[tuple[bytes, Row]]:
    """Return the quickest distinct values with their rows."""
    quickest: dict[bytes, Row] = {}
    for row in sorted(rows.values(), key=lambda row: times.get(row.key, 0.0)):
        if row.value is not None:
            quickest.setdefault(row.value, row)
    return list(quickest.items())[:REPEATS]


def _instructions(code: CodeType, scope: Scope) -> list[dis.Instruction]:
    """Return the instructions, with ``Integer(1)`` of the prompt and ``_sage_const_1`` of a file as one constant."""
    steps: list[dis.Instruction] = []
    compiled = list(dis.get_instructions(code))
    targets = {step.argval for step in compiled if step.opcode in JUMPS}
    for step in compiled:
        if step.opcode in dis.hasconst and step.arg is not None:
            step = step._replace(argval=code.co_consts[step.arg])  # Python 3.11 has none for the keywords of a call
        elif step.opname == "LOAD_METHOD":
            step = step._replace(opname="LOAD_ATTR")
        elif step.opname in GLOBAL_LOADS and step.argval.startswith("_sage_const_"):
            literal = scope.get(step.argval)
            if isinstance(literal, LITERALS):
                step = _loading(literal, step)
        elif step.opname == "CALL":
            call = steps[-step.argval - 1 :]
            is_jumped_into = any(call[0].offset < target <= step.offset for target in targets)
            literal = None if is_jumped_into else _literal_made_by(call, scope)
            if literal is not None:
                del steps[-len(call) :]
                step = _loading(literal, call[0])
        if step.opname not in DROPPED:
            steps.append(step)
    return steps


def _loading(constant: object, step: dis.Instruction) -> dis.Instruction:
    """Return an instruction that loads a constant, in the place of ``step``."""
    return step._replace(opname="LOAD_CONST", opcode=dis.opmap["LOAD_CONST"], argval=constant)


def _literal_made_by(call: Sequence[dis.Instruction], scope: Scope) -> object:
    """Return the value of a call of one of Sage's own constructors on constants, or ``None`` for any other call."""
    callee, *arguments = call
    make: Any = scope.get(callee.argval) if callee.opname in GLOBAL_LOADS else None
    if isinstance(make, LazyImport):
        make = make._get_object()
    are_constants = all(step.opname == "LOAD_CONST" and type(step.argval) in (int, str) for step in arguments)
    if are_constants and any(make is constructor for constructor in CONSTRUCTORS):
        with suppress(TypeError, ValueError):
            return make(*(step.argval for step in arguments))
    return None


def _nested_instructions(code: CodeType, scope: Scope) -> Iterator[dis.Instruction]:
    """Yield the instructions of some code, and of the functions, classes and comprehensions in it."""
    yield from _instructions(code, scope)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested_instructions(constant, scope)


def _constant_text(value: Any, scope: Scope) -> str:
    """Return a text that determines a constant, and is the same in every session."""
    if isinstance(value, CodeType):
        return _digest(value, scope)
    if isinstance(value, LITERALS):
        return f"{value.str()} in {value.parent()}"
    if isinstance(value, (tuple, frozenset)):
        entries = [_constant_text(entry, scope) for entry in value]
        return str(tuple(entries) if isinstance(value, tuple) else sorted(entries))
    return hex(value) if type(value) is int else repr(value)  # Python caps the decimal digits of an int


def _hashed(*parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()


def _refined(labels: dict[int, str], successors: Mapping[int, list[int]]) -> dict[int, str]:
    """Hash each label with those of its successors until that tells no more apart. Then they determine every path."""
    # Looking twice as far ahead each time saves a round for each entry of a long list of equal constants.
    ahead = {place: following[-1] if following else place for place, following in successors.items()}
    distinct = 0
    while len(set(labels.values())) > distinct:
        distinct = len(set(labels.values()))
        labels = {
            place: _hashed(label, labels[ahead[place]], *map(labels.get, successors[place]))
            for place, label in labels.items()
        }
        ahead = {place: ahead[further] for place, further in ahead.items()}
    return labels


def _digest(code: CodeType, scope: Scope) -> str:
    """Return a digest of the paths through some code. Its layout does not matter, nor whether an ending is copied."""
    steps = _instructions(code, scope)
    offsets = [step.offset for step in steps]
    jumps = {place: bisect_left(offsets, step.argval) for place, step in enumerate(steps) if step.opcode in JUMPS}

    def past_gotos(place: int) -> int:
        passed = set()  # an empty loop is gotos alone
        while steps[place].opname in GOTOS and place not in passed:
            passed.add(place)
            place = jumps[place]
        return place

    labels, successors = {}, {}
    for place in set(map(past_gotos, range(len(steps)))):
        step = steps[place]
        if step.opcode in dis.hasconst:
            operand = _constant_text(step.argval, scope)
        elif step.opname in ("LOAD_ATTR", *GLOBAL_LOADS):
            operand = step.argval  # its printed form says whether a call follows
        else:
            operand = "" if place in jumps else step.argrepr or str(step.arg)
        labels[place] = _hashed(step.opname, operand)
        following = [jumps[place]] if place in jumps else []
        if step.opname not in ENDS and place + 1 < len(steps):
            following.append(place + 1)
        successors[place] = list(map(past_gotos, following))
    labels = _refined(labels, successors)
    # No instruction leads to the handler of an exception.
    after_ends = {place + 1 for place, step in enumerate(steps[:-1]) if step.opname in ENDS}
    handlers = sorted(after_ends - set(jumps.values()))
    entrances = [labels[past_gotos(place)] for place in (0, *handlers)]
    arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    return _hashed(arguments, entrances, sorted(set(labels.values())))


def _by_name(value: Any) -> object:
    """Return the tree of a library's function or class. A name says nothing of the user's own, or of a closure."""
    if "<locals>" in value.__qualname__ or is_users_code(value):
        return UNKNOWN
    return ("library", value.__module__, value.__qualname__)


def _is_written_in_class(name: str, item: object) -> bool:
    """Return whether an attribute is the user's, and not one that Python adds to a class, or Sage once it is in use."""
    if name in ("__getstate__", "__setstate__"):
        return getattr(item, "__qualname__", None) != f"WithPicklingByInitArgs.{name}"
    return callable(item) or not name.startswith(("__", "_abc_"))


class _FingerprintReader:
    """Follows a function to all that it reads, and keeps a tree for each under a label that serves in messages."""

    def __init__(self) -> None:
        self.trees: dict[str, object] = {}
        self._seen: dict[int, tuple[int, object]] = {}
        # The user's modules that were met, and all names in the user's code: any pair may be a read.
        self._modules: dict[str, ModuleType] = {}
        self._names: dict[str, None] = {}
        # The attributes that are loaded and the strings, any of which may name an option.
        self._option_names: set[str] = set()
        self._has_options = False

    def read(self, label: str, value: object) -> None:
        """Add a value, and whatever it reads in turn."""
        while label in self.trees:
            label += "'"
        self.trees[label] = None
        try:
            self.trees[label] = self._tree(value)
        except RecursionError:
            self.trees[label] = UNKNOWN
        for module in list(self._modules.values()):
            for attribute in list(self._names):
                label = f"the value of {module.__name__}.{attribute}"
                if attribute in vars(module) and label not in self.trees:
                    self.read(label, vars(module)[attribute])

    def read_options(self) -> None:
        """Add the options that the code reads. The others only limit the work, and may change between runs."""
        if self._has_options or "options" in self._names:
            for name, value in shared_options().items():
                if name in self._option_names:
                    self.trees[f"the option {name}"] = (PICKLED, pickle.dumps(value, PROTOCOL))

    def _tree(self, value: object) -> object:
        """Return a value as nested tuples, whose leaves are plain data, pickles or ``UNKNOWN``."""
        if type(value) in PLAIN:
            return (type(value).__name__, value)
        if isinstance(value, LazyImport):
            value = value._get_object()
        if value is options:
            self._has_options = True
            return ("options",)
        if name := option_name(value):
            self._has_options = True
            self._option_names.add(name)
            return ("option", name)
        if isinstance(value, ModuleType):
            if is_users(value.__name__):
                self._modules[value.__name__] = value
            return ("module", value.__name__)
        if type(value) in (tuple, set, frozenset):
            items = value if isinstance(value, tuple) else sorted(value, key=repr)  # type: ignore[call-overload]
            return (type(value).__name__, *map(self._tree, items))
        if isinstance(value, CodeType):
            return ("code", _digest(value, {}))
        if isinstance(value, partial):
            return ("partial", *map(self._tree, (value.func, value.args, value.keywords)))
        if isinstance(value, MethodType):
            return ("method", self._tree(value.__func__), self._tree(value.__self__))
        if isinstance(value, (CachedFunction, CachedMethod)):
            return self._tree(undecorated(value))
        if isinstance(value, property):
            return self._tree(value.fget)
        if isinstance(value, cached_property):
            return self._tree(value.func)
        is_decorator = hasattr(type(value), "__get__") and not isinstance(value, (FunctionType, type))
        if is_decorator and hasattr(value, "__wrapped__"):
            return self._tree(value.__wrapped__)
        if type(value).__name__ in CYTHON_TYPES:
            return _by_name(value)
        kind = value if isinstance(value, (FunctionType, type)) else type(value)
        if isinstance(value, (list, dict)) or "<locals>" in kind.__qualname__ or is_users_code(kind):
            # These can hold the user's functions, and themselves.
            if id(value) in self._seen:
                return ("seen", self._seen[id(value)][0])
            self._seen[id(value)] = len(self._seen), value
            return self._contents(value)
        if kind is value:
            return _by_name(kind)
        if isinstance(value, (io.IOBase, type(Lock()), type(RLock()))):
            return (kind.__name__, str(getattr(value, "name", "")))
        try:
            # A survey counts by its results, whatever else was tried for it.
            return (PICKLED, pickle_noting_code(dict(value) if isinstance(value, Survey) else value, self.read))
        except Exception:
            return UNKNOWN

    def _contents(self, value: object) -> object:
        """Return the tree of a list, a dict, or a function, class or object of the user's."""
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            written = {name: item for name, item in vars(value).items() if _is_written_in_class(name, item)}
            return ("class", value.__qualname__, self._tree(value.__bases__), self._tree(written))
        if type(value) in (list, dict):
            items = value.items() if isinstance(value, dict) else value
            return (type(value).__name__, *map(self._tree, items))  # type: ignore[call-overload]
        try:
            parts = value.__reduce_ex__(PROTOCOL)
        except Exception:
            return UNKNOWN
        state = [list(part) if isinstance(part, Iterator) else part for part in parts[1:]]
        return ("object", self._tree(type(value)), *map(self._tree, state))

    def _function(self, function: FunctionType) -> object:
        """Return the tree of a function, and read its globals, imports, environment variables and closure."""
        scope = function.__globals__
        steps = list(_nested_instructions(function.__code__, scope))
        names = dict.fromkeys(step.argval for step in steps if step.opcode in dis.hasname)
        strings = [step.argval for step in steps if step.opcode in dis.hasconst and isinstance(step.argval, str)]
        self._names |= names
        self._option_names.update(strings, (step.argval for step in steps if step.opname == "LOAD_ATTR"))
        variables = {}
        for step in steps:
            if step.opname in GLOBAL_LOADS and step.argval in INDIRECT:
                self.trees[f"what {step.argval}() reads"] = UNKNOWN
            elif step.opname in GLOBAL_LOADS and step.argval in scope:
                variables[step.argval] = scope[step.argval]
            elif step.opname == "IMPORT_NAME" and step.argval and is_users(step.argval):
                variables[step.argval] = None
                with suppress(ImportError):
                    variables[step.argval] = import_module(step.argval)
        if "environ" in names or "getenv" in names:
            for name in filter(str.isidentifier, strings):
                variables[f"${name}"] = _hashed(os.environ.get(name))  # the value may be a secret
        for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
            variables[name] = None
            with suppress(ValueError):  # not yet assigned
                variables[name] = cell.cell_contents
        for name, value in variables.items():
            self.read(f"the value of {name}", value)
        attributes = {name: item for name, item in vars(function).items() if name != "__wrapped__"}
        values = (function.__defaults__, function.__kwdefaults__, attributes)
        return ("function", _digest(function.__code__, scope), *map(self._tree, values))
