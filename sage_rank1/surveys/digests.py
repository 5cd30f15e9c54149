"""
Seal a fingerprint for a file, and compare one with what a file holds.

What a function reads may be a secret, so a file gets only salted digests, of the labels too: one may quote a constant.
"""

from __future__ import annotations

import copyreg
import hmac
import pickle
import secrets
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np
from sage.geometry.abc import Polyhedron
from sage.groups.perm_gps.permgroup import PermutationGroup_generic
from sage.modules.free_module import FreeModule_submodule_with_basis_pid
from sage.rings.ideal import Ideal_generic
from sage.rings.qqbar import AlgebraicNumber_base
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.factory import UniqueFactory, generic_factory_unpickle

from .pickles import PROTOCOL, loaded, same_pickles

PICKLED, UNKNOWN = "<pickle>", "<unknown>"
SALT = "salt"
CACHES = ("_cached_methods", "_hash", "element_class")
# Algebraic numbers count to this many binary places, since their exact form may take hours to find.
PLACES = 4096


class Fingerprint(NamedTuple):
    """The Python, and a tree for each thing that a function reads: tuples of plain data, pickles and ``UNKNOWN``."""

    python: str
    trees: dict[str, object]


def _joined(kind: str, *parts: bytes) -> bytes:
    return sha256(kind.encode() + b":" + b"".join(parts)).digest()


def _without_caches(state: object) -> object:
    """Return the state of an object without the attributes in which Sage keeps what it has computed."""
    if type(state) is tuple:
        return tuple(map(_without_caches, state))
    if type(state) is not dict:
        return state
    names = [name for name in state if name not in CACHES and "CachedMethod" not in type(state[name]).__name__]
    return {name: state[name] for name in sorted(names, key=repr)}


def _parts(value: Any) -> list[object]:
    """Return what determines a value. Its pickle may also tell what was computed with it, and Sage's version."""
    if type(value) in (list, tuple, dict):
        return list(value.items() if isinstance(value, dict) else value)
    if isinstance(value, Matrix):
        return [value.parent(), value.subdivisions(), sorted(value.dict().items())]
    if isinstance(value, Ideal_generic):
        return [value.ring(), list(value.gens()), repr(value)]
    if isinstance(value, PermutationGroup_generic):
        return [list(value.domain()), [generator.domain() for generator in value.gens()], repr(value)]
    if isinstance(value, FreeModule_submodule_with_basis_pid):
        return [value.ambient_module(), value.basis_matrix(), repr(value)]
    if isinstance(value, Polyhedron):
        return [value.parent(), value.vertices_list(), value.rays_list(), value.lines_list()]
    if isinstance(value, AlgebraicNumber_base):
        near = value.interval_diameter(QQ(2) ** (-2 * PLACES))
        return [(part.center().exact_rational() * 2**PLACES).round() for part in (near.real(), near.imag())]
    reduce = copyreg.dispatch_table.get(type(value))
    recipe = value.__reduce_ex__(PROTOCOL) if reduce is None else reduce(value)
    if isinstance(recipe, str):  # the name of a global
        return [pickle.dumps(value, PROTOCOL)]
    make, arguments, *rest = recipe
    if make is generic_factory_unpickle:
        return [arguments[0], arguments[2]]
    items = [list(part) if isinstance(part, Iterator) else part for part in rest[1:]]
    return [make, arguments, _without_caches(tuple(rest[:1])), items]


def _value_digest(value: Any, seen: dict[int, tuple[bytes, object]], depth: int = 0) -> bytes:
    """Return a digest that does not depend on which parts of a value are shared, or on the order in its sets."""
    if isinstance(value, (type, FunctionType, UniqueFactory, np.ufunc)):
        return _joined("name", pickle.dumps(getattr(value, "__qualname__", value)), value.__module__.encode())
    if value is None or type(value) in (bool, int, float, str, bytes, bytearray):
        return _joined("plain", pickle.dumps(value, PROTOCOL))
    if id(value) not in seen:
        seen[id(value)] = _joined(f"circular {depth}"), value
        if type(value) in (set, frozenset):
            parts = sorted(_value_digest(entry, seen, depth + 1) for entry in value)
        else:
            parts = [_value_digest(part, seen, depth + 1) for part in _parts(value)]
        seen[id(value)] = _joined(type(value).__name__, *parts), value
    return seen[id(value)][0]


def _tree_digest(tree: object) -> bytes:
    """Return the digest of a tree. That of an unknown leaf is random, so that it equals nothing."""
    if tree == UNKNOWN:
        return secrets.token_bytes(32)
    if not isinstance(tree, tuple):
        return _value_digest(tree, {})
    if tree[0] == PICKLED:
        with suppress(Exception):  # then only the same pickle will do
            return _value_digest(loaded(tree[1]), {})
    return _joined("tree", *map(_tree_digest, tree))


def _salted(salt: bytes, tree: object) -> bytes:
    return hmac.digest(salt, _tree_digest(tree), "sha256")


def sealed(fingerprint: Fingerprint) -> bytes:
    """Return a fingerprint as a file holds it. Earlier releases can read that, and find it different from theirs."""
    salt = secrets.token_bytes(32)
    digests = {_salted(salt, label): _salted(salt, tree) for label, tree in fingerprint.trees.items()}
    return pickle.dumps((fingerprint.python, {SALT: salt} | digests), PROTOCOL)


def is_sealed(stored: bytes) -> bool:
    """Return whether a file's fingerprint holds digests. Earlier releases wrote the trees themselves."""
    return SALT in pickle.loads(stored)[1]


def difference(fingerprint: Fingerprint, stored: bytes) -> str | None:
    """Say why a file's fingerprint may be that of another function, or return ``None``."""
    python, known = pickle.loads(stored)
    if python != fingerprint.python:
        return f"its function ran in {python}, whose code cannot be compared with that of {fingerprint.python}"
    salt = known.pop(SALT, None)
    for label, tree in fingerprint.trees.items():
        if salt is None:
            is_same = _same_tree(tree, known.get(label, UNKNOWN))
        else:
            is_same = known.get(_salted(salt, label)) == _salted(salt, tree)
        if not is_same:
            return f"{label} is different, or cannot be compared"
    return None if len(known) == len(fingerprint.trees) else "its function read a variable that is now missing"


def _same_tree(first: object, second: object) -> bool:
    """Return whether two trees are known to be equal; an unknown leaf equals nothing."""
    if not (isinstance(first, tuple) and isinstance(second, tuple)):
        return first == second != UNKNOWN
    if first[0] == second[0] == PICKLED:
        with suppress(Exception):  # a pickle that does not open establishes nothing
            return same_pickles(first[1], second[1])
        return False
    return len(first) == len(second) and all(map(_same_tree, first, second))
