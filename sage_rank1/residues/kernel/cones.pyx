"""
Add up the series of the cones at some vertices, modulo a prime; ``analysis/cones.py`` explains them.

The whole class group is cleared here, one prime q at a time: every edge outside a subgroup of index q gives way to its
q-th power, and the numerator takes the geometric sum. So a cone costs the sum of the primes in its index D, and not D.

A monomial is an array: its exponent E, its column modulo D, and its mark. A class has a row of the coefficients of
u^(e + D k), where e is its exponent modulo D. Each coefficient is a series in the mark, with ``order`` entries. Given
the earlier entries of a column, entry i is fixed modulo ``steps[i]``; so the quotients by those number the classes.
"""

from cpython.bytes cimport PyBytes_AS_STRING
from cpython.object cimport PyObject
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from .modular cimport (
    Row, add_jets, add_mod, add_row, divide_series, gcd, inverse, mul_mod, multiply_series, new_words, residue,
    row_of, sub_mod, subtract_row, tick, todd_coefficients, word,
)
from .vertices cimport Tableau

cdef enum:
    UNSEEN = 0
    EMPTY = 1
    FILLED = 2


cdef struct Classes:
    # Each class has its state, its exponent and its column in ``labels``, and ``length`` coefficients in ``rows``.
    Py_ssize_t count, length, capacity
    word* labels
    word* rows


