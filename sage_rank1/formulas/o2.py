"""The corollaries of the paper's Section 4.4, for O(2)."""

from __future__ import annotations

from itertools import combinations

from sage.arith.misc import binomial
from sage.rings.rational_field import QQ

from ..reading.lists import boolean, entries, integer, natural
from ..runtime.kinds import IntegerLike, Integers, Value
from .circle import cotangent_gamma0, cotangent_gamma1, faithful_alphas
from .gcds import affine, combined, common_factor, is_one
from .schur import schur
from .weights import Weights, is_symbolic


def onshell_gamma(m: IntegerLike, weights: Weights, signs: Integers | None = None, *, coprime: bool = False) -> Value:
    r"""
    Return `\gamma_m` on shell for the circle, for `m \le 3` and faithful, non-zero weights.

    The paper's corollary for O(2) is written in these, which it cites from earlier work of Herbig and Seaton.

    INPUT:

    - ``m`` -- the index, a non-negative integer
    - ``weights`` -- non-zero integers or symbols
    - ``signs`` -- (optional) `\pm 1` for each weight, if a symbol does not show its sign
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: [formulas.onshell_gamma(m, [1, 2]) for m in range(4)]
        [1/3, 0, 2/9, 2/9]
    """
    m, alphas = natural(m, "the index m"), faithful_alphas(weights, signs)
    if m > 3:
        raise ValueError(f"there are closed forms for m <= 3, not for {m}; use laurent(m)")
    n = len(alphas)
    gamma0 = 2 * cotangent_gamma0(alphas, signs=[1] * n, coprime=True)
    order = common_factor(alphas, boolean(coprime, "coprime"))
    if m < 2 or n == 1:
        return gamma0 * 0 if m else combined([(order, gamma0)], alphas)

    staircase = list(range(n - 1, -1, -1))
    quotient = schur([n - 3, n - 3, *staircase[2:]], alphas) / schur(staircase, alphas)
    terms = [(order, (gamma0 + sum(a**2 for a in alphas) * quotient) / 12)]
    for rest in combinations(alphas, n - 1):
        g = common_factor(rest, coprime)
        if not is_one(g):
            shorter = schur([n - 3, *staircase[2:]], rest) / schur(staircase[1:], rest)
            terms.append((g**2 - 1 if is_one(order) else g**2 / order - order, shorter / 12))
    return combined(terms, alphas)


def _constants(target: str | Value) -> tuple[Value, int, int]:
    """Return the paper's beta, C1 and C2."""
    if isinstance(target, str):
        if target not in ("trivial", "det"):
            raise ValueError(f"the target must be 'trivial', 'det' or a positive integer, not {target!r}")
        return 0, 1, 1 if target == "trivial" else -1
    if not is_symbolic(target) and integer(target, "the target") < 1:
        raise ValueError(f"the target must be irreducible: 'trivial', 'det' or a positive integer, not {target}")
    return target, 2, 0


def o2_gamma(
    m: IntegerLike,
    alphas: Weights,
    det: IntegerLike = 0,
    target: str | Value = "trivial",
    *,
    coprime: bool = False,
) -> Value:
    r"""
    Return `\gamma_0` or `\gamma_1` of the covariants of ``O2Rep(alphas, det)``, which must be faithful.

    With no ``alphas``, every `m` is allowed.

    INPUT:

    - ``m`` -- the index, a non-negative integer
    - ``alphas`` -- the `\alpha` of each plane `\tau_\alpha`
    - ``det`` -- (default: ``0``) the number of summands det
    - ``target`` -- (default: ``'trivial'``) ``'trivial'``, ``'det'``, or `\beta` for `\tau_\beta`
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: formulas.o2_gamma(0, [1, 2]), formulas.o2_gamma(1, [1, 2], target='det')
        (1/12, -1/12)
    """
    m, d, (beta, c1, c2) = natural(m, "the index m"), natural(det, "det"), _constants(target)
    alphas = entries(alphas, "the weights")
    n = len(alphas)
    if not n:
        # The circle acts trivially, so the expansion starts at (1 - t)^-d.
        reflections = c2 * binomial(m - 1, m - d) / QQ(2) ** (m + 1) if m >= d else QQ.zero()
        rotations = QQ((2 - c1, 2)) if m == 0 else QQ.zero()
        return rotations + reflections
    if m > 1:
        raise ValueError(f"the paper has closed forms for m <= 1, not for {m}; use laurent(m)")
    circle = (cotangent_gamma1 if m else cotangent_gamma0)(alphas, beta, coprime=coprime)
    return affine(QQ((c1, 2)), circle, QQ((c2, 4 << m)) if n + d <= m + 1 else 0)


def o2_onshell_gamma(m: IntegerLike, alphas: Weights, det: IntegerLike = 0, *, coprime: bool = False) -> Value:
    r"""
    Return `\gamma_m` on shell for ``O2Rep(alphas, det)``, which must be faithful, for `m \le 3`.

    INPUT:

    - ``m`` -- the index, a non-negative integer
    - ``alphas`` -- the `\alpha` of each plane `\tau_\alpha`
    - ``det`` -- (default: ``0``) the number of summands det
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: [formulas.o2_onshell_gamma(m, [1]) for m in range(4)]
        [1/2, 0, 1/8, 1/8]
    """
    m, alphas = natural(m, "the index m"), faithful_alphas(alphas, None)
    size = len(alphas) + natural(det, "det")
    if m == 0 and size == 1:
        reflections = QQ((1, 4))
    elif m >= 2 and size <= 2:
        reflections = QQ((1, 16))
    else:
        reflections = QQ.zero()
    return affine(QQ((1, 2)), onshell_gamma(m, alphas * 2, coprime=coprime), reflections)
