"""U(1) gauge theories with N flavours: N fields of charge 1 and N of charge -1."""

from sage_rank1 import CircleRep

for flavours in range(1, 6):
    V = CircleRep({1: flavours})
    print(f"N = {flavours}")
    print("  mesons, with no superpotential:", V.cotangent_lift().hilbert_series())
    higgs = V.onshell().hilbert_series()
    print("  Higgs branch, with eight supercharges:", higgs)
    print("  its generators less relations:", higgs.plethystic_log(6))
    print("  the sector of charge 1:", V.onshell().covariants(1).hilbert_series())
