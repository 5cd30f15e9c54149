"""
The closed forms of [BHHKSW]_, with their misprints corrected.

They share no code with the engine. They use the paper's conventions, so the target has weight `-b`.

A weight is an integer or a symbol: a variable of a polynomial ring or of the symbolic ring. Symbolic weights have only
the common factors that they show as polynomials. Symbols are positive, so write ``-a`` for a negative weight, or else
give ``signs``.

EXAMPLES::

    sage: from sage_rank1 import formulas
    sage: a, b, c = polygens(QQ, 'a, b, c')
    sage: formulas.circle_gamma0([-a, b, c]).factor()
    (a + c)^-1 * (a + b)^-1 * a
"""

from .circle import circle_gamma0, circle_gamma1, cotangent_gamma0, cotangent_gamma1, iterated_gamma, principal_gamma
from .o2 import o2_gamma, o2_onshell_gamma, onshell_gamma
from .residue_sum import ResidueSum, residue_sum
from .schur import partial_schur, schur

__all__ = [
    "ResidueSum",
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
