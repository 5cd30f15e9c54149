"""
Write values as JSON, and read them back exactly.

Null, booleans, strings, lists and integers below `2^{53}` are JSON's own. Any other value is an object with its
``type`` and its full ``text``. Where those do not determine it, ``pickle`` has it in Base64. A container has ``items``.
"""

from __future__ import annotations

import pickle
import re
from base64 import b64decode, b64encode
from collections.abc import Callable
from fractions import Fraction

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from .pickles import loaded, outline
from .sameness import PROTOCOL
from .tables import full_text

Json = None | bool | int | str | list["Json"] | dict[str, "Json"]

FROM_TEXT: dict[str, tuple[type, Callable[[str], object]]] = {
    "integer": (Integer, Integer),
    "rational": (Rational, Rational),
    "float": (float, float),
    "fraction": (Fraction, Fraction),
}
FROM_ITEMS: dict[str, type] = {"tuple": tuple, "dict": dict, "set": set, "frozenset": frozenset}
# JSON would read these two characters back as one.
SURROGATE_PAIR = re.compile(r"[\ud800-\udbff][\udc00-\udfff]")


def encoded(value: object) -> Json:
    """Return a value as JSON."""
    if value is None or type(value) is bool or (type(value) is str and not SURROGATE_PAIR.search(value)):
        return value
    if type(value) in (int, Integer):
        number = Integer(value)
        return int(number) if abs(number) < 2**53 else {"type": "integer", "text": str(number)}
    if type(value) is list:
        return list(map(encoded, value))
    for name, (kind, _) in FROM_TEXT.items():
        if type(value) is kind:
            return {"type": name, "text": str(value)}
    if type(value) in FROM_ITEMS.values():
        items = map(list, value.items()) if isinstance(value, dict) else value
        return {"type": type(value).__name__, "items": list(map(encoded, items))}  # type: ignore[call-overload]
    kind = next(kind for kind in type(value).__mro__ if "_with_category" not in kind.__qualname__)
    return _with_pickle(kind.__name__, value, pickle.dumps(value, PROTOCOL))


def _with_pickle(kind: str, value: object, data: bytes) -> Json:
    """Return the entry of a value that its text does not determine."""
    return {"type": kind, "text": full_text(value), "pickle": b64encode(data).decode()}


def encoded_pickle(data: bytes) -> Json:
    """Return the value of a pickle as JSON. If this session lacks a class in it, the pickle is passed on whole."""
    value, missing = outline(data)
    return encoded(value) if missing is None else _with_pickle(type(value).__name__, value, data)


def decoded(data: Json) -> object:
    """Return the value that :func:`encoded` wrote; its integers are Sage's."""
    if isinstance(data, list):
        return list(map(decoded, data))
    if not isinstance(data, dict):
        return Integer(data) if type(data) is int else data
    if "pickle" in data:
        return loaded(b64decode(str(data["pickle"])))
    if "items" in data:
        return FROM_ITEMS[str(data["type"])](decoded(data["items"]))
    return FROM_TEXT[str(data["type"])][1](str(data["text"]))
