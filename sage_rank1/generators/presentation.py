"""The generators and relations of one algebra or module, each found once by the method that suits the group."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, Protocol, Self, TypeAlias

from sage.modules.free_module_element import vector
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.structure.element import Vector

from ..arithmetic.exponents import Exponent, collect
from ..polynomials.action import Action
from ..polynomials.averages.expansions import TermArrays
from ..polynomials.bases import well_scaled
from ..polynomials.monomials import CHEAPER, markov_basis
from ..polynomials.rings import holding, is_wide, leading_exponent, normalised, polynomial
from ..polynomials.spans import Products, Word, exponent_of
from ..reading.polynomials import terms_of
from ..residues.arithmetic.fraction import Fraction
from ..runtime.algorithms import note
from ..runtime.kinds import MPolynomialRing, Scalar
from ..runtime.limits import Budget, OutOfReach, approximately, option, require
from ..runtime.processes import isolated
from ..runtime.progress import Progress, steps
from ..series.conversions import multivariate_ring
from ..series.hilbert_series import fraction_of
from .hironaka import Parameter, Quotients, by_groebner_bases, hironaka
from .relations import Expanded, Oracle, missing_relations
from .search import Counts, Proven, Request

FEWER_RELATIONS = "ask for relations(max_degree=...), with a low degree"
# Up to this degree, the dimensions are counted one by one and not read off the series.
LOW_DEGREE = 60
# Memory for a generator that is not held as arrays.
BYTES_PER_GENERATOR = 3000


class Unexpanded(Protocol):
    """A polynomial that is kept in a shorter form."""

    def expanded(self) -> MPolynomial: ...


# A generator before it is an element: a polynomial, its arrays, or a shorter form.
Generator: TypeAlias = Any
Finder = Callable[[Request], Sequence[Generator]]


class Presentation:
    """
    The generators and relations on which ``action`` acts. For a module, ``algebra`` presents its invariants.

    A module `M` over `R` is presented as the algebra `R \\oplus M` with `M^2 = 0`, its degrees raised by 1. With a
    ``bound``, only the generators and relations up to that degree belong to it. The first of the ``finders`` gives the
    generators.
    """

    def __init__(
        self,
        action: Action,
        counts: Counts,
        finders: Mapping[str, Finder],
        proven: Proven,
        algebra: Self | None = None,
        bound: int | None = None,
    ) -> None:
        self.action, self.counts, self.algebra, self.bound = action, counts, algebra, bound
        self._finders, self._proven = finders, proven
        self._generators: list[Generator] | None = None
        self.expanded: list[MPolynomial] | None = None
        self._relations: list[MPolynomial] | None = None
        self._products: Products | None = None

    def _memory_(self) -> int:
        held = [
            f.coefficients.nbytes if isinstance(f, TermArrays) else BYTES_PER_GENERATOR for f in self._generators or ()
        ]
        return sum(held) + sum(200 + 100 * f.number_of_terms() for f in self.expanded or ())

    def _degree(self, f: Generator) -> int:
        return self.action.degree_of(f)

    def _expand(self, f: Generator) -> MPolynomial:
        return self.action.expanded(f)

    def up_to(self, bound: int) -> Self:
        """Return the part up to a degree."""
        algebra = None if self.algebra is None else self.algebra.up_to(bound)
        part = type(self)(self.action, self.counts, self._finders, self._proven, algebra, bound)
        if self._generators is not None:
            part._generators = [f for f in self._generators if self._degree(f) <= bound]
        if self.expanded is not None:
            part.expanded = [f for f in self.expanded if self.action.degree_of(f) <= bound]
        return part

    def _find(self, name: str, proven: Proven) -> list[Generator]:
        """Run one method."""
        note(name)
        request = Request(self.action, self.bound, self.counts, self._invariants, proven)
        return well_scaled(self.action, self._finders[name](request))

    def generators(self) -> list[Generator]:
        """Return the generators."""
        if self._generators is None:
            self._generators = self._find(next(iter(self._finders)), self._proven)
        return self._generators

    def methods(self) -> dict[str, Callable[[], list[Generator]]]:
        """Return the methods that apply, each as a fresh search. One with no bound of its own takes the best one's."""

        def up_to_the_top() -> range:
            return range(max(self.degrees(), default=0) + 1)

        return {name: partial(self._find, name, up_to_the_top) for name in self._finders}

    def polynomials(self) -> list[MPolynomial]:
        """Return the generators, expanded."""
        if self.expanded is None:
            self.expanded = list(map(self._expand, steps(self.generators(), "expanding")))
        return self.expanded

    def degrees(self) -> list[int]:
        """Return the degree of each generator."""
        return list(map(self._degree, self.generators()))

    def _invariants(self) -> list[MPolynomial]:
        """For a module, return the generators of its invariants, in the ring of all variables."""
        return [] if self.algebra is None else list(map(self.action.embed, self.algebra.polynomials()))

    @cached_property
    def _all_generators(self) -> list[MPolynomial]:
        return self._invariants() + self.polynomials()

    def _degrees(self) -> list[int]:
        """Return the degrees of the variables of :attr:`ring`."""
        raised = [d + self.action.is_module for d in self.degrees()]
        return raised if self.algebra is None else self.algebra.degrees() + raised

    def oracle(self) -> Oracle:
        """Return what decides the dependence of products; its generators are in reverse order."""
        return Expanded(self.action, self._all_generators[::-1])

    def quotients(self, progress: Progress, budget: Budget) -> Quotients:
        """Return what finds a basis modulo parameters."""
        return partial(by_groebner_bases, self.action, self.polynomials())

    def decomposition(self, degrees: Sequence[int] | None) -> tuple[list[Parameter], list[Word]]:
        """Return primary invariants, of these ``degrees`` if they are given, and secondary ones."""
        what, allowed = "the search for primary invariants", float(option("proof_time"))
        of_generators, series, budget = self.degrees(), self.counts.series(), Budget(allowed)
        try:
            return isolated(
                lambda: hironaka(of_generators, series, self.quotients(Progress(what), budget), degrees, budget),
                what,
                "ask for gens()",
            )
        except OutOfReach:
            raise NotImplementedError(
                f"no primary invariants can be proven within {allowed:g} s of work, as there are too many "
                "secondary ones; allow more with sage_rank1.options.proof_time = <seconds>"
            ) from None

    @cached_property
    def ring(self) -> MPolynomialRing:
        """The ring with a variable for each generator."""
        degrees, count = self._degrees(), len(self.generators())
        names = [f"g{i + 1}" for i in range(len(degrees))]
        if self.action.is_module:
            names[len(names) - count :] = [f"e{i + 1}" for i in range(count)]
        require(100 * len(names) ** 2, f"a ring in {len(names)} variables", CHEAPER)
        return self._ring_in(names, degrees)

    def _ring_in(self, names: Sequence[str], degrees: list[int]) -> MPolynomialRing:
        """Return a ring of polynomials with these degrees."""
        field = self.action.field
        if not names:
            return multivariate_ring(field, [])
        kind = {"implementation": "generic"} if is_wide(self.action.ring) else {}
        return PolynomialRing(field, len(names), names, order=TermOrder("wdegrevlex", degrees), **kind)

    def relations(self) -> list[MPolynomial]:
        """Return minimal relations; for a module, those that are linear in its generators."""
        if self._relations is None:
            ring = self.ring
            found = [normalised(polynomial(ring, terms)) for terms in self._find_relations()]
            self._relations = sorted(sorted(well_scaled(self.action, found), reverse=True), key=lambda f: f.degree())
        return self._relations

    def _find_relations(self) -> list[dict[Exponent, Scalar]]:
        """Return the terms of each minimal relation."""
        action, generators = self.action, self.generators()
        if not generators or (self.algebra is None and len(generators) == 1 and not action.space.on_shell):
            return []
        is_toric = self.algebra is None and action.congruences is not None and not action.space.on_shell
        if is_toric and self.bound is None:
            require(
                4 * len(generators) ** 3,
                f"a search for all relations among {len(generators)} generators",
                FEWER_RELATIONS,
            )
            rows = markov_basis(list(map(leading_exponent, self.polynomials())), FEWER_RELATIONS)
            return [{tuple(max(sign * k, 0) for k in row): sign for sign in (1, -1)} for row in rows]
        # With the lowest generators last, the leading monomials avoid a system of parameters, and stay few.
        degrees = self._degrees()[::-1]
        ring = self._ring_in(self.ring.variable_names()[::-1], degrees)
        require(1000 * sum(degrees), f"a relation of degree near {approximately(sum(degrees))}", FEWER_RELATIONS)
        linear, known = 0, []
        if self.algebra is not None:
            linear = len(generators)
            tables = (terms_of(f).items() for f in self.algebra.relations())
            known = [polynomial(ring, {(0,) * linear + e[::-1]: c for e, c in table}) for table in tables]
        truth: Fraction | list[int]
        if self.bound is not None and self.bound <= LOW_DEGREE:
            truth = [0] * bool(linear) + [
                int(self.counts.dimension(d)) for d in steps(range(self.bound + 1), "dimensions")
            ]
        else:
            truth = fraction_of(self.counts.series()) * Fraction.from_terms({(int(linear > 0),): 1}, {}, 1)
        top = None if self.bound is None else self.bound + bool(linear)

        def search() -> list[dict[Exponent, Scalar]]:
            found = missing_relations(self.oracle(), degrees, ring, known, linear, truth, top)
            return [{e[::-1]: c for e, c in terms_of(f).items()} for f in found]

        return isolated(search, "the search for relations", FEWER_RELATIONS)

    def express(self, f: MPolynomial | Unexpanded) -> MPolynomial:
        """Return an invariant in terms of the generators."""
        f = f if isinstance(f, MPolynomial) else f.expanded()
        action, generators, ring = self.action, self._all_generators, self.ring
        terms = terms_of(action.normal_form(f))
        if action.congruences is not None:
            exponents = list(map(leading_exponent, generators))
            return polynomial(ring, {_factorised(e, exponents): c for e, c in terms.items()})
        if self._products is None:
            self._products = Products(action, generators)
        parts: dict[Exponent, dict[Exponent, Scalar]] = {}
        for e, c in terms.items():
            parts.setdefault(action.multidegree(e), {})[e] = c
        words = [
            (exponent_of(word, len(generators)), c)
            for degree, part in parts.items()
            for word, c in self._products.span(degree).reduce(polynomial(action.ring, part))[1].items()
        ]
        return polynomial(ring, collect(words))

    def coefficients(self, f: MPolynomial) -> Vector:
        """Return the coefficients of a polynomial that is linear in the generators of a module."""
        assert self.algebra is not None
        ring, count = self.algebra.ring, len(self.algebra.generators())
        if not all(c in ring.base_ring() for c in f.coefficients()):
            ring = ring.change_ring(self.action.field)
        ring = holding(ring, max(map(max, terms_of(f)), default=0))
        parts: list[dict[Exponent, Scalar]] = [{} for _ in self.generators()]
        for e, c in terms_of(f).items():
            parts[e[count:].index(1)][e[:count]] = ring.base_ring()(c)
        return vector(ring, [ring(part) for part in parts])


def _factorised(exponent: Exponent, generators: Sequence[Exponent]) -> Exponent:
    """Divide greedily: the quotient of two invariant monomials is invariant."""
    powers = []
    for generator in generators:
        powers.append(min(e // g for e, g in zip(exponent, generator) if g))
        if powers[-1]:
            exponent = tuple([e - powers[-1] * g for e, g in zip(exponent, generator)])
    return tuple(powers)
