cdef class FlipWriter:
    cdef void next_flips(self, int *out, Py_ssize_t count) noexcept nogil
