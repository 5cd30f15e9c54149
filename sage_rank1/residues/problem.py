r"""
The problem that the engine solves, and its residues.

A residue in one variable is a *section*: every ``stride``-th coefficient of a rational function.

At the poles `z^\alpha = t`, put `t = u^\alpha` and `z = \zeta u`. The other factors become a fraction `f(\zeta u)`, and
the residues add up to its mean over the `\alpha`-th roots of unity `\zeta`. That mean keeps the powers `u^{\alpha d}`:

.. MATH::

    \frac{1}{\alpha} \sum_{\zeta^\alpha = 1} f(\zeta u) = \sum_d t^d \, [u^{\alpha d}] f.

For the weights `-1, -2, 1, 2`, the poles `z^2 = t` give the stride 2 and `f = 1/((1 - u)(1 - u^3)(1 - u^4))`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb, gcd, prod
from typing import NamedTuple, overload

from ..arithmetic.exponents import Exponent, Terms, collect, substituted
from ..arithmetic.root_systems import RootSystem

# With more powers than this, their number of monomials is slow to find, and bounds nothing.
FEW_POWERS = 100


@dataclass(frozen=True)
class ConstantTerm:
    r"""
    The constant term in `z` of ``numerator`` over the product of the `(1 - t^m z^a)^r`.

    ``factors`` maps each ``(*m, a)`` to its ``r``. Every factor is expanded as a geometric series, and those of degree
    0 have weights `a` of one strict sign. :class:`Integral` says which entries of `m` may be negative.
    """

    numerator: Terms
    factors: Terms

    def faithful(self) -> ConstantTerm:
        """Return the same series with coprime weights."""
        g = gcd(*[factor[-1] for factor in self.factors])
        if g == 1:
            return self
        if g == 0:
            return ConstantTerm({e: c for e, c in self.numerator.items() if e[-1] == 0}, self.factors)
        return ConstantTerm(
            {(*e[:-1], e[-1] // g): c for e, c in self.numerator.items() if e[-1] % g == 0},
            {(*e[:-1], e[-1] // g): r for e, r in self.factors.items()},
        )

    def mirrored(self) -> ConstantTerm:
        """Return the same series with `1/z` for `z`."""
        return ConstantTerm(
            {(*e[:-1], -e[-1]): c for e, c in self.numerator.items()},
            {(*e[:-1], -e[-1]): r for e, r in self.factors.items()},
        )

    def symmetry(self) -> tuple[int, int] | None:
        r"""
        Return a sign and a `k` with `H(1/t) = \pm t^k H(t)` for the series in one variable, if the term shows one.

        Turning every factor round gives the same factors again, and turns the residues inside the unit circle into
        those outside. If there is no pole at 0 or infinity, those two sums differ only in sign. This is Stanley's
        reciprocity, and it is a symmetry if the numerator too comes back, perhaps after mirroring.
        """
        inside, outside = (sum([abs(a) * r for (_, a), r in self.factors.items() if a * sign > 0]) for sign in (-1, 1))
        if not (inside and outside and self.numerator and all(-inside < q < outside for _, q in self.numerator)):
            return None
        degree = sum([m * r for (m, _), r in self.factors.items()])
        sign = (-1) ** (sum(self.factors.values()) - 1)
        turned = {(-p, outside - inside - q): c for (p, q), c in self.numerator.items()}
        for term in (self, self.mirrored()):
            lowest, other = min(term.numerator), min(turned)
            shift = other[0] - lowest[0]
            unit = 1 if term.numerator[lowest] == turned[other] else -1
            image = {(p + shift, q): unit * c for (p, q), c in term.numerator.items()}
            if term.factors == self.factors and image == turned:
                return sign * unit, degree + shift
        return None

    def regraded(self, images: Sequence[Exponent]) -> ConstantTerm:
        """Replace each of the first variables by a non-constant monomial, and keep the circles after them."""
        rank = len(images)
        numerator, factors = (
            collect(((*substituted(e, images), *e[rank:]), c) for e, c in terms.items())
            for terms in (self.numerator, self.factors)
        )
        return ConstantTerm(numerator, factors)

    def height(self, degree: int) -> int:
        """
        Bound the absolute values of the coefficients up to ``degree``, in one variable.

        A coefficient counts, for each term of the numerator, the ways to choose a power of every factor with a given
        degree and weight. Those two equations fix the powers of two independent factors once the rest are chosen.
        For those two to be whole numbers, the power of a third must lie in one residue class.
        """
        size, count = sum(map(abs, self.numerator.values())), sum(self.factors.values())
        degrees = [m for m, _ in self.factors if m]
        reach = degree // min(degrees, default=1)
        if len(degrees) < len(self.factors):
            # The powers of the factors of degree 0 are bounded by the weight that they have to cancel.
            reach += reach * max(abs(a) for _, a in self.factors) + max(abs(q) for _, q in self.numerator)
        m0, a0 = next(iter(self.factors), (0, 0))
        rank = 2 if any([m * a0 != a * m0 for m, a in self.factors]) else 1
        free = max(count - rank, 0)
        choices = comb(reach + free, free)
        if rank == 2 and choices > 2**40:  # below that, one prime nearly always holds it
            choices = min(choices, comb(reach + free - 1, free - 1) * (reach // self._spacing() + 1))
        return size * choices

    def _spacing(self) -> int:
        """Return the largest order of a factor modulo the lattice of the two extreme ones."""
        m, a = min(self.factors, key=lambda factor: factor[1])
        n, b = max(self.factors, key=lambda factor: factor[1])
        index = abs(m * b - n * a)
        return max(index // gcd(index, m * c - k * a, n * c - k * b) for k, c in self.factors) if index else 1


class FactoredTerm(NamedTuple):
    """
    A constant term whose numerator also has a factor `(1 + sx)^r` for each ``odd`` one; any `r` may be negative.

    Unless the ``order`` is 0 there is one more variable, and this is the sum over its primitive roots of that order.
    """

    numerator: Terms
    factors: Terms
    odd: Terms
    order: int = 0

    def parts(self) -> tuple[Terms, Terms, Terms]:
        """Return all that has exponents."""
        return self[:3]


class Factored(Sequence[ConstantTerm]):
    """
    Constant terms whose numerators are long products, which ``write`` multiplies out only when they are read.

    Each is one of the ``terms``, with this ``sign`` for `s`, times Weyl's factor for the root ``systems``. The rest of
    it is invariant under their Weyl groups.
    """

    def __init__(
        self,
        terms: Sequence[FactoredTerm],
        sign: int,
        systems: Sequence[RootSystem],
        write: Callable[[], tuple[ConstantTerm, ...]],
    ) -> None:
        self.terms, self.sign, self.systems, self._write = terms, sign, systems, write

    @cached_property
    def _written(self) -> tuple[ConstantTerm, ...]:
        return self._write()

    def is_written(self) -> bool:
        """Return whether the numerators have been multiplied out."""
        return "_written" in vars(self)

    def __len__(self) -> int:
        return len(self._written)

    @overload
    def __getitem__(self, i: int) -> ConstantTerm: ...

    @overload
    def __getitem__(self, i: slice) -> Sequence[ConstantTerm]: ...

    def __getitem__(self, i: int | slice) -> ConstantTerm | Sequence[ConstantTerm]:
        return self._written[i]

    def __reduce__(self) -> tuple[type[tuple[ConstantTerm, ...]], tuple[tuple[ConstantTerm, ...]]]:
        return tuple, (self._written,)

    def size(self, degree: int, grades: int) -> int:
        """Estimate the number of terms that are written out, up to a total degree."""
        total = 0
        for numerator, factors, odd, order in self.terms:
            # A factor with a root of unity is cleared by a geometric sum.
            above = {e: abs(r) * (order or 1) for e, r in factors.items() if r < 0 or (order and e[-1])} | odd
            least_degree = min([sum(e[:grades]) or 1 for e in above], default=1)
            count = min(sum(above.values()), degree // least_degree)
            spans = [max(column) - min(column) for column in zip(*above)]
            box = (count + 1) * prod([count * span + 1 for span in spans])
            bounds = [box, prod([abs(r) + 1 for r in above.values()])]
            if count < FEW_POWERS:
                bounds.append(comb(len(above) + count, count))
            total += len(factors) + len(numerator) * min(bounds)
        return total * prod([system.weyl_order for system in self.systems])


@dataclass(frozen=True)
class Integral:
    """
    A sum of constant terms in ``rank`` variables, divided by ``divisor``; its coefficients are integers.

    An exponent lists the *grades*, which are never negative; then the *charges*, which may have either sign; and then
    the weights under some ``circles``, in all of which the constant term is taken. The last ``charges`` of the ``rank``
    variables are the charges. The result is a power series in the grades, whose coefficients are Laurent polynomials
    in the charges. So the constant term in one circle is such a series, with the other circles as charges.

    No product of factors of degree 0 has the weight 0.

    If it ``is_cut``, it was made for the total degrees up to some bound, and means nothing above them.
    """

    terms: Sequence[ConstantTerm]
    divisor: int
    rank: int
    is_cut: bool = False
    charges: int = 0
    circles: int = 1

    @property
    def grades(self) -> int:
        """The number of variables whose exponents are never negative."""
        return self.rank - self.charges

    def factored(self) -> Sequence[FactoredTerm]:
        """Return the terms with no product written out."""
        if isinstance(self.terms, Factored):
            return self.terms.terms
        return [FactoredTerm(term.numerator, term.factors, {}) for term in self.terms]

    def has_slack(self) -> bool:
        """Return whether a factor has degree 0."""
        grades = self.grades
        return not all([any(e[:grades]) for term in self.factored() for e in term.factors])

    def regraded(self, images: Sequence[Exponent]) -> Integral:
        """Replace each variable by a non-constant monomial in grades alone."""
        terms = [term.regraded(images) for term in self.terms]
        return Integral(
            tuple(term for term in terms if term.numerator), self.divisor, len(images[0]), circles=self.circles
        )


@dataclass(frozen=True, eq=False)
class Section:
    r"""
    The series whose `d`-th coefficient is `[u^{stride \cdot d}]` of ``numerator / (divisor * prod((1 - u^e)^r))``.

    ``factors`` maps each `e > 0` to its `r`.
    """

    stride: int
    numerator: dict[int, int]
    factors: dict[int, int]
    divisor: int = 1

    @staticmethod
    def expanded_at_zero(
        stride: int, numerator: dict[int, int], factors: Iterable[tuple[int, int]], divisor: int
    ) -> Section:
        """Return the section with factors of either sign, by `1/(1 - u^{-e}) = -u^e/(1 - u^e)`."""
        positive: dict[int, int] = {}
        shift, sign = 0, 1
        for e, r in factors:
            if e < 0:
                e = -e
                shift += e * r
                sign = -sign if r % 2 else sign
            positive[e] = positive.get(e, 0) + r
        return Section(stride, {e + shift: sign * c for e, c in numerator.items()}, positive, divisor)

    def denominator_degree(self) -> int:
        """Return the degree in `u` of the product of the factors."""
        return sum([e * r for e, r in self.factors.items()])

    def degree_bound(self) -> int:
        """Bound the degree as a rational function of `t`."""
        return (max(self.numerator) - self.denominator_degree()) // self.stride


@dataclass(frozen=True, eq=False)
class Jets:
    r"""
    The residue at a pole `(1 - t z^{-stride})^{order}`, with no derivative taken.

    A monomial `t^p z^q` adds `\binom{d - p + order - 1}{order - 1}` to the degree `d = p + q/stride`. That is the
    coefficient of `\varepsilon^{order - 1}` in `(1 - \varepsilon)^{p - d - 1}`. So this is a :class:`Section` whose
    monomials also carry the *mark* `(1 - \varepsilon)^p`. A key is an exponent of `u`, with such a `p`.
    """

    stride: int
    order: int
    numerator: dict[tuple[int, int], int]
    factors: dict[tuple[int, int], int]
    divisor: int = 1
