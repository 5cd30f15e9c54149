"""Read the characters that users give, and write characters in forms that they can give back."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..reading.containers import is_container, require_summands, settled
from ..reading.integers import residues
from ..residues.problem import collect
from ..runtime.kinds import Scalar
from .abelian import Abelian
from .finite import REGULAR, Character, FiniteGroup
from .finite_part import AbelianPart, FinitePart
from .numbers import UCF, cyclotomic

if TYPE_CHECKING:
    from sage.groups.class_function import ClassFunction
    from sage.libs.gap.element import GapElement

FORMS = "a character from irreducible_characters(), a sum of such, 'trivial', 'regular' or a dict {element: value}"


def read_character(finite: FinitePart, value: Any, allowed: list[FiniteGroup]) -> tuple[FiniteGroup, Character]:
    """Return a character and its group, which is one of ``allowed``; the first, unless the character knows."""
    part = allowed[0]
    if isinstance(value, str):
        if value not in ("trivial", "regular"):
            raise ValueError(f"unknown character {value!r}; give {FORMS}")
        return part, regular(part) if value == "regular" else part.trivial
    if isinstance(value, Mapping):
        return part, _from_values(part, _values_by_class(finite, part, value))
    if hasattr(value, "domain") and hasattr(value, "irreducible_constituents"):
        return _from_class_function(finite, value, allowed)
    if isinstance(part, Abelian):
        if hasattr(value, "exponents") and getattr(value.parent(), "group", lambda: None)() is finite.given:
            value = value.exponents()
        if is_container(value := settled(value)):
            entries = list(map(settled, value))
            rows = entries if entries and is_container(entries[0]) else [entries]
            return part, tuple(sorted(collect((_from_residues(part, row), 1) for row in rows).items()))
    raise TypeError(f"{value!r} is no character; give {FORMS}")


def regular(part: FiniteGroup) -> Character:
    """Return the regular character."""
    require_summands(part.size // 10)
    return REGULAR if part.size > 1 else part.trivial


def _from_residues(part: Abelian, value: object) -> tuple[int, ...]:
    found = residues(value, part.orders, "residue")
    if len(found) != len(part.orders):
        raise ValueError(f"a character has one residue for each of the {len(part.orders)} cyclic factors, not {value}")
    return part.normal(found)


def _from_class_function(
    finite: FinitePart, value: ClassFunction, allowed: list[FiniteGroup]
) -> tuple[FiniteGroup, Character]:
    from sage.libs.gap.libgap import libgap

    function = libgap(value)
    domain = function.UnderlyingGroup()
    for part in allowed:
        if domain == libgap(finite.sage_subgroup(part)):
            return part, _from_values(part, [libgap(finite.to_sage(f)) ** function for f, _ in part.classes()])
    if domain == libgap(finite.sage_group()):
        raise ValueError(
            "a summand of non-zero weight needs a character of G.sign_kernel(), not of all of F; "
            "use chi.restrict(G.sign_kernel())"
        )
    wanted = " or ".join("G.finite_group()" if part is finite.whole else "G.sign_kernel()" for part in allowed)
    raise ValueError(f"the character is of the wrong group, {value.domain()}; take one of {wanted}")


def _values_by_class(finite: FinitePart, part: FiniteGroup, table: Mapping[object, object]) -> list[GapElement]:
    from sage.libs.gap.libgap import libgap

    given = [(finite.read(f), libgap(cyclotomic(value))) for f, value in table.items()]
    if not all(f in part for f, _ in given):
        raise ValueError("a summand of non-zero weight needs a character of G.sign_kernel(), not of all of F")
    values = []
    for f, _ in part.classes():
        found = {v for g, v in given if part.are_conjugate(f, g)}
        if len(found) != 1:
            raise ValueError(f"a character has one value on the class of {finite.public(f)}, not {len(found)}")
        values.append(found.pop())
    return values


def _from_values(part: FiniteGroup, values: list[GapElement]) -> Character:
    from sage.libs.gap.libgap import libgap

    weighted = libgap([value * size for value, (_, size) in zip(values, part.classes())]).ComplexConjugate()
    parts = []
    for irreducible in part.irreducibles():
        count = weighted * part.irreducible_values(irreducible) / part.size
        if not count.IsInt() or count < 0:
            kind = "a virtual character" if count.IsInt() else "a class function that is no character"
            raise ValueError(f"this is {kind}: an irreducible has multiplicity {count} in it")
        if count:
            parts.append((irreducible, int(count)))
    if not parts:
        raise ValueError("the zero character gives no summand; leave it out")
    return tuple(sorted(parts))


def character_values(part: FiniteGroup, character: Character) -> list[Scalar]:
    """Return the values on the conjugacy classes."""
    if character == REGULAR:
        return [UCF(part.size if f == part.identity else 0) for f, _ in part.classes()]
    rows = [part.irreducible_values(irreducible) * count for irreducible, count in character]
    return [UCF(value) for value in sum(rows[1:], rows[0])]


def public_character(finite: FinitePart, part: FiniteGroup, character: Character) -> object:
    """Return a form that :func:`read_character` takes and that does not depend on GAP's order of classes."""
    if character in (REGULAR, part.trivial):
        return "regular" if character == REGULAR else "trivial"
    if isinstance(finite, AbelianPart):
        rows = [residues for residues, count in character for _ in range(count)]
        return rows[0] if len(rows) == 1 else rows
    return {finite.public(f): value for (f, _), value in zip(part.classes(), character_values(part, character))}


def character_name(finite: FinitePart, part: FiniteGroup, character: Character, latex: bool) -> str:
    """Name a character by its residues in an abelian group, and else by its values on the classes."""
    name = public_character(finite, part, character)
    if isinstance(name, str):
        return rf"\mathrm{{{name}}}" if latex else name
    text = str(name).replace(",)", ")") if isinstance(finite, AbelianPart) else str(character_values(part, character))
    return rf"\chi_{{{text}}}" if latex else f"chi{text}"
