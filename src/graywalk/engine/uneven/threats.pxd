cimport cython

ctypedef unsigned long long Word

# A byte for each entry of a pattern: how many gaps must lie before it, and after it. In a shape,
# the last byte of `before` is the stage.
cdef struct Threat:
    Word before, after

cdef struct Shape:  # and then its threats, sorted
    Word open
    short gaps, to_come
    int threats

cdef struct Stage:  # of a pattern whose smallest entries have been matched
    long long missing, entry
    Word cells, unmatched, bounds_before, bounds_after
    long long length

cdef enum:
    LONGEST = 7

cdef inline Threat *threats_of(Shape *shape) noexcept nogil:
    return <Threat *>(shape + 1)

cdef inline Py_ssize_t bytes_of(Shape *shape) noexcept nogil:
    return sizeof(Shape) + sizeof(Threat) * shape.threats

@cython.final
cdef class ThreatRule:
    cdef object table, memory
    cdef Stage *stages
    cdef Shape *shape
    cdef int stage_count, room
    cdef Word kept
    cdef int grow(self) except -1
    cdef int add(self, Word before, Word after, int stage) except -1 nogil
    cdef int add_clear_of(self, Word before, Word after, int stage, Word cells, int cut) except -1 nogil
    cdef int root(self, int n) except -1 nogil
    cdef int child(self, Shape *parent, int gap) except -1 nogil
    cdef Word shut(self, Word closed) noexcept nogil
    cdef void tidy(self) noexcept nogil
