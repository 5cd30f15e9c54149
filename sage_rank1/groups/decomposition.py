"""Decompose a character by Schur's orthogonality. Only the vectors of highest weight need be compared."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ..arithmetic.cyclotomic import trace
from ..arithmetic.exponents import Exponent
from ..arithmetic.root_systems import RootSystem, highest_weights
from ..runtime.progress import steps
from .finite.interface import Elements, FiniteElement
from .spectra import Spectrum
from .summand import Summand


def constituents(
    finite: Elements,
    systems: Sequence[RootSystem],
    spectrum: Callable[[FiniteElement], Spectrum],
    irreducibles_at: Callable[[Exponent], Iterable[Summand]],
) -> list[tuple[Summand, int]]:
    """Return the irreducibles and their counts, by rising highest weight. `F` commutes with the ``systems``."""
    # For each class and each highest weight: the angles, with their multiplicities in all its subgroups.
    tables = []
    for f, order, subgroups in finite.rational_classes():
        table: dict[Exponent, list[tuple[int, int]]] = {}
        for key, r in highest_weights(dict(spectrum(f)), systems).items():
            table.setdefault(key[:-1], []).append((key[-1], r * subgroups))
        tables.append((f, order, table))

    def multiplicity(irreducible: Summand) -> int:
        total = sum(
            r * s * trace(angle - key[-1], order)
            for f, order, table in tables
            for key, s in irreducible.highest(f).items()
            for angle, r in table.get(key[:-1], ())
        )
        return total // finite.size

    found, at_identity = [], tables[0][2]
    for weight in steps(sorted(at_identity), "decomposing"):
        ((_, missing),) = at_identity[weight]
        for irreducible in irreducibles_at(weight):
            if count := multiplicity(irreducible):
                found.append((irreducible, count))
                missing -= count * irreducible.highest(finite.identity)[*weight, 0]
            if not missing:
                break
    return found
