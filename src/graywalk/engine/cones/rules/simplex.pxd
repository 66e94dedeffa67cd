cimport cython

cdef enum:
    DOUBT = 2  # an answer besides 0 and 1

@cython.final
cdef class DualSimplex:
    cdef list arrays
    cdef int planes, rank, stride, rows, pivots, stuck
    cdef Py_ssize_t height, padded_planes
    cdef long long work
    cdef unsigned long long support
    cdef double zero, clear, rounding
    cdef double *unit
    cdef double *by_axis
    cdef double *sign
    cdef double *margin
    cdef int *coordinate
    cdef int *basis
    cdef double *table
    cdef int *plane_at
    cdef double *value
    cdef double *sign_at
    cdef double *margin_at
    cdef double *one_hot
    cdef double *cost
    cdef double *weight
    cdef double *scratch
    cdef double *factors
    cdef void *keep(self, object array) except NULL
    cdef double *floats(self, object array) except NULL
    cdef void reset(self) noexcept nogil
    cdef double clearance(self, double *point) noexcept nogil
    cdef double height_of(self, double *point, int plane) noexcept nogil
    cdef int search(self, int lowest, double *point) except -1 nogil
    cdef int solve(self, int lowest, double *point) except -1 nogil
    cdef inline void start_at_the_margins(self, int lowest) noexcept nogil
    cdef inline int most_lacking(self) noexcept nogil
    cdef inline int entering(self, int row) noexcept nogil
    cdef inline void pivot(self, int row, int column) noexcept nogil
    cdef inline bint is_inside(self, int lowest, double *point) noexcept nogil
    cdef bint is_proof(self, int row, int lowest, double nudge) noexcept nogil
