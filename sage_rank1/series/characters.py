r"""
Decompose a Laurent polynomial into the irreducible characters of a compact group.

Let `\rho` be half the sum of the positive roots. By Weyl's character formula, a symmetric `\sum m_\mu e^\mu` equals
`\sum m_\mu \, \mathrm{sgn}(w) \, \chi_{w(\mu + \rho) - \rho}`, where `w` takes `\mu + \rho` to the dominant chamber and
the terms on its walls are dropped. All weights are reflected at once, as the rows of an array.
"""

from __future__ import annotations

from math import lcm

import numpy as np
from sage.combinat.root_system.weyl_characters import WeylCharacterRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.exponents import Terms, collect
from ..arithmetic.root_systems import reflect_to_chamber
from ..residues.arithmetic.words import Array
from ..runtime.progress import steps


class WeylCharacters:
    """The characters of ``ring``, whose ambient coordinates, or Dynkin labels, are the exponents of fugacities."""

    def __init__(self, ring: WeylCharacterRing, count: int) -> None:
        if not isinstance(ring, WeylCharacterRing):
            raise TypeError(
                f"the characters must lie in a WeylCharacterRing, as in WeylCharacterRing('A2'), not {ring!r}"
            )
        self._ring, self._space = ring, ring.space()
        if getattr(ring, "_k", None) is not None:
            raise TypeError("a fusion ring has too few characters; use a WeylCharacterRing without a level")
        dimension, rank = self._space.dimension(), ring.cartan_type().rank()
        if count not in (dimension, rank):
            labels = f" or {rank} Dynkin labels" if rank != dimension else ""
            raise ValueError(
                f"a weight of {ring.cartan_type()} has {dimension} ambient coordinates{labels}, "
                f"so it needs as many fugacities, not {count}"
            )
        # The weight of each fugacity, and the simple roots and coroots in those coordinates.
        self._basis = list(self._space.basis() if count == dimension else self._space.fundamental_weights())
        coroots = [[w.inner_product(coroot) for w in self._basis] for coroot in self._space.simple_coroots()]
        roots = [root.to_vector() for root in self._space.simple_roots()]
        if count != dimension:
            roots = [
                [root.inner_product(c) for c in self._space.simple_coroots()] for root in self._space.simple_roots()
            ]
        self._scale = lcm(*[int(QQ(c).denominator()) for row in (*roots, *coroots) for c in row])
        self._roots, self._coroots = (
            np.array([[int(c * self._scale) for c in row] for row in rows]) for rows in (roots, coroots)
        )

    def _labels(self, weights: Array) -> tuple[Array, Array]:
        """Return the values of the simple coroots on some scaled weights, and their remainders."""
        products = weights @ self._coroots.T
        return products // self._scale**2, products % self._scale**2

    def decomposed(self, terms: Terms, where: str) -> Element:
        """Return a Laurent polynomial in the ring; ``where`` names it in an error."""
        if not terms:
            return self._ring.zero()
        is_small = max([abs(k) for e in terms for k in e]) < 2**32
        weights = np.array(list(terms), np.int64 if is_small else object) * self._scale
        values = list(terms.values())
        labels, remainders = self._labels(weights)
        table = dict(zip(map(tuple, weights.tolist()), values))
        for i, root in enumerate(steps(self._roots, "checking the symmetry")):
            images = map(tuple, (weights - labels[:, i, None] * root).tolist())
            if remainders[:, i].any() or list(map(table.get, images)) != values:
                raise ValueError(
                    f"{where} is not symmetric under the Weyl group of {self._ring.cartan_type()}, so it is no "
                    "character; check that the fugacities are the ambient coordinates or Dynkin labels of its weights"
                )
        cartan, signs = self._labels(self._roots)[0], np.ones(len(values), np.int64)
        labels += 1
        weights -= reflect_to_chamber(labels, cartan, signs) @ self._roots
        rows = np.flatnonzero((labels > 0).all(axis=1))
        found = collect((tuple(weights[i].tolist()), int(signs[i]) * values[i]) for i in rows)
        return self._ring.sum(c * self._irreducible(weight) for weight, c in steps(found.items(), "characters"))

    def _irreducible(self, scaled: tuple[int, ...]) -> Element:
        """Return the character with a highest weight."""
        weight = self._space.sum(QQ((k, self._scale)) * w for k, w in zip(scaled, self._basis))
        if self._ring._style == "coroots":
            return self._ring(tuple([weight.inner_product(coroot) for coroot in self._space.simple_coroots()]))
        return self._ring(weight)
