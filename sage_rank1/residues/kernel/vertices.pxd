from .modular cimport word


cdef class Tableau:
    cdef Py_ssize_t rank, count, width
    cdef word volume
    cdef word* degrees
    cdef word* start
    cdef word* rows
    cdef word* basis
    cdef word* place

    cdef void pivot(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil
    cdef void move_to(self, const int* basis) noexcept nogil
    cdef word exponent(self, Py_ssize_t j) noexcept nogil
    cdef void place_term(self, const word* term, word* found) noexcept nogil
