cdef extern from "output/lanes.h" nogil:
    ctypedef long long Bytes
    const int LANES
    Bytes each_lane(int value)
    Bytes lanes_sum(Bytes a, Bytes b)
    Bytes lanes_less(Bytes a, Bytes b)
    Bytes lanes_equal(Bytes a, Bytes b)
    Bytes by_lane(Bytes condition, Bytes yes, Bytes no)
    void read_columns(Bytes *columns, unsigned char *rows, Py_ssize_t width)
    void write_columns(unsigned char *rows, Bytes *columns, Py_ssize_t width)
