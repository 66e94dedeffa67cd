cimport cython

@cython.final
cdef class RowTable:
    cdef const unsigned char[:, ::1] rows
    cdef readonly Py_ssize_t width
    cdef Py_ssize_t entry_bytes
    cdef unsigned long long[::1] factors, slots, sieve
    cdef int slot_shift, sieve_shift
    cdef unsigned long long load(self, const unsigned char *source, int *row) noexcept nogil
    cdef int search(self, int *row, unsigned long long mixed) noexcept nogil

cdef inline unsigned long long mix(unsigned long long key) noexcept nogil:
    return (key ^ key >> 32) * 0x9E3779B97F4A7C15ULL
