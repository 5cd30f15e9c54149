"""
Build the value of a pickle from a stranger, with no code that the pickle chooses.

The pickle is first read into inert records. ``RULES``, ``METHODS`` and the parents that those make are then all that
can be called. A name never becomes a value, and no object gets its state from the file. Sage evaluates text in many
places, so a rule passes on text only in a shape that it has checked, and all other arguments go through ``_textless``.
"""

from __future__ import annotations

import io
import operator
import re
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from math import isqrt
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from sage import all as sage
from sage.groups.abelian_gps.abelian_group_gap import AbelianGroupGap
from sage.groups.perm_gps import permgroup_named
from sage.rings import qqbar, real_lazy
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.number_field.number_field import NumberField_version2
from sage.rings.number_field.number_field_element_quadratic import NumberFieldElement_quadratic
from sage.rings.real_arb import create_RealBall
from sage.rings.real_mpfr import RealField_class
from sage.structure.factorization_integer import IntegerFactorization
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject
from sage.version import version

from ..runtime.parents import Public, StoredAsCall
from .inert import Name, Record, records_of

Rule = Callable[[Record], object]

# Even if it is evaluated, a word can call nothing.
WORD = r"\w*"
METHODS = {
    *("representation", "group", "odd", "direct_sum", "outer_tensor", "word", "_from_word_"),
    *("invariants", "onshell", "covariants", "all_covariants", "_from_steps_", "fraction_field", "ideal", "quotient"),
    *("defining_ideal", "hilbert_series", "quasi_polynomial", "basis_array", "__add__", "__mul__", "__call__"),
}
OPERATORS = {f"_operator.{name}": getattr(operator, name) for name in ("add", "sub", "mul", "truediv", "neg", "invert")}
DEFAULTS = {f"builtins.{kind.__name__}": kind for kind in (int, float, list, set, dict)}
# The valuation that Sage stores for an exact p-adic zero.
EXACT_ZERO = 2**62 - 1

# A pickle refers to one parent from each of its elements.
_made: WeakKeyDictionary[Record, object] = WeakKeyDictionary()


def restricted_value(data: bytes) -> object:
    """Return the value of a pickle, or raise an error that says what in it is not allowed."""
    return _built(records_of(data))


def _built(part: Any) -> Any:
    if isinstance(part, Name):
        raise ValueError(f"it needs {part.text}")
    if isinstance(part, Record):
        if part not in _made:
            _made[part] = _called(part)
        return _made[part]
    if isinstance(part, dict):
        return {_built(key): _built(entry) for key, entry in part.items()}
    if isinstance(part, (list, tuple, set, frozenset)):
        return type(part)(map(_built, part))
    return part


def _called(call: Record) -> object:
    if isinstance(call.function, Name):
        return _among(RULES, call.function)(call)
    if call.function.name() == "operator.methodcaller":
        method, *arguments = call.function.arguments
        if method not in METHODS:
            raise ValueError(f"it needs the method {method}")
        (owner,) = call.arguments
        return getattr(_of_kind(owner, StoredAsCall), method)(*_with_words(arguments))
    parent = _of_kind(call.function, Parent)
    if parent is sage.UniversalCyclotomicField():
        return parent(_text(call.arguments[0], r"([-+*/^ 0-9]|E\([0-9]+\))+"))
    return parent(*_textless(call.arguments))


# The ways in which a rule may take an argument.


def _text(part: object, pattern: str = WORD) -> str:
    if not (isinstance(part, str) and re.fullmatch(pattern, part, re.DOTALL)):
        raise ValueError(f"it has {part!r:.60} where Sage might evaluate it")
    return part


def _checked(value: Any, check_text: Callable[[str], object]) -> Any:
    """Return a value after a look at each part. Arrays and other containers could hide text, and do not pass."""
    if isinstance(value, str):
        check_text(value)
    elif isinstance(value, (list, tuple, dict)):
        for entry in value.items() if isinstance(value, dict) else value:
            _checked(entry, check_text)
    elif not (value is None or isinstance(value, (int, float, complex, np.number, SageObject, StoredAsCall))):
        raise ValueError(f"it has a {type(value).__name__} where Sage might evaluate it")
    return value


def _textless(part: object) -> Any:
    return _checked(_built(part), lambda text: _text(text, "(?!)"))


def _with_words(part: object) -> Any:
    return _checked(_built(part), _text)


