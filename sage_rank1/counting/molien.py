r"""
The Molien-Weyl integral of a space, as a sum of constant terms.

The dimension of the maps to `W` in degree `m` is the mean over the group of the character of the polynomials times
that of `W` ([BHHKSW]_, Theorem 2.1). Evaluate both at the inverse of each element. By Weyl's formula that is

.. MATH::

    H(t) = \frac{1}{|F|} \sum_{f \in F} [z^0] \; w(z) \, \overline{\chi_W(z, f)} \; \frac{N(t, z, f)}{\prod (1 - x)^r},

where `x` runs over the eigenvalues of `(z, f)` on each summand, each times `t` to the summand's degree. Off shell `N`
is 1; on shell the group gives it, or for a very small shell a sum of such terms. An odd summand has no factor
below the line: its exterior algebra goes into `N`.

Elements of `F` that generate conjugate subgroups give Galois-conjugate terms, which
:mod:`.galois` adds up, so one of each rational class is enough. The exponents here are the twisted ones of
:mod:`..groups.interface`.

In the character of an exterior algebra, each anticommuting coordinate `x` gives `1 + x`, or with signs `1 - x`.

If the summands of degree 0 have an invariant of the torus, the integrand is no power series: only Weyl's factor or the
moment map makes the counts finite. The engine never meets such an integrand. It gets a finer grading instead.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat
from operator import le

from ..arithmetic.exponents import Exponent, Terms, collect, scaled
from ..arithmetic.root_systems import RootSystem
from ..groups.finite.interface import RationalClass
from ..groups.interface import Group, ShellTerm, Space
from ..groups.spectra import dual, graded, tensor
from ..groups.summand import Summand, spectrum_of
from ..polynomials.initial_ideal import shell_numerator, truncation
from ..residues import whole_series
from ..residues.analysis.vertices import in_an_invariant
from ..residues.arithmetic.integrals import exterior_character, merged, times_weyl_factor
from ..residues.problem import ConstantTerm, Factored, FactoredTerm, Integral
from ..runtime.cache import remember
from ..runtime.progress import steps
from .degrees import Grading
from .galois import cut_off, galois_sum

# With more, equal summands are counted first.
FEW_SUMMANDS = 20

INFINITE_PIECES = (
    "this grading makes the graded pieces infinite-dimensional: the summands of degree 0 have a non-constant "
    "invariant, and all its powers have degree 0; give some of them a positive degree"
)


def molien_integral(space: Space, grading: Grading, degree: int | None = None, box: Exponent | None = None) -> Integral:
    """Return the series as an integral, which need be right only up to a total ``degree`` and within a ``box``."""
    group, whole, grades = space.group, space.group.finite, grading.grades()
    if (free := _of_degree_zero(space, grading)) and not _is_linear_form(group, free):
        weights = [key[:-1] for key in spectrum_of(free.values(), whole.identity)]
        if in_an_invariant(weights):
            return remember(("integral", space, grading), partial(_by_finer_grading, space, grading))
    if box is not None and space.has_odd() and (plain := _as_even_as_possible(space, grading, box)) != space:
        return replace(molien_integral(plain, grading, degree, box), is_cut=True)
    is_cut, classes, rank = False, whole.rational_classes(), len(grading.names)
    if degree is not None and space.has_odd():
        odd = [(s.dimension(), d[:grades]) for s, d in zip(space.summands, grading.degrees) if s.is_odd]
        is_cut = degree < sum([size * sum(d) for size, d in odd]) or not all([_is_within(d, box) for _, d in odd])
    odd_degree = degree if is_cut else None
    bound = truncation(space, grading.degrees, grades, degree) if space.needs_initial_ideal() else 0
    systems: Sequence[RootSystem] = group.untwisted if group.rank > 1 else ()
    # The largest orders come first, so that a refusal comes early.
    ordered = steps(sorted(classes, key=lambda c: -c.order), "conjugacy classes") if classes[1:] else classes
    terms: Iterable[FactoredTerm] = (
        term for component in ordered for term in _integrand(space, grading, component, box, bound, bool(systems))
    )
    written: Sequence[ConstantTerm]
    if group.rank > 1 and (systems or classes[1:] or space.has_odd() or space.on_shell):
        # With several circles a quadrature may never need the long products in the numerator.
        terms = list(terms)
        columns = list(map(any, zip(*[e[rank:] for term in terms for part in term.parts() for e in part])))
        # A simple factor that moves nothing integrates to 1.
        systems = [system for system in systems if any(columns[system.first : system.places().stop])]
        write = partial(_written_out, terms, grading, systems, degree, odd_degree)
        written = Factored(terms, -1 if grading.signed else 1, systems, lambda: write()[0])
        is_shortened = degree is not None and len(classes) > 1
    else:
        written, is_shortened = _written_out(terms, grading, systems, degree, odd_degree)
    return Integral(written, whole.size, rank, is_cut or is_shortened or bool(bound), grading.charges, group.rank)


def _of_degree_zero(space: Space, grading: Grading) -> dict[int, Summand]:
    """Return the even summands of degree 0, by their places."""
    grades = grading.grades()
    pairs = enumerate(zip(space.summands, grading.degrees))
    return {i: summand for i, (summand, degree) in pairs if not any(degree[:grades]) and not summand.is_odd}


def _is_linear_form(group: Group, summands: dict[int, Summand]) -> bool:
    """Return whether the identity component is SU(2), and some summands are its one doublet."""
    is_doublet = [summand.dimension() == 2 and summand.is_moved() for summand in summands.values()]
    return group.is_su2() and is_doublet == [True]


def _by_finer_grading(space: Space, grading: Grading) -> Integral:
    """Take the series with the total degree as one more variable, in lowest terms, and then set that to 1."""
    group, rank, free = space.group, len(grading.names), _of_degree_zero(space, grading)
    # Without a dual of each, the summands of degree 0 lie in the shell, so their invariants give a quick refusal.
    duals = {j for i, j in space.moving_pairs() if i in free}
    if group.quotient_dimension([summand for i, summand in free.items() if i not in duals]):
        raise ValueError(INFINITE_PIECES)
    finer = grading._replace(names=("s", *grading.names), degrees=tuple([(1, *d) for d in grading.degrees]))
    fraction = whole_series(molien_integral(space, finer))
    if not all([any(e[1 : finer.grades()]) for e in fraction.factors]):
        raise ValueError(INFINITE_PIECES)
    images = [tuple([int(i == j) for j in range(rank)]) for i in range(-1, rank)]
    return fraction.regraded(images).reduced().integral(grading.charges, group.rank)


def _written_out(
    terms: Iterable[FactoredTerm],
    grading: Grading,
    systems: Sequence[RootSystem],
    degree: int | None,
    odd_degree: int | None,
) -> tuple[tuple[ConstantTerm, ...], bool]:
    """Return the terms with no root of unity and no product left, and whether that cut them to the ``degree``."""
    found, is_cut, grades, rank = [], False, grading.grades(), len(grading.names)
    for numerator, factors, odd, order in terms:
        circles = len(next(iter(numerator))) - rank - 1
        if min(factors.values(), default=0) < 0:
            relations = {e: -r for e, r in factors.items() if r < 0}
            factors = {e: r for e, r in factors.items() if r > 0}
            numerator = tensor(exterior_character(relations, -1, order, grades, None), numerator, order)
        if odd:
            sign = -1 if grading.signed else 1
            numerator = tensor(exterior_character(odd, sign, order, grades, odd_degree), numerator, order)
        cut = None if degree is None or not numerator else cut_off(numerator, factors, order, grades, degree)
        is_cut = is_cut or cut is not None
        numerator, factors = cut or (numerator, factors)
        if numerator:
            term = galois_sum(numerator, factors, order, circles == 1 and not grading.charges)
            found.append(times_weyl_factor(term, systems, rank) if systems and term.numerator else term)
    return merged(found) if len(found) > 1 else tuple([term for term in found if term.numerator]), is_cut


def _as_even_as_possible(space: Space, grading: Grading, box: Exponent) -> Space:
    """An odd summand that the box holds only to the first power counts as an even one, which is far cheaper."""
    squares = [scaled(degree[: grading.grades()], 2) for degree in grading.degrees]
    summands = [
        s if grading.signed or _is_within(square, box) else s.even() for s, square in zip(space.summands, squares)
    ]
    return space._replace(summands=tuple(summands))


def _is_within(degree: Exponent, box: Exponent | None) -> bool:
    return box is None or all(map(le, degree, box))


def _integrand(
    space: Space, grading: Grading, component: RationalClass, box: Exponent | None, bound: int, omits_roots: bool
) -> Iterator[FactoredTerm]:
    """Iterate over the terms of one rational class. The bounds cut them, and they may omit the root systems."""
    group, (f, order, subgroups), zero = space.group, component, (0,) * len(grading.names)
    one, grades, sign = zero + (0,) * (group.rank + 1), grading.grades(), -1 if grading.signed else 1
    coset = group.coset(f)
    weight = {(*zero, *a): c * subgroups for a, c in (coset.rest if omits_roots else coset.weyl_factor()).items()}
    if space.target is not None:
        parts = [spectrum_of([s for s in space.target if s.is_odd == is_odd], f) for is_odd in (False, True)]
        character = collect([*parts[0].items(), *((key, sign * r) for key, r in parts[1].items())])
        weight = tensor(weight, graded(dual(character, order), zero), order)
    pieces = [ShellTerm({one: 1})]
    if space.needs_initial_ideal():
        pieces = [ShellTerm(shell_numerator(space, grading.degrees, f, bound))]
    elif space.moving_pairs():
        pieces = group.shell(space.summands, grading.degrees, f)
    has_linear_form = _is_linear_form(group, _of_degree_zero(space, grading))
    for numerator, omitted, relations in pieces:
        kept = list(zip(space.summands, grading.degrees))
        kept = [pair for i, pair in enumerate(kept) if i not in omitted] if omitted else kept
        powers: Terms = {}
        odd: Terms = {}
        for (summand, degree), count in Counter(kept).items() if len(kept) > FEW_SUMMANDS else zip(kept, repeat(1)):
            if summand.is_odd:
                eigenvalues, total = graded(summand.spectrum(f), degree) if _is_within(degree, box) else {}, odd
            else:
                eigenvalues, total = graded(summand.spectrum(f), degree), powers
                if has_linear_form and not any(degree[:grades]):
                    # Against Weyl's factor, the polynomials on a linear form count as those on its weight 1.
                    eigenvalues = {x: r for x, r in eigenvalues.items() if x[-2] == 1}
            for x, r in eigenvalues.items():
                total[x] = total.get(x, 0) + count * r
        numerator = weight if numerator == {one: 1} else tensor(weight, numerator, order)
        if relations:
            powers = collect([*powers.items(), *[(x, -r) for x, r in relations.items()]])
        if numerator:
            yield FactoredTerm(numerator, powers, odd, order)
