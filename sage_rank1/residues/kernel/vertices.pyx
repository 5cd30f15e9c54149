"""
Find the vertices, and what their cones tell of the series; ``analysis/vertices.py`` and ``analysis/cones.py`` explain.

The caller makes sure that every minor of the exponents, times the number of rows, is below 2^61.
"""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdlib cimport free
from libc.string cimport memcpy

from .modular cimport beat, cross, cross_sign, gcd, new_words, word

# A cone with a larger index or exponent is left to Python, which has methods for it.
cdef word LARGEST = 1 << 24

# Starting on a class, or on a term, costs as much as so many of its entries.
cdef enum:
    CLASS_START = 30


cdef class Tableau:
    """The rows of a vertex: the weights, the unit vectors and the point. ``place`` is the row of a column, or -1."""

    def __init__(self, list columns, tuple point):
        cdef Py_ssize_t rank = len(point), count = len(columns), width = count + rank + 1, i, j
        self.rank, self.count, self.width = rank, count, width
        self.degrees = new_words(count + 2 * rank * width + rank + width)
        if self.degrees == NULL:
            raise MemoryError
        self.start = self.degrees + count
        self.rows = self.start + rank * width
        self.basis = self.rows + rank * width
        self.place = self.basis + rank
        for j, column in enumerate(columns):
            self.degrees[j] = column[0]
            for i in range(rank):
                self.start[i * width + j] = column[i + 1]
        for i in range(rank):
            self.start[i * width + count + i], self.start[(i + 1) * width - 1] = 1, point[i]

    def __dealloc__(self):
        free(self.degrees)

    cdef void pivot(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        """Put column j at place i of the basis."""
        cdef word* pivot_row = self.rows + i * self.width
        cdef word* row
        cdef word entry
        cdef Py_ssize_t k, n
        if pivot_row[j] < 0:
            for n in range(self.width):
                pivot_row[n] = -pivot_row[n]
        for k in range(self.rank):
            row = self.rows + k * self.width
            entry = row[j]
            if k != i and (entry or pivot_row[j] != self.volume):
                for n in range(self.width):
                    row[n] = cross(row[n], pivot_row[j], entry, pivot_row[n], self.volume)
        self.place[self.basis[i]] = -1
        self.volume, self.basis[i], self.place[j] = pivot_row[j], j, i

    cdef void move_to(self, const int* basis) noexcept nogil:
        """Take these columns as the basis, in any order; with NULL, take any."""
        cdef Py_ssize_t i, k, j
        memcpy(self.rows, self.start, self.rank * self.width * sizeof(word))
        self.volume = 1
        for j in range(self.width):
            self.place[j] = -1
        for i in range(self.rank):
            self.basis[i] = self.count + i
        for k in range(self.count if basis == NULL else self.rank):
            j = k if basis == NULL else basis[k]
            for i in range(self.rank):
                if self.basis[i] >= self.count and self.rows[i * self.width + j]:
                    self.pivot(i, j)
                    break

    cdef word exponent(self, Py_ssize_t j) noexcept nogil:
        """Return the exponent E of an edge."""
        cdef word found = self.volume * self.degrees[j]
        cdef Py_ssize_t i
        for i in range(self.rank):
            found -= self.degrees[self.basis[i]] * self.rows[i * self.width + j]
        return found

    cdef void place_term(self, const word* term, word* found) noexcept nogil:
        """From the degree and the weight of a term, find its exponent E and then its column."""
        cdef Py_ssize_t i, k
        found[0] = self.volume * term[0]
        for i in range(self.rank):
            found[i + 1] = 0
            for k in range(self.rank):
                found[i + 1] += self.rows[i * self.width + self.count + k] * term[k + 1]
            found[0] -= self.degrees[self.basis[i]] * found[i + 1]


cdef bint is_negative(Tableau table, Py_ssize_t i) noexcept:
    """Return the sign of a row at the generic point: the unit vectors break a tie."""
    cdef word* entry = table.rows + (i + 1) * table.width - 1
    while not entry[0]:
        entry -= 1
    return entry[0] < 0


cdef bint becomes_feasible(Tableau table) noexcept:
    """Pivot to a vertex by Bland's rule, if there is one."""
    cdef Py_ssize_t i, k, j
    table.move_to(NULL)
    while True:
        i, j = -1, 0
        for k in range(table.rank):
            if is_negative(table, k) and (i < 0 or table.basis[k] < table.basis[i]):
                i = k
        if i < 0:
            return True
        while j < table.count and table.rows[i * table.width + j] >= 0:
            j += 1
        if j == table.count:
            return False
        table.pivot(i, j)


cdef Py_ssize_t leaving(Tableau table, Py_ssize_t j) noexcept:
    """Return the row that first becomes 0 along an edge, or -1 for a ray."""
    cdef word* best = NULL
    cdef word* row
    cdef Py_ssize_t found = -1, i, n
    cdef int sign
    for i in range(table.rank):
        row = table.rows + i * table.width
        if row[j] > 0:
            sign, n = -(best == NULL), table.width
            while not sign:
                n -= 1
                sign = cross_sign(row[n], best[j], best[n], row[j])
            if sign < 0:
                found, best = i, row
    return found


cdef bytes key(Tableau table, Py_ssize_t entering, Py_ssize_t left):
    """Return the basis in rising order, with one column exchanged; -1 exchanges none."""
    cdef bytes found = PyBytes_FromStringAndSize(NULL, table.rank * sizeof(int))
    cdef int* entries = <int*> PyBytes_AS_STRING(found)
    cdef Py_ssize_t i, k
    cdef int j
    for i in range(table.rank):
        j, k = entering if i == left else table.basis[i], i
        while k and entries[k - 1] > j:
            entries[k] = entries[k - 1]
            k -= 1
        entries[k] = j
    return found


cdef class ConeCensus:
    """
    What the cones have in common. ``degree`` bounds that of the series, and ``dimension`` is that of a cone.

    The work for one prime is ``entries`` additions and ``products`` to clear the classes, and ``passes`` over the
    series; it needs up to ``cells`` words.
    """

    cdef readonly double entries, products, passes, cells
    cdef readonly word degree
    cdef readonly bint is_small
    cdef list columns
    cdef dict rays, highest
    cdef word work
    cdef word* scratch

    def __init__(self, list columns):
        self.columns, self.rays, self.highest, self.degree, self.is_small = columns, {}, {}, -LARGEST, True
        self.scratch = new_words(len(columns) + len(columns[0]))
        if self.scratch == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.scratch)

    def bases(self, tuple point, const word[:, ::1] terms, Py_ssize_t most, pulse):
        """Return the bases of one chamber, whose ``terms`` are rows of exponents. Stop once there are over ``most``."""
        cdef Tableau table = Tableau(self.columns, point)
        cdef list found = [key(table, -1, -1)] if becomes_feasible(table) else []
        cdef set seen = set(found)
        cdef Py_ssize_t done = 0, i, j
        while done < len(found) <= most and self.is_small:
            table.move_to(<const int*> PyBytes_AS_STRING(found[done]))
            done += 1
            for j in range(table.count):
                if table.place[j] >= 0:
                    continue
                i = leaving(table, j)
                if i < 0:
                    self.add_ray(table, j)
                elif (other := key(table, j, i)) not in seen:
                    seen.add(other)
                    found.append(other)
            self.add_cone(table, terms)
            beat(&self.work, 10 * table.rank * (table.width + terms.shape[0]), pulse)
        return found

    cdef int add_ray(self, Tableau table, Py_ssize_t j) except -1:
        cdef word common = table.volume, entry
        cdef Py_ssize_t i
        cdef list support = [j]
        for i in range(table.rank):
            entry = table.rows[i * table.width + j]
            common = gcd(common, entry)
            if entry:
                support.append(table.basis[i])
        self.rays[frozenset(support)] = table.exponent(j) // common
        return 0

    cdef int add_cone(self, Tableau table, const word[:, ::1] terms) except -1:
        cdef word index = table.volume, common = index, modulus = 1, rising = 0, least = 0, most = 0, e, g, q
        cdef word* exponents = self.scratch
        cdef word* term = exponents + table.count
        cdef Py_ssize_t edges = 0, order = 1, i, j
        cdef double total = 0, length = 0, distinct = 0, primes = 0, steps = 0, largest = 1, spread, rows
        for j in range(table.count):
            e = table.exponent(j)
            common, rising, total = gcd(common, e), rising + max(e, 0), total + max(e, -e)
            self.is_small &= max(e, -e, index) < LARGEST
        for i in range(terms.shape[0]):
            table.place_term(&terms[i, 0], term)
            least, most = (min(least, term[0]), max(most, term[0])) if i else (term[0], term[0])
        self.is_small &= max(most, -least) < LARGEST * LARGEST
        if not self.is_small:
            return 0
        self.degree = max(self.degree, (most - rising) // index - ((most - rising) % index < 0))
        while (g := gcd(index // modulus, common)) > 1:
            modulus *= g
        for j in range(table.count):
            if table.place[j] < 0:
                e, g = table.exponent(j), index
                for i in range(table.rank):
                    g = gcd(g, table.rows[i * table.width + j])
                exponents[edges] = max(e, -e) // gcd(g, modulus)
                length += max(e, -e) // g
                if is_new(exponents, edges):
                    distinct += max(e, -e) // g
                if e:
                    edges += 1
                else:
                    order += 1
        self.add_poles(exponents, edges, order - 1, index // modulus)
        q, e = 2, index
        while e > 1:
            q = q if q * q <= e else e
            while e % q == 0:
                e, primes, steps, largest = e // q, primes + q, steps + 1, q
            q += 1
        spread = (most - least) / <double> index + 1
        rows = primes * total
        if steps:
            rows += index * (spread + CLASS_START)
        rows = (edges + order - 1) * rows + CLASS_START * terms.shape[0]
        length += spread + (order - 1) * distinct
        if order > 1:
            self.products += (rows + edges * length) * (order + 5) * order / 2
        else:
            self.entries += rows
        self.passes += edges * order + 2
        self.cells = max(self.cells, 2 * order * (largest * total + index * (spread + 10) + length))
        return 0

    cdef int add_poles(self, const word* exponents, Py_ssize_t count, Py_ssize_t zeros, word stride) except -1:
        """Raise the bounds on the orders of the poles to those of one cone."""
        cdef Py_ssize_t order, i, j
        cdef word g, period
        for j in range(count):
            for g in divisors(exponents[j]) if is_new(exponents, j) else ():
                order, period = zeros, g // gcd(g, stride)
                for i in range(count):
                    if exponents[i] % g == 0:
                        order += 1
                if order > <Py_ssize_t> self.highest.get(period, 0):
                    self.highest[period] = order
        return 0

    def orders(self):
        """Return pairs of a number d and a bound on the order of the poles at the primitive d-th roots of unity."""
        cdef dict counts = {}
        cdef Py_ssize_t dimension = len(self.columns) + 1 - len(self.columns[0])
        for degree in self.rays.values():
            for d in divisors(degree):
                counts[d] = counts.get(d, 0) + 1
        return [(d, min(count, self.highest.get(d, 0), dimension)) for d, count in counts.items()]


cdef bint is_new(const word* numbers, Py_ssize_t j) noexcept:
    cdef Py_ssize_t i
    for i in range(j):
        if numbers[i] == numbers[j]:
            return False
    return True


cdef list divisors(word number):
    cdef list found = []
    cdef word d = 1
    while d * d <= number:
        if number % d == 0:
            found.append(d)
            if d * d < number:
                found.append(number // d)
        d += 1
    return found
