cimport cython

@cython.final
cdef class Records:
    cdef object array
    cdef unsigned long long *words
    cdef int[:, ::1] buckets
    cdef int capacity, used, room, shift
    cdef bint is_new
    cdef int find(self, void *label, int label_words, int other_words) except -1 nogil
    cdef int grow(self, int needed) except -1
    cdef void forget(self) noexcept nogil
