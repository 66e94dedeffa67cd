cdef class Producer:
    cdef object error
    cdef bint write(self, void *out, Py_ssize_t count) noexcept nogil

cdef class Fold:
    cdef bint add(self, void *values, Py_ssize_t count) noexcept nogil
