"""
The closed subgroups of O(3) by name: Hermann and Mauguin's symbols, Schoenflies's, and the matrices of each.

Every spelling is first brought to one short Hermann-Mauguin symbol, which also says the setting.
"""

from __future__ import annotations

import re
import unicodedata
from difflib import get_close_matches
from math import lcm

from flint import fmpz_poly
from sage.functions.orthogonal_polys import chebyshev_T
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Matrix

from ..arithmetic.fields import CANONICAL_DEGREE, exact_matrices
from ..runtime.limits import approximately, require
from ..runtime.threads import require_pari


def _table(text: str) -> dict[str, str]:
    """Read pairs that are written with a colon."""
    return dict(pair.split(":") for pair in text.split())


# The crystal classes, the icosahedral groups and the limiting groups, each by both of its names.
NAMED = _table("""
    1:C1 -1:Ci 112:C2 11m:Cs 112/m:C2h 222:D2 mm2:C2v mmm:D2h 4:C4 -4:S4 4/m:C4h 422:D4 4mm:C4v -42m:D2d 4/mmm:D4h 3:C3
    -3:C3i 32:D3 3m:C3v -3m:D3d 6:C6 -6:C3h 6/m:C6h 622:D6 6mm:C6v -6m2:D3h 6/mmm:D6h 23:T m-3:Th 432:O -43m:Td
    m-3m:Oh 235:I m-3-5:Ih ∞:C∞ ∞/m:C∞h ∞2:D∞ ∞m:C∞v ∞/mm:D∞h ∞∞:K ∞∞m:Kh
""")
# Other spellings, full symbols with each 2/m after the first place written as m, and low members of the families.
SAME = _table("""
    111:1 121:2 1m1:m -2:m 1/m:m 12/m1:2/m 2/mmm:mmm 321:32 3m1:3m -3m1:-3m 3/m:-6 3/mmm:-6m2 3/mm:-6m2 m3:m-3 2/m3:m-3
    2/m-3:m-3 m3m:m-3m 4/m3m:m-3m 4/m-3m:m-3m 42:422 62:622 43:432 532:235 25:235 m35:m-3-5 m-35:m-3-5 m-5:m-3-5
    2/m-3-5:m-3-5 -5-3m:m-3-5 -53m:m-3-5 53m:m-3-5 -∞:∞/m ∞22:∞2 ∞mm:∞m ∞/mmm:∞/mm -∞m:∞/mm -∞mm:∞/mm 2∞:∞∞ ∞/∞:∞∞
    m-∞:∞∞m m∞:∞∞m 2/m-∞:∞∞m ∞/∞mm:∞∞m ∞/∞m:∞∞m ∞/m∞/m:∞∞m so(3):∞∞ so3:∞∞ o(3):∞∞m o3:∞∞m
""")
# The monoclinic and orthorhombic symbols, with what lies along x, y and z; the letter i stands for 2/m.
ALONG_AXES = {"2": "121", "m": "1m1", "2/m": "1i1", "112/m": "11i", "2/m11": "i11"} | {
    symbol: symbol for symbol in ["112", "11m", "211", "m11", "222", "mm2", "m2m", "2mm", "mmm"]
}
# The trigonal groups in the setting that is turned by 90 degrees.
TURNED = {"312": "32", "31m": "3m", "-31m": "-3m"}
LISTED = {*NAMED, *SAME, *ALONG_AXES, *TURNED}
# The members of the axial families of order 1 and of infinite order, unless they are named above.
EXTREMES = _table("c1h:11m c1i:-1 s1:11m c1v:m11 d1:211 d1h:2mm d1d:2/m11 c∞i:∞/m s∞:∞/m d∞d:∞/mm")
# Stored files write the monoclinic groups so: there the short symbols have the unique axis z.
STORED = _table("112:2 11m:m 112/m:2/m 2:121 m:1m1 2/m:12/m1")
SCHOENFLIES = re.compile(r"([cds])([1-9]\d*|∞)([hvdi]?)")
# Screw axes, when their subscripts are written on the line.
SCREWS = (21, 31, 32, 41, 42, 43, 61, 62, 63, 64, 65)

# Whether the main axis has a bar, its order or 0 for infinity, and what follows it in the symbol.
Axial = tuple[bool, int, str]

HALF_TURNS = [diagonal_matrix(QQ, [1 if i == axis else -1 for i in range(3)]) for axis in range(3)]
CYCLE = matrix(QQ, [[0, 0, 1], [1, 0, 0], [0, 1, 0]])
AROUND_Z = matrix(QQ, [[0, -1, 0], [1, 0, 0], [0, 0, 0]])
INVERSION = -(CYCLE**0)


