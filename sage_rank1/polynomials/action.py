r"""
The action of a group on polynomials: its variables and matrices, the average, and the moment map.

An equivariant map with components `f_j` is kept as the invariant `\sum f_j w_j`, where the extra variables `w_j` are
coordinates on the dual of the target. Everything that is written for invariants then serves covariants too.

The average is taken in three steps that commute: keep the terms of weight 0; take the mean over the finite part; and
for each factor SU(2), project from weight 0 to its invariants with the raising and lowering operators.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from math import lcm, prod
from operator import mul, sub
from string import ascii_lowercase

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, identity_matrix
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..groups.interface import Entries, Space
from ..groups.numbers import UCF
from ..reading.lists import require_summands
from ..reading.polynomials import read_terms, terms_of
from ..residues.problem import Exponent
from ..runtime.kinds import MPolynomialRing, Scalar
from ..runtime.limits import approximately, require
from ..runtime.processes import isolated
from ..runtime.progress import steps
from ..runtime.threads import require_pari
from ..series.conversions import multivariate_ring
from .rings import aligned, groebner_basis, polynomial, remainder

# An order, and for each variable the angle by which one generator of the finite part turns it.
Congruence = tuple[int, list[int]]


def is_plainly_rational(space: Space) -> bool:
    """Return ``True`` only if the invariants are defined over the rationals; this computes no matrices."""
    if space.group.finite.size <= 2 or all(summand.is_plainly_rational() for summand in space.summands):
        return True
    return all(summand.diagonal() is not None for summand in space.summands)


class Shell:
    """The pairing of a representation with its dual, and the moment map and Poisson bracket that come from it."""

    def __init__(self, action: Action) -> None:
        self._action = action
        self._half = action.count // 2

    @cached_property
    def _blocks(self) -> list[tuple[int, Matrix]]:
        """The invariant pairing `x^T B y`, by the first coordinate of each summand. The basis of a dual is its own."""
        starts = [self._action.places.index(place) for place in range(len(self._action.space.base()))]
        return [(start, self._pairing(place, start)) for place, start in enumerate(starts)]

    def _pairing(self, place: int, start: int) -> Matrix:
        """Return a non-degenerate invariant pairing of one summand with its dual."""
        action, size = self._action, self._action.places.count(place)
        field, other = action.field, start + self._half
        if action.congruences is not None:
            return matrix(field, size, size, 1)
        seeds = action.space.summands[place].pairings()
        pairs = [
            (m.submatrix(start, start, size, size).T, m.submatrix(other, other, size, size)) for m in action.matrices
        ]
        # Averaged seeds span the invariant pairings; a general sum of them is non-degenerate.
        pairing = matrix(field, size, size)
        for scale in range(1, size * (size + 1) + 1):
            for seed in seeds:
                average: Matrix = sum(
                    left * matrix(field, size, size, seed, sparse=False) * right for left, right in pairs
                )
                candidate = pairing + average * scale / next(filter(None, average.list()), 1)
                if candidate.rank() > pairing.rank():
                    pairing = candidate
                if pairing.rank() == size:
                    return pairing
        raise AssertionError("no invariant pairing of a summand with its dual was found")

    @cached_property
    def moment_map(self) -> list[MPolynomial]:
        """A component for each basis element of the Lie algebra."""
        ring = self._action.ring
        x = ring.gens()
        momenta = [
            sum(c * x[self._half + start + j] for j, c in row.dict().items())
            for start, block in self._blocks
            for row in block.rows()
        ]
        return [
            sum((c * x[j] * momenta[i] for (i, j), c in entries.items() if i < self._half), ring.zero())
            for entries in self._action.lie_algebra
        ]

    @cached_property
    def ideal(self) -> list[MPolynomial]:
        """A Groebner basis of the moment map."""
        return groebner_basis([component for component in self.moment_map if component])

    def normal_form(self, f: MPolynomial) -> MPolynomial:
        """Return the remainder modulo the moment map."""
        return remainder(f, self.ideal)

    @cached_property
    def _brackets(self) -> list[tuple[int, int, Scalar]]:
        """The non-zero brackets of a coordinate and a dual one."""
        return [
            (start + i, self._half + start + j, c)
            for start, block in self._blocks
            for (j, i), c in (~block).dict().items()
        ]

    def bracket(self, f: MPolynomial, g: MPolynomial) -> MPolynomial:
        """Return the Poisson bracket."""
        f, g = aligned([f, g], f.total_degree() + g.total_degree())
        x = f.parent().gens()
        df, dg = ([h.derivative(variable) for variable in x] for h in (f, g))
        return sum((c * (df[i] * dg[j] - df[j] * dg[i]) for i, j, c in self._brackets), f.parent().zero())


class Action:
    """The action on the polynomials of a space; on shell, on their classes modulo the moment map."""

    # The variables and their degrees

    def __init__(self, space: Space) -> None:
        self.space = space
        self._summands = space.summands + (space.target or ())
        self._first_dual = len(space.summands) - space.auxiliary
        sizes = [summand.dimension() for summand in self._summands]
        self.size = sum(sizes)
        require_summands(self.size)
        self.places = [place for place, size in enumerate(sizes) for _ in range(size)]
        self.torus = self._side_by_side([summand.weights() for summand in self._summands], space.group.rank)
        self.count = sum(place < len(space.summands) for place in self.places)
        self.is_module = space.target is not None

    def _side_by_side(self, blocks: Sequence[list[list[int]]], height: int) -> list[list[int]]:
        """Join the rows of weights or angles of all summands; the dual ones get the opposite sign."""
        signs = [1 if place < self._first_dual else -1 for place in range(len(blocks))]
        return [[sign * a for sign, block in zip(signs, blocks) for a in block[i]] for i in range(height)]

    @cached_property
    def reach(self) -> int:
        """A generous bound for the exponents that generators and relations involve."""
        order = max(c.order for c in self.space.group.finite.rational_classes())
        # Rows that repeat or depend on others would only inflate this; a polynomial that needs more is widened.
        return 4 * order * prod(sorted([max([1, *map(abs, row)]) for row in self.torus])[-2:])

    def degree(self, exponent: Exponent) -> int:
        """Return the total degree of a monomial; the variables of a form or of the target do not count."""
        return sum(exponent[: self.count - 2 * self.space.auxiliary])

    def multidegree(self, exponent: Exponent) -> Exponent:
        """Return the finest degree that the group and the moment map respect; no entry is negative off shell."""
        degrees = [0] * (len(self.space.summands) + 2)
        for place, k in zip(self.places, exponent):
            degrees[min(place, len(self.space.summands))] += k
        for i, j in self.space.moving_pairs():
            degrees[-1] += degrees[i] + degrees[j]
            degrees[i], degrees[j] = degrees[i] - degrees[j], 0
        return tuple(degrees)

    def total(self, degrees: Exponent) -> int:
        """Return the degree in all variables of a monomial with this multidegree."""
        return sum(degrees) - sum(degrees[i] for i, _ in self.space.moving_pairs())

    def is_multidegree(self, degrees: Exponent) -> bool:
        """Return ``False`` only if no monomial has this multidegree."""
        signed = {i for i, _ in self.space.moving_pairs()}
        others = [d for i, d in enumerate(degrees) if i not in signed]
        return min(others) >= 0 and sum(abs(degrees[i]) for i in signed) <= degrees[-1]

    # The matrices, and the ring over their field

    @cached_property
    def congruences(self) -> list[Congruence] | None:
        """If the whole group is diagonal, what an invariant monomial satisfies besides having weight 0."""
        finite, blocks = self.space.group.finite, [summand.diagonal() for summand in self._summands]
        if None in blocks:
            return None
        orders = list(map(finite.order, finite.generators()))
        return list(zip(orders, self._side_by_side([block or [] for block in blocks], len(orders))))

    @cached_property
    def _exact_generators(self) -> list[Matrix]:
        """The generators of the finite part, over the universal cyclotomic field."""
        found = []
        for f in self.space.group.finite.generators() if self._summands else ():
            blocks = [summand.finite_matrix(f) for summand in self._summands]
            duals = [(~block).transpose() for block in blocks[self._first_dual :]]
            found.append(block_diagonal_matrix(blocks[: self._first_dual] + duals, subdivide=False))
        return found

    @cached_property
    def field(self) -> Parent:
        """The field of the matrices."""
        if self.congruences is not None:
            return QQ
        entries = {entry for m in self._exact_generators for entry in m.dict().values() if entry not in QQ}
        if entries:
            require_pari("a cyclotomic field of coefficients")
        return CyclotomicField(lcm(*[UCF(entry).conductor() for entry in entries])) if entries else QQ

    @cached_property
    def generators(self) -> list[Matrix]:
        """The matrices of the generators of the finite part."""
        return [m.dense_matrix().apply_map(self.field, self.field) for m in self._exact_generators]

    @cached_property
    def matrices(self) -> list[Matrix]:
        """The image of the finite part."""
        size, order = self.size, self.space.group.finite.size
        require(order * 100 * size**2, f"an average over {approximately(order)} matrices", "ask for the series")
        found = [identity_matrix(self.field, size)]
        found[0].set_immutable()
        seen = set(found)
        for m in steps(found, "listing a group"):
            for generator in self.generators:
                new = m * generator
                new.set_immutable()
                if new not in seen:
                    seen.add(new)
                    found.append(new)
        return found

    @cached_property
    def lie_algebra(self) -> list[Entries]:
        """The entries of a basis of the Lie algebra."""
        basis: list[Entries] = [{} for _ in range(self.space.group.dimension)]
        for place, summand in enumerate(self._summands):
            start = self.places.index(place)
            for entries, block in zip(basis, summand.lie_algebra()):
                block = block if place < self._first_dual else -block.transpose()
                entries.update({(start + i, start + j): c for (i, j), c in block.dict().items()})
        return basis

    def coordinate_names(self) -> list[str]:
        """Return the names of the coordinates, and of the variables of a form."""
        size, letters = self.count - 2 * self.space.auxiliary, "xy" if self.space.on_shell else "x"
        names = [f"{letter}{i + 1}" for letter in letters for i in range(size // len(letters))]
        return names + ["X", "Y"] * self.space.auxiliary

    @cached_property
    def ring(self) -> MPolynomialRing:
        """The polynomials in all variables; wide if the generators and their products may need that."""
        names = self.coordinate_names() + [f"w{j + 1}" for j in range(self.size - self.count)]
        require(50 * len(names) ** 2, f"a ring in {len(names)} variables", "ask for the series")
        return multivariate_ring(self.field, names, self.reach)

    @cached_property
    def coordinate_ring(self) -> MPolynomialRing:
        """The polynomials in the coordinates alone."""
        return multivariate_ring(self.field, self.ring.variable_names()[: self.count], self.reach)

    def read(self, value: object) -> MPolynomial:
        """Return a user's polynomial in the coordinates."""
        return polynomial(self.coordinate_ring, read_terms(self.coordinate_ring, value))

    def embed(self, f: MPolynomial, component: int | None = None) -> MPolynomial:
        """Return a polynomial in the coordinates in :attr:`ring`, times one of the `w_j` if that is named."""
        tail = tuple(int(j == component) for j in range(self.size - self.count))
        return polynomial(self.ring, {e + tail: self.field(c) for e, c in terms_of(f).items()})

    def from_components(self, components: Sequence[object]) -> MPolynomial:
        """Return the polynomial of a map."""
        return sum(aligned([self.ring.zero(), *(self.embed(self.read(f), j) for j, f in enumerate(components))]))

    def components(self, f: MPolynomial) -> list[MPolynomial]:
        """Return the map of a polynomial."""
        parts: list[dict[Exponent, Scalar]] = [{} for _ in range(self.count, self.size)]
        for e, c in terms_of(f).items():
            parts[e[self.count :].index(1)][e[: self.count]] = c
        return aligned([polynomial(self.coordinate_ring, part) for part in parts]) if parts else []

    # Averages and invariance

    _NOT_FIXED = "the maximal torus fixes it, but the rest of the group does not"

    @cached_property
    def shell(self) -> Shell:
        """The moment map and the Poisson bracket."""
        return Shell(self)

    def normal_form(self, f: MPolynomial) -> MPolynomial:
        """Return the remainder modulo the moment map, which off shell is ``f``."""
        return self.shell.normal_form(f) if self.space.on_shell else f

    def trimmed(self, f: MPolynomial) -> MPolynomial:
        """Drop the homogeneous parts that vanish on shell, so that the degrees of ``f`` are those of its class."""
        normal = self.normal_form(f)
        if normal is f:
            return f
        kept, terms = set(map(self.multidegree, terms_of(normal))), terms_of(f)
        rest = {e: c for e, c in terms.items() if self.multidegree(e) in kept}
        return f if len(rest) == len(terms) else f.parent()(rest)

    def ideal(self, generators: Sequence[MPolynomial]) -> list[MPolynomial]:
        """Return a Groebner basis of some polynomials and, on shell, the moment map."""
        given = [f for f in (*generators, *(self.shell.ideal if self.space.on_shell else ())) if f]
        if len(given) < 2:
            return given
        found = isolated(lambda: list(map(terms_of, groebner_basis(given))), "a Groebner basis", "use fewer generators")
        return [polynomial(self.ring, terms) for terms in found]

    def quotient(self, f: MPolynomial, g: MPolynomial) -> MPolynomial:
        """Return an invariant whose product with the invariant ``g`` is ``f``; there must be one."""
        f, g, *moment = aligned([f, g, *(self.shell.ideal if self.space.on_shell else ())])
        return self.reynolds(f.lift([g, *moment])[0]) if moment and f else f // g

    @cached_property
    def _slice(self) -> list[int]:
        """The coordinates that vanish on a slice of the first summand that the identity component moves."""
        moving = [place for place, summand in enumerate(self.space.summands) if summand.is_moved()]
        if self.space.on_shell or not moving:
            return []
        return [self.places.index(moving[0]) + i for i in self.space.summands[moving[0]].slice()]

    def restricted(self, f: MPolynomial) -> MPolynomial:
        """Restrict an invariant to a subspace that meets a generic orbit: it has fewer terms and the same relations."""
        ends = self._slice
        if not ends:
            return f
        return f.parent()({e: c for e, c in terms_of(f).items() if not any(e[i] for i in ends)})

    def _substituted(self, f: MPolynomial, m: Matrix) -> MPolynomial:
        """Return `f(mx)`."""
        (f,) = aligned([f], f.total_degree())
        x = f.parent().gens()
        return f(*[sum(c * x[j] for j, c in row.dict().items()) for row in m.rows()]) if not f.is_constant() else f

    def _derivative(self, f: MPolynomial, entries: Entries) -> MPolynomial:
        """Apply an element of the Lie algebra, as a derivation."""
        (f,) = aligned([f], f.total_degree())
        x = f.parent().gens()
        degrees = f.degrees()
        return sum((c * x[j] * f.derivative(x[i]) for (i, j), c in entries.items() if degrees[i]), f.parent().zero())

    def is_fixed(self, exponent: Exponent) -> bool:
        """Return whether the diagonal part of the group fixes a monomial."""
        rows = self.congruences or ()
        if any(sum(map(mul, row, exponent)) for row in self.torus):
            return False
        return not any(sum(map(mul, angles, exponent)) % order for order, angles in rows)

    def reynolds(self, f: MPolynomial) -> MPolynomial:
        """Return the average over the group."""
        f = f.parent()({e: c for e, c in terms_of(f).items() if self.is_fixed(e)})
        if self.congruences is not None or not f:
            return f
        if len(self.matrices) > 1:
            f = sum(self._substituted(f, m) for m in steps(self.matrices, "averaging")) * QQ((1, len(self.matrices)))
        return self._over_the_identity_component(f)

    def raising_operators(self) -> list[Entries]:
        """Return operators whose common kernel, within weight 0, is the invariants of the identity component."""
        return [self.lie_algebra[raising] for raising, _ in self.space.group.roots]

    def _over_the_identity_component(self, f: MPolynomial) -> MPolynomial:
        """Return the average of a polynomial of weight 0 over the identity component."""
        for raising, lowering in self.space.group.roots:
            f = self._projected(f, self.lie_algebra[raising], self.lie_algebra[lowering])
        return f

    def _projected(self, f: MPolynomial, raising: Entries, lowering: Entries) -> MPolynomial:
        """On weight 0, the sum of the `(-1)^k F^k E^k/(k! (k + 1)!)` is the projection to the invariants of SU(2)."""
        raised = [f]
        while raised[-1]:
            raised.append(self._derivative(raised[-1], raising))
        total, scale = raised.pop(), 1
        for k in reversed(range(len(raised))):
            scale *= -(k + 1) * (k + 2)  # kept apart, since Singular is much faster on integers
            total = sum(aligned([raised[k] * scale, self._derivative(total, lowering)]))
        return total * QQ((1, scale))

    def invariant(self, f: MPolynomial) -> MPolynomial:
        """Return an invariant polynomial in the class of ``f``, or say why there is none."""
        if self._obstruction(f, lambda g: g) is None:
            return f
        reason = self._obstruction(f, self.normal_form)
        if reason is None:
            return self.reynolds(f)
        shown = tuple(self.components(f)) if self.is_module else (f,)
        text = str(shown[0] if len(shown) == 1 else shown)
        text = text if len(text) < 200 else "the polynomial"
        raise ValueError(f"{text} is not {'equivariant' if self.is_module else 'invariant'}: {reason}")

    def _obstruction(self, f: MPolynomial, reduce: Callable[[MPolynomial], MPolynomial]) -> str | None:
        """Say why a polynomial is not invariant, or return ``None``."""
        for e in terms_of(reduce(f)):
            if not self.is_fixed(e):
                term = polynomial(self.coordinate_ring, {e[: self.count]: 1})
                own, total = ([sum(map(mul, row[:end], e)) for row in self.torus] for end in (self.count, self.size))
                if not any(total):
                    return f"the finite part multiplies its term {term} by the wrong root of unity"
                has, needs = (
                    ", ".join(str(QQ(pair)) for pair in zip(weight, self.space.group.windings()))
                    for weight in (own, map(sub, own, total))
                )
                return f"its term {term} has weight {has}, not {needs}"
        if self.congruences is None:
            for i, m in enumerate(self.generators):
                if reduce(sum(aligned([self._substituted(f, m), -f]))):
                    return f"generator {i + 1} of the finite part changes it"
            if any(reduce(self._derivative(f, operator)) for operator in self.raising_operators()):
                return self._NOT_FIXED
        return None


