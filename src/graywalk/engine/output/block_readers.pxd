cdef class BlockReader:
    cdef object blocks
    cdef unsigned char[::1] block
    cdef unsigned char *row
    cdef Py_ssize_t rows_left, row_bytes, entry_bytes
    cdef bint busy

cdef inline unsigned char *next_row(BlockReader reader) except NULL:
    # After the last row it raises `StopIteration`.
    while reader.rows_left == 0 or reader.busy:
        reader._next_block()
    reader.row += reader.row_bytes
    reader.rows_left -= 1
    return reader.row - reader.row_bytes
