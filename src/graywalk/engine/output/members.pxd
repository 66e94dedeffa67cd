cimport cython

cdef enum:
    COUNTS
    PARTS
    BLOCKS

@cython.final
cdef class Members:
    cdef readonly str name
    cdef int layout
    cdef readonly Py_ssize_t width, longest
    cdef int[::1] memory
    cdef int *members
    cdef int *ends
    cdef int blocks
    cdef Py_ssize_t read(self, unsigned char *row, Py_ssize_t size) noexcept nogil
    cdef inline Py_ssize_t read_counts(self, unsigned char *row, Py_ssize_t size) noexcept nogil
    cdef inline Py_ssize_t read_parts(self, unsigned char *row, Py_ssize_t size) noexcept nogil
    cdef inline Py_ssize_t read_blocks(self, unsigned char *row, Py_ssize_t size) noexcept nogil
