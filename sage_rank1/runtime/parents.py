"""
What our parents and elements need to be at home in Sage: pickles, constructors, and refusals of inherited methods.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce, wraps
from inspect import FullArgSpec, Signature, signature
from numbers import Integral
from operator import methodcaller
from pkgutil import resolve_name
from typing import NoReturn, TypeVar, cast

from sage.misc.sage_input import SageInputBuilder, SageInputExpression
from sage.rings.universal_cyclotomic_field import UniversalCyclotomicFieldElement
from sage.structure.element import Matrix

# What ``__reduce__`` returns: a function, and the arguments from which it builds the object.
Call = tuple[Callable[..., object], tuple[object, ...]]
# An object, and the arguments with which one of its methods returns something again.
Origin = tuple[object, tuple[object, ...]]


class Public:
    """Stands for ``sage_rank1.<name>``, and is unpickled as that."""

    def __init__(self, name: str) -> None:
        self.name, self._path = name, f"sage_rank1:{name}"

    def __call__(self, *arguments: object) -> object:
        return resolve_name(self._path)(*arguments)

    def __reduce__(self) -> Call:
        return resolve_name, (self._path,)


class StoredAsCall:
    """An object whose pickle is a public call; ``sage_input`` writes the same call."""

    def _sage_input_(self, builder: SageInputBuilder, coerced: bool) -> SageInputExpression:
        function, arguments = cast(Call, self.__reduce__())
        if isinstance(function, methodcaller):
            (method, *rest), (owner,) = cast(Call, function.__reduce__())[1], arguments
            return getattr(builder(owner), str(method))(*[_written(builder, value) for value in rest])
        if isinstance(function, Public):
            first, *others = function.name.split(".")
            callee = reduce(getattr, others, builder.import_name("sage_rank1", first))
        else:
            callee = builder(function)
        return callee(*[_written(builder, value) for value in arguments])


def _written(builder: SageInputBuilder, value: object) -> SageInputExpression:
    """Write an argument; Sage cannot write cyclotomic numbers, and would mark each Python integer."""
    if type(value) is int:
        return builder.int(value)
    if isinstance(value, UniversalCyclotomicFieldElement):
        return builder.name(f"({value})" if " " in str(value) else str(value))
    if isinstance(value, Matrix):
        value = [list(row) for row in value]
    if isinstance(value, dict):
        return builder.dict([(_written(builder, key), _written(builder, entry)) for key, entry in value.items()])
    if isinstance(value, (list, tuple)):
        parts = [_written(builder, entry) for entry in value]
        return builder(parts if isinstance(value, list) else tuple(parts))
    return builder(value)


# Let a Sage parent's constructor look, in help and in errors, like the function that it is to users.


class _OfTheClass:
    """An attribute with a value of its own on the class. Instances get the inherited one: they make elements."""

    def __init__(self, value: object, inherited: Callable[..., object] | None = None) -> None:
        self._value, self._inherited = value, inherited

    def __get__(self, instance: object, owner: type) -> object:
        if instance is None:
            return self._value
        if self._inherited is None:
            raise AttributeError("only the class has this")
        return self._inherited.__get__(instance, owner)


class constructor(staticmethod):
    """Mark ``__classcall_private__``, where Sage's parents take their arguments."""

    def __init__(self, function: Callable[..., object]) -> None:
        parameters = [p.replace(annotation=p.empty) for p in signature(function).parameters.values()][1:]
        self._signature = Signature(parameters)
        first = parameters[0].name if parameters else ""
        takes_a_list = first in ("weights", "alphas", "degrees", "spins", "summands", "orders")

        @wraps(function)
        def checked(cls: type, *arguments: object, **named: object) -> object:
            try:
                return function(cls, *arguments, **named)
            except TypeError:
                items = _meant_as_list(arguments, first == "summands") if takes_a_list else []
                if items:
                    raise TypeError(f"the {first} must be a list: write {cls.__name__}({items})") from None
                try:
                    self._signature.bind(*arguments, **named)
                except TypeError as error:
                    raise TypeError(f"{cls.__name__}{self._signature}: {error}") from None
                raise

        super().__init__(checked)

    def __set_name__(self, owner: type, name: str) -> None:
        parameters = self._signature.parameters
        defaults = tuple(p.default for p in parameters.values() if p.default is not p.empty)
        specification = FullArgSpec(list(parameters), None, None, defaults or None, [], None, {})
        calls = [vars(base).get("__call__") for base in owner.__mro__]
        inherited = next(call for call in calls if call and not isinstance(call, _OfTheClass))
        # Sage's help shows the signature of a class's __call__, and Python's shows its __signature__.
        shown = partial(inherited)
        vars(shown)["_sage_argspec_"] = lambda: specification
        attributes = {"__signature__": _OfTheClass(self._signature), "__call__": _OfTheClass(shown, inherited)}
        for attribute, value in attributes.items():
            setattr(owner, attribute, value)


def _meant_as_list(arguments: tuple[object, ...], of_pairs: bool) -> list[object]:
    """Return the list whose entries were given one by one, if that is what happened."""
    if not of_pairs:
        return list(arguments) if all(isinstance(a, Integral) and not isinstance(a, bool) for a in arguments) else []
    pairs = [arguments] if isinstance(arguments[0] if arguments else None, Integral) else arguments
    is_pair = [isinstance(p, (tuple, list)) and len(p) == 2 and all(isinstance(k, Integral) for k in p) for p in pairs]
    return list(pairs) if all(is_pair) else []


# Sage gives every parent and element many methods. Those that mean nothing for ours say so.


C = TypeVar("C", bound=type)

# Sage's methods for a parent whose generators have names, and for one that can list its elements.
NAMES = "gens_dict gens_dict_recursive latex_name latex_variable_names variable_name variable_names"
TABLES = "addition_table multiplication_table cayley_graph cayley_table regular_representation"
NUMBERS = "n numerical_approx"


class Lacking:
    """A method that only raises. Sage's own code expects a ``ValueError`` where there are no names."""

    def __init__(self, name: str, reason: str) -> None:
        self._error = ValueError if name in NAMES.split() else NotImplementedError
        self.__doc__ = f"{name}() is not available: {reason}"

    def __call__(self, *arguments: object, **named: object) -> NoReturn:
        raise self._error(self.__doc__)


def lacks(names: str, reason: str) -> Callable[[C], C]:
    """Return a class decorator that makes the methods with these ``names`` raise an error with this ``reason``."""

    def decorate(cls: C) -> C:
        for name in names.split():
            if name not in vars(cls):
                setattr(cls, name, Lacking(name, reason))
        return cls

    return decorate
