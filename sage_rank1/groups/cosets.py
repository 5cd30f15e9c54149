r"""
Weyl's integration formula on one coset of the identity component.

Take a maximal torus of the centraliser of `f` in `G^0`. Each element of `G^0 f` is conjugate to some `z f` with `z` in
that torus, and `f` keeps a set of positive roots: those whose weight under it is lexicographically positive. The mean
of a class function over the coset is then its constant term in `z`, after it is multiplied by *Weyl's factor*

.. MATH::

    w(z) = \det(1 - z f \mid \text{the positive root spaces}).

So a coset needs only the eigenvalues on the Lie algebra, and no folded root system.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..arithmetic.exponents import Terms
from ..arithmetic.root_systems import RootSystem
from ..residues.arithmetic.integrals import exterior_character, weyl_factor
from ..runtime.cache import cached
from .spectra import Spectrum, tensor


class Coset(NamedTuple):
    """
    The coset of an element of this ``order``, whose torus is written with so many ``circles``.

    The element commutes with the simple factors that have the root ``systems``, so their part of Weyl's factor is the
    usual one, which a method may keep factored. The ``rest`` has twisted exponents.
    """

    order: int
    circles: int
    systems: tuple[RootSystem, ...]
    rest: Terms

    def weyl_factor(self, height: int | None = None) -> Terms:
        """Return Weyl's factor; of the part of the ``systems``, perhaps only the sums of so many simple roots."""
        if not self.systems:
            return self.rest
        return tensor(self.rest, _untwisted(self.systems, self.circles, height), self.order)


@cached(16)
def _untwisted(systems: tuple[RootSystem, ...], circles: int, height: int | None) -> Terms:
    return {(*weight, 0): c for weight, c in weyl_factor(systems, circles, height).items()}


def twisted_factor(adjoint: Spectrum, order: int, systems: Sequence[RootSystem], circles: int) -> Terms:
    """Return the part of Weyl's factor that some root ``systems`` leave, from the eigenvalues on the Lie algebra."""
    places, zero = [i for system in systems for i in system.places()], (0,) * circles
    positive = {key: r for key, r in adjoint.items() if key[:-1] > zero and not any([key[i] for i in places])}
    return exterior_character(positive, -1, order, 0, None) if positive else {(*zero, 0): 1}
