r"""
The structure of a group that is given by matrices, and its representations by the images of those.

The group is `G^0 F`, where the finite group `F` normalises `G^0` and may meet it. The average over `G^0` and then over
`F` is that over the whole group, so no complement is needed. Each element of the coset `G^0 f` is conjugate to some
`z f`, where `z` lies in a torus that commutes with `f`. That torus depends on `f`:

- If `G^0` is a torus, it is the image of the norm `z \mapsto \prod f^k z f^{-k}`. A weight becomes the sum of its
  orbit.
- If it is SU(2), it turns about the axis of `f`. Weyl's factor gets the eigenvalue of `f` on the positive root.

A finite group has one circle that acts trivially, so that every group has a torus.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial, reduce
from itertools import accumulate, combinations, product
from math import pi, prod
from operator import mul
from typing import NamedTuple, NoReturn, TypeVar

import numpy as np
from sage.libs.gap.element import GapElement
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, identity_matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.commutants import centre_of_commutant, in_eigenspaces
from ..arithmetic.exponents import Exponent, collect
from ..arithmetic.fields import (
    CANONICAL_DEGREE,
    as_complex,
    exact_matrices,
    from_squares,
    matrix_in,
    over_one_field,
    smallest_field,
    stored,
)
from ..arithmetic.intertwiners import an_irreducible
from ..arithmetic.lie_algebras import (
    are_in_span,
    bracket,
    checked_basis,
    combination,
    conjugates,
    coordinates,
    eigenvalues,
    integer_weights,
)
from ..arithmetic.multilinear import power_of_sum, tensor_product
from ..groups import spectra, tori
from ..groups.finite.by_gap import GapGroup
from ..groups.finite.interface import FiniteElement
from ..groups.finite.orbits import Orbits, permutation_group
from ..groups.interface import Group, Space
from ..groups.spectra import Spectrum
from ..groups.summand import Coordinates, Entries, Harmonic, Summand, spectrum_of
from ..reading.lists import as_container, entries
from ..reading.matrices import read_squares
from ..runtime.cache import cached
from ..runtime.kinds import Scalar
from .circle import CIRCLE
from .forms import SU2
from .matrix_forms import FormBasis, harmonics_of, made_rational, of_circle, of_su2
from .matrix_tori import CompactAlgebra, Torus

T = TypeVar("T")

# Entries with longer denominators come from a rounded frame.
ROUNDED_BITS = 64
# With up to so many finite generators, each choice of their signs on a form is tried.
MOST_SIGNS = 5
NO_HOMOMORPHISM = "the images define no homomorphism"
NOT_INTEGRAL = f"{NO_HOMOMORPHISM}: a weight is no integer, so they represent only a cover of the group"


class Turn(NamedTuple):
    """The number of a circle among those that generate the identity component, and a power of `(3 + 4i)/5` on it."""

    circle: int
    power: int


class Motion(NamedTuple):
    """An element: its own matrix, and if that is known, a word for it in turns and elements of the finite part."""

    matrix: Matrix
    word: tuple[Turn | FiniteElement, ...] | None


class Matrices(NamedTuple):
    """The images of a group's finite generators and of its basis of the Lie algebra, over one field."""

    group: MatrixStructure
    size: int
    finite: tuple[Matrix, ...]
    lie: tuple[Matrix, ...]
    labels: tuple[str, ...] = ()
    is_dual: bool = False


