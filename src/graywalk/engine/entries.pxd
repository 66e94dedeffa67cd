from libc.string cimport memcpy

cdef extern from "vectors.h":
    pass

cdef inline Py_ssize_t entry(unsigned char *row, Py_ssize_t column, Py_ssize_t size) noexcept nogil:
    """Read a row of signed integers of `size` bytes each."""
    if size == 1:
        return (<signed char *>row)[column]
    if size == 2:
        return (<short *>row)[column]
    return (<int *>row)[column]

cdef inline void set_entry(
    unsigned char *row, Py_ssize_t column, Py_ssize_t size, Py_ssize_t value
) noexcept nogil:
    if size == 1:
        (<signed char *>row)[column] = value
    elif size == 2:
        (<short *>row)[column] = value
    else:
        (<int *>row)[column] = value

cdef inline void copy_over(unsigned char *out, unsigned char *source, Py_ssize_t size) noexcept nogil:
    """Copy in whole vectors, so up to 16 bytes too many."""
    cdef Py_ssize_t done = 16
    memcpy(out, source, 16)
    while done < size:
        memcpy(out + done, source + done, 16)
        done += 16

cdef inline void copy_inserting(
    unsigned char *out, unsigned char *parent, Py_ssize_t length, Py_ssize_t size,
    Py_ssize_t position, Py_ssize_t value,
) noexcept nogil:
    copy_over(out, parent, position * size)
    copy_over(out + (position + 1) * size, parent + position * size, (length - position) * size)
    set_entry(out, position, size, value)
