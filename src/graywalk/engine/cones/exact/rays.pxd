cimport cython
from graywalk.engine.cones.exact.minors cimport Minors

@cython.final
cdef class ExactRays:
    cdef Minors minors
    cdef const double[:, ::1] unit
    cdef const double[::1] scales
    cdef const int[::1] basis, steady_basis, exponents
    cdef int[:, ::1] keys
    cdef double[:, ::1] values
    cdef double[::1] point
    cdef int[::1] point_exponents, frame
    cdef int rank, longest_entry, shift
    cdef double error
    cdef double *through(self, int *walls, int count, int dimension) noexcept nogil
    cdef double *of_chosen(self) noexcept nogil
    cdef bint fill(self, double *values) noexcept nogil
    cdef double exact_value(self, int plane, int *exponent) noexcept nogil
    cdef int has_point(self, int *planes, int count, double *signs) noexcept nogil
    cdef int start_frame(self, int *walls, int count) noexcept nogil
    cdef double *opposite(self, int place) noexcept nogil
