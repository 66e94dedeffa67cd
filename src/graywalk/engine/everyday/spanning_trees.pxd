cdef struct Minor:
    long long start, top
    int rows, column, removed, added
    bint is_reversed
