from graywalk.engine.walker cimport Walker

cdef class Fold:
    cdef bint add(self, void *values, Py_ssize_t count) noexcept nogil

ctypedef long long (*Unchecked)(Walker, unsigned char *, long long) noexcept nogil

cdef inline long long _rows(Walker walker, unsigned char *out, long long room) except -1 nogil:
    return walker.next_rows(out, room)

cdef inline long long rows_or_error(Walker walker, unsigned char *out, long long room) noexcept nogil:
    # -1 leaves the exception set. A `try` would need the GIL even where nothing goes wrong.
    return (<Unchecked><void *>_rows)(walker, out, room)

cdef inline int raise_what_is_set() except -1:
    return -1
