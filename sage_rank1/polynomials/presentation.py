"""The generators and relations of one algebra or module, each found once by the method that suits the group."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder

from ..residues.problem import Exponent, collect
from ..runtime.isolation import isolated
from ..runtime.limits import approximately, option, require
from ..runtime.progress import steps
from ..series.conversions import multivariate_ring, terms_of
from .action import Action
from .bases import in_order
from .circle_generators import averaged_generators, diagonal_generators
from .lattice import CHEAPER, markov_basis
from .relations import missing_relations
from .rings import holding, is_wide, leading_exponent, monomial, normalised, polynomial
from .spans import Products, exponent_of
from .su2_generators import searched_generators


class Presentation:
    """
    ``dimension`` and ``series`` count in the total grading. For a module, ``algebra`` presents its invariants.

    A module `M` over `R` is presented as the algebra `R \\oplus M` with `M^2 = 0`, its degrees raised by 1.
    """

    def __init__(
        self,
        action: Action,
        dimension: Callable[[int], Any],
        series: Callable[[], Any],
        algebra: Presentation | None = None,
    ) -> None:
        self._action, self._dimension, self._series, self._algebra = action, dimension, series, algebra
        self._complete: list[Any] | None = None
        self._proof: Sequence[Exponent] | None = None
        self._relations: list[Any] | None = None
        self._products: Products | None = None

    def _bytes(self) -> int:
        return sum(200 + 100 * f.number_of_terms() for f in self._complete or ())

    def generators(self, bound: int | None = None) -> list[Any]:
        """Return the generators up to degree ``bound``."""
        if self._complete is None:
            found = self._search(bound)
            if bound is not None:
                return found
            self._complete = found
        degree = self._action.degree
        return self._complete if bound is None else [f for f in self._complete if degree(leading_exponent(f)) <= bound]

    def _invariants(self, bound: int | None = None) -> list[Any]:
        return [] if self._algebra is None else list(map(self._action.embed, self._algebra.generators(bound)))

    def _search(self, bound: int | None) -> list[Any]:
        action, ring = self._action, self._action.ring
        if action.congruences is not None:
            exponents = diagonal_generators(action, bound, [] if bound is None else self._invariants(bound))
            return [monomial(ring, e) for e in steps(exponents, "generators")]
        invariants = self._invariants(bound)
        is_circle = len(action.lie_algebra) == 1

        def search() -> tuple[list[Any], Sequence[Exponent] | None]:
            if is_circle:
                found, proof = averaged_generators(action, bound, invariants), None
            else:
                proof = self._algebra._proof if self._algebra else None
                found, proof = searched_generators(action, self._dimension, bound, invariants, proof)
            return list(map(terms_of, found)), proof

        seconds = None if is_circle or bound is not None else float(option("proof_time"))
        try:
            found, proof = isolated(search, "the search for generators", CHEAPER, seconds)
        except TimeoutError:
            raise NotImplementedError(
                f"no list of generators was proven complete within {seconds:g} s; ask for gens(max_degree=...), which "
                "gives all generators up to a degree, or allow more time with sage_rank1.options.proof_time = <seconds>"
            ) from None
        if bound is None:
            self._proof = proof
        return in_order(action, [polynomial(ring, terms) for terms in found])

    @cached_property
    def _all_generators(self) -> list[Any]:
        return self._invariants() + self.generators()

    def _degrees(self) -> list[int]:
        degrees = [
            [self._action.degree(leading_exponent(f)) for f in part] for part in (self._invariants(), self.generators())
        ]
        return degrees[0] + [d + self._action.is_module for d in degrees[1]]

    @cached_property
    def ring(self) -> Any:
        """The ring with a variable for each generator."""
        degrees, own, field = self._degrees(), len(self.generators()), self._action.field
        names = [f"g{i + 1}" for i in range(len(degrees))]
        if self._action.is_module:
            names[len(names) - own :] = [f"e{i + 1}" for i in range(own)]
        require(100 * len(names) ** 2, f"a ring in {len(names)} variables", CHEAPER)
        if not names:
            return multivariate_ring(field, [])
        kind = {"implementation": "generic"} if is_wide(self._action.ring) else {}
        return PolynomialRing(field, len(names), names, order=TermOrder("wdegrevlex", degrees), **kind)

    def relations(self) -> list[Any]:
        """Return minimal relations; for a module, those that are linear in its generators."""
        if self._relations is None:
            ring = self.ring
            found = [normalised(polynomial(ring, terms)) for terms in self._find_relations()]
            self._relations = sorted(sorted(found, reverse=True), key=lambda f: f.degree())
        return self._relations

    def _find_relations(self) -> list[dict[Exponent, Any]]:
        action, own = self._action, self.generators()
        if not own or (self._algebra is None and len(own) == 1 and not action.space.on_shell):
            return []
        if self._algebra is None and action.congruences is not None and not action.space.on_shell:
            rows = markov_basis(list(map(leading_exponent, own)))
            return [{tuple(max(sign * k, 0) for k in row): sign for sign in (1, -1)} for row in rows]
        generators, degrees, ring = self._all_generators, self._degrees(), self.ring
        require(1000 * sum(degrees), f"a relation of degree near {approximately(sum(degrees))}", CHEAPER)
        series, known = self._series(), []
        if self._algebra is not None:
            series = self._algebra._series() + series * series.parent().gens()[0]
            known = [ring({e + (0,) * len(own): c for e, c in terms_of(f).items()}) for f in self._algebra.relations()]
            known += [e * f for e, f in combinations_with_replacement(ring.gens()[-len(own) :], 2)]
        return isolated(
            lambda: list(
                map(terms_of, missing_relations(action, generators, degrees, ring, known, series._expanded()))
            ),
            "the search for relations",
            "ask for the series, whose plethystic_log counts the first relations",
        )

    def express(self, f: Any) -> Any:
        """Return an invariant polynomial in terms of the generators."""
        action, generators, ring = self._action, self._all_generators, self.ring
        terms = terms_of(action.normal_form(f))
        if action.congruences is not None:
            exponents = list(map(leading_exponent, generators))
            return polynomial(ring, {_factorised(e, exponents): c for e, c in terms.items()})
        if self._products is None:
            self._products = Products(action, generators)
        parts: dict[Exponent, dict[Exponent, Any]] = {}
        for e, c in terms.items():
            parts.setdefault(action.multidegree(e), {})[e] = c
        words = [
            (exponent_of(word, len(generators)), c)
            for degree, part in parts.items()
            for word, c in self._products.span(degree).reduce(polynomial(action.ring, part))[1].items()
        ]
        return polynomial(ring, collect(words))

    def coefficients(self, f: Any) -> Any:
        """Return the coefficients of a polynomial that is linear in the generators of a module."""
        assert self._algebra is not None
        ring, count = self._algebra.ring, len(self._algebra.generators())
        if not all(c in ring.base_ring() for c in f.coefficients()):
            ring = ring.change_ring(self._action.field)
        ring = holding(ring, max(map(max, terms_of(f)), default=0))
        parts: list[dict[Exponent, Any]] = [{} for _ in self.generators()]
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