def _plain(name: str) -> str:
    """Return a name in lower case, without spaces, braces or subscripts, and with a minus sign for each bar."""
    text = re.sub(r"(?:\\|(?<![0-9]))(?:bar|overline) *(?:\{ *(\d+|\\infty) *\}|(\d))", r"-\1\2", name.lower())
    text = re.sub(r"\\?infty|infinity|inf|oo", "∞", unicodedata.normalize("NFKC", text))
    text = re.sub(r"(\d|∞)(?:[\u0304\u0305]|bar)", r"-\1", re.sub("[−–]", "-", text))
    return re.sub(r"[\s_{}$]", "", text)


def _family(letter: str, n: int, suffix: str) -> Axial | None:
    """Return the member of an axial family with a Schoenflies symbol of order above 1."""
    is_odd = n % 2 == 1
    return {
        "c": (False, n, ""),
        "ci": (True, n, "") if is_odd else None,
        "ch": (True, 2 * n, "") if is_odd else (False, n, "/m"),
        "s": (True, 2 * n if is_odd else n // 2 if n % 4 else n, ""),
        "cv": (False, n, "m" if is_odd else "mm"),
        "d": (False, n, "2" if is_odd else "22"),
        "dh": (True, 2 * n, "m2") if is_odd else (False, n, "/mmm"),
        "dd": (True, n, "m") if is_odd else (True, 2 * n, "2m"),
    }.get(letter + suffix)


def _from_schoenflies(letter: str, order: str, suffix: str) -> str | None:
    """Return the short symbol of a member of an axial family, or its own if the digits of that spell another group."""
    if order in ("1", "∞"):
        return EXTREMES.get(letter + order + suffix)
    if (axial := _family(letter, int(order), suffix)) is None:
        return None
    has_bar, n, ending = axial
    symbol = f"{'-' * has_bar}{n}{ending}"
    is_plain = symbol not in LISTED and _axial(symbol) == axial
    return symbol if n < 10 or (is_plain and not _is_long_number(symbol)) else letter.upper() + order + suffix


def _is_long_number(symbol: str) -> bool:
    """Return whether a symbol is one order of three or more digits, which might be three places or a space group."""
    return symbol.isdigit() and _axial(symbol) == (False, int(symbol), "") and len(symbol) > 2


def _axial(symbol: str) -> Axial | None:
    """Return the parts of a valid Hermann-Mauguin symbol with a main axis."""
    for ending in ("/mmm", "/mm", "/m", "2m", "m2", "mm", "m", "22", "2", ""):
        if not (found := re.fullmatch(rf"(-?)([1-9]\d*|∞){ending}", symbol)):
            continue
        has_bar, n = bool(found[1]), 0 if found[2] == "∞" else int(found[2])
        if not n:
            allowed = ["", "/m", "2", "m", "/mm"] * (not has_bar)
        elif n % 2:
            allowed = ["", "m"] if has_bar else ["", "2", "m"]
        else:
            allowed = ["", "2m", "m2"] if has_bar else ["", "/m", "22", "mm", "/mmm"]
        if ending in allowed and (n not in (1, 2) or not ending):
            return None if n in SCREWS and not has_bar else (has_bar, n, ending)
    return None


def _first_place(name: str) -> str:
    """Return the order of the main axis, if a space tells it from the digits that follow."""
    found = re.search(r"(\d+)\D*\s\D*\d", unicodedata.normalize("NFKC", name))
    return found[1] if found else ""


def _has_inversion(symbol: str) -> bool:
    """Return whether the group of a short symbol has a centre."""
    return "/m" in symbol or bool(re.fullmatch(r"mmm|m-3.*|-\d*[13579]1?m?", symbol)) and symbol != "-43m"


def _from_places(text: str, first: str) -> str | None:
    """Return the short symbol of a Hermann-Mauguin symbol, whose main order is known unless ``first`` is empty."""
    # In a full symbol, an axis with a mirror across it stands for the mirror, except in the first place.
    shortened = re.sub(r"(?<=[m3-9])2/m", "m", text.replace("312/m", "31m"))
    if first and text.startswith(head := f"{first}/m"):
        shortened = head + text.removeprefix(head).replace("2/m", "m")
    for spelling in (text, shortened):
        symbol = SAME.get(spelling, spelling)
        if symbol in LISTED:
            is_valid = len(first) < 2
        else:
            axial = _axial(symbol)
            is_valid = axial is not None and first in ("", str(axial[1])) and not _is_long_number(symbol)
        if is_valid and (spelling == text or _has_inversion(symbol)):
            return symbol
    return None


def stored_symbol(symbol: str) -> str:
    """Return how survey files write a short symbol."""
    digits = symbol.removeprefix("C")
    return digits if from_stored_symbol(digits) == symbol != digits else STORED.get(symbol, symbol)


def from_stored_symbol(symbol: str) -> str:
    """Undo :func:`stored_symbol`."""
    if _is_long_number(symbol) and symbol not in LISTED - {"111"}:
        return "C" + symbol
    return next((short for short, stored in STORED.items() if stored == symbol), symbol)


def short_symbol(name: str) -> str:
    """Return the short Hermann-Mauguin symbol of a name, or raise an error that lists the nearest names."""
    text, by_schoenflies = _plain(name), {schoenflies.lower(): symbol for symbol, schoenflies in NAMED.items()}
    if text in by_schoenflies:
        return by_schoenflies[text]
    if (found := SCHOENFLIES.fullmatch(text)) and (symbol := _from_schoenflies(*found.groups())):
        return symbol
    if re.search(r"[0-9] *(_[ {]*[0-9]|[₀-₉])", name):
        raise ValueError(f"{name!r} has a screw axis, as a space group may; for its point group, drop the subscripts")
    if symbol := _from_places(text, _first_place(name)):
        return symbol
    if _is_long_number(text) and not _first_place(name):
        raise ValueError(
            f"{name!r} is no short symbol; for an axis of that order write 'C{text}', and for a space group give the "
            "symbol of its crystal class"
        )
    if text[:2] in map(str, SCREWS) and text[2:3] in "/m2" and _first_place(name) in ("", text[:2]):
        raise ValueError(
            f"{name!r} may have a screw axis: drop its subscript, or give a Schoenflies symbol such as C{text[:2]}"
        )
    names = {_plain(known): known for known in ["2", "m", "2/m", *NAMED, *NAMED.values()]}
    nearest = [names[close] for close in get_close_matches(text, names, 4, 0.1)] or ["6/mmm", "D6h"]
    raise ValueError(f"there is no point group {name!r}; the nearest names are {', '.join(map(repr, nearest))}")


def _rotation(n: int) -> Matrix:
    """Return the turn about z by the `n`-th part of the circle."""
    if n in (1, 2, 4):
        cos, sin = {1: (1, 0), 2: (-1, 0), 4: (0, 1)}[n]
        return matrix(QQ, [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    require_pari("a point group with irrational matrices")
    require(3000 * n**2, f"an axis of order {approximately(n)}", "use a limiting group such as '∞/mm' in lower degrees")
    # The sine is a cosine too, so both are polynomials in the cosine of the least angle that is needed.
    parts = lcm(n, 4)
    polynomial = QQ["x"](list(map(int, fmpz_poly.cos_minpoly(parts).coeffs())))
    field = NumberField(polynomial, "a", embedding=2 * (2 * RealField(200).pi() / parts).cos(), check=False)
    cos, sin = (chebyshev_T(abs(k), field.gen() / 2) for k in (parts // n, parts // 4 - parts // n))
    found = matrix(field, [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    return exact_matrices([found.rows()])[0] if field.degree() <= CANONICAL_DEGREE else found


def _fivefold() -> Matrix:
    """Return the turn by 72 degrees about the axis `(1, \\tau, 0)`, where `\\tau` is the golden ratio."""
    require_pari("a point group with irrational matrices")
    tau = (1 + QuadraticField(5, "sqrt5").gen()) / 2
    return matrix([[1, tau - 1, tau], [tau - 1, tau, -1], [-tau, 1, tau - 1]]) / 2


def standard_matrices(symbol: str) -> tuple[list[Matrix], list[Matrix]]:
    """Return the finite generators and the Lie algebra of a short symbol, other than those of SO(3) and O(3)."""
    if symbol in ALONG_AXES:
        signs = {"1": [], "2": [1], "m": [-1], "i": [1, -1]}
        found = [sign * turn for turn, element in zip(HALF_TURNS, ALONG_AXES[symbol]) for sign in signs[element]]
        return found[: 3 if symbol == "mmm" else 2], []
    cubic = {"23": [HALF_TURNS[2]], "432": [_rotation(4)], "-43m": [-_rotation(4)]}
    centred = {"m-3": "23", "m-3m": "432", "m-3-5": "235"}
    if (proper := centred.get(symbol, symbol)) in (*cubic, "235"):
        first = [_fivefold(), HALF_TURNS[2]] if proper == "235" else cubic[proper]
        return [*first, CYCLE, *[INVERSION] * (symbol in centred)], []
    named = SCHOENFLIES.fullmatch(symbol.lower())
    parsed = _family(named[1], int(named[2]), named[3]) if named else _axial(TURNED.get(symbol, symbol))
    assert parsed is not None
    has_bar, n, ending = parsed
    finite = [-_rotation(n) if has_bar else _rotation(n)] if n else []
    finite += [-HALF_TURNS[2]] * ending.startswith("/")
    if second := ending.removeprefix("/m")[:1]:
        finite.append(HALF_TURNS[symbol in TURNED] * (1 if second == "2" else -1))
    return finite, [] if n else [AROUND_Z]