class Images(Matrices, Summand):
    """A representation by its matrices, or with ``is_dual`` the dual of that. ``labels`` may name the coordinates."""

    __slots__ = ()

    def _plain(self) -> Images:
        """Return the representation whose matrices these are, under no names."""
        return self._replace(labels=(), is_dual=False)

    def pair(self) -> tuple[object, object]:
        given = [list(map(stored, matrices)) for matrices in (self.finite, self.group.spanning(self.lie, self.size))]
        return tuple(given) if any(given) else self.size - 1, (self.labels, self.is_dual)

    def dimension(self) -> int:
        return self.size

    def is_moved(self) -> bool:
        return any(self.lie)

    def dual(self) -> Images:
        return self._replace(is_dual=not self.is_dual)

    def names(self) -> Sequence[str]:
        return ["p" * self.is_dual + label for label in self.labels]

    def spectrum(self, f: FiniteElement) -> Spectrum:
        found = _spectrum(self._plain(), f)
        return spectra.dual(found, self.group.finite.order(f)) if self.is_dual else found

    def weights(self) -> list[list[int]]:
        sign = -1 if self.is_dual else 1
        return [[sign * a for a in row] for row in zip(*_weights(self._plain()))]

    def has_weight_basis(self) -> list[bool]:
        return [all([m.is_diagonal() for m in self.lie])] * self.group.rank

    def in_weight_basis(self) -> Summand | None:
        if all(self.has_weight_basis()) or self.group.simple:
            return super().in_weight_basis()
        found = diagonalised(self._plain())
        return found.dual() if self.is_dual else found

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        orbits, homomorphism = _permuted(self._plain())
        # An element is the inverse of a permutation of the vectors; see Orbits.elements.
        permutation = f if homomorphism is None else homomorphism.ImagesRepresentative(f)
        return orbits.matrix(permutation).transpose() if self.is_dual else orbits.matrix(permutation.Inverse())

    def core_matrix(self, core: Motion) -> Matrix:
        if core.word is None:
            raise ValueError("this element is known only by its own matrix; take a word in topological_generators()")
        letters = [
            self._turned(letter) if isinstance(letter, Turn) else self.finite_matrix(letter) for letter in core.word
        ]
        return reduce(mul, over_one_field(letters), identity_matrix(QQ, self.size))

    @cached(64)
    def _turned(self, turn: Turn) -> Matrix:
        """Interpolate the powers of a number on the unit circle at the weights."""
        coefficients = self.group.dense_circles[turn.circle]
        (row,) = exact_matrices([[[*coefficients, QQbar.gen()]]])
        row, *lie = over_one_field([row, *self.lie_algebra()])
        *coefficients, i = row[0]
        generator, z = combination(coefficients, lie), (3 + 4 * i) / 5
        weights = set(generator.minpoly().change_ring(QQ).roots(ZZ, multiplicities=False))
        parts = [prod([(generator - b) / (a - b) for b in weights - {a}], start=generator**0) for a in weights]
        found = combination([z ** (a * turn.power) for a in weights], parts)
        return matrix_in(found, smallest_field(found.list()))

    def lie_algebra(self) -> list[Matrix]:
        return [-m.transpose() if self.is_dual else m for m in self.lie]

    def pairings(self) -> list[Entries]:
        return [{(i, i): 1 for i in range(self.size)}]

    def scales(self) -> Sequence[Scalar]:
        squares, _ = _without_roots(self._plain())
        return [~square for square in squares] if self.is_dual else squares

    def unscaled(self) -> Images:
        return self._replace(lie=_without_roots(self._plain())[1])

    def form_coordinates(self) -> Coordinates | None:
        basis = self.group.form_basis
        return basis.coordinates if basis is not None and self.harmonics() else None

    @cached(64)
    def harmonics(self) -> Sequence[Harmonic]:
        basis = self.group.form_basis
        if basis is None or not self.unscaled().is_plainly_rational():
            return ()
        forms = partial(harmonics_of, basis, self.unscaled().lie_algebra(), self.weights()[0])
        finite = [(self.finite_matrix(f), self.group.conjugation(f)) for f in self.group.finite.generators()]
        return (forms(finite) if 0 < len(finite) <= MOST_SIGNS else []) or forms()

    def mixes_forms(self) -> bool:
        return self.group.finite.size > 1 and not all([part.signs for part in self.harmonics()])

    def diagonal(self) -> list[list[int]] | None:
        return diagonal_angles(self, self.group)

    def is_plainly_rational(self) -> bool:
        return all([m.base_ring() is QQ for m in self.finite + self.lie])


def diagonal_angles(summand: Summand, group: MatrixStructure) -> list[list[int]] | None:
    """If a group is diagonal on a summand, return the angles of its finite generators."""
    if group.simple or not all(summand.has_weight_basis()):
        return None
    found = []
    for f in group.finite.generators():
        if not (m := summand.finite_matrix(f)).is_diagonal():
            return None
        order = group.finite.order(f)  # each entry is a root of unity of this order, so a double tells which
        found.append([round(order * np.angle(as_complex(c)) / (2 * pi)) % order for c in m.diagonal()])
    return found


