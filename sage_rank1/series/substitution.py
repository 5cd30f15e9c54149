"""Calling a series. Monomials give a series again; :mod:`.evaluation` computes other values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import eq, methodcaller

from sage.structure.element import Expression

from ..reading.integers import one_or_several
from ..residues.problem import substituted
from ..runtime.kinds import Value
from . import conversions, evaluation
from .factored import Factored


class Substitution(Factored):
    """One part of :class:`~.hilbert_series.HilbertSeries`."""

    def __call__(self, *values: Value, **named: Value) -> Value:
        values = evaluation.read_values(self._given(values, named))
        monomials = evaluation.as_monomials(values)
        if monomials is not None:
            names, images = monomials
            ring = self.parent()._in_variables(names)
            if self._integral is not None and all(map(any, images)):
                origin = methodcaller("__call__", *values), (self,)
                return ring.element_class(ring, self._integral.regraded(images), origin, self._signs)
            if all(any(substituted(e, images)) for e in self._expanded().factors):
                return ring._normal(self._expanded().regraded(images).reduced())
        if self._integral is not None and self._integral.circles == 1 and self._expanded_if_small() is None:
            value = evaluation.evaluate_unexpanded(self._integral, values, self._short_terms)
            if value is not None:
                return value
        value = evaluation.evaluate(self._expanded(), self.numerator(), values)
        if value is None:
            function = self.rational_function()
            denominator = function.denominator()(*values)
            if denominator.is_zero():
                raise ZeroDivisionError(f"the series has a pole at {', '.join(map(str, values))}")
            return function.numerator()(*values) / denominator
        return value

    def _given(self, values: tuple[Value, ...], named: dict[str, Value]) -> list[Value]:
        """Return a value for each variable."""
        if len(values) == 1:
            values = tuple(one_or_several(values[0], "value"))
        if not named.keys() <= set(self._names) or len(values) != (0 if named else len(self._names)):
            raise TypeError(f"give a value for each of the variables {', '.join(self._names)}, or give some by name")
        if named:
            variables = conversions.integer_ring(self._names).gens()
            values = tuple(named.get(name, x) for name, x in zip(self._names, variables))
        return [v._plain() if isinstance(v, Factored) else v for v in values]

    def subs(
        self, in_dict: Mapping[Value, Value] | Expression | Sequence[Expression] | None = None, **named: Value
    ) -> Value:
        """
        Substitute for some variables, given by name, in a dict or as equations.

        INPUT:

        - ``in_dict`` -- (optional) a dict from variables to values, or equations
        - ``named`` -- values by the name of their variable

        OUTPUT: a series if the values are monomials; else a number, a fraction or an expression

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series('cotangent')
            sage: s, t = H.parent().gens()
            sage: H.subs(s=t), H.subs({s: 1/2, t: 1/2})
            ((1 + t^2)/(1 - t^2)^2, 20/9)
        """
        if isinstance(in_dict, (Expression, list, tuple)):
            equations = [in_dict] if isinstance(in_dict, Expression) else in_dict
            if all(isinstance(e, Expression) and e.operator() is eq for e in equations):
                in_dict = {e.lhs(): e.rhs() for e in equations}
        if in_dict is not None and not isinstance(in_dict, Mapping):
            raise TypeError(f"subs takes names, a dict or equations, as in subs(t=1/2), not {in_dict!r}")
        named.update({str(x): value for x, value in (in_dict or {}).items()})
        return self(**named) if named else self
