"""Invariants and covariants of binary forms."""

from sage_rank1 import SU2Rep

for degree, parameters in [(4, [2, 3]), (5, [4, 8, 12]), (6, [2, 4, 6, 10]), (8, [2, 3, 4, 5, 6, 7])]:
    print(f"degree {degree}:", SU2Rep([degree]).hilbert_series().over(parameters))

print("the invariants of the quartic:", SU2Rep([4]).invariants().gens())

cubic = SU2Rep([3]).all_covariants()
print("the covariants of the cubic, by degree t and order q:", cubic.hilbert_series(order=True))
for f in cubic.gens():
    print(f"  degree {f.degree()}, order {f.order()}:", f)
print("  their syzygy:", *cubic.relations())

print("degree 30 has", SU2Rep([30]).hilbert_function(100), "invariants of degree 100")
