"""
Find a unit k modulo a number below 2^61 that makes some residues small; ``analysis/means.py`` says why.

Every unit gives a right result, and the last step checks that k is one. So the lattice reduction may round, and its
words may wrap: it only steers.
"""

cimport cython
from libc.math cimport fabs, rint, sqrt
from libc.stdint cimport uint64_t

from .modular cimport gcd, inverse, residue, times, word

cdef enum:
    # Up to this modulus, trying every unit is quicker than a reduction.
    SEARCHED = 400
    MOST_STEPS = 20000

cdef double ROOTS[SEARCHED]
for i in range(SEARCHED):
    ROOTS[i] = sqrt(i)


cdef word by_search(word modulus, const word* residues, Py_ssize_t count) noexcept nogil:
    cdef word multiples[MOST_FACTORS]
    cdef word best = 1, k, r
    cdef double least = 1e300, cost
    cdef Py_ssize_t j
    for j in range(count):
        multiples[j] = 0
    for k in range(1, modulus // 2 + 1):
        cost = 0
        for j in range(count):
            r = multiples[j] + residues[j]
            r = multiples[j] = r - modulus if r >= modulus else r
            cost += ROOTS[min(r, modulus - r)]
        if cost < least and gcd(modulus, k) == 1:
            best, least = k, cost
    return best


@cython.overflowcheck(False)
cdef void reduce(word basis[][MOST_FACTORS], Py_ssize_t n) noexcept nogil:
    """Run the algorithm of Lenstra, Lenstra and Lovász, with the orthogonal vectors in doubles."""
    cdef double star[MOST_FACTORS][MOST_FACTORS]
    cdef double norms[MOST_FACTORS]
    cdef double mu, last, q
    cdef Py_ssize_t k = 0, i, j, _
    cdef bint is_stale
    for _ in range(MOST_STEPS):
        if k == n:
            return
        for j in range(n):
            star[k][j] = basis[k][j]
        is_stale, last = False, 0
        for i in range(k - 1, -1, -1):
            mu = 0
            for j in range(n):
                mu += (basis[k][j] if is_stale else star[k][j]) * star[i][j]
            mu /= norms[i]
            if 0.51 < fabs(mu) < 4e18:
                q, is_stale = rint(mu), True
                for j in range(n):
                    basis[k][j] = <word> (<uint64_t> basis[k][j] - <uint64_t> <word> q * <uint64_t> basis[i][j])
            elif not is_stale:
                last = mu if i == k - 1 else last
                for j in range(n):
                    star[k][j] -= mu * star[i][j]
        if is_stale:
            continue  # the vector has changed, so find its orthogonal part anew
        norms[k] = 1e-300
        for j in range(n):
            norms[k] += star[k][j] * star[k][j]
        if k and norms[k] < (0.9 - last * last) * norms[k - 1]:
            for j in range(n):
                basis[k][j], basis[k - 1][j] = basis[k - 1][j], basis[k][j]
            k -= 1
        else:
            k += 1


@cython.overflowcheck(False)
cdef word by_reduction(word modulus, const word* residues, Py_ssize_t n) noexcept nogil:
    cdef word basis[MOST_FACTORS][MOST_FACTORS]
    cdef word form[MOST_FACTORS]  # its value on the residues is 1, so on k times them it is k
    cdef word vector[MOST_FACTORS]
    cdef word multiple = 1, best = 1, common = modulus, g, u, v, k, sign
    cdef double least = 0, cost
    cdef Py_ssize_t i, j, other
    for i in range(n):
        # A triangular basis: row i is a multiple of the residues that is 0 before place i, and least there.
        v = times(multiple, residues[i], modulus)
        g = gcd(v, modulus)
        u = times(multiple, inverse(v // g, modulus // g), modulus)
        for j in range(n):
            basis[i][j] = times(u, residues[j], modulus) if j > i else g * (j == i)
        multiple = times(multiple, modulus // g, modulus)
        g = gcd(residues[i], common)
        form[i] = inverse(residues[i] // g % (common // g), common // g)
        u = residue(cofactor(form[i], residues[i], g, common), modulus)
        for j in range(i):
            form[j] = times(form[j], u, modulus)
        common = g
        least += sqrt(min(residues[i], modulus - residues[i]))
    reduce(basis, n)
    for i in range(n):
        for other in range(i + 1):
            for sign in range(-1 if other < i else 0, 2 if other < i else 1, 2):
                cost = 0
                for j in range(n):
                    vector[j] = <word> (<uint64_t> basis[i][j] + <uint64_t> sign * <uint64_t> basis[other][j])
                    cost += sqrt(fabs(vector[j]))
                if cost < least:
                    k = 0
                    for j in range(n):
                        k = (k + times(form[j], residue(vector[j], modulus), modulus)) % modulus
                    if gcd(modulus, k) == 1:
                        best, least = k, cost
    return best


cdef extern from *:
    """
    /* The u with u * common + v * a = g; it is smaller than a. */
    static inline int64_t cofactor(int64_t v, int64_t a, int64_t g, int64_t common) {
        return (int64_t)((g - (__int128)v * a) / common);
    }
    """
    word cofactor(word v, word a, word g, word common) nogil


cdef word best_multiplier(word modulus, const word* residues, Py_ssize_t count) noexcept nogil:
    """The residues lie in [0, modulus), and have no factor in common with it."""
    cdef word distinct[MOST_FACTORS]
    cdef Py_ssize_t n = 0, i, j
    if modulus <= SEARCHED:
        return by_search(modulus, residues, count)
    for i in range(count):
        distinct[n] = min(residues[i], modulus - residues[i])
        j = 0
        while distinct[j] != distinct[n]:
            j += 1
        if j == n and distinct[n]:
            n += 1
    return by_reduction(modulus, distinct, n)


def multiplier(word modulus, list residues):
    """Return the unit."""
    cdef word words[MOST_FACTORS]
    cdef Py_ssize_t i
    if len(residues) > MOST_FACTORS or not 1 < modulus < <word> 1 << 61:
        raise OverflowError("the kernel takes up to 32 residues, modulo a number below 2^61")
    for i in range(len(residues)):
        words[i] = residues[i] % modulus
    return best_multiplier(modulus, words, len(residues))
