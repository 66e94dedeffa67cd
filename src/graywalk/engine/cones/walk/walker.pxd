cdef enum:
    LEAF = -1

cdef class Rule:
    cdef readonly int planes
    cdef long long patience
    cdef unsigned long long *negative
    cdef list arrays
    cdef void *keep(self, object array) except NULL
    cdef int enter(self, int depth, int side) except -2 nogil

cdef inline int side_of(unsigned long long *mask, int plane) noexcept nogil:
    return mask[plane >> 6] >> (plane & 63) & 1

cdef inline void set_side(unsigned long long *mask, int plane, unsigned long long side) noexcept nogil:
    mask[plane >> 6] = mask[plane >> 6] & ~(1ULL << (plane & 63)) | side << (plane & 63)
