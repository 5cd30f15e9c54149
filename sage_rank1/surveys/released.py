"""The digests by which version 0.1.0 knew a function. They only serve its files, and must never change."""

from __future__ import annotations

import dis
import sys
from functools import partial
from hashlib import sha256
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from sage.misc.cachefunc import CachedFunction

from ..modules.graded_module import GradedModule
from ..representations.representation import Representation
from .inputs import input_text

MUTATORS = {"append", "extend", "add", "update", "pop", "setdefault", "insert", "remove", "clear", "STORE_SUBSCR"}


def released_digests(function: object) -> dict[str, str]:
    """Return a digest of what a function uses, for every Python, and one of its bytecode, for this Python."""
    walk = _Walk(getattr(getattr(function, "func", getattr(function, "f", function)), "__module__", None))
    text = walk.describe(function)
    return {
        "function": sha256(text.encode()).hexdigest(),
        f"bytecode {sys.implementation.cache_tag}": sha256(b"".join(walk.bytecode)).hexdigest(),
    }


class _Walk:
    """Follows a function to its constants and to the variables and helpers that it reads."""

    def __init__(self, module: str | None) -> None:
        self._own = {module, "__main__"}
        self._seen: set[int] = set()
        self.bytecode: list[bytes] = []

    def describe(self, value: Any) -> str:
        if isinstance(value, (Representation, GradedModule)):
            return input_text(value)
        if isinstance(value, (tuple, list)):
            return f"[{', '.join(map(self.describe, value))}]"
        if isinstance(value, (dict, set, frozenset)):
            return str(sorted(map(self.describe, value.items() if isinstance(value, dict) else value)))
        if isinstance(value, partial):
            return self.describe([value.func, value.args, value.keywords])
        if isinstance(value, MethodType):
            return self.describe([value.__func__, value.__self__])
        if isinstance(value, ModuleType):
            return value.__name__
        if isinstance(value, CachedFunction):
            return self.describe(value.f)
        if not isinstance(value, FunctionType) and hasattr(value, "__wrapped__"):
            return self.describe(value.__wrapped__)
        is_own = getattr(value, "__module__", None) in self._own and not str(value.__module__).startswith("sage")
        if isinstance(value, FunctionType) and is_own and id(value) not in self._seen:
            self._seen.add(id(value))
            return self._function(value)
        if hasattr(value, "__qualname__"):
            return str(value.__qualname__)
        if is_own and hasattr(value, "__dict__") and id(value) not in self._seen:
            self._seen.add(id(value))
            return self.describe([type(value), vars(value), type(value).__call__ if callable(value) else None])
        text = repr(value.tolist() if hasattr(value, "tolist") else value)
        return type(value).__qualname__ if " at 0x" in text else text

    def _function(self, function: FunctionType) -> str:
        codes = [function.__code__]
        for code in codes:
            codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        self.bytecode += [code.co_code for code in codes]
        steps = [step for code in codes for step in dis.get_instructions(code)]
        names = {name for code in codes for name in code.co_names}
        variables = {s.argval: function.__globals__.get(s.argval) for s in steps if s.opname == "LOAD_GLOBAL"}
        variables |= {n: c.cell_contents for n, c in zip(function.__code__.co_freevars, function.__closure__ or ())}
        # What the function itself changes, such as a log of its calls, is no parameter of it.
        written = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
        mutates = MUTATORS & (names | {step.opname for step in steps})
        read = {
            name: value
            for name, value in variables.items()
            if name not in written and not (mutates and isinstance(value, (list, dict, set)))
        }
        constants = [c for code in codes for c in code.co_consts if c is not None and not isinstance(c, CodeType)]
        constants = [c for c in constants if c != function.__doc__]
        return self.describe([names, constants, read, function.__defaults__, function.__kwdefaults__])
