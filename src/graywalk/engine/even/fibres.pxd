cimport cython

@cython.final
cdef class Fibres:
    cdef int[::1] block_start, order, slot, run_start, run_ends
    cdef int cross(self, int level, int edge) noexcept nogil
