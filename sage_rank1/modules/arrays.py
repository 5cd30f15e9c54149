"""A graded piece in floating point, for NumPy and what reads its arrays."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from ..evaluation.values import read_point
from ..polynomials.action import Action
from ..polynomials.floating.sparse_rows import Table
from ..reading.arrays import Array
from ..runtime.kinds import Value
from ..runtime.parents import Call, StoredAsCall


class PolynomialArray(StoredAsCall):
    """
    A basis in floating point, which ``basis_array`` returns. ``len(B)`` is its number `n` of elements.

    ``B(x)`` evaluates it at a point, given in any of the ways of :ref:`points` and with any leading batch axes. The
    result has the shape ``(..., n, w)``, where `w` is the dimension of the target. For invariants that axis is left
    out, here and below. The target and the tensors are in coordinates, which for a ``TensorRep`` are the independent
    components.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: import numpy as np
        sage: B = HarmonicRep('0e + 1o').covariants('1o').basis_array(3)
        sage: len(B), B(np.ones((1000, 4))).shape
        (2, (1000, 2, 3))
    """

    def __init__(self, action: Action, table: Table, count: int, degree: int, call: Call) -> None:
        self._action, self._table, self._degree, self._call = action, table, degree, call
        self._shape = (count, action.size - action.count) if action.is_module else (count,)

    def __reduce__(self) -> Call:
        return self._call

    def __len__(self) -> int:
        return self._shape[0]

    def __repr__(self) -> str:
        count, size = len(self), self._action.count
        plural = "" if count == 1 else "s"
        kind = f"map{plural} from dimension {size} to {self._shape[-1]}"
        kind = f"polynomial {kind}" if self._action.is_module else f"polynomial{plural} in {size} variables"
        return f"{count} {kind}, with {len(self._table.letters)} monomials"

    def _evaluated(self, table: Table, arguments: tuple[Value, ...], tolerance: float | None) -> Array:
        """Return the values of the rows of a table, along a last axis."""
        if self._action.is_odd.any():
            raise TypeError("anticommuting coordinates take no numbers as values; use coefficients() or tensor()")
        rows, batch, ring, *_ = read_point(self._action, arguments, tolerance)
        if len(rows) != table.size:
            raise TypeError("give values for X and Y too, after the coordinates")
        if rows.dtype == object:
            if ring.characteristic():
                raise TypeError("a floating basis takes real or complex numbers; for other rings use basis(d)")
            try:
                rows = np.array([complex(x) for x in rows.flat], complex).reshape(rows.shape)
            except (TypeError, ValueError):
                raise TypeError(
                    "a floating basis takes real or complex numbers; for other rings use basis(d)"
                ) from None
            rows = rows if rows.imag.any() else rows.real
        return table.values(rows).reshape(*batch, table.matrix.shape[0])

    def __call__(self, *point: Value, tolerance: float | None = None) -> Array:
        values = self._evaluated(self._table, point, tolerance)
        return values.reshape(values.shape[:-1] + self._shape)

    def jacobian(self, *point: Value, tolerance: float | None = None) -> Array:
        """
        Return the derivatives by the coordinates.

        INPUT:

        - ``point`` -- in any of the ways of :ref:`points`, with any leading batch axes
        - ``tolerance`` -- (default: relative to the rounding) the absolute error in symmetries, traces or a moment map

        OUTPUT: an array of the shape ``(..., n, w, dim V)``

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: B = HarmonicRep('1o').invariants().basis_array(2)
            sage: (B.jacobian([1, 2, 3]) / B([1, 0, 0])).round(9).tolist()
            [[2.0, 4.0, 6.0]]
        """
        derivatives = self._evaluated(self._table.derivatives, point, tolerance)
        return derivatives.reshape(*derivatives.shape[:-1], *self._shape, self._table.size)

    def monomials(self) -> Array:
        """
        Return the monomials that occur, in falling lexicographic order.

        OUTPUT: an array of integers, with a row of exponents for each

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HarmonicRep('1o').invariants().basis_array(2).monomials().tolist()
            [[2, 0, 0], [0, 2, 0], [0, 0, 2]]
        """
        return self._table.exponents()

    def coefficients(self) -> csr_array:
        """
        Return the coefficients on :meth:`monomials`. Component `j` of element `i` is row `i w + j`.

        OUTPUT: a sparse matrix of SciPy's, with a column for each monomial

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: (HarmonicRep('1o').invariants().basis_array(2).coefficients().toarray()**int(2)).round(4).tolist()
            [[0.3333, 0.3333, 0.3333]]
        """
        return self._table.matrix.copy()

    def tensor(self) -> Array:
        """
        Return the dense tensors, whose contraction with `x` on each of the last `d` axes is ``B(x)``.

        They are symmetric in those axes, but for the signs of odd coordinates.

        OUTPUT: an array of the shape ``(n, w, dim V, ..., dim V)``

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: T = HarmonicRep('2x1o').covariants('1e').basis_array(2).tensor()
            sage: T.shape, round(float((T * T).sum()), 9)
            ((1, 3, 6, 6), 1.0)
        """
        degree = self._table.degree(self._degree)
        return self._table.tensors(self._action.is_odd, degree).reshape(self._shape + (self._table.size,) * degree)
