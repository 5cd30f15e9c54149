"""
Which symplectic circle quotients could be orbifolds?

The quotient of a vector space by a finite group has gamma_0 = 1/|group|, so gamma_0 must be the reciprocal of an
integer. Give a file name to keep the results; the script then resumes where it stopped.
"""

import sys

from sage_rank1 import circle_representations, survey

quotients = circle_representations(3, 20, faithful=True, up_to_signs=True, trivial=False)
gammas = survey(quotients, lambda V: V.onshell().laurent(0), store=sys.argv[1] if len(sys.argv) > 1 else None)
print(gammas)
for V, gamma in gammas.items():
    if gamma.numerator() == 1:
        print(f"  weights {V.weights()}: gamma_0 = {gamma}")