def _of_kind(part: object, kind: type | tuple[type, ...]) -> Any:
    value = _built(part)
    if not isinstance(value, kind):
        raise ValueError(f"it has a {type(value).__name__} in the place of something else")
    return value


def _integer(part: object) -> int:
    return _of_kind(part, (int, sage.Integer))


def _among(table: Mapping[str, Any], part: Name) -> Any:
    if part.text not in table:
        raise ValueError(f"it needs {part.text}")
    return table[part.text]


def _rule(build: Callable[..., object], check: Callable[[Any], Any] = _textless) -> Rule:
    """Return the rule that gives ``build`` the arguments of a call, each through ``check``."""
    return lambda call: build(*map(check, call.arguments))


def _raw(build: Callable[..., object]) -> Rule:
    """Return a rule for a function that checks its arguments itself."""
    return lambda call: build(*call.arguments)


# Numbers


def _from_base_32(text: object) -> object:
    numerator, _, denominator = _text(text, "-?[0-9a-v]+(/[0-9a-v]+)?").partition("/")
    return sage.Integer(numerator, 32) / sage.Integer(denominator or "1", 32)


def _real(field: object, text: object, base: object) -> object:
    digits = _text(text, r"-?[0-9a-v.]+(@-?[0-9]+)?|[-+]infinity|@?NaN@?")
    return _of_kind(field, RealField_class)(digits, base=_integer(base))


def _ball(field: object, data: bytes) -> object:
    _text(data.decode(), "-?[0-9a-f]+ -?[0-9a-f]+ [0-9a-f]+ -?[0-9a-f]+")
    return create_RealBall(_of_kind(field, sage.RealBallField), data)


def _in_finite_field(part: object, text: object) -> object:
    field = _of_kind(part, FiniteField)
    return field(_text(text, rf"([+*^ 0-9]|{re.escape(field.variable_name())})+"))


def _quadratic(part: object, _: object, *coordinates: object) -> object:
    ring = _of_kind(part, Parent)
    kind = type(_of_kind(ring.one(), NumberFieldElement_quadratic))
    return kind(ring, tuple(sage.Integer(_integer(c)) for c in coordinates))


def _by_key(factory: Any, key: object) -> object:
    return factory.get_object(tuple(map(int, re.findall("[0-9]+", version)[:3])), key, {})


def _number_field(key: tuple[Any, ...]) -> object:
    latex_name = _of_kind(key[4], str)  # it is only printed
    return _by_key(NumberField_version2, (*_with_words(key[:4]), latex_name, *_textless(key[5:])))


def _order(key: tuple[object, Record]) -> object:
    field, module = key
    basis = module.state["_FreeModule_submodule_with_basis_pid__basis"].arguments[0]
    field = _of_kind(field, Parent)
    return field.order([field(_textless(vector.arguments[1])) for vector in basis])


def _p_adic_ring(factory: Callable[..., object], key: tuple[object, ...]) -> object:
    prime, precision, kind, print_mode = key[:4]
    return factory(_integer(prime), _integer(precision), _text(kind, "[-a-z]+"), _text(print_mode, "[-a-z]+"))


def _p_adic(_: object, ring: object, *numbers: object) -> object:
    field, (unit, valuation, digits) = _of_kind(ring, Parent), map(_integer, numbers)
    if not unit:
        return field.zero() if valuation >= EXACT_ZERO else field(0, absprec=valuation)
    return field(unit, relprec=digits) << valuation


def _factorization(kind: type) -> Rule:
    def build(call: Record) -> object:
        factors, unit, has_lines = (_textless(call.state[f"_Factorization__{name}"]) for name in ("x", "unit", "cr"))
        return kind(factors, unit, has_lines, sort=False, simplify=False)

    return build


def _element(first: Any, *rest: Any) -> object:
    """Several modules have a ``make_element``: for polynomials, fractions, and the lazy numbers of embeddings."""
    if not isinstance(first, Name):
        data = rest[0][:1] if isinstance(rest[0], tuple) else rest
        return _of_kind(first, Parent)(*_textless(data))
    field = _of_kind(rest[0], real_lazy.LazyField)
    match first.text, rest[1:]:
        case "sage.LazyBinop", (left, right, operation):
            return real_lazy.LazyBinop(field, _textless(left), _textless(right), _among(OPERATORS, operation))
        case "sage.LazyUnop", (value, operation):
            return real_lazy.LazyUnop(field, _textless(value), _among(OPERATORS, operation))
        case "sage.LazyNamedUnop", (value, "exp" | "sqrt" as method, ()):
            return real_lazy.LazyNamedUnop(field, _textless(value), method)
        case "sage.LazyConstant", ("pi", ()):
            return field.pi()
        case "sage.LazyAlgebraic", arguments:
            return real_lazy.LazyAlgebraic(field, *_textless(arguments))
    raise ValueError(f"it needs {first.text}")


