"""The shape of a Cartesian tensor in index notation, and its independent components."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations, product
from string import ascii_lowercase
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..runtime.limits import require

Index = tuple[int, ...]
# A permutation of the indices, with the sign that it gives.
Symmetry = tuple[Index, int]

CLOSING = {"(": ")", "[": "]"}
EXAMPLES = "such as 'i', '(ij)', '[ij]k' or '((ij)(kl))'"
LETTERS = ascii_lowercase[8:]
MOST_INDICES = 10


def read_shape(shape: object) -> str:
    """Return a shape with the letters ``ijk...``, or say why it is none."""
    if not isinstance(shape, str):
        raise TypeError(f"a shape must be a string {EXAMPLES}, not {shape!r}")
    text = "".join(shape.split())
    letters = [c for c in text if c not in "()[]"]
    for c in letters:
        if not c.isalpha():
            raise ValueError(f"a shape has only letters and brackets, {EXAMPLES}, but {shape!r} has {c!r}")
        if letters.count(c) > 1:
            raise ValueError(f"the index {c} occurs twice in {shape!r}; for vanishing traces use traceless=True")
    if len(letters) > MOST_INDICES:
        raise ValueError(f"a tensor may have up to {MOST_INDICES} indices, but {shape!r} has {len(letters)}")
    _symmetries(text)
    return "".join([LETTERS[letters.index(c)] if c in letters else c for c in text])


def _symmetries(shape: str) -> list[Symmetry]:
    """Return generators of the symmetries: each exchanges two neighbours within a bracket."""
    rank, place = sum(map(str.isalpha, shape)), 0
    found: list[Symmetry] = []
    # Each open bracket, with the pattern and the places of each item in it.
    stack: list[tuple[str, list[tuple[str, range]]]] = [("", [])]
    for c in shape:
        if c in CLOSING:
            stack.append((c, []))
        elif c.isalpha():
            stack[-1][1].append((".", range(place, place := place + 1)))
        else:
            bracket, items = stack.pop()
            if CLOSING.get(bracket) != c or not items:
                raise ValueError(f"the brackets of the shape {shape!r} do not match, or hold no index")
            if len({pattern for pattern, _ in items}) > 1:
                raise ValueError(f"a bracket can exchange only indices, or groups of one kind, unlike in {shape!r}")
            for (_, a), (_, b) in zip(items, items[1:]):
                found.append(((*range(a.start), *b, *a, *range(b.stop, rank)), 1 if c == ")" else -1))
            pattern = bracket + "".join([pattern for pattern, _ in items]) + c
            stack[-1][1].append((pattern, range(items[0][1].start, place)))
    if stack[1:]:
        raise ValueError(f"the brackets of the shape {shape!r} do not match")
    return found


class Layout(NamedTuple):
    """
    The tensors of one ``shape`` with ``rank`` indices, each of which takes ``size`` values.

    Row ``i`` of ``basis`` is a flattened tensor. It is 1 at the index ``independent[i]``, and 0 at the others of those.
    """

    shape: str
    traceless: bool
    size: int
    rank: int
    independent: list[Index]
    basis: Matrix

    def names(self) -> list[str]:
        """Return the independent indices as digits, which count from 1."""
        return ["".join([str(i + 1) for i in index]) for index in self.independent]


@lru_cache(maxsize=64)
def layout(shape: str, traceless: bool, size: int) -> Layout:
    """Return the layout of a shape that :func:`read_shape` returned."""
    rank, symmetries = sum(map(str.isalpha, shape)), _symmetries(shape)
    indices = list(product(range(size), repeat=rank))
    places = {index: i for i, index in enumerate(indices)}
    orbits: list[dict[Index, int]] = []
    seen: set[Index] = set()
    for first in (index for index in indices if index not in seen):
        signs, queue, vanishes = {first: 1}, [first], False
        for index in queue:
            for permutation, sign in symmetries:
                image = tuple([index[i] for i in permutation])
                queue += [image] * (image not in signs)
                vanishes |= signs.setdefault(image, sign * signs[index]) != sign * signs[index]
        seen |= signs.keys()
        orbits += [signs] * (not vanishes)
    require(1000 * len(orbits) * len(indices), f"the shape {shape!r}", "give it more symmetry")
    entries = {(i, places[index]): sign for i, signs in enumerate(orbits) for index, sign in signs.items()}
    basis = matrix(QQ, len(orbits), len(indices), entries, sparse=False)
    if traceless and rank > 1:
        traces: dict[tuple[int, int, Index], dict[int, int]] = {}
        for i, signs in enumerate(orbits):
            for (index, sign), (a, b) in product(signs.items(), combinations(range(rank), 2)):
                if index[a] == index[b]:
                    row = traces.setdefault((a, b, index[:a] + index[a + 1 : b] + index[b + 1 :]), {})
                    row[i] = row.get(i, 0) + sign
        rows = {tuple([row.get(i, 0) for i in range(len(orbits))]) for row in traces.values()}
        basis = matrix(QQ, len(rows), len(orbits), sorted(rows)).right_kernel_matrix(basis="echelon") * basis
    if not basis.nrows():
        raise ValueError(f"in dimension {size}, every {'traceless ' * traceless}tensor of the shape {shape!r} is 0")
    return Layout(shape, traceless, size, rank, [indices[min(row.dict())] for row in basis.rows()], basis)
