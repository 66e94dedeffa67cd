cimport cython

@cython.final
cdef class Residues:
    cdef const unsigned int[:, :, ::1] table
    cdef const unsigned int[::1] primes
    cdef const int[:, ::1] bits
    cdef unsigned long long[:, ::1] matrix
    cdef int[::1] chosen
    cdef bint are_dependent(self, int count) noexcept nogil
    cdef bint vanish(self, int count, int prime) noexcept nogil
