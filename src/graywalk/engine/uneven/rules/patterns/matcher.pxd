cimport cython

cdef enum:
    AVOIDED = 0
    FOR_NOW = 1
    FOR_GOOD = 2

cdef struct Step:
    int left, right, left_linked, right_linked, least, most, free

cdef struct Cell:
    int left, right, below, above

cdef struct Summary:
    int first_step, steps, first_cell, cells, alternatives_after, is_alone, is_late, lasts, is_held

@cython.final
cdef class Matcher:
    cdef int[:, ::1] summaries, steps, cells
    cdef int[::1] word, found
    cdef unsigned int calls
    cdef int look_at_parent(self, int length) except -1 nogil
    cdef int occurs(self, int top, int second, bint is_leaf) except -1 nogil
    cdef int has(self, Summary *pattern, int top, int second) except -1 nogil
