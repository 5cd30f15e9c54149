"""Write chains as text and in LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...runtime.parents import Call, Public
from .chains import Chain, Kind, in_order
from .evaluation import Coordinates


class Formula(str):
    r"""
    The text of how an element is built. It prints without quotes, and ``latex`` typesets it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: f, = SU2Rep([5]).all_covariants().forms()
        sage: latex((f^2 * f.transvectant(f, 4) / 3).formula())
        \frac{1}{3} f^{2} (f, f)_{4}
    """

    _typeset: str

    def __new__(cls, text: str, typeset: str = "") -> Formula:
        written = super().__new__(cls, text)
        written._typeset = typeset
        return written

    def __reduce__(self) -> Call:
        return Public("Formula"), (str(self), self._typeset)

    def __repr__(self) -> str:
        return str(self)

    def _latex_(self) -> str:
        return self._typeset


def formula(chains: Sequence[Sequence[Chain]], names: Sequence[tuple[str, str]], coordinates: Coordinates) -> Formula:
    """Return a tuple of sums, or the only sum. Each form has a name in text and one in LaTeX."""
    texts = []
    for latex in (False, True):
        spelt = [typeset if latex else plain for plain, typeset in names]
        writer = _Writer(spelt, coordinates is Coordinates.PLANE, latex)
        sums = [" + ".join(map(writer.text, terms)).replace("+ -", "- ") or "0" for terms in chains]
        texts.append(sums[0] if len(sums) == 1 else f"({', '.join(sums)})")
    return Formula(*texts)


class _Writer:
    def __init__(self, names: Sequence[str], is_plane: bool, latex: bool) -> None:
        self._names, self._is_plane, self._latex = names, is_plane, latex
        self._times = " " if latex else "*"
        self._texts: dict[Chain, str] = {}

    def text(self, chain: Chain) -> str:
        for step in in_order([chain], self._texts):
            self._texts[step] = self._step(step)
        return self._texts[chain]

    def _script(self, text: object) -> str:
        return f"{{{text}}}" if self._latex else str(text)

    def _call(self, name: str, argument: str, index: str = "") -> str:
        name = rf"\operatorname{{{name}}}" if self._latex else name
        subscript = f"_{self._script(index)}" if index else ""
        return f"{name}{subscript}({argument})"

    def _factor(self, chain: Chain, k: int = 1) -> str:
        """Write a power of a chain, with brackets where it needs them."""
        is_product = chain.kind is Kind.TURN or (self._is_plane and chain.kind is Kind.TRANSVECTANT and chain.order)
        text = f"({self._texts[chain]})" if chain.kind is Kind.SUM or (is_product and k > 1) else self._texts[chain]
        return text if k == 1 else f"{text}^{self._script(k)}"

    def _term(self, c: Fraction, chain: Chain) -> str:
        size = abs(c)
        number = rf"\frac{{{size.numerator}}}{{{size.denominator}}}" if self._latex and size.denominator > 1 else size
        factors = [] if size == 1 else [str(number)]
        if chain.degree:
            factors.append(self._factor(chain))
        sign = "-" if c < 0 else ""
        return sign + (self._times.join(factors) or "1")

    def _step(self, chain: Chain) -> str:
        """Write a chain whose parts are written."""
        parts = [self._texts[part] for part in chain.parts]
        if chain.kind is Kind.FORM:
            return self._names[chain.data[0]]
        if chain.kind is Kind.PRODUCT:
            return self._times.join(map(self._factor, chain.parts, chain.data)) or "1"
        if chain.kind is Kind.SUM:
            return " + ".join(map(self._term, chain.coefficients(), chain.parts)).replace("+ -", "- ")
        if chain.kind is Kind.TURN:
            return ("i" if self._latex else "I") + self._times + self._factor(chain.parts[0])
        if chain.kind is Kind.MEAN:
            separator = "," if self._latex else "_"
            return self._call("mean", parts[0], separator.join(str(i + 1) for i in chain.data))
        if not self._is_plane:
            return f"({parts[0]}, {parts[1]})_{self._script(chain.data[0])}"
        conjugate = rf"\overline{{{parts[1]}}}" if self._latex else f"conj({parts[1]})"
        text = self._factor(chain.parts[0]) + self._times + conjugate
        return text if chain.order else self._call("Re", text)