@cached(256)
def _without_roots(images: Images) -> tuple[Sequence[Scalar], tuple[Matrix, ...]]:
    """Return the scales, if any make the matrices of su(2) rational as they do those of a spin; and the matrices."""
    is_wanted = images.group.is_su2() and not images.finite and not images.is_plainly_rational()
    return (is_wanted and made_rational(images.lie)) or ((), images.lie)


@cached(256)
def _permuted(images: Images) -> tuple[Orbits, GapElement | None]:
    """Return the orbits of a representation, and the homomorphism to their permutations unless it is the identity."""
    group = images.group
    if images == group.defining:
        return group.orbits, None
    try:
        orbits = Orbits(images.finite, images.finite[0].base_ring() if images.finite else QQ, images.size)
    except ValueError as error:
        raise ValueError(f"{NO_HOMOMORPHISM}: {error}") from None
    if (homomorphism := group.finite.homomorphism(orbits.elements())) is None:
        raise ValueError(f"{NO_HOMOMORPHISM}: a relation among the finite generators fails for them")
    return orbits, homomorphism


@cached(256)
def _weights(images: Images) -> list[Exponent]:
    """Return the weight of each basis vector, or if those are no weight vectors, all weights in falling order."""
    group = images.group
    if not images.is_moved():
        return [(0,) * group.rank] * images.size
    torus, circles = group.algebra.torus.matrices(images.lie), group.algebra.torus.circles
    if (found := integer_weights(torus, circles)) is None:
        raise ValueError(NOT_INTEGRAL)
    if not all(images.has_weight_basis()):
        return sorted([weight for weight, r in found.items() for _ in range(r)], reverse=True)
    diagonals = zip(*[m.diagonal() for m in torus])
    return [tuple([int(ZZ(c)) for c in circles * vector(QQbar, entries)]) for entries in diagonals]


@cached(4096)
def _spectrum(images: Images, f: FiniteElement) -> Spectrum:
    """Return the eigenvalues of `(z, f)`."""
    group, weights = images.group, _weights(images)
    if (order := group.finite.order(f)) == 1:
        return collect(((*weight, 0), 1) for weight in weights)
    torus = group.torus_of(f)
    commuting = torus.matrices(images.lie)
    if torus.norm is not None:
        restricted = {tuple(map(int, torus.norm * vector(weight))) for weight in set(weights)}
    elif not (restricted := set(integer_weights(commuting, torus.circles) or ())):
        raise ValueError(NOT_INTEGRAL)
    return eigenvalues(images.finite_matrix(f), order, commuting, torus.circles, sorted(restricted))


@cached(64)
def diagonalised(images: Images) -> Images:
    """Return an isomorphic representation of a torus's extension in a basis of weight vectors."""
    moved, _ = in_eigenspaces([*images.finite, *images.lie], images.lie)
    return images._replace(finite=tuple(moved[: len(images.finite)]), lie=tuple(moved[len(images.finite) :]))


def from_generators(
    finite: object, lie: object, tolerance: float | None, build: Callable[[list[Matrix], list[Matrix]], T]
) -> T:
    """Return what ``build`` makes of a user's matrices, over the smallest field. It checks the guesses for floats."""
    elements, operators = read_squares(finite, "finite"), read_squares(lie, "lie")
    squares = elements + operators
    if not squares:
        raise ValueError("give at least one matrix; for the trivial group, that is the identity")
    for square in squares:
        if len(square.entries) != len(squares[0].entries):
            raise ValueError(
                f"the matrices have different sizes: {squares[0].name} has {len(squares[0].entries)} rows, "
                f"and {square.name} has {len(square.entries)}"
            )

    def checked(matrices: list[Matrix]) -> T:
        for square, m in zip(elements, matrices):
            if not m.is_invertible():
                raise ValueError(f"{square.name} is not invertible")
        return build(matrices[: len(elements)], matrices[len(elements) :])

    return from_squares(squares, tolerance, checked)


