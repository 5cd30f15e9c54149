"""The ring in which Hilbert series live, and its conversion into Sage's rings of power series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import SupportsIndex

from sage.categories.homset import Hom
from sage.categories.integral_domains import IntegralDomains
from sage.categories.map import Map
from sage.categories.morphism import SetMorphism
from sage.categories.pushout import pushout
from sage.categories.rings import Rings
from sage.categories.sets_with_partial_maps import SetsWithPartialMaps
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.misc.prandom import randint
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.ideal import Ideal_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.category_object import normalize_names
from sage.structure.element import Element, Expression, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..arithmetic.exponents import Exponent, collect
from ..reading.lists import integer, natural, pairs, read_degree
from ..reading.scalars import as_sage
from ..residues.arithmetic.fraction import Fraction, tidy
from ..residues.arithmetic.words import unit_row
from ..residues.problem import Integral
from ..runtime.cache import cached
from ..runtime.kinds import AnyPolynomial, DegreeLike, IntegerLike
from ..runtime.parents import TABLES, Call, Public, StoredAsCall, constructor, lacks
from .conversions import from_quotient, integer_ring, integer_terms
from .hilbert_series import HilbertSeries
from .lazy_fraction import Integrand, Signs


class ToPowerSeries(Map):
    """The conversion of Hilbert series into a ring of power series, to its default precision or to ``prec``."""

    def _call_(self, series: Element) -> PowerSeries:
        return self._call_with_args(series, (), {})

    def _call_with_args(self, series: Element, args: tuple[int, ...], kwds: dict[str, int]) -> PowerSeries:
        ring = self.codomain()
        (prec,) = args or [kwds.get("prec", ring.default_prec())]
        if series.parent()._fugacities:
            return ring(series.series(prec))
        variables, names = series.parent().variable_names(), ring.variable_names()
        if not set(variables) <= set(names) and (set(variables) & set(names) or len(variables) != len(names)):
            raise TypeError(f"a series in {', '.join(variables)} is no power series in {', '.join(names)}")
        values = [ring.gen(names.index(x)) for x in variables] if set(variables) <= set(names) else ring.gens()
        polynomials = ring._poly_ring()
        return ring(series.truncate(prec)(*[polynomials(x.polynomial()) for x in values]), prec)


def convert_into_power_series(is_series_ring: Callable[[object], bool]) -> None:
    """Sage's power series ask a foreign element for a polynomial only, so their rings have to be told of ours."""
    before = PowerSeriesRing_generic._convert_map_from_

    def _convert_map_from_(self: Parent, source: object) -> Map | None:
        if is_series_ring(source):
            return ToPowerSeries(Hom(source, self, SetsWithPartialMaps()))
        return before(self, source)

    PowerSeriesRing_generic._convert_map_from_ = _convert_map_from_


POLYNOMIAL_RINGS = (PolynomialRing_generic, MPolynomialRing_base)


