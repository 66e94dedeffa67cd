from graywalk.engine.uneven.walker cimport UnevenWalker

cdef struct Fan:
    int near
    int far
    int first_far
    bint central

cdef class CatalanWalker(UnevenWalker):
    cdef bint signed
    cdef Fan *fans
    cdef int[:, ::1] fan_memory, spine, far
    cdef int expand(self, int level) except -1 nogil
    cdef void descend(self, int level, int digit) noexcept nogil
    cdef void child(self, int level, int digit, unsigned char *out) noexcept nogil
    cdef int place(self, int level, int digit) noexcept nogil
