"""
Split a mean into leaves and add up their expansions, modulo several primes at once.

``analysis/means.py`` has the recursion and the expansion. A modulus is below 2^61,
and so a unit modulo each prime. Each is at most half of the one before, so there are under 63 levels. Here a
logarithm is its true value modulo each prime, as a pair: at the point, and along the generic direction.
"""

from cpython.object cimport PyObject
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from .modular cimport (
    add_mod, gcd, inverse, mul_mod, new_words, residue, sub_mod, tick, times, todd_coefficients, word,
)
from .multipliers cimport MOST_FACTORS, best_multiplier

cdef enum:
    LEVELS = 63
    CACHED = 512  # the reciprocals of the numbers below this are kept


cdef inline void add_product(word* to, const word* a, const word* b, Py_ssize_t width, word p) noexcept nogil:
    """Add the product of two truncated series."""
    cdef Py_ssize_t i, j
    for i in range(width):
        for j in range(width - i):
            to[i + j] = add_mod(to[i + j], mul_mod(a[i], b[j], p), p)


cdef inline void times_linear(word* series, word constant, word slope, Py_ssize_t width, word p) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(width - 1, 0, -1):
        series[i] = add_mod(mul_mod(series[i], constant, p), mul_mod(series[i - 1], slope, p), p)
    series[0] = mul_mod(series[0], constant, p)