@lacks(
    f"{TABLES} derivation derivation_module epsilon free_module frobenius_endomorphism localization magma_generators "
    "quo quotient quotient_ring representation semigroup_generators trivial_representation",
    "work in fraction_field(), or in Sage's polynomials",
)
class HilbertSeriesRing(StoredAsCall, UniqueRepresentation, Parent):
    """
    The rational functions over the integers whose denominators are products of factors ``1 - monomial``.

    Polynomials coerce into it, and it coerces into Sage's fraction fields. It converts a fraction of the right kind,
    and builds a series from a numerator and a list of ``(exponent, multiplicity)``.

    INPUT:

    - ``names`` -- (default: ``'t'``) the names of the variables

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: S = HilbertSeriesRing('t'); S
        Ring of Hilbert series in t
        sage: t = polygen(ZZ, 't')
        sage: S((1 + t)/(1 - t^3))
        (1 + t)/(1 - t^3)
        sage: S(1 + t^3, [(2, 2), (3, 1)])
        (1 + t^3)/((1 - t^2)^2*(1 - t^3))
        sage: S(1/(1 - 2*t))
        Traceback (most recent call last):
        ...
        ValueError: the denominator -2*t + 1 divides no product of factors 1 - monomial
    """

    Element: type[HilbertSeries] = HilbertSeries

    #: The last variables, whose exponents may be negative.
    _fugacities: tuple[str, ...] = ()

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, names: str | Sequence[str] = "t") -> HilbertSeriesRing:
        return cls.__classcall__(cls, normalize_names(-1, names))

    def __init__(self, names: tuple[str, ...]) -> None:
        Parent.__init__(self, base=ZZ, names=names, category=IntegralDomains().Infinite())
        embedding = SetMorphism(Hom(self, self.fraction_field(), Rings()), self._as_fraction)
        self.register_embedding(embedding)
        self.element_class  # noqa: B018  (Sage would build this class while the first series waits)

    def __reduce__(self) -> Call:
        return Public("HilbertSeriesRing"), (self.variable_names(),)

    def _repr_(self) -> str:
        return f"Ring of Hilbert series in {', '.join(self.variable_names())}"

    def _latex_(self) -> str:
        return rf"\Bold{{Z}}[{', '.join(self.latex_variable_names())}]_{{(1 - \text{{monomials}})}}"

    def _as_fraction(self, series: HilbertSeries) -> FractionFieldElement:
        return self.fraction_field()(series.rational_function())

    def fraction_field(self) -> Parent:
        """
        Return Sage's field of rational functions in the same variables.

        OUTPUT: a field

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HilbertSeriesRing('s, t').fraction_field()
            Fraction Field of Multivariate Polynomial Ring in s, t over Integer Ring
        """
        return integer_ring(self.variable_names()).fraction_field()

    def gens(self) -> tuple[HilbertSeries, ...]:
        """
        Return the variables.

        OUTPUT: a tuple of series

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: S.<s, t> = HilbertSeriesRing()
            sage: (1 + s*t) * S(1, [((1, 1), 2)])
            (1 + s*t)/(1 - s*t)^2
        """
        return tuple(self(x) for x in integer_ring(self.variable_names()).gens())

    def gen(self, i: SupportsIndex = 0) -> HilbertSeries:
        """
        Return one variable.

        INPUT:

        - ``i`` -- (default: ``0``) the place in the list, from 0

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HilbertSeriesRing('s, t').gen(1)
            t
        """
        return self.gens()[i]

    def characteristic(self) -> Integer:
        """
        Return 0.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HilbertSeriesRing('t').characteristic()
            0
        """
        return ZZ.zero()

    def is_field(self, proof: bool = True) -> bool:
        """
        Return ``False``.

        INPUT:

        - ``proof`` -- (default: ``True``) ignored, since the answer is always proven

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HilbertSeriesRing('t').is_field()
            False
        """
        return False

    def ngens(self) -> Integer:
        """
        Return the number of variables.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HilbertSeriesRing('s, t').ngens()
            2
        """
        return Integer(len(self.variable_names()))

    def krull_dimension(self) -> Integer:
        """
        Return the Krull dimension, which is that of the polynomials over the integers.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HilbertSeriesRing('t').krull_dimension()
            2
        """
        return self.ngens() + 1

    def is_noetherian(self) -> bool:
        """
        Return ``True``, as for every localisation of a polynomial ring.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HilbertSeriesRing('t').is_noetherian()
            True
        """
        return True

    is_integrally_closed = is_noetherian

    def nilradical(self) -> Ideal_generic:
        """
        Return the zero ideal.

        OUTPUT: an ideal

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HilbertSeriesRing('t').nilradical().is_zero()
            True
        """
        return self.zero_ideal()

    def random_element(self) -> HilbertSeries:
        """
        Return a small random polynomial over two random factors.

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: S = HilbertSeriesRing('t')
            sage: S.random_element() in S
            True
        """
        names = self.variable_names()
        factors = [((randint(1, 4), *(randint(0, 2) for _ in names[1:])), 1) for _ in range(2)]
        return self(integer_ring(names).random_element(), factors)

    def _an_element_(self) -> HilbertSeries:
        return self(1 + self.gens()[0] ** 3, [((2,) * len(self.variable_names()), 1)])

    def _coerce_map_from_(self, other: Parent) -> bool:
        if isinstance(other, HilbertSeriesRing) and other._fugacities:
            return False
        if isinstance(other, (HilbertSeriesRing, *POLYNOMIAL_RINGS)):
            return other.base_ring() is ZZ and set(other.variable_names()) <= set(self.variable_names())
        return bool(ZZ.has_coerce_map_from(other))

    def _pushout_(self, other: Parent) -> Parent:
        is_rational = isinstance(other, POLYNOMIAL_RINGS) and other.base_ring() is QQ
        if is_rational and set(other.variable_names()) >= set(self.variable_names()):
            return other.fraction_field()
        return pushout(self.fraction_field(), other.fraction_field() if isinstance(other, HilbertSeriesRing) else other)

    def _element_constructor_(
        self, value: object, factors: Iterable[tuple[DegreeLike, IntegerLike]] = ()
    ) -> HilbertSeries:
        names = self.variable_names()
        if (
            isinstance(value, HilbertSeries)
            and not (factors or self._fugacities)
            and (integral := value._fraction.if_large())
        ):
            variables = value.parent().variable_names()
            if set(variables) <= set(names):
                images = [tuple(unit_row(names.index(x), len(names))) for x in variables]
                return self.element_class(self, integral.regraded(images), (self, (value,)), value._fraction.signs)
        fraction = self._read(as_sage(value))
        rank = len(self.variable_names())
        extra = collect(
            (self._read_factor(e), natural(r, "each multiplicity")) for e, r in pairs(factors, "factor", "[(2, 1)]")
        )
        if extra and not isinstance(value, Mapping):
            fraction *= Fraction.from_terms({(0,) * rank: 1}, extra, rank)
        elif isinstance(value, Mapping):
            # This is the stored form, which keeps its denominator.
            return self.element_class(self, Fraction(fraction.numerator, extra if fraction.numerator else {}).compact())
        return self._normal(fraction.reduced())

    def _read_factor(self, exponent: DegreeLike) -> Exponent:
        """Read the exponent of a factor of a denominator."""
        degree = read_degree(exponent, len(self.variable_names()))
        grades = degree[: len(degree) - len(self._fugacities)]
        if min(grades) < 0 or not any(grades):
            raise ValueError(f"the exponent of a factor must be non-negative and not zero, unlike {exponent}")
        return degree

    def _read(self, value: object) -> Fraction:
        """Return a user's value as a fraction in the variables of this ring."""
        names = self.variable_names()
        rank = len(names)
        if isinstance(value, HilbertSeries):
            variables = value.parent().variable_names()
            theirs = set(value.parent()._fugacities)
            if set(variables) <= set(names) and set(variables) & set(self._fugacities) == theirs:
                images = [tuple(unit_row(names.index(x), len(names))) for x in variables]
                return value._fraction.expanded().regraded(images)
            value = value.rational_function()
        if isinstance(value, Mapping):
            terms = collect((read_degree(e, rank), integer(c, "each coefficient")) for e, c in value.items())
            if any(min(e[: rank - len(self._fugacities)]) < 0 for e in terms):
                raise ValueError("the exponents of a numerator must be non-negative")
            return Fraction.from_terms(terms, {}, rank)
        if isinstance(value, Expression):
            polynomials = integer_ring(names).change_ring(QQ)
            numerator, denominator = value.numerator_denominator()
            value = polynomials(numerator.expand()) / polynomials(denominator.expand())
        if isinstance(value, FractionFieldElement):
            return self._from_quotient(value.numerator(), value.denominator())
        if isinstance(parent(value), POLYNOMIAL_RINGS):
            return Fraction.from_terms(integer_terms(value, names), {}, rank)
        if hasattr(value, "prec") and hasattr(value, "valuation"):
            raise TypeError(f"{value} is a power series, whose first terms determine no rational function")
        return Fraction.from_terms(collect([((0,) * rank, integer(value, "a constant Hilbert series"))]), {}, rank)

    def _from_quotient(self, numerator: AnyPolynomial, denominator: AnyPolynomial) -> Fraction:
        return from_quotient(numerator, denominator, self.variable_names())

    @staticmethod
    @cached(16)
    def _in_variables(names: tuple[str, ...]) -> HilbertSeriesRing:
        """Return the ring with these variables, and keep it alive."""
        return HilbertSeriesRing(names)

    def _normal(self, reduced: Fraction) -> HilbertSeries:
        """Return a reduced fraction as a series, over the denominator that a paper would print."""
        return self.element_class(self, tidy(reduced.compact()))


convert_into_power_series(lambda source: isinstance(source, HilbertSeriesRing))

# Sage takes milliseconds to set up the first ring of each kind, which is longer than a small series takes.
TOTAL, COTANGENT = map(HilbertSeriesRing._in_variables, [("t",), ("s", "t")])


def unexpanded_series(
    names: tuple[str, ...], integral: Integral | Integrand, origin: Call | None, signs: Signs
) -> HilbertSeries:
    """Return an integral as a series, which expands it only on demand."""
    ring = HilbertSeriesRing._in_variables(names)
    return ring.element_class(ring, integral, origin, signs)