class CartesianAction(Action):
    """The action on the components of tensors. Those are no weight vectors, so Casimir's operator takes the average."""

    _NOT_FIXED = "a rotation changes it"

    def __init__(self, space: Space) -> None:
        super().__init__(space)
        (self._weights,), self.torus = self.torus, [[0] * self.size]

    def coordinate_names(self) -> list[str]:
        shapes = [shape for summand in self.space.summands if (shape := summand.layout())]
        letters = tensor_letters(len(shapes), self.space.on_shell)
        return [(letter + name).rstrip("_") for letter, shape in zip(letters, shapes) for name in shape.names()]

    def raising_operators(self) -> list[Entries]:
        return self.lie_algebra

    def _over_the_identity_component(self, f: MPolynomial) -> MPolynomial:
        highest = {place: abs(a) for place, a in sorted(zip(self.places, self._weights), key=lambda pair: abs(pair[1]))}
        top = max([sum([highest[place] * k for place, k in zip(self.places, e)]) for e in terms_of(f)], default=0)
        for spin in steps(range(top // self.space.group.winding, 0, -1), "averaging"):
            casimir = -sum(self._derivative(self._derivative(f, turn), turn) for turn in self.lie_algebra)
            f -= casimir * QQ((1, spin * (spin + bool(self.space.group.roots))))
        return f


def tensor_letters(count: int, on_shell: bool) -> list[str]:
    """Return what stands before the indices in the coordinates of each tensor."""
    if count == 1 + on_shell:
        return ["x", "y"][:count]
    return list(ascii_lowercase[:count]) if count < 23 else [f"x{i + 1}_" for i in range(count)]


def action_on(space: Space) -> Action:
    """Return the action that suits the coordinates of a space."""
    kinds = {summand.layout() is not None for summand in space.summands + (space.target or ())}
    if len(kinds) > 1:
        raise NotImplementedError(
            "polynomial maps need a source and a target that are both a TensorRep, or neither; "
            "harmonic_representation() turns a TensorRep into the other kind"
        )
    return CartesianAction(space) if True in kinds else Action(space)
