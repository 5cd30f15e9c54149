"""Propose algebraic numbers for some real balls, by lattice reduction. A proposal is no proof."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import isqrt

from flint import fmpz_mat
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.rings.real_mpfi import RealIntervalField

from ..residues.arithmetic.words import unit_row
from ..runtime.kinds import AnyPolynomial, Value
from ..runtime.progress import steps

# A relation is believed if it is this many bits shorter than one that lattice reduction finds by chance.
SURPRISE = 20
# Numbers up to this degree are simplified at once, so that they print and compare quickly.
LOW_DEGREE = 4


def _relation(numbers: Sequence[RealBall], bits: int) -> list[int] | None:
    """Return a surprisingly short relation with integer coefficients."""
    size, largest = len(numbers), max([abs(x.mid()) for x in numbers])
    rows = [[*unit_row(i, size), int((x.mid() / largest * 2**bits).round())] for i, x in enumerate(numbers)]
    first = list(map(int, fmpz_mat(rows).lll().tolist()[0]))
    return first[:-1] if max(map(abs, first)).bit_length() * size < bits - SURPRISE else None


def _minimal_polynomials(x: RealBall, bits: int) -> Iterator[AnyPolynomial]:
    """Iterate over irreducible polynomials that may vanish at a number."""
    degree, most = 1, isqrt(bits // 6)
    while degree < 2 * most:
        if relation := _relation([x**k for k in range(min(degree, most) + 1)], bits):
            yield from (f for f, _ in ZZ["x"](relation).factor() if f.degree() > 0 and f(x).contains_zero())
            return
        degree *= 2


def recognised(numbers: Sequence[RealBall], bits: int) -> Iterator[tuple[list[Value], Callable[[Value], Value]]]:
    """Iterate over lists in a number field, each with its embedding in the reals, that may be these numbers."""
    # One of these sums generates the field of all, unless the numbers are very special.
    for base in (1, 2):
        generator = sum([x * ((base * i * i + i) % 11 + 1) for i, x in enumerate(numbers)])
        for f in _minimal_polynomials(generator, bits):
            field, slope = NumberField(f.change_ring(QQ), "a", check=False) if f.degree() > 1 else QQ, f.derivative()
            root = field.gen() if f.degree() > 1 else -f[0] / f[1]
            # Times the derivative, an integer of the field has small coordinates.
            powers, found = [generator**k for k in range(f.degree())], []
            for x in steps(numbers, "recognising"):
                relation = _relation([x * slope(generator), *powers], bits)
                if not relation or not relation[0]:
                    break
                found.append(field(-QQ["x"](relation[1:])(root) / (relation[0] * slope(root))))
            else:
                yield found, _embedding(f, generator, bits)


def _embedding(f: AnyPolynomial, root: RealBall, bits: int) -> Callable[[Value], Value]:
    """Return the map to the algebraic reals that sends the generator to the nearest root of its polynomial."""
    if f.degree() == 1:
        return AA
    image = min(
        f.roots(AA, multiplicities=False),
        key=lambda conjugate: abs(RealIntervalField(bits)(conjugate).center() - root.mid()),
    )

    def embed(x: Value) -> Value:
        found = AA(x.polynomial()(image))
        if f.degree() <= LOW_DEGREE:
            found.simplify()
        return found

    return embed
