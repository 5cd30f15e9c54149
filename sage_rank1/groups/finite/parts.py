"""The finite part `F` of a group, with its signs and characters, and the bridge to the user's Sage group."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sage.groups.abelian_gps.abelian_group import AbelianGroup_class
from sage.groups.libgap_wrapper import ParentLibGAP
from sage.groups.perm_gps.permgroup import PermutationGroup, PermutationGroup_generic
from sage.groups.perm_gps.permgroup_named import CyclicPermutationGroup
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix, parent
from sage.structure.parent import Parent

from ...arithmetic.cyclotomic import UCF, cyclotomic, cyclotomic_matrix
from ...arithmetic.exponents import collect
from ...reading.lists import integers, is_container, require_summands, residue, residues, settled
from ...runtime.kinds import Integers, Scalar
from ...runtime.threads import guard_characters
from .abelian import Abelian
from .interface import REGULAR, Character, FiniteElement, FiniteGroup, Residues

if TYPE_CHECKING:
    from sage.libs.gap.element import GapElement


class FinitePart(ABC):
    """The group ``whole``, its subgroup ``kernel`` of sign 1, and an element ``flip`` of sign -1 if there is one."""

    whole: FiniteGroup
    kernel: FiniteGroup
    flip: FiniteElement
    signs: tuple[int, ...]
    given: Parent | None  # what a public constructor takes for F
    key: Hashable

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FinitePart) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def prepared(self) -> FinitePart:
        """Check the group and compute its tables. That can be slow, and comparing two finite parts does without."""
        return self

    def sign(self, f: FiniteElement) -> int:
        """Return -1 if ``f`` inverts the circle, else 1."""
        return 1 if self.flip is None or f in self.kernel else -1

    @abstractmethod
    def name(self, latex: bool = False) -> str:
        """Return a short name."""

    @abstractmethod
    def sage_group(self) -> Parent:
        """Return `F` as a Sage group that has ``irreducible_characters``."""

    @abstractmethod
    def to_sage(self, f: FiniteElement) -> Element:
        """Return an element in :meth:`sage_group`."""

    @abstractmethod
    def read(self, value: object) -> FiniteElement:
        """Return the element that a user gave."""

    @abstractmethod
    def public(self, f: FiniteElement) -> object:
        """Return a form of ``f`` that :meth:`read` takes in every release."""

    @cached_property
    def _sage_kernel(self) -> Parent:
        return self.sage_group().subgroup([self.to_sage(f) for f in self.kernel.generators() or [self.whole.identity]])

    def sage_subgroup(self, part: FiniteGroup) -> Parent:
        """Return ``whole`` or ``kernel`` as a Sage group."""
        group = self.sage_group() if part is self.whole else self._sage_kernel
        guard_characters(group)
        return group


def _no_homomorphism(signs: tuple[int, ...]) -> ValueError:
    return ValueError(
        f"the signs {list(signs)} define no homomorphism from F to {{1, -1}}: "
        "some product of the generators is the identity, but has sign -1"
    )


class AbelianPart(FinitePart):
    """A product of cyclic groups; ``given`` is the user's ``AbelianGroup``, if any."""

    whole: Abelian

    def __init__(self, orders: tuple[int, ...], signs: tuple[int, ...], given: Parent = None) -> None:
        odd = tuple(i for i, sign in enumerate(signs) if sign < 0)
        if any(orders[i] % 2 for i in odd):
            raise _no_homomorphism(signs)
        self.orders, self.signs, self.given = orders, signs, given
        self.key = (orders, signs, None if given is None else given.variable_names())
        self.whole = Abelian(orders)
        self.kernel = Abelian(orders, odd) if odd else self.whole
        # The inverse makes the matrices of an induced representation those of the paper.
        self.flip = self.whole.inverse(self.whole.generators()[odd[0]]) if odd else None

    def name(self, latex: bool = False) -> str:
        if latex:
            return r" \times ".join(rf"\Bold{{Z}}/{m}" for m in self.orders) or "1"
        return " x ".join(f"Z/{m}" for m in self.orders) or "1"

    @cached_property
    def _cycles(self) -> list[tuple[int, ...]]:
        """A cycle for each cyclic factor, on points of its own."""
        return [tuple(range(sum(self.orders[:i]) + 1, sum(self.orders[: i + 1]) + 1)) for i in range(len(self.orders))]

    @cached_property
    def _permutations(self) -> Parent:
        """The Sage group that those cycles generate."""
        if len(self.orders) < 2:
            return CyclicPermutationGroup(self.whole.size)
        return PermutationGroup([[cycle] for cycle in self._cycles], canonicalize=False)

    def sage_group(self) -> Parent:
        return self._permutations

    def to_sage(self, f: Residues) -> Element:
        return self.sage_group()([x for e, cycle in zip(f, self._cycles) for x in cycle[e:] + cycle[:e]] or [1])

    def read(self, value: Any) -> Residues:
        if self.given is not None and parent(value) is self.given:
            value = value.exponents()
        elif isinstance(parent(value), PermutationGroup_generic):
            if value not in self.sage_group():
                raise ValueError(f"{value} is not in {self.name()}")
            value = [self.sage_group()(value)(cycle[0]) - cycle[0] for cycle in self._cycles]
        elif len(self.orders) == 1:
            value = settled(value)
            if not is_container(value):
                value = [residue(value, self.orders[0], "the power of the generator")]
        exponents = residues(value, self.orders, "exponent")
        if len(exponents) != len(self.orders):
            raise ValueError(f"an element of {self.name()} has {len(self.orders)} exponents, unlike {value}")
        return self.whole.reduced(exponents)

    def public(self, f: Residues) -> object:
        return f[0] if len(f) == 1 else f