def _dtype(call: Record) -> np.dtype:
    return np.dtype(_text(call.state[1], "[<>|]") + _text(call.arguments[0], "[biufcOSU][0-9]+"))


def _array(call: Record) -> object:
    _among({"numpy.ndarray": np.ndarray}, call.arguments[0])
    _, shape, dtype, is_fortran, data = _built(call.state)
    if isinstance(data, list):
        return np.fromiter(data, object).reshape(shape)
    return np.frombuffer(_of_kind(call.state[4], bytes), dtype).reshape(shape, order="F" if is_fortran else "C").copy()


# Polynomials, vectors and matrices


def _term_order(call: Record) -> object:
    state = call.state
    if state["_blocks"]:
        return reduce(operator.add, map(_term_order, state["_blocks"]))
    return sage.TermOrder(_text(state["_name"]), _textless(state["_weights"] or state["_length"]))


def _polynomial_ring(base: Parent, names: tuple[str, ...], order: object) -> object:
    return sage.PolynomialRing(base, len(names), names, order=order)


def _from_attribute(name: str) -> Rule:
    """Return the rule for an element whose state is its parent and its attributes, of which one determines it."""
    return lambda call: _of_kind(call.state[0], Parent)(_textless(call.state[1][name]))


def _frozen_if(is_immutable: object, value: Any) -> object:
    if is_immutable:
        value.set_immutable()
    return value


def _matrix_space(base: object, rows: object, columns: object, is_sparse: object, _: object) -> object:
    return sage.MatrixSpace(_of_kind(base, Parent), _integer(rows), _integer(columns), sparse=is_sparse is True)


def _matrix(kind: Name, part: object, is_immutable: object, _: object, data: Any, __: object) -> object:
    space = _of_kind(part, sage.MatrixSpace)
    if kind.text == "sage.Matrix_cyclo_dense":
        numbers, size = list(map(_from_base_32, data[0].split())), space.dimension()
        entries = [space.base_ring()(numbers[place::size]) for place in range(size)]
    elif kind.text.startswith("sage.Matrix_modn_dense"):
        width, is_little_endian, words = data
        entries = np.frombuffer(words, f"{'<' if is_little_endian else '>'}u{_integer(width)}").tolist()
    elif isinstance(data, (str, bytes)):
        entries = list(map(_from_base_32, (data.decode() if isinstance(data, bytes) else data).split()))
    else:
        entries = _textless(data)
    return _frozen_if(is_immutable, space(entries))


def _binary_matrix(rows: object, columns: object, picture: bytes | None, _: object, is_immutable: object) -> object:
    """Sage stores a matrix over GF(2) as a picture, and its own reader crashes on a bad one."""
    from PIL import Image

    entries = [] if picture is None else 1 - np.array(Image.open(io.BytesIO(picture), formats=["PNG"]), int).ravel()
    return _frozen_if(is_immutable, sage.matrix(sage.GF(2), _integer(rows), _integer(columns), list(entries)))


def _matrix_in_characteristic_2(bits: Any, field: FiniteField, rows: int, columns: int) -> object:
    digits = np.array(bits.list(), int).reshape(rows * columns, -1)[:, : field.degree()]
    return sage.matrix(field, rows, columns, list(map(field, digits.tolist())))


# Finite groups. Sage puts their parameters into commands for GAP.


def _labels(domain: Record) -> list[object]:
    """Return what a group permutes. As a value, the set would carry text past the checks."""
    return list(_with_words(domain.arguments[0]))


def _permutation(group: object, images: object, _: object) -> object:
    return _of_kind(group, Parent)(list(_with_words(images)))


def _permutation_group(call: Record) -> object:
    """Its state holds a command for GAP, and generators that refer back to it. Their images say all."""
    generators = [list(_with_words(generator.arguments[1])) for generator in call.state["_gens"]]
    if "_ambient_group" in call.state:
        ambient = _of_kind(call.state["_ambient_group"], Parent)
        return ambient.subgroup(list(map(ambient, generators)), canonicalize=False)
    domain = _labels(call.state["_domain"])
    return sage.PermutationGroup(list(map(sage.SymmetricGroup(domain), generators)), domain=domain, canonicalize=False)


