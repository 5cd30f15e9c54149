"""The invariants of the elasticity tensor, in the plane and in space."""

from sage_rank1 import O2Rep, SO3Rep

plane = O2Rep([1]).symmetric_power(2).symmetric_power(2)
print(plane)
print("  series:", plane.hilbert_series())
print("  generators:", plane.invariants().gens())
print("  under rotations alone:", plane.restrict_to_circle().hilbert_series())

space = SO3Rep([1]).symmetric_power(2).symmetric_power(2)
print(space)
print("  series:", space.hilbert_series())
print("  dimensions by degree:", space.hilbert_series().coefficients(8))
print("  degrees of the first generators:", [f.degree() for f in space.invariants().gens(max_degree=3)])
