cdef void add_integers(const long long *values, Py_ssize_t count, long long *halves) noexcept nogil
cdef void add_floats(const double *values, Py_ssize_t count, long long *bins) noexcept nogil