cdef class ModularConeSum:
    """The sum of some cones, which goes to an array of first coefficients."""

    cdef Tableau table
    cdef Row total
    cdef object pulse, totals
    cdef word p, work, index, low, top
    cdef Py_ssize_t rank, size, edges, order
    cdef Classes now, then
    cdef word* memory
    cdef word* marks
    cdef word* reciprocals
    cdef word* todd
    cdef word* jets
    cdef word* steps
    cdef word* monomials
    cdef word* spare

    def __init__(self, list columns, list marks, totals, word p, pulse):
        cdef Py_ssize_t count = len(columns), rank = len(columns[0]) - 1, most = count - rank + 2, n
        self.table, self.totals, self.total = Tableau(columns, (0,) * rank), totals, row_of(totals)
        self.p, self.pulse, self.rank, self.size, self.edges = p, pulse, rank, rank + 2, count - rank
        self.memory = self.marks = new_words(count + 6 * most + 2 + rank + (count + rank + 5) * self.size)
        if self.memory == NULL:
            raise MemoryError
        self.reciprocals = self.marks + count
        self.todd = self.reciprocals + most + 1
        self.jets = self.todd + most
        self.steps = self.jets + 4 * most + 1
        self.monomials = self.steps + rank
        self.spare = self.monomials + count * self.size
        for n in range(count):
            self.marks[n] = marks[n] % p
        self.reciprocals[1] = self.jets[1] = 1
        for n in range(2, most + 1):
            self.reciprocals[n] = mul_mod(p - p // n, self.reciprocals[p % n], p)
            self.jets[n] = mul_mod(self.jets[n - 1], self.reciprocals[n], p)
        todd_coefficients(self.todd, self.jets, most, p, pulse)

    def __dealloc__(self):
        free(self.memory)
        free(self.now.labels)
        free(self.then.labels)

    cdef int reserve(self, Py_ssize_t count, Py_ssize_t length) except -1 nogil:
        """Make ``then`` the room for so many classes, none of them seen."""
        cdef Py_ssize_t needed = count * (self.size + length * self.order), n
        if needed > self.then.capacity:
            free(self.then.labels)
            self.then.capacity = 0
            self.then.labels = new_words(needed + needed // 4)
            if self.then.labels == NULL:
                with gil:
                    raise MemoryError
            self.then.capacity = needed + needed // 4
        self.then.count, self.then.length, self.then.rows = count, length, self.then.labels + count * self.size
        for n in range(count):
            self.then.labels[n * self.size] = UNSEEN
        return 0

    cdef inline Py_ssize_t number(self, const word* x, Py_ssize_t axis, word finer) noexcept nogil:
        """Return the number of a monomial's class, in the subgroup with a ``finer`` step on one axis."""
        cdef Py_ssize_t found = 0, i
        cdef unsigned int step
        for i in range(self.rank):
            step = finer if i == axis else self.steps[i]
            if step < self.index:
                found = found * (<unsigned int> self.index // step) + <unsigned int> x[i + 1] // step
        return found

    cdef inline word move(self, word* x, const word* edge, bint is_back) noexcept nogil:
        """Move a class along an edge, or back. Return the carry of its exponent, without the edge's whole part."""
        cdef word step = edge[0] % self.index, before = x[0]
        cdef Py_ssize_t i
        for i in range(1, self.rank + 1):
            x[i] = sub_mod(x[i], edge[i], self.index) if is_back else add_mod(x[i], edge[i], self.index)
        x[0] = sub_mod(before, step, self.index) if is_back else add_mod(before, step, self.index)
        return x[0] > before if is_back else x[0] < before

    cdef word* exponential(self, word* jet, word mark, word scale) noexcept nogil:
        """Fill a jet with a multiple of the exponential of a mark."""
        cdef Py_ssize_t k
        jet[0] = scale
        for k in range(1, self.order):
            jet[k] = mul_mod(mul_mod(jet[k - 1], mark, self.p), self.reciprocals[k], self.p)
        return jet

    cdef inline void add_to(self, word* row, word shift, const word* source, Py_ssize_t length, word mark, word sign) noexcept nogil:
        """Add a row times a sign, a power of t and a mark, to one of ``then``."""
        length = min(length, self.then.length - shift)
        if length <= 0:
            return
        if self.order > 1:
            self.exponential(self.jets, mark, 1 if sign > 0 else self.p - 1)
            add_jets(row + shift * self.order, source, length, self.order, self.jets, self.p)
        elif sign > 0:
            add_row(row + shift, source, length, self.p)
        else:
            subtract_row(row + shift, source, length, self.p)

    cdef inline word* row_at(self, const word* x) noexcept nogil:
        """Return the row of a class in ``now``, or NULL if it is empty."""
        cdef Py_ssize_t n = self.number(x, -1, 0)
        return self.now.rows + n * self.now.length * self.order if self.now.labels[n * self.size] == FILLED else NULL

    cdef inline word* opened(self, const word* x, Py_ssize_t n) noexcept nogil:
        """Return row n of ``then``, which starts with zeros and has the class of x."""
        cdef word* row = self.then.rows + n * self.then.length * self.order
        if self.then.labels[n * self.size] != FILLED:
            self.then.labels[n * self.size] = FILLED
            memcpy(self.then.labels + n * self.size + 1, x, (self.rank + 1) * sizeof(word))
            memset(row, 0, self.then.length * self.order * sizeof(word))
        return row

    cdef int times_powers(self, const word* edge, word q, Py_ssize_t axis, word finer) except -1 nogil:
        """Multiply by the first q powers of an edge. With an ``axis``, keep only the subgroup with a finer step."""
        cdef word* x = self.spare
        cdef word* behind = x + self.size
        cdef word* row
        cdef word* before
        cdef word* source
        cdef word whole = edge[0] // self.index, mark = edge[self.rank + 1], shift = 0, carry = 0, k
        cdef Py_ssize_t start, n
        self.top += (q - 1) * edge[0]
        self.reserve(
            self.now.count if axis < 0 else self.now.count // (finer // self.steps[axis]),
            min(self.top // self.index + 1, self.total.size - self.low),
        )
        for start in range(self.now.count):
            if self.now.labels[start * self.size] != FILLED:
                continue
            memcpy(x, self.now.labels + start * self.size + 1, (self.rank + 1) * sizeof(word))
            if axis >= 0 and q == 1 and x[axis + 1] % finer:
                continue
            before = NULL
            while True:  # once round the cycle of the edge
                while axis >= 0 and x[axis + 1] % finer:
                    self.move(x, edge, False)
                n = self.number(x, axis, finer)
                if self.then.labels[n * self.size] != UNSEEN:
                    break
                self.then.labels[n * self.size] = EMPTY
                if before != NULL and axis < 0 and q > 3:
                    # The window slides: it gains this class, and loses the one that is q steps behind.
                    row = self.opened(x, n)
                    self.add_to(row, whole + carry, before, self.then.length, mark, 1)
                    if (source := self.row_at(x)) != NULL:
                        self.add_to(row, 0, source, self.now.length, 0, 1)
                    shift += carry - self.move(behind, edge, False)
                    if (source := self.row_at(behind)) != NULL:
                        self.add_to(row, shift, source, self.now.length, mul_mod(mark, q, self.p), -1)
                else:
                    row, shift = NULL, 0
                    memcpy(behind, x, (self.rank + 1) * sizeof(word))
                    for k in range(q):
                        if (source := self.row_at(behind)) != NULL:
                            row = self.opened(x, n)
                            self.add_to(row, shift, source, self.now.length, mul_mod(mark, k, self.p), 1)
                            tick(&self.work, self.now.length * self.order * self.order, <PyObject*> self.pulse)
                        shift += whole + self.move(behind, edge, True)
                tick(&self.work, self.then.length * self.order * self.order + 20, <PyObject*> self.pulse)
                if q == 1:
                    break
                before, carry = row, self.move(x, edge, False)
        self.now, self.then = self.then, self.now
        return 0

    cdef void find_steps(self) noexcept nogil:
        """Bring the columns of the unit vectors, which generate the classes, to Hermite's form modulo the index."""
        cdef word* columns = self.spare
        cdef word* first = columns
        cdef word* other
        cdef word quotient
        cdef Py_ssize_t rank = self.rank, i, k, n
        for i in range(rank):
            for k in range(rank):
                columns[k * rank + i] = residue(self.table.rows[i * self.table.width + self.table.count + k], self.index)
        for i in range(rank):
            for k in range(1, rank):
                other = columns + k * rank
                while other[i]:
                    quotient = first[i] // other[i]
                    for n in range(i, rank):
                        first[n], other[n] = other[n], residue(first[n] - quotient * other[n], self.index)
            self.steps[i] = gcd(self.index, first[i])
            for n in range(i, rank):
                first[n] = first[n] * (self.index // self.steps[i]) % self.index

    cdef void finish_monomial(self, word* x, word given_mark) noexcept nogil:
        """Give a monomial its mark, from its whole column and its ``given_mark``; then reduce the column."""
        cdef word mark = mul_mod(given_mark, self.index, self.p)
        cdef Py_ssize_t i
        for i in range(self.rank):
            mark = sub_mod(mark, mul_mod(residue(x[i + 1], self.p), self.marks[self.table.basis[i]], self.p), self.p)
            x[i + 1] = residue(x[i + 1], self.index)
        x[self.rank + 1] = mark

    cdef void times(self, word* x, const word* other, word k) noexcept nogil:
        """Multiply a monomial by a power of another, or of itself."""
        cdef Py_ssize_t i
        x[0] += k * other[0]
        for i in range(1, self.rank + 1):
            x[i] = residue(x[i] + k * other[i], self.index)
        i = self.rank + 1
        x[i] = add_mod(x[i], mul_mod(other[i], residue(k, self.p), self.p), self.p)

    cdef int start(self, const word[:, ::1] terms, const word* coefficients) except -1 nogil:
        """Find the edges, turn those of negative degree round, and sort the numerator into its classes."""
        cdef word* edge = self.monomials
        cdef word* turn = self.spare + 2 * self.size
        cdef word* x = turn + self.size
        cdef word* entry
        cdef word sign = 1, least = 0, place
        cdef Py_ssize_t i, j
        self.index, self.order = self.table.volume, 1
        self.find_steps()
        memset(turn, 0, self.size * sizeof(word))
        for j in range(self.table.count):
            if self.table.place[j] < 0:
                edge[0] = self.table.exponent(j)
                for i in range(self.rank):
                    edge[i + 1] = self.table.rows[i * self.table.width + j]
                self.finish_monomial(edge, self.marks[j])
                if edge[0] < 0:
                    self.times(edge, edge, -2)
                    self.times(turn, edge, 1)
                    sign = self.p - sign
                self.order += not edge[0]
                edge += self.size
        for i in range(terms.shape[0]):
            self.table.place_term(&terms[i, 0], x)
            least, self.top = (min(least, x[0]), max(self.top, x[0])) if i else (x[0], x[0])
        self.low = (least + turn[0] - residue(least + turn[0], self.index)) // self.index
        if self.low >= self.total.size:
            return 0
        turn[0] -= self.low * self.index
        self.top += turn[0]
        self.reserve(self.index, min(self.top // self.index + 1, self.total.size - self.low))
        for i in range(terms.shape[0]):
            self.table.place_term(&terms[i, 0], x)
            self.finish_monomial(x, 0)
            self.times(x, turn, 1)
            place, x[0] = x[0] // self.index, x[0] % self.index
            if place < self.then.length:
                entry = self.opened(x, self.number(x, -1, 0)) + place * self.order
                self.exponential(self.jets, x[self.rank + 1], mul_mod(coefficients[i], sign, self.p))
                add_row(entry, self.jets, self.order, self.p)
        self.now, self.then = self.then, self.now
        return tick(&self.work, 20 * terms.shape[0] * self.size, <PyObject*> self.pulse)

    cdef int clear(self) except -1 nogil:
        """Leave only the class 0, and edges whose exponents are multiples of the index."""
        cdef word* edge
        cdef word* last
        cdef word q, finer
        cdef Py_ssize_t axis, j
        for axis in range(self.rank):
            q = 2
            while self.steps[axis] < self.index:
                while self.index // self.steps[axis] % q:
                    q += 1
                last, finer = NULL, self.steps[axis] * q
                for j in range(self.edges):
                    edge = self.monomials + j * self.size
                    if edge[axis + 1] % finer:
                        if last != NULL:
                            edge, last = (last, edge) if edge[0] > last[0] else (edge, last)
                            self.times_powers(edge, q, -1, 0)
                            self.times(edge, edge, q - 1)
                        else:
                            last = edge
                self.times_powers(self.monomials if last == NULL else last, 1 if last == NULL else q, axis, finer)
                if last != NULL:
                    self.times(last, last, q - 1)
                self.steps[axis] = finer
        return 0

    cdef bint pole_series(self, word* series) noexcept nogil:
        """Find the product of the edges of degree 0, times a power of the mark. Return whether the marks are generic."""
        cdef word* product = series + self.order
        cdef word below = 1, mark, power
        cdef Py_ssize_t j, k
        self.exponential(series, 0, 1)
        for j in range(self.edges):
            if not self.monomials[j * self.size]:
                mark, power = self.monomials[(j + 1) * self.size - 1], 1
                for k in range(self.order):
                    self.jets[k], power = mul_mod(self.todd[k], power, self.p), mul_mod(power, mark, self.p)
                memset(product, 0, self.order * sizeof(word))
                add_jets(product, series, 1, self.order, self.jets, self.p)
                memcpy(series, product, self.order * sizeof(word))
                below = mul_mod(below, sub_mod(0, mark, self.p), self.p)
        if below:
            below = inverse(below, self.p)
            for k in range(self.order):
                series[k] = mul_mod(series[k], below, self.p)
        return below

    cdef int passes(self, word* series, Py_ssize_t length, bint is_division) except -1 nogil:
        """Divide or multiply by the denominator, in which each distinct edge also occurs once for each of degree 0."""
        cdef word step
        cdef Py_ssize_t i, j, _
        for j in range(self.edges):
            step, i = self.monomials[j * self.size] // self.index, 0
            while self.monomials[i * self.size] != self.monomials[j * self.size]:
                i += 1
            for _ in range(0 if not step else self.order if i == j else 1):
                if is_division:
                    divide_series(series, length, step, self.p)
                else:
                    multiply_series(series, length, step, self.p)
                tick(&self.work, length, <PyObject*> self.pulse)
        return 0

    cdef int take_limit(self) except -1 nogil:
        """Replace the numerator by that of the coefficient of mark^0. Return whether the marks are generic."""
        cdef word* poles = self.jets + self.order
        cdef word* jets
        cdef word step, value
        cdef Py_ssize_t order = self.order, length = self.now.length, i, j
        if not self.pole_series(poles):
            return False
        for j in range(self.edges):
            i = 0
            while self.monomials[i * self.size] != self.monomials[j * self.size]:
                i += 1
            if i == j:
                length += (order - 1) * (self.monomials[j * self.size] // self.index)
        length = min(length, self.total.size - self.low)
        self.reserve(1, length)
        jets = self.opened(self.now.labels + 1, 0)
        memcpy(jets, self.now.rows, self.now.length * order * sizeof(word))
        for j in range(self.edges):
            step = self.monomials[j * self.size] // self.index
            if 0 < step < length:
                self.add_to(jets, step, jets, length, self.monomials[(j + 1) * self.size - 1], 1)
                tick(&self.work, length * order * order, <PyObject*> self.pulse)
        for j in range(length):
            value = 0
            for i in range(order):
                value = add_mod(value, mul_mod(jets[j * order + i], poles[order - 1 - i], self.p), self.p)
            jets[j] = value
        self.passes(jets, length, False)
        self.now, self.then = self.then, self.now
        return True

    cdef int add_cone(self, const word[:, ::1] terms, const word* coefficients) except -1 nogil:
        """Add the cone at the table's vertex. Return whether the marks are generic."""
        cdef Py_ssize_t length, order
        cdef word* series
        self.start(terms, coefficients)
        if self.low >= self.total.size:
            return True
        self.clear()
        if self.now.labels[0] != FILLED:
            return True
        if self.order > 1 and not self.take_limit():
            return False
        length, order = self.total.size - self.low, self.order
        self.order = 1
        self.reserve(1, length)
        series, self.order = self.opened(self.now.labels + 1, 0), order
        memcpy(series, self.now.rows, self.now.length * sizeof(word))
        self.passes(series, length, True)
        add_row(self.total.at + max(self.low, 0), series + max(-self.low, 0), min(length, self.total.size), self.p)
        return True

    def add(self, list bases, const word[:, ::1] terms, list coefficients):
        """Add the cones of a numerator, whose ``terms`` are rows of exponents. Return whether the marks are generic."""
        cdef word* residues = new_words(len(coefficients))
        cdef const int* basis
        cdef bint is_generic = True
        cdef Py_ssize_t i
        if residues == NULL:
            raise MemoryError
        try:
            for i in range(len(coefficients)):
                residues[i] = coefficients[i] % self.p
            packed = b"".join(bases)
            basis, i = <const int*> PyBytes_AS_STRING(packed), len(bases)
            with nogil:
                while i and is_generic:
                    i -= 1
                    self.table.move_to(basis + i * self.rank)
                    is_generic = self.add_cone(terms, residues)
        finally:
            free(residues)
        return is_generic