cdef class Walk:
    """A level has an exponent for each factor and then for each term, and their logarithms for each prime."""

    cdef Py_ssize_t factors, items, primes, precision, lowest
    cdef word work
    cdef bint is_generic
    cdef object pulse
    cdef word* memory
    cdef word* moduli
    cdef word* exponents
    cdef word* logarithms
    cdef word* coefficients
    cdef word* reciprocals
    cdef word* todd
    cdef word* numerators
    cdef word* denominators
    cdef word* scratch

    def __init__(
        self, Py_ssize_t factors, Py_ssize_t terms, list primes, Py_ssize_t precision, Py_ssize_t lowest, pulse
    ):
        cdef Py_ssize_t count = len(primes), items = factors + terms, q, n
        cdef word p
        if factors > MOST_FACTORS:
            raise OverflowError("the kernel takes up to 32 factors")
        self.factors, self.items, self.primes, self.pulse = factors, items, count, pulse
        self.precision, self.lowest, self.is_generic = precision, lowest, True
        self.memory = self.moduli = new_words(
            LEVELS * items * (1 + 2 * count)
            + count * (2 + terms + CACHED + 2 * precision)
            + (2 * precision + 4) * (factors + 1)
        )
        if self.memory == NULL:
            raise MemoryError
        self.exponents = self.moduli + count
        self.logarithms = self.exponents + LEVELS * items
        self.coefficients = self.logarithms + LEVELS * items * 2 * count
        self.reciprocals = self.coefficients + count * terms
        self.todd = self.reciprocals + count * CACHED
        self.numerators = self.todd + count * precision
        self.denominators = self.numerators + count * precision
        self.scratch = self.denominators + count
        for q in range(count):
            p = self.moduli[q] = primes[q]
            self.denominators[q] = self.scratch[1] = 1
            for n in range(2, precision + 1):
                self.scratch[n] = mul_mod(self.scratch[n - 1], self.reciprocal(q, n), p)
            # Entry n is B_n/n!, which for even n is minus n times that of the logarithm of y/(e^y - 1).
            todd_coefficients(self.todd + q * precision, self.scratch, precision, p, pulse)

    def __dealloc__(self):
        free(self.memory)

    cdef inline word reciprocal(self, Py_ssize_t q, word number) noexcept nogil:
        if number >= CACHED:
            return inverse(number, self.moduli[q])
        if not self.reciprocals[q * CACHED + number]:
            self.reciprocals[q * CACHED + number] = inverse(number, self.moduli[q])
        return self.reciprocals[q * CACHED + number]

    cdef inline int expand(self, Py_ssize_t level, Py_ssize_t q, Py_ssize_t width, bint is_negative) except -1 nogil:
        """Add one leaf modulo one prime. Every number is a series along the generic direction, of this width."""
        cdef word p = self.moduli[q], half = (p + 1) // 2, constant = 0, slope = 0, below, value
        cdef Py_ssize_t precision = self.precision, evens = (precision + 1) // 2, j, n, m, i
        cdef const word* logs = self.logarithms + (level * self.primes + q) * self.items * 2
        cdef word* power = self.scratch
        cdef word* product = power + width
        cdef word* weights = product + width
        cdef word* sums = weights + width
        cdef word* even = sums + evens * width
        cdef word* top = even + evens * width
        memset(self.scratch, 0, (3 + 2 * evens + precision) * width * sizeof(word))
        product[0] = even[0] = weights[0] = 1
        for j in range(self.factors):
            constant, slope = add_mod(constant, logs[2 * j], p), add_mod(slope, logs[2 * j + 1], p)
            if logs[2 * j]:
                times_linear(product, logs[2 * j], logs[2 * j + 1], width, p)
            else:
                times_linear(product, logs[2 * j + 1], 0, width, p)
            memset(power, 0, width * sizeof(word))
            power[0], value = 1, mul_mod(logs[2 * j], logs[2 * j], p)
            for n in range(1, evens):
                if width == 1:
                    power[0] = mul_mod(power[0], value, p)
                else:
                    times_linear(power, logs[2 * j], logs[2 * j + 1], width, p)
                    times_linear(power, logs[2 * j], logs[2 * j + 1], width, p)
                for i in range(width):
                    sums[n * width + i] = add_mod(sums[n * width + i], power[i], p)
        below = product[0]
        if not below:
            self.is_generic = False
            return 0
        # The even part of Todd's series is the exponential of the power sums with Bernoulli's weights.
        for n in range(1, evens):
            times_linear(sums + n * width, sub_mod(0, self.todd[q * precision + 2 * n], p), 0, width, p)
            for m in range(1, n + 1):
                add_product(even + n * width, sums + m * width, even + (n - m) * width, width, p)
            times_linear(even + n * width, self.reciprocal(q, 2 * n), 0, width, p)
            tick(&self.work, n * width * width, <PyObject*> self.pulse)
        # The reciprocal of the product, times its constant term to the power of the width, goes into each term.
        for n in range(1, width):
            value = 1
            for m in range(1, n + 1):
                weights[n] = sub_mod(weights[n], mul_mod(mul_mod(product[m], value, p), weights[n - m], p), p)
                value = mul_mod(value, product[0], p)
        for n in range(width - 1):
            times_linear(weights, product[0], 0, n + 1, p)
            below = mul_mod(below, product[0], p)
        constant, slope = mul_mod(constant, half, p), mul_mod(slope, half, p)
        for j in range(self.factors, self.items):
            if self.exponents[level * self.items + j] >= 0:
                memcpy(power, weights, width * sizeof(word))
                times_linear(power, self.coefficients[q * (self.items - self.factors) + j - self.factors], 0, width, p)
                for n in range(precision):
                    for i in range(width):
                        top[n * width + i] = add_mod(top[n * width + i], power[i], p)
                    times_linear(power, sub_mod(logs[2 * j], constant, p), sub_mod(logs[2 * j + 1], slope, p), width, p)
        value = self.denominators[q] if is_negative == (self.factors & 1) else p - self.denominators[q]
        for n in range(precision):
            times_linear(top + n * width, value, 0, width, p)
            value = mul_mod(value, self.reciprocal(q, n + 1), p)
        # The sum is kept as a fraction, which spares an inversion for each leaf.
        for n in range(self.lowest, precision):
            value = mul_mod(self.numerators[q * precision + n], below, p)
            for m in range(n // 2 + 1):
                for i in range(width):
                    value = add_mod(value, mul_mod(even[m * width + i], top[(n - 2 * m + 1) * width - 1 - i], p), p)
            self.numerators[q * precision + n] = value
            tick(&self.work, n * width, <PyObject*> self.pulse)
        self.denominators[q] = mul_mod(self.denominators[q], below, p)
        return tick(&self.work, precision * self.items * width * width, <PyObject*> self.pulse)

    cdef int leaf(self, Py_ssize_t level, bint is_negative) except -1 nogil:
        cdef Py_ssize_t q, j, width = 1
        for q in range(self.primes):
            width = 1
            for j in range(self.factors):
                width += not self.logarithms[((level * self.primes + q) * self.items + j) * 2]
            if width == 1:
                self.expand(level, q, 1, is_negative)
            else:
                self.expand(level, q, width, is_negative)
        return 0

    cdef int split(self, Py_ssize_t level, word modulus, bint is_negative) except -1 nogil:
        """Add the mean of one level. Its exponents lie in [0, modulus); that of a term that has dropped out is -1."""
        cdef word* powers = self.exponents + level * self.items
        cdef word* below = powers + self.items
        cdef word common = modulus, k, size, step, slope, p, a
        cdef bint has_terms = False, has_negative = False
        cdef Py_ssize_t j, i, q
        cdef word* logs
        cdef word* child
        for j in range(self.factors):
            common = gcd(powers[j], common) if common > 1 else 1
        for j in range(self.items):
            if common > 1:
                powers[j] = powers[j] // common if powers[j] >= 0 and powers[j] % common == 0 else -1
            has_terms |= j >= self.factors and powers[j] >= 0
        modulus //= common
        if not (has_terms and self.is_generic):
            return 0
        if modulus == 1:
            return self.leaf(level, is_negative)
        k = best_multiplier(modulus, powers, self.factors)
        for j in range(self.items):
            if powers[j] >= 0:
                powers[j] = times(powers[j], k, modulus)
            if j < self.factors and 2 * powers[j] > modulus:
                powers[j], has_negative = powers[j] - modulus, True
            elif j >= self.factors and not (powers[j] or has_negative):
                powers[j] = modulus
        for j in range(self.factors):
            size = max(powers[j], -powers[j])
            if not size:
                continue
            for i in range(self.items):
                if i >= self.factors and powers[i] < 0:
                    below[i] = -1
                else:
                    below[i] = residue(modulus if i == j else powers[i], size)
            for q in range(self.primes):
                p, logs = self.moduli[q], self.logarithms + (level * self.primes + q) * self.items * 2
                child = logs + self.primes * self.items * 2
                a = self.reciprocal(q, size) if powers[j] > 0 else p - self.reciprocal(q, size)
                step, slope = mul_mod(logs[2 * j], a, p), mul_mod(logs[2 * j + 1], a, p)
                for i in range(self.items):
                    a = modulus if i == j else powers[i] if powers[i] >= 0 else powers[i] + p
                    child[2 * i] = sub_mod(0 if i == j else logs[2 * i], mul_mod(a, step, p), p)
                    child[2 * i + 1] = sub_mod(0 if i == j else logs[2 * i + 1], mul_mod(a, slope, p), p)
            self.split(level + 1, size, is_negative != (powers[j] > 0))
        return 0

    def add(self, mean):
        """Add a ``Mean`` whose logarithms have one or two entries. It may have fewer terms than this walk allows."""
        cdef word modulus = mean.modulus, unit
        cdef Py_ssize_t terms = self.items - self.factors, i, q
        cdef bint is_negative = mean.sign < 0
        cdef word* logs
        if len(mean.factors) != self.factors or len(mean.terms) > terms or not 0 < modulus < <word> 1 << 61:
            raise OverflowError("this mean does not fit the walk")
        items = [*mean.factors, *mean.terms]
        for i in range(self.items):
            self.exponents[i] = items[i][0] % modulus if i < len(items) else -1
        for q in range(self.primes):
            logs, prime = self.logarithms + q * self.items * 2, <object> self.moduli[q]
            unit = self.reciprocal(q, modulus)
            for i, item in enumerate(items):
                logs[2 * i] = mul_mod(item[1][0] % prime, unit, self.moduli[q])
                logs[2 * i + 1] = mul_mod(item[1][1] % prime, unit, self.moduli[q]) if len(item[1]) > 1 else 0
                if i >= self.factors:
                    self.coefficients[q * terms + i - self.factors] = item[2] % prime
        with nogil:
            self.split(0, modulus, is_negative)

    def result(self):
        """Return the components for each prime, or ``None`` if the direction was not generic."""
        cdef Py_ssize_t q, n
        cdef word unit
        found = []
        for q in range(self.primes if self.is_generic else 0):
            unit = inverse(self.denominators[q], self.moduli[q])
            found.append([
                mul_mod(self.numerators[q * self.precision + n], unit, self.moduli[q])
                for n in range(self.lowest, self.precision)
            ])
        return found or None