def _classical_group(call: Record) -> object:
    """Its arguments hold a command for GAP, of which only the family and the sign of the form are read."""
    degree, ring, _, name, _, command = call.arguments[:6]
    family, ring = _text(command[:2], "[GS][LOU]|Sp"), _of_kind(ring, Parent)
    if family.endswith("U"):
        group = getattr(sage, family)(_integer(degree), isqrt(ring.order()), var=ring.variable_name())
    elif family.endswith("O"):
        group = getattr(sage, family)(_integer(degree), ring, int(command[3:].partition(",")[0]))
    else:
        group = getattr(sage, family)(_integer(degree), ring)
    if str(group) != name:
        raise ValueError(f"it needs {name!r:.100}")
    return group


def _weyl_group(space: Record, prefix: object) -> object:
    cartan_type = space.arguments[0].arguments[0]
    if space.name() != "sage.AmbientSpace" or cartan_type.name() is not None:
        raise ValueError("it needs a Weyl group other than that of a simple type in its ambient space")
    letter, rank = cartan_type.arguments
    return sage.WeylGroup([_text(letter, "[A-G]"), _integer(rank)], prefix=_with_words(prefix))


def _point_group(given: object) -> object:
    return Public("PointGroup")(given if isinstance(given, str) else _textless(given))


def _tensors(group: object, *columns: object) -> object:
    return Public("TensorRep")(_textless(group), *_checked(_built(columns), lambda shape: None))


def _formula(call: Record) -> object:
    """Its texts are only printed. Earlier releases stored the one in LaTeX as state."""
    texts = call.arguments if call.state is None else (*call.arguments, call.state["_typeset"])
    return Public("Formula")(*(_of_kind(text, str) for text in texts))


def _for_each(package: str, names: str, rule_for: Callable[[str], Rule]) -> dict[str, Rule]:
    return {f"{package}.{name}": rule_for(name) for name in names.split()}


def _alike(names: str, rule: Rule) -> dict[str, Rule]:
    return _for_each("sage", names, lambda name: rule)


