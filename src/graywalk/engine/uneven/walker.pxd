cimport cython

from graywalk.engine.walker cimport Walker

cdef class UnevenWalker(Walker):
    cdef int depth, turn, moved
    cdef bint finished
    cdef int patience, until_check
    cdef Py_ssize_t entry_bytes
    cdef int[::1] count, digit, heading
    cdef unsigned char[:, ::1] rows
    cdef int expand(self, int level) except -1 nogil
    cdef int place(self, int level, int digit) noexcept nogil
    cdef void child(self, int level, int digit, unsigned char *out) noexcept nogil
    cdef void sweep(self, int digit, int heading, int count, unsigned char *out) noexcept nogil
    cdef void flips(self, int level, int digit, int heading, int count, int *out) noexcept nogil
    cdef void descend(self, int level, int digit) noexcept nogil
    cdef int next_fibre(self, int level, bint entering) except -1 nogil
    cdef long long next_rows(self, unsigned char *out, long long most) except -1 nogil
    cdef long long next_flips(self, int *out, long long most) except -1 nogil
    cdef int write_prefix(self, int *out) except -1 nogil
    cdef int leave_subtree(self, int depth) except -1 nogil
    cdef int digit_for(self, int level, int *wanted) noexcept nogil
    cdef int resume(self, short *checkpoint) except -1 nogil
    @cython.final
    cdef inline int stay_interruptible(self) except -1 nogil
