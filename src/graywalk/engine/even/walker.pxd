cimport cython
from graywalk.engine.cursors cimport CompiledCursor

@cython.final
cdef class Odometer:
    cdef int levels, edge, heading
    cdef int[::1] radix, digit, direction, focus
    cdef void rewind(self) noexcept nogil
    cdef int step(self) noexcept nogil

cdef class Walker(CompiledCursor):
    cdef Odometer parents
    cdef Py_ssize_t row_bytes, tile_size, tile_place
    cdef bint tile_backwards
    cdef public bint wide
    cdef int *tile
    cdef int move(self, int level, int edge, int heading) noexcept nogil
    cdef void apply(self, unsigned char *out, int *flips, Py_ssize_t count) noexcept nogil
    cdef void next_rows(self, unsigned char *out, Py_ssize_t count) noexcept nogil
    cdef int next_parent(self) noexcept nogil
    cdef void next_flips(self, int *out, Py_ssize_t count) noexcept nogil

cdef inline void copy_flips(
    int *out, int *tile, Py_ssize_t length, Py_ssize_t first, Py_ssize_t count, bint backwards
) noexcept nogil:
    cdef Py_ssize_t i
    if backwards:
        for i in range(count):
            out[i] = tile[length - 1 - first - i]
    else:
        for i in range(count):
            out[i] = tile[first + i]
