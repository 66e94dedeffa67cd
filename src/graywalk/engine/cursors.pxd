cdef class CompiledCursor:
    cdef void next_rows(self, unsigned char *out, Py_ssize_t count) noexcept nogil
    cdef void next_flips(self, int *out, Py_ssize_t count) noexcept nogil
