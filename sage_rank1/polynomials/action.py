r"""
The action of a group on polynomials: its variables and matrices, the test of invariance, and the moment map.

An equivariant map with components `f_j` is kept as the invariant `\sum f_j w_j`, where the extra variables `w_j` are
coordinates on the dual of the target. Everything that is written for invariants then serves covariants too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from math import inf, prod
from operator import mul, sub
from string import ascii_lowercase

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, identity_matrix
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..arithmetic.exponents import Exponent
from ..arithmetic.fields import in_field, matrix_in, named_apart
from ..groups.interface import Space
from ..groups.summand import Entries
from ..reading.polynomials import read_terms, terms_of
from ..runtime.kinds import MPolynomialRing, Scalar
from ..runtime.limits import TooLargeError, approximately, require
from ..runtime.progress import steps
from ..series.conversions import multivariate_ring
from .averages.expansions import TermArrays
from .averages.pieces import average_of
from .averages.variables import SummandOrDual, Variables, finite_matrix
from .rings import aligned, groebner_basis, isolated_groebner_basis, leading_exponent, polynomial, remainder


def is_plainly_rational(space: Space) -> bool:
    """Return ``True`` only if the invariants are defined over the rationals; this computes no matrices."""
    if len({summand.lie_basis() for summand in space.summands}) > 1:
        return False
    if all(summand.is_plainly_rational() for summand in space.summands):
        return True
    return all(summand.diagonal() is not None for summand in space.summands)


class Shell:
    """The pairing of a representation with its dual, and the moment map and Poisson bracket that come from it."""

    def __init__(self, action: Action) -> None:
        self._action = action
        self._half = action.count // 2
        self._basis: tuple[float, list[MPolynomial]] = 0, []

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

        def restricted(matrices: Sequence[Matrix]) -> list[tuple[Matrix, Matrix]]:
            return [(m.submatrix(start, start, size, size).T, m.submatrix(other, other, size, size)) for m in matrices]

        first = matrix(field, size, size, seeds[0], sparse=False)
        if len(seeds) == 1 and all([left * first * right == first for left, right in restricted(action.generators)]):
            return first / next(filter(None, first.list()))
        pairs = restricted(action.matrices)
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

    def ideal(self, degree: int | None = None) -> list[MPolynomial]:
        """Return a Groebner basis of the moment map, which may stop at ``degree``."""
        if self._basis[0] < (inf if degree is None else degree):
            components = list(filter(None, self.moment_map))
            if len(components) <= 3 or not self._action.group.simple:  # these are quick
                self._basis = inf, groebner_basis(components)
            else:
                self._basis = degree or inf, isolated_groebner_basis(components, "ask for a lower degree", degree or 0)
        return self._basis[1]

    def normal_form(self, f: MPolynomial) -> MPolynomial:
        """Return the remainder modulo the moment map."""
        return remainder(f, self.ideal(int(f.total_degree())))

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


class Action(Variables):
    """The action on the polynomials of a space; on shell, on their classes modulo the moment map."""

    # The variables and their degrees

    def __init__(self, space: Space) -> None:
        self.space = space
        first_dual = len(space.summands) - space.auxiliary
        summands = space.summands + tuple([summand.even() for summand in space.target or ()])
        if len({summand.lie_basis() for summand in summands}) > 1:
            summands = tuple([summand.in_group_basis() for summand in summands])
        super().__init__(space.group, [SummandOrDual(summand, i >= first_dual) for i, summand in enumerate(summands)])
        self.places = [place for place, size in enumerate(self.sizes) for _ in range(size)]
        self.count = sum(self.sizes[: len(space.summands)])
        self.is_module = space.target is not None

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
    def field(self) -> Parent:
        """The field of the matrices. Its generator is not named as a coordinate is."""
        try:
            found = super().field
        except TooLargeError as error:
            has_roots = any([factor.summand.scales() for factor in self.factors])
            raise TooLargeError(f"{error}; ask for the series" + ", or for basis_array(d)" * has_roots) from None
        return found if found is QQ else named_apart(found, self.coordinate_names())

    @cached_property
    def generators(self) -> list[Matrix]:
        """The matrices of the generators of the finite part."""
        elements = self.group.finite.generators() if self.factors else ()
        blocks = ([matrix_in(finite_matrix(factor, f), self.field) for factor in self.factors] for f in elements)
        return [block_diagonal_matrix(by_factor, subdivide=False).dense_matrix() for by_factor in blocks]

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
        return list(map(self.operator, range(self.group.dimension)))

    def coordinate_names(self) -> list[str]:
        """Return the names of the coordinates, and of the variables of a form."""
        summands = self.space.summands[: len(self.space.summands) - self.space.auxiliary]
        given = [name for summand in summands for name in summand.names()]
        size = self.count - 2 * self.space.auxiliary
        if len(set(given)) == size > 0:
            return given
        if summands and all(shapes := [summand.layout() for summand in summands]):
            prefixes = tensor_letters(len(shapes), self.space.on_shell)
            return [
                (prefix + name).rstrip("_")
                for prefix, shape in zip(prefixes, shapes)
                if shape
                for name in shape.names()
            ]
        letters = "xy" if self.space.on_shell else "x"
        names = [f"{letter}{i + 1}" for letter in letters for i in range(size // len(letters))]
        return names + ["X", "Y"] * self.space.auxiliary

    @cached_property
    def ring(self) -> MPolynomialRing:
        """The polynomials in all variables; wide if the generators and their products may need that."""
        names = self.coordinate_names()
        letter = "w" * (1 + max([len(name) - len(name.lstrip("w")) for name in names], default=0))
        names += [f"{letter}{j + 1}" for j in range(self.size - self.count)]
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
        return polynomial(self.ring, {e + tail: in_field(c, self.field) for e, c in terms_of(f).items()})

    def expanded(self, f: MPolynomial | TermArrays) -> MPolynomial:
        """Return a polynomial of the engine in :attr:`ring`."""
        return polynomial(self.ring, f.terms(self.size)) if isinstance(f, TermArrays) else f

    def degree_of(self, f: MPolynomial | TermArrays) -> int:
        """Return the total degree of a homogeneous polynomial, as :meth:`degree` counts it."""
        if isinstance(f, TermArrays):
            return f.degree(self.count - 2 * self.space.auxiliary)
        return self.degree(leading_exponent(f))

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
        given = [f for f in (*generators, *(self.shell.ideal() if self.space.on_shell else ())) if f]
        return given if len(given) < 2 else isolated_groebner_basis(given, "use fewer generators")

    def quotient(self, f: MPolynomial, g: MPolynomial) -> MPolynomial:
        """Return an invariant whose product with the invariant ``g`` is ``f``; there must be one."""
        f, g, *moment = aligned([f, g, *(self.shell.ideal() if self.space.on_shell else ())])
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

    def reynolds(self, f: MPolynomial) -> MPolynomial:
        """Return the average over the group."""
        return polynomial(f.parent(), average_of(self, terms_of(f)))

    def _killing_operators(self) -> list[Entries]:
        """Return operators whose common kernel, within weight 0, is the invariants of the identity component."""
        summands = [factor.summand for factor in self.factors]
        casimirs = self.group.casimirs(summands, [[0] * len(summands)]) if summands else []
        return [self.lie_algebra[k] for k in {first for casimir in casimirs for _, _, first in casimir.terms}]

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
                of_source, total = (
                    [sum(map(mul, row[:end], e)) for row in self.torus] for end in (self.count, self.size)
                )
                if not any(total):
                    return f"the finite part multiplies its term {term} by the wrong root of unity"
                has, needs = (
                    ", ".join(str(QQ(pair)) for pair in zip(weight, self.space.group.windings()))
                    for weight in (of_source, map(sub, of_source, total))
                )
                return f"its term {term} has weight {has}, not {needs}"
        if self.congruences is None:
            for i, m in enumerate(self.generators):
                if reduce(sum(aligned([self._substituted(f, m), -f]))):
                    return f"generator {i + 1} of the finite part changes it"
            if any(reduce(self._derivative(f, operator)) for operator in self._killing_operators()):
                if all(self.has_weight_basis):
                    return "the maximal torus fixes it, but the rest of the group does not"
                return "a rotation changes it"
        return None


def tensor_letters(count: int, on_shell: bool) -> list[str]:
    """Return what stands before the indices in the coordinates of each tensor."""
    if count == 1 + on_shell:
        return ["x", "y"][:count]
    return list(ascii_lowercase[:count]) if count < 23 else [f"x{i + 1}_" for i in range(count)]
