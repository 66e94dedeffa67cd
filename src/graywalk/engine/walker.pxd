cimport cython

cdef class Walker:
    cdef readonly Py_ssize_t row_bytes, flip_width
    cdef readonly int prefix_depth
    cdef long long next_rows(self, unsigned char *out, long long room) except -1 nogil
    cdef long long next_flips(self, int *out, long long room) except -1 nogil
    cdef int write_prefix(self, int *out) except -1 nogil
    cdef int leave_subtree(self, int depth) except -1 nogil

@cython.final
cdef class FlipRows(Walker):
    cdef Walker walker

cdef class PythonWalker(Walker):
    cdef unsigned char[::1] ahead
    cdef long long at, size
    cdef bint is_short
    cdef int read_ahead(self, long long room) except -1
