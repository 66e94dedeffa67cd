cdef struct Sublist:
    int state[4]
    int shift
    bint is_reversed

cdef struct Frame:
    Sublist sublist
    int parts, at, way
    bint is_run
    long long began

cdef struct Tile:
    int state[4]
    int way, start, length, unused

cdef class Recursion:
    cdef int parts(self, int *state) noexcept nogil
    cdef bint is_run(self, int *state) noexcept nogil
    cdef void part(self, int *state, int k, Sublist *out) noexcept nogil
    cdef void joints(self, int *state, int k, int way, int count, int *out) noexcept nogil
