cimport cython

ctypedef unsigned long long Word

# A byte for each entry of a pattern: how many gaps must lie before it, and after it. In a label,
# the last byte of `before` is the stage.
cdef struct Occurrence:
    Word before, after

cdef struct Label:  # and then its occurrences, sorted
    Word open  # a bit for each gap that the next value may take
    short gaps, to_come  # how many gaps it keeps, and how many values are left
    int occurrences

cdef struct Stage:  # of a pattern whose smallest entries have been matched
    long long missing, entry
    Word cells, unmatched, bounds_before, bounds_after
    long long length

cdef enum:
    LONGEST = 7

cdef inline Occurrence *occurrences_of(Label *label) noexcept nogil:
    return <Occurrence *>(label + 1)

cdef inline Py_ssize_t bytes_of(Label *label) noexcept nogil:
    return sizeof(Label) + sizeof(Occurrence) * label.occurrences

@cython.final
cdef class LabelRule:
    cdef object table, memory
    cdef Stage *stages
    cdef Label *label
    cdef int stage_count, room
    cdef Word kept
    cdef int grow(self) except -1
    cdef int add(self, Word before, Word after, int stage) except -1 nogil
    cdef int add_clear_of(self, Word before, Word after, int stage, Word cells, int cut) except -1 nogil
    cdef int root(self, int n) except -1 nogil
    cdef int child(self, Label *parent, int gap) except -1 nogil
    cdef Word inactive(self, Word closed) noexcept nogil
    cdef void tidy(self) noexcept nogil