def _for_gap(m: Matrix) -> Matrix:
    """GAP takes the entries of a number field only as cyclotomic numbers."""
    return m if m.base_ring().characteristic() or m.base_ring() in (ZZ, QQ) else cyclotomic_matrix(m, m.nrows())


class GapPart(FinitePart):
    """A permutation group, a matrix group, or one of Sage's other wrappers of a GAP group."""

    given: Parent

    def __init__(self, given: Parent, signs: tuple[int, ...]) -> None:
        self.given, self.signs = given, signs
        home = given.domain() if isinstance(given, PermutationGroup_generic) else given.base_ring()
        if isinstance(home, FiniteField) and home.is_prime_field():
            home = GF(home.order())  # a pickle from another version of Sage opens as a second field of this size
        # Sage's groups are equal whatever their generators, but the signs refer to those.
        self.key = (
            tuple(str(self._gap(f)) for f in given.gens()),
            signs,
            home,
            hasattr(given.one(), "matrix") or given,
        )

    @staticmethod
    def _gap(f: Element) -> GapElement:
        """Return an element of the user's group in GAP."""
        from sage.libs.gap.libgap import libgap

        return libgap(f if isinstance(f.parent(), (PermutationGroup_generic, ParentLibGAP)) else _for_gap(f.matrix()))

    def prepared(self) -> GapPart:
        from sage.libs.gap.libgap import libgap

        from .by_gap import GapGroup

        generators, identity = [self._gap(f) for f in self.given.gens()], self._gap(self.given.one())
        group = libgap.GroupWithGenerators(generators, identity)
        if not group.IsFinite():
            raise ValueError(f"F must be finite, and {self.given} is infinite")
        self.flip = next((f for f, sign in zip(generators, self.signs) if sign < 0), None)
        if self.flip is not None:
            # Schreier's generators of the kernel.
            even = [
                u * f * (v if sign > 0 else w)
                for f, sign in zip(generators, self.signs)
                for u, v, w in [(identity, identity, self.flip**-1), (self.flip, self.flip**-1, identity)]
            ]
            if self.flip in libgap.GroupWithGenerators(even):
                raise _no_homomorphism(self.signs)
        self.whole = self.kernel = GapGroup(generators, identity)
        if self.flip is not None:
            self.kernel = GapGroup([f for f in dict.fromkeys(even) if f != identity], identity)
        return self

    def name(self, latex: bool = False) -> str:
        return "F" if latex else f"({self.given})".splitlines()[0].split(" with ")[0].rstrip(")") + ")"

    @cached_property
    def _with_characters(self) -> Parent:
        """The user's group, or an equal one for which Sage has characters."""
        from sage.groups.matrix_gps.finitely_generated import MatrixGroup

        if hasattr(self.given, "irreducible_characters"):
            return self.given
        return MatrixGroup([_for_gap(f.matrix()) for f in self.given.gens()])

    def sage_group(self) -> Parent:
        return self._with_characters

    def to_sage(self, f: FiniteElement) -> Element:
        return self.sage_group()(f)

    def read(self, value: object) -> FiniteElement:
        try:
            if hasattr(value, "matrix") and not isinstance(self.given, PermutationGroup_generic):
                value = value.matrix() if isinstance(self.given, ParentLibGAP) else _for_gap(value.matrix())
            f = self._gap(self.sage_group()(value))
        except (TypeError, ValueError, KeyError):
            f = None
        if f is None or f not in self.whole:
            raise ValueError(f"{value!r} is not in {self.given}")
        return f

    def public(self, f: FiniteElement) -> object:
        return self.to_sage(f)


