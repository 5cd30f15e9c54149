r"""
The groups `S^1 \rtimes F`, where each element of `F` commutes with the circle or inverts it.

Let `K` be the subgroup that commutes. The representations of `S^1 \times K` are products of a weight `a` and a
character of `K`. If `K` is not all of `F`, then an element `r` outside `K` swaps the weights `a` and `-a`, so every
representation is a sum of characters of `F` and of representations induced from `a > 0` ([BHHKSW]_, Section 5).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import product
from numbers import Integral
from typing import TYPE_CHECKING

from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..reading.lists import integer, integers, is_container, settled
from ..reading.scalars import as_sage, is_scalar
from ..residues.problem import Exponent, Terms, collect
from ..runtime.kinds import IntegerLike, Integers, Scalar, Value
from ..runtime.parents import Call, Public, constructor
from .finite import REGULAR, Angles, Character, FiniteElement
from .finite_part import TRIVIAL, AbelianPart, FinitePart, finite_part, read_character, regular
from .group import GroupElement, RankOneGroup
from .interface import Core, Entries, ShellTerm, Summand, spectrum_of
from .numbers import UCF, cyclotomic, orthogonal_matrix, power, root_of_unity
from .rank_one import RankOne, RankOneSummand
from .spectra import Spectrum, graded

SCALE = "multiply all weights by a common denominator"


class Induced(RankOneSummand):
    """The summand induced from the weight ``label`` and a character of `K`; for weight 0, a character of `F`."""

    __slots__ = ()
    group: CircleStructure

    def _is_doubled(self) -> bool:
        """If so, the basis is `e_1, r e_1, e_2, r e_2, ...`."""
        return self.label != 0 and self.group.part.flip is not None

    def dimension(self) -> int:
        return self.copies() * (1 + self._is_doubled())

    def dual(self) -> Induced:
        return self.group.induced(-self.label, self.owner().conjugate(self.character))

    def spectrum(self, f: FiniteElement) -> Spectrum:
        group, weight, character = self.group, self.label, self.character
        part = group.part
        if part is TRIVIAL:  # the plain circle, whose character is only a multiplicity
            return {(weight, 0): character[0][1]}
        if part.sign(f) < 0 and weight:
            # The square of (z, f) is (1, f^2), and (z, f) swaps the two halves: take both square roots.
            half = part.whole.order(f) // 2
            squares = part.kernel.angles(character, part.whole.multiply(f, f))
            return {(0, angle + shift): r for angle, r in squares.items() for shift in (0, half)}
        spectrum: Terms = {(weight, angle): r for angle, r in self.owner().angles(character, f).items()}
        if self._is_doubled():
            spectrum |= {(-weight, angle): r for angle, r in part.kernel.angles(character, group.flipped(f)).items()}
        return spectrum

    def weights(self) -> list[list[int]]:
        return [([self.label, -self.label] if self._is_doubled() else [self.label]) * self.copies()]

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        part = self.group.part
        if not self._is_doubled():
            return self.owner().matrix(self.character, f)
        whole, cosets = part.whole, [part.whole.identity, part.flip]
        entries = {}
        for column, coset in enumerate(cosets):
            row = column if part.sign(f) > 0 else 1 - column
            k = whole.multiply(whole.inverse(cosets[row]), whole.multiply(f, coset))
            for (i, j), entry in part.kernel.matrix(self.character, k).dict().items():
                entries[2 * i + row, 2 * j + column] = entry
        return matrix(self.dimension(), self.dimension(), entries)

    def core_matrix(self, core: Core) -> Matrix:
        return diagonal_matrix(UCF, [power(core, weight) for weight in self.weights()[0]])

    def lie_algebra(self) -> list[Matrix]:
        return [diagonal_matrix(QQ, row) for row in self.weights()]

    def pairings(self) -> list[Entries]:
        cells = product(enumerate(self.weights()[0]), enumerate(self.dual().weights()[0]))
        return [{(i, j): 1} for (i, a), (j, b) in cells if a == -b]

    def trace(self, core: Core, f: FiniteElement) -> Scalar:
        order = self.group.finite.order(f)
        return sum(r * power(core, a) * root_of_unity(angle, order) for (a, angle), r in self.spectrum(f).items())

    def diagonal(self) -> list[list[int]] | None:
        if self.group.part.flip is not None or self.character == REGULAR:
            return None
        finite, lines = self.group.finite, [line for line, count in self.character for _ in range(count)]
        if len(lines) < self.copies():
            return None
        return [[next(iter(finite.irreducible_angles(line, f))) for line in lines] for f in finite.generators()]


class CircleStructure(RankOne):
    r"""The structure of `S^1 \rtimes F`."""

    dimension = 1
    weyl = {(0,): 1}

    def flipped(self, k: FiniteElement) -> FiniteElement:
        """Return `r^{-1} k r`."""
        finite, flip = self.finite, self.part.flip
        return finite.multiply(finite.multiply(finite.inverse(flip), k), flip)

    def induced(self, weight: int, character: Character | None = None) -> Induced:
        """Return a summand, with a positive weight if the group inverts the circle. By default it is `\\nu_a`."""
        kernel, character = self.part.kernel, character or regular(self.owner(weight))
        if weight >= 0 or self.part.flip is None:
            return Induced(self, weight, character)
        if character in (REGULAR, kernel.trivial) or isinstance(self.part, AbelianPart):
            return Induced(self, -weight, character)
        return Induced(self, -weight, kernel.decompose(lambda k: kernel.angles(character, self.flipped(k))))

    def summand(self, label: object, character: object) -> Induced:
        weight, part = integer(label, "each weight", SCALE), self.part
        allowed = [part.kernel] if weight or part.flip is None else [part.whole, part.kernel]
        owner, found = read_character(part, character, allowed)
        if owner is self.owner(weight):
            return self.induced(weight, found)

        def angles(f: FiniteElement) -> Angles:
            return collect((angle, r) for (_, angle), r in Induced(self, 1, found).spectrum(f).items())

        return Induced(self, 0, self.finite.decompose(angles))

    def decompose(self, spectrum: Callable[[FiniteElement], Spectrum]) -> list[tuple[Summand, int]]:
        by_weight: dict[FiniteElement, dict[int, dict[int, int]]] = {}

        def angles(weight: int, f: FiniteElement) -> Angles:
            if f not in by_weight:
                by_weight[f] = {}
                for (a, angle), r in spectrum(f).items():
                    by_weight[f].setdefault(a, {})[angle] = r
            # If f inverts the circle, the summands of non-zero weight add eigenvalues whose sum is 0.
            return by_weight[f].get(weight, {})

        weights = sorted({a for a, _ in spectrum(self.finite.identity)})
        if self.part.flip is not None:
            weights = [a for a in weights if a > 0] + [0] * (0 in weights)
        found: list[tuple[Summand, int]] = []
        for a in weights:
            parts = self.owner(a).decompose(partial(angles, a))
            # As in O2Rep, the trivial summands come last.
            found += [(Induced(self, a, ((line, 1),)), count) for line, count in (parts if a else parts[::-1])]
        return found

    @cached_property
    def sign(self) -> Induced:
        """The line on which an element is -1 if it inverts the circle."""
        part, finite = self.part, self.finite
        if isinstance(part, AbelianPart):
            return Induced(self, 0, ((tuple(m // 2 * (sign < 0) for m, sign in zip(part.orders, part.signs)), 1),))
        return Induced(self, 0, finite.decompose(lambda f: {0 if part.sign(f) > 0 else finite.order(f) // 2: 1}))

    def adjoint(self) -> Sequence[Summand]:
        return (self.sign,)

    def orbit_dimension(self, summands: Sequence[Summand]) -> int:
        return int(any(summand.is_moved() for summand in summands))

    def quotient_dimension(self, summands: Sequence[Summand]) -> int:
        weights = [a for a, _ in spectrum_of(summands, self.finite.identity)] or [0]
        if min(weights) < 0 < max(weights):
            return super().quotient_dimension(summands)
        return sum(summand.dimension() for summand in summands if not summand.is_moved())

    def small_shell(
        self, summands: Sequence[Summand], degrees: Sequence[Exponent], i: int, j: int, f: FiniteElement
    ) -> list[ShellTerm] | None:
        if summands[i].dimension() > 1:
            return None
        # The shell xy = 0 is two lines. Written so, both may have degree 0.
        one = (0,) * (len(degrees[j]) + 2)
        return [ShellTerm({one: 1}, (j,)), ShellTerm(graded(summands[j].spectrum(f), degrees[j]), (i,))]


# The Sage parents: the circle, O(2), and all other split extensions.


class CircleExtension(RankOneGroup):
    r"""
    The base class of the groups `S^1 \rtimes F`, in which `(z, f)(w, g) = (z w^{\pm 1}, fg)`.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = SemidirectGroup(4)
        sage: G(E(5), 1) * G(E(5), 2)
        (1, 3)
    """

    structure: CircleStructure

    def __init__(self, part: FinitePart) -> None:
        super().__init__(CircleStructure(part))

    def sign_kernel(self) -> Parent:
        """
        Return the subgroup `K` of `F` that commutes with the circle.

        OUTPUT: a subgroup of :meth:`finite_group`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SemidirectGroup(SymmetricGroup(4), [-1, -1]).sign_kernel().order()
            12
        """
        return self._finite.sage_subgroup(self._finite.kernel)

    def _read_core(self, value: object) -> Core:
        z = cyclotomic(value)
        if z * z.conjugate() != 1:
            raise ValueError(f"{value} is not on the unit circle")
        return z

    def _dense_cores(self) -> list[Core]:
        return [(3 + 4 * UCF.gen(4)) / 5]


class CircleGroup(CircleExtension):
    """
    The circle. ``G(z)`` is an element, where ``z`` is a cyclotomic number of absolute value 1.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = CircleGroup(); G
        Group S^1
        sage: G(I) * G(E(3))
        E(12)^7
    """

    _matrix_size = 1

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass) -> CircleGroup:
        return cls.__classcall__(cls)

    def __init__(self) -> None:
        super().__init__(TRIVIAL)

    def _name(self, latex: bool = False) -> str:
        return "S^{1}" if latex else "S^1"


class O2Group(CircleExtension):
    """
    The orthogonal group of the plane. An element is given by its matrix, or as a rotation or a reflection.

    It prints as ``(z, 0)`` if it is ``rotation(z)``, and as ``(z, 1)`` if it is ``reflection(z)``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = O2Group(); G
        Group O(2)
        sage: G([[0, -1], [1, 0]]) == G.rotation(I)
        True
    """

    _matrix_size = 2

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass) -> O2Group:
        return cls.__classcall__(cls)

    def __init__(self) -> None:
        super().__init__(AbelianPart((2,), (-1,)))

    def _name(self, latex: bool = False) -> str:
        return r"\mathrm{O}(2)" if latex else "O(2)"

    def _element_constructor_(self, core: object, finite: object = None) -> GroupElement:
        if finite is None and not isinstance(core, tuple) and is_container(core := settled(core)):
            m = orthogonal_matrix(core, 2)
            core, finite = m[0, 0] + UCF.gen(4) * m[1, 0], int(m.det() != 1)
        if isinstance(finite, Integral) and finite not in (0, 1):
            raise ValueError(
                f"the second argument counts reflections, so it is 0 or 1, not {finite}; use reflection(z)"
            )
        return super()._element_constructor_(core, finite)

    def _plain(self, g: GroupElement) -> Core | None:
        z, sign = g._core, self._finite.sign(g._finite)
        cos, sin = (z + z.conjugate()) / 2, (z - z.conjugate()) / (2 * UCF.gen(4))
        return matrix(UCF, [[cos, -sign * sin], [sin, sign * cos]], immutable=True)

    def rotation(self, z: Value) -> GroupElement:
        r"""
        Return the rotation by the angle `\theta`, where `z = e^{i\theta}`.

        INPUT:

        - ``z`` -- a cyclotomic number of absolute value 1

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).matrix(O2Group().rotation(E(3)))
            [  E(3)      0]
            [     0 E(3)^2]
        """
        return self(z, 0)

    def reflection(self, z: Value = 1) -> GroupElement:
        """
        Return the reflection in the first axis, followed by ``rotation(z)``.

        INPUT:

        - ``z`` -- (default: ``1``) a cyclotomic number of absolute value 1

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).matrix(O2Group().reflection(E(3)))
            [     0   E(3)]
            [E(3)^2      0]
        """
        return self(z, 1)


class SemidirectGroup(CircleExtension):
    r"""
    The group `S^1 \rtimes F`. ``G(z, f)`` is an element; in a cyclic group ``f`` may be the power of the generator.

    INPUT:

    - ``F`` -- a finite permutation, matrix or abelian group; or an even `m` for `\ZZ/m`, whose generator inverts
    - ``signs`` -- `\pm 1` for each of ``F.gens()``, with `-1` where the generator inverts the circle

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: SemidirectGroup(4)
        Group S^1 x| Z/4
        sage: SemidirectGroup(SymmetricGroup(3), [1, -1])
        Group S^1 x| (Symmetric group of order 3! as a permutation group)
        sage: SemidirectGroup(SymmetricGroup(3), [-1, 1])
        Traceback (most recent call last):
        ...
        ValueError: the signs [-1, 1] define no homomorphism from F to {1, -1}: some product of the generators is
        the identity, but has sign -1
    """

    if TYPE_CHECKING:

        def __init__(self, F: Parent | IntegerLike, signs: Integers | None = None) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass, F: Parent | IntegerLike, signs: Integers | None = None
    ) -> SemidirectGroup:
        if not isinstance(F, Parent) and is_scalar(as_sage(F)):
            order = integer(F, "the order")
            signs = (-1,) if signs is None else integers(signs, "sign")
            if order < 1 or (order % 2 and signs == (-1,)):
                raise ValueError(f"Z/m can invert the circle only if m is even and positive, unlike {order}")
            if signs not in ((1,), (-1,)):
                raise ValueError(f"the signs of Z/m must be [1] or [-1], not {list(signs)}")
            return cls.__classcall__(cls, AbelianPart((order,), signs))
        finite = finite_part(F, signs)
        if signs is None:
            raise TypeError("give the signs too: 1 or -1 for each of F.gens(), with -1 where it inverts the circle")
        return cls.__classcall__(cls, finite)

    def __reduce__(self) -> Call:
        finite: FinitePart = self._finite
        given = finite.whole.size if finite.given is None else finite.given
        return Public("SemidirectGroup"), (given, list(finite.signs))

    def _name(self, latex: bool = False) -> str:
        name = self._finite.name(latex)
        if self._finite.flip is None:
            return rf"S^{{1}} \times {name}" if latex else f"S^1 x {name}"
        name = f"({name})" if isinstance(self._finite, AbelianPart) and len(self._finite.orders) > 1 else name
        return rf"S^{{1}} \rtimes {name}" if latex else f"S^1 x| {name}"


class DiagonalGroup(CircleExtension):
    """
    The product of the circle and cyclic groups of these orders. ``G(z, exponents)`` is an element.

    INPUT:

    - ``orders`` -- positive integers

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = DiagonalGroup([2, 3]); G
        Group S^1 x Z/2 x Z/3
        sage: G(I, (1, 2))^2
        (-1, (0, 1))
    """

    _finite: AbelianPart

    if TYPE_CHECKING:

        def __init__(self, orders: Integers) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, orders: Integers) -> DiagonalGroup:
        orders = integers(orders, "order")
        if min(orders, default=1) < 1:
            raise ValueError(f"each order must be positive, not {min(orders)}")
        return cls.__classcall__(cls, AbelianPart(orders, (1,) * len(orders)))

    def __reduce__(self) -> Call:
        return Public("DiagonalGroup"), (list(self._finite.orders),)

    def orders(self) -> list[Integer]:
        """
        Return the orders of the cyclic factors.

        OUTPUT: a list of integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: DiagonalGroup([2, 3]).orders()
            [2, 3]
        """
        return list(map(Integer, self._finite.orders))

    def _name(self, latex: bool = False) -> str:
        return rf"S^{{1}} \times {self._finite.name(True)}" if latex else f"S^1 x {self._finite.name()}"
