cdef enum:
    LEAF = -1
    EMPTY = -3  # from a rule that only a `PrunedRule` asks: no region in this cone is wanted

cdef class Rule:
    cdef readonly int planes
    cdef long long patience
    cdef unsigned long long *negative
    cdef unsigned int *regions
    cdef unsigned int region_planes
    cdef int region_count
    cdef bint lists_regions
    cdef list arrays
    cdef void *keep(self, object array) except NULL
    cdef int enter(self, int depth, int side) except -2 nogil
    cdef int find_point(self, int depth, int side, double *point, unsigned long long *walls) except -1 nogil
    cdef int find_walls(self, int depth, int side, unsigned long long *walls) except -1 nogil

cdef inline int side_of(unsigned long long *mask, int plane) noexcept nogil:
    return mask[plane >> 6] >> (plane & 63) & 1

cdef inline void set_side(unsigned long long *mask, int plane, unsigned long long side) noexcept nogil:
    mask[plane >> 6] = mask[plane >> 6] & ~(1ULL << (plane & 63)) | side << (plane & 63)