TRIVIAL = AbelianPart((), ())


def finite_part(group: Parent, signs: Integers | None = None) -> FinitePart:
    """Read a user's finite group and its signs, which are all 1 by default. A ``GapPart`` is not yet prepared."""
    is_matrix_group = hasattr(group, "matrix_space") and hasattr(group, "one")
    if not (is_matrix_group or isinstance(group, (AbelianGroup_class, PermutationGroup_generic, ParentLibGAP))):
        raise TypeError(f"F must be a finite permutation group, matrix group or abelian group, not {group!r}")
    if isinstance(group, ParentLibGAP) and group.gap().IsFpGroup() and not group.gap().HasSize():
        raise TypeError("F is finitely presented, so it may be infinite; use F.as_permutation_group()")
    try:
        count = len(group.gens())
    except (AttributeError, NotImplementedError):
        raise ValueError(f"F must be a finite group with generators, unlike {group}") from None
    signs = (1,) * count if signs is None else integers(signs, "sign")
    if len(signs) != count or not set(signs) <= {1, -1}:
        raise ValueError(f"the signs must be 1 or -1 for each of the {count} entries of F.gens(), not {list(signs)}")
    if isinstance(group, AbelianGroup_class):
        if not all(group.gens_orders()):
            raise ValueError(f"F must be finite, and {group} is infinite")
        if type(group).__name__.startswith("AbelianGroup_subgroup"):
            raise TypeError("F is a subgroup of an AbelianGroup; give it as an AbelianGroup of its own")
        return AbelianPart(tuple(map(int, group.gens_orders())), signs, group)
    if isinstance(group, CyclicPermutationGroup):
        return AbelianPart((int(group.degree()),), signs)
    if is_matrix_group and not group.base_ring().is_exact():
        raise ValueError(f"F must be a finite group of exact matrices, unlike {group}")
    return GapPart(group, signs)


# Read the characters that users give, and write characters in forms that they can give back.


if TYPE_CHECKING:
    from sage.groups.class_function import ClassFunction
    from sage.libs.gap.element import GapElement

FORMS = "a character from irreducible_characters(), a sum of such, 'trivial', 'regular' or a dict {element: value}"


def read_character(finite: FinitePart, value: Any, allowed: list[FiniteGroup]) -> tuple[FiniteGroup, Character]:
    """Return a character and its group, which is one of ``allowed``; the first, unless the character knows."""
    part = allowed[0]
    if isinstance(value, str):
        if value not in ("trivial", "regular"):
            raise ValueError(f"unknown character {value!r}; give {FORMS}")
        return part, regular(part) if value == "regular" else part.trivial
    if isinstance(value, Mapping):
        return part, _from_values(part, _values_by_class(finite, part, value))
    if hasattr(value, "domain") and hasattr(value, "irreducible_constituents"):
        return _from_class_function(finite, value, allowed)
    if isinstance(part, Abelian):
        if hasattr(value, "exponents") and getattr(value.parent(), "group", lambda: None)() is finite.given:
            value = value.exponents()
        value = settled(value)
        if is_container(value):
            entries = list(map(settled, value))
            rows = entries if entries and is_container(entries[0]) else [entries]
            return part, tuple(sorted(collect((_from_residues(part, row), 1) for row in rows).items()))
    raise TypeError(f"{value!r} is no character; give {FORMS}")