RULES: dict[str, Rule] = {
    # Ours. They parse the names of groups and shapes themselves, but LieGroup would hand a list to Sage.
    **_for_each(
        "sage_rank1",
        "CircleGroup O2Group DiagonalGroup SemidirectGroup SU2Group SO3Group O3Group ProductGroup MatrixRep "
        "PeriodicFunction formulas.residue_sum",
        lambda name: _rule(Public(name)),
    ),
    **_for_each("sage_rank1", "HilbertSeriesRing RefinedSeriesRing", lambda name: _rule(Public(name), _with_words)),
    "sage_rank1.LieGroup": _raw(lambda name: Public("LieGroup")(_of_kind(name, str))),
    "sage_rank1.HarmonicRep": _raw(lambda text, group: Public("HarmonicRep")(_of_kind(text, str), _textless(group))),
    "sage_rank1.PointGroup": _raw(_point_group),
    "sage_rank1.TensorRep": _raw(_tensors),
    "sage_rank1.Formula": _formula,
    "sage_rank1.Survey._from_entries_": _rule(Public("Survey._from_entries_"), _built),
    # Python's and NumPy's
    "builtins.complex": _rule(complex),
    "builtins.bytearray": _rule(bytearray, lambda part: _of_kind(part, bytes)),
    "builtins.range": _rule(range),
    "fractions.Fraction": _rule(Fraction, _built),
    "decimal.Decimal": _rule(Decimal, _built),
    "collections.Counter": _rule(Counter, _built),
    "collections.OrderedDict": lambda call: OrderedDict(_built(call.items)),
    "collections.defaultdict": lambda call: defaultdict(
        _among(DEFAULTS, *call.arguments) if call.arguments else None, _built(call.items)
    ),
    "collections.deque": lambda call: deque(_built(call.items), *_textless(call.arguments[1:])),
    "numpy.dtype": _dtype,
    "numpy.scalar": _raw(lambda dtype, data: np.frombuffer(_of_kind(data, bytes), _of_kind(dtype, np.dtype))[0]),
    "numpy._reconstruct": _array,
    # Rings of numbers
    **_for_each(
        "sage",
        "IntegerRing RationalField RealDoubleField ComplexDoubleField ComplexField ComplexIntervalField RealBallField "
        "ComplexBallField AlgebraicField AlgebraicRealField UniversalCyclotomicField FractionField",
        lambda name: _rule(getattr(sage, name)),
    ),
    **_for_each("sage", "RealLazyField ComplexLazyField", lambda name: _rule(getattr(real_lazy, name))),
    **_for_each(
        "sage",
        "FiniteField IntegerModRing CyclotomicField",
        lambda name: _rule(lambda key: _by_key(getattr(sage, name), key), _with_words),
    ),
    **_for_each("sage", "Qp Zp", lambda name: _raw(partial(_p_adic_ring, getattr(sage, name)))),
    "sage.NumberField_version2": _raw(_number_field),
    "sage.AbsoluteOrder": _raw(_order),
    "sage.__create__RealField_version0": _rule(sage.RealField, _with_words),
    "sage.__create__RealIntervalField_version0": _rule(sage.RealIntervalField),
    # Numbers
    "sage.make_integer": _raw(lambda text: sage.Integer(_from_base_32(text))),
    "sage.make_rational": _raw(_from_base_32),
    "sage.PlusInfinity": _raw(lambda: sage.oo),
    "sage.MinusInfinity": _raw(lambda: -sage.oo),
    "sage.UnsignedInfinity": _raw(lambda: sage.unsigned_infinity),
    "sage.RealDoubleElement": _rule(sage.RDF),
    "sage.ComplexDoubleElement": _rule(sage.CDF),
    "sage.__create__RealNumber_version0": _raw(_real),
    "sage.create_RealBall": _raw(_ball),
    "sage.make_ComplexNumber0": _rule(lambda field, _, real, imaginary: field(real, imaginary)),
    "sage.Mod": _rule(lambda residue, _, ring: ring(residue)),
    "sage.unpickle_FiniteField_givaroElement": _rule(lambda field, power: field.from_integer(field.log_to_int(power))),
    **_alike("unpickleFiniteField_ntl_gf2eElement unpickle_FiniteFieldElement_pari_ffelt", _raw(_in_finite_field)),
    "sage.__make_NumberFieldElement_quadratic1": _raw(_quadratic),
    "sage.NumberFieldElement_relative": _rule(lambda field, polynomial: field(polynomial(field.absolute_generator()))),
    **_for_each(
        "sage",
        "AlgebraicNumber AlgebraicReal ANRational ANRoot ANExtensionElement AlgebraicGenerator "
        "AlgebraicPolynomialTracker",
        lambda name: _rule(getattr(qqbar, name)),
    ),
    "sage.ANUnaryExpr": _raw(lambda value, sign: qqbar.ANUnaryExpr(_textless(value), _text(sign, r"[-~]|\w+"))),
    "sage.ANBinaryExpr": _raw(
        lambda a, b, operation: qqbar.ANBinaryExpr(*_textless((a, b)), _among(OPERATORS, operation))
    ),
    "sage.make_element": _raw(_element),
    "sage.unpickle_cre_v2": _raw(_p_adic),
    "sage.Factorization": _factorization(sage.Factorization),
    "sage.IntegerFactorization": _factorization(IntegerFactorization),
    # Elements that their parent makes from one argument, or from two
    **_alike(
        "NumberFieldElement_absolute Polynomial_integer_dense_flint Polynomial_rational_flint make_generic_polynomial "
        "OrderElement_absolute make_PolynomialRealDense Polynomial_complex_arb unpickle_MPolynomial_libsingular",
        _rule(lambda parent, data, *_: parent(data)),
    ),
    **_alike(
        "__create__RealIntervalFieldElement_version1 make_ComplexIntervalFieldElement0 ComplexBall PowerSeries_poly "
        "unpickle_FpT_element",
        _rule(lambda parent, first, second, *_: parent(first, second)),
    ),
    # Polynomials and power series
    "sage.unpickle_PolynomialRing": _rule(
        lambda base, names, _, is_sparse: sage.PolynomialRing(base, names, sparse=is_sparse), _with_words
    ),
    "sage.unpickle_MPolynomialRing_libsingular": _rule(_polynomial_ring, _with_words),
    "sage.unpickle_MPolynomialRing_generic_v1": _rule(
        lambda base, _, *rest: _polynomial_ring(base, *rest), _with_words
    ),
    "sage.TermOrder": _term_order,
    "sage.ETuple": _rule(lambda exponents, length: tuple(exponents.get(i, 0) for i in range(length))),
    "sage.PolyDict": _rule(dict),
    "sage.MPolynomial_polydict": _from_attribute("_MPolynomial_element__element"),
    **_alike(
        "Polynomial_generic_sparse Polynomial_generic_sparse_field",
        _from_attribute("_Polynomial_generic_sparse__coeffs"),
    ),
    "sage.LaurentPolynomialRing_univariate": _rule(lambda R: sage.LaurentPolynomialRing(R.base(), R.variable_name())),
    "sage.LaurentPolynomialRing_mpair": _rule(
        lambda R: sage.LaurentPolynomialRing(R.base(), R.ngens(), R.variable_names(), order=R.term_order())
    ),
    "sage.LaurentPolynomial_univariate": _rule(lambda ring, polynomial, shift: ring(polynomial).shift(shift)),
    **_alike(
        "PowerSeriesRing_generic PowerSeriesRing_domain PowerSeriesRing_over_field",
        _rule(lambda base, name, precision: sage.PowerSeriesRing(base, name, default_prec=precision), _with_words),
    ),
    "sage.MPowerSeriesRing_generic": _rule(
        lambda base, count, names, order, precision, _: sage.PowerSeriesRing(
            base, names, num_gens=count, order=order, default_prec=precision
        ),
        _with_words,
    ),
    "sage.MPowerSeries": _rule(lambda ring, graded, *_: ring(graded.polynomial()(1), graded.prec())),
    "sage.LaurentSeriesRing": _rule(sage.LaurentSeriesRing),
    "sage.PuiseuxSeriesRing": _rule(sage.PuiseuxSeriesRing),
    # Containers, vectors and matrices
    "sage.Sequence_generic": _raw(lambda entries, *_: sage.Sequence(_textless(entries))),
    "sage.Set_object_enumerated": lambda call: sage.Set(_textless(list(call.state["_Set_object__object"]))),
    "sage.FreeModule": _rule(lambda key: sage.FreeModule(*key)),
    **_alike(
        "unpickle_v1 make_FreeModuleElement_generic_dense_v1 make_FreeModuleElement_generic_sparse_v1",
        _rule(lambda module, entries, *rest: _frozen_if(not rest[-1], module(entries))),
    ),
    "sage.unpickle_v0": _rule(lambda module, entries, _, is_immutable: _frozen_if(is_immutable, module(entries))),
    "sage.MatrixSpace": _raw(_matrix_space),
    "sage.unpickle": _raw(_matrix),
    "sage.unpickle_matrix_mod2_dense_v2": _raw(_binary_matrix),
    "sage.unpickle_matrix_gf2e_dense_v0": _rule(_matrix_in_characteristic_2),
    # Finite groups
    **_for_each(
        "sage",
        "CyclicPermutationGroup DihedralGroup DiCyclicGroup QuaternionGroup KleinFourGroup SemidihedralGroup "
        "SplitMetacyclicGroup MathieuGroup TransitiveGroup PrimitiveGroup PGL PSL PSp PSU PGU ComplexReflectionGroup",
        lambda name: _rule(getattr(permgroup_named, name), _integer),
    ),
    "sage.GeneralDihedralGroup": lambda call: sage.GeneralDihedralGroup(list(map(_integer, call.state["factors"]))),
    "sage.SmallPermutationGroup": lambda call: permgroup_named.SmallPermutationGroup(
        _integer(call.state["_n"]), _integer(call.state["_gap_id"])
    ),
    "sage.SymmetricGroup": lambda call: sage.SymmetricGroup(_labels(call.named["domain"])),
    "sage.AlternatingGroup": lambda call: sage.AlternatingGroup(_labels(call.named["domain"])),
    **_alike("PermutationGroup_generic PermutationGroup_subgroup", _permutation_group),
    "sage.make_permgroup_element_v2": _raw(_permutation),
    "sage.AbelianGroup_class": _rule(lambda orders, names: sage.AbelianGroup(orders, names=names), _with_words),
    "sage.AbelianGroupGap": _raw(lambda orders: AbelianGroupGap(list(map(_integer, orders)))),
    "sage.BinaryDihedralGroup": _rule(sage.groups.matrix.BinaryDihedral, _integer),
    "sage.HeisenbergGroup": _raw(lambda n, ring: sage.groups.matrix.Heisenberg(_integer(n), _of_kind(ring, Parent))),
    "sage.WeylGroup_gens": _raw(_weyl_group),
    "sage.MatrixGroup": _raw(lambda *given: sage.MatrixGroup(*_textless(given[:-1]))),
    **_alike(
        "LinearMatrixGroup_gap SymplecticMatrixGroup_gap OrthogonalMatrixGroup_gap UnitaryMatrixGroup_gap",
        _classical_group,
    ),
}
