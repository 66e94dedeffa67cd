from graywalk.engine.walker cimport Walker

cdef enum:
    LONGEST_BURST = 512

cdef class BufferedFlips(Walker):
    cdef int[::1] memory
    cdef int *flips
    cdef Py_ssize_t given, made
    cdef long long dropped
    cdef int make_flips(self, Py_ssize_t enough) except -1 nogil
