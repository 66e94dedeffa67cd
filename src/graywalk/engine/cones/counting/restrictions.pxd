cdef class Restrictions:
    cdef int rank, planes
    cdef public bint stopped
    cdef public long long budget
    cdef readonly object tally
    cdef unsigned long long[:, ::1] terms
    cdef int[::1] becomes
    cdef void swap(self, int level, int one, int other) noexcept nogil
    cdef int restrict_to(self, int level, int plane) except -1 nogil
    cdef int count_points(self, int level, int count) except -1 nogil
    cdef int count(self, int level, int count) except -1 nogil
