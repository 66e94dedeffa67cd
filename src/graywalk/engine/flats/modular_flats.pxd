cimport cython
from graywalk.engine.cones.exact.modular cimport Modulus, Residue

@cython.final
cdef class ModularFlats:
    cdef int planes, rank, primes, shift
    cdef const unsigned long long[:, ::1] moduli
    cdef const unsigned long long[:, :, ::1] table
    cdef unsigned long long[:, :, ::1] on_flat, on_line
    cdef unsigned long long[::1] running, keys
    cdef int[::1] slots, leads, filled, chosen
    cdef Modulus modulus(self, int prime) noexcept nogil
    cdef int restrict(self, int *members, int size, int left, int *leaders) except -1 nogil
    cdef int cut_line(self, int line, int *planes, int count, int *leaders) except -1 nogil
    cdef int eliminate(self, Residue *vectors, int count, int place, int columns) except -1 nogil
    cdef int group(self, Residue *vectors, int *places, int count, int columns, int *leaders) except -1 nogil
    cdef bint are_parallel(self, Residue *one, Residue *other, int lead, int columns) noexcept nogil