class MatrixStructure(Group):
    """The group of some matrices over one field. ``is_finite`` spares a test."""

    finite: GapGroup

    def __init__(self, size: int, finite: Sequence[Matrix], lie: Sequence[Matrix], is_finite: bool = False) -> None:
        places = checked_basis(lie)
        self.size, self.dimension, self.given = size, len(places), (tuple(finite), tuple(lie))
        self._places, self._field = places, (*finite, *lie)[0].base_ring() if finite or lie else QQ
        #: Each basis element in terms of the independent matrices that were given.
        self._change = _plainest_basis([lie[i] for i in places], finite)
        self.basis = self._basis_from(lie)
        for k, m in enumerate(finite):
            if self.basis and not are_in_span(conjugates(m, self.basis), self.basis):
                raise ValueError(f"the Lie algebra is not normalised by matrix {k + 1} of finite")
        self.defining = self._summand(size, finite, self.basis)
        self.orbits = Orbits(
            self.defining.finite, self.defining.finite[0].base_ring() if finite else QQ, size, is_finite
        )
        self.finite = permutation_group(self.orbits)
        self.algebra = CompactAlgebra([lie[i] for i in places], self.defining.lie)
        self.rank, self.simple = self.algebra.torus.circles.nrows(), tuple(self.algebra.simple)
        self.untwisted = self.simple if self.finite.size == 1 else ()
        if self.is_su2() and all([a % 2 == 0 for (a,) in _weights(self.defining)]):
            self.winding = 2

    def is_rounded(self) -> bool:
        return any([int(c.denominator()).bit_length() > ROUNDED_BITS for m in self.given[0] for c in m.list()])

    def _basis_from(self, spanning: Sequence[Matrix]) -> list[Matrix]:
        """Return the images of the basis, from those of the matrices that were given."""
        if not self._places:
            return []
        change, *images = over_one_field([self._change, *(spanning[i] for i in self._places)])
        return [combination(list(row), images) for row in change]

    def spanning(self, basis: Sequence[Matrix], size: int) -> list[Matrix]:
        """Return the images of the matrices that were given, from those of the basis."""
        if not basis:
            return [matrix(QQ, size, size) for _ in self.given[1]]
        table, *images = over_one_field([coordinates(self.given[1], self.basis), *basis])
        return [combination(list(row), images) for row in table]

    def _summand(self, size: int, finite: Sequence[Matrix], lie: Sequence[Matrix]) -> Images:
        """Return the representation with these images of the generators and of the basis; nothing is checked."""
        matrices = over_one_field([*finite, *lie])
        if (
            matrices and matrices[0].base_ring().degree() <= CANONICAL_DEGREE
        ):  # a larger field is that of a high axis, and needed
            field = smallest_field([c for m in matrices for c in m.list()])
            matrices = [matrix_in(m, field) for m in matrices]
        return Images(self, size, tuple(matrices[: len(finite)]), tuple(matrices[len(finite) :]))

    def represented(self, finite: Sequence[Matrix], lie: Sequence[Matrix]) -> Images:
        """Return the representation in which the matrices that were given have these images, or say why it is none."""
        for name, images, given in zip(("finite", "lie"), (finite, lie), self.given):
            if len(images) != len(given):
                raise ValueError(
                    f"{name} needs an image for each of the group's {len(given)} matrices, not {len(images)}"
                )
        size = (*finite, *lie)[0].nrows()
        found = self._summand(size, finite, self._basis_from(lie))
        if found == self.defining and (tuple(finite), tuple(lie)) == self.given:
            return found
        if not all([a == b for a, b in map(over_one_field, zip(self.spanning(found.lie, size), lie))]):
            raise ValueError(f"{NO_HOMOMORPHISM}: a linear relation in the Lie algebra fails for them")
        _permuted(found)
        if self.dimension:
            self._require_relations(found)
            if not tori.is_implied(self.finite, self.rank, self.defining.spectrum, found.spectrum):
                raise ValueError(f"{NO_HOMOMORPHISM}: an element that is the identity in the group acts on them")
        return found

    def _require_relations(self, images: Images) -> None:
        """Check the brackets, and how the finite generators move the Lie algebra, on the sum with the group itself."""
        count = len(images.finite)
        pairs = zip(self.defining.finite + self.defining.lie, images.finite + images.lie)
        both = over_one_field([block_diagonal_matrix(over_one_field(pair), subdivide=False) for pair in pairs])
        finite, lie = both[:count], both[count:]
        if not are_in_span([bracket(a, b) for a, b in combinations(lie, 2)], lie):
            raise ValueError(f"{NO_HOMOMORPHISM}: their brackets are not those of the group's Lie algebra")
        if not are_in_span([x for m in finite for x in conjugates(m, lie)], lie):
            raise ValueError(f"{NO_HOMOMORPHISM}: the finite generators move the Lie algebra in another way")

    def derived(self, size: int, of_element: Callable[[int], Matrix], of_operator: Callable[[int], Matrix]) -> Images:
        """Return what is known to be a representation, from the image of each generator and of each basis element."""
        finite = list(map(of_element, range(len(self.given[0]))))
        return self._summand(size, finite, list(map(of_operator, range(self.dimension))))

    def trivial(self, size: int = 1) -> Images:
        """Return a representation that the group fixes."""
        return self.derived(size, lambda _: identity_matrix(QQ, size), lambda _: matrix(QQ, size, size))

    def image_of(self, summands: Sequence[Summand], combine: Callable[[list[Matrix], bool], Matrix]) -> Images:
        """Return what ``combine`` makes of the matrices of some summands; it is told if they are of the Lie algebra."""
        identities = [identity_matrix(QQ, summand.dimension()) for summand in summands]
        finite = [[summand.finite_matrix(f) for summand in summands] for f in self.finite.generators()]
        lie = list(zip(*[summand.lie_algebra() for summand in summands]))
        return self.derived(
            combine(identities, False).nrows(),
            lambda k: combine(over_one_field(finite[k]), False),
            lambda k: combine(over_one_field(lie[k]), True),
        )

    def tensor(self, first: Sequence[Summand], second: Sequence[Summand]) -> list[Summand]:
        return [self.image_of(pair, tensor_product) for pair in product(first, second)]

    def power(self, summands: Sequence[Summand], k: int, is_exterior: bool) -> list[Summand]:
        if not k:
            return [self.trivial()]
        if not summands or (is_exterior and k > sum([summand.dimension() for summand in summands])):
            return []
        return [self.image_of(summands, partial(power_of_sum, k, is_exterior))]

    def summand(self, label: object, character: object) -> Images:
        labels, is_dual = ((), False) if character == "trivial" else entries(character, "the names and the duality")
        if (given := as_container(label)) is None and label in ZZ and (not label or not any(self.given)):
            found = self.trivial(int(ZZ(label)) + 1)
        elif given is None or len(given) != 2:
            raise TypeError("a summand of this group is given by matrices: use MatrixRep(finite, lie, group=G)")
        else:
            found = from_generators(given[0], given[1], None, self.represented)
        return found._replace(labels=tuple(labels), is_dual=bool(is_dual))

    # The torus

    @cached_property
    def dense_circles(self) -> list[Sequence[Scalar]]:
        """Circles that generate the identity component, as combinations of the basis."""
        return self.algebra.dense_circles()

    @cached(256)
    def conjugation(self, f: FiniteElement) -> Matrix:
        """Return the matrix whose rows are the conjugates of the basis by an element."""
        m, basis = self.defining.finite_matrix(f), self.defining.lie
        return coordinates(conjugates(m, basis), basis)

    def on_centre(self, f: FiniteElement) -> Matrix:
        return self.algebra.on_centre(self.conjugation(f)) if self.dimension else super().on_centre(f)

    @cached(256)
    def torus_of(self, f: FiniteElement) -> Torus:
        """Return the torus of the coset of an element."""
        if not self.dimension:
            return self.algebra.torus._replace(norm=identity_matrix(ZZ, 1))
        return self.algebra.torus_of(self.defining.finite_matrix(f), self.conjugation(f))

    # Forms

    @cached_property
    def form_basis(self) -> FormBasis | None:
        """The basis of the Lie algebra in which rational summands are sums of forms, if there is one."""
        if self.is_su2():
            adjoint = self.adjoint()[0].lie_algebra()
            is_rational = all([c in QQ for m in adjoint for c in m.list()])
            return of_su2([matrix_in(m, QQ) for m in adjoint]) if is_rational else None
        if self.dimension == 1 and self.finite.size == 1 and self.defining.is_plainly_rational():
            return of_circle(self.algebra.torus.in_basis()[0, 0])
        return None

    def of_models(self) -> Group:
        return SU2 if self.simple else CIRCLE

    def simpler(self, space: Space) -> Space | None:
        if not self.is_su2() or self.finite.size > 1:
            return super().simpler(space)

        def decomposed(summands: Sequence[Summand]) -> tuple[Summand, ...]:
            parts = SU2.decompose(lambda _: spectrum_of(summands, self.finite.identity))
            return tuple([summand for summand, count in parts for _ in range(count)])

        return Space(SU2, decomposed(space.summands), None if space.target is None else decomposed(space.target))

    # Irreducibles

    def irreducibles_at(self, weight: Exponent) -> NoReturn:
        raise NotImplementedError(
            "a group of matrices has no list of irreducibles; count with multiplicity(W) or covariants(W)"
        )

    def decompose(self, spectrum: Callable[[FiniteElement], Spectrum]) -> NoReturn:
        self.irreducibles_at(())

    @cached(256)
    def irreducible(self, row: int) -> Images:
        """For a finite group, return the representation with one row of the character table."""
        table = self.finite
        matrices = exact_matrices([table.irreducible_matrix(row, f).rows() for f in self.finite.generators()])
        return self._summand(table.irreducible_degree(row), matrices, [])

    def irreducibles_in(self, summand: Summand) -> list[Summand]:
        if not self.dimension:
            rows = self.finite.decompose(lambda f: {key[-1]: r for key, r in summand.spectrum(f).items()})
            return [self.irreducible(row) for row, _ in rows]
        count, irreducibles = len(self.given[0]), []
        for part in self.isotypic(summand):
            matrices = an_irreducible([*part.finite, *part.lie])
            irreducible = self._summand(matrices[0].nrows(), matrices[:count], matrices[count:])
            irreducibles.append(irreducible.in_weight_basis() or irreducible)
        return irreducibles

    def isotypic(self, summand: Summand) -> list[Images]:
        whole = self.image_of([summand], lambda matrices, _: matrices[0])
        matrices, count = [*whole.finite, *whole.lie], len(whole.finite)
        moved, sizes = in_eigenspaces(matrices, centre_of_commutant(matrices))
        blocks = [[m[end - size : end, end - size : end] for m in moved] for size, end in zip(sizes, accumulate(sizes))]
        return [self._summand(size, part[:count], part[count:]) for size, part in zip(sizes, blocks)]

    def faithful(self, f: FiniteElement) -> Sequence[Exponent]:
        return list(self.defining.spectrum(f))

    def adjoint(self) -> Sequence[Summand]:
        return self._adjoint

    @cached_property
    def _adjoint(self) -> list[Summand]:
        basis = self.defining.lie

        def ad(k: int) -> Matrix:
            return coordinates([bracket(basis[k], x) for x in basis], basis).T

        elements = self.finite.generators()
        if not basis:
            return []
        whole = self.derived(self.dimension, lambda k: self.conjugation(elements[k]).T, ad)
        return list(self.isotypic(whole)) if self.simple and self.rank > 1 else [whole]


def _plainest_basis(basis: Sequence[Matrix], finite: Sequence[Matrix]) -> Matrix:
    """Return the change to the echelon basis of a span if that needs a smaller field, and else the identity."""
    if not basis:
        return matrix(QQ, 0, 0)
    rows, rest = matrix([m.list() for m in basis]), [c for m in finite for c in m.list()]
    change = ~rows[:, list(rows.pivots())]
    is_smaller = smallest_field((change * rows).list() + rest).degree() < smallest_field(rows.list() + rest).degree()
    return change if is_smaller else change**0
