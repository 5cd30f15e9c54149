r"""
The real fields that square roots of integers generate, as spherical harmonics need them.

Their degree doubles with each root, and factoring polynomials over them is slow. But each has the basis of the
`\sqrt d`, for the squarefree `d` in a group, and in that basis a number can be moved from one field to another at once.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd
from weakref import WeakKeyDictionary

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, NumberField_quadratic, QuadraticField
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Matrix, parent
from sage.structure.parent import Parent

from ..runtime.cache import cached
from ..runtime.kinds import Scalar
from ..runtime.threads import require_pari

# For each field of degree over 2, its squarefree numbers; a row for each power of the generator, on their roots;
# and the inverse of that matrix.
_TABLES: WeakKeyDictionary[Parent, tuple[list[int], Matrix, Matrix]] = WeakKeyDictionary()


def _times(a: int, b: int) -> int:
    """Return the squarefree part of the product of two squarefree numbers."""
    return a * b // gcd(a, b) ** 2


def group_of(squares: Iterable[int], most: int) -> tuple[int, ...] | None:
    """Return the squarefree parts of all products of some squarefree numbers, unless they are more than ``most``."""
    group = {1}
    for d in squares:
        if d not in group:
            group |= {_times(d, member) for member in group}
            if len(group) > most:
                return None
    return tuple(sorted(group))


@cached(256)
def field_of_roots(group: tuple[int, ...]) -> Parent:
    """Return the field of the roots of a group of squarefree numbers. Its generator is a sum of the least ones."""
    if len(group) <= 2:
        return QuadraticField(group[1], f"sqrt{group[1]}") if group[1:] else QQ
    generators: list[int] = []
    for d in group:
        if d not in (group_of(generators, len(group)) or ()):
            generators.append(d)
    places = {d: i for i, d in enumerate(group)}
    step = matrix(
        ZZ, len(group), len(group), {(places[d], places[_times(d, g)]): gcd(d, g) for d in group for g in generators}
    )
    powers = step.dense_matrix().iterates(vector(ZZ, [1] + [0] * (len(group) - 1)), len(group))
    field = NumberField(
        step.dense_matrix().charpoly(), "a", embedding=sum([RealField(100)(g).sqrt() for g in generators]), check=False
    )
    _TABLES[field] = list(group), powers, ~powers
    return field


def radical(square: Scalar) -> Scalar:
    """Return the positive root of a rational number, in its quadratic field."""
    require_pari("a square root")
    free = int(ZZ(square.numerator() * square.denominator()).squarefree_part())
    return (square / free).sqrt() * (1 if free == 1 else field_of_roots((1, free)).gen())


def as_roots(number: Scalar) -> dict[int, Scalar] | None:
    """Return a number as a rational combination of square roots, if its field is one of these."""
    home = parent(number)
    if isinstance(home, NumberField_quadratic):
        d = home.gen() ** 2
        is_ours = d in ZZ and 1 < ZZ(d) < 2**60 and ZZ(d).is_squarefree() and home is field_of_roots((1, int(ZZ(d))))
        return {square: c for square, c in zip((1, int(ZZ(d))), number.list()) if c} if is_ours else None
    if not isinstance(home, Parent) or home not in _TABLES:
        return None
    group, powers, _ = _TABLES[home]
    return {d: c for d, c in zip(group, vector(number.list()) * powers) if c}


def roots_in(field: Parent) -> list[int] | None:
    """Return the squarefree numbers whose roots a field has, if it is one of these."""
    if field in _TABLES:
        return _TABLES[field][0]
    terms = {} if field is QQ else as_roots(field.gen())
    return None if terms is None else [1, *terms]


def from_roots(terms: dict[int, Scalar], field: Parent) -> Scalar:
    """Undo :func:`as_roots`, in a field that has the roots."""
    coordinates = vector(QQ, [terms.get(d, 0) for d in roots_in(field) or ()])
    return field(list(coordinates * _TABLES[field][2] if field in _TABLES else coordinates))
