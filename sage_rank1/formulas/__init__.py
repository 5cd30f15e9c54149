"""
The closed forms of [BHHKSW]_, with their misprints corrected.

They share no code with the engine. They use the paper's conventions, so the target has weight `-b`.

A weight is an integer or a symbol: a variable of a polynomial ring or of the symbolic ring. Symbols are positive, so
write ``-a`` for a negative weight, or else give ``signs``.

A result holds for all positive integers in the place of its symbols, so it has ``gcd_of`` where their common factors
matter. With ``coprime=True`` the symbols have only the factors that they show as polynomials, and the result is a
rational function. Formulas that the paper has only for coprime weights need that.

EXAMPLES::

    sage: from sage_rank1 import formulas
    sage: a, b, c = polygens(QQ, 'a, b, c')
    sage: gamma = formulas.circle_gamma0([-a, b, c]); gamma
    a*gcd_of(a, b, c)/((a + b)*(a + c))
    sage: gamma(2, 4, 6), gamma(1, 2, 3)
    (1/12, 1/12)
    sage: formulas.circle_gamma0([-a, b, c], coprime=True).factor()
    (a + c)^-1 * (a + b)^-1 * a
"""

from .circle import circle_gamma0, circle_gamma1, cotangent_gamma0, cotangent_gamma1, iterated_gamma, principal_gamma
from .gcds import WithGcds
from .o2 import o2_gamma, o2_onshell_gamma, onshell_gamma
from .residue_sum import ResidueSum, residue_sum
from .schur import partial_schur, schur

__all__ = [
    "ResidueSum",
    "WithGcds",
    "circle_gamma0",
    "circle_gamma1",
    "cotangent_gamma0",
    "cotangent_gamma1",
    "iterated_gamma",
    "o2_gamma",
    "o2_onshell_gamma",
    "onshell_gamma",
    "partial_schur",
    "principal_gamma",
    "residue_sum",
    "schur",
]
