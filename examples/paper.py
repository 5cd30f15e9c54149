"""
The series in Barringer, Herbig, Herden, Khalid, Seaton and Walker, "Multigraded Hilbert series of invariants,
covariants, and symplectic quotients for some rank 1 Lie groups". The paper's b is minus the weight of the target.
"""

from sage_rank1 import CircleRep, O2Rep, SemidirectRep, formulas

print("The circle, maximally graded")
for weights, b in [([-1, -2, 1, 2], 0), ([-1, -2, 1, 2], 2), ([-2, 2, 5], -4), ([-2, -5, 2], 4), ([-1, 2, 3], 3)]:
    print(f"  a = {weights}, b = {b}:", CircleRep(weights).covariants(-b).hilbert_series("max"))
print("  the set S for a = [-2, 2, 5], b = -4:", formulas.residue_sum([-2, 2, 5], -4).S())

R = CircleRep([-1, -2, 1, 2]).invariants()
print("  generators for a = [-1, -2, 1, 2]:", R.gens(), "with the relation", *R.relations())

print("\nThe symplectic quotient with weights [-1, 2, 3]")
shell = CircleRep([-1, 2, 3]).onshell()
print("  in one variable:", shell.hilbert_series())
print("  in two:", shell.hilbert_series("cotangent"))
print("  at t = 1 - u:", shell.laurent_series(4))
print("  gamma_00, gamma_10, gamma_11:", [shell.iterated_laurent(i, j) for i, j in [(0, 0), (1, 0), (1, 1)]])

print("\nO(2) on tau_1 + tau_2 + det")
V = O2Rep([1, 2], det=1)
for target in ("trivial", "det", 1):
    print(f"  target {target}:", V.covariants(target).hilbert_series("max"))
print("  on shell:", V.onshell().hilbert_series())

print("\nS^1 x| Z/4")
print("  nu_1:", SemidirectRep([1]).hilbert_series())
print("  nu_1 + nu_2:", SemidirectRep([1, 2]).hilbert_series())
