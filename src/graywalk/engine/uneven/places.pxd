from graywalk.engine.uneven.walker cimport UnevenWalker

cdef class PlaceWalker(UnevenWalker):
    cdef int[:, ::1] places
    cdef int place(self, int level, int digit) noexcept nogil

cdef class LanguageWalker(PlaceWalker):
    cdef bint signed
    cdef int fixed
    cdef bint is_tame
    cdef void child(self, int level, int digit, unsigned char *out) noexcept nogil
    cdef void sweep(self, int digit, int heading, int count, unsigned char *out) noexcept nogil
    cdef void descend(self, int level, int digit) noexcept nogil
    cdef void flips(self, int level, int digit, int heading, int count, int *out) noexcept nogil
