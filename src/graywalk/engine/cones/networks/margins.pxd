cimport cython

cdef enum:
    NO_POINT = 0
    HAS_POINT = 1
    UNPROVED = 2

@cython.final
cdef class MarginProgram:
    cdef int columns, count
    cdef bint is_bounded
    cdef double[:, ::1] tableau
    cdef double[::1] values, basics, ratios, errors, point, weights, sums, signs
    cdef int[::1] basic, nonbasic, heap
    cdef double *normals
    cdef double margin
    cdef int solve(self, double *normals, int count, int first, bint to_the_end) except -1 nogil
    cdef void begin(self, int first) noexcept nogil
    cdef int worst_row(self, double *violation) noexcept nogil
    cdef int entering_column(self, int row, double violation) noexcept nogil
    cdef void sift(self, int place, int size) noexcept nogil
    cdef void pivot(self, int row, int column, double bound) noexcept nogil
    cdef bint proves_point(self) noexcept nogil
    cdef bint proves_no_point(self) noexcept nogil
