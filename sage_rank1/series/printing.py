"""Write fractions as a paper would: factored, and in rising degree."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from heapq import nlargest, nsmallest

from sage.misc.latex import latex_variable_name
from sage.rings.integer import Integer

from ..arithmetic.exponents import Exponent, Terms
from ..residues import ShortTerm
from ..residues.arithmetic.dense import Dense, Packed
from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.sparse import Sparse
from ..runtime.progress import steps

Term = tuple[Exponent, int]

HEAD, TAIL = 8, 3


def rising(term: Term) -> tuple[int, Exponent]:
    """Order terms by total degree, and then with the earlier variables first."""
    return sum(term[0]), tuple([-e for e in term[0]])


def rising_in_grades(grades: int, term: Term) -> tuple[int, Exponent]:
    """Order terms so by their degree in the first variables alone."""
    return sum(term[0][:grades]), tuple([-e for e in term[0]])


class Printer:
    """Writes plain text, which Sage can read back, or LaTeX. Only the first ``grades`` variables have a degree."""

    def __init__(self, names: Sequence[str], latex: bool = False, grades: int | None = None) -> None:
        self._rising = rising if grades is None else partial(rising_in_grades, grades)
        self._latex = latex
        self._names = [latex_variable_name(name) for name in names] if latex else names
        self._times = " " if latex else "*"

    def _power(self, base: str, exponent: int) -> str:
        if exponent == 1:
            return base
        return f"{base}^{{{exponent}}}" if self._latex else f"{base}^{exponent}"

    def _monomial(self, exponent: Exponent) -> str:
        return self._times.join(self._power(name, e) for name, e in zip(self._names, exponent) if e)

    def _signed_terms(self, terms: Sequence[Term]) -> str:
        """Write terms, each after a plus or a minus."""
        text = []
        for exponent, c in terms:
            monomial = self._monomial(exponent)
            parts = [] if abs(c) == 1 and monomial else [str(Integer(abs(c)))]  # Python caps the digits of an int
            text.append((" - " if c < 0 else " + ") + self._times.join([*parts, monomial] if monomial else parts))
        return "".join(text)

    def polynomial(self, polynomial: Dense | Sparse | Packed, most: int = 0) -> str:
        """Write a polynomial; with over ``most`` terms, only its ends."""
        count = len(polynomial)
        if not count:
            return "0"
        if most and count > max(most, HEAD + TAIL + 1):
            head = nsmallest(HEAD, polynomial.items(), self._rising)
            tail = nlargest(TAIL, polynomial.items(), self._rising)[::-1]
            gap = (r"\cdots [%d \text{ terms}] \cdots" if self._latex else "...[%d terms]...") % (count - HEAD - TAIL)
            text = f"{self._signed_terms(head)} + {gap}{self._signed_terms(tail)}"
        else:
            text = self._signed_terms(sorted(polynomial.items(), key=self._rising))
        return text[3:] if text[1] == "+" else "-" + text[3:]

    def fraction(self, fraction: Fraction, most: int = 0) -> str:
        """Write a fraction."""
        numerator = self.polynomial(fraction.numerator, most)
        is_sum = len(fraction.numerator) > 1 and fraction.factors and not self._latex
        return self._over(f"({numerator})" if is_sum else numerator, fraction.factors)

    def _over(self, numerator: str, binomials: Terms, divisor: int = 1) -> str:
        """Write a numerator over a divisor and some binomials."""
        factors = [] if divisor == 1 else [str(Integer(divisor))]
        factors += [
            self._power(f"(1 - {self._monomial(exponent)})", r)
            for exponent, r in sorted(binomials.items(), key=self._rising)
        ]
        if not factors:
            return numerator
        if self._latex:
            is_bare = list(binomials.values()) == [1] and divisor == 1
            return rf"\frac{{{numerator}}}{{{factors[0][1:-1] if is_bare else ' '.join(factors)}}}"
        return f"{numerator}/{factors[0]}" if len(factors) == 1 else f"{numerator}/({'*'.join(factors)})"

    def short_form(self, terms: Sequence[ShortTerm]) -> str:
        """Write a sum of fractions, each with one term above the line."""
        parts = [
            (" - " if c < 0 else " + ")
            + self._over(self._signed_terms([(e, abs(int(c.p)))])[3:], dict(factors), int(c.q))
            for c, e, factors in steps(terms, "writing")
        ]
        text = "".join(parts) or " + 0"
        return text[3:] if text[1] == "+" else "-" + text[3:]


def in_gap(fraction: Fraction, names: Sequence[str]) -> str:
    """Return GAP's input for a fraction. GAP's own names, such as E and X, cannot be those of arguments."""
    variables = ", ".join(f'Indeterminate(Rationals, "{name}")' for name in names)
    arguments = [f"v{i}" for i in range(len(names))]
    text = Printer(arguments).fraction(fraction)
    return f"CallFuncList(function({', '.join(arguments)}) return {text}; end, [{variables}])"
