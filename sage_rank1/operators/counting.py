"""The call that counts operators. Their total is one dimension of a representation with odd summands."""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..arithmetic.exponents import collect
from ..compact_groups.products import ProductGroup
from ..compact_groups.su2 import SU2Group
from ..counting.degrees import Grading
from ..counting.hilbert_function import HilbertFunction
from ..groups.interface import Space
from ..groups.summand import Odd
from ..reading.lists import boolean, natural, require_summands
from ..runtime.kinds import IntegerLike
from ..runtime.limits import approximately, require
from ..summands.products import outer
from . import contents
from .fields import DERIVATIVE, QuantumField, read_fields

# Memory for each weight of a field or of one of its derivatives.
BYTES_PER_WEIGHT = 300


def _total(fields: Sequence[QuantumField], dimension: int) -> int:
    """Return the signed count in a doubled dimension, with an odd vector for the total derivatives."""
    spinors, gauge = SU2Group(), fields[0].gauge
    towers = [(gauge.target("trivial").space.summands, (1, 1), 2, True)]
    for field in fields:
        require_summands(dimension * field.flavours * len(field.gauge.space.summands))
        of_gauge = field.gauge.space.summands * field.flavours
        for k in range((dimension - field.dimension) // 2 + 1):
            towers.append(
                (of_gauge, (field.lorentz[0] + k, field.lorentz[1] + k), field.dimension + 2 * k, field.is_odd)
            )
    summands, degrees = [], []
    for of_gauge, lorentz, degree, is_odd in towers:
        forms = [spinors.structure.summand(d, "trivial") for d in lorentz]
        summands += [Odd(outer([s, *forms])) if is_odd else outer([s, *forms]) for s in of_gauge]
        degrees += [(degree,)] * len(of_gauge)
    space = Space(ProductGroup(gauge.group(), spinors, spinors).structure, tuple(summands))
    return int(HilbertFunction(space, Grading(("t",), tuple(degrees), 0, True)).dimension((dimension,)))


def count_operators(fields: object, dimension: IntegerLike, by_content: bool = False) -> Integer | MPolynomial:
    """
    Return the number of Lorentz and gauge invariant operators, modulo equations of motion and total derivatives.

    An operator and its conjugate count as two. Those with an epsilon tensor count too, as does the square of a field
    strength with its dual. The kinetic terms of scalars and spinors vanish by the equations of motion.

    INPUT:

    - ``fields`` -- a list of ``(name, lorentz, gauge, flavours)``; the last one or two may be left out

      - ``lorentz`` -- ``'scalar'``, ``'real scalar'``, ``'left spinor'``, ``'right spinor'`` or ``'field strength'``
      - ``gauge`` -- a representation, of the same group for all fields; ``None`` is the trivial one
      - ``flavours`` -- the number of copies, by default 1

    - ``dimension`` -- the mass dimension, in four dimensions of spacetime
    - ``by_content`` -- (default: ``False``) whether to count each field content apart

    OUTPUT: an integer; by content, a polynomial in the names and the derivative ``D``. The conjugate of ``H`` is
    ``H_bar``, and the two chiral halves of a field strength ``G`` are ``G_L`` and ``G_R``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: higgs = [('H', 'scalar', SU2Rep([1]).outer_tensor(CircleRep([1])))]
        sage: [count_operators(higgs, d) for d in (2, 4, 6, 8)]
        [1, 1, 3, 6]
        sage: count_operators(higgs, 6, by_content=True)
        H^3*H_bar^3 + 2*H^2*H_bar^2*D^2
    """
    named, doubled = read_fields(fields), 2 * natural(dimension, "the mass dimension")
    present = [field for field in named if field.flavours and field.gauge.dimension() and field.dimension <= doubled]
    is_listed, extra = boolean(by_content, "by_content"), contents.short_multiplets(present, doubled)
    # The derivatives of each field have about so many weights.
    weights = sum([int(field.gauge.dimension()) for field in present]) * doubled**3 // 24
    what = f"the operators of dimension {approximately(doubled // 2)}"
    require(BYTES_PER_WEIGHT * weights, what, "ask for a lower dimension")
    if present and not is_listed:
        return Integer(_total(present, doubled) + sum(extra.values()))
    terms = collect([*contents.by_content(present, doubled).items(), *extra.items()])
    if not is_listed:
        return Integer(sum(terms.values()))
    ring = PolynomialRing(ZZ, len(named) + 1, [*[field.name for field in named], DERIVATIVE])
    places = [*map(named.index, present), len(named)]
    spread = (dict(zip(places, content)) for content in terms)
    exponents = (tuple([powers.get(i, 0) for i in range(len(named) + 1)]) for powers in spread)
    return ring(dict(zip(exponents, terms.values())))
