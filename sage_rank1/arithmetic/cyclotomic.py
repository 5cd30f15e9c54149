"""Exact complex numbers: the entries of group elements and of their matrices."""

from __future__ import annotations

from math import gcd

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.universal_cyclotomic_field import UniversalCyclotomicField
from sage.structure.element import Matrix, parent

from ..reading.lists import as_container, modulus_of
from ..reading.reals import whole_float
from ..reading.scalars import as_sage, is_scalar, shown
from ..runtime.cache import cached
from ..runtime.kinds import MatrixLike, Scalar
from ..runtime.limits import approximately, require
from ..runtime.threads import require_pari
from .divisors import prime_divisors
from .radicals import as_roots

UCF = UniversalCyclotomicField()
# Beyond this exponent, a power of a root of unity is reduced first, and any other is checked for its memory.
LARGE_EXPONENT = 10**4
# The digits of a power grow by about so many bytes with each factor.
BYTES_PER_FACTOR = 10


def _not_cyclotomic(value: object) -> TypeError:
    return TypeError(f"{value!r} is no exact cyclotomic number, such as 1/2, I, (3 + 4*I)/5 or E(7)")


@cached(256)
def _positive_root(d: int) -> Scalar:
    """Sage's own square root may be the negative one."""
    root = UCF(d).sqrt()
    return root if complex(root).real > 0 else -root


def cyclotomic(value: object) -> Scalar:
    """Return ``value`` in the universal cyclotomic field. A whole float is an integer."""
    whole = whole_float(value)
    return exact_cyclotomic(value if whole is None else whole)


def exact_cyclotomic(value: object) -> Scalar:
    """The same, but no float is taken."""
    value = as_sage(value)
    home = parent(value)
    if not is_scalar(value) or (hasattr(home, "precision") and not home.is_exact()):
        raise _not_cyclotomic(value)
    if home is UCF or QQ.has_coerce_map_from(home):
        return UCF(value)
    if modulus_of(value):
        raise _not_cyclotomic(value)
    if isinstance(value, (Polynomial, MPolynomial)) and not value.is_constant():
        raise _not_cyclotomic(value)
    require_pari("reading an algebraic number")
    if (roots := as_roots(value)) is not None:
        return sum([c * _positive_root(d) for d, c in roots.items()], UCF.zero())
    try:
        return UCF(value)
    except (TypeError, ValueError, NotImplementedError):
        pass
    try:
        number = QQbar(value)
    except (TypeError, ValueError, NotImplementedError):
        raise _not_cyclotomic(value) from None
    field = number.as_number_field_element(minimal=True)[0]
    if field is QQ:
        return UCF(QQ(number))
    if not field.is_abelian():
        raise _not_cyclotomic(value)
    roots = number.minpoly().roots(CyclotomicField(field.conductor()), multiplicities=False)
    return next(UCF(root) for root in roots if QQbar(root) == number)


def cyclotomic_matrix(value: MatrixLike, size: int) -> Matrix:
    """Return a square matrix over the universal cyclotomic field."""
    listed = as_container(value)
    rows = [] if listed is None else [row for row in map(as_container, listed) if row is not None and len(row) == size]
    if listed is None or not len(rows) == len(listed) == size:
        raise TypeError(f"expected a {size} by {size} matrix, not {shown(value)}")
    return matrix(UCF, [[cyclotomic(entry) for entry in row] for row in rows], immutable=True)


def universal(m: Matrix) -> Matrix:
    """Return a matrix over the universal cyclotomic field, or over ``QQbar`` if it has other entries."""
    if m.base_ring() in (UCF, QQ):
        return m.change_ring(UCF)
    try:
        table = {c: cyclotomic(c) for c in set(m.list())}
    except TypeError:
        return m.change_ring(QQbar)
    return matrix(UCF, m.nrows(), m.ncols(), [table[c] for c in m.list()])


def orthogonal_matrix(value: MatrixLike, size: int) -> Matrix:
    """Return a real orthogonal matrix over the universal cyclotomic field."""
    m = cyclotomic_matrix(value, size)
    if m != m.conjugate() or m * m.transpose() != 1:
        raise ValueError(f"the matrix {m.rows()} is not real and orthogonal")
    return m


def typeset(value: Scalar | Matrix | tuple[Scalar, ...]) -> str:
    """Return LaTeX for a number, or a tuple or matrix of them. Sage has none for the universal cyclotomic field."""
    if hasattr(value, "nrows"):
        return r"\begin{pmatrix}" + r" \\ ".join(" & ".join(map(typeset, row)) for row in value) + r"\end{pmatrix}"
    if isinstance(value, tuple):
        return rf"\left({', '.join(map(typeset, value))}\right)"
    require_pari("typesetting a cyclotomic number")
    return str(latex(value.to_cyclotomic_field() if parent(value) is UCF else value))


def root_of_unity(angle: int, order: int) -> Scalar:
    r"""Return `\exp(2 \pi i \cdot angle/order)`; it is rational where it can be, which spares starting GAP."""
    if 2 * angle % order == 0:
        return QQ(-1 if angle % order else 1)
    common = gcd(angle, order)
    return UCF.gen(order // common, angle % order // common)


def power(z: Scalar, exponent: int) -> Scalar:
    """Return a power of a number on the unit circle."""
    if abs(exponent) > LARGE_EXPONENT:
        if z.is_integral():
            return z ** (exponent % (2 * z.conductor()))
        what = f"a power with exponent {approximately(abs(exponent))}"
        require(BYTES_PER_FACTOR * abs(exponent), what, "use a root of unity")
    return z**exponent if exponent >= 0 else z.conjugate() ** -exponent


@cached(4096)
def _ramanujan_sum(common: int, order: int) -> int:
    total, rest = common, order // common
    for p in prime_divisors(order):
        if rest % (p * p) == 0:
            return 0
        total = -total if rest % p == 0 else total // p * (p - 1)
    return total


def trace(angle: int, order: int) -> int:
    """Return the sum of the ``angle``-th powers of the primitive ``order``-th roots of unity."""
    return _ramanujan_sum(gcd(angle, order), order)
