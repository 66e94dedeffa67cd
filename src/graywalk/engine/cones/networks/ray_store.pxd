cimport cython
from graywalk.engine.cones.networks.forms cimport Forms
from graywalk.engine.cones.rules.cone cimport Word

# The records of all rays, one after another. Each is a bound on the ray's error, its gap, its
# coordinates, the walls that it lies on, and the masks of the units that are positive and negative.
cdef struct Records:
    double *data
    Py_ssize_t length
    int tight_at, positive_at, negative_at

cdef enum:
    ERROR = 0
    GAP = 1
    POINT = 2

@cython.final
cdef class RayStore:
    cdef Records records
    cdef Py_ssize_t room
    cdef Forms forms
    cdef Word *negative
    cdef object exact, memory
    cdef bint is_checked
    cdef int[::1] chosen
    cdef double[::1] scratch
    cdef int reserve(self, Py_ssize_t rays) except -1 nogil
    cdef int grow(self, Py_ssize_t rays) except -1
    cdef int evaluate(self, int ray, int number) except -1 nogil
    cdef int make_between(self, int fresh, int upper, int lower, int number, int split) except -1 nogil
    cdef bint interpolate(self, int fresh, int upper, int lower, int number, int split, double most_slip) noexcept nogil
    cdef int decide(self, int ray, int number, int unit) except -1 nogil
    cdef int sign_by_floats(self, int ray, int number, int unit) noexcept nogil
    cdef bint is_origin(self, int ray) noexcept nogil
    cdef void solve(self, int ray) noexcept nogil
    cdef int sharpen(self, int ray, double most_error) except -1 nogil
    cdef int find_exactly(self, int ray, int number) except -1
    cdef list walls_through(self, int ray)
    cdef int check(self, int ray, int number) except -1

cdef inline double *record_of(Records records, int ray) noexcept nogil:
    return records.data + ray * records.length

cdef inline Word *tight_of(Records records, int ray) noexcept nogil:
    return <Word *>record_of(records, ray) + records.tight_at

cdef inline Word *positive_of(Records records, int ray) noexcept nogil:
    return <Word *>record_of(records, ray) + records.positive_at

cdef inline Word *negative_of(Records records, int ray) noexcept nogil:
    return <Word *>record_of(records, ray) + records.negative_at

cdef inline bint has_bit(Word *words, int bit) noexcept nogil:
    return words[bit >> 6] >> (bit & 63) & 1
