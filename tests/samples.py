"""Seeded random representations of every kind of group."""

from functools import cache

from sage.all import (
    GF,
    SL,
    AbelianGroup,
    AlternatingGroup,
    CyclicPermutationGroup,
    DihedralGroup,
    QuaternionGroup,
    SymmetricGroup,
)

from sage_rank1 import CircleGroup, DiagonalGroup, O2Group, O3Group, SemidirectGroup, SO3Group, SU2Group

GROUPS = {
    "circle": CircleGroup,
    "O2": O2Group,
    "Z4": lambda: SemidirectGroup(4),
    "Z6": lambda: SemidirectGroup(6),
    "Z10": lambda: SemidirectGroup(10),
    "diagonal": lambda: DiagonalGroup([3, 2]),
    "Z4xZ2": lambda: SemidirectGroup(AbelianGroup([4, 2]), [-1, -1]),
    "S3": lambda: SemidirectGroup(SymmetricGroup(3), [1, -1]),
    "Q8": lambda: SemidirectGroup(QuaternionGroup(), [-1, 1]),
    "D5": lambda: SemidirectGroup(DihedralGroup(5), [1, -1]),
    "S4": lambda: SemidirectGroup(SymmetricGroup(4), [-1, -1]),
    "SL23": lambda: SemidirectGroup(SL(2, GF(3)), [1, 1]),
    "SU2": SU2Group,
    "SO3": SO3Group,
    "O3": O3Group,
    "SU2xZ3": lambda: SU2Group(CyclicPermutationGroup(3)),
    "SU2xA4": lambda: SU2Group(AlternatingGroup(4)),
}


@cache
def group(name):
    return GROUPS[name]()


def random_representation(G, rng, most, top=3):
    """A representation of dimension at most ``most``, with at least one summand."""
    V = G.representation([])
    while not V.summands():
        for _ in range(rng.randint(1, 4)):
            if G.dimension() == 1:
                label = rng.randint(-top, top)
                owner = G.sign_kernel() if label or rng.random() < 0.3 else G.finite_group()
            else:
                label, owner = rng.randint(0, top), G.finite_group()
                label -= label % 2 * (not isinstance(G, SU2Group))
            summand = G.representation([(label, rng.choice(list(owner.irreducible_characters())))])
            if (V + summand).dimension() <= most:
                V += summand
    return V


def has_small_shell(V):
    """One linear or one quadratic form, where the Koszul complex is not exact."""
    return V.group().dimension() == 3 and sum(U.dimension() for U in V.summands() if any(U.weights())) in (2, 3)
