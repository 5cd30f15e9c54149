"""
Waves modulo a prime; ``analysis/roots_of_unity.py`` explains them.

Modulo a prime every mean can be taken as it is, so nothing is scaled here. Two steps come earlier than they do there.
The series of the singular factors multiplies the numerator, and x is replaced by a power of itself in which the
section's stride is a divisor of the period, so that the table comes out in order.

Every exponent must be below 2^61 in size, and so invertible unless it is 0. The stride may have any size.
"""

from libc.stdlib cimport free, malloc
from libc.string cimport memset

from .modular cimport (
    Row, add_mod, add_row, beat, gcd, inverse, mul_mod, new_words, residue, row_of, sub_mod, subtract_row,
    times, todd_coefficients, word,
)

# A shorter table is repeated up to this length before it is added, so that vector instructions pay.
cdef enum:
    SHORTEST_ROW = 64
    LONGEST_CYCLE = 1024
    FEW_CYCLES = 8


cdef inline Py_ssize_t row_length(Py_ssize_t period) noexcept nogil:
    return period * max(1, SHORTEST_ROW // period)


cdef Py_ssize_t order_of(Wave wave) noexcept nogil:
    cdef Py_ssize_t order = 0, i
    for i in range(wave.factor_count):
        if wave.factors[i].exponent % wave.period == 0:
            order += wave.factors[i].value
    return order


cdef word unit_for(word stride, word g) noexcept nogil:
    """Return a unit modulo g whose product with the stride is their gcd."""
    cdef word common = gcd(stride, g)
    cdef word period = g // common
    cdef word unit = inverse(stride // common % period, period)
    while gcd(unit, g) != 1:
        unit += period
    return unit


cdef class WaveSum:
    """The sum of some waves: for each power of the degree, a short cycle, and a row as long as the series."""

    def __dealloc__(self):
        free(self.memory)

    cdef int run(self, const Wave* waves, Py_ssize_t count, Row total, word p, pulse) except -1:
        """Add the waves to ``total``."""
        cdef Py_ssize_t i
        self.total, self.p, self.pulse = total, p, pulse
        self.allocate(waves, count)
        self.fill_tables()
        for i in range(count):
            self.add(waves[i])
        with nogil:
            self.finish()
        return 0

    cdef int allocate(self, const Wave* waves, Py_ssize_t count) except -1:
        """Take the memory. Fresh pages cost more than the arithmetic, so short waves share one short cycle."""
        cdef Py_ssize_t orders = 1, cells = 0, sums = 2 * SHORTEST_ROW, order, i, j
        cdef word period, longer
        self.cycle = 1
        for i in range(count):
            order, period = order_of(waves[i]), waves[i].period // gcd(waves[i].period, waves[i].stride)
            orders, cells = max(orders, order), max(cells, order * waves[i].period)
            longer = period // gcd(period, self.cycle) * self.cycle if period <= LONGEST_CYCLE else period
            if not waves[i].onset and longer <= min(LONGEST_CYCLE, self.total.size // 16 + 1):
                self.cycle = longer
            elif waves[i].onset or self.cycle % period:
                self.rows = max(self.rows, order)
            for j in range(waves[i].factor_count):
                sums = max(sums, gcd(waves[i].factors[j].exponent, waves[i].period) % waves[i].period)
        self.orders, sums = orders, max(sums, orders * row_length(self.cycle))
        # Row 0 is the total itself.
        self.memory = new_words(
            orders * self.cycle + 4 * (orders + 2) + cells + sums + max(self.rows - 1, 0) * self.total.size
        )
        if self.memory == NULL:
            raise MemoryError
        self.constants = self.memory
        self.reciprocals = self.constants + orders * self.cycle
        self.logarithm = self.reciprocals + orders + 2
        self.weights = self.logarithm + orders + 2
        self.singular = self.weights + orders + 2
        self.jets = self.singular + orders + 2
        self.sums = self.jets + cells
        self.powers = self.sums + sums
        return 0

    cdef int fill_tables(self) except -1:
        """Compute the reciprocals of the small integers, and the logarithm that every singular factor has."""
        cdef Py_ssize_t orders = self.orders, n
        cdef word p = self.p
        self.reciprocals[1] = self.weights[0] = self.weights[1] = 1
        for n in range(2, orders + 2):
            self.reciprocals[n] = mul_mod(p - p // n, self.reciprocals[p % n], p)
            self.weights[n] = mul_mod(self.weights[n - 1], self.reciprocals[n], p)
        # The coefficients of y/(e^y - 1). With B for that, y d/dy log B is 1 - y - B.
        todd_coefficients(self.logarithm, self.weights, orders, p, self.pulse)
        for n in range(2, orders):
            self.logarithm[n] = sub_mod(0, self.logarithm[n], p)
        return 0

    cdef word singular_series(self, Wave wave, Py_ssize_t order) noexcept nogil:
        """Put the series of the singular factors, with constant term 1, in ``singular``; return its true constant."""
        cdef word p = self.p, leading = 1, power, value, _
        cdef Py_ssize_t i, n, k
        memset(self.weights, 0, order * sizeof(word))
        for i in range(wave.factor_count):
            if wave.factors[i].exponent % wave.period == 0:
                power = wave.factors[i].value
                for _ in range(wave.factors[i].value):
                    leading = mul_mod(leading, p - wave.factors[i].exponent, p)
                for k in range(1, order):
                    power = mul_mod(power, wave.factors[i].exponent, p)
                    self.weights[k] = add_mod(self.weights[k], mul_mod(power, self.logarithm[k], p), p)
        self.singular[0] = 1
        for n in range(1, order):
            value = 0
            for k in range(1, n + 1):
                value = add_mod(value, mul_mod(self.weights[k], self.singular[n - k], p), p)
            self.singular[n] = mul_mod(value, self.reciprocals[n], p)
        return inverse(leading, p)

    cdef void fill(self, Wave wave, Py_ssize_t order, word unit) noexcept nogil:
        """Put -g times the numerator times the singular series in ``jets``: a row for each power of epsilon."""
        cdef word p = self.p, g = wave.period, value, exponent
        cdef word scale = mul_mod(self.singular_series(wave, order), p - g, p)
        cdef word* column
        cdef Py_ssize_t i, j, k
        memset(self.jets, 0, order * g * sizeof(word))
        for i in range(wave.term_count):
            column = self.jets + times(residue(wave.terms[i].exponent, g), unit, g)
            value, exponent = mul_mod(wave.terms[i].value, scale, p), residue(wave.terms[i].exponent, p)
            for j in range(order):
                column[j * g] = add_mod(column[j * g], value, p)
                value = mul_mod(mul_mod(value, exponent, p), self.reciprocals[j + 1], p)
        for k in range(order - 2, -1, -1):
            for i in range(g):
                value = self.jets[k * g + i]
                for j in range(k + 1, order if value else 0):
                    self.jets[j * g + i] = add_mod(self.jets[j * g + i], mul_mod(value, self.singular[j - k], p), p)

    cdef void carry(self, word g, Py_ssize_t j, word shift) noexcept nogil:
        """Add to row j what the lower rows give it: x^shift times their sum with ``weights``."""
        cdef word p = self.p, weight
        cdef word* row = self.jets + j * g
        cdef word* lower
        cdef Py_ssize_t i, n
        for i in range(j):
            lower, weight = self.jets + i * g, self.weights[j - i]
            for n in range(g - shift):
                row[n + shift] = add_mod(row[n + shift], mul_mod(lower[n], weight, p), p)
            for n in range(shift):
                row[n] = add_mod(row[n], mul_mod(lower[n + g - shift], weight, p), p)

    cdef void means(self, const word* row, word g, word c) noexcept nogil:
        """Put the mean of each class modulo c in ``sums``, repeated up to a convenient multiple of c."""
        cdef word p = self.p, scale = inverse(g // c, p)
        cdef Py_ssize_t width = row_length(c), start, i
        memset(self.sums, 0, width * sizeof(word))
        for start in range(0, (g + width - 1) // width):
            add_row(self.sums, row + start * width, min(width, g - start * width), p)
        for i in range(min(width, g) - 1, c - 1, -1):
            self.sums[i - c] = add_mod(self.sums[i - c], self.sums[i], p)
        for i in range(width):
            self.sums[i] = mul_mod(self.sums[i], scale, p) if i < c else self.sums[i - c]

    cdef void divide(self, word* row, word g, word c, word shift) noexcept nogil:
        """Remove the means of a row and divide it by 1 - x^shift, by prefix sums along the c cycles."""
        cdef word p = self.p
        cdef word running[FEW_CYCLES]
        cdef Py_ssize_t at = 0, before, i, _
        self.means(row, g, c)
        if c <= FEW_CYCLES:
            memset(running, 0, sizeof(running))
            for _ in range(g // c):
                for i in range(c):
                    running[i] = row[at + i] = add_mod(running[i], sub_mod(row[at + i], self.sums[i], p), p)
                at = add_mod(at, shift, g)
            return
        subtract_row(row, self.sums, c, p)
        for _ in range(g // c - 1):
            before, at = at, add_mod(at, shift, g)
            subtract_row(row + at, self.sums, c, p)
            add_row(row + at, row + before, c, p)

    cdef void remove_claimed(self, Wave wave, Py_ssize_t order) noexcept nogil:
        """Remove what the constants of summation left at the roots of unity of other waves."""
        cdef word g = wave.period, c, other, width
        cdef Py_ssize_t i, k, j, start
        for i in range(wave.factor_count):
            c = gcd(wave.factors[i].exponent, g)
            for k in range(wave.factor_count if c < g else 0):
                other = gcd(wave.factors[k].exponent, g)
                if other < g and other % c == 0 and (other > c or k < i):
                    c = g  # that factor claims these roots too
                    break
            width = row_length(c)
            for j in range(order if c < g else 0):
                self.means(self.jets + j * g, g, c)
                for start in range((g + width - 1) // width):
                    subtract_row(self.jets + j * g + start * width, self.sums, min(width, g - start * width), self.p)

    cdef void spread(self, Wave wave, Py_ssize_t order) noexcept nogil:
        """Add the table of each power of the degree along the series."""
        cdef word p = self.p, common = gcd(wave.stride, wave.period), scale = 1
        cdef Py_ssize_t period = wave.period // common, length, k, d, at, count
        cdef word* table
        cdef word* row
        for k in range(order):
            table = self.jets + (order - 1 - k) * wave.period
            for d in range(period if k or common > 1 else 0):
                table[d] = mul_mod(table[d * common], scale, p)
            scale = mul_mod(mul_mod(scale, sub_mod(0, wave.slope, p), p), self.reciprocals[k + 1], p)
            if self.cycle % period == 0 and not wave.onset:
                for d in range(self.cycle // period):
                    add_row(self.constants + k * self.cycle + d * period, table, period, p)
                continue
            length = row_length(period)
            if length > period:
                for d in range(length):
                    self.sums[d] = table[d] if d < period else self.sums[d - period]
                table = self.sums
            row = self.powers + (k - 1) * self.total.size if k else self.total.at
            d, at = wave.onset, wave.onset % period
            while d < self.total.size:
                count = min(length - at, self.total.size - d)
                add_row(row + d, table + at, count, p)
                d, at = d + count, 0

    cdef int add(self, Wave wave) except -1:
        """Add one wave."""
        cdef word p = self.p, g = wave.period, unit = unit_for(wave.stride, g), exponent, shift, _
        cdef Py_ssize_t order = order_of(wave), i, j
        with nogil:
            self.fill(wave, order, unit)
        beat(&self.work, order * (g + order + wave.term_count), self.pulse)
        for i in range(wave.factor_count):
            exponent = wave.factors[i].exponent
            shift = times(exponent % g, unit, g)
            if not shift:
                continue
            self.weights[0] = 1
            for j in range(1, order):
                self.weights[j] = mul_mod(mul_mod(self.weights[j - 1], exponent, p), self.reciprocals[j], p)
            for _ in range(wave.factors[i].value):
                for j in range(order):
                    with nogil:
                        self.carry(g, j, shift)
                        self.divide(self.jets + j * g, g, gcd(shift, g), shift)
                    beat(&self.work, g * (j + 3), self.pulse)
        with nogil:
            self.remove_claimed(wave, order)
            self.spread(wave, order)
        return beat(&self.work, order * self.total.size, self.pulse)

    cdef word value_at(self, Py_ssize_t d, Py_ssize_t at) noexcept nogil:
        """Evaluate by Horner's rule what is not yet in the total; ``at`` is the place of the degree in the cycle."""
        cdef word p = self.p, value = 0
        cdef Py_ssize_t k
        for k in range(self.orders - 1, 0, -1):
            value = add_mod(value, self.constants[k * self.cycle + at], p)
            if k < self.rows:
                value = add_mod(value, self.powers[(k - 1) * self.total.size + d], p)
            value = mul_mod(value, d, p)
        return add_mod(value, self.constants[at], p)

    cdef void finish(self) noexcept nogil:
        """Add the polynomial's values to the total. If it has the short period, differences spare the products."""
        cdef Py_ssize_t width = row_length(self.cycle), at = 0, d, k, j
        cdef word p = self.p
        cdef bint by_differences = self.rows <= 1 and self.total.size > 4 * self.orders * width
        for d in range(self.orders * width if by_differences else self.total.size):
            if by_differences:
                self.sums[d] = self.value_at(d, at)
            else:
                self.total.at[d] = add_mod(self.total.at[d], self.value_at(d, at), p)
            at = at + 1 if at + 1 < self.cycle else 0
        if not by_differences:
            return
        for k in range(1, self.orders):
            for j in range(self.orders - 1, k - 1, -1):
                subtract_row(self.sums + j * width, self.sums + (j - 1) * width, width, p)
        for d in range((self.total.size + width - 1) // width):
            add_row(self.total.at + d * width, self.sums, min(width, self.total.size - d * width), p)
            for j in range(1, self.orders):
                add_row(self.sums + (j - 1) * width, self.sums + j * width, width, p)


def add_up(list parts, totals, word p, pulse):
    """Add some waves to the array ``totals``, modulo ``p``. Each part is a ``WaveGroup`` of ``methods/waves.py``."""
    cdef Py_ssize_t count = 0, size = 0
    for part in parts:
        count, size = count + len(part.periods), size + len(part.terms) + len(part.factors)
    cdef Wave* waves = <Wave*> malloc(count * sizeof(Wave) + size * sizeof(Power) + 1)
    if waves == NULL:
        raise MemoryError
    cdef Power* power = <Power*> (waves + count)
    cdef Wave wave
    try:
        count = 0
        for stride, terms, divisor, factors, wave.onset, periods in parts:
            unit = 1 if divisor == 1 else pow(<object> divisor, -1, <object> p)
            wave.terms, wave.term_count = power, len(terms)
            wave.factors, wave.factor_count = power + wave.term_count, len(factors)
            for exponent, coefficient in terms.items():
                power[0] = Power(exponent, coefficient * unit % p)
                power += 1
            for exponent, multiplicity in factors.items():
                power[0] = Power(exponent, multiplicity)
                power += 1
            for wave.period, _ in periods:
                wave.stride, wave.slope = stride % wave.period, stride % p
                waves[count] = wave
                count += 1
        (<WaveSum> WaveSum()).run(waves, count, row_of(totals), p, pulse)
    finally:
        free(waves)
