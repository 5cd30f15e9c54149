# What the kernel's files share: residues modulo a prime, their buffers, and a way to be stopped.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.stdint cimport int64_t

ctypedef int64_t word

cdef extern from "rows.h" nogil:
    bint uses_avx2()
    word* new_words(Py_ssize_t count)
    word add_mod(word a, word b, word p)
    word sub_mod(word a, word b, word p)
    word times(word a, word b, word modulus)
    word mul_mod(word a, word b, word p)
    void add_row(word* to, const word* source, Py_ssize_t count, word p)
    void subtract_row(word* to, const word* source, Py_ssize_t count, word p)
    void divide_series(word* series, Py_ssize_t size, Py_ssize_t step, word p)
    void multiply_series(word* series, Py_ssize_t size, Py_ssize_t step, word p)
    void add_jets(word* to, const word* source, Py_ssize_t count, Py_ssize_t order, const word* factor, word p)
    word cross(word a, word b, word c, word d, word e)
    int cross_sign(word a, word b, word c, word d)


cdef inline word gcd(word a, word b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a if a > 0 else -a


cdef inline word residue(word a, word modulus) noexcept nogil:
    a %= modulus
    return a + modulus if a < 0 else a


cdef inline word inverse(word a, word modulus) noexcept nogil:
    """Invert a unit. No number in Euclid's algorithm exceeds the modulus."""
    cdef word b = modulus, x = 1, y = 0, q
    while b:
        q = a // b
        a, b, x, y = b, a - q * b, y, x - q * y
    return residue(x, modulus)


cdef struct Row:
    word* at
    Py_ssize_t size


cdef inline Row row_of(object array) except *:
    """Return the entries of a contiguous array of words. The caller keeps the array alive, and does not resize it."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | PyBUF_WRITABLE)
    cdef Row row = Row(<word*> view.buf, view.len // sizeof(word))
    cdef bint has_words = view.itemsize == sizeof(word) and view.format[0] in b"lq"
    PyBuffer_Release(&view)
    if not has_words:
        raise TypeError("the kernel takes arrays of 64-bit integers")
    return row


cdef inline int beat(word* work, word amount, object pulse) except -1:
    """Count finished work. Every few milliseconds, let Ctrl-C through and report to ``pulse``, which may raise."""
    work[0] += amount
    if work[0] > 1 << 22:
        PyErr_CheckSignals()
        pulse(work[0])
        work[0] = 0
    return 0


cdef inline int tick(word* work, word amount, PyObject* pulse) except -1 nogil:
    """The same in a loop that has let go of the interpreter."""
    work[0] += amount
    if work[0] > 1 << 22:
        with gil:
            beat(work, 0, <object> pulse)
    return 0


cdef inline int todd_coefficients(word* todd, const word* exponential, Py_ssize_t count, word p, pulse) except -1:
    """Put the first coefficients B_n/n! of y/(e^y - 1) in ``todd``, from those 1/n! of e^y for 2 <= n <= ``count``."""
    cdef Py_ssize_t n, k
    cdef word work = 0
    todd[0] = 1
    for n in range(1, count):
        todd[n] = 0
        for k in range(n):
            todd[n] = sub_mod(todd[n], mul_mod(todd[k], exponential[n - k + 1], p), p)
        beat(&work, n, pulse)
    return 0
