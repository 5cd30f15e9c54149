"""The names of the compact connected Lie groups: reading them, and writing one that reads back."""

from __future__ import annotations

import re
from typing import NamedTuple

from sage.combinat.root_system.cartan_matrix import CartanMatrix
from sage.combinat.root_system.cartan_type import CartanType, CartanType_abstract
from sage.combinat.root_system.dynkin_diagram import DynkinDiagram_class
from sage.combinat.root_system.type_reducible import CartanType as ReducibleType

from ..arithmetic.root_systems import SimpleType
from ..reading.scalars import shown

NAMES = "a Cartan type such as 'G2' or 'A2xA1', or one of 'SU(n)', 'U(n)', 'SO(n)', 'Spin(n)' and 'USp(2n)'"
BOURBAKI = "a compact group has a finite crystallographic Cartan type in Bourbaki's order"


class Family(NamedTuple):
    """
    The simple factors of a group, and its ``prefix``: that of U(n), SO(n) or a circle, or none if it is simply
    connected.
    """

    kinds: tuple[SimpleType, ...]
    prefix: str = ""


def _kinds(letter: str, rank: int) -> tuple[SimpleType, ...] | None:
    """Return the simple factors of a Cartan type, if there is such a type."""
    if letter in "ABC" and rank == 1:
        return (("A", 1),)
    if letter == "D" and rank < 3:
        return (("A", 1),) * 2 if rank == 2 else None
    is_known = rank > 0 if letter in "ABCD" else f"{letter}{rank}" in ("E6", "E7", "E8", "F4", "G2")
    return ((letter, rank),) if is_known else None


def _classical(prefix: str, n: int) -> Family:
    """Return the group with a name such as SU(n)."""
    if prefix == "U" and n > 0:
        return Family((("A", n - 1),) * (n > 1), "U")
    if prefix in ("SO", "Spin") and n == 2:
        return Family((), prefix)
    if prefix == "USp" and n % 2:
        raise ValueError(f"USp(2n) has matrices of even size, so there is no USp({n})")
    letter = {"SU": "A", "USp": "C"}.get(prefix, "DB"[n % 2])
    if n < 2 or not (kinds := _kinds(letter, n - 1 if prefix == "SU" else n // 2)):
        raise ValueError(f"{prefix}({n}) is trivial; MatrixRep takes the finite groups")
    return Family(kinds, "SO" * (prefix == "SO"))


def _name_of_type(given: CartanType_abstract) -> str:
    """Return the name of a Cartan type, or of a Cartan matrix or a Dynkin diagram."""
    if isinstance(given, (CartanMatrix, DynkinDiagram_class)):
        given = _type_of_matrix(CartanMatrix(given))
    if not (given.is_finite() and given.is_crystallographic()) or "relabel" in repr(given):
        raise ValueError(f"{BOURBAKI}, unlike {given}")
    parts = given.component_types() if isinstance(given, ReducibleType) else [given]
    return "x".join([f"{part.type()}{part.rank()}" for part in parts])


def _type_of_matrix(m: CartanMatrix) -> CartanType_abstract:
    """Return the type whose Cartan matrix this is, with the nodes in the same order."""
    parts, start = [], 0
    for end in range(1, m.nrows() + 1):
        if m.matrix_from_rows_and_columns(range(end), range(end, m.nrows())).is_zero():
            nodes, rank = range(start, end), end - start
            block = m.matrix_from_rows_and_columns(nodes, nodes)
            candidates = [CartanType([letter, rank]) for letter in "ABCDEFG" if _kinds(letter, rank)]
            parts.append(next((kind for kind in candidates if kind.cartan_matrix().rows() == block.rows()), None))
            start = end
    if not parts or None in parts:
        raise ValueError(f"{BOURBAKI}, unlike that of the Cartan matrix {m.rows()}")
    return CartanType(parts) if parts[1:] else parts[0]


def read_family(name: object) -> Family:
    """Return the group that a user names."""
    if isinstance(name, (CartanType_abstract, list, tuple)):
        name = _name_of_type(CartanType(name) if isinstance(name, (list, tuple)) else name)
    if not isinstance(name, str):
        raise TypeError(f"the name of a Lie group is {NAMES}, not {shown(name)}")
    text = re.sub(r"[\s_]", "", name).replace("×", "x")
    if found := re.fullmatch(r"(SU|U|SO|Spin|USp)\(([0-9]{1,9})\)", text):
        return _classical(found[1], int(found[2]))
    types = [re.fullmatch(r"([A-G])([0-9]{1,9})", part) for part in text.split("x")]
    factors = [parsed and _kinds(parsed[1], int(parsed[2])) for parsed in types]
    if not all(factors):
        hint = "; write USp(2n), with the size of its matrices" * text.startswith("Sp(")
        hint += "; for a product of those use G * H, or V.outer_tensor(W)" * (")x" in text or ")*" in text)
        raise ValueError(f"unknown Lie group {name!r}; give {NAMES}{hint}")
    return Family(tuple([kind for simple in factors for kind in simple or ()]))


def vector_size(kinds: tuple[SimpleType, ...]) -> int:
    """Return the `n` of SO(n), from its simple factors."""
    letter, rank = kinds[0]
    return 2 + len(kinds) if letter == "A" else 2 * rank + (letter == "B")


def name_of(family: Family) -> str:
    """Return the name that reads back as a group."""
    kinds, prefix = family
    if prefix != "U" and not kinds:
        return f"{prefix}(2)"
    if prefix:
        return f"SO({vector_size(kinds)})" if prefix == "SO" else f"U({sum([rank for _, rank in kinds]) + 1})"
    (letter, rank), *others = kinds
    if others or letter > "D":
        return "x".join([f"{letter}{rank}" for letter, rank in kinds])
    return {"A": f"SU({rank + 1})", "C": f"USp({2 * rank})"}.get(letter, f"Spin({vector_size(kinds)})")