def regular(part: FiniteGroup) -> Character:
    """Return the regular character."""
    require_summands(part.size // 10)
    return REGULAR if part.size > 1 else part.trivial


def _from_residues(part: Abelian, value: object) -> tuple[int, ...]:
    """Read a character of an abelian group, given by a residue for each cyclic factor."""
    entries = residues(value, part.orders, "residue")
    if len(entries) != len(part.orders):
        raise ValueError(f"a character has one residue for each of the {len(part.orders)} cyclic factors, not {value}")
    return part.normal(entries)


def _from_class_function(
    finite: FinitePart, value: ClassFunction, allowed: list[FiniteGroup]
) -> tuple[FiniteGroup, Character]:
    """Read one of Sage's characters, and find the ``allowed`` group on which it is defined."""
    from sage.libs.gap.libgap import libgap

    function = libgap(value)
    domain = function.UnderlyingGroup()
    for part in allowed:
        if domain == libgap(finite.sage_subgroup(part)):
            return part, _from_values(part, [libgap(finite.to_sage(f)) ** function for f, _ in part.classes()])
    if domain == libgap(finite.sage_group()):
        raise ValueError(
            "a summand of non-zero weight needs a character of G.sign_kernel(), not of all of F; "
            "use chi.restrict(G.sign_kernel())"
        )
    wanted = " or ".join("G.finite_group()" if part is finite.whole else "G.sign_kernel()" for part in allowed)
    raise ValueError(f"the character is of the wrong group, {value.domain()}; take one of {wanted}")


def _values_by_class(finite: FinitePart, part: FiniteGroup, table: Mapping[object, object]) -> list[GapElement]:
    """Read a table of values, and return one for each conjugacy class."""
    from sage.libs.gap.libgap import libgap

    given = [(finite.read(f), libgap(cyclotomic(value))) for f, value in table.items()]
    if not all(f in part for f, _ in given):
        raise ValueError("a summand of non-zero weight needs a character of G.sign_kernel(), not of all of F")
    values = []
    for f, _ in part.classes():
        on_class = {v for g, v in given if part.are_conjugate(f, g)}
        if len(on_class) != 1:
            raise ValueError(f"a character has one value on the class of {finite.public(f)}, not {len(on_class)}")
        values.append(on_class.pop())
    return values


def _from_values(part: FiniteGroup, values: list[GapElement]) -> Character:
    """Decompose a class function into irreducible characters, and refuse what is no character."""
    from sage.libs.gap.libgap import libgap

    weighted = libgap([value * size for value, (_, size) in zip(values, part.classes())]).ComplexConjugate()
    parts = []
    for irreducible in part.irreducibles():
        count = weighted * part.irreducible_values(irreducible) / part.size
        if not count.IsInt() or count < 0:
            kind = "a virtual character" if count.IsInt() else "a class function that is no character"
            raise ValueError(f"this is {kind}: an irreducible has multiplicity {count} in it")
        if count:
            parts.append((irreducible, int(count)))
    if not parts:
        raise ValueError("the zero character gives no summand; leave it out")
    return tuple(sorted(parts))


def character_values(part: FiniteGroup, character: Character) -> list[Scalar]:
    """Return the values on the conjugacy classes."""
    if character == REGULAR:
        return [UCF(part.size if f == part.identity else 0) for f, _ in part.classes()]
    rows = [part.irreducible_values(irreducible) * count for irreducible, count in character]
    return [UCF(value) for value in sum(rows[1:], rows[0])]


def public_character(finite: FinitePart, part: FiniteGroup, character: Character) -> object:
    """Return a form that :func:`read_character` takes and that does not depend on GAP's order of classes."""
    if character in (REGULAR, part.trivial):
        return "regular" if character == REGULAR else "trivial"
    if isinstance(finite, AbelianPart):
        rows = [residues for residues, count in character for _ in range(count)]
        return rows[0] if len(rows) == 1 else rows
    return {finite.public(f): value for (f, _), value in zip(part.classes(), character_values(part, character))}


def character_name(finite: FinitePart, part: FiniteGroup, character: Character, latex: bool) -> str:
    """Name a character by its residues in an abelian group, and else by its values on the classes."""
    name = public_character(finite, part, character)
    if isinstance(name, str):
        return rf"\mathrm{{{name}}}" if latex else name
    text = str(name).replace(",)", ")") if isinstance(finite, AbelianPart) else str(character_values(part, character))
    return rf"\chi_{{{text}}}" if latex else f"chi{text}"
