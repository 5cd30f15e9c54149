"""
The invariant monomials of a diagonal action, as the non-negative integer solutions of linear conditions.

They come from [Normaliz]_ (Sections 6.2.1 and 6.5), and are checked on their way back.

Normaliz computes with machine integers and does not notice every overflow. So it gets its ``BigInt`` mode unless the
numbers are provably small. It also ignores Sage's alarm and our memory limit, so only quick work runs in this process.

Variables that enter every condition alike are merged into one. Each solution of the smaller system then stands for
all ways to share its exponents among them, and it is minimal exactly if those are. So their number is known before
they are listed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, product
from math import comb, factorial, prod
from operator import itemgetter, mul
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat

from ..arithmetic.exponents import Exponent, collect
from ..residues import coefficient
from ..residues.problem import ConstantTerm, Integral
from ..runtime.limits import TooLargeError, approximately, memory_limit, require
from ..runtime.normaliz import TRUSTED, ask
from ..runtime.processes import isolated
from ..runtime.progress import Progress, steps
from .action import Action
from .averages.variables import Congruence

CHEAPER = "ask for gens(max_degree=...), basis(d) or the series"

Row = Sequence[int]
# Memory for each monomial that is returned: in all, and for each variable.
BYTES_PER_MONOMIAL, BYTES_PER_VARIABLE = 1000, 100


class System(NamedTuple):
    """
    Conditions on ``size`` non-negative integers.

    A row has a coefficient for each and then a constant. Its value is 0, or at least 0, or divisible by a modulus.
    """

    size: int
    equations: Sequence[Row]
    congruences: Sequence[tuple[int, Row]] = ()
    inequalities: Sequence[Row] = ()

    def rows(self) -> list[Row]:
        """Return the rows of all conditions."""
        return [*self.equations, *(row for _, row in self.congruences), *self.inequalities]

    def height(self) -> int:
        """Return the largest number in the conditions."""
        return max([1, *(abs(c) for row in self.rows() for c in row), *(n for n, _ in self.congruences)])

    def is_homogeneous(self) -> bool:
        """Return whether the solutions form a monoid."""
        return not any(row[-1] for row in self.rows())

    def holds(self, point: Exponent) -> bool:
        """Return whether a point is a solution."""
        extended = (*point, 1)
        return (
            min(extended) >= 0
            and not any(sum(map(mul, row, extended)) for row in self.equations)
            and not any(sum(map(mul, row, extended)) % modulus for modulus, row in self.congruences)
            and all(sum(map(mul, row, extended)) >= 0 for row in self.inequalities)
        )

    def top_degree(self) -> int:
        """Estimate the greatest degree of a minimal solution; for one equation alone it is a bound."""
        spans = [max(0, *row) - min(0, *row) or 1 for row in self.equations]
        return prod(spans) * prod(modulus for modulus, _ in self.congruences)

    def is_small(self) -> bool:
        """Return whether the minimal solutions take a fraction of a second, if no two columns are equal."""
        return self.size**2 * self.top_degree() <= 2000

    def over_the_integers(self) -> tuple[list[int], list[list[int]]] | None:
        """Return a short solution of the equations and congruences, of any sign, and a reduced basis of the steps."""
        n, moduli = self.size, [modulus for modulus, _ in self.congruences]
        rows = [*self.equations, *(row for _, row in self.congruences)]
        # Heavy columns make LLL clear the conditions first, and the constant next.
        heavy = (2 * (n + 1) * self.height()) ** (len(rows) + 1) << n
        lattice = [
            [*(int(i == j) for j in range(n)), heavy if i == n else 0, *(heavy**2 * row[i] for row in rows)]
            for i in range(n + 1)
        ]
        for i, modulus in enumerate(moduli, n + 1 + len(self.equations)):
            lattice.append([heavy**2 * modulus if j == i else 0 for j in range(n + 1 + len(rows))])
        solved = [list(map(int, row)) for row in fmpz_mat(lattice).lll().tolist() if not any(row[n + 1 :])]
        basis = [row[:n] for row in solved if not row[n]]
        starts = [row for row in solved if row[n]]
        if len(starts) > 1 or len(solved) != n + 1 - fmpz_mat(list(map(list, self.equations))).rank():
            raise AssertionError("the lattice reduction did not separate the conditions")
        if not starts or abs(starts[0][n]) != heavy:
            return None
        return [c * starts[0][n] // heavy for c in starts[0][:n]], basis


def _ask(goal: str, modes: Sequence[str], is_quick: bool, **data: Sequence[Row]) -> list[Exponent]:
    return list(map(tuple, ask(goal, modes, is_quick, **data)))


def _checked(system: System, find: Callable[[], list[Exponent]], is_quick: bool) -> list[Exponent]:
    """Run a search for solutions, in a child process unless it is quick, and check each one."""
    points = find() if is_quick else isolated(find, "Normaliz", CHEAPER)
    for point in points:
        if not system.holds(point):
            raise AssertionError(f"Normaliz returned {point}, which does not solve {system}")
    return points


def _inhomogeneous(goal: str, modes: Sequence[str], is_quick: bool, system: System) -> list[Exponent]:
    """Return what Normaliz finds for a system with constant terms."""
    points = _ask(
        goal,
        modes,
        is_quick,
        signs=[[1] * system.size],
        inhom_equations=system.equations,
        inhom_inequalities=system.inequalities,
        inhom_congruences=[[*row, modulus] for modulus, row in system.congruences],
    )
    return [point[:-1] for point in points]


def minimal_solutions(system: System) -> list[Exponent]:
    """Return the non-zero solutions of some equations and congruences that lie above no other."""
    n, top, is_quick = system.size, system.top_degree(), system.is_small()
    # The dual algorithm climbs through the degrees, and the primal one triangulates a product of two simplices.
    is_dual = n >= 12 or (n >= 6 and top <= 30 * n)
    if system.equations[1:]:
        # The dual algorithm takes a system with no solution for an error, and its degrees grow with each equation.
        is_dual, top = system.is_homogeneous() and top <= 30 * n**2, top * n ** (len(system.equations) - 1)
    largest = top**3 if is_dual and not system.congruences else top**n
    modes = ["DualMode" if is_dual else "PrimalMode"]
    if largest >= TRUSTED:
        modes.append("BigInt")

    def find() -> list[Exponent]:
        if system.is_homogeneous():
            congruences = [[*row[:-1], modulus] for modulus, row in system.congruences]
            equations = [row[:-1] for row in system.equations]
            return _ask("HilbertBasis", modes, is_quick, equations=equations, congruences=congruences)
        return _inhomogeneous("ModuleGenerators", modes, is_quick, system)

    return _checked(system, find, is_quick)


def hilbert_solutions(system: System) -> list[Exponent]:
    """Return the minimal solutions of some homogeneous equations with small coefficients."""
    equations = [row[:-1] for row in system.equations]
    is_quick = system.size * system.height() <= 400
    return _checked(system, lambda: _ask("HilbertBasis", ["DualMode"], is_quick, equations=equations), is_quick)


def all_solutions(system: System, degree: int) -> list[Exponent]:
    """Return the solutions, none of which has a sum above ``degree``."""
    n = system.size
    candidates = comb(n + degree, n) if min(n, degree) < 100 else 10**100
    is_quick = n < 30 and candidates < 2 * 10**5

    def find() -> list[Exponent]:
        if n > 40 or (n > 12 and candidates < 10**12):
            largest = (system.height() * (degree + 1)) ** len(system.rows())
            modes = ["BigInt"] if largest >= TRUSTED else []
            return _inhomogeneous("LatticePoints", modes, is_quick, system)
        return _in_a_reduced_basis(system, is_quick)

    return _checked(system, find, is_quick)


def _in_a_reduced_basis(system: System, is_quick: bool) -> list[Exponent]:
    """Enumerate along the longest vectors of a reduced basis first: few of their multiples meet the polytope."""
    integral = system.over_the_integers()
    if integral is None:
        return []
    start, basis = integral
    if not basis:
        return [tuple(start)] if system.holds(tuple(start)) else []
    coordinates = list(zip(*reversed(basis), start))
    columns = [*(vector + [0] for vector in reversed(basis)), start + [1]]
    rows = coordinates + [tuple(sum(map(mul, row, column)) for column in columns) for row in system.inequalities]
    points = _ask("LatticePoints", ["Projection", "NoLLL", "BigInt"], is_quick, inhom_inequalities=rows)
    return [tuple([sum(map(mul, row, point)) for row in coordinates]) for point in points]


def markov_basis(generators: Sequence[Exponent], cheaper: str) -> list[Exponent]:
    """Return minimal relations among monomials, each as the difference of its two exponents."""
    largest = max(map(sum, generators)) ** len(generators[0])
    modes = ["BigInt"] if largest >= TRUSTED else []
    relations = isolated(lambda: _ask("MarkovBasis", modes, False, monoid=generators), "Normaliz", cheaper)
    if relations and not (fmpz_mat(list(map(list, relations))) * fmpz_mat(list(map(list, generators)))).is_zero():
        raise AssertionError("Normaliz returned a relation that does not hold")
    return relations


def bytes_per_monomial(variables: int) -> int:
    """Return the memory of one monomial, as an exponent and as an element."""
    return BYTES_PER_MONOMIAL + BYTES_PER_VARIABLE * variables


def _shares(total: int, parts: int) -> Iterator[Exponent]:
    """Iterate over the ways to write a total as an ordered sum of so many natural numbers."""
    if parts == 1:
        yield (total,)
        return
    for cuts in combinations_with_replacement(range(total + 1), parts - 1):
        yield tuple([b - a for a, b in zip((0, *cuts), (*cuts, total))])


def _by_merging(system: System, solve: Callable[[System], list[Exponent]]) -> list[Exponent]:
    """Solve a system after merging the variables that enter it alike."""
    alike: dict[Exponent, list[int]] = {}
    for i, column in zip(range(system.size), zip(*system.rows())):
        alike.setdefault(column, []).append(i)
    if len(alike) == system.size:
        return solve(system)

    def merged(row: Row) -> Row:
        return [*(row[places[0]] for places in alike.values()), row[-1]]

    congruences = [(modulus, merged(row)) for modulus, row in system.congruences]
    sizes = list(map(len, alike.values()))
    equations, inequalities = list(map(merged, system.equations)), list(map(merged, system.inequalities))
    points = solve(System(len(alike), equations, congruences, inequalities))
    count = sum(prod(comb(k + r - 1, r - 1) for k, r in zip(point, sizes)) for point in points)
    require(count * bytes_per_monomial(system.size), f"a list of {approximately(count)} monomials", CHEAPER)
    order = [i for places in alike.values() for i in places]
    in_place = itemgetter(*sorted(range(system.size), key=order.__getitem__))
    solutions = []
    with Progress("monomials", count) as progress:
        for point in points:
            for parts in product(*map(_shares, point, sizes)):
                solutions.append(in_place([k for part in parts for k in part]))
                progress.advance()
    return solutions


def _require_few(system: System, count: int, target: int) -> None:
    """The monomials of weight ``target`` in the variables of that sign are all minimal: refuse if they are too many."""
    weights = sorted(abs(a) for a in system.equations[0][:-1] if a * target > 0)
    each = count * bytes_per_monomial(system.size) // prod(modulus for modulus, _ in system.congruences)
    if len(weights) < 2 or each * prod(abs(target) // a + 1 for a in weights[1:]) <= memory_limit():
        return
    if system.congruences and system.over_the_integers() is None:
        return
    term = ConstantTerm({(0, -abs(target)): 1}, collect(((0, a), 1) for a in weights))
    try:
        fewest = coefficient(Integral((term,), 1, 1), 0)
    except TooLargeError:
        fewest = abs(target) // (weights[0] * weights[1])
    require(fewest * each, f"a list of {approximately(fewest * count)} or more generators", CHEAPER)


def _lowest(points: list[Exponent]) -> list[Exponent]:
    """Keep the non-zero points that lie above no other."""
    by_degree: dict[int, list[Exponent]] = {}
    for point in filter(any, points):
        by_degree.setdefault(sum(point), []).append(point)
    minimal: list[Exponent] = []
    for degree in sorted(by_degree):
        rest = np.array(by_degree[degree])
        for lower in steps(minimal, "minimal monomials"):
            support = np.flatnonzero(lower)
            rest = rest[(rest[:, support] < np.take(lower, support)).any(axis=1)]
        minimal += map(tuple, rest.tolist())
    return minimal


def minimal_monomials(
    torus: Sequence[Row], congruences: Sequence[Congruence], target: Sequence[int], bound: int | None
) -> list[Exponent]:
    """
    Return the minimal monomials, up to degree ``bound``, whose weights and angles cancel those in ``target``.

    The monomial 1 does not count, so a target of zeros gives the generators of the invariants.
    """
    n, angles = len(torus[0]), target[len(torus) :]
    if not n or any(weight and all(a * weight >= 0 for a in row) for row, weight in zip(torus, target)):
        return []  # Normaliz's dual algorithm takes that for an error
    rows = [(order, [a % order for a in (*row, c)]) for (order, row), c in zip(congruences, angles)]
    system = System(n, [[*row, weight] for row, weight in zip(torus, target)], rows)
    top = system.top_degree()
    if bound is not None and bound < top and not system.is_small() and bound < max(100, top // 20):
        # Low degrees can be had where all minimal solutions cannot.
        low = system._replace(inequalities=[[-1] * n + [bound]])
        return _by_merging(low, lambda merged: _lowest(all_solutions(merged, bound)))
    if len(torus) == 1 and system.is_homogeneous():
        for extreme in (min(torus[0]), max(torus[0])):
            _require_few(system, torus[0].count(extreme), -extreme)
    elif len(torus) == 1:
        _require_few(system, 1, -target[0])
    return _by_merging(
        system, lambda merged: [e for e in minimal_solutions(merged) if bound is None or sum(e) <= bound]
    )


def ring_generators(action: Action, bound: int | None) -> list[Exponent]:
    """Return the minimal monomials in the coordinates that the diagonal part of the group fixes."""
    n, padding = action.count, (0,) * (action.size - action.count)
    congruences = [(order, angles[:n]) for order, angles in action.congruences or ()]
    torus = [row[:n] for row in action.torus]
    minimal = minimal_monomials(torus, congruences, [0] * (len(torus) + len(congruences)), bound)
    return [e + padding for e in minimal] if padding else minimal


def module_generators(action: Action, bound: int | None) -> list[Exponent]:
    """Return the minimal monomials, linear in the `w_j`, that the diagonal part of the group fixes."""
    n, generators = action.count, []
    torus = [row[:n] for row in action.torus]
    congruences = [(order, angles[:n]) for order, angles in action.congruences or ()]
    for j in range(n, action.size):
        target = [*(row[j] for row in action.torus), *(angles[j] % order for order, angles in action.congruences or ())]
        exponents = minimal_monomials(torus, congruences, target, bound) if any(target) else [(0,) * n]
        generators += [e + tuple(int(k == j) for k in range(n, action.size)) for e in exponents]
    return generators


def monomials(action: Action, degrees: Sequence[Exponent], degree: Exponent) -> list[Exponent]:
    """Return the monomials of one degree that the diagonal part fixes, falling. No odd variable is squared."""
    n, size, odd = action.count, action.size, np.flatnonzero(action.is_odd).tolist()
    if not size:
        return [()]
    columns = [degrees[place] for place in action.places[:n]] + [(0,) * len(degree)] * (size - n)
    equations = [[*row, 0] for row in action.torus]
    equations += [[*grading, -d] for grading, d in zip(zip(*columns), degree)]
    if action.is_module:
        equations.append([0] * n + [1] * (size - n) + [-1])
    inequalities = [[-1 if i == j else 0 for i in range(size)] + [1] for j in odd]
    slack = [-1 if i < n and not any(column) and i not in odd else 0 for i, column in enumerate(columns)]
    most = 0
    if any(slack):
        most = slack_bound(action, sum(degree) + len(odd))
        inequalities.append([*slack, most])
    congruences = [(order, [*angles, 0]) for order, angles in action.congruences or ()]
    system = System(size, equations, congruences, inequalities)
    total = sum(degree) + most + len([i for i in odd if not any(columns[i])])
    if action.is_module:  # each monomial has one variable of the target
        total += 1
    return sorted(_by_merging(system, lambda merged: all_solutions(merged, total)), reverse=True)


def slack_bound(action: Action, degree: int) -> int:
    """Bound the power of the variables of degree 0 in a monomial that an invariant of this degree needs."""
    sizes = [max(map(abs, row)) for row in action.weights]
    if len(sizes) == 1:  # they can only balance the weight of the others, or pair with each other
        return sizes[0] * (degree + 1) + 2
    if action.group.simple:
        raise NotImplementedError("in rank 2 or more with a simple factor, a basis needs positive degrees")
    # The greatest power is at a vertex of a polytope, where Cramer's rule applies.
    return len(sizes) * factorial(len(sizes)) * prod([size or 1 for size in sizes]) * (degree + 1)
