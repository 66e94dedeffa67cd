from libc.string cimport memcpy
cimport cython
from graywalk.engine.walker cimport Walker

@cython.final
cdef class Odometer:
    cdef int levels, edge, heading
    cdef int[::1] radix, digit, direction, focus
    cdef void rewind(self) noexcept nogil
    cdef int step(self) noexcept nogil

cdef class EvenWalker(Walker):
    cdef Odometer parents
    cdef Py_ssize_t tile_size, tile_place
    cdef bint tile_backwards
    cdef bint wide
    cdef int *tile
    cdef int move(self, int level, int edge, int heading) noexcept nogil
    cdef void apply(self, unsigned char *out, int *flips, Py_ssize_t count) noexcept nogil
    cdef long long next_rows(self, unsigned char *out, long long room) except -1 nogil
    cdef void fill(self, unsigned char *out, Py_ssize_t count) noexcept nogil
    cdef int next_parent(self) noexcept nogil
    cdef long long next_flips(self, int *out, long long room) except -1 nogil
    cdef void fill_flips(self, int *out, Py_ssize_t count) noexcept nogil

cdef inline void copy_flips(
    int *out, int *tile, Py_ssize_t length, Py_ssize_t first, Py_ssize_t count, bint backwards
) noexcept nogil:
    # Sixteen a turn, since the speed of a shorter loop hangs on where the linker puts it.
    cdef Py_ssize_t i, k, whole = count & ~15
    cdef int[16] some
    cdef int *last = tile + length - 1 - first
    if backwards:
        for i in range(0, whole, 16):
            memcpy(some, last - i - 15, sizeof(some))
            for k in range(16):
                out[i + k] = some[15 - k]
        for i in range(whole, count):
            out[i] = last[-i]
    else:
        for i in range(0, whole, 16):
            memcpy(out + i, tile + first + i, 16 * sizeof(int))
        for i in range(whole, count):
            out[i] = tile[first + i]
