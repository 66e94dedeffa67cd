cimport cython

@cython.final
cdef class Images:
    cdef readonly int planes
    cdef int depth, words
    cdef int[::1] level_start, orbit_points, moved
    cdef short[:, ::1] towards, back
    cdef int[:, :, ::1] paths
    cdef unsigned long long[::1] tried
    cdef void find(self, int *members, int size, int *colour, unsigned long long *image) noexcept nogil
