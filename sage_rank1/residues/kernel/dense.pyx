"""Passes over dense polynomials whose coefficients are words; ``arithmetic/dense.py`` proves that they fit."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint64_t
from libc.stdlib cimport free

from .modular cimport Row, add_mod, add_row, mul_mod, multiply_series, new_words, row_of, sub_mod, uses_avx2, word

cdef enum:
    SAMPLES = 6


cdef class Coefficients(list):
    """
    An array as a list that makes each integer only when it is read, for a constructor that takes nothing but lists.

    The list itself stays empty, so the caller must check that the reader did go through these methods.
    """

    cdef object values
    cdef Row row

    def __init__(self, values):
        self.values, self.row = values, row_of(values)

    def __len__(self):
        return self.row.size

    def __getitem__(self, Py_ssize_t i):
        if not 0 <= i < self.row.size:
            raise IndexError(i)
        return self.row.at[i]


def has_vector_instructions():
    """Return whether the loops over rows run on AVX2."""
    return uses_avx2()


def finish(list totals, dict binomials, word p):
    """Add all arrays to the first, multiply it by the binomials modulo ``p``, and leave the residues of least size."""
    cdef Row total = row_of(totals[0]), other
    cdef word _
    cdef Py_ssize_t step, i
    for array in totals[1:]:
        other = row_of(array)
        add_row(total.at, other.at, min(total.size, other.size), p)
    for exponent, multiplicity in binomials.items():
        step = min(exponent, total.size)
        for _ in range(multiplicity):
            with nogil:
                multiply_series(total.at, total.size, step, p)
            PyErr_CheckSignals()
    with nogil:
        for i in range(total.size):
            total.at[i] -= p if total.at[i] > p >> 1 else 0


def height(values):
    """Return the greatest size of an entry."""
    cdef Row row = row_of(values)
    cdef word most = 0
    cdef Py_ssize_t i
    for i in range(row.size):
        most = max(most, row.at[i], -row.at[i])
    return most


def support(values):
    """Return the first place with a non-zero entry, and the one after the last; they are equal if there is none."""
    cdef Row row = row_of(values)
    cdef Py_ssize_t start = 0, stop = row.size
    while stop and not row.at[stop - 1]:
        stop -= 1
    while start < stop and not row.at[start]:
        start += 1
    return start, stop


def divide(values, Py_ssize_t step):
    """Divide a power series by 1 - t^step in place."""
    cdef Row row = row_of(values)
    cdef Py_ssize_t i
    with nogil:
        for i in range(step, row.size):
            row.at[i] += row.at[i - step]


def multiply(values, Py_ssize_t step):
    """Multiply a power series by 1 - t^step in place."""
    cdef Row row = row_of(values)
    cdef Py_ssize_t i
    with nogil:
        for i in range(row.size - 1, step - 1, -1):
            row.at[i] -= row.at[i - step]


@cython.overflowcheck(False)  # these words may wrap
cdef uint64_t folded_entry(Row row, Py_ssize_t period, Py_ssize_t at, const Py_ssize_t* shifts, int count) noexcept nogil:
    """Return one coefficient of the row times each 1 - t^shift, modulo t^period - 1."""
    cdef uint64_t total = 0
    if count:
        total = folded_entry(row, period, at - shifts[0] + (period if at < shifts[0] else 0), shifts + 1, count - 1)
        return folded_entry(row, period, at, shifts + 1, count - 1) - total
    while at < row.size:
        total += <uint64_t> row.at[at]
        at += period
    return total


@cython.overflowcheck(False)
cdef bint vanishes(Row row, Py_ssize_t period, const Py_ssize_t* shifts, int count) except -1:
    """Return whether all coefficients of :func:`folded_entry` are 0."""
    cdef uint64_t* folded = <uint64_t*> new_words(period)
    if folded == NULL:
        raise MemoryError
    cdef uint64_t seen = 0
    cdef Py_ssize_t start, step, i, j
    with nogil:
        for start in range((row.size + period - 1) // period):
            for i in range(min(period, row.size - start * period)):
                folded[i] += <uint64_t> row.at[start * period + i]
        for j in range(count):
            # Each shift divides the period, so the first block is minus the sum of the other differences.
            step = shifts[j]
            for i in range(period - 1, step - 1, -1):
                folded[i] -= folded[i - step]
            for i in range(step):
                folded[i] = 0
            for start in range(1, period // step):
                for i in range(step):
                    folded[i] -= folded[start * step + i]
        for i in range(period):
            seen |= folded[i]
    free(folded)
    return not seen


def may_vanish(values, Py_ssize_t k, Py_ssize_t step):
    """Do the test of ``Dense.may_vanish``. A few coefficients nearly always settle it."""
    cdef Row row = row_of(values)
    cdef Py_ssize_t shifts[16]  # a word has at most 15 prime factors
    cdef Py_ssize_t rest = k, prime = 2, i
    cdef int count = 0
    while rest > 1:
        prime = prime if prime * prime <= rest else rest
        if rest % prime == 0:
            shifts[count] = k // prime * step
            count += 1
        while rest % prime == 0:
            rest //= prime
        prime += 1
    for i in range(min(SAMPLES, row.size)):
        # The first places, and others far apart.
        if folded_entry(row, k * step, (i // 2 + i % 2 * i * (row.size // SAMPLES)) % (k * step), shifts, count):
            return False
    return vanishes(row, k * step, shifts, count)


def remainders(list digits, list primes, word p):
    """Return modulo ``p`` the integers with these digits: each array counts the product of the primes before it."""
    found = digits[0] * 0
    cdef Row total = row_of(found), digit
    cdef word radix
    cdef Py_ssize_t i, k
    for k in range(len(digits) - 1, -1, -1):
        digit, radix = row_of(digits[k]), primes[k] % p
        with nogil:
            for i in range(total.size):  # a digit is below 2^61 in size, and so below p
                total.at[i] = add_mod(mul_mod(total.at[i], radix, p), digit.at[i] + (p if digit.at[i] < 0 else 0), p)
    return found


def next_digit(known, residues, word unit, word p):
    """Replace the remainders ``known`` by the residue of least size of ``unit`` times what the ``residues`` exceed them."""
    cdef Row total = row_of(known), given = row_of(residues)
    cdef word value
    cdef Py_ssize_t i
    with nogil:
        for i in range(min(total.size, given.size)):
            value = mul_mod(sub_mod(given.at[i] + (p if given.at[i] < 0 else 0), total.at[i], p), unit, p)
            total.at[i] = value - p if value > p >> 1 else value
