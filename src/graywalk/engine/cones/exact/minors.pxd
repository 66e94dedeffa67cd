cimport cython
from graywalk.engine.cones.exact.modular cimport Modulus, Residue

cdef enum:
    TOO_FEW_PRIMES = 2

@cython.final
cdef class Minors:
    cdef const unsigned long long[:, ::1] moduli, radix_inverses
    cdef const unsigned long long[:, :, ::1] table
    cdef readonly const int[:, ::1] bits
    cdef unsigned long long[:, ::1] matrix, cofactors
    cdef long long[::1] digits
    cdef int[::1] chosen, pivots
    cdef int rank, primes_used
    cdef Modulus modulus(self, int prime) noexcept nogil
    cdef double bits_of_minors(self, int count) noexcept nogil
    cdef int are_dependent(self, int count) noexcept nogil
    cdef Residue eliminate(self, int count, int prime) noexcept nogil
    cdef bint find_cofactors(self, int longest_entry) noexcept nogil
    cdef void cofactors_modulo(self, int prime) noexcept nogil
    cdef double determinant(self, int plane, int *exponent) noexcept nogil
