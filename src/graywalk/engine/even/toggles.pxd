cimport cython

@cython.final
cdef class Toggles:
    cdef unsigned char[::1] row, bits
    cdef int[::1] offsets, twins
    cdef unsigned char[:, ::1] masks
    cdef Py_ssize_t row_bytes, span
    cdef void apply(self, unsigned char *out, int *crossed, Py_ssize_t count, bint wide) noexcept nogil
